import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.explain.limit_check import check_limit


def dated(values):
    return pd.Series(values, pd.date_range("2020-01-01", periods=len(values)), dtype=float)


@given(st.lists(st.integers(0, 10), min_size=1, max_size=30), st.data())
def test_breaches_are_the_runs_that_a_plain_loop_finds(numbers, data):
    values = dated(numbers)
    date = data.draw(st.sampled_from(list(values.index)))
    runs, was_over = [], False
    for day, value in values.items():
        is_over = day <= date and value > 5
        if is_over and was_over:
            first, _, periods, peak = runs[-1]
            runs[-1] = (first, day, periods + 1, max(peak, value))
        elif is_over:
            runs.append((day, day, 1, value))
        was_over = is_over

    found = check_limit(values, 5, date)
    assert list(found.breaches.itertuples(index=False, name=None)) == runs
    assert found.periods_over == sum(periods for _, _, periods, _ in runs)
    assert found.now == values[date]


@pytest.mark.parametrize(
    ("now", "standing"), [(90, "within"), (90.1, "near"), (100, "near"), (100.1, "over")]
)
def test_the_standing_is_that_of_the_date_of_the_check(now, standing):
    values = dated([500, now, 500])
    assert check_limit(values, 100, values.index[1]).standing == standing
