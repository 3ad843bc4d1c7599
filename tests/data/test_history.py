import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.downloads.history import updated
from data.downloads.services import to_csv
from data.errors import DataError

STEPS = np.random.default_rng(0).normal(0, 0.01, 300)
TRUTH = pd.Series(100 * np.exp(STEPS.cumsum()), pd.bdate_range("2020-01-01", periods=300))
STORED = to_csv(TRUTH.iloc[:250])


@given(st.integers(1, 245), st.integers(250, 300))
def test_a_window_that_agrees_gives_the_whole_history_exactly(start, end):
    values, _ = updated(STORED, TRUTH.iloc[start:end])
    assert to_csv(values) == to_csv(TRUTH.iloc[:end])


@given(st.integers(1, 200))
def test_a_dividend_anywhere_in_an_adjusted_window_stops_the_join(ex_date):
    window = TRUTH.iloc[100:].copy()
    window.iloc[:ex_date] *= 0.999
    with pytest.raises(DataError, match="cannot be joined"):
        updated(STORED, window)


def test_a_download_that_ends_early_loses_nothing():
    assert to_csv(updated(STORED, TRUTH.iloc[:200])[0]) == STORED


def test_a_corrected_value_is_taken_and_named():
    window = TRUTH.iloc[100:].copy()
    window["2020-07-01"] = 1.0
    values, note = updated(STORED, window)
    assert (len(values), values["2020-07-01"]) == (300, 1.0)
    assert note.endswith("corrected 1 stored value (2020-07-01).")


def test_a_whole_history_replaces_the_stored_one_and_names_what_was_withdrawn():
    adjusted = 0.5 * TRUTH.drop(pd.Timestamp("2020-07-01"))
    values, note = updated(STORED, adjusted)
    assert values.equals(adjusted)
    assert note == "The service has withdrawn 1 stored value (2020-07-01)."


@pytest.mark.parametrize("start", [246, 250, 280])
def test_too_little_overlap_is_no_proof(start):
    with pytest.raises(DataError, match="too little"):
        updated(STORED, TRUTH.iloc[start:])
