import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from data import DataError, align, align_factors, load_study
from data.returns.matching import match
from tests.support.builders import make_prices, write_study


def aligned(folder, prices, *arguments, **parts):
    return align(load_study(write_study(folder, prices, *arguments, **parts)), "Acme")


def dates(found):
    return list(found.returns.index.strftime("%Y-%m-%d"))


def test_a_gap_is_neither_filled_nor_lost(tmp_path):
    found = aligned(tmp_path, {"share": [100, None, 110, 111], "factor": [50, 55, 60, 60]})
    assert_allclose(found.returns, [[0.1, 0.2], [1 / 110, 0]])


def test_a_week_takes_its_last_shared_day_and_wednesdays_label(tmp_path):
    prices = {
        "date": ["2024-01-03", "2024-01-07", "2024-01-10", "2024-01-17", "2024-01-18"],
        "share": [100, 110, 120, 121, 500],
        "factor": [10, 10, None, 10, 10],
    }
    found = aligned(tmp_path, prices, "weekly")
    assert dates(found) == ["2024-01-10", "2024-01-17"]  # the week of the 18th has not ended
    assert_allclose(found.returns["Acme"], [0.1, 0.1])  # the 7th is a Sunday


@pytest.mark.parametrize("weekday", ["Wednesday", "Friday", "Sunday"])
def test_weekly_returns_agree_with_resampling(tmp_path, weekday):
    prices = make_prices(202)
    found = aligned(tmp_path, prices, "weekly", top=f'week_ends = "{weekday}"')
    expected = (
        prices.resample(f"W-{weekday[:3].upper()}").last().pct_change()[1:][: prices.index[-1]]
    )
    assert list(found.returns.index) == list(expected.index)
    assert_allclose(found.returns, expected)


@pytest.mark.parametrize(("last", "kept"), [("2024-03-24", 1), ("2024-03-25", 2)])
def test_a_month_counts_from_its_last_week(tmp_path, last, kept):
    prices = {"date": ["2024-01-31", "2024-02-27", last], "share": [1, 2, 3], "factor": [1, 2, 3]}
    assert dates(aligned(tmp_path, prices, "monthly")) == ["2024-02-29", "2024-03-31"][:kept]


@pytest.mark.parametrize(
    ("frequency", "days"),
    [
        ("daily", ["2024-01-01", "2024-01-11", "2024-01-22"]),
        ("weekly", ["2024-01-03", "2024-01-17", "2024-02-07"]),
        ("monthly", ["2023-06-30", "2023-08-31", "2023-11-30"]),
    ],
)
def test_a_return_across_a_long_gap_is_left_out_and_reported(tmp_path, frequency, days):
    found = aligned(tmp_path, {"date": days, "share": [1, 2, 3], "factor": [1, 2, 3]}, frequency)
    assert dates(found) == days[1:2]
    assert f"{days[1]} to {days[2]}" in found.notes[0]


@given(st.sets(st.integers(0, 400), min_size=1), st.sampled_from(["daily", "weekly", "monthly"]))
def test_a_label_is_never_before_its_day_and_never_repeats(offsets, frequency):
    days = np.datetime64("1969-06-01") + np.array(sorted(offsets))
    matched = match({"only": days}, frequency, "Wednesday")
    rows, labels = days.searchsorted(matched.days), matched.labels
    assert (labels >= days[rows]).all() and len(set(labels)) == len(labels)
    assert all(
        days[row + 1] > label
        for row, label in zip(rows, labels, strict=True)
        if row + 1 < len(days)
    )


def test_a_foreign_share_is_converted_and_its_factor_is_not(tmp_path):
    found = aligned(
        tmp_path,
        {"share": [10, 11, 11], "factor": [5, 6, 6], "fx": [0.8, 0.5, 0.4]},
        series='fx = { file = "prices.csv", column = "fx", invert = true }\n[exchange_rates]\nEUR = "fx"',
        firm='currency = "EUR"',
    )
    assert_allclose(found.returns, [[11 / 0.5 / (10 / 0.8) - 1, 0.2], [0.25, 0]])
    assert list(found.unchanged) == [False, True]


def test_a_yield_becomes_a_bond_return_and_may_be_negative(tmp_path):
    prices = {"date": ["2024-01-05", "2024-01-08"], "share": [1, 2], "factor": [-0.5, -0.3]}
    found = aligned(tmp_path, prices, factor=', kind = "yield", unit = "percent"')
    assert found.returns["Oil"].item() == pytest.approx(-0.005 * 3 / 365.25 - 5 * 0.002)


