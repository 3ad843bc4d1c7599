"""The first four moments of a sample."""

import math
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Moments:
    """The shape of a sample, as `moments` returns it. Sums are divided by n, not by n - 1.

    Attributes
    ----------
    observations : int
        The number of values, n.
    mean, deviation : float
        The mean and the standard deviation, in the units of the sample.
    skewness, kurtosis : float
        These are 0 and 3 for the normal law.
    jarque_bera, p_value : float
        The statistic of the test of normality, and its p-value.
    """

    observations: int
    mean: float
    deviation: float
    skewness: float
    kurtosis: float
    jarque_bera: float
    p_value: float


def moments(values: pd.Series) -> Moments:
    """The first four moments of a sample, and the Jarque-Bera test of normality.

    Parameters
    ----------
    values : pandas.Series
        The sample. Missing values are left out.

    Returns
    -------
    Moments
        All but the count are NaN if the sample does not vary.

    Examples
    --------
    >>> found = moments(pd.Series([-1.0, 1.0]))
    >>> found.deviation, found.kurtosis
    (1.0, 1.0)
    """
    sample = values.dropna().to_numpy(dtype=float)
    count = len(sample)
    if count < 2 or sample.min() == sample.max():
        return Moments(count, *[math.nan] * 6)
    scores = (sample - sample.mean()) / sample.std()
    skewness, kurtosis = float((scores**3).mean()), float((scores**4).mean())
    statistic = count / 6 * (skewness**2 + (kurtosis - 3) ** 2 / 4)
    p_value = math.exp(-statistic / 2)  # chi-squared with two degrees of freedom
    return Moments(
        count, float(sample.mean()), float(sample.std()), skewness, kurtosis, statistic, p_value
    )
