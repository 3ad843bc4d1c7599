"""A count of breaches, and the exact binomial test of that count."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import special

from analytics.arrays import Array
from analytics.tail_rank import tail_size

SIGNIFICANCE = 0.05
# With fewer breaches expected, passing the test says next to nothing.
_LEAST_EXPECTED = 5

Verdict = Literal["consistent", "understates", "overstates", "too little data"]


def enough_expected(observations: int, confidence: float) -> bool:
    """Whether a record is long enough at this confidence for passing a test to mean something."""
    return bool(tail_size(observations, 1 - confidence) >= _LEAST_EXPECTED)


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
        return float(tail_size(self.observations, 1 - self.confidence))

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
        # This is scipy.stats.binomtest, whose import would add half a second to the first page.
        chances = binomial_chances(self.observations, promised)
        no_likelier = chances <= chances[self.breaches] * (1 + 1e-7)
        return min(1.0, float(chances[no_likelier].sum() / chances.sum()))

    @property
    def verdict(self) -> Verdict:
        """What the record says of the model's risk, by the exact test at the 5% level."""
        if self.p_value < SIGNIFICANCE:
            return "understates" if self.breaches > self.expected else "overstates"
        return "consistent" if self.expected >= _LEAST_EXPECTED else "too little data"
