"""A series' steps from one value to the next, and how unusual each is."""

from dataclasses import dataclass

import numpy as np
import scipy

from data.health.subject import Subject
from data.returns.periods import PERIODS, Days
from data.returns.series import unknown_steps

NEIGHBOURS = 61
# The standard deviation of a normal law, in median absolute moves.
_DEVIATION = 1.4826
_LARGEST_LOG_MOVE = 50.0
_LONG_WEEKEND_DAYS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Moves:
    """Step i leads from ``days[i]`` to ``days[i + 1]``. Prices of zero or less are passed over."""

    days: Days
    values: np.ndarray
    size: np.ndarray
    """The change in a yield, or in the logarithm of a price. Zero where no return can span it."""
    score: np.ndarray
    """The absolute size, in robust standard deviations of the neighbouring steps."""


def measure(subject: Subject) -> Moves:
    is_yield = subject.spec.kind == "yield"
    kept = (subject.values > 0) | is_yield
    days, values = subject.days[kept], subject.values[kept]
    size = np.diff(values if is_yield else np.log(values))
    size = size.clip(-_LARGEST_LOG_MOVE, _LARGEST_LOG_MOVE)
    spans = np.diff(days).astype(int)
    # A period's last value may lie anywhere in it, so a return can span more days than its labels.
    reach = 2 * max(PERIODS[subject.study.spec.frequency].longest_span, subject.spacing)
    size[unknown_steps(subject.spec, days[:-1], days[1:]) | (spans > reach)] = 0
    moved = np.abs(size[size != 0])
    if not moved.size:
        return Moves(days, values, size, np.zeros_like(size))
    usual = np.full(size.shape, np.median(moved))
    if size.size > NEIGHBOURS:
        # The floor keeps the first tick after a still stretch from looking infinitely large.
        usual = np.maximum(scipy.ndimage.median_filter(np.abs(size), NEIGHBOURS), usual / 2)
    # A weekend or a holiday counts as one step; anything longer has had time to move further.
    steps = np.maximum(spans / (subject.spacing + _LONG_WEEKEND_DAYS), 1)
    return Moves(days, values, size, np.abs(size) / (_DEVIATION * usual * np.sqrt(steps)))
