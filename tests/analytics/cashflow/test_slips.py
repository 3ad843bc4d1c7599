"""Slips in a budget that would give a wrong number without a word."""

import numpy as np
import pytest

from analytics.cashflow import (
    cash_flow_at_risk,
    cash_flow_bridge,
    simulate,
    trade_values,
)
from analytics.cashflow.doubts import doubts
from tests.analytics.cashflow.builders import (
    HISTORY,
    MARKETS,
    curve,
    line,
    marked,
    risk,
    trade,
)

DOLLARS = {"market": "USD", "unit": "USD"}
LOAN = line("Rate", 1e8, "USD")


def notes(*arguments, **keywords):
    return " ".join(marked(*arguments, currency="EUR", **keywords).notes)


def test_a_quote_the_other_way_round_is_noted():
    def said(unit):
        hedges = [trade(**DOLLARS, strike=1.16, price_unit=unit)]
        return notes([line("USD", unit="USD")], [curve("USD", 1.18, unit)], hedges)

    assert said("USD/EUR") == ""
    for subject in "forwards are", "budget is", "strike is":
        assert f"{subject} likely the other way round" in said("EUR/USD")


def test_any_months_forward_is_checked_against_the_market():
    assert "far from Jet" in notes(prices=[curve(**{"2026-06": 7000})])


@pytest.mark.parametrize(
    ("given", "right", "wrong"),
    [(line(margin=45), "USD/t", "USD/gal"), (LOAN | {"margin": 150}, "bp", "%")],
)
def test_a_margin_in_another_unit_is_noted(given, right, wrong):
    assert "margin" not in notes([given | {"price_unit": right}])
    assert "margin" in notes([given | {"price_unit": wrong}])


def test_a_volatility_a_hundred_times_off_is_noted():
    assert "volatility" not in notes(prices=[curve(volatility=0.8)])
    assert "the volatility is 0.35%" in notes(prices=[curve(volatility=0.0035)])


@pytest.mark.parametrize(("direction", "kind"), [("receive", "call"), ("pay", "put")])
def test_options_sold_beyond_the_exposure_are_doubted(direction, kind):
    def kinds(volume):
        hedges = [trade(kind, side="sell", volume=volume)]
        return [doubt.kind for doubt in doubts(marked([line(direction=direction)], hedges=hedges))]

    assert kinds(1000) == [] and kinds(1500) == ["excess"]


def test_without_prices_a_currency_is_quoted_as_its_trades_are():
    hedges = [trade(**DOLLARS, strike=1.16, price_unit="USD/EUR")]
    markets = marked([line("USD", unit="USD")], [], hedges, currency="EUR").markets
    assert markets["price_unit"]["USD"] == "USD/EUR"
    assert markets["price"]["USD"] == pytest.approx(1 / 0.85)


def test_a_swap_that_outlasts_the_lines_is_noted_only_where_the_window_takes_it_in():
    swap = trade(market="Rate", volume=5e7, unit="USD", strike=0, price_unit="%", last="2028-12")
    year, longer = (marked([LOAN], hedges=[swap], months=months) for months in (12, 24))
    assert doubts(year) == [] and "The lines end" not in " ".join(year.notes)
    assert "The lines end in Dec 2026" in " ".join(longer.notes)


def test_cents_as_price_screens_write_them():
    markets = MARKETS.replace({"USD/t": "USd/t"})
    in_cents = risk(prices=[], markets=markets)
    assert in_cents.budget_cash == pytest.approx(-12 * 1000 * 7)


def test_a_trade_is_listed_in_the_unit_that_it_was_entered_in():
    gallons = trade(volume=120_000, unit="gal", per="total", strike=2.05, price_unit="USD/gal")
    listed = trade_values(marked(hedges=[gallons])).iloc[0]
    assert (listed["volume"], listed["unit"]) == (pytest.approx(10_000), "gal")


@pytest.mark.parametrize("step", ["forecast", "trades"])
def test_the_holidays_of_a_market_that_comes_or_goes_are_no_change_in_volatility(step):
    history = HISTORY.assign(Rate=HISTORY["Rate"].mask(np.arange(len(HISTORY)) % 3 == 0))
    swap = trade(market="Rate", volume=1e6, unit="USD", strike=0, price_unit="%")
    more = {"lines": [line(), LOAN]} if step == "forecast" else {"hedges": [swap]}
    plain, wider = (
        simulate(marked(prices=[], history=history, months=3, **each)) for each in ({}, more)
    )
    assert wider.marked.markets["volatility"]["Jet"] != plain.marked.markets["volatility"]["Jet"]
    for before, after in (plain, wider), (wider, plain):
        steps = cash_flow_bridge(before, after).steps
        change = cash_flow_at_risk(after).cfar - cash_flow_at_risk(before).cfar
        assert steps[steps != 0].to_dict() == {step: pytest.approx(change)}
