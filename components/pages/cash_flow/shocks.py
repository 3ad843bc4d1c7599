"""Moves that the user types, on the budget as it is or with lower volumes."""

from dataclasses import dataclass

import pandas as pd

from analytics import cashflow
from analytics.cashflow.volume_fall import after_fall
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.treasury import Treasury
from components.core.view import View
from components.elements import controls, forms, widgets
from components.pages.cash_flow import common
from components.text.topics import budgets
from components.text.topics import cash_flow_stresses as words

_REST = {"still": "Others hold still", "follow": "Others move as they usually do"}
# In percent, or in points for a rate.
_FIRST_MOVES = {"commodity": 50, "currency": 10, "rate": 2}
_PRICE_RANGE, _RATE_RANGE = (-99, 1000), (-25, 25)


@dataclass(frozen=True)
class Case:
    shocks: dict[str, float]
    fall: float
    follow: bool
    table: pd.DataFrame


def _first_moves(view: View) -> dict[str, float]:
    """The tab opens on a move against the firm, in its riskiest market.

    The strip's date, window and confidence play no part, since the fields are drawn only once.
    """
    plain = Treasury(view.study, view.treasury.name)
    market = str(plain.risk().by_market["cfar_unhedged"].iloc[:-1].idxmax())
    size = _FIRST_MOVES[plain.marked.markets["kind"][market]]
    gains_from_a_rise = plain.sensitivities()["up_unhedged"][market] > 0
    return {market: -size if gains_from_a_rise else size}


def fields(view: View) -> Node:
    first = _first_moves(view)
    moves = [
        controls.number(
            view,
            f"move.{market}",
            f"{market}, {'points' if kind == 'rate' else '%'}",
            first.get(str(market)),
            placeholder="No move",
            w="auto",
        )
        for market, kind in view.treasury.original.marked.markets["kind"].items()
    ]
    fall = controls.number(view, "volumes", "Volumes lower by, %", placeholder="No fall", w="auto")
    return [forms.row(*moves, fall), controls.segmented(view, "rest", "The other markets", _REST)]


def _case(view: View) -> Case:
    words.require_open_months(view)
    marked, first, shocks = view.treasury.marked, _first_moves(view), {}
    for market in marked.markets.index:
        low, high = _RATE_RANGE if words.is_rate(view, market) else _PRICE_RANGE
        if (typed := view.query.entry(f"move.{market}", low, high, first.get(market))) is not None:
            shocks[market] = typed / 100
    fall = (view.query.entry("volumes", 0, 100) or 0) / 100
    follow = view.query.choice("rest", _REST) == "follow"
    table = cashflow.stress(after_fall(marked, fall), shocks, follow=follow)
    return Case(shocks, fall, follow, table)


def answer(view: View) -> Answer:
    case = view.once(_case)
    return words.shock_answer(view, case.shocks, case.table, case.fall, follow=case.follow)


def _moved(view: View) -> pd.DataFrame:
    """The markets that move, without the total."""
    table = view.once(_case).table.iloc[:-1]
    return table[table["move"] != 0]


def _used(view: View) -> str:
    return f"{budgets.settings_used(view, confidence=False)} · options count at their payoff"


def bars(view: View) -> Content:
    if (moved := _moved(view)).empty:
        return Content(None)
    drawn = common.bars(view, moved, budgets.colours(view), "Change in cash")
    return Content(drawn, view.once(_case).table, _used(view))


def in_figures(view: View) -> Content:
    table, colours = view.once(_case).table, budgets.colours(view)
    rows = [
        [
            widgets.source(str(market), colours[str(market)]),
            words.move(view, str(market), row["move"]),
            *common.changes(view, row),
        ]
        for market, row in _moved(view).iterrows()
    ]
    total = ["Total", "", *common.changes(view, table.iloc[-1])]
    header = ["Market", "Move", *common.sides(view).values()]
    return Content(widgets.table(header, rows, [total]), table, _used(view))


PARTS = [
    Block(
        "moves",
        "Shocks",
        "Type a move for one or more markets. A currency that goes up is worth more.",
        controls=fields,
        downloads=False,
        tab="shocks",
    ),
    Chart(
        "shock",
        "What the shock does to the cash",
        "Left of zero is a cost.",
        bars,
        half=True,
        tab="shocks",
    ),
    Block(
        "shock-figures",
        "The shock in figures",
        "Each move, and the change in cash that it brings.",
        in_figures,
        half=True,
        tab="shocks",
    ),
]
