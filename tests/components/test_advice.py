"""Advice, warnings, the two routes of an exposure and a firm's own currency, as users read them."""

import io
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plotly.io.json import to_json_plotly
from python_calamine import CalamineWorkbook

from analytics import AnalysisError, Hedge, component_var, outlook, portfolio_var
from components import reports
from components.core.actions import Request
from components.core.view import View
from components.pages import exposures, hedging, overview, stress
from components.reports.deck import risk, whatifs
from components.shell import frame
from components.text import formats as fmt
from components.text.topics import advice, hedges, sensitivities, stresses
from data import align, load_study
from data.storage.library import Library
from tests.components.test_pages import shown
from tests.support.builders import make_prices, write_study

EURO = """
[[factors]]
name = "Euro"
category = "currency"
series = "euro"
"""


def numbers(text):
    return [float(each.replace("−", "-")) for each in re.findall(r"([−+]?\d+\.\d)%", text)]


@pytest.fixture
def abroad(tmp_path):
    """A firm in euros that gains with oil and has nothing to do with the dollar."""
    prices = make_prices(500, columns=("share", "factor", "euro"))
    study = write_study(
        tmp_path,
        prices.assign(euro=1.25 * prices["euro"] / prices["euro"].iloc[-1]),
        series='euro = { file = "prices.csv", column = "euro" }\n[exchange_rates]\nEUR = "euro"',
        firm=f'currency = "EUR"\nmarket_value = 5e9\n{EURO}',
    )
    return study, prices


@given(st.lists(st.floats(-1, 1), min_size=2, max_size=3))
def test_parts_add_up_as_written(parts):
    written = numbers(" ".join(fmt.percent_parts(parts)))
    assert sum(written) == pytest.approx(numbers(fmt.percent(sum(parts)))[0], abs=1e-9)


def test_the_direct_part_is_the_exposure_with_the_market_held_fixed():
    oil, *_, market = sensitivities.of_factors(View(Library()))
    fixed = sensitivities.of_factors(View(Library(), "market=fixed"))[0]
    assert oil.direct == pytest.approx(fixed.effect)
    assert re.fullmatch(
        r"−[\d.]+% directly, −[\d.]+% because the market tends to fall with it",
        sensitivities.parts(oil),
    )
    assert sensitivities.parts(oil) in shown(overview.PAGE) and not sensitivities.parts(market)


@pytest.mark.parametrize("query", ["shock.S%26P+500=&shock.Oil=10", "tab=episodes", "tab=reverse"])
def test_a_stress_tells_its_routes_and_they_add_up(query):
    view = View(Library(), query)
    told = re.search(r"The share moves .*?\.( |$)", stress.answer(view).detail)[0]
    assert "directly" in told and "market" in told
    total = view.once(stress.cases.chosen).stress.unhedged
    assert sum(numbers(told)) == pytest.approx(round(100 * total, 1))


@pytest.mark.parametrize("page", [overview.PAGE, exposures.PAGE, stress.PAGE, hedging.PAGE])
def test_nothing_is_said_of_a_market_where_there_is_none(page, tmp_path):
    library = Library(write_study(tmp_path, make_prices()))
    views = (View(library, f"hedge.Oil=-50&tab={tab}", patient=True) for tab in page.tabs or [""])
    text = to_json_plotly([frame.render(page, view) for view in views])
    assert "Acme" in text
    assert not re.search("[Dd]irectly|[Tt]hrough the market|market tends|With the market", text)


def test_an_episode_moves_a_bond_by_its_yield_alone():
    view = View(Library())
    found = stresses.named_episodes(view)["Oil price fall, 2014"]
    yields = view.study.levels["us5y"]
    change = yields[found.last] - yields[found.first]
    # Seven months' interest would add 0.01.
    assert found.moves["Five-year Treasury"] == pytest.approx(-5 * change, abs=0.001)


def test_a_replayed_bond_forward_earns_the_move_of_the_yield_alone():
    view = View(Library(), "firm=JPMorgan+Chase")
    returns = advice.replay(view, Hedge({"Five-year Treasury": 1})).returns
    held = -view.result.exposures["Five-year Treasury"].shift()
    moves = -5 * view.study.levels["us5y"].reindex(returns.index).diff()
    gaps = (returns["hedged"] - returns["unhedged"] - held * moves).dropna()
    # In a few weeks another series lacks the Wednesday, and the return ends a day earlier.
    assert (gaps.abs() < 1e-12).mean() > 0.9


@pytest.mark.parametrize(
    ("query", "deal"),
    [("hedge.Oil=-50", "Buying Oil forward"), ("option=call", "A bought call on Oil")],
)
def test_a_trade_against_the_stated_business_is_warned_of_everywhere(query, deal):
    warning = f"Exxon Mobil sells Oil, so it already loses when the price falls. {deal} adds"
    view = View(Library(), query, patient=True)
    slide = whatifs.hedging(view)
    assert warning in slide.table[1][1] and "Warning" in slide.headline
    assert all(warning in shown(page, query) for page in (hedging.PAGE, stress.PAGE))
    assert advice.warnings(view, Hedge({"Oil": 0.5})) == []


