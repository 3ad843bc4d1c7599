"""Past episodes, and the worst stretches of the markets' history, replayed on this budget."""

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow.episodes import Replays
from components.core.page import Block, Chart, Content
from components.core.view import View
from components.elements import widgets
from components.figures.palette import ALERT, RELIEF
from components.pages.cash_flow import common
from components.text import formats as fmt
from components.text.topics import budgets
from components.text.topics import cash_flow_stresses as words


def _replays(view: View) -> list[Replays]:
    words.require_open_months(view)
    found = view.treasury.episodes(), view.treasury.worst_stretches()
    return [replays for replays in found if not replays.table.empty]


def _costliest_first(view: View) -> pd.DataFrame:
    tables = [
        replays.table.assign(
            chiefly=[words.chief_move(view, replays, name) for name in replays.table.index],
            missing=replays.table["missing"].map(fmt.listing),
        )
        for replays in _replays(view)
    ]
    if not tables:
        raise AnalysisError("The markets’ history holds no episode to replay. Add earlier prices.")
    return pd.concat(tables).sort_values("hedged")


def bars(view: View) -> Content:
    if not _replays(view):
        return Content(None)
    table = view.once(_costliest_first)
    colours = {str(name): ALERT if cash < 0 else RELIEF for name, cash in table["hedged"].items()}
    drawn = common.bars(view, table, colours, "Change in cash")
    return Content(drawn, table, budgets.settings_used(view, confidence=False))


def in_figures(view: View) -> Content:
    table, rows = view.once(_costliest_first), []
    for name, row in table.iterrows():
        chiefly = row["chiefly"]
        if row["missing"]:
            chiefly = widgets.pair(chiefly, f"no prices, so held still: {row['missing']}")
        dates = f"{fmt.day(row['first'])} to {fmt.day(row['last'])}"
        rows.append([widgets.pair(name, dates), chiefly, *common.changes(view, row)])
    body = widgets.table(["Episode", "Chiefly", *common.sides(view).values()], rows, stacked=True)
    return Content(body, table, budgets.settings_used(view, confidence=False))


PARTS = [
    Chart(
        "episodes",
        "The past, replayed on this budget",
        "Left of zero is a cost. Rows named by their months are the worst stretches on record.",
        bars,
        tab="episodes",
    ),
    Block(
        "episode-figures",
        "The episodes in figures",
        "A named episode’s move comes at once and lasts. A stretch runs month by month, and its "
        "average move is shown.",
        in_figures,
        tab="episodes",
    ),
]
