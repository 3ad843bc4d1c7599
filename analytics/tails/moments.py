"""The first four moments of a sample."""

import math
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Moments:
    """The shape of a sample. Kurtosis is 3 for the normal law, which Jarque-Bera tests."""

    observations: int
    mean: float
    deviation: float
    skewness: float
    kurtosis: float
    jarque_bera: float
    p_value: float


def moments(values: pd.Series) -> Moments:
    """Population moments and the Jarque-Bera test; NaN where the sample does not vary."""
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
