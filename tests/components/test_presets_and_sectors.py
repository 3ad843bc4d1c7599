"""The refined preset and the sector, from the study file to pages, commands and the editor."""

import io
import re

import pandas as pd
import pytest
from typer.testing import CliRunner

import analytics
from analytics import SECTOR, SPECIFIC, Settings
from cli import command
from components.core.actions import Request
from components.core.view import View
from components.elements import forms
from components.pages import PAGES, backtest, overview, portfolio
from components.pages.backtest import presets
from components.pages.data import study_actions
from components.pages.data.editor import draft_actions
from components.pages.portfolio.holdings import portfolio_of
from components.reports import facts, report
from components.text import formats as fmt
from components.text.topics import explanations
from data import DataError, align, load_study
from data.editing.workbench import Workbench
from data.storage.library import Library
from data.study.study_file import revised
from tests.components.test_pages import shown
from tests.support.builders import make_prices, write_study

PRICES = make_prices(900, columns=("share", "factor", "industry", "rival", "fund"))
for _name in "share", "rival", "fund":
    PRICES[_name] *= PRICES["industry"]
SERIES = "\n".join(
    f'{key} = {{ file = "prices.csv", column = "{key}" }}' for key in ("rival", "fund")
)
RIVAL = '[[firms]]\nname = "Rival"\nseries = "rival"\n'
FUND = '[[factors]]\nname = "Industry fund"\ncategory = "sector"\nseries = "fund"\n'


def view_of(folder, more="", prices=PRICES, **parts):
    path = write_study(folder / "own", prices, "weekly", series=SERIES, firm=more, **parts)
    return View(Library(path, folder / "library"), patient=True)


def refined_fit(study, firm):
    found = align(study, firm)
    settings = Settings.preset("refined")
    return analytics.fit_exposures(
        found.returns, firm, market=found.markets, settings=settings, daily=found.daily
    )


def test_the_sample_gives_the_same_refined_split_on_screen_in_a_command_and_in_python():
    study, settings = load_study(), Settings.preset("refined")
    peers = {"Chevron": refined_fit(study, "Chevron").specific_returns}
    fit = analytics.split_sector(refined_fit(study, "Exxon Mobil"), pd.DataFrame(peers))
    expected = analytics.decompose(analytics.estimate_risk(fit, settings), settings).at()
    pd.testing.assert_frame_equal(View(Library()).now.table, expected.table)
    printed = CliRunner().invoke(command, ["results", "--firm", "Exxon Mobil"]).stdout
    last = pd.read_csv(io.StringIO(printed)).tail(len(expected.table)).set_index("factor")
    assert list(last.index[-2:]) == [SECTOR, SPECIFIC]
    assert last["component_var"].to_numpy() == pytest.approx(expected.table["component_var"])


def test_an_older_study_stays_calibrated_until_its_user_takes_the_offer(tmp_path):
    view = view_of(tmp_path)
    assert view.settings == Settings(window=500) and "on offer" in backtest.answer(view).detail
    records = presets.side_by_side(view).table().set_index("model")
    assert records["observations"].nunique() == 1 and records["quantile_loss"].nunique() == 2

    outcome = presets.set_preset(Request(view, forms.of_study(view) | {"preset": "refined"}, {}))
    switched = View(view.library, f"study={outcome.query['study']}")
    assert (
        switched.settings.estimator == "refined"
        and "on offer" not in backtest.answer(switched).detail
    )
    assert switched.now.var != view.now.var
    assert (
        View(view.library, f"study={switched.entry.key}&preset=calibrated").now.var == view.now.var
    )


@pytest.mark.parametrize(
    "more", [f'sector = "Air"\n{RIVAL}sector = "air"', FUND], ids=["peer", "fund"]
)
def test_the_sector_takes_part_of_the_firms_own_risk_and_changes_nothing_else(tmp_path, more):
    alone, view = view_of(tmp_path / "alone").now, view_of(tmp_path, more)
    parts = view.now.table["component_var"]
    assert list(parts.index) == ["Oil", SECTOR, SPECIFIC] and view.now.var == pytest.approx(
        alone.var
    )
    assert parts["Oil"] == pytest.approx(alone.table["component_var"]["Oil"])
    # Half of each one's specific variance is the industry's, so the R-squared is a quarter.
    assert parts[SECTOR] / (parts[SECTOR] + parts[SPECIFIC]) == pytest.approx(0.25, abs=0.12)
    assert "is shared with its sector" in overview.answer(view).detail


def test_a_short_fund_or_a_peer_without_a_result_does_not_shorten_the_firms_history(tmp_path):
    prices = PRICES.copy()
    prices.loc[: prices.index[-20], ["rival", "fund"]] = None
    for more in f'sector = "Air"\n{RIVAL}sector = "Air"', FUND:
        view = view_of(tmp_path, more, prices)
        assert view.result.dates[0] == view_of(tmp_path / "alone").result.dates[0]
        assert "The sector leaves out" in view.notes()[0] and view.sources == ("Oil", SPECIFIC)


def test_a_factor_may_be_called_sector_only_in_a_study_without_sectors(tmp_path):
    factor = FUND.replace("Industry fund", "Sector").replace('"sector"', '"other"')
    assert view_of(tmp_path, factor).unexplained == [SPECIFIC]
    with pytest.raises(DataError, match="Rename that factor"):
        load_study(view_of(tmp_path, f'sector = "Air"\n{factor}').entry.path)


