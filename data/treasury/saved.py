"""Tickets of trades that a study keeps as a budget's named scenarios."""

import pandas as pd

from data.errors import DataError, suggest
from data.study.schema import StudySpec
from data.study.study_file import revised
from data.study.treasury_schema import BudgetSpec, TradeSpec
from data.treasury.budgets import find_budget


def saved_ticket(budget: BudgetSpec, name: str) -> pd.DataFrame:
    """A scenario's trades, in the columns of the Hedges table."""
    for scenario in budget.scenarios:
        if scenario.name == name:
            rows = [trade.model_dump() for trade in scenario.trades]
            places = [f"Scenario {name!r}, trade {trade.id}" for trade in scenario.trades]
            return pd.DataFrame(rows, places, list(TradeSpec.model_fields))
    names = [scenario.name for scenario in budget.scenarios]
    raise DataError(f"The budget has no scenario {name!r}. {suggest(name, names)}")


def with_ticket(spec: StudySpec, budget: str, name: str, ticket: pd.DataFrame) -> StudySpec:
    """The study with these trades kept under a name, in place of any scenario of that name."""
    if ticket.empty:
        raise DataError("There are no trades to keep. Choose some first.")
    trades = [
        {column: cell for column, cell in row.items() if not pd.isna(cell)}
        for row in ticket.to_dict("records")
    ]
    return _with_scenarios(spec, budget, name, [{"name": name, "trades": trades}])


def without_ticket(spec: StudySpec, budget: str, name: str) -> StudySpec:
    return _with_scenarios(spec, budget, name, [])


def _with_scenarios(spec: StudySpec, budget: str, name: str, added: list[dict]) -> StudySpec:
    chosen = find_budget(spec, budget)
    kept = [each.model_dump() for each in chosen.scenarios if each.name != name.strip()]
    changed = chosen.model_dump() | {"scenarios": kept + added}
    return revised(
        spec, budgets=[changed if each is chosen else each.model_dump() for each in spec.budgets]
    )
