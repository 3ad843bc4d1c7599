"""The fair value of the hedges alone, and a ticket summed up by strip."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from analytics.cashflow import mark_to_market
from analytics.cashflow.instruments import fair_value_changes
from analytics.cashflow.strips import strips
from tests.analytics.cashflow.builders import HISTORY, budget, curve, line, marked, trade

DOLLAR = {"market": "USD", "unit": "USD", "price_unit": "USD/EUR"}
RATE = {"market": "Rate", "unit": "EUR", "price_unit": "%"}


def test_fair_values_move_as_a_plain_revaluation_says():
    def value(jet=700.0, dollar=0.8, rate=0.03):
        total = 0.0
        for month, days in enumerate(pd.period_range("2026-01", "2026-12", freq="M").days_in_month):
            deviation = 0.35 * np.sqrt((month + 1 / 3) / 12)
            d1 = np.log(jet / 750) / deviation + deviation / 2
            total += 1000 * dollar * (jet * norm.cdf(d1) - 750 * norm.cdf(d1 - deviation))
            total += 2e5 * (dollar - 1 / 1.2) + 1e7 * (rate - 0.025) * days / 360
        return total

    prices = [curve(volatility=0.35), curve("USD", 1.25, "USD/EUR"), curve("Rate", 3, "%")]
    hedges = [
        trade("call", strike=750),
        trade("forward", **DOLLAR, volume=2e5, strike=1.2),
        trade(**RATE, volume=1e7, strike=2.5),
    ]
    found = fair_value_changes(marked(None, prices, hedges, currency="EUR", months=3))
    moved = [value(770), value(630), value(dollar=0.88), value(dollar=0.72)]
    moved += [value(rate=0.04), value(rate=0.02)]
    assert found[["up", "down"]].to_numpy().ravel() == pytest.approx(np.array(moved) - value())
    assert found["value"].sum() == pytest.approx(value())


def test_days_and_trades_that_are_over_do_not_move():
    hedges = [
        trade(last="2026-02"),
        trade(market="Crude", last="2026-01", unit="bbl", price_unit="USD/bbl"),
    ]
    later = mark_to_market(budget(hedges=hedges), "2026-02-14")
    found = fair_value_changes(later)
    assert list(found.index) == ["Jet"]
    assert found["up"]["Jet"] == pytest.approx(0.1 * 500 * HISTORY["Jet"]["2026-02-13"])


def test_a_strip_has_its_months_volume_and_the_rate_that_it_achieves():
    def month(name, **terms):
        return trade(first=name, last=name, **terms)

    ticket = [
        month("2026-01", **DOLLAR, volume=100, strike=1.0),
        month("2026-03", **DOLLAR, volume=300, strike=1.5),
        month("2026-02", **DOLLAR, volume=50, strike=1.2, side="sell"),
        trade(**RATE, volume=1e6, strike=2, last="2026-02"),
        month("2026-03", **RATE, volume=4e6, strike=5),
        trade("call", premium=10, last="2026-02"),
    ]
    lines, prices = [line(), line("Rate", 1e7, "EUR")], [curve(), curve("USD", 1.25, "USD/EUR")]
    found = strips(marked(lines, prices, currency="EUR"), pd.DataFrame(ticket))
    assert found["months"].tolist() == [2, 1, 3, 2]
    assert found["volume"].tolist() == pytest.approx([400, 50, 2e6, 2000])
    assert found["strike"].tolist() == pytest.approx([400 / (100 / 1 + 300 / 1.5), 1.2, 4, 700])
    assert found["cost"].tolist() == pytest.approx([0, 0, 0, 2000 * 10 / 1.25])
