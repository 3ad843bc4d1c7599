from dataclasses import replace
from urllib.parse import urlencode

import pytest

import analytics
from analytics import Hedge, Option
from components.core.view import View
from components.pages import hedging, portfolio, stress
from components.pages.hedging import scenarios
from components.text.topics import explanations, hedges
from data.storage.library import Library
from tests.components.test_pages import shown
from tests.support.builders import make_prices, write_study

COLLAR = "hedge.Oil=70&hedge.S%26P+500=-20&option=collar&cost.Oil=30"


@pytest.mark.parametrize("page", [hedging.PAGE, stress.PAGE], ids=["hedging", "stress"])
@pytest.mark.parametrize(
    "more",
    [
        "",
        "date=2000-01-05",
        "horizon=52&confidence=0.995&scenarios=historical",
        "option.strike=1000&option.volatility=0.1&option.maturity=0.3&lowest=&highest=",
        "option.strike=10&option.volatility=500&option.maturity=120&shock.Oil=-100&loss=99",
        "option.notional=nope&lowest=50&highest=10&dates=1900&over=Gold&scenario=x&loss=-1",
    ],
)
def test_every_tab_draws_with_a_hedge(page, more):
    assert "Exxon Mobil" in shown(page, f"{COLLAR}&{more}")


def test_a_pegged_factor_can_be_hedged_to_no_effect(tmp_path):
    study = write_study(tmp_path, make_prices().assign(factor=7.8))
    assert "This hedge leaves" in shown(hedging.PAGE, COLLAR, study)


def test_a_strike_is_told_as_it_was_typed():
    view = View(Library(), "option=put&option.strike=97.5")
    assert "at 97.5% of today’s price" in hedges.trades(view, hedges.current(view))[0]


def test_a_change_that_rounding_hides_is_still_told():
    view = View(Library())
    found = replace(hedges.effect(view), var_before=0.1126, var_after=0.1129)
    assert hedges.outcome(view, found).endswith("VaR of 11.3% by only 0.03% of market value.")


def test_a_scenario_that_expires_too_soon_is_named_and_the_others_are_compared(tmp_path):
    study = write_study(tmp_path, make_prices())
    saved = '\n[[scenarios]]\nfirm = "Acme"\nname = "{}"\n{}\n'
    put = 'option = { factor = "Oil", kind = "put", notional = 0.1, strike = 1.0, maturity = 0.1 }'
    with study.open("a") as file:
        file.write(saved.format("Brief", put) + saved.format("Half", "ratios = { Oil = 0.5 }"))
    found = scenarios.comparison(View(Library(study), "horizon=63"))
    assert list(found.data.columns) == ["Unhedged", "Half"]
    assert "Brief is left out. The option expires" in str(found.body)


def test_a_peer_bridge_of_another_date_says_so():
    move = View(Library(), "from=2008-09-10&to=2008-10-15&peer=Walmart")
    told = explanations.why_it_changed(move, explanations.bridge(move)).headline
    assert told.startswith("On 15 Oct 2008, Exxon Mobil’s VaR was ")


def test_a_stress_names_the_trades_and_warns_where_they_were_sized_otherwise():
    query = "hedge.Oil=100&shock.Oil=50&others=held"
    assert "The hedge: Sell $" in (page := shown(stress.PAGE, query)) and "may be too large" in page
    page = shown(stress.PAGE, f"{query}&market=fixed&shock.S%26P+500=")
    assert "may be too large" not in page and "or nothing with the hedge" in page


def test_a_hedge_survives_its_link():
    option = Option(
        factor="Euro", kind="put", notional=0.25, strike=0.95, maturity=0.5, volatility=0.125
    )
    ratios = dict.fromkeys(View(Library()).study.factors, 0) | {"S&P 500": -0.125}
    query = urlencode(
        {k: v for k, v in hedges.as_query(View(Library()), Hedge(ratios, option)).items() if v}
    )
    assert hedges.current(View(Library(), query)) == Hedge(ratios, option)


def test_a_yield_shock_is_in_points():
    view = View(Library(), "shock.S%26P+500=&shock.Five-year+Treasury=1&market=fixed&others=held")
    effect = -0.05 * view.now.table["exposure"]["Five-year Treasury"]
    headline = stress.answer(view).headline
    assert headline.startswith(
        "Five-year Treasury +1.00 points would " + ("gain" if effect > 0 else "cost")
    )
    assert f"{abs(effect):.2%} of market value" in headline


@pytest.mark.parametrize(
    "query",
    ["", "hold.Walmart=-300&trade=Walmart&horizon=13", "date=2000-01-05", "hold.Exxon+Mobil="],
)
def test_the_portfolio_draws(query):
    assert "Marginal VaR estimates" in shown(portfolio.PAGE, query)


def test_sober_answers_on_the_airlines(shared):
    """Delta's fuel exposure is unproven, and a fuel hedge would have done little for any airline."""
    library = Library(shared / "data" / "airlines.toml")
    assert (
        "Jet fuel is not distinguishable" in hedges.doubts(View(library), Hedge({"Jet fuel": 1}))[0]
    )
    everything = Hedge(dict.fromkeys(["Jet fuel", "Euro", "Pound", "Government bond"], 1))
    verdicts = {}
    for firm, result in View(library).results.items():
        now = analytics.outlook(result)
        assert analytics.replay_hedge(now, Hedge({"Jet fuel": 1})).verdict != "helped"
        verdicts[firm] = analytics.replay_hedge(now, everything).verdict
    assert verdicts["Lufthansa"] == "helped" and verdicts["United"] != "helped"