def test_every_page_and_export_draws_where_only_some_firms_have_a_sector(tmp_path):
    third = '[[firms]]\nname = "Loner"\nseries = "fund"\n'
    view = view_of(
        tmp_path, f'sector = "Air"\n{RIVAL}sector = "Air"\n{third}', top='preset = "refined"'
    )
    assert view.peers.loc["Loner", SECTOR] == 0 and view.peers.loc["Rival", SECTOR] > 0
    for page in (each for each in PAGES if each.key in ("overview", "component-var", "explain")):
        assert SECTOR in shown(page, "peer=Loner", view.entry.path)
        assert "no result" not in shown(page, "firm=Loner&peer=Acme", view.entry.path)
    assert SECTOR.encode() in report(view, "html")


def test_the_editor_sets_sector_and_business_and_a_new_study_is_refined(tmp_path):
    view = view_of(tmp_path, RIVAL)
    key = study_actions.edit(Request(view, forms.of_study(view), {})).query["draft"]
    ids = {row.name: str(row.id) for row in Workbench.open(view.library, key).draft.rows}
    fields = {f"{ids[firm]}.sector": "Air" for firm in ("Acme", "Rival")}
    fields |= {f"{ids['Acme']}.buys": [ids["Oil"]], f"{ids['Oil']}.name": "Fuel"}
    outcome = draft_actions.ACTIONS["save-draft"](Request(view, {"draft": key}, fields))
    spec = view.library.entry(outcome.query["study"]).spec()
    assert [(firm.sector, firm.buys) for firm in spec.firms] == [("Air", ("Fuel",)), ("Air", ())]
    assert spec.preset == "calibrated"
    new = study_actions.new(Request(view, {}, {})).query["draft"]
    assert Workbench.open(view.library, new).draft.rest == {"preset": "refined"}


def test_deltas_bad_week_in_january_2024_was_mostly_the_industrys(shared, tmp_path):
    for file in (shared / "data").glob("*.csv"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    text = (shared / "data" / "airlines.toml").read_text("utf-8")
    (tmp_path / "study.toml").write_text(
        text.replace('country = "US"', 'country = "US"\nsector = "US airlines"')
    )
    view = View(Library(tmp_path / "study.toml"), "firm=Delta&from=2024-01-10&to=2024-01-17")
    answer = explanations.why_it_moved(view, explanations.attribution(view))
    assert "chiefly through its sector" in answer.headline


def test_a_move_always_says_what_was_the_firm_and_what_the_sector():
    view = View(Library())
    found = explanations.attribution(view)
    assert SECTOR not in found.parts.abs().nlargest(3)
    told = explanations.why_it_moved(view, found)
    assert "its sector" in told.detail and "firm-specific causes" in told.detail


def test_the_note_on_method_describes_the_estimates_in_use(tmp_path):
    note = facts.about(View(Library()))["Method"]
    assert "two-day returns" in note and "peers" in note
    note = facts.about(view_of(tmp_path))["Method"]
    assert "two-day" not in note and "peers" not in note and "market falls" not in note
    daily = Library(write_study(tmp_path, make_prices(), top='preset = "refined"'))
    note = facts.about(View(daily))["Method"]
    assert "on daily returns" in note and "market falls" in note


def test_a_word_for_the_sector_is_not_used_for_anything_wider():
    assert not re.search("(Among|Against) peers", shown(overview.PAGE))
    assert "beyond the factors" in shown(portfolio.PAGE)


def test_peers_with_other_dates_give_the_same_sector_on_screen_and_in_python(tmp_path):
    prices = PRICES.copy()
    prices.iloc[[*range(100), *range(400, 430), *range(850, 900)], 3] = None
    view = view_of(tmp_path, f'sector = "Air"\n{RIVAL}sector = "Air"', prices)
    own, rival = (view.analysis.own_fit(firm) for firm in ("Acme", "Rival"))
    expected = analytics.estimate_risk(analytics.split_sector(own, rival.specific_returns))
    assert len(rival.dates) < len(own.dates) and expected.volatilities[SECTOR].iloc[-1] > 0
    pd.testing.assert_frame_equal(view.result.model.volatilities, expected.volatilities)


def test_what_firms_of_different_sectors_share_is_not_the_sectors():
    view = View(Library())
    held = {"Exxon Mobil": 1e6, "JPMorgan Chase": 1e6}

    def sector_variance(holdings):
        risk = portfolio_of(view, holdings).risk
        return risk.by_factor["component_var"][SECTOR] * risk.var

    alone = sum(sector_variance({firm: amount}) for firm, amount in held.items())
    assert sector_variance(held) == pytest.approx(alone)
    assert sector_variance({"Exxon Mobil": 1e6, "Chevron": 1e6}) > sum(
        sector_variance({firm: 1e6}) for firm in ("Exxon Mobil", "Chevron")
    )


def test_an_events_change_of_exposure_is_told_with_its_direct_part(tmp_path):
    sample = Library().entry("sample")
    spec = revised(sample.spec(), events=[{"name": "Crisis", "date": "2008-09-15"}])
    library = Library(Library(folder=tmp_path).create(spec, sample.files()).path)
    told = explanations.what_the_event_changed(View(library, "firm=JPMorgan+Chase"))
    direct = explanations.event_test(View(library, "firm=JPMorgan+Chase&market=fixed")).exposures
    named = [name for name in direct.index[:-1] if f"to {name} went" in told.headline]
    assert named
    for name in named:
        before, after = (fmt.number(direct[side][name]) for side in ("before", "after"))
        assert f"from {before} to {after} for {name}" in told.detail
