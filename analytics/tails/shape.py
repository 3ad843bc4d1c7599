"""Are returns normal, and does one period say anything of the next?"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from analytics.arrays import Array, divide
from analytics.breach_count import SIGNIFICANCE
from analytics.errors import AnalysisError
from analytics.tails.moments import Moments, moments

LEAST_RETURNS = 20
LAGS = (1, 10)


@dataclass(frozen=True)
class ChiSquared:
    """A test statistic that is chi-squared if its hypothesis holds."""

    statistic: float
    degrees_of_freedom: int

    @property
    def p_value(self) -> float:
        return float(special.chdtrc(self.degrees_of_freedom, self.statistic))

    @property
    def rejects(self) -> bool:
        """Whether the hypothesis is rejected at the 5% level."""
        return self.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class Normality:
    """Moosa and Al-Loughani's four tests. Jarque-Bera, or Bowman-Shenton, sums the first two."""

    skewness: ChiSquared
    kurtosis: ChiSquared
    jarque_bera: ChiSquared
    doornik_hansen: ChiSquared


@dataclass(frozen=True)
class SerialCorrelation:
    """Box and Pierce's test of the first autocorrelations."""

    correlations: tuple[float, ...]
    box_pierce: ChiSquared
    robust: ChiSquared
    """The test with each correlation's own variance in place of ``1 / n``, which is too small
    where volatility comes in spells."""


@dataclass(frozen=True)
class Shape:
    """The moments and tests of a series, as `shape` returns them.

    Each test has a ``statistic``, a ``p_value`` and ``rejects``, its outcome at the 5% level.

    Attributes
    ----------
    moments : Moments
        The mean, deviation, skewness and kurtosis.
    normality : Normality
        The tests ``skewness``, ``kurtosis``, ``jarque_bera`` and ``doornik_hansen``.
    serial : dict of int to SerialCorrelation
        For 1 and for 10 lags, the ``correlations`` with the tests ``box_pierce`` and ``robust``.
    clustering : SerialCorrelation
        The same for the squared deviations over 10 lags: whether large moves follow large moves.
    """

    moments: Moments
    normality: Normality
    serial: dict[int, SerialCorrelation]
    clustering: SerialCorrelation


def usable(returns: pd.Series) -> Array:
    """The values that are present, provided that they are enough to have a shape."""
    values = returns.dropna().to_numpy(dtype=float)
    if len(values) < LEAST_RETURNS:
        raise AnalysisError(
            f"The shape of returns needs at least {LEAST_RETURNS} of them, and there are "
            f"{len(values)}. Choose a later date or a longer history."
        )
    if not np.isfinite(values).all():
        raise AnalysisError("A return is infinite. Look for a price of zero in the data.")
    if np.ptp(values) < 1e-12:
        raise AnalysisError("The returns never vary, so they have no shape. Check the prices.")
    return values


def shape(returns: pd.Series) -> Shape:
    """Describe a series of returns, and test it for normality and independence.

    Parameters
    ----------
    returns : pandas.Series
        Returns in order of date, used as given and all weighted alike. Missing ones are left out.

    Returns
    -------
    Shape

    Raises
    ------
    AnalysisError
        If there are fewer than 20 returns, one is infinite, or they never vary.
    """
    values = usable(returns)
    found = moments(returns)
    return Shape(
        found,
        normality(found.observations, found.skewness, found.kurtosis),
        {lags: serial_correlation(values, lags) for lags in LAGS},
        serial_correlation((values - values.mean()) ** 2, LAGS[-1]),
    )


def normality(observations: int, skewness: float, kurtosis: float) -> Normality:
    """The tests from a sample's moments. ``kurtosis`` is 3 for the normal law."""
    if observations < 8:
        raise AnalysisError(f"Testing normality needs 8 returns, and there are {observations}.")
    lopsided = observations * skewness**2 / 6
    heavy = observations * (kurtosis - 3) ** 2 / 24
    omnibus = (
        _skewness_score(observations, skewness) ** 2
        + _kurtosis_score(observations, skewness, kurtosis) ** 2
    )
    return Normality(
        ChiSquared(lopsided, 1),
        ChiSquared(heavy, 1),
        ChiSquared(lopsided + heavy, 2),
        ChiSquared(omnibus, 2),
    )


def serial_correlation(values: Array, lags: int) -> SerialCorrelation:
    """``n * sum(r_k ** 2)`` over the lags 1 to ``lags``. A constant series has no correlation."""
    if not 0 < lags < len(values):
        raise AnalysisError(f"Give from 1 to {len(values) - 1} lags, not {lags}.")
    centred = values - values.mean()
    products = [centred[lag:] * centred[:-lag] for lag in range(1, lags + 1)]
    sums = np.array([each.sum() for each in products])
    variances = np.array([each @ each for each in products])
    correlations = divide(sums, np.asarray(centred @ centred), 0)
    return SerialCorrelation(
        tuple(correlations.tolist()),
        ChiSquared(float(len(values) * correlations @ correlations), lags),
        ChiSquared(float(divide(sums**2, variances, 0).sum()), lags),
    )


def _skewness_score(n: float, skewness: float) -> float:
    """D'Agostino's transformation of skewness to a standard normal."""
    beta = 3 * (n**2 + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    omega_squared = math.sqrt(2 * (beta - 1)) - 1
    scaled = skewness * math.sqrt((omega_squared - 1) * (n + 1) * (n + 3) / (12 * (n - 2)))
    return math.asinh(scaled) / math.sqrt(math.log(omega_squared) / 2)


def _kurtosis_score(n: float, skewness: float, kurtosis: float) -> float:
    """Kurtosis, given skewness, as a gamma variable; its cube root is nearly normal."""
    delta = (n - 3) * (n + 1) * (n**2 + 15 * n - 4)
    common = (n + 5) * (n + 7) / (6 * delta)
    base = common * (n - 2) * (n**2 + 27 * n - 70)
    slope = common * (n - 7) * (n**2 + 2 * n - 5)
    rate = common * (n**3 + 37 * n**2 + 11 * n - 313) / 2
    alpha = base + slope * skewness**2
    gamma = rate * (kurtosis - 1 - skewness**2)
    return (math.cbrt(gamma / alpha) - 1 + 1 / (9 * alpha)) * math.sqrt(9 * alpha)
