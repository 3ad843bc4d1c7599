"""Dates that only look aligned. The share is a tenth of the market, so its true exposure is 1."""

import json
import statistics

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from cli import command
from components.core.actions import Request
from components.core.view import View
from components.elements import forms
from components.pages.data import health as health_page
from components.pages.data import health_actions
from components.reports import facts
from data import align, health, load_study
from data.health.checks import TIMING_KINDS, likely_errors
from data.returns.matching import match
from data.returns.periods import usual_spacing
from data.returns.risk_free import risk_free_returns
from data.storage.library import Library
from data.study.study_file import write_study as study_text
from tests.support.builders import make_prices, write_study

PRICES = make_prices(2610, columns=("market", "other", "noise"), start="2010-01-04")
MARKET = PRICES["market"]
SHARE = MARKET / 10


def study_of(folder, share, factor=MARKET, frequency="daily", more=None, **parts):
    columns = pd.concat({"share": share, "factor": factor, **(more or {})}, axis=1, sort=True)
    return load_study(write_study(folder, columns, frequency, **parts))


def exposure(study, firm="Acme"):
    returns = align(study, firm).returns
    return np.polyfit(returns["Oil"], returns[firm], 1)[0]


def timing(study):
    found = health.check(study)
    return [each for each in found if each.kind in TIMING_KINDS and each.severity != "note"]


def remedied(study, remedy):
    study.path.write_bytes(study_text(health.apply(study.spec, remedy)))
    return load_study(study.path)


def month_ends(series):
    return series.resample("ME").last()


def on_the_first(series):
    return series.resample("MS").last()


def last_closes(series):
    return series.groupby(series.index.to_period("M")).tail(1)


def first_closes(series):
    return series.groupby(series.index.to_period("M")).head(1)


def redate(series, dates):
    return pd.Series(series.to_numpy(), dates)


@pytest.mark.parametrize(
    ("share", "factor"),
    [
        (SHARE, month_ends(MARKET)),
        (SHARE, on_the_first(MARKET)),
        (on_the_first(SHARE), MARKET),
        (on_the_first(SHARE), last_closes(MARKET)),
        (last_closes(SHARE), month_ends(MARKET)),
    ],
)
def test_a_monthly_series_is_matched_by_its_month(tmp_path, share, factor):
    study = study_of(tmp_path, share[:"2019"], factor[:"2019"], "monthly")
    returns = align(study, "Acme").returns
    expected = month_ends(MARKET[:"2019"]).pct_change().iloc[1:]
    assert list(returns.index) == list(expected.index)
    for column in returns:
        np.testing.assert_allclose(returns[column], expected, atol=1e-12)
    assert timing(study) == []


@pytest.mark.parametrize("label", ["W-FRI", "W-SUN"])
def test_a_weekly_series_meets_the_close_before_a_holiday(tmp_path, label):
    closed = MARKET.index[MARKET.index.day_of_week == 4][::7]
    market = MARKET.drop(closed)
    study = study_of(tmp_path, market.resample(label).last() / 10, market, "weekly")
    found = align(study, "Acme")
    assert exposure(study) == pytest.approx(1) and found.notes == ()
    assert set(np.diff(found.returns.index) / pd.Timedelta(days=1)) == {7}
    assert [each.kind for each in health.check(study) if each.severity != "note"] == []


def test_monthly_values_from_the_middle_of_the_month_keep_their_own_day(tmp_path):
    fifteenths = pd.date_range("2010-01-01", "2019-12-01", freq="MS") + pd.Timedelta(days=14)
    study = study_of(tmp_path, SHARE.reindex(fifteenths, method="ffill"), frequency="monthly")
    assert exposure(study) == pytest.approx(1) and len(align(study, "Acme").returns) == 118


def test_series_that_are_all_dated_on_the_first_keep_their_dates(tmp_path):
    yields = on_the_first(PRICES["other"]) / 30
    prices = pd.DataFrame({"share": on_the_first(SHARE), "factor": yields})
    path = write_study(tmp_path, prices, "monthly", factor=', kind = "yield", unit = "percent"')
    found = align(load_study(path), "Acme")
    january, february = yields.iloc[:2] / 100
    assert found.returns["Oil"].iloc[0] == pytest.approx(
        january * 31 / 365.25 - 5 * (february - january)
    )
    assert found.notes == ()


