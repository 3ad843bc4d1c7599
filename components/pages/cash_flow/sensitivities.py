"""What one market's move does to the cash: a standard step, and one in the market's own terms."""

import pandas as pd

from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import widgets
from components.pages.cash_flow import common
from components.text import formats as fmt
from components.text.topics import budgets
from components.text.topics import cash_flow_stresses as words

_COLUMNS = {"unhedged": ("up_unhedged", "down_unhedged"), "hedged": ("up", "down")}


def _used(view: View) -> str:
    used = f"{budgets.settings_used(view, confidence=False)} · options count at their payoff"
    table = view.treasury.sensitivities()
    if len(unmoved := table.index[~table.any(axis=1)]):
        used += f" · no effect at these moves: {fmt.listing(unmoved)}"
    return used


def bars(view: View) -> Content:
    moves, colours = words.standard_moves(view), budgets.colours(view)
    of_moves = {str(name): colours[market] for name, market in moves["market"].items()}
    drawn = common.bars(view, moves, of_moves, "Change in cash")
    return Content(drawn, view.treasury.sensitivities(), _used(view))


def _up_and_down(view: View, table: pd.DataFrame) -> Node:
    """``table`` has a ``market`` and a ``move`` in words, beside the changes in cash."""
    moved = set(words.standard_moves(view)["market"])
    sides, colours = common.sides(view), budgets.colours(view)
    columns = [column for side in sides for column in _COLUMNS[side]]
    rows = [
        [
            widgets.source(row["market"], colours[row["market"]]),
            row["move"],
            *(budgets.cash(view, row[column], signed=True) for column in columns),
        ]
        for _, row in table.iterrows()
        if row["market"] in moved
    ]
    groups = [("", 2), *((heading, 2) for heading in sides.values())]
    return widgets.table(["Market", "Move", *["Up", "Down"] * len(sides)], rows, groups=groups)


def standard(view: View) -> Content:
    table = view.treasury.sensitivities()
    steps = ["1 point" if words.is_rate(view, market) else "10%" for market in table.index]
    return Content(_up_and_down(view, table.assign(move=steps).reset_index()), table, _used(view))


def own_terms(view: View) -> Content:
    table = view.treasury.own_terms()
    return Content(_up_and_down(view, table), table, _used(view))


PARTS = [
    Chart(
        "sensitivities",
        "What each move does to the cash",
        "Left of zero is a cost. The gap between a bar and its tick is what the hedges do.",
        bars,
        tab="sensitivities",
    ),
    Block(
        "standard",
        "Up and down",
        "A currency that goes up is worth more in the reporting currency.",
        standard,
        tab="sensitivities",
    ),
    Block(
        "own-terms",
        "In each market’s own terms",
        "Here up is a higher quote. In USD/EUR, that is a stronger euro and a weaker dollar.",
        own_terms,
        tab="sensitivities",
    ),
]
