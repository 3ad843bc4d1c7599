import datetime
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data import DataError, align, align_factors, health, load_study
from data.editing.draft import Draft
from data.editing.draft_conversion import from_spec, to_spec
from data.indices import with_index, with_portfolio, without_index
from data.returns.sector_index import build_index
from data.returns.series import to_level
from data.storage import archive
from data.study import Study
from data.study.study_file import parse_study, revised, validate_study, write_study
from tests.support.builders import make_prices

NAN = np.nan


def study_of(table, firms=None, series=None, frequency="daily", **top):
    """Firms A, B, ... from the columns of those names, all in an index. Oil is the factor."""
    table = pd.DataFrame(table, dtype=float)
    if not isinstance(table.index, pd.DatetimeIndex):
        table.index = pd.bdate_range("2024-01-01", periods=len(table))
    if "oil" not in table:
        table["oil"] = 50.0 + np.arange(len(table)) % 3
    names = [name for name in table if len(name) == 1]
    spec = {
        **{"format": 1, "name": "Test", "currency": "USD", "frequency": frequency},
        "series": {k: {"file": "p.csv", "column": k} | (series or {}).get(k, {}) for k in table},
        "factors": [{"name": "Oil", "category": "commodity", "series": "oil"}],
        "firms": [{"name": n, "series": n} | (firms or {}).get(n, {}) for n in names],
        "indices": [{"name": "Sector", "members": names}],
    }
    spec = validate_study(spec | top, "test")
    return Study(None, spec, {k: to_level(k, spec.series[k], table[k]) for k in table}, "test")


def index_of(study):
    return build_index(study, study.firm("Sector"))


def shares(**counts):
    return {name: {"shares": count} for name, count in counts.items()}


def test_entry_and_share_changes_by_hand():
    table = {
        "A": [10, 11, 12, 12, 12, 18],
        "B": [NAN, 20, 22, 22, 11, 11],
        "count": [100, NAN, 104, 105, NAN, NAN],
    }
    index = index_of(study_of(table, shares(A="count", B=50.0)))
    # 4% more shares wait; at 5% the new count is taken.
    moves = [11 / 10, 2300 / 2100, 1, (1260 + 550) / (1260 + 1100), (1890 + 550) / (1260 + 550)]
    np.testing.assert_allclose(index.level, 100 * np.cumprod([1, *moves]))
    reasons = ["Start", "Entry of B", "Shares changed by 5% or more at A"]
    assert list(index.changes["reason"]) == reasons
    np.testing.assert_allclose(index.changes["divisor"], [10, 2100 / 110, 2100 / 110 * 2360 / 2300])
    np.testing.assert_allclose(index.weights.iloc[-1], [1890 / 2440, 550 / 2440])


def ragged(seed, length=260):
    """Holidays, a late entry, a suspension, an exit, a foreign listing and drifting counts."""
    random = np.random.default_rng(seed)
    table = make_prices(length, seed, ("A", "B", "C", "euro", "oil"))
    table = table.mask(random.random(table.shape) < 0.03)
    table.iloc[: random.integers(60), 1] = NAN
    table.iloc[random.integers(150, length) :, 2] = NAN
    table.iloc[90 : 90 + random.integers(25), 0] = NAN
    table["count"] = pd.Series(1e3 * np.exp(random.normal(0, 0.01, length).cumsum()), table.index)[
        ::9
    ]
    return table


def ragged_study(table, weighted=True, **more):
    firms = shares(A="count", B=2e3, C=7.0) if weighted else {"C": {}}
    firms["C"]["currency"] = "EUR"
    return study_of(table, firms, exchange_rates={"EUR": "euro"}, **more)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.booleans())
def test_the_divisor_method_equals_a_plain_chain_of_returns(seed, weighted):
    table = ragged(seed)
    index = index_of(ragged_study(table, weighted))
    prices = table[["A", "B", "C"]].assign(C=table["C"] * table["euro"])
    counts = pd.DataFrame({"A": table["count"].ffill(), "B": 2e3, "C": 7.0})

    def trades(name, first, last):
        dates = prices[name].loc[first:last].dropna().index
        return first in dates and last in dates and dates.diff().max().days <= 10

    days, units, quarter, expected = index.level.index, {}, None, [100.0]
    for day, after in pairwise(days):
        held = [name for name in prices if trades(name, day, after)]
        fresh = {n: counts[n][day] if weighted else 1 / prices[n][day] for n in held}
        if (
            held != list(units)
            or day.quarter != quarter
            or (weighted and any(abs(fresh[n] / units[n] - 1) >= 0.05 for n in held))
        ):
            units, quarter = fresh, day.quarter
        worth = [sum(units[n] * prices[n][date] for n in held) for date in (day, after)]
        expected.append(expected[-1] * (worth[1] / worth[0] if held else 1))
    assert len(days) > 180
    np.testing.assert_allclose(index.level, expected, rtol=1e-12)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.integers(70, 259), st.booleans())
