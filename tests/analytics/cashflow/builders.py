"""Small budgets on made-up prices."""

import numpy as np
import pandas as pd

from analytics.cashflow import Budget, cash_flow_at_risk, mark_to_market, simulate

DAYS = pd.bdate_range("2020-01-01", "2026-06-30")
MONTHS = [f"2026-{month:02}" for month in range(1, 13)]
_STEPS = np.random.default_rng(3).standard_normal((4, len(DAYS)))
_WALKS = _STEPS.cumsum(axis=1)
_WALKS -= _WALKS[:, [DAYS.get_loc("2025-12-31")]]
HISTORY = pd.DataFrame(
    {
        "Jet": 700 * np.exp(0.02 * _WALKS[0]),
        "Crude": 60 * np.exp(0.015 * (0.8 * _WALKS[0] + 0.6 * _WALKS[1])),
        "USD": 0.85 * np.exp(0.005 * _WALKS[2]),
        "Rate": -0.004 + 0.0004 * _WALKS[3],
    },
    DAYS,
)
MARKETS = pd.DataFrame(
    [
        {"market": "Jet", "kind": "commodity", "price_unit": "USD/t", "barrels_per_tonne": 7.9},
        {"market": "Crude", "kind": "commodity", "price_unit": "USD/bbl"},
        {"market": "USD", "kind": "currency"},
        {"market": "Rate", "kind": "rate"},
    ]
)


def line(market="Jet", amount=1000.0, unit="t", direction="pay", months=MONTHS, **more):
    named = {"line": market, "market": market, "direction": direction, "unit": unit}
    return named | dict.fromkeys(months, amount) | more


def trade(type="swap", **changes):
    return {
        **{"id": type, "market": "Jet", "type": type, "side": "buy", "volume": 1000.0, "unit": "t"},
        **{"per": "month", "first": "2026-01", "last": "2026-12"},
        **{"strike": 700.0, "price_unit": "USD/t"},
        **changes,
    }


def curve(market="Jet", price=700.0, price_unit="USD/t", **more):
    return {"market": market, "price_unit": price_unit, "budget": price, "2026-01": price} | more


def band(minimum, maximum, market="Jet", months=(1, 12)):
    limits = {"minimum": minimum, "maximum": maximum}
    return {"market": market, "from_month": months[0], "to_month": months[1]} | limits


def budget(lines=None, prices=None, hedges=(), policy=(), currency="USD", **changes):
    given = {
        "as_of": "2025-12-31",
        "markets": MARKETS,
        "history": HISTORY,
        "lines": pd.DataFrame(lines or [line()]),
        "prices": pd.DataFrame([curve(volatility=0.35)] if prices is None else prices),
        "hedges": pd.DataFrame(hedges),
        "policy": pd.DataFrame(policy),
    }
    return Budget(currency=currency, **given | changes)


def marked(*arguments, months=12, **keywords):
    return mark_to_market(budget(*arguments, **keywords), months=months)


def risk(*arguments, confidence=0.95, **keywords):
    return cash_flow_at_risk(simulate(marked(*arguments, **keywords)), confidence)
