"""Both tails of many sets of scenarios at once: one set a row, the oldest scenario first.

The quantile is the first scenario, counting from the extreme, at which the cumulative weight
reaches the level. Results are (3, levels, rows): lower quantile, mean below it, upper quantile.
"""

import math
from collections.abc import Sequence

import numpy as np

from analytics.arrays import Array
from analytics.tail_rank import tail_rank, weight_to_reach, weighted_tail_end

# Scenarios that together weigh less than this are not built.
_NEGLIGIBLE = 1e-9


def memory(decay: float) -> float:
    """How many of the latest scenarios carry any weight to speak of."""
    return math.inf if decay == 1 else math.ceil(math.log(_NEGLIGIBLE) / math.log(decay))


def equal_tails(
    values: Array, begin: np.ndarray, end: np.ndarray, levels: Sequence[float]
) -> Array:
    """Each row counts its columns from ``begin`` up to ``end``. ``values`` is overwritten."""
    columns, rows, counts = np.arange(values.shape[1]), np.arange(len(values)), end - begin
    early, late = slice(begin.max()), slice(end.min(), None)
    values[:, early][columns[early] < begin[:, None]] = np.inf
    values[:, late][columns[late] >= end[:, None]] = np.inf
    values.sort(axis=1)
    tail = np.multiply.outer(levels, counts)
    rank = tail_rank(counts, np.array(levels)[:, None]) - 1
    lower = values[rows, rank]
    total = values[:, : rank.max() + 1].cumsum(axis=1)[rows, rank]
    # The scenario at the quantile lies only partly in the tail.
    mean = (total - (rank + 1 - tail) * lower) / tail
    return np.stack([lower, mean, values[rows, counts - 1 - rank]])


def geometric_tails(
    values: Array, begin: np.ndarray, end: np.ndarray, levels: Sequence[float], decay: float
) -> Array:
    """As `equal_tails`, with each column weighing ``decay`` times the next."""
    width, rows = values.shape[1], np.arange(len(values))
    columns = np.arange(width)
    by_age = np.concatenate([decay ** columns[::-1], np.zeros(width)])
    weights = np.lib.stride_tricks.sliding_window_view(by_age, width)[width - end]
    early = slice(begin.max())
    weights[:, early][columns[early] < begin[:, None]] = 0
    order = values.argsort(axis=1)
    order += rows[:, None] * width
    ranked, weights = values.take(order), weights.take(order)
    reached = weights.cumsum(axis=1)
    whole = reached[:, -1]
    tail = np.multiply.outer(levels, whole)
    low = np.stack([weighted_tail_end(reached, each[:, None]) for each in tail])
    below_upper_tail = whole - weight_to_reach(tail)
    high = np.stack([(reached > each[:, None]).argmax(axis=1) for each in below_upper_tail])
    lower, needed = ranked[rows, low], slice(low.max() + 1)
    total = (ranked[:, needed] * weights[:, needed]).cumsum(axis=1)[rows, low]
    mean = (total - (reached[rows, low] - tail) * lower) / tail
    return np.stack([lower, mean, ranked[rows, high]])


def tail_weights(values: Array, weights: Array, level: float) -> Array:
    """The share of the lower tail that each scenario of one set makes up."""
    order = values.argsort(kind="stable")
    shares = np.empty(len(values))
    shares[order] = np.diff(np.minimum(weights[order].cumsum(), level), prepend=0) / level
    return shares