@pytest.mark.parametrize(("duration", "expected"), [("10", 0.01), ('"years"', 0.025)])
def test_a_bond_index_is_rescaled_to_five_years(tmp_path, duration, expected):
    found = aligned(
        tmp_path,
        {"share": [1, 2], "factor": [100, 102], "years": [8, 4]},
        factor=f", duration = {duration}",
        series='years = { file = "prices.csv", column = "years" }',
    )
    assert found.returns["Oil"].item() == pytest.approx(expected)


def test_returns_compound_across_a_day_that_the_share_lacks(tmp_path):
    prices = {"share": [1, None, 2], "factor": [0.3, -1.684, 2.0]}
    found = aligned(tmp_path, prices, factor=', kind = "return", unit = "percent"')
    assert found.returns["Oil"].item() == pytest.approx(0.98316 * 1.02 - 1)


def test_a_short_history_cuts_no_other_firm(tmp_path):
    prices = make_prices(300, columns=("share", "factor", "young"))
    prices.iloc[:200, 2] = np.nan
    path = write_study(
        tmp_path,
        prices,
        series='young = { file = "prices.csv", column = "young" }',
        firm='[[firms]]\nname = "Young"\nseries = "young"',
    )
    old, young = (align(load_study(path), firm) for firm in ("Acme", "Young"))
    assert (len(old.returns), len(young.returns), young.starts_with) == (299, 99, "young")
    assert align_factors(load_study(path), "Young").equals(old.returns[["Oil"]])


def test_a_negative_price_is_named_only_where_it_would_enter_a_return(tmp_path):
    days = ["2020-04-15", "2020-04-20", "2020-04-22"]
    prices = {"date": days, "share": [1, 2, 3], "factor": [18.27, -37.63, 10.01]}
    with pytest.raises(
        DataError, match=r"'factor'.* is -37\.63 on 2020-04-20.*leave those dates out"
    ):
        aligned(tmp_path, prices)
    assert aligned(tmp_path, prices, "weekly").returns["Oil"].item() == pytest.approx(
        10.01 / 18.27 - 1
    )


def test_series_that_never_meet_are_named(tmp_path):
    with pytest.raises(DataError, match=r"'factor' \(2024-01-03 to 2024-01-04\) never meets"):
        aligned(tmp_path, {"share": [1, 2, None, None], "factor": [None, None, 1, 2]})


def test_start_and_end_include_their_own_days(tmp_path):
    found = aligned(tmp_path, make_prices(), share=", start = 2020-02-03, end = 2020-02-05")
    assert list(found.returns.index) == list(pd.to_datetime(["2020-02-04", "2020-02-05"]))


def test_a_price_that_is_left_out_is_bridged_like_a_holiday(tmp_path):
    prices = {"share": [1, 2, 3, 4, 5, 6], "factor": [10, -1, 11, 0, 0, 22]}
    found = aligned(tmp_path, prices, factor=", exclude = [2024-01-02, [2024-01-04, 2024-01-05]]")
    assert_allclose(found.returns, [[2, 0.1], [1, 1]])
    (note,) = found.notes
    assert "more than one day counts as one in 2 returns" in note


def test_a_return_that_is_left_out_is_not_taken_for_zero(tmp_path):
    prices = {"share": [1, 2, 3, 4], "factor": [1, 2, -250, 4]}
    keys = ', kind = "return", unit = "percent"'
    with pytest.raises(DataError, match=r"exclude = \[2024-01-03\]"):
        aligned(tmp_path, prices, factor=keys)
    found = aligned(tmp_path, prices, factor=keys + ", exclude = [2024-01-03]")
    assert dates(found) == ["2024-01-02", "2024-01-04"]
    assert_allclose(found.returns["Oil"], [0.02, 0.04])
    assert "2024-01-02 to 2024-01-03" in found.notes[0]


@pytest.mark.parametrize(
    ("day", "week"),
    [("2020-02-05", "2020-02-05"), ("2020-02-06", "2020-02-12"), ("2020-02-09", "2020-02-12")],
)
def test_a_break_takes_out_the_one_return_that_spans_it(tmp_path, day, week):
    prices = make_prices(60)
    expected = aligned(tmp_path, prices, "weekly").returns.drop(week)
    prices.loc[day:, "share"] /= 2
    found = aligned(tmp_path, prices, "weekly", share=f", breaks = [{day}]")
    pd.testing.assert_frame_equal(found.returns, expected)
    assert "a jump in share" in found.notes[0] and week in found.notes[0]


def test_leaving_out_every_date_is_explained(tmp_path):
    with pytest.raises(DataError, match="Leave out fewer dates"):
        aligned(tmp_path, make_prices(5), share=", exclude = [[2019-01-01, 2021-01-01]]")