def test_weekly_series_of_different_weekdays_meet_with_a_note(tmp_path):
    share, factor = SHARE[SHARE.index.day_of_week == 2], MARKET[MARKET.index.day_of_week == 4]
    (note,) = align(study_of(tmp_path, share, factor, "weekly"), "Acme").notes
    assert "Oil are matched by week" in note and "about 3 trading days" in note


@pytest.mark.parametrize(
    ("frequency", "missing", "span"),
    [
        ("monthly", slice("2012-03-01", "2012-03-31"), "2012-02-29 to 2012-04-30"),
        ("weekly", slice("2012-03-01", "2012-03-07"), "2012-02-29 to 2012-03-14"),
        ("daily", slice("2012-03-01", "2012-03-01"), "2012-02-29 to 2012-03-02"),
    ],
)
def test_a_return_across_two_periods_is_noted(tmp_path, frequency, missing, span):
    study = study_of(tmp_path, SHARE, MARKET.drop(MARKET[missing].index), frequency)
    (note,) = align(study, "Acme").notes
    assert f"counts as one in 1 return: {span}." in note


@given(st.sets(st.integers(0, 700), min_size=1), st.sampled_from([7, 14, 30]), st.integers(0, 6))
def test_no_value_is_taken_from_after_its_period_or_used_twice(offsets, spacing, start):
    first = np.datetime64("2020-01-01")
    days = {
        "any": first + np.array(sorted(offsets)),
        "rare": first + np.arange(start, 700, spacing),
    }
    for frequency in "weekly", "monthly":
        matched = match(days, frequency, "Wednesday")
        for key, own in matched.own_days.items():
            assert np.isin(own, days[key]).all() and (own <= matched.labels).all()
            assert (np.diff(own).astype(int) > 0).all()


def test_an_index_and_a_risk_free_level_are_matched_by_month_too(tmp_path):
    bills = on_the_first(PRICES["other"])
    study = study_of(
        tmp_path,
        on_the_first(SHARE[:"2019"]),
        frequency="monthly",
        more={"twin": MARKET[:"2019"], "bills": bills},
        top='risk_free = "bills"',
        series="\n".join(
            f'{key} = {{ file = "prices.csv", column = "{key}" }}' for key in ("twin", "bills")
        ),
        firm='[[firms]]\nname = "Twin"\nseries = "twin"\n'
        '[[indices]]\nname = "Both"\nmembers = ["Acme", "Twin"]',
    )
    returns = align(study, "Both").returns
    assert len(returns) == 119 and exposure(study, "Both") == pytest.approx(1)
    np.testing.assert_allclose(risk_free_returns(study, returns.index), bills.pct_change()[1:120])


MONDAYS = SHARE.resample("W-FRI").last().shift(-4, freq="D")
MISDATED = {
    "monday bars": (MONDAYS, "weekly", "Values are the week’s last"),
    "monday bars in a monthly study": (MONDAYS, "monthly", "Values are the week’s last"),
    "sunday bars": (MONDAYS.shift(-1, freq="D"), "weekly", "Values are the week’s last"),
    "bars of the first trading day": (
        redate(last_closes(SHARE), first_closes(SHARE).index),
        "monthly",
        "Values are the month’s last",
    ),
    "opening values on the 1st": (
        month_ends(SHARE).shift(1, freq="D"),
        "monthly",
        "Values are the month’s first",
    ),
    "a day late": (SHARE.shift(1, freq="B"), "daily", "Move it a day earlier"),
    "a day late in a weekly study": (SHARE.shift(1, freq="B"), "weekly", "Move it a day earlier"),
    "tuesday to saturday": (SHARE.shift(1, freq="D"), "daily", "Move it a day earlier"),
    "sunday to thursday": (SHARE.shift(-1, freq="D"), "daily", "Move it a day later"),
}


