"""The rule that sizes a recommended hedge, on every date at once and with no look ahead.

A regression hedge is too large for use, since only part of an estimated co-movement comes again.
The rule shrinks it, and trades each factor in one direction only and up to the firm's own size.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Array, Mask
from analytics.errors import AnalysisError
from analytics.model.estimates import Estimates
from analytics.whatif.optimal import Bounds

# Each factor's variance is raised by this part of itself. Fewer returns need more shrinking.
_SHRINKAGE_ON_DAYS, _SHRINKAGE_ON_PERIODS = 0.25, 0.5
LARGEST_TRADE = 1.0
"""As a fraction of market value. A calm factor, such as a bond, would otherwise be traded in
amounts of several times the firm."""
_MOST_SWEEPS = 2000
_SETTLED = 1e-13


@dataclass(frozen=True, eq=False)
class Sides:
    """Which trades would hedge a firm's business. Arrays are (factors, reported dates)."""

    may_buy: Mask
    may_sell: Mask
    usual: Array
    """The sign that the direct exposure has had on two in three dates so far, or else zero."""


def hedging_sides(estimates: Estimates, buys: Collection[int], sells: Collection[int]) -> Sides:
    """A firm that buys a factor hedges by buying it forward, and one that sells it by selling.

    Where the firm has not said, a trade must not add to the exposure with the market held fixed:
    neither as it stands, nor as it has usually been. One date's sign alone is often noise.
    """
    signs = np.sign(estimates.direct_exposures[:, estimates.reported])
    dates_so_far = np.arange(1, signs.shape[1] + 1)
    usual = np.zeros(signs.shape)
    for sign in -1, 1:
        usual[3 * np.cumsum(signs == sign, axis=1) >= 2 * dates_so_far] = sign
    may_buy, may_sell = (signs <= 0) & (usual <= 0), (signs >= 0) & (usual >= 0)
    may_buy[list(buys)], may_sell[list(buys)] = True, False
    may_buy[list(sells)], may_sell[list(sells)] = False, True
    return Sides(may_buy, may_sell, usual)


def rule_forwards(
    estimates: Estimates,
    rows: Sequence[int],
    buys: Collection[int],
    sells: Collection[int],
    bounds: Bounds,
) -> Array:
    """The forwards that the rule would buy on each reported date, or sell if negative.

    Without a limit in force they are ``-(C + shrinkage * diag(C))^-1 c``, where C is the
    covariance of the factors and c their covariance with the share.

    Args:
        estimates: The firm's fit.
        rows: The factors that may be traded.
        buys: The factors that the firm says it buys.
        sells: The factors that it says it sells.
        bounds: The lowest and the highest hedge ratio. They never force a trade on the wrong side.

    Returns:
        Fractions of market value, with a row for each of the fit's factors and a column per date.
    """
    if not bounds[0] <= bounds[1]:
        raise AnalysisError("The lowest hedge ratio is above the highest. Swap them.")
    dates, chosen = estimates.reported_rows, list(rows)
    forwards = np.zeros((len(estimates.factors), len(dates)))
    if not chosen:
        return forwards
    covariance, on_days = estimates.comovement(dates)
    exposures = estimates.exposures[chosen][:, dates]
    usable = ~estimates.left_out[chosen][:, dates] & (exposures != 0)
    sides = hedging_sides(estimates, buys, sells)
    allowed = (
        np.where(usable & sides.may_sell[chosen], -LARGEST_TRADE, 0),
        np.where(usable & sides.may_buy[chosen], LARGEST_TRADE, 0),
    )
    at_bounds = [-ratio * np.where(usable, exposures, 1) for ratio in bounds]
    lowest, highest = np.clip(np.sort(at_bounds, axis=0), *allowed)
    shrinkage = np.where(on_days, _SHRINKAGE_ON_DAYS, _SHRINKAGE_ON_PERIODS)
    forwards[chosen] = _least_variance(
        covariance[np.ix_(chosen, chosen)], covariance[chosen, -1], shrinkage, lowest, highest
    )
    return forwards


def _least_variance(
    covariance: Array, with_share: Array, shrinkage: Array, lowest: Array, highest: Array
) -> Array:
    """Minimise the shrunk variance within limits, by setting one forward at a time to its best.

    The problem is convex and the shrinkage keeps it well conditioned, so a few dozen sweeps settle.
    """
    forwards = np.clip(np.zeros_like(with_share), lowest, highest)
    shrunk = (1 + shrinkage) * np.einsum("iit->it", covariance)
    # A factor that does not move is best left alone.
    shrunk = np.where(shrunk > 0, shrunk, np.inf)
    for _ in range(_MOST_SWEEPS):
        before = forwards.copy()
        for row, with_factors in enumerate(covariance):
            forwards[row] = 0
            unhedged = with_share[row] + (with_factors * forwards).sum(axis=0)
            best = -unhedged / shrunk[row]
            forwards[row] = np.minimum(np.maximum(best, lowest[row]), highest[row])
        if np.abs(forwards - before).max() <= _SETTLED * np.abs(forwards).max():
            break
    return forwards + 0.0  # turns -0.0 into 0.0
