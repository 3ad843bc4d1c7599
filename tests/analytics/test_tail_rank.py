"""The end of an empirical tail, against exact fractions."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics import AnalysisError
from analytics.tail_rank import (
    observations_needed,
    require_tail,
    shortfall_weights,
    tail_rank,
    weighted_tail_end,
)

TAILS = [Fraction(thousandths, 1000) for thousandths in range(1, 500)]


def as_computed(tail):
    """The tail's probability with the rounding error that ``1 - confidence`` has."""
    return 1 - float(1 - tail)


def test_the_rank_is_exact_for_every_count_and_confidence():
    counts = np.r_[1:3001, 10_000, 20_000, 200_000]
    for tail in TAILS:
        exact = -(-counts * tail.numerator // tail.denominator)
        assert (tail_rank(counts, as_computed(tail)) == exact).all()


def test_equal_weights_end_the_tail_at_the_same_rank():
    for count in 20, 100, 101, 1000, 20_000:
        running = np.full(count, 1 / count).cumsum()
        for tail in TAILS:
            assert weighted_tail_end(running, as_computed(tail)) + 1 == math.ceil(count * tail)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=60), st.sampled_from(TAILS[24::25]))
def test_unequal_weights_end_the_tail_where_exact_sums_do(weights, tail):
    whole = sum(weights)
    exact = next(at for at, total in enumerate(accumulate(weights)) if total >= whole * tail)
    assert weighted_tail_end((np.array(weights) / whole).cumsum(), as_computed(tail)) == exact


def test_a_sample_is_refused_until_its_tail_holds_a_whole_observation():
    for tail in TAILS:
        confidence, needed = float(1 - tail), math.ceil(1 / tail)
        assert observations_needed(confidence) == needed
        require_tail(needed, confidence)
        with pytest.raises(AnalysisError, match=f"at least {needed} observations"):
            require_tail(needed - 1, confidence)


def test_the_last_observation_of_a_tail_counts_in_part():
    assert shortfall_weights(100, 0.95) == pytest.approx([1 / 5] * 5)
    assert shortfall_weights(50, 0.95) == pytest.approx([2 / 5, 2 / 5, 1 / 5])