def test_later_data_never_changes_an_earlier_level(seed, cut, weighted):
    table = ragged(seed)
    early, whole = (index_of(ragged_study(t, weighted)).level for t in (table[:cut], table))
    assert len(early) > cut / 2
    pd.testing.assert_series_equal(early, whole[: len(early)], rtol=1e-12)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.booleans())
def test_only_prices_move_the_index(seed, weighted):
    table = ragged(seed)
    for name, price in {"A": 3, "B": 70, "C": 900, "euro": 1.1}.items():
        table[name] = table[name] * 0 + price
    np.testing.assert_allclose(index_of(ragged_study(table, weighted)).level, 100)


def test_a_holiday_is_skipped_and_its_move_is_kept():
    study = study_of({"A": [100, NAN, 110, 111], "B": [100, 50, 110, 111]})
    np.testing.assert_allclose(align(study, "Sector").returns["Sector"], [0.1, 1 / 110])
    assert list(index_of(study).changes["reason"]) == ["Start"]


def test_shares_for_only_some_members_give_equal_weights_and_say_so():
    study = study_of({"A": [10, 11], "B": [50, 45]}, shares(A=1e6))
    aligned = align(study, "Sector")
    assert aligned.returns["Sector"].iloc[0] == pytest.approx(0)
    assert "equal weights" in aligned.notes[0] and "given for B" in aligned.notes[0]


def test_members_remedies_hold():
    table = {"A": [1, 100, 101, 50.5, 999, 51.51], "B": [100, 100, 101, 103.02, 1, 105.0804]}
    day = [datetime.date(2024, 1, number) for number in (2, 4, 5)]
    remedies = {"A": {"start": day[0], "breaks": [day[1]], "exclude": [day[2]]}}
    aligned = align(study_of(table, series=remedies), "Sector")
    np.testing.assert_allclose(aligned.returns["Sector"], [0, 0.01, 0.02, 0.02], atol=1e-12)
    assert "A on 2024-01-04" in aligned.notes[0]


def test_a_step_that_no_member_has_is_left_out_and_not_taken_as_zero():
    jump = {"breaks": [datetime.date(2024, 1, 3)]}
    study = study_of({"A": [10, 11, 5, 6], "B": [20, 22, 5, 6]}, series={"A": jump, "B": jump})
    aligned = align(study, "Sector")
    np.testing.assert_allclose(aligned.returns["Sector"], [0.1, 0.2])
    assert "2024-01-02 to 2024-01-03" in aligned.notes[-1]


def test_an_index_outlives_a_member_and_says_who_is_left():
    table = make_prices(100, columns=("A", "B"))
    table.iloc[60:, 0] = NAN
    aligned = align(study_of(table), "Sector")
    np.testing.assert_allclose(aligned.returns["Sector"][59:], table["B"].pct_change()[60:])
    assert f"From {table.index[59]:%Y-%m-%d}, 1 of 2 is left: B." in aligned.notes[-1]
    assert aligned.ends_with != "A"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"A": [1, NAN] * 40, "B": [NAN, 1] * 40}, "Sector has no two dates"),
        ({"A": [1, 2] * 40, "B": [1, -1] + [1] * 78}, "'B' .* is -1 on 2024-01-02"),
    ],
)
def test_an_index_that_cannot_be_built_is_named_in_the_data_health(table, message):
    study = study_of(table)
    with pytest.raises(DataError, match=message):
        align(study, "Sector")
    assert "No result for Sector" in [each.title for each in health.check(study)]


def test_share_counts_raise_no_findings():
    table = make_prices(300, columns=("A", "B", "oil"))
    table["count"] = [1e6] * 150 + [3e6] * 150
    assert health.check(study_of(table, shares(A="count", B=1e6))) == []


@pytest.mark.parametrize("frequency", ["daily", "weekly"])
def test_a_portfolio_has_fixed_weights_in_every_period(frequency):
    table = make_prices(121, columns=("A", "B", "C", "euro", "oil"))
    table.iloc[10, 0] = NAN
    study = ragged_study(table, weighted=False, frequency=frequency)
    study = replace(study, spec=with_portfolio(study.spec, "Book", {"A": 300, "C": -100, "B": 0}))
    prices = table.assign(C=table["C"] * table["euro"]).dropna()
    returns = (prices.resample("W-WED").last() if frequency == "weekly" else prices).pct_change()
    expected = (1.5 * returns["A"] - 0.5 * returns["C"])[1:]
    np.testing.assert_allclose(align(study, "Book").returns["Book"], expected, atol=1e-14)
    assert study.firm("Book").market_value == 200 and study.firms[-1] == "Book"


