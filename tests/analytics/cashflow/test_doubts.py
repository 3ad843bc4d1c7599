import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.cashflow.doubts import doubts
from analytics.cashflow.outline import outline
from tests.analytics.cashflow.builders import MONTHS, curve, line, marked, trade

DOLLARS = {"market": "USD", "unit": "USD", "volume": 1e5, "id": "X1"}
IN_EUROS = [curve(), curve("USD", 0.85, "EUR/USD")]


def asked(lines=None, hedges=(), prices=IN_EUROS, **more):
    found = doubts(marked(lines, prices, hedges, currency="EUR", **more))
    return {doubt.kind: doubt.cases for doubt in found}


def test_an_ordinary_book_raises_no_doubt():
    lines = [line(), line("USD", 2e5, "USD", line="Leases"), line("USD", 7e5, "USD", "receive")]
    hedges = [
        trade(volume=600.0),
        trade("collar", volume=400.0, strike=560.0, strike2=900.0),
        trade("forward", **DOLLARS, strike=1.14, price_unit="USD/EUR"),
    ]
    assert asked(lines, hedges) == {}


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        ({"hedges": [trade(strike=2.1)]}, "far", "the strike is 2.1 USD/t, and Jet is at 700."),
        ({"prices": [curve(price=88.0)]}, "far", "the budget price is 88 USD/t"),
        (
            {"hedges": [trade("forward", **DOLLARS, strike=1.14, price_unit="EUR/USD")]},
            "inverted",
            "1.14 EUR/USD, and USD is at 0.85.",
        ),
        ({"lines": [line(), line("USD", 6.5e5, "USD", line="Costs")]}, "twice", "“Costs”"),
        ({"lines": [line(), line("USD", 1e4, "USD", line="Jet dollars")]}, "twice", "“Jet”"),
        ({"hedges": [trade(volume=1200.0)]}, "excess", "120% in 12 months from 2026-01 to 2026-12"),
        ({"hedges": [trade(last="2027-01")]}, "excess", "no exposure in 2027-01."),
        ({"hedges": [trade(side="sell")]}, "side", "The trades in Jet add to its exposure"),
        ({"hedges": [trade(volume=9.0), trade(volume=9.0, id="B")]}, "repeated", "same terms"),
        ({"hedges": [trade(volume=9.0), trade(volume=8.0)]}, "repeated", "has the id swap"),
        ({"lines": [line(line="Example: fuel")]}, "example", "“Example: fuel”"),
        ({"as_of": "2026-07-31"}, "stale", "The last price of Jet is from 2026-06-30."),
    ],
)
def test_each_trap_is_asked_about_and_nothing_else(given, kind, words):
    found = asked(**given)
    assert list(found) == [kind] and words in found[kind][0]


def test_many_like_cases_make_one_question():
    found = asked(hedges=[trade(id=str(n), volume=1.0 + n, strike=2.0) for n in range(30)])
    assert {kind: len(cases) for kind, cases in found.items()} == {"far": 30}


@given(st.floats(1, 1e6), st.floats(0, 50), st.sampled_from(["pay", "receive"]))
def test_the_outline_is_volume_times_price(tonnes, margin, direction):
    fuel = line(amount=tonnes, direction=direction, margin=margin, price_unit="USD/t")
    loan = line("Rate", 1e6, "EUR", months=MONTHS[:6])
    prices = [*IN_EUROS, curve("Rate", 3.0, "%")]
    table = outline(marked([fuel, loan], prices, currency="EUR")).set_index("market")
    assert table.loc["Jet", "direction"] == direction
    assert table.loc["Jet", "volume"] == pytest.approx(12 * tonnes)
    assert table.loc["Jet", "cash"] == pytest.approx(12 * tonnes * (700 + margin) * 0.85)
    assert table.loc["Rate", "volume"] == pytest.approx(5e5)
    assert table.loc["Rate", "cash"] == pytest.approx(1e6 * 0.03 * 181 / 360)
