"""Returns over a horizon against the normal and Tsallis laws, after Mattedi et al. (2004)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.breach_count import Coverage
from analytics.errors import AnalysisError
from analytics.tail_rank import tail_rank, tail_size
from analytics.tails.laws import TAILS, TailLaw
from analytics.tails.shape import LEAST_RETURNS, usable
from analytics.tails.tsallis import fit_q, tsallis_law

LAWS = ("normal", "tsallis")
_BIN_WIDTH = 0.5


def log_returns(returns: pd.Series) -> pd.Series:
    """Simple returns as logarithms, which add up over time."""
    if (returns <= -1).any():
        raise AnalysisError(
            "A return loses 100% or more. Check the prices, and that returns are decimals."
        )
    return returns.dropna().astype(float).transform("log1p")


def longest_horizon(returns: pd.Series) -> int:
    """The longest horizon that fits `LEAST_RETURNS` times into the history without overlap."""
    return int(returns.count()) // LEAST_RETURNS


def horizon_returns(returns: pd.Series, periods: int) -> Array:
    """The log return of every run of ``periods`` simple returns. The runs overlap."""
    values = usable(log_returns(returns))
    if not 1 <= periods <= longest_horizon(returns):
        raise AnalysisError(
            f"{len(values)} returns allow a horizon of 1 to {longest_horizon(returns)} periods, "
            f"not {periods}. Choose a shorter horizon or a longer history."
        )
    return usable(pd.Series(np.convolve(values, np.ones(periods), "valid")))


def loss_under(law: TailLaw, mean: float, deviation: float, confidence: float) -> float:
    """VaR as a share of value, where the log return follows the law."""
    return -math.expm1(mean - law.quantile(confidence) * deviation)


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """Log returns over a horizon, and two laws with the same mean and deviation."""

    periods: int
    mean: float
    deviation: float
    scores: Array
    """The returns less their mean, in standard deviations, lowest first."""
    q: float
    """The Tsallis law's q, by maximum likelihood."""

    @property
    def laws(self) -> dict[str, TailLaw]:
        return dict(zip(LAWS, (TAILS["normal"], tsallis_law(self.q)), strict=True))

    @property
    def stretches(self) -> int:
        """How many of the returns do not overlap."""
        return (len(self.scores) + self.periods - 1) // self.periods

    def reaches(self, confidence: float) -> bool:
        """Whether the history is long enough to expect one loss as rare as this."""
        return bool(tail_size(self.stretches, 1 - confidence) >= 1)

    def histogram(self) -> pd.DataFrame:
        """The share of returns in bins of half a deviation: observed, and under each law."""
        side = math.ceil(max(np.abs(self.scores).max(), 4) / _BIN_WIDTH)
        centres = np.arange(-side, side + 1) * _BIN_WIDTH
        edges = np.append(centres, centres[-1] + _BIN_WIDTH) - _BIN_WIDTH / 2
        # The laws are symmetric, and a far bin's probability loses precision on the right side.
        left = -np.abs(centres)
        expected = {
            name: law.cdf(left + _BIN_WIDTH / 2) - law.cdf(left - _BIN_WIDTH / 2)
            for name, law in self.laws.items()
        }
        observed = np.histogram(self.scores, edges)[0] / len(self.scores)
        return pd.DataFrame({"observed": observed, **expected}, pd.Index(centres, name="score"))

    def cumulative(self) -> pd.DataFrame:
        """The share of returns at or below each one: observed, and under each law."""
        scores, counts = np.unique(self.scores, return_counts=True)
        expected = {name: law.cdf(scores) for name, law in self.laws.items()}
        observed = counts.cumsum() / len(self.scores)
        return pd.DataFrame({"observed": observed, **expected}, pd.Index(scores, name="score"))

    def observed_loss(self, confidence: float) -> float:
        """The share of value lost at the tail's quantile; NaN where history does not reach it."""
        if not self.reaches(confidence):
            return math.nan
        rank = tail_rank(len(self.scores), 1 - confidence)
        return -math.expm1(self.mean + self.scores[rank - 1] * self.deviation)

    def losses(self, levels: Iterable[float]) -> pd.DataFrame:
        """VaR by confidence. A law's gap is the observed loss less the loss under that law."""
        index = pd.Index(list(levels), name="confidence")
        table = pd.DataFrame({"observed": [self.observed_loss(level) for level in index]}, index)
        for name, law in self.laws.items():
            table[name] = [loss_under(law, self.mean, self.deviation, level) for level in index]
            table[f"{name}_gap"] = table["observed"] - table[name]
        return table

    def coverage(self, law: str, confidence: float) -> Coverage:
        """How often the law's VaR was passed, in the sample that it was fitted to."""
        if self.periods > 1:
            raise AnalysisError("Overlapping returns cannot be counted as trials. Use one period.")
        beyond = self.scores < -self.laws[law].quantile(confidence)
        return Coverage(confidence, len(beyond), int(beyond.sum()))


def distribution(returns: pd.Series, periods: int = 1) -> Distribution:
    """Fit both laws to simple returns compounded over ``periods``, all weighted alike."""
    values = horizon_returns(returns, periods)
    mean, deviation = float(values.mean()), float(values.std())
    scores = np.sort((values - mean) / deviation)
    return Distribution(periods, mean, deviation, scores, fit_q(scores))