def test_a_portfolio_may_hold_an_index_or_another_portfolio():
    study = study_of(make_prices(80, columns=("A", "B")))
    spec = with_portfolio(study.spec, "Pair", {"A": 3, "Sector": -1})
    study = replace(study, spec=with_portfolio(spec, "Book", {"Pair": 4, "B": 4}))
    assert study.firm("Book").holdings == {"A": 6, "Sector": -2, "B": 4}
    each = {name: align(study, name).returns[name] for name in study.firms}
    np.testing.assert_allclose(each["Pair"], 1.5 * each["A"] - 0.5 * each["Sector"])
    with pytest.raises(DataError, match="Pair holds Sector"):
        without_index(study.spec, "Sector")


@pytest.mark.parametrize(
    ("name", "holdings", "message"),
    [
        ("P", {"A": 0.1 + 0.2, "B": -0.3}, "no net value above zero"),
        ("P", {"A": 1, "B": -2}, "no net value above zero"),
        ("P", {"A": 0}, "holds nothing"),
        ("P", {"A": NAN}, "not a number"),
        ("P", {"Nobody": 1}, "no firm of the study"),
        (" ", {"A": 1}, "Type a name"),
        *((name, {"A": 1}, "already uses") for name in ("A", "Oil", "Sector")),
    ],
)
def test_an_impossible_portfolio_is_refused(name, holdings, message):
    with pytest.raises(DataError, match=message):
        with_portfolio(study_of({"A": [1, 2], "B": [1, 2]}).spec, name, holdings)


def test_shares_need_prices():
    returns = {"A": {"kind": "return", "unit": "percent"}}
    with pytest.raises(DataError, match="'A' holds returns"):
        study_of({"A": [1, 2], "B": [1, 2]}, shares(A=5.0), returns)


def test_local_factors_are_those_of_the_main_country(shared):
    study = load_study(shared / "data" / "airlines.toml")
    spec = with_index(study.spec, "Sector", ["Lufthansa", "Delta", "United"])
    study = replace(study, spec=with_portfolio(spec, "Book", {"Delta": 1, "Lufthansa": 2}))
    pd.testing.assert_frame_equal(align_factors(study, "Sector"), align_factors(study, "Delta"))
    assert study.spec.factor_series(study.firm("Book"))["Market"] == "dax"
    assert "Market from US" in " ".join(align(study, "Sector").notes)


def full_spec():
    firms = shares(A="count", B=5_000_000)
    firms["A"]["shares_scale"] = 1e3
    table = {"A": [1, 2], "B": [1, 2], "count": [1, 2], "bill": [1, 2]}
    saved = {
        "events": [{"name": "Merger", "date": datetime.date(2024, 1, 1), "firm": "A"}],
        "limits": [{"firm": "Sector", "most": 1e6}],
    }
    spec = study_of(table, firms, risk_free="bill", **saved).spec
    return with_portfolio(spec, "Book", {"A": 2e6, "B": -1e6})


def test_the_editor_and_a_zip_keep_everything():
    spec = full_spec()
    stored = Draft.model_validate_json(from_spec(spec).model_dump_json())
    assert parse_study(write_study(to_spec(stored)), "again") == spec
    assert archive.unpack(archive.pack(spec, {"p.csv": b""}), "zip")[0] == spec


def test_two_firms_may_swap_names():
    draft = from_spec(full_spec())
    first, second = (row for row in draft.rows if row.role == "firm")
    first.name, second.name = "B", "A"
    spec = to_spec(draft)
    assert spec.indices[1].holdings == {"B": 2e6, "A": -1e6} and spec.events[0].firm == "B"
    assert {firm.name: firm.shares for firm in spec.firms} == {"B": "count", "A": 5e6}


@pytest.mark.parametrize(
    ("row", "change", "message"),
    [
        (2, {"role": "unused"}, "B is part of Sector"),
        (1, {"owner": "Nobody"}, "which firm’s shares count counts"),
        (0, {"shares": 1.0}, "A are given twice"),
        (1, {"role": "risk_free"}, "Two series have the role Risk-free"),
    ],
)
def test_the_editor_says_what_does_not_fit(row, change, message):
    draft = from_spec(full_spec())
    draft.rows[row] = draft.rows[row].model_copy(update=change)
    with pytest.raises(DataError, match=message):
        to_spec(draft)


def test_removing_an_index_takes_what_was_saved_about_it():
    spec = full_spec()
    assert without_index(spec, "Sector") == revised(spec, indices=spec.indices[1:], limits=[])
