"""The bridge between two versions of a budget."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from analytics import AnalysisError
from analytics.cashflow import cash_flow_at_risk, cash_flow_bridge, mark_to_market, simulate
from tests.analytics.cashflow.builders import MARKETS, MONTHS, budget, curve, line, trade

TWO_YEARS = [*MONTHS, *(month.replace("2026", "2027") for month in MONTHS)]
CRUDE = {"market": "Crude", "unit": "bbl", "strike": 60, "price_unit": "USD/bbl"}


def version(*arguments, date=None, months=3, year_end=None, **keywords):
    marked = mark_to_market(budget(*arguments, **keywords), date, months=months, year_end=year_end)
    return simulate(marked)


def moved(found):
    return list(found.steps.index[found.steps != 0])


def test_each_step_is_the_difference_between_two_budgets_made_by_hand():
    """Volatility is stated and a month's end is the date, so each mixture is a budget of its own."""
    terms = {
        "as_of": "2025-12-31",
        "lines": [line(months=TWO_YEARS)],
        "prices": [curve(volatility=0.35)],
        "hedges": [trade("call", volume=400)],
    }
    changes = [
        {"as_of": "2026-02-28"},
        {"prices": [curve(price=850, volatility=0.35)]},
        {"prices": [curve(price=850, volatility=0.5)]},
        {"lines": [line(amount=1200, months=TWO_YEARS[2:])]},
        {"hedges": [trade("call", volume=400), trade(volume=300, last="2027-06")]},
    ]
    versions = [version(**terms, months=12)]
    for change in changes:
        terms |= change
        versions.append(version(**terms, months=12))
    by_hand = [cash_flow_at_risk(each, 0.99).cfar for each in versions]
    found = cash_flow_bridge(versions[0], versions[-1], 0.99)
    assert (found.before, found.after) == (by_hand[0], by_hand[-1])
    assert found.steps.to_numpy() == pytest.approx(np.diff(by_hand), rel=1e-9)


def test_the_steps_of_a_loan_follow_the_normal_formula():
    def cfar(months_ahead, volatility, balance):
        deviation = volatility * np.sqrt((months_ahead - 2 / 3) / 12)
        return norm.ppf(0.95) * deviation * balance * 30 / 360

    def loan(as_of, rate, volatility, balance, hedges=()):
        lines = [line("Rate", balance, "USD", months=["2026-06"])]
        prices = [curve("Rate", rate, "%", volatility=volatility)]
        return version(lines, prices, hedges, as_of=as_of, year_end=12)

    swap = trade(market="Rate", volume=5e7, unit="USD", strike=3, price_unit="%", last="2026-06")
    swap["first"] = "2026-06"
    found = cash_flow_bridge(
        loan("2025-12-31", 3, 0.01, 1e8), loan("2026-03-31", 4, 0.015, 2e8, [swap])
    )
    levels = [cfar(6, 0.01, 1e8), *[cfar(3, 0.01, 1e8)] * 2]
    levels += [cfar(3, 0.015, balance) for balance in (1e8, 2e8, 1.5e8)]
    assert found.steps.to_numpy() == pytest.approx(np.diff(levels), abs=0.005 * found.before)
    assert found.steps["prices"] == 0  # a loan's risk does not depend on the rate's level


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    changed=st.sets(st.sampled_from(["prices", "volatility", "forecast", "trades"])),
    factor=st.sampled_from([0.6, 0.9, 1.3]),
    as_of=st.sampled_from(["2025-12-31", "2026-02-11"]),
    year_end=st.sampled_from([None, 3]),
)
def test_the_steps_add_up_and_only_what_changed_moves(changed, factor, as_of, year_end):
    def made(scaled):
        by = {step: factor if step in scaled else 1 for step in ("prices", "volatility")}
        lines = [line(amount=1000 * (factor if "forecast" in scaled else 1), pass_through=0.2)]
        prices = [curve(price=700 * by["prices"], volatility=0.35 * by["volatility"])]
        del prices[0]["budget"]  # The forwards then serve as one, which is still no new forecast.
        hedges = [trade("call", strike=450, volume=300 * (factor if "trades" in scaled else 1))]
        return version(lines, prices, hedges, currency="EUR", as_of=as_of, year_end=year_end)

    found = cash_flow_bridge(made(set()), made(changed))
    assert set(moved(found)) == changed
    assert found.steps.sum() == pytest.approx(found.after - found.before, abs=1e-6)


