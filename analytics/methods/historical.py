"""Historical simulation: the next return is taken to be one of the past ones."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.methods.base import History, IssuedForecast, Progress, no_progress
from analytics.methods.windows import Windows
from analytics.settings import Settings
from analytics.tail_rank import (
    observations_needed,
    require_tail,
    tail_rank,
    tail_size,
    weighted_tail_end,
)

AGE_DECAY = 0.99
"""Slower than the variance decay: at 0.94 the latest return alone would outweigh a 5% tail."""
_LEVELS_KEPT = 16

Reading = Callable[[Array, float], tuple[Array, Array]]
"""From samples and a confidence to thresholds and shortfalls."""


@dataclass(frozen=True, eq=False, repr=False)
class SampleForecast(IssuedForecast):
    """Reads the tail off each date's sample, once the sample has a whole observation in its tail."""

    length: int
    _read: Reading
    _levels: dict[float, tuple[Array, Array]] = field(default_factory=dict)

    def _tail(self, confidence: float) -> tuple[Array, Array]:
        if (known := self._levels.get(confidence)) is not None:
            return known
        enough = np.minimum(self.rows + 1, self.length) >= observations_needed(confidence)
        windows = Windows(self.series, self.rows[enough], self.length)
        found = np.full((2, len(self.rows)), np.nan)
        found[:, enough] = windows.measure(2, lambda samples: self._read(samples, confidence))
        if len(self._levels) >= _LEVELS_KEPT:
            self._levels.clear()
        self._levels[confidence] = tail = found[0], found[1]
        return tail

    def _require(self, count: int, confidence: float) -> None:
        require_tail(count, confidence)
        if self.length < (needed := observations_needed(confidence)):
            raise AnalysisError(
                f"Needs at least {needed} observations at {100 * confidence:g}% confidence, and the "
                f"window holds {self.length}. Lengthen it or lower the confidence."
            )


def historical(
    history: History, settings: Settings, progress: Progress = no_progress
) -> SampleForecast:
    return historical_over(Windows.of(history, settings))


def historical_weighted(
    history: History, settings: Settings, progress: Progress = no_progress
) -> SampleForecast:
    return historical_over(Windows.of(history, settings), AGE_DECAY)


def tail_median(
    history: History, settings: Settings, progress: Progress = no_progress
) -> SampleForecast:
    return tail_median_over(Windows.of(history, settings))


def historical_over(windows: Windows, decay: float = 1) -> SampleForecast:
    return _forecast(windows, partial(_quantile, decay=decay))


def tail_median_over(windows: Windows) -> SampleForecast:
    """Moosa and Al-Loughani's figure: the median of the returns at or beyond the historical VaR."""
    return _forecast(windows, _median)


def _forecast(windows: Windows, read: Reading) -> SampleForecast:
    return SampleForecast(windows.series, windows.rows, windows.length, read, least=windows.least)


def _quantile(samples: Array, confidence: float, decay: float) -> tuple[Array, Array]:
    """The first return, from the worst up, at which the weights reach the tail's share."""
    # Sorting puts the padding last.
    if decay == 1:
        ordered = np.sort(samples)
        weights = np.where(np.isnan(ordered), 0.0, 1.0)
    else:
        order = np.argsort(samples)
        ordered = np.take_along_axis(samples, order, axis=1)
        by_age = decay ** np.arange(samples.shape[1])[::-1]
        weights = np.where(np.isnan(ordered), 0.0, by_age[order])
    reached = weights.cumsum(axis=1)
    size = tail_size(reached[:, -1:], 1 - confidence)
    edge = np.take_along_axis(ordered, weighted_tail_end(reached, size)[:, None], axis=1)
    # What lies beyond the edge counts in full, and the edge itself makes up the tail's weight.
    beyond = (weights * np.fmin(ordered - edge, 0)).sum(axis=1, keepdims=True)
    return edge[:, 0], (edge + beyond / size)[:, 0]


def _median(samples: Array, confidence: float) -> tuple[Array, Array]:
    ordered, each = np.sort(samples), np.arange(len(samples))
    counts = (~np.isnan(samples)).sum(axis=1)
    worst = tail_rank(counts, 1 - confidence)
    lower = (worst - 1) // 2
    median = (ordered[each, lower] + ordered[each, worst // 2]) / 2
    return median, np.minimum(ordered.cumsum(axis=1)[each, lower] / (lower + 1), median)
