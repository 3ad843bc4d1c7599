"""Cash flow at risk: how far a budget could be missed, and what its hedges do about it.

Only the names in ``__all__`` are public. docs/cash-flow.md describes the method, and
docs/budget-files.md the tables.
For a budget in a study, use ``Budget(**data.treasury.read_budget(study))``.

Examples
--------
>>> import numpy as np
>>> import pandas as pd
>>> from analytics.cashflow import Budget, cash_flow_at_risk, mark_to_market, simulate
>>> days = pd.bdate_range("2023-01-02", "2025-12-31")
>>> steps = np.random.default_rng(0).normal(0, 0.02, len(days))
>>> months = pd.period_range("2026-01", "2026-12", freq="M")
>>> fuel = {"line": "Fuel", "market": "Diesel", "direction": "pay", "unit": "t"}
>>> curve = {"market": "Diesel", "price_unit": "USD/t", "budget": 700, "volatility": 0.35}
>>> budget = Budget(
...     currency="USD",
...     as_of="2025-12-31",
...     markets=pd.DataFrame([{"market": "Diesel", "kind": "commodity", "price_unit": "USD/t"}]),
...     history=pd.DataFrame({"Diesel": 700 * np.exp(steps.cumsum())}, days),
...     lines=pd.DataFrame([fuel | dict.fromkeys(months, 1000)]),
...     prices=pd.DataFrame([curve | {"2026-01": 700}]),
... )
>>> risk = cash_flow_at_risk(simulate(mark_to_market(budget)), confidence=0.95)
>>> round(risk.cfar / -risk.budget_cash, 2)
0.37
"""

from analytics.cashflow.bridge import CashFlowBridge, cash_flow_bridge
from analytics.cashflow.budget import Budget
from analytics.cashflow.marking import MarkedBudget, mark_to_market
from analytics.cashflow.optimal import least_risk
from analytics.cashflow.policy import cover
from analytics.cashflow.risk import CashFlowAtRisk, cash_flow_at_risk
from analytics.cashflow.shocks import sensitivities, stress
from analytics.cashflow.simulation import Simulation, simulate
from analytics.cashflow.tickets import restore_policy
from analytics.cashflow.trials import Trial, try_trades
from analytics.cashflow.valuation import trade_values

__all__ = [
    "Budget",
    "CashFlowAtRisk",
    "CashFlowBridge",
    "MarkedBudget",
    "Simulation",
    "Trial",
    "cash_flow_at_risk",
    "cash_flow_bridge",
    "cover",
    "least_risk",
    "mark_to_market",
    "restore_policy",
    "sensitivities",
    "simulate",
    "stress",
    "trade_values",
    "try_trades",
]
