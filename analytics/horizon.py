"""From one period to several."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from analytics.arrays import Array

# The part of this period's unusual risk that is still there in the next.
_PERSISTENCE = 0.8


def blend(next_period: Array, plain: Array | None, periods: int) -> Array:
    """The mean of a second moment over the horizon, as the refined estimate fades into the plain.

    ``plain`` is None where ``next_period`` is itself the plain estimate.
    """
    if plain is None or periods == 1:
        return next_period
    weight = (1 - _PERSISTENCE**periods) / (1 - _PERSISTENCE) / periods
    return weight * next_period + (1 - weight) * plain


def to_horizon(loss: Array, periods: int) -> Array:
    """``1 - (1 - loss) ** sqrt(periods)``: the square-root rule, but no loss passes 100%."""
    capped = np.minimum(loss, 1)
    return capped if periods == 1 else 1 - (1 - capped) ** math.sqrt(periods)


def horizon_slope(loss: Array, periods: int) -> Array:
    """The derivative of `to_horizon` with respect to the one-period loss."""
    root = math.sqrt(periods)
    return np.where(loss < 1, root * np.maximum(1 - loss, 0) ** (root - 1), 0)


@dataclass(frozen=True)
class VarianceRatio:
    """The result of `variance_ratio`.

    Attributes
    ----------
    periods : int
        The horizon.
    ratio : float
        The variance over the horizon, as a multiple of what uncorrelated returns would give. Above
        1, the square-root rule understates risk.
    z_value : float
        ``ratio - 1`` in standard errors.
    """

    periods: int
    ratio: float
    z_value: float

    @property
    def serially_correlated(self) -> bool:
        """Whether the ratio differs from 1 at the 5% level."""
        return abs(self.z_value) > float(special.ndtri(0.975))


def variance_ratio(returns: pd.Series, periods: int) -> VarianceRatio:
    """Lo and MacKinlay's test of the square-root rule, robust to changing volatility.

    The ratio is ``1 + 2 * sum((1 - lag / periods) * autocorrelation[lag])`` over the lags below
    ``periods``.

    Parameters
    ----------
    returns : pandas.Series
        One-period returns in order of date, used as given. Log returns suit the test best, since
        they add up over time. Missing values are dropped.
    periods : int
        The horizon.

    Returns
    -------
    VarianceRatio
        For a horizon of 1, or returns without variance, the ratio is 1 and the z-value 0.
    """
    values = returns.dropna().to_numpy(dtype=float)
    values = values - values.mean()
    squares = values**2
    total = squares.sum()
    lags = np.arange(1, min(periods, len(values)))
    if not lags.size or total == 0:
        return VarianceRatio(periods, 1.0, 0.0)
    weights = 2 * (1 - lags / periods)
    excess = weights @ [values[lag:] @ values[:-lag] for lag in lags] / total
    error = math.sqrt(weights**2 @ [squares[lag:] @ squares[:-lag] for lag in lags]) / total
    return VarianceRatio(periods, float(1 + excess), float(excess / error) if error else 0.0)
