"""Was VaR breached as often as it promised?"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from analytics.arrays import Array
from analytics.methods.registry import Forecast

CONFIDENCE_LEVELS = (0.9, 0.95, 0.975, 0.99)
SIGNIFICANCE = 0.05
# With fewer breaches expected, passing the test says next to nothing.
_LEAST_EXPECTED = 5

Verdict = Literal["consistent", "understates", "overstates", "too little data"]


def enough_expected(observations: int, confidence: float) -> bool:
    """Whether a record is long enough at this confidence for passing a test to mean something."""
    return Coverage(confidence, observations, 0).expected >= _LEAST_EXPECTED


def binomial_chances(trials: int, chance: float) -> Array:
    """The probability of each count from zero to ``trials``."""
    counts = np.arange(trials + 1)
    ways = -np.log1p(trials) - special.betaln(trials - counts + 1, counts + 1)
    return np.exp(ways + special.xlogy(counts, chance) + special.xlog1py(trials - counts, -chance))


@dataclass(frozen=True)
class Coverage:
    """A count of breaches, tested against the rate ``1 - confidence``."""

    confidence: float
    observations: int
    breaches: int

    @property
    def expected(self) -> float:
        # Rounded, because 1 - 0.9 falls just short of a tenth.
        return round(self.observations * (1 - self.confidence), 9)

    @property
    def rate(self) -> float:
        return self.breaches / self.observations if self.observations else math.nan

    @property
    def t_value(self) -> float:
        """``(rate - p) / sqrt(p (1 - p) / n)``, as in Hallerbach and Menkveld's Table 2."""
        if not self.observations:
            return math.nan
        return (self.breaches - self.expected) / math.sqrt(self.expected * self.confidence)

    @cached_property
    def p_value(self) -> float:
        """Of the exact two-sided binomial test."""
        if not self.observations:
            return math.nan
        promised = self.expected / self.observations
        # As scipy.stats.binomtest, whose import alone would add half a second to the first page.
        chances = binomial_chances(self.observations, promised)
        return min(
            1.0,
            float(chances[chances <= chances[self.breaches] * (1 + 1e-7)].sum() / chances.sum()),
        )

    @property
    def verdict(self) -> Verdict:
        """What the record says of the model's risk, by the exact test at the 5% level."""
        if self.p_value < SIGNIFICANCE:
            return "understates" if self.breaches > self.expected else "overstates"
        return "consistent" if self.expected >= _LEAST_EXPECTED else "too little data"


def coverage(forecast: Forecast, confidence: float) -> Coverage:
    """Count and test the breaches at one confidence level."""
    breaches = forecast.breaches(confidence)
    return Coverage(confidence, len(breaches), int(breaches.sum()))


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