def test_a_later_date_of_one_version_moves_neither_the_forecast_nor_the_trades():
    hedges = [trade(volume=300), trade("call", volume=200, last="2026-01")]
    before, after = (version(hedges=hedges, date=date) for date in (None, "2026-02-11"))
    found = cash_flow_bridge(before, after)
    assert moved(found) == ["time", "prices"] and found.steps["time"] < 0
    assert found.trades[["change", "id"]].to_numpy().tolist() == [["matured", "call"]]


def test_a_market_that_one_version_lacks_moves_only_the_step_that_brings_it():
    plain = version()
    with_line = version([line(), line("Crude", 5000, "bbl")])
    with_proxy = version(hedges=[trade(**CRUDE, volume=4000, covers="Jet")])
    for other, step in (with_line, "forecast"), (with_proxy, "trades"):
        there, back = cash_flow_bridge(plain, other), cash_flow_bridge(other, plain)
        assert moved(there) == moved(back) == [step]
        assert there.steps[step] == pytest.approx(there.after - there.before)
    # Each has a market of its own, and they share none.
    found = cash_flow_bridge(plain, version([line("Crude", 5000, "bbl")], []))
    assert moved(found) == ["forecast"]


def test_a_dropped_proxy_keeps_its_link_to_what_it_covered_until_the_trades_step():
    proxy = [trade(**CRUDE, volume=8000, covers="Jet")]
    stormy = [curve(volatility=0.5)]
    found = cash_flow_bridge(version(hedges=proxy), version(prices=stormy))
    between = cash_flow_at_risk(version(prices=stormy, hedges=proxy)).cfar
    assert found.steps["volatility"] == pytest.approx(between - found.before, rel=0.01)
    assert moved(found) == ["volatility", "trades"]


@pytest.mark.parametrize("months", [(2, 3), (3, 2)])
def test_a_longer_or_shorter_forecast_is_no_effect_of_time(months):
    before, after = (version([line(months=MONTHS[:count])]) for count in months)
    assert moved(cash_flow_bridge(before, after)) == ["forecast"]


def test_a_window_in_the_next_fiscal_year_is_time_passed():
    lines = [line(months=TWO_YEARS)]
    before, after = (version(lines, as_of=day, year_end=2) for day in ("2025-12-31", "2026-02-28"))
    found = cash_flow_bridge(before, after)
    assert moved(found) == ["time"] and found.after > 5 * found.before


def test_trades_are_matched_by_their_terms_in_the_months_that_are_not_over():
    old = [
        trade(id="restated", volume=1200, per="total"),
        trade(id="renamed", volume=50),
        trade(id="amended", volume=60),
        trade(id="closed", volume=70),
        trade(id="ended", last="2026-01"),
    ]
    new = [
        trade(id="restated", volume=1100, per="total", first="2026-02"),
        trade(id="other name", volume=50),
        trade(id="amended", volume=65),
        trade(id="dealt", volume=50),
    ]
    found = cash_flow_bridge(version(hedges=old), version(hedges=new, as_of="2026-01-31"))
    assert dict(found.trades[["id", "change"]].to_numpy()) == {
        "dealt": "new",
        "amended": "amended",
        "closed": "gone",
        "ended": "matured",
    }


def test_what_cannot_be_compared_is_refused():
    with pytest.raises(AnalysisError, match="of 31 Jan 2026, which is after"):
        cash_flow_bridge(version(as_of="2026-01-31"), version())
    with pytest.raises(AnalysisError, match="one reporting currency"):
        cash_flow_bridge(version(), version(currency="EUR"))
    by_barrel = pd.DataFrame(MARKETS).replace({"USD/t": "USD/bbl"})
    with pytest.raises(AnalysisError, match="Describe it alike"):
        cash_flow_bridge(version(), version(markets=by_barrel))