@pytest.mark.parametrize(("share", "frequency", "label"), MISDATED.values(), ids=MISDATED)
def test_a_misdated_series_is_found_and_its_remedy_restores_the_exposure(
    tmp_path, share, frequency, label
):
    study = study_of(tmp_path, share, frequency=frequency)
    assert exposure(study) < 0.9
    (finding,) = timing(study)
    assert (finding.series, finding.remedies[0].label) == ("share", label)
    assert likely_errors(study, "Acme") == [finding]

    mended = remedied(study, finding.remedies[0])
    assert exposure(mended) == pytest.approx(1) and timing(mended) == []
    (undo,) = health.applied(mended.spec)
    assert health.apply(mended.spec, undo) == study.spec


def test_a_late_factor_is_blamed_and_not_the_shares_that_it_follows(tmp_path):
    study = study_of(
        tmp_path,
        SHARE,
        MARKET.shift(1, freq="B"),
        more={"twin": MARKET * PRICES["noise"]},
        series='twin = { file = "prices.csv", column = "twin" }',
        firm='[[firms]]\nname = "Twin"\nseries = "twin"',
    )
    assert [(each.series, each.remedies[0].changes) for each in timing(study)] == [
        ("factor", {"shift_days": -1})
    ]


@pytest.fixture(scope="module")
def real():
    """The sample's levels, whose correlations are a market's and not a fixture's."""
    return load_study().levels


def blamed(study):
    return [(each.series, each.kind) for each in timing(study)]


def test_a_real_share_that_is_a_day_late_is_a_likely_error_in_a_weekly_study(tmp_path, real):
    share, oil = real["xom"], real["oil"]
    right = exposure(study_of(tmp_path, share, oil, "weekly"))
    study = study_of(tmp_path, share.shift(1, freq="B"), oil, "weekly")
    (finding,) = likely_errors(study, "Acme")
    assert (finding.series, finding.kind) == ("share", "day-apart")
    assert exposure(study) < 0.9 * right
    assert exposure(remedied(study, finding.remedies[0])) == pytest.approx(right)


def test_a_late_factor_that_is_only_loosely_linked_is_found(tmp_path, real):
    share, oil = real["ge"]["2008":"2014"], real["oil"]
    assert 0.15 < align(study_of(tmp_path, share, oil), "Acme").returns.corr().iloc[0, 1] < 0.35
    study = study_of(tmp_path, share, oil.shift(1, freq="B"), "weekly")
    assert blamed(study) == [("factor", "day-apart")]


def test_of_two_series_the_one_that_moves_at_christmas_is_blamed(tmp_path, real):
    study = study_of(tmp_path, real["ge"], real["sp500"].shift(1, freq="B"))
    assert blamed(study) == [("factor", "day-apart")]


def test_a_late_factor_casts_no_blame_on_a_share_that_follows_it_weakly(tmp_path, real):
    study = study_of(
        tmp_path,
        real["xom"]["2008":"2014"],
        real["oil"].shift(1, freq="B"),
        more={"weak": real["hd"]["2008":"2014"], "twin": real["cvx"]["2008":"2014"]},
        series="\n".join(
            f'{key} = {{ file = "prices.csv", column = "{key}" }}' for key in ("weak", "twin")
        ),
        firm='[[firms]]\nname = "Weak"\nseries = "weak"\n[[firms]]\nname = "Twin"\nseries = "twin"',
    )
    assert blamed(study) == [("factor", "day-apart")]


@pytest.mark.parametrize("key", ["sp500", "oil"])
@pytest.mark.parametrize(("rule", "frequency"), [("MS", "monthly"), ("W-FRI", "weekly")])
def test_real_averages_are_told_from_real_closes(tmp_path, real, key, rule, frequency):
    periods = real[key].resample(rule)
    assert blamed(study_of(tmp_path, real["cvx"], periods.last(), frequency)) == []
    averaged = study_of(tmp_path, real["cvx"], periods.mean(), frequency)
    assert blamed(averaged) == [("factor", "averages")]


def test_closes_that_trend_are_not_taken_for_averages(tmp_path):
    shocks = np.log(month_ends(MARKET)).diff().fillna(0)
    closes = np.exp(shocks.ewm(alpha=0.5).mean().cumsum())
    assert closes.pct_change().autocorr() > 0.3
    assert blamed(study_of(tmp_path, closes / 10, closes, "monthly")) == []