def test_the_recommended_hedge_goes_to_the_sliders_with_its_own_record():
    view = View(Library())
    found, told = advice.recommendation(view), hedging.answer(view)
    assert found.forwards["Oil"].iloc[-1] < 0 and "S&P 500" not in found.hedge.factors
    assert f"to {found.effect.var_after:.1%} of market value" in told.headline
    assert f"delivered {fmt.percent(-found.record.volatility_change)} less" in told.detail
    outcome = hedging.PAGE.actions["best-hedge"](Request(view, {}, {}))
    view = View(Library())
    view.query.values = {name: value for name, value in outcome.query.items() if value}
    assert advice.current_replay(view).volatility_change == found.record.volatility_change


def test_where_nothing_was_delivered_the_deck_proposes_no_trade():
    view = View(Library(), "firm=Walmart")
    slide = whatifs.hedging(view)
    assert slide.headline == hedging.answer(view).headline
    assert slide.headline.startswith("No hedge is recommended for Walmart: in the past")
    assert ["Trades", "None"] in slide.table


def test_what_ifs_run_in_the_firms_own_currency(abroad):
    study, prices = abroad
    view = View(Library(study), "currency=own&hedge.Oil=100", patient=True)
    own = component_var(prices.pct_change().set_axis(["Acme", "Oil", "Euro"], axis=1), "Acme").at()
    assert view.for_whatifs.now.var == pytest.approx(own.var)
    assert view.for_whatifs.money == fmt.Money("EUR", 4e9)
    assert f"from €{4000 * own.var:.1f}m" in hedging.PAGE.answer(view).headline
    assert "€" in stress.PAGE.answer(view).headline and "€" in whatifs.hedged_stress(view).headline
    assert "$" in overview.answer(view).headline
    book = CalamineWorkbook.from_filelike(io.BytesIO(reports.report(view, "xlsx")))
    for sheet, value in ("Hedges", "€4.00bn"), ("Stress", "€4.00bn"), ("Split", "$5.00bn"):
        assert value in book.get_sheet_by_name(sheet).to_python()[1][0]


def test_a_translation_is_named_and_never_recommended(abroad):
    view = View(Library(abroad[0]))
    assert view.now.table["exposure"]["Euro"] == pytest.approx(1, abs=0.25)
    found = advice.recommendation(view)
    assert found.hedge and found.forwards["Euro"].abs().iloc[-1] < 0.2
    assert hedging.PAGE.answer(view).headline.startswith("In EUR, hedging Oil")
    assert hedging.PAGE.actions["best-hedge"](Request(view, {}, {})).query["currency"] == "own"
    assert "mostly a foreign investor’s translation" in advice.warnings(view, Hedge({"Euro": 1}))[0]
    assert hedges.trades(view.at_home, Hedge({"Euro": 1}))[0].endswith("forward, against USD")
    for page in overview.PAGE, exposures.PAGE, hedging.PAGE, stress.PAGE:
        assert "Acme is listed in EUR" in shown(page, "", abroad[0])


def test_an_airline_is_warned_off_selling_fuel(shared):
    library = Library(shared / "data" / "airlines.toml")
    view = View(library, "firm=Southwest&date=2020-12-31")
    (warning,) = advice.warnings(view, Hedge({"Jet fuel": 1}))
    assert "has usually lost when the price of Jet fuel rises. Selling Jet fuel forward" in warning
    for firm in view.study.firms:
        fuel = advice.recommendation(View(library, f"firm={firm}")).forwards["Jet fuel"]
        assert (fuel["2020-03":] >= 0).all()


def test_a_years_var_of_a_short_airline_is_seldom_breached(shared):
    study, breaches = load_study(shared / "data" / "airlines.toml"), []
    view = View(Library(study.path), "horizon=52&confidence=0.99")
    for firm in study.firms:
        returns = align(study, firm).returns[firm]
        next_year = np.expm1(np.log1p(returns).rolling(52).sum().shift(-52))
        result = view.analysis.result(firm)
        for date in next_year[result.dates].dropna().index[::13]:
            with suppress(AnalysisError):  # In a crash, the loss can have no bound.
                held = portfolio_var([outlook(result, date)], {firm: -1})
                breaches.append(next_year[date] > held.var)
    assert len(breaches) > 450 and np.mean(breaches) < 0.02


def test_trades_as_large_as_the_firm_are_not_proposed_for_a_small_gain():
    slide = whatifs.hedging(View(Library(), "firm=General+Electric"))
    assert re.fullmatch(
        r"No hedge is recommended .* trades of 100.0% of market value to lower VaR by [1-4]\.\d%\.",
        slide.headline,
    )
    assert ["Trades", "None"] in slide.table


def test_a_saved_wrong_way_hedge_is_warned_of_beside_its_stress(tmp_path):
    saved = '[[scenarios]]\nname = "Sold"\nfirm = "Acme"\nratios = { Oil = 0.5 }'
    study = write_study(tmp_path, make_prices(), firm=f'buys = ["Oil"]\n{saved}')
    view = View(Library(study), patient=True)
    assert "Sold: Acme buys Oil" in to_json_plotly(stress.effects.side_by_side(view).body)
    assert "Warning: “Sold” may add" in whatifs.hedged_stress(view).reading


def test_an_exported_headline_holds_both_parts_of_its_exposure():
    view = View(Library(), patient=True)
    assert sensitivities.parts(sensitivities.of_factors(view)[0]) in risk.exposures(view).headline


def test_a_direct_exposure_leads_before_one_that_comes_through_the_market(shared):
    view = View(Library(shared / "data" / "airlines.toml"), "firm=Delta&preset=refined")
    assert view.now.table["share"]["Pound"] > view.now.table["share"]["Euro"]
    assert sensitivities.main_exposure(view).headline.startswith("Euro")
