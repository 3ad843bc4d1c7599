"""Likelihood-ratio tests of a run of breaches, and the Basel traffic light."""

import math
from dataclasses import dataclass
from typing import Literal

from scipy import special

from analytics.arrays import Mask

Zone = Literal["green", "amber", "red"]
TRAFFIC_LIGHT_PERIODS = 250


@dataclass(frozen=True)
class Statistic:
    """A test's statistic and p-value. Both are NaN where the record cannot be tested."""

    value: float = math.nan
    p_value: float = math.nan

    @property
    def testable(self) -> bool:
        return not math.isnan(self.p_value)


@dataclass(frozen=True)
class Transitions:
    """How often a calm period or a breach was followed by a calm period or a breach."""

    calm_calm: int
    calm_breach: int
    breach_calm: int
    breach_breach: int

    @property
    def clustered(self) -> bool:
        """Whether a breach was likelier after a breach than after a calm period."""
        return self.breach_breach * self.calm_calm > self.calm_breach * self.breach_calm


def transitions(breaches: Mask) -> Transitions:
    before, after = breaches[:-1], breaches[1:]
    return Transitions(
        calm_calm=int((~before & ~after).sum()),
        calm_breach=int((~before & after).sum()),
        breach_calm=int((before & ~after).sum()),
        breach_breach=int((before & after).sum()),
    )


def kupiec(observations: int, breaches: int, confidence: float) -> Statistic:
    """Kupiec's proportion of failures: the observed rate against the promised one."""
    if not observations:
        return Statistic()
    calm = observations - breaches
    return _ratio(_likelihood(calm, breaches) - _likelihood(calm, breaches, 1 - confidence))


def independence(counts: Transitions) -> Statistic:
    """Christoffersen's test of whether the breach rate after a breach is the same as after calm."""
    after_calm = counts.calm_calm, counts.calm_breach
    after_breach = counts.breach_calm, counts.breach_breach
    pooled = after_calm[0] + after_breach[0], after_calm[1] + after_breach[1]
    if 0 in (sum(after_calm), sum(after_breach), *pooled):
        return Statistic()
    return _ratio(_likelihood(*after_calm) + _likelihood(*after_breach) - _likelihood(*pooled))


def conditional_coverage(rate: Statistic, spacing: Statistic) -> Statistic:
    """Christoffersen's joint test: the sum of Kupiec's and the independence statistic."""
    total = rate.value + spacing.value
    return Statistic(total, math.exp(-total / 2))  # chi-squared with two degrees of freedom


def time_to_first_failure(first: int | None, confidence: float) -> Statistic:
    """Kupiec's test of the wait for the first breach, which came in period ``first`` (from 1)."""
    return Statistic() if first is None else kupiec(first, 1, confidence)


def traffic_light(observations: int, breaches: int, confidence: float) -> Zone | None:
    """The Basel zone, by the chance that a correct model has at most this many breaches.

    The zone is amber from a chance of 95%, and red from 99.99%.
    """
    if not observations:
        return None
    # In a very short record even no breach at all has a chance above 95%.
    chance = special.bdtr(breaches, observations, 1 - confidence) if breaches else 0
    if chance < 0.95:
        return "green"
    return "amber" if chance < 0.9999 else "red"


def _likelihood(calm: int, breaches: int, rate: float | None = None) -> float:
    """The log-likelihood of the counts at a breach rate, which by default is the observed one."""
    rate = breaches / (calm + breaches) if rate is None else rate
    return float(special.xlog1py(calm, -rate) + special.xlogy(breaches, rate))


def _ratio(gain: float) -> Statistic:
    # Equal likelihoods can differ by rounding, which the p-value's square root would magnify.
    statistic = 2 * gain if gain > 1e-10 else 0.0
    return Statistic(statistic, float(special.chdtrc(1, statistic)))