def test_a_share_that_closes_before_its_market_is_warned_of_under_the_refined_preset(tmp_path):
    share = MARKET**0.8 * MARKET.shift(1) ** 0.2 * PRICES["noise"] ** 1.5
    study = study_of(tmp_path, share, frequency="weekly", top='preset = "refined"')
    assert timing(study) == []  # So weak a link with a minor factor distorts little.
    study.path.write_text(study.path.read_text().replace("commodity", "market"))
    study = load_study(study.path)
    (finding,) = likely_errors(study, "Acme")
    mended = remedied(study, finding.remedies[0])
    assert mended.spec.preset == "calibrated" and timing(mended) == []


@given(st.lists(st.integers(0, 400), min_size=1, max_size=30))
def test_the_usual_spacing_is_the_lower_median(spans):
    days = np.datetime64("2020-01-01") + np.cumsum([0, *spans])
    assert usual_spacing(days) == statistics.median_low(spans)


def test_a_share_that_closes_hours_earlier_is_offered_weekly_returns(tmp_path):
    share = MARKET**0.6 * MARKET.shift(1) ** 0.4 * PRICES["noise"] ** 0.5
    study = study_of(tmp_path, share)
    (finding,) = timing(study)
    assert [remedy.label for remedy in finding.remedies] == ["Use weekly returns"]
    weekly = remedied(study, finding.remedies[0])
    assert exposure(study) < 0.65 and exposure(weekly) > 0.85 and timing(weekly) == []


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "Asia/Tokyo"])
def test_closes_that_are_stamped_in_utc_on_the_evening_before(tmp_path, zone):
    path = write_study(tmp_path, MARKET.to_frame("factor"))
    SHARE.tz_localize(zone).tz_convert("UTC").to_frame("share").to_csv(tmp_path / "utc.csv")
    path.write_text(path.read_text().replace("prices.csv", "utc.csv", 1))
    study = load_study(path)
    (finding,) = timing(study)
    mended = remedied(study, finding.remedies[0])
    assert exposure(study) < 0.7 and exposure(mended) == pytest.approx(1) and timing(mended) == []
    assert len(align(mended, "Acme").returns) == len(SHARE) - 1
    assert health.apply(mended.spec, health.applied(mended.spec)[0]) == study.spec


def test_monthly_averages_beside_closes_are_a_likely_error(tmp_path):
    averages = MARKET.resample("MS").mean()
    study = study_of(tmp_path, SHARE, averages, "monthly")
    assert [(each.series, each.kind) for each in likely_errors(study, "Acme")] == [
        ("factor", "averages")
    ]


@pytest.mark.parametrize(
    ("frequency", "share", "kind", "wanted"),
    [
        ("daily", SHARE[SHARE.index.day_of_week == 4], "too-coarse", "weekly"),
        ("weekly", month_ends(SHARE), "short-sample", "monthly"),
        ("daily", MONDAYS.shift(6, freq="D"), "never-meet", "weekly"),
    ],
)
def test_a_series_that_is_coarser_than_its_study_offers_its_own_frequency(
    tmp_path, frequency, share, kind, wanted
):
    study = study_of(tmp_path, share, frequency=frequency)
    finding = next(each for each in health.check(study) if each.kind == kind)
    mended = remedied(study, finding.remedies[0])
    assert mended.spec.frequency == wanted and exposure(mended) == pytest.approx(1)


def test_bars_that_the_data_cannot_place_are_asked_about_beside_the_results(tmp_path):
    study = study_of(tmp_path, MONDAYS, PRICES["noise"], "weekly")
    assert [each.kind for each in health.check(study)] == ["dated-at-start"]
    assert likely_errors(study, "Acme") == health.check(study)
    true_mondays = study_of(tmp_path, SHARE[SHARE.index.day_of_week == 0], frequency="weekly")
    assert health.check(true_mondays) == []


@pytest.mark.parametrize("frequency", ["daily", "weekly", "monthly"])
def test_sound_series_raise_no_alarm(tmp_path, frequency):
    for seed in range(5):
        prices = make_prices(2600, seed)
        share = prices["share"].resample(
            {"daily": "B", "weekly": "W-FRI", "monthly": "ME"}[frequency]
        )
        assert timing(study_of(tmp_path, share.last(), prices["factor"], frequency)) == []
    assert timing(load_study()) == []


