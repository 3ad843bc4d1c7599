"""Did the share's exposures change at a given date?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.explain.influence import exposures_with_covariance
from analytics.inputs import as_date
from analytics.model.estimates import Estimates, estimates_of
from analytics.model.exposures import ExposureFit
from analytics.model.sample import first_fit
from analytics.model.sector import LEAST_SHARED
from analytics.summary import Summarised

_RESAMPLES = 400


@dataclass(frozen=True, eq=False, repr=False)
class EventTest(Summarised):
    """Exposures before and after an event, as `compare_around` returns them.

    Both tables have the columns ``before``, ``after`` and ``p_value``, which tests the difference
    on both sides.

    Attributes
    ----------
    before, after : pandas.DatetimeIndex
        The dates of the returns on each side.
    exposures : pandas.DataFrame
        A row per factor; NaN for a factor that could not be measured on both sides.
    shares : pandas.DataFrame
        A row per source, with its fraction of the share's variance on each side.
    p_value : float
        The p-value of a Wald test that no exposure changed.
    """

    before: pd.DatetimeIndex
    after: pd.DatetimeIndex
    exposures: pd.DataFrame
    shares: pd.DataFrame
    p_value: float


def compare_around(fit: ExposureFit, date: Any, periods: int) -> EventTest:
    """Test whether the share's exposures changed at a date.

    Equally weighted fits on the two sides are compared, and the period that holds the date belongs
    to neither. Exposures are tested with sandwich errors, and shares of variance with a seeded
    bootstrap. Under the refined estimator the exposures are fitted on two-day returns, if both
    sides have daily values throughout; the shares are always of the periods' variance.

    Parameters
    ----------
    fit : ExposureFit
        It supplies the returns, the warm-up included, and the choice of markets.
    date : date-like
        The date of the event.
    periods : int
        The most returns to use on each side.

    Returns
    -------
    EventTest

    Raises
    ------
    AnalysisError
        If a side has fewer than ``max(26, 3 * k + 2)`` returns, for k factors.
    """
    estimates = estimates_of(fit)
    held = int(estimates.dates.searchsorted(as_date(date, estimates.dates)))
    windows = slice(max(0, held - periods), held), slice(held + 1, held + 1 + periods)
    before, after = (estimates.dates[window] for window in windows)
    if min(len(before), len(after)) < (needed := first_fit(len(fit.factors))):
        raise AnalysisError(
            f"{fit.firm} has {len(before)} returns before this date and {len(after)} after it, and "
            f"the test needs {needed} on each side. Choose another date or a longer window."
        )
    samples = [(estimates.share[window], estimates.factors[:, window]) for window in windows]
    pairs = _two_day_samples(estimates, windows)
    (first, first_errors), (second, second_errors) = (
        exposures_with_covariance(*sample, estimates.market_rows, 1, overlapping=bool(pairs))
        for sample in pairs or samples
    )
    measured = (np.diag(first_errors) > 0) & (np.diag(second_errors) > 0)
    change = (second - first)[measured]
    errors = (first_errors + second_errors)[np.ix_(measured, measured)]
    wald = change @ np.linalg.pinv(errors) @ change
    exposures = _compared(first, second, np.diag(first_errors + second_errors))
    exposures[~measured] = np.nan

    random = np.random.default_rng(0)
    shares = []
    for window, sample in zip(windows, samples, strict=True):
        weights = _resampled_weights(len(sample[0]), random)
        fractions = _shares(*sample, estimates.market_rows, weights)
        shares.append(_with_sector(fractions, estimates, window, weights))
    spread = sum(each[1:].var(axis=0, ddof=1) for each in shares)
    columns = ["before", "after", "p_value"]
    sources = fit.sources.rename("factor")
    return EventTest(
        before=before,
        after=after,
        exposures=pd.DataFrame(exposures, sources[: len(fit.factors)], columns),
        shares=pd.DataFrame(
            _compared(shares[0][0], shares[1][0], np.asarray(spread)), sources, columns
        ),
        p_value=float(special.chdtrc(measured.sum(), wald)) if measured.any() else np.nan,
    )


def _two_day_samples(estimates: Estimates, windows: Sequence[slice]) -> list[tuple[Array, Array]]:
    """Each window's two-day returns, or nothing unless the fit could use days in all of them."""
    days = estimates.days
    if days is None or estimates.estimator == "plain":
        return []
    if not all(days.counts[window].all() and days.enough[window][-1] for window in windows):
        return []
    first_days = days.known - days.counts
    return [days.pairs(first_days[window][0], days.known[window][-1]) for window in windows]


def _compared(before: Array, after: Array, variance: Array) -> Array:
    z_values = divide(np.abs(after - before), np.sqrt(variance))
    return np.column_stack([before, after, 2 * special.ndtr(-z_values)])


def _resampled_weights(count: int, random: np.random.Generator) -> Array:
    """Each period's weight (1 + resamples, periods). The first row is of the sample itself."""
    times_drawn = random.multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    return np.vstack([np.ones(count), times_drawn]) / count


def _with_sector(shares: Array, estimates: Estimates, window: slice, weights: Array) -> Array:
    """Split the last share, the firm-specific one, by its R-squared on any peers in the window."""
    sector = estimates.sector
    if sector is None:
        return shares
    peers, shared = sector.peers[window], sector.shared[window]
    own = np.where(shared, estimates.errors[window], 0)
    of_sector: Array = np.zeros(len(shares))
    if shared.sum() >= LEAST_SHARED:
        sizes = (weights @ peers**2) * (weights @ own**2)
        of_sector = shares[:, -1] * divide((weights @ (peers * own)) ** 2, sizes, otherwise=0)
    return np.column_stack([shares[:, :-1], of_sector, shares[:, -1] - of_sector])


def _shares(share: Array, factors: Array, markets: list[int], weights: Array) -> Array:
    """The factors' shares of variance and then the rest, with a row for each row of weights."""
    count, size = len(share), len(factors)
    values = np.vstack([factors, share])
    means = weights @ values.T
    products = weights @ (values[:, None] * values).reshape(-1, count).T
    moments = products.reshape(-1, size + 1, size + 1) - means[:, :, None] * means[:, None]

    def explained(rows: list[int]) -> Array:
        """Each factor's slope times its covariance with the share."""
        with_share = moments[:, rows, -1]
        inverse = np.linalg.pinv(moments[:, rows][:, :, rows], 1e-9, hermitian=True)
        return np.einsum("rij,rj->ri", inverse, with_share) * with_share

    parts = explained(list(range(size)))
    others = [row for row in range(size) if row not in markets]
    if markets and others:
        # Purged, the markets keep what the others do not explain: partial out the others first.
        inverse = np.linalg.pinv(moments[:, others][:, :, others], 1e-9, hermitian=True)
        parts[:, others] = explained(others)
        total = moments[:, -1, -1].copy()
        moments -= moments[:, :, others] @ inverse @ moments[:, others]
        parts[:, markets] = explained(markets)
    else:
        total = moments[:, -1, -1]
    fractions = divide(parts, total[:, None], otherwise=0)
    return np.column_stack([fractions, 1 - fractions.sum(axis=1)])
