import datetime
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics import AnalysisError, component_var
from data import DataError, align, health, load_study
from data.returns.series import to_level
from tests.support.builders import make_prices, write_study

RETURN = ', kind = "return", unit = "{}"'
YIELD = ', kind = "yield", unit = "{}"'
FX = 'fx = { file = "prices.csv", column = "fx" }\n[exchange_rates]\nEUR = "fx"'


def reload(study, spec):
    """The study's files under another spec."""
    files = {each.file for each in spec.series.values()}
    tables = {
        file: pd.read_csv(study.path.parent / file, index_col=0, parse_dates=True) for file in files
    }
    levels = {
        key: to_level(key, each, tables[each.file][each.column])
        for key, each in spec.series.items()
    }
    return replace(study, spec=spec, levels=levels)


def mend(study, remedy):
    return reload(study, health.apply(study.spec, remedy))


def study_of(folder, prices, *arguments, **parts):
    return load_study(write_study(folder, prices, *arguments, **parts))


def summary(study):
    return [(each.series, each.kind, each.severity) for each in health.check(study)]


def scaled(column, rows, factor):
    prices = make_prices()
    prices.loc[prices.index[rows], column] *= factor
    return prices


def with_factor(values):
    return make_prices().assign(factor=values)


FACTOR = make_prices()["factor"]
ROW = np.arange(400)
FAULTS = {
    "gap": (scaled("factor", slice(100, 130), np.nan), {}),
    "stale": (with_factor(FACTOR.mask((ROW > 100) & (ROW < 120)).ffill()), {}),
    "non-positive": (scaled("factor", slice(20, 40), -1), {}),
    "split": (scaled("share", slice(200, None), 0.5), {}),
    "split reverse": (scaled("share", slice(200, None), 10), {}),
    "lone-fall": (scaled("share", slice(200, None), 0.84), {}),
    "spike": (scaled("factor", [50, 200, 201], 1.3), {}),
    "spike in returns": (
        scaled("factor", [50], 1.3).assign(factor=lambda prices: prices["factor"].pct_change()),
        {"factor": RETURN.format("decimal")},
    ),
    "hundredfold": (scaled("share", [50, 200], 0.01), {}),
    "hundredfold for good": (scaled("share", slice(200, None), 100), {}),
    "rebased": (scaled("factor", slice(200, None), 1 / 3), {}),
    "rebased upwards": (scaled("factor", slice(200, None), 10), {}),
    "rebased yield": (
        with_factor((FACTOR / 30).where(ROW < 200, FACTOR / 3000)),
        {"factor": YIELD.format("percent")},
    ),
    "large-move": (scaled("factor", slice(200, None), 1.4), {}),
    "wrong-kind price": (with_factor(FACTOR * 0.0085), {"factor": RETURN.format("percent")}),
    "wrong-kind return": (with_factor(100 * FACTOR.pct_change()), {}),
    "wrong-kind yield": (make_prices(), {"factor": YIELD.format("percent")}),
    "wrong-unit small yield": (with_factor(FACTOR / 3000), {"factor": YIELD.format("percent")}),
    "wrong-unit large yield": (with_factor(FACTOR / 90), {"factor": YIELD.format("decimal")}),
    "wrong-unit return": (with_factor(FACTOR.pct_change()), {"factor": RETURN.format("percent")}),
    "wrong-way-round": (
        make_prices().assign(fx=0.85 + ROW / 1e5),
        {"series": FX, "firm": 'currency = "EUR"'},
    ),
    "weekend": (
        pd.concat(
            [make_prices(), pd.DataFrame({"factor": 100.0}, pd.to_datetime(["2020-01-04"]))]
        ).sort_index(),
        {},
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_found_alone_and_each_remedy_mends_it_and_can_be_undone(tmp_path, fault):
    prices, parts = FAULTS[fault]
    study = study_of(tmp_path, prices, **parts)
    (finding,) = health.check(study)
    assert finding.kind == fault.split()[0] and finding.remedies
    for remedy in finding.remedies:
        mended = mend(study, remedy)
        assert summary(mended) == []
        spec = mended.spec
        while in_force := health.applied(spec):
            spec = health.apply(spec, in_force[0])
        assert spec == study.spec or {"kind", "unit"} & set(remedy.changes)


@pytest.mark.parametrize("freq", ["B", "D", "W-WED", "ME"])
def test_clean_data_has_no_findings(tmp_path, freq):
    assert summary(study_of(tmp_path, make_prices(2000, freq=freq, start="1850"), "monthly")) == []


def test_negative_oil_is_named_and_can_be_left_out(tmp_path):
    days = ["2020-04-17", "2020-04-20", "2020-04-21"]
    study = study_of(tmp_path, {"date": days, "share": [1, 2, 3], "factor": [18.27, -37.63, 10.01]})
    (finding,) = health.check(study)
    assert (finding.series, finding.severity) == ("factor", "error")
    assert "-37.63 on 2020-04-20" in finding.text
    assert health.samples(study)[0].problem == "Oil has a price of zero or less on 2020-04-20."
    assert finding.remedies[0].label == "Leave out 2020-04-20"
    returns = align(mend(study, finding.remedies[0]), "Acme").returns
    assert returns["Oil"].item() == pytest.approx(10.01 / 18.27 - 1)


def test_negative_yields_are_ordinary(tmp_path):
    prices = with_factor((FACTOR - FACTOR.median()) / 20)
    assert summary(study_of(tmp_path, prices, factor=YIELD.format("percent"))) == []


def test_four_exchange_rates_declared_as_returns_are_queried(tmp_path):
    prices = {"share": [1, 2, 3, 4], "factor": [0.85, 0.86, 0.84, 0.85]}
    study = study_of(tmp_path, prices, factor=RETURN.format("percent"))
    assert ("factor", "wrong-kind", "warning") in summary(study)


@pytest.mark.parametrize(("day", "severity"), [("2020-06-01", "note"), ("2020-06-03", "error")])
def test_a_fault_matters_only_on_a_day_that_returns_use(tmp_path, day, severity):
    prices = make_prices()
    prices.loc[day, "factor"] = 0
    assert summary(study_of(tmp_path, prices, "weekly")) == [("factor", "non-positive", severity)]


@pytest.mark.parametrize(("noise", "effect"), [(0, "leaves one out"), (0.05, "cannot reliably")])
def test_a_factor_given_twice_is_named(tmp_path, noise, effect):
    series = (
        'twin = { file = "prices.csv", column = "twin" }\n'
        '[[factors]]\nname = "Brent"\ncategory = "commodity"\nseries = "twin"'
    )
    prices = make_prices().assign(twin=FACTOR + noise * np.sin(ROW))
    (finding,) = health.check(study_of(tmp_path, prices, series=series))
    assert (finding.kind, finding.severity) == ("near-duplicate", "warning")
    assert "Oil and Brent" in finding.text and effect in finding.text


def test_a_peg_is_named(tmp_path):
    study = study_of(tmp_path, with_factor(3.75))
    assert summary(study) == [("factor", "stale", "warning")]
    assert component_var(align(study, "Acme").returns, "Acme").at().var > 0


def test_a_share_that_never_moves_stops_its_result(tmp_path):
    study = study_of(tmp_path, make_prices().assign(share=3.75))
    assert summary(study) == [("share", "stale", "error")]
    with pytest.raises(AnalysisError):
        component_var(align(study, "Acme").returns, "Acme")


def test_a_crash_among_other_large_moves_is_no_change_of_base(tmp_path):
    prices = make_prices()
    for row, factor in (198, 0.85), (200, 0.5), (201, 1.35):
        prices.loc[prices.index[row:], "factor"] *= factor
    assert summary(study_of(tmp_path, prices)) == [("factor", "large-move", "note")]


@pytest.mark.parametrize(("column", "kinds"), [("US 5Y yield", 1), ("High yield index", 0)])
def test_a_yield_in_basis_points_does_not_pass_for_a_price(tmp_path, column, kinds):
    series = (
        f'bp = {{ file = "prices.csv", column = "{column}" }}\n'
        '[[factors]]\nname = "Rates"\ncategory = "rates"\nseries = "bp"'
    )
    study = study_of(tmp_path, make_prices(columns=("share", "factor", column)), series=series)
    assert summary(study) == [("bp", "wrong-kind", "warning")] * kinds


def test_series_that_overlap_only_in_pairs_give_a_message(tmp_path):
    prices = make_prices(300, columns=("share", "factor", "fx")) / 80
    for column in range(3):
        prices.iloc[100 * column : 100 * column + 100, column] = np.nan
    study = study_of(tmp_path, prices, series=FX, firm='currency = "EUR"')
    assert summary(study)[0][1:] == ("never-meet", "error")
    (sample,) = health.samples(study)
    assert (sample.first, sample.returns) == (None, 0) and "no date in common" in sample.problem


def test_a_monthly_series_in_a_daily_study_is_explained(tmp_path):
    (finding,) = health.check(study_of(tmp_path, with_factor(FACTOR[::21])))
    assert (finding.series, finding.kind) == ("factor", "short-sample")
    assert "too far apart for daily returns" in finding.text


def test_coverage_breaks_at_gaps_and_the_sample_names_its_limits(tmp_path):
    prices = scaled("factor", np.r_[100:130, 300:400], np.nan)
    prices.iloc[:5, 0] = np.nan
    study, day = study_of(tmp_path, prices), prices.index
    assert health.coverage(study)["factor"] == [(day[0], day[99]), (day[130], day[299])]
    assert health.samples(study) == [
        health.Sample("Acme", day[6], day[299], 263, "share", "factor", None)
    ]
    assert ("factor", "ends-early", "warning") in summary(study)


def test_remedies_in_force_read_as_sentences(tmp_path):
    keys = ", start = 2020-01-02, exclude = [[2020-03-02, 2020-03-04]], breaks = [2020-05-04]"
    spec = study_of(tmp_path, make_prices(), share=keys, factor=", invert = true").spec
    assert [each.label for each in health.applied(spec)] == [
        "Acme starts on 2020-01-02.",
        "Acme: the values from 2020-03-02 to 2020-03-04 are left out.",
        "Acme: the return across the jump on 2020-05-04 is left out.",
        "Oil is inverted.",
    ]
    with pytest.raises(DataError, match=r"Acme cannot be changed so: start .* is after end"):
        health.apply(spec, health.Remedy("", "share", {"end": datetime.date(2019, 1, 1)}))


CELLS = st.sampled_from([np.nan, 0.0, -1.0, 1.0, 1.0, 1.01, 0.5, 100.0, 1e-9, 1e12])
COLUMN = st.lists(CELLS, min_size=1, max_size=30).map(lambda cells: [1.0, *cells])


@given(COLUMN, COLUMN, st.sampled_from(["daily", "weekly", "monthly"]), st.booleans())
def test_any_study_that_loads_can_be_checked_and_mended(
    tmp_path_factory, share, factor, frequency, invert
):
    prices = {"share": pd.Series(share), "factor": pd.Series(factor)}
    keys = ", invert = true" if invert else ""
    folder = tmp_path_factory.mktemp("any")
    study = study_of(folder, make_prices(5), frequency, factor=keys)
    write_study(folder, prices)
    study = reload(study, study.spec)
    found = health.check(study)
    assert any(each.severity == "error" for each in found)  # none of them has 52 returns
    for finding in found:
        assert finding.first <= finding.last
        for remedy in finding.remedies:
            assert finding not in health.check(mend(study, remedy))


def test_the_reference_studies_have_few_warnings(shared):
    assert [each for each in health.check(load_study()) if each.needs_attention] == []
    severities = [each[2] for each in summary(load_study(shared / "data" / "airlines.toml"))]
    assert "error" not in severities and severities.count("warning") <= 5


def test_the_known_faults_of_real_data_are_found(shared, tmp_path):
    for name in ("airlines.csv", "factors.csv"):
        shutil.copy(shared / "data" / name, tmp_path)
    text = (shared / "data" / "airlines.toml").read_text().replace(", start = 2005-07-18", "")
    series = """[series]
iag = { file = "airlines.csv", column = "IAG.L" }
ezj = { file = "airlines.csv", column = "EZJ.L" }
wti = { file = "factors.csv", column = "WTI" }
ftse = { file = "factors.csv", column = "FTSE100" }
uk10y = { file = "factors.csv", column = "UK10Y", kind = "yield", unit = "percent" }"""
    text = text.replace("[series]", series).replace('EUR = "eur"', 'EUR = "eur"\nGBP = "gbp"')
    text = text.replace('FR = "de5y"', 'FR = "de5y", GB = "uk10y"')
    text = text.replace('FR = "cac40"', 'FR = "cac40", GB = "ftse"')
    for key in ("iag", "ezj"):
        text += f'\n[[firms]]\nname = "{key}"\nseries = "{key}"\ncountry = "GB"\ncurrency = "GBP"\n'
    (tmp_path / "study.toml").write_text(text)
    study = load_study(tmp_path / "study.toml")
    found = health.check(study)
    for key, kind, words in [
        ("afklm", "non-positive", "from 2004-07-22 to 2005-07-15"),
        ("iag", "split", "30.8% on 2020-09-14"),
        ("ezj", "lone-fall", "13.3% on 2021-09-13"),
        ("lha", "ends-early", "2020-09-11"),
        ("cac40", "ends-early", "Air France-KLM"),
        ("de5y", "weekend", "Sunday"),
        ("uk10y", "weekend", "Sunday"),
        ("de5y", "gap", "1991-01-29 (145 days)"),
        ("de5y", "spike", "1997-07-08"),
        ("wti", "non-positive", "-36.98 on 2020-04-20"),
        ("jet", "large-move", "38.6% on 2008-09-11"),
    ]:
        assert any(
            (each.series, each.kind) == (key, kind) and words in each.text for each in found
        ), key
    assert "Start on 2005-07-18" in [remedy.label for remedy in found[0].remedies]
    assert health.describe_series(study.spec, "de5y") == "Government bond (DE, FR)"
    assert health.describe_series(study.spec, "wti") == "WTI"
    weekend = next(each for each in found if each.kind == "weekend")
    assert len(health.applied(health.apply(study.spec, weekend.remedies[0]))) == 1


def test_a_downloaded_index_that_is_not_filed_as_the_market(tmp_path):
    keys = ', download = { service = "yahoo", id = "^gspc" }'
    path = write_study(tmp_path, make_prices(), factor=keys)
    path.write_text(path.read_text().replace("commodity", "other"))
    study = load_study(path)
    (finding,) = health.check(study)
    assert health.apply(study.spec, finding.remedies[0]).factors[0].category == "market"


@pytest.mark.parametrize(("preset", "severity"), [("calibrated", "note"), ("refined", "warning")])
def test_a_spike_within_a_week_matters_only_where_days_are_used(tmp_path, preset, severity):
    prices = make_prices()
    prices.loc["2020-06-01", "share"] *= 1.5  # a Monday
    study = load_study(write_study(tmp_path, prices, "weekly", top=f'preset = "{preset}"'))
    assert [(each.kind, each.severity) for each in health.check(study)] == [("spike", severity)]
