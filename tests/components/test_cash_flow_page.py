"""The Cash flow page, and what stands in for it where a study has no budget."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from app import create_app
from components.core.actions import Request
from components.core.page import Block
from components.core.view import View
from components.pages import PAGES
from components.pages.cash_flow import PAGE, outlook
from components.shell import frame
from components.shell.treasury_commands import cash_flow_table
from components.text.formats import Money
from components.text.topics import budgets, two_views
from data.storage.library import Library
from tests.support.builders import make_prices, write_study

STUDY = """
format = 1
name = "Joined"
currency = "USD"
frequency = "weekly"
series.share = {{ file = "prices.csv", column = "share" }}
series.oil = {{ file = "prices.csv", column = "oil" }}
series.euro = {{ file = "prices.csv", column = "euro" }}
series.per_dollar = {{ file = "prices.csv", column = "euro", invert = true }}
series.rate = {{ file = "prices.csv", column = "rate", kind = "yield", unit = "percent" }}
exchange_rates.EUR = "euro"
markets = [
    {{ name = "{oil}", series = "oil", price_unit = "USD/bbl" }},
    {{ name = "Loan rate", series = "rate" }},
]
factors = [
    {{ name = "Crude", category = "commodity", series = "oil" }},
    {{ name = "Dollar", category = "currency", series = "per_dollar" }},
]

[[firms]]
name = "Acme"
series = "share"
{firm}

