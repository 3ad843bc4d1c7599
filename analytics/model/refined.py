"""The covariances of the ``refined`` estimator: quick variances, and slow correlations.

Everything here is of the factors as quoted, so the purge can change the split but not the total.
"""

import numpy as np

from analytics.arrays import Array, divide
from analytics.model.days import Days, daily_decay
from analytics.model.estimates import Estimates
from analytics.weighting import ew_mean, ew_moments

# A squared return counts 1.8 times when the market fell, and 0.2 times when it rose.
_ASYMMETRY = 0.8
# The decays are these powers of the variance decay, so that one slider moves them all.
_FAST_DAILY_POWER, _FAST_PERIOD_POWER, _SLOW_POWER = 1.6, 3.6, 1 / 3
# The fast variance's weight. The slow variance has the rest.
_DAILY_WEIGHT, _PERIOD_WEIGHT = 0.6, 0.5


def refined_moments(estimates: Estimates, decay: float, warm_up: int) -> tuple[Array, Array]:
    """The factors' covariance (k, k, T), and the firm-specific variance from ``warm_up`` on."""
    every_period, with_errors = slice(0, None), slice(warm_up, None)
    days = estimates.days
    daily_errors = None if days is None else _daily_errors(estimates, days, warm_up)
    daily_factors = None if days is None else days.factors
    variances = _variances(estimates, estimates.factors, daily_factors, every_period, decay)
    specific = _variances(estimates, estimates.errors[None], daily_errors, with_errors, decay)

    _, moments = ew_moments(estimates.factors, estimates.decay, centred=False)
    # Rescaling the rows and the columns keeps the correlations, and sets the variances.
    scale = np.sqrt(divide(variances, np.einsum("iit->it", moments), otherwise=0))
    moments *= scale
    moments *= scale[:, None]
    return moments, specific[0]


def _daily_errors(estimates: Estimates, days: Days, warm_up: int) -> Array:
    """(1, days after the first fit) Firm-specific returns, by the last finished week's exposures."""
    first = days.known[warm_up - 1]
    exposures = estimates.direct_exposures[:, warm_up - 1 : -1].repeat(
        days.counts[warm_up:], axis=1
    )
    return (days.share[first:] - (exposures * days.factors[:, first:]).sum(axis=0))[None]


def _variances(
    estimates: Estimates, returns: Array, daily: Array | None, periods: slice, decay: float
) -> Array:
    """The variances (series, periods) of ``returns``. ``daily`` holds the days of those periods."""
    squares = returns[:, periods] ** 2
    slow = ew_mean(squares, decay**_SLOW_POWER)
    emphasis = _emphasis(estimates.factors[estimates.named_markets, periods])
    fast = ew_mean(emphasis * squares, decay**_FAST_PERIOD_POWER)
    variances = _PERIOD_WEIGHT * fast + (1 - _PERIOD_WEIGHT) * slow
    days = estimates.days
    if days is None or daily is None or not daily.size:
        return variances

    counts, enough = days.counts[periods], days.enough[periods]
    week_ends = counts.cumsum()[enough] - 1
    daily_squares = daily**2
    emphasis = _emphasis(days.factors[estimates.named_markets, -daily.shape[1] :])
    fast = ew_mean(emphasis * daily_squares, decay**_FAST_DAILY_POWER)[:, week_ends]
    # A week's variance over a day's is measured on the same stretch: the weeks that have days.
    has_days = counts > 0
    usual_week = ew_mean(squares[:, has_days], estimates.decay)[:, enough[has_days]]
    usual_day = ew_mean(daily_squares, daily_decay(estimates.decay))[:, week_ends]
    fast *= divide(usual_week, usual_day, otherwise=0)
    variances[:, enough] = _DAILY_WEIGHT * fast + (1 - _DAILY_WEIGHT) * slow[:, enough]
    return variances


def _emphasis(markets: Array) -> Array:
    """How much each date counts. Several markets are averaged; with none, every date counts once."""
    return 1 - _ASYMMETRY * np.sign(markets.sum(axis=0))
