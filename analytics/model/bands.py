"""How sure each exposure is: sandwich standard errors at every date."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask
from analytics.model.days import daily_decay
from analytics.model.estimates import Estimates, estimates_of
from analytics.model.exposures import ExposureFit, by_date_and_factor
from analytics.model.overlap import overlapping_errors
from analytics.model.regression import design_inverse, hc3_weights, regress
from analytics.summary import Summarised
from analytics.tails.laws import TAILS
from analytics.weighting import total_weight, triangle, weights_by_date

_BLOCK = 48  # dates handled by one matrix product
_NEGLIGIBLE = 1e-7  # weights are squared in the sandwich, so a smaller one is lost in rounding


@dataclass(frozen=True, eq=False, repr=False)
class ExposureBands(Summarised):
    """Exposures with their uncertainty, as `exposure_bands` returns them.

    Tables have a row per date and a column per factor, in share return per unit of factor return.
    They are NaN where a factor had to be left out.

    Attributes
    ----------
    level : float
        The two-sided coverage of the bands, such as 0.95.
    exposures, standard_errors : pandas.DataFrame
        The estimates and their standard errors.
    lower, upper : pandas.DataFrame
        The edges of the bands.
    """

    level: float
    exposures: pd.DataFrame
    standard_errors: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame

    @property
    def distinguishable(self) -> pd.DataFrame:
        """True where the band lies wholly on one side of zero."""
        return (self.lower > 0) | (self.upper < 0)


def exposure_bands(fit: ExposureFit, level: float = 0.95) -> ExposureBands:
    """Put heteroskedasticity-robust (HC3) confidence bands around the exposures, at every date.

    With the market purged, another factor's exposure equals its slope in a regression without the
    market, and takes its error from there. That counts the uncertainty of the purge, which a
    regression on the purged market would treat as known. Where the fit is on two-day returns, the
    errors allow for their overlap.

    Parameters
    ----------
    fit : ExposureFit
        The result of `fit_exposures`.
    level : float, default 0.95
        The two-sided coverage of each band under the normal law, between 0 and 1.

    Returns
    -------
    ExposureBands
        The band dated t uses the returns up to and including t.
    """
    errors, exposures = _standard_errors(fit, estimates_of(fit).reported), fit.exposures
    standard_errors = by_date_and_factor(fit, errors)
    reach = TAILS["normal"].quantile((1 + level) / 2) * standard_errors
    return ExposureBands(level, exposures, standard_errors, exposures - reach, exposures + reach)


def distinguishable_on(fit: ExposureFit, date: pd.Timestamp) -> dict[str, bool]:
    """By factor, `ExposureBands.distinguishable` at 95% on one of the fit's dates.

    It is several times quicker than the bands of every date, and a slider needs only this one.
    """
    estimates = estimates_of(fit)
    wanted = np.asarray(estimates.dates == date)
    reach = TAILS["normal"].quantile(0.975) * _standard_errors(fit, wanted)[:, wanted]
    is_clear = np.abs(estimates.exposures[:, wanted]) > reach
    return dict(zip(fit.factors, is_clear.ravel().tolist(), strict=True))


def _standard_errors(fit: ExposureFit, wanted: Mask) -> Array:
    """(k, T) They hold on the wanted dates."""
    estimates = estimates_of(fit)
    errors = _errors(estimates, list(range(len(fit.factors))), wanted)
    others = [row for row in range(len(fit.factors)) if row not in estimates.market_rows]
    if fit.markets and others:
        errors[others] = _errors(estimates, others, wanted)
    return errors


def _errors(estimates: Estimates, rows: list[int], wanted: Mask) -> Array:
    """Standard errors (rows, T) of the regression on these factors. They hold on the wanted dates."""
    days, on_days = estimates.days, estimates.fitted_on_days & wanted
    errors: Array = np.zeros((len(rows), len(on_days)))
    if (wanted & ~on_days).any():
        errors = _sandwich_errors(estimates.share, estimates.factors[rows], estimates.decay, wanted)
    if days is not None and on_days.any():
        share, factors = days.pairs()
        decay, ends = daily_decay(estimates.decay), days.last_pairs[on_days]
        errors[:, on_days] = overlapping_errors(share, factors[rows], decay, ends)
    return errors


def _sandwich_errors(share: Array, factors: Array, decay: float, wanted: Mask) -> Array:
    """Standard errors (k, T). They hold on the wanted dates.

    Each date's fit has its own residuals, so no running sum can serve. Dates are taken in blocks.
    """
    fit = regress(share, factors, decay)
    length, size = len(share), len(factors) + 1
    design = np.vstack([np.ones(length), factors])
    observed = np.vstack([share, design])
    rows, columns, position = triangle(size)
    products = design[rows] * design[columns]

    bread = design_inverse(fit)
    totals = total_weight(length, decay)[:, None]
    to_leverages = bread[:, rows, columns] * np.where(rows == columns, 1, 2) / totals
    to_residuals = np.vstack([np.ones(length), -fit.constant, -fit.slopes]).T / totals

    memory = length if decay == 1 else math.ceil(math.log(_NEGLIGIBLE) / math.log(decay))
    every_weight = weights_by_date(length, decay)
    meat = np.zeros((length, len(rows)))
    for first in range(0, length, _BLOCK):
        now = slice(first, min(first + _BLOCK, length))
        if not wanted[now].any():
            continue
        past = slice(max(0, first - memory), now.stop)
        weights = every_weight[now, past]
        scores = to_residuals[now] @ observed[:, past]
        scores *= hc3_weights(weights, to_leverages[now] @ products[:, past])
        meat[now] = np.square(scores, out=scores) @ products[:, past].T
    variances = ((bread @ meat[:, position]) * bread).sum(axis=2)
    return np.sqrt(np.maximum(variances[:, 1:], 0)).T
