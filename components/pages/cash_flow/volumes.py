"""A fall in volumes, and the point at which hedges turn into bets."""

import math

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow.volume_fall import hedges_as_bets
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures import cash_flow as figures
from components.text import formats as fmt
from components.text.topics import budgets, trades
from components.text.topics import cash_flow_stresses as words

_FIRST_FALL = 50  # percent


def field(view: View) -> Node:
    return controls.number(view, "fall", "Volumes fall by, %", _FIRST_FALL, w=140)


def _fall(view: View) -> float:
    return (view.query.entry("fall", 0, 100, _FIRST_FALL) or 0) / 100


def _bets(view: View) -> pd.DataFrame:
    words.require_open_months(view)
    return hedges_as_bets(view.treasury.marked, _fall(view))


def answer(view: View) -> Answer:
    return words.fall_answer(view, view.once(_bets), _fall(view))


def curves(view: View) -> Content:
    if view.once(_bets).empty:
        return Content(None)
    table = view.treasury.risk_by_fall()
    drawn = figures.risk_by_fall(table, _fall(view), budgets.money(view), view.theme)
    return Content(drawn, table, budgets.settings_used(view))


def _turning_point(fall: float) -> str:
    if math.isnan(fall):
        return "Never"
    return fmt.percent(fall, 0) if fall else "Any size"


def in_figures(view: View) -> Content:
    bets, colours, rows = view.once(_bets), budgets.colours(view), []
    if bets.empty:
        raise AnalysisError("Give the budget a table of hedges, to see when they turn into bets.")
    for market, row in bets.iterrows():
        excess = [fmt.MISSING, fmt.MISSING]
        if round(row["excess_at_stake"]) > 0:
            kind = view.treasury.marked.markets["kind"][str(market)]
            volume = trades.rough_volume(row["excess"], row["unit"], kind)
            excess = [volume, budgets.cash(view, row["excess_at_stake"])]
        rows.append(
            [
                widgets.source(str(market), colours[str(market)]),
                fmt.percent(row["cover"], 0),
                fmt.percent(row["cover_after"], 0),
                _turning_point(row["first_turning_point"]),
                _turning_point(row["turning_point"]),
                *excess,
            ]
        )
    header = ["Market", "Now", "After the fall", "In some month", "Overall", "Volume", "At stake"]
    groups = [("", 1), ("Cover", 2), ("Over-hedged at a fall of", 2), ("Hedging nothing", 2)]
    used = budgets.settings_used(view, confidence=False)
    return Content(widgets.table(header, rows, groups=groups), bets, used)


PARTS = [
    Chart(
        "fall",
        "Cash flow at risk as volumes fall",
        "Purchases and sales shrink, while loans and hedges stay. Where the blue line turns up, "
        "the hedges have become the risk.",
        curves,
        field,
        tab="volumes",
    ),
    Block(
        "bets",
        "When hedges turn into bets",
        "At stake is what a move of 10%, or of a point, is worth on the volume that hedges nothing. "
        "Options count in full, although a bought one can lose only its premium.",
        in_figures,
        tab="volumes",
    ),
]
