"""Where the tail of a sample ends. Every empirical VaR in the package follows this one rule.

Counting from the worst, the tail ends at the first observation with which the tail's probability
is reached: the 5th of 100 at 5%, and the 6th of 101. Nothing is interpolated.

In floating point 1 - 0.99 is a little over 0.01, which would move the end of an exact tail one
observation on. The functions here allow for that error, so that they agree with exact fractions.
"""

import math
from typing import Any

import numpy as np

from analytics.arrays import Array, Rows
from analytics.errors import AnalysisError
from analytics.inputs import require_confidence

_DECIMALS = 9
_RELATIVE_ERROR = 1e-10


def tail_size(count: Any, probability: Any) -> Any:
    """How many of ``count`` observations the tail holds: 5.05 of 101 at 5%. It takes arrays too."""
    return np.round(count * probability, _DECIMALS)


def tail_rank(count: Any, probability: Any) -> Any:
    """The rank of the tail's last observation, where the worst has rank 1. It takes arrays too."""
    return np.ceil(tail_size(count, probability)).astype(int)


def weight_to_reach(tail_weight: Any) -> Any:
    """The least running sum of weights that counts as having reached ``tail_weight``.

    A running sum has rounding errors of its own, in proportion to its size.
    """
    return tail_weight * (1 - _RELATIVE_ERROR)


def weighted_tail_end(running_weights: Array, tail_weight: Any) -> Rows:
    """The position, from 0, of the tail's last observation when observations have weights.

    ``running_weights`` are summed from the worst observation up, along the last axis.
    """
    return np.asarray((running_weights >= weight_to_reach(tail_weight)).argmax(axis=-1))


def observations_needed(confidence: float) -> int:
    """The length of the shortest sample that has a whole observation in its tail."""
    return math.ceil(round(1 / (1 - confidence), _DECIMALS))


def require_tail(count: int, confidence: float) -> None:
    """Raise unless ``count`` observations put at least one in the tail."""
    require_confidence(confidence)
    if tail_size(count, 1 - confidence) < 1:
        raise AnalysisError(
            f"Needs at least {observations_needed(confidence)} observations at "
            f"{100 * confidence:g}% confidence, and there are {count}. Add history or lower the "
            "confidence."
        )


def shortfall_weights(count: int, confidence: float) -> Array:
    """Weights on the worst observations that give the tail's mean. The last may count in part."""
    size = tail_size(count, 1 - confidence)
    return np.minimum(size - np.arange(tail_rank(count, 1 - confidence)), 1) / size
