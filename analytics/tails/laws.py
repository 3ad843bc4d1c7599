"""Tail laws of returns that are measured in standard deviations."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytics.arrays import Array
from analytics.tail_rank import shortfall_weights, tail_rank


@dataclass(frozen=True)
class TailLaw:
    """Student's t with unit variance; infinite degrees of freedom give the normal law."""

    label: str
    degrees_of_freedom: float = math.inf

    @property
    def _scale(self) -> float:
        return math.sqrt(1 - 2 / self.degrees_of_freedom)

    def cdf(self, values: Array) -> Array:
        if math.isinf(self.degrees_of_freedom):
            return np.asarray(special.ndtr(values))
        return np.asarray(special.stdtr(self.degrees_of_freedom, values / self._scale))

    def quantiles(self, probabilities: Array) -> Array:
        if math.isinf(self.degrees_of_freedom):
            return np.asarray(special.ndtri(probabilities))
        return np.asarray(special.stdtrit(self.degrees_of_freedom, probabilities)) * self._scale

    def quantile(self, confidence: float) -> float:
        """VaR in standard deviations."""
        return float(self.quantiles(np.array(confidence)))

    def tail_mean(self, confidence: float) -> float:
        """Expected shortfall in standard deviations: the mean loss beyond the quantile."""
        freedom, edge = self.degrees_of_freedom, self.quantile(confidence) / self._scale
        if math.isinf(freedom):
            return math.exp(-(edge**2) / 2) / math.sqrt(2 * math.pi) / (1 - confidence)
        density = (1 + edge**2 / freedom) ** (-(freedom + 1) / 2) / (
            math.sqrt(freedom) * float(special.beta(0.5, freedom / 2))
        )
        return self._scale * density * (freedom + edge**2) / (freedom - 1) / (1 - confidence)


@dataclass(frozen=True, eq=False, repr=False)
class EmpiricalLaw:
    """A sample of standardised returns as a law. It need not be symmetric, nor of unit variance."""

    label: str
    ascending: Array

    def cdf(self, values: Array) -> Array:
        return np.asarray(self.ascending.searchsorted(values, side="right") / len(self.ascending))

    def quantiles(self, probabilities: Array) -> Array:
        """The first value at which each probability is reached."""
        ranks = tail_rank(len(self.ascending), probabilities)
        return np.asarray(self.ascending[np.maximum(ranks, 1) - 1])

    def quantile(self, confidence: float) -> float:
        return -float(self.quantiles(np.array(1 - confidence)))

    def tail_mean(self, confidence: float) -> float:
        """The mean loss beyond the quantile."""
        weights = shortfall_weights(len(self.ascending), confidence)
        return -float(weights @ self.ascending[: len(weights)])


Law = TailLaw | EmpiricalLaw
Multiples = tuple[Array | float, Array | float]
"""VaR and expected shortfall in standard deviations: one pair, or one for each date."""


TAILS = {
    "student-t": TailLaw("Student-t", 5),
    "normal": TailLaw("Normal"),
    # These two are learnt from a firm's record. Until that is long enough, these laws stand in.
    "fitted-q": TailLaw("Fitted Tsallis", 5),
    "filtered": TailLaw("Filtered historical", 5),
}
