import re

import pytest
from plotly.io.json import to_json_plotly

from analytics import AnalysisError
from analytics.backtests.tuning import EXPOSURE_DECAYS, VARIANCE_DECAYS
from analytics.methods.registry import METHODS
from benchmarks import published, validation
from components.core.actions import Request
from components.core.view import DIALS, View
from components.pages.backtest import PAGE, decays, league, record
from components.reports.tables import backtest_table, coverage_table
from components.shell import frame
from data.storage.library import Library
from tests.support.builders import make_prices, write_study
from tests.support.serving import ROOT


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("study"), make_prices(600))


def look(study, query=""):
    return View(Library(study), query, patient=True)


def shown(view):
    text = re.sub(r'"bdata":"[^"]*"', "", to_json_plotly(frame.render(PAGE, view)))
    assert not re.search(r"\b(nan|NaN|inf|None)\b|There is no result", text)
    return text


def test_the_look_back_reaches_the_methods_with_a_window(study):
    view = look(study, "model=historical&lookback=100")
    returns = view.analysis.fit("Acme").returns
    found = record.breaches(view)
    assert found.data["threshold"].iloc[-1] == returns.iloc[-101:-1].sort_values().iloc[4]
    assert "samples of up to 100 days" in found.footnote


@pytest.mark.parametrize("method", METHODS)
def test_every_method_can_be_chosen_whatever_the_history(study, tmp_path, method):
    view = look(study, f"model={method}")
    breaches = view.analysis.forecast("Acme", method).breaches(0.95)
    assert record.breaches(view).data["breach"].tolist() == breaches.tolist()
    assert f" {breaches.sum()} " in PAGE.answer(view).headline
    assert ("Kupiec" in shown(view)) == METHODS[method].is_var
    shown(look(write_study(tmp_path, make_prices(54)), f"model={method}&confidence=0.995"))


@pytest.mark.parametrize("tail", ["fitted-q", "filtered"])
def test_the_record_draws_with_a_tail_that_is_learnt(study, tail):
    assert "Kupiec" in shown(look(study, f"tail={tail}&confidence=0.99"))
    assert "too little data" in shown(look(study, f"tail={tail}&confidence=0.99&date=2020-03-20"))


def test_a_record_without_breaches_is_not_testable(tmp_path):
    prices = make_prices(303)
    prices["share"] = [100, 101] * 151 + [100]
    view = look(write_study(tmp_path, prices), "model=riskmetrics&confidence=0.99")
    assert "0 breaches in 250 days" in PAGE.answer(view).headline
    assert shown(view).count("Not testable") == 3


def test_the_league_ranks_every_var_on_the_same_dates_up_to_the_as_of_date(study):
    view = look(study, "tab=league&date=2022-03-01")
    content = league.ranking(view)
    table = content.data
    assert set(table["model"]) == {key for key, method in METHODS.items() if method.is_var}
    assert table["observations"].nunique() == 1 and table["quantile_loss"].is_monotonic_increasing
    assert "to 1 Mar 2022" in content.footnote
    assert f"was “{METHODS[table['model'][0]].label}”" in PAGE.answer(view).headline


def test_every_pair_on_the_map_is_a_stop_of_the_sliders():
    for dial, values in zip(DIALS[1:], (EXPOSURE_DECAYS, VARIANCE_DECAYS), strict=True):
        steps = [(value - dial.low) / dial.step for value in values]
        assert steps == pytest.approx([round(step) for step in steps])
        assert (min(values), max(values)) == (dial.low, dial.high)


@pytest.mark.parametrize("decay", ["", "nan", "2", "0.9&firm=x"])
def test_only_decays_on_the_sliders_are_adopted(study, decay):
    with pytest.raises(AnalysisError, match="not on the sliders"):
        decays.adopt(Request(look(study), {"exposure_decay": decay, "variance_decay": 0.9}, {}))


def test_the_new_columns_follow_the_old_ones(study):
    arguments = look(study).analysis, "Acme", ["component", "tail-median"]
    quick, full = coverage_table(*arguments), backtest_table(*arguments)
    assert ",".join(full.columns[:11]) == (
        "firm,model,confidence,observations,breaches,expected,rate,t_value,p_value,verdict,kupiec"
    )
    assert full.iloc[:4, :10].to_numpy().tolist() == quick[:4].to_numpy().tolist()
    assert set(full["verdict"][4:]) == {"not a VaR"} and full["kupiec"][4:].isna().all()


def test_the_validation_page_holds_the_figures_as_computed_now():
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    for rows in published.SOURCES.values():
        assert validation.markdown(["Figure", "Published", "Ours"], rows()) in page


def test_the_validation_script_agrees_with_the_page(study):
    view = look(study)
    leader = METHODS[league.ranking(view).data["model"][0]].label
    first = next(validation.leagues(view.study, 0.95)).splitlines()[2].split(" | ")
    assert (first[0], first[2:4]) == (f"| {leader}", ["1.0", "1"])
