"""Exponentially weighted (EW) averages for every date at once.

Time is the last axis of every array here, so that each filter runs over contiguous memory.
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analytics.arrays import Array, Rows

_MOST_GROWTH = 300  # in logarithms
_LONGEST_GROUP = 5  # dates


def half_life(decay: float) -> float:
    """The age at which an observation's weight has halved: ``log(0.5) / log(decay)``.

    Parameters
    ----------
    decay : float
        The weight kept per period, above 0 and at most 1.

    Returns
    -------
    float
        The age in periods. It is infinite for a decay of 1.

    Examples
    --------
    >>> round(half_life(0.94), 1)
    11.2
    """
    return math.inf if decay == 1 else math.log(0.5) / math.log(decay)


def ew_sum(values: Array, decay: float) -> Array:
    """At each t, the sum of the values up to t with weights ``decay ** (t - s)``.

    The values are grown by ``decay ** -s``, summed, and shrunk again. That is done in stretches
    which are too short for the growth to overflow.
    """
    length = values.shape[-1]
    stretch = _longest_safe(length, decay)
    growth, sums = _growth(stretch, decay), np.empty(values.shape)
    for start in range(0, length, stretch):
        part = sums[..., start : start + stretch]
        own = growth[: part.shape[-1]]
        np.multiply(values[..., start : start + stretch], own, out=part)
        if start:
            part[..., 0] += decay * sums[..., start - 1]
        np.cumsum(part, axis=-1, out=part)
        part /= own
    return sums


def _longest_safe(length: int, decay: float) -> int:
    """How many of ``length`` dates can be grown at once without an overflow."""
    most = length if decay == 1 else int(_MOST_GROWTH / -math.log(decay))
    return max(1, min(length, most))


def _growth(length: int, decay: float) -> Array:
    return _powers(_rounded_up(length), decay)[0][:length]


def total_weight(length: int, decay: float) -> Array:
    """The sum of ``decay ** age`` over the observations up to each date. It is read-only."""
    return _powers(_rounded_up(length), decay)[1][:length]


def weights_by_date(length: int, decay: float) -> Array:
    """A read-only table whose row t holds each date's weight at t: ``decay ** age``, or 0 if later.

    Its rows are views of one array, so a long history takes no room.
    """
    oldest_first = decay ** np.arange(length, dtype=float)[::-1]
    return sliding_window_view(np.concatenate([oldest_first, np.zeros(length - 1)]), length)[::-1]


def _rounded_up(length: int) -> int:
    """The next power of two, so that histories of different lengths share their `_powers`."""
    return 1 << int(length).bit_length()


# Every fit asks for the same powers many times, and they cost as much as the sums do.
@lru_cache(maxsize=32)
def _powers(length: int, decay: float) -> tuple[Array, Array]:
    """``decay ** -age``, and the running sum of ``decay ** age``."""
    ages = np.arange(length, dtype=float)
    with np.errstate(over="ignore"):  # No sum is grown so far.
        growth = decay**-ages
    totals = np.cumsum(decay**ages)
    growth.flags.writeable = totals.flags.writeable = False
    return growth, totals


def ew_mean(values: Array, decay: float) -> Array:
    """At each t, the mean of the values up to t with weights ``decay ** (t - s)``."""
    sums = ew_sum(values, decay)
    sums /= total_weight(values.shape[-1], decay)
    return sums


def ew_moments(
    values: Array, decay: float, *, centred: bool, at: Rows | None = None
) -> tuple[Array, Array]:
    """Means (k, T) and second moments (k, k, T) of k series, about the EW mean or about zero.

    Given positions ``at``, the results are for those dates only.
    """
    rows, columns, position = triangle(len(values))
    if at is not None:
        means, products = _moments_at(values, decay, at)
    else:
        products = ew_mean(values[rows] * values[columns], decay)
        means = ew_mean(values, decay) if centred else np.empty(0)
    if not centred:
        return np.zeros((len(values), products.shape[-1])), products[position]
    products -= means[rows] * means[columns]
    return means, products[position]


def _moments_at(values: Array, decay: float, at: Rows) -> tuple[Array, Array]:
    """The EW means of the series and of their distinct products, at some positions only.

    The dates are first summed in short groups that end at those positions. For days that are
    wanted once a week, that is three times as quick as a running sum over every day.
    """
    dates = np.arange(values.shape[-1])
    is_wanted = np.zeros(len(dates), dtype=bool)
    is_wanted[at] = True
    since_wanted = dates - np.maximum.accumulate(np.where(is_wanted, dates, -1))
    ends = np.flatnonzero(since_wanted % _LONGEST_GROUP == 0)
    sizes = np.diff(ends, prepend=-1)
    ages = np.arange(sizes.max(initial=1))[:, None]
    grouped = values.take(ends - ages, axis=-1, mode="clip")  # (series, ages, groups)
    weighted = grouped * np.where(ages < sizes, decay**ages, 0)
    products = (np.einsum("ag,sag->sg", weighted[row], grouped[row:]) for row in range(len(values)))
    sums = _carried_on(np.vstack([weighted.sum(axis=1), *products]), ends, decay)
    means = sums.take(ends.searchsorted(at), axis=-1) / total_weight(len(dates), decay)[at]
    return means[: len(values)], means[len(values) :]


def _carried_on(groups: Array, ends: Rows, decay: float) -> Array:
    """`ew_sum` of values that are dated ``ends``, in place."""
    stretch = max(1, _longest_safe(len(ends) * _LONGEST_GROUP, decay) // _LONGEST_GROUP)
    growth = _growth(stretch * _LONGEST_GROUP, decay)
    for start in range(0, len(ends), stretch):
        part = groups[:, start : start + stretch]
        own = growth[ends[start : start + stretch] - ends[start]]
        part *= own
        if start:
            part[:, 0] += decay ** (ends[start] - ends[start - 1]) * groups[:, start - 1]
        np.cumsum(part, axis=-1, out=part)
        part /= own
    return groups


def ew_variance(values: Array, decay: float, *, centred: bool) -> tuple[Array, Array]:
    """Mean and variance of one series, about the EW mean or about zero."""
    means, moments = ew_moments(values[None], decay, centred=centred)
    # Rounding can leave a constant series with a variance just under zero.
    return means[0], np.maximum(moments[0, 0], 0)


@cache
def triangle(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A symmetric matrix's distinct cells, and where each cell stands among them."""
    rows, columns = np.triu_indices(size)
    position = np.empty((size, size), dtype=int)
    position[rows, columns] = position[columns, rows] = np.arange(len(rows))
    return rows, columns, position
