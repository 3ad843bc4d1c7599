"""Monte Carlo VaR: seeded normal draws of the factors, put through the share's fitted response."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy
from scipy import special

from analytics.arrays import Array, Rows
from analytics.errors import AnalysisError
from analytics.methods.base import History, IssuedForecast, Progress, no_progress
from analytics.methods.riskmetrics import own_variance
from analytics.model.covariance import RiskModel, estimate_risk
from analytics.model.estimates import estimates_of
from analytics.model.exposures import fit_exposures
from analytics.settings import Settings
from analytics.tail_rank import require_tail, tail_size

DRAWS = 10_000
SEED = 0
# Only these ranks of each date's draws are kept. Up to 10%, every half percent is among them.
_RANKS = np.r_[1:20, 20:100:5, 100:1000:25, 1000 : DRAWS // 2 + 1 : 100]
# Squared returns are so small that the regression would take them for pegged series.
_SQUARE_UNIT = 100
_DATES_AT_ONCE = 100


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedForecast(IssuedForecast):
    _ranked: Array  # (2, ranks, rows): the draw of each rank, and the mean of the draws up to it

    def _tail(self, confidence: float) -> tuple[Array, Array]:
        size = tail_size(DRAWS, 1 - confidence)
        place = float(np.interp(size, _RANKS, np.arange(len(_RANKS)), left=np.nan))
        if np.isnan(place):
            return np.full(len(self.rows), np.nan), np.full(len(self.rows), np.nan)
        below = min(int(place), len(_RANKS) - 2)
        low, high = self._ranked[:, below], self._ranked[:, below + 1]
        threshold, shortfall = low + (place - below) * (high - low)
        return threshold, shortfall

    def _require(self, count: int, confidence: float) -> None:
        require_tail(DRAWS, confidence)


def monte_carlo(
    history: History, settings: Settings, progress: Progress = no_progress
) -> SimulatedForecast:
    """The share is linear in the model's sources. A series without a model is its own single source."""
    if (model := history.model) is None:
        own = own_variance(history, settings)
        slopes = own.issued_volatility[:, None]
        return _simulate(own.series, own.rows, own.issued_mean, slopes, None, progress)
    # One draw serves the sector and the firm, so that peers do not change the sampling error.
    estimates = estimates_of(model).without_sector()
    slopes = np.einsum("it,tij->tj", estimates.source_exposures, _roots(estimates.covariance))
    rows = estimates.reported_rows
    return _simulate(model.fit.returns, rows, estimates.expected, slopes, None, progress)


def monte_carlo_quadratic(
    history: History, settings: Settings, progress: Progress = no_progress
) -> SimulatedForecast:
    """The share is fitted on each factor and its square (Moosa and Al-Loughani, equation 8).

    The draws are centred on the linear model's mean, so the squares change only the shape.
    Under the refined estimator only the squares' coefficients come from this fit, since the squares
    of days do not add up to the square of their week. The rest is the model's own.
    """
    model = history.require_model()
    curved, count = _with_squares(model), len(model.fit.factors)
    estimates = estimates_of(curved)
    shared = curved.dates.isin(model.dates)
    exposures = estimates.source_exposures[:, shared]
    linear = estimates_of(model).without_sector()
    positions = np.flatnonzero(model.dates.isin(curved.dates))
    if model.fit.estimator == "refined":
        roots = _roots(linear.covariance[..., positions])
        slopes = np.einsum("it,tij->tj", linear.source_exposures[:, positions], roots)
        of_factors = np.einsum("ijt,tjk->tik", linear.unpurge(positions)[:count], roots)
    else:
        sources = [*range(count), -1]
        roots = _roots(estimates.covariance[np.ix_(sources, sources)][..., shared])
        slopes = np.einsum("it,tij->tj", exposures[sources], roots)
        of_factors = roots[:, :count]
    curvature = np.einsum(
        "it,tij,tik->tjk", _SQUARE_UNIT * exposures[count:-1], of_factors, of_factors
    )
    mean = linear.expected[positions] - np.einsum("tii->t", curvature)
    rows = estimates.reported_rows[shared]
    return _simulate(model.fit.returns, rows, mean, slopes, curvature, progress)


def _with_squares(model: RiskModel) -> RiskModel:
    fit, estimates = model.fit, estimates_of(model)
    values = np.vstack([estimates.share, estimates.factors, _SQUARE_UNIT * estimates.factors**2])
    names = [fit.firm, *fit.factors, *(f"{name} (squared)" for name in fit.factors)]
    settings = Settings(
        exposure_decay=fit.decay, variance_decay=model.variance_decay, mean=model.mean
    )
    try:
        curved = fit_exposures(
            pd.DataFrame(values.T, estimates.dates, names), fit.firm, settings=settings
        )
    except AnalysisError as error:
        raise AnalysisError(f"Squared terms double the number of factors. {error}") from None
    return estimate_risk(curved, settings)


def _roots(covariance: Array) -> Array:
    """Each date's symmetric root, which exists for a singular matrix too: (dates, sources, sources)."""
    values, vectors = np.linalg.eigh(np.moveaxis(covariance, -1, 0))
    return vectors * np.sqrt(np.maximum(values, 0))[:, None] @ vectors.transpose(0, 2, 1)


@lru_cache(maxsize=4)
def _draws(size: int) -> Array:
    """Independent standard normals (size, draws), spread more evenly than chance would."""
    points = scipy.stats.qmc.Sobol(size, seed=SEED).random_base2(DRAWS.bit_length())[:DRAWS]
    draws = np.ascontiguousarray(special.ndtri(np.clip(points, 1e-12, None)).T)
    draws.flags.writeable = False
    return draws


def _simulate(
    series: pd.Series,
    rows: Rows,
    mean: Array,
    slopes: Array,
    curvature: Array | None,
    progress: Progress,
) -> SimulatedForecast:
    """Rank ``mean + slopes z + z' curvature z`` on each date, over the same draws z."""
    terms, loadings = _draws(slopes.shape[1]), slopes
    if curvature is not None:
        first, second = np.triu_indices(len(terms))
        terms = np.vstack([terms, terms[first] * terms[second]])
        loadings = np.hstack(
            [slopes, curvature[:, first, second] * np.where(first == second, 1, 2)]
        )
    ranked = np.empty((2, len(_RANKS), len(rows)))
    for start in range(0, len(rows), _DATES_AT_ONCE):
        progress(start / len(rows))
        part = slice(start, start + _DATES_AT_ONCE)
        worst = np.sort(loadings[part] @ terms)[:, : _RANKS[-1]]
        ranked[0, :, part] = worst[:, _RANKS - 1].T
        ranked[1, :, part] = (worst.cumsum(axis=1)[:, _RANKS - 1] / _RANKS).T
    return SimulatedForecast(series, rows, ranked + mean)