def test_the_airlines_raise_no_alarm(shared):
    assert timing(load_study(shared / "data" / "airlines.toml")) == []


def test_the_shared_studies_are_mended_or_warned_of(shared, tmp_path):
    names = [
        n for n in json.loads((shared / "faults" / "expected.json").read_bytes()) if "study" in n
    ]
    assert len(names) == 6
    for name in names:
        study = load_study(shared / "faults" / name)
        returns = align(study, "Acme").returns
        is_right = returns.corr().iloc[0, 1] == pytest.approx(1, abs=1e-6)
        assert is_right != bool(likely_errors(study, "Acme")), name
        assert len(returns) == 95 or "month" not in name


def test_earlier_remedies_follow_a_series_whose_dates_move(tmp_path):
    late = SHARE.shift(1, freq="B")
    late["2012-03-05"] *= 100
    prices = pd.DataFrame({"share": late, "factor": MARKET})
    study = load_study(write_study(tmp_path, prices, share=", exclude = [2012-03-05]"))
    mended = remedied(study, timing(study)[0].remedies[0])
    assert [str(day) for day in mended.spec.series["share"].exclude] == ["2012-03-02"]
    assert exposure(mended) == pytest.approx(1)


def test_a_timing_error_is_named_everywhere_until_it_is_marked_as_real(tmp_path):
    study = study_of(tmp_path / "own", SHARE.shift(1, freq="B"))
    view = View(Library(study.path, tmp_path / "library"))
    words = "It moves a day after Oil"
    assert words in view.notes()[0] and words in facts.about(view)["Notes"]
    assert words in CliRunner().invoke(command, ["hedge", str(study.path)]).stderr

    def press(view, *, real):
        mark = health.mark_real(view.study.spec, timing(view.study)[0], real=real)
        request = Request(view, forms.of_study(view) | {"remedy": repr(mark)}, {})
        return View(view.library, f"study={health_actions.mark_real(request).query['study']}")

    marked = press(view, real=True)
    assert marked.notes() == [] and [each.is_real for each in timing(marked.study)] == [True]
    assert "Marked as real" in str(health_page.problems(marked).body)
    assert words in press(marked, real=False).notes()[0]


def test_a_mark_covers_the_dates_that_were_seen_and_no_later_ones(tmp_path):
    prices = make_prices()
    prices.loc[prices.index[150], "share"] *= 1.5
    study = load_study(write_study(tmp_path, prices))
    (spike,) = likely_errors(study, "Acme")
    assert likely_errors(remedied(study, health.mark_real(study.spec, spike)), "Acme") == []
    prices.loc[prices.index[300], "share"] *= 1.5
    prices.to_csv(tmp_path / "prices.csv", index_label="date")
    assert [each.kind for each in likely_errors(load_study(tmp_path), "Acme")] == ["spike"]


def test_a_yield_in_basis_points_gives_the_returns_of_one_in_percent(tmp_path):
    percent = PRICES["other"] / 30

    def returns(values, unit):
        keys = f', kind = "yield", unit = "{unit}"'
        path = write_study(tmp_path, pd.DataFrame({"share": SHARE, "factor": values}), factor=keys)
        return align(load_study(path), "Acme").returns

    pd.testing.assert_frame_equal(
        returns(100 * percent, "basis-points"), returns(percent, "percent")
    )
    with pytest.raises(ValueError, match="basis-points"):
        returns(100 * percent, "percent")


def test_the_days_within_a_weekly_study_compound_to_its_weeks(tmp_path):
    factor = PRICES["other"].copy()
    factor["2012-03-05"] = -1  # a Monday, which ends no week
    found = align(study_of(tmp_path, SHARE, factor, "weekly"), "Acme")
    assert len(found.daily) == len(SHARE) - 3 and "2012-03-06" not in found.daily.index
    weeks = (1 + found.daily["2013":]).resample("W-WED").prod() - 1
    np.testing.assert_allclose(weeks[1:-1], found.returns["2013":][1:], atol=1e-12)
    assert align(study_of(tmp_path, MONDAYS, frequency="weekly"), "Acme").daily is None
