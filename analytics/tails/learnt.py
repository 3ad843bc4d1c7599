"""The tail law in force on each date: a fixed one, or one learnt from the errors known by then."""

import heapq
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from analytics.arrays import Array, Rows
from analytics.tail_rank import observations_needed, tail_size
from analytics.tails.laws import TAILS, EmpiricalLaw, Law, Multiples, TailLaw

LEAST_RESIDUALS = 100
"""Until the model has made this many errors, a learnt law is the one that `TAILS` lists for it."""


class Laws(ABC):
    """A law for each date on which a forecast is issued."""

    @abstractmethod
    def multiples(self, confidence: float) -> Multiples:
        """VaR and expected shortfall in standard deviations, on every date."""

    @abstractmethod
    def at(self, position: int, confidence: float = 0.95) -> Law:
        """The law on one date. ``confidence`` only decides whether a sample is long enough yet."""


@dataclass(frozen=True)
class FixedLaw(Laws):
    law: TailLaw

    def multiples(self, confidence: float) -> Multiples:
        return self.law.quantile(confidence), self.law.tail_mean(confidence)

    def at(self, position: int, confidence: float = 0.95) -> Law:
        return self.law


@dataclass(frozen=True, eq=False, repr=False)
class StudentLaws(Laws):
    label: str
    freedom: Array

    def multiples(self, confidence: float) -> Multiples:
        normal = np.isinf(self.freedom)
        freedom = np.where(normal, 5, self.freedom)
        edge, scale = special.stdtrit(freedom, confidence), np.sqrt(1 - 2 / freedom)
        density = (1 + edge**2 / freedom) ** (-(freedom + 1) / 2) / (
            np.sqrt(freedom) * special.beta(0.5, freedom / 2)
        )
        beyond = density * (freedom + edge**2) / (freedom - 1) / (1 - confidence)
        var, es = FixedLaw(TAILS["normal"]).multiples(confidence)
        return np.where(normal, var, scale * edge), np.where(normal, es, scale * beyond)

    def at(self, position: int, confidence: float = 0.95) -> Law:
        return TailLaw(self.label, float(self.freedom[position]))


@dataclass(frozen=True, eq=False, repr=False)
class FilteredLaws(Laws):
    """On each date, the first ``known`` of the residuals are the law."""

    start: TailLaw
    residuals: Array
    known: Rows

    def multiples(self, confidence: float) -> Multiples:
        edge, beyond = _expanding_tail(self.residuals, confidence)[:, self.known]
        early = self.known < _least(confidence)
        var, es = FixedLaw(self.start).multiples(confidence)
        return np.where(early, var, -edge), np.where(early, es, -beyond)

    def at(self, position: int, confidence: float = 0.95) -> Law:
        if self.known[position] < _least(confidence):
            return self.start
        return EmpiricalLaw(self.start.label, np.sort(self.residuals[: self.known[position]]))


def _least(confidence: float) -> int:
    return max(LEAST_RESIDUALS, observations_needed(confidence))


def _expanding_tail(values: Array, confidence: float) -> Array:
    """Quantile and tail mean (2, n + 1) of the first 0, 1, ... n values.

    Two heaps separate the tail from the rest, since sorting for each date would take quadratic time.
    """
    negated_tail: list[float] = []
    rest: list[float] = []
    total, found = 0.0, [(math.nan, math.nan)]
    sizes = np.maximum(tail_size(np.arange(1, len(values) + 1), 1 - confidence), 1)
    for value, size in zip(values.tolist(), sizes.tolist(), strict=True):
        displaced = -heapq.heappushpop(negated_tail, -value)
        heapq.heappush(rest, displaced)
        total += value - displaced
        if len(negated_tail) < size:
            total += rest[0]
            heapq.heappush(negated_tail, -heapq.heappop(rest))
        edge = -negated_tail[0]
        found.append((edge, (total - (len(negated_tail) - size) * edge) / size))
    return np.array(found).T