[[budgets]]
name = "Plan"
as_of = 2021-12-31
lines = "lines.csv"
{budget}
"""
LINES = "line,market,direction,unit,2022-01,2022-02,2022-03\n"
FUEL = "Fuel,Oil,pay,bbl,10000,10000,10000\n"
SALES = "Sales,EUR,receive,EUR,5000,5000,5000\n"
LOAN = "Loan,Loan rate,pay,USD,9000000,9000000,9000000\n"
HEDGES = "id,market,type,side,volume,unit,per,first,last,strike,price_unit\n"
NAMED = {"firm": "market_value = 2e7", "budget": 'firm = "Acme"'}


def swap(volume, side="buy"):
    return f"S,Oil,swap,{side},{volume},bbl,month,2022-01,2022-03,100,USD/bbl\n"


@pytest.fixture
def study(tmp_path):
    def write(lines=FUEL, hedges="", firm="", budget="", oil="Oil"):
        prices = make_prices(700, columns=("share", "oil", "euro", "rate"))
        prices["oil"] *= 100 / prices["oil"]["2021-12-31"]
        prices["rate"] *= 3 / prices["rate"].iloc[0]
        prices["share"] /= prices["oil"] ** 0.9
        prices.to_csv(tmp_path / "prices.csv", index_label="date")
        (tmp_path / "lines.csv").write_text(LINES + lines)
        if hedges:
            (tmp_path / "hedges.csv").write_text(HEDGES + hedges)
            budget += '\nhedges = "hedges.csv"'
        (tmp_path / "study.toml").write_text(STUDY.format(firm=firm, budget=budget, oil=oil))
        return tmp_path / "study.toml"

    return write


def view_of(path=None, query=""):
    return View(Library(path), query, patient=True)


def headline(path=None, query=""):
    return PAGE.answer(view_of(path, query)).headline


def content(key, path=None, query=""):
    return next(block for block in PAGE.blocks if block.key == key).build(view_of(path, query))


def every_tab(path=None, query=""):
    nodes = [frame.layout(PAGE, view_of(path, query), query)]
    nodes += [frame.render(PAGE, view_of(path, f"{query}&tab={tab}")) for tab in PAGE.tabs]
    text = re.sub(r'"bdata":"[^"]*"', "", to_json_plotly(nodes))
    assert not re.search(r"\b(nan|NaN|inf|None)\b", text)
    return text


def test_the_example_opens_with_its_answer(shared):
    assert headline(shared / "treasury") == (
        "At today’s forwards 2026 is €15m better than budget. There is a 1-in-20 chance of falling "
        "€83m or more short of that, down from €225m without the hedges."
    )


def test_in_july_the_example_tells_what_happened_from_what_is_at_risk(shared):
    answer = PAGE.answer(view_of(shared / "treasury", "date=2026-07-31"))
    assert answer.headline.startswith("Jan to Jul 2026 came in €38m worse than budget")
    assert "still a 1-in-20 chance of falling €33m" in answer.headline
    assert "€44m less than was expected" in answer.detail and "was 2%" in answer.detail


def test_the_passed_months_lie_over_the_original_fan():
    before, after = (
        {trace["name"]: trace for trace in content("fan", query=query).body["data"]}
        for query in ("", "date=2016-12-31")
    )
    assert "What happened" not in before
    assert after["90% of outcomes"]["y"] == before["90% of outcomes"]["y"]
    happened, ahead = after["What happened"], after["Expected now"]
    assert happened["x"][-1] == ahead["x"][0] == "2016-12-31"
    assert happened["y"][-1] == pytest.approx(ahead["y"][0], rel=1e-5)
    total = cash_flow_table(None, None, "2016-12-31", 12, None, None)["against_budget"].iloc[-1]
    assert ahead["y"][-1] == pytest.approx(total / 1e6, rel=1e-5)


def test_the_figures_are_those_of_the_command():
    query = "date=2016-12-31&months=6&confidence=0.99"
    printed = cash_flow_table(None, None, "2016-12-31", 6, None, 0.99).set_index("source")
    risk, moves = content("figures", query=query), content("standard", query=query)
    shown = risk.table().join(moves.table())[printed.columns]
    pd.testing.assert_frame_equal(shown, printed, check_names=False)
    for column in "cfar", "cfar_unhedged":
        assert Money("USD").amount(printed[column]["Total"]) in str(risk.body)
    bars, ticks, _ = content("markets", query=query).body["data"]
    assert sum(bars["x"]) == pytest.approx(printed["cfar"]["Total"] / 1e6)
    assert sum(ticks["x"]) == pytest.approx(printed["cfar_unhedged"]["Total"] / 1e6)


def test_every_block_of_the_sample_downloads():
    client = create_app().server.test_client()
    keys = [each.key for each in PAGE.blocks if isinstance(each, Block) and each.downloads]
    changes = {each.key for each in PAGE.blocks if each.tab == "changes"}
    # The sample's budget names no firm, and none of its trades matures before its prices end.
    for key in set(keys) - {"months", "changed-trades"}:
        query = "date=2016-12-31" if key in changes else ""
        reply = client.get(f"/download/cash-flow/{key}.csv?{query}")
        assert reply.status_code == 200 and len(pd.read_csv(io.BytesIO(reply.data))) > 1, key


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        # 30,000 barrels at $100, of which 18,000 are swapped.
        ("tab=sensitivities", "Oil +10% would cost $120k, against $300k without the hedges."),
        ("tab=shocks", "Oil +50% would cost $600k, against $1.5m without the hedges."),
        (
            "tab=shocks&move.Oil=-50&volumes=80",
            "With volumes 80% lower, Oil −50% would cost $600k, against a gain of $300k without "
            "the hedges.",
        ),
        ("tab=shocks&move.Oil=", "Enter a move for any market."),
        (
            "tab=volumes&fall=39",
            "If volumes fall by 39%, every hedge still has something to cover.",
        ),
        (
            "tab=volumes&fall=41",
            "If volumes fall by 41%, the hedges on Oil exceed what is left, and turn into bets.",
        ),
    ],
)
def test_the_stresses_of_a_budget_that_can_be_worked_by_hand(study, query, expected):
    assert headline(study(hedges=swap(6000)), query) == expected


def test_the_record_states_the_engines_count():
    record = view_of().treasury.track_record()
    low, high = record.usual_range
    said = headline(query="tab=record")
    assert f"{record.breaches} of {record.windows} past windows" in said
    assert f"{low} to {high}" in said and "has held up" in said
    breaches = content("record").body["data"][-1]
    assert len(breaches["x"]) == record.breaches


@pytest.mark.parametrize(
    ("files", "query", "expected"),
    [
        ({}, "", "and nothing is hedged."),
        ({"lines": LOAN}, "", "Loan rate +2 points would cost $45k."),
        ({"hedges": swap(10_000)}, "", "The hedges leave no cash flow at risk"),
        ({"hedges": swap(5000, "sell")}, "", "short of that, up from"),
        ({"hedges": swap(5000)}, "date=2022-01-14", "No month is over yet."),
        ({"hedges": swap(5000)}, "date=2022-06-30", "Nothing is left at risk."),
        ({"lines": FUEL + SALES, **NAMED}, "months=1&confidence=0.99", "1-in-100"),
        ({"budget": 'firm = "Acme"'}, "", "Acme has no market value."),
        ({"lines": LOAN, **NAMED}, "", "No factor of Acme is a market"),
        ({"lines": FUEL.replace("pay", "spend")}, "", "lines.csv"),
    ],
)
def test_odd_budgets_are_told_in_words_on_every_tab(study, files, query, expected):
    assert expected in every_tab(study(**files), query)


def test_nonsense_in_the_link_gives_notices_and_the_defaults():
    query = "budget=x&months=99&date=2016-02-30&fan=x&record=x&rest=x&move.Oil=-100&fall=half"
    text = every_tab(query=query)
    for name in "budget", "months", "date", "fan", "record", "rest", "move Oil", "fall":
        assert f"The link’s {name} " in text
    assert headline() in text


def test_a_markets_name_stays_text_in_the_charts(study):
    name = "<b>%{x}"
    path = study(FUEL.replace("Oil", name), oil=name, **NAMED)
    for key in "markets", "sensitivities", "shock", "months":
        drawn = content(key, path).body
        assert drawn["layout"]["yaxis"]["ticktext"][0].startswith("&lt;b&gt;&#37;{x}")


def test_one_button_goes_to_the_latest_prices_and_another_back():
    assert outlook.move_date(Request(view_of(), {"to": "latest"}, {})).query == {
        "date": "2017-03-29"
    }
    assert outlook.move_date(Request(view_of(), {}, {})).query == {"date": ""}
    at_the_end = str(content("headline", query="date=2017-03-29").body)
    assert "Back to the budget" in at_the_end and "Go to the latest" not in at_the_end


def test_the_months_in_the_share_price_are_its_exposure_over_a_months_bill(study):
    view = view_of(study(**NAMED), "tab=share")
    bands = view.analysis.bands("Acme")
    # A month's bill is 10,000 barrels at $100, and the firm is worth $20m.
    months, low, high = (
        table["Crude"][:"2021-12-31"].iloc[-1] * 2e7 / -1e6
        for table in (bands.exposures, bands.upper, bands.lower)
    )
    row = two_views.reflected(view).loc["Oil"]
    np.testing.assert_allclose(
        row[["months", "low", "high", "monthly_effect", "share_effect"]].astype(float),
        [months, low, high, -1e5, -1e5 * months],
    )
    said = PAGE.answer(view).headline
    assert f"reflects {months:.1f} months" in said and two_views.interval(low, high) in said
    assert not re.search("VaR|CFaR|at risk", str(frame.render(PAGE, view)))


def test_a_market_has_the_colour_of_its_factor_and_no_other_factors(study):
    view = view_of(study(FUEL + SALES + LOAN))
    colours = budgets.colours(view)
    assert (colours["Oil"], colours["EUR"]) == (view.colours["Crude"], view.colours["Dollar"])
    assert colours["Loan rate"] not in view.colours.values()


@pytest.mark.parametrize(
    ("parts", "buys", "sells"),
    [
        # A firm that receives euros loses when the dollar rises.
        (NAMED, {"Crude", "Dollar"}, set()),
        (NAMED | {"firm": 'sells = ["Crude"]'}, {"Dollar"}, {"Crude"}),
        ({}, set(), set()),
    ],
)
def test_the_budgets_directions_serve_as_its_firms_buys_and_sells(study, parts, buys, sells):
    business = view_of(study(FUEL + SALES, **parts)).business
    assert (set(business.buys), set(business.sells)) == (buys, sells)


def test_a_study_without_a_budget_is_told_so(tmp_path):
    path = write_study(tmp_path, make_prices())
    for page in (page for page in PAGES if page.needs == "budget"):
        shown = str(frame.layout(page, view_of(path), ""))
        assert "has no budget yet" in shown and f"{page.path}?study=sample" in shown
