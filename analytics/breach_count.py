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
    """A count of breaches, tested against the promised rate ``1 - confidence``.

    Parameters
    ----------
    confidence : float
        The confidence of the VaR, such as 0.95.
    observations : int
        The number of periods that were forecast.
    breaches : int
        The number of those in which the loss passed VaR.

    Examples
    --------
    >>> count = Coverage(0.95, observations=1000, breaches=70)
    >>> count.expected, count.verdict
    (50.0, 'understates')
    """

    confidence: float
    observations: int
    breaches: int

    @property
    def expected(self) -> float:
        """The number of breaches that a correct model has on average."""
        return float(tail_size(self.observations, 1 - self.confidence))

    @property
    def rate(self) -> float:
        """Breaches as a fraction of the observations; NaN without observations."""
        return self.breaches / self.observations if self.observations else math.nan

    @property
    def t_value(self) -> float:
        """``(rate - p) / sqrt(p * (1 - p) / observations)``, where p is the promised rate.

        This is the statistic of Hallerbach and Menkveld's Table 2. It is NaN without observations.
        """
        if not self.observations:
            return math.nan
        return (self.breaches - self.expected) / math.sqrt(self.expected * self.confidence)

    @cached_property
    def p_value(self) -> float:
        """The p-value of the exact two-sided binomial test; NaN without observations."""
        if not self.observations:
            return math.nan
        promised = self.expected / self.observations
        # This is scipy.stats.binomtest, whose import would add half a second to the first page.
        chances = binomial_chances(self.observations, promised)
        no_likelier = chances <= chances[self.breaches] * (1 + 1e-7)
        return min(1.0, float(chances[no_likelier].sum() / chances.sum()))

    @property
    def verdict(self) -> Verdict:
        """What the exact test says of the model's risk, at the 5% level.

        A rejection is ``"understates"`` or ``"overstates"``. Otherwise the verdict is
        ``"consistent"``, or ``"too little data"`` if fewer than five breaches were expected.
        """
        if self.p_value < SIGNIFICANCE:
            return "understates" if self.breaches > self.expected else "overstates"
        return "consistent" if self.expected >= _LEAST_EXPECTED else "too little data"
