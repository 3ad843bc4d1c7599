"""What the tabs share: figures with and without the hedges, as bars and as columns."""

from collections.abc import Mapping

import pandas as pd

from components.core.page import Node
from components.core.view import View
from components.elements import controls
from components.figures import cash_flow as figures
from components.figures.base import Figure
from components.text.topics import budgets

_SIDES = {"with": figures.WITH, "without": figures.WITHOUT}


def sides(view: View) -> dict[str, str]:
    """The headings of the ``unhedged`` and ``hedged`` columns. Without hedges, one is enough."""
    if view.treasury.has_hedges():
        return {"unhedged": figures.WITHOUT, "hedged": figures.WITH}
    return {"unhedged": figures.WITHOUT}


def side_control(view: View, name: str) -> Node:
    if view.treasury.trade_values().empty:
        return None
    return controls.segmented(view, name, "Hedges", _SIDES)


def shows_hedged(view: View, name: str) -> bool:
    return view.query.choice(name, _SIDES) == "with"


def changes(view: View, row: pd.Series) -> list[str]:
    """A row's changes in cash, under the headings of `sides`."""
    return [budgets.cash(view, row[column], signed=True) for column in sides(view)]


def bars(
    view: View, table: pd.DataFrame, colours: Mapping[str, str], title: str, *, signed: bool = True
) -> Figure:
    """``table`` has the columns ``hedged`` and ``unhedged``."""
    texts = [budgets.cash(view, amount, signed=signed) for amount in table["hedged"]]
    unhedged = table["unhedged"] if view.treasury.has_hedges() else None
    money = budgets.money(view)
    return figures.cash_bars(table["hedged"], unhedged, texts, colours, title, money, view.theme)
