"""Why cash flow at risk changed since the last version: the steps, the markets and the trades."""

from typing import Any

import pandas as pd
from dash import html

from components.core.page import Block, Chart, Content, Figures, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures import cash_flow as figures
from components.pages.hedge_book import tables
from components.text import formats as fmt
from components.text.topics import budgets, trades
from components.text.topics import cash_flow_changes as words

_MOST_VERSIONS = 12


def choices(view: View) -> Content:
    """What else there is to compare with, or the ways to get something."""
    treasury = view.treasury
    if not (earlier := treasury.earlier):
        ways = [widgets.link("Go to the Data page", "/data")]
        if treasury.date_range[1] > treasury.marked.date:
            label = "Compare with the latest prices"
            ways.insert(0, forms.button(label, "move-budget-date", {"to": "latest"}, "primary"))
        return Content(html.P(ways, className="compared-with"))
    if len(earlier) == 1:
        return Content(None)
    shown, links = words.compared_with(view).name, []
    newest_first = sorted(earlier, key=lambda name: earlier[name].spec.as_of, reverse=True)
    for name in newest_first[:_MOST_VERSIONS]:
        if name != shown:
            day = fmt.day(pd.Timestamp(earlier[name].spec.as_of))
            links.append(controls.shortcut(day, against=name, changes_page=""))
    return Content(
        html.P(["Compare instead with the version of", *links], className="compared-with")
    )


def waterfall(view: View) -> Content:
    if not view.treasury.earlier:
        return Content(None)
    values, ends, texts = words.bars(view)
    drawn = figures.bridge(values, ends, texts, budgets.money(view), view.theme)
    table = values.rename_axis("step").to_frame("cfar")
    return Content(drawn, table, f"{budgets.settings_used(view)} · {words.ORDER}")


def markets(view: View) -> Content:
    if not view.treasury.earlier:
        return Content(None)
    table, colours = words.markets_then_and_now(view), budgets.colours(view)

    def row(name: str, market: Any) -> list[Node]:
        ends = "then", "now"
        return [
            widgets.source(name, colours[name]) if name in colours else name,
            *(trades.price(market[f"forward_price_{e}"], market[f"price_unit_{e}"]) for e in ends),
            *(budgets.volatility(market[f"volatility_{e}"], market[f"kind_{e}"]) for e in ends),
            *(fmt.percent(market[f"cover_{e}"], 0) for e in ends),
        ]

    body = widgets.table(
        ["Market", *["Then", "Now"] * 3],
        [row(str(name), market) for name, market in table.iterrows()],
        groups=[("", 1), ("Average forward", 2), ("Volatility a year", 2), ("Cover", 2)],
    )
    then, now = words.end_names(view)
    return Content(body, table, f"Then: {then} · now: {now} · each over its window’s open months")


def changed_trades(view: View) -> Content:
    if not view.treasury.earlier:
        return Content(None)
    if (table := view.once(words.bridge).trades).empty:
        return Content(widgets.quiet(words.trades_sentence(view)), table)
    shown, links = tables.paged(view, "changes_page", len(table))
    rows = [
        [*tables.trade_cells(trade), trade["change"].capitalize()]
        for trade in table.iloc[shown].to_dict("records")
    ]
    body = [widgets.table([*tables.TRADE_HEADER, "Change"], rows), links]
    return Content(body, table, "An amended trade has its new terms · a gone one had months to run")


PARTS: list[Block | Figures] = [
    Figures("versions", choices, tab="changes"),
    Chart(
        "bridge",
        "Why cash flow at risk changed",
        "Orange steps add risk and green ones remove it. They add up to the change.",
        waterfall,
        tab="changes",
    ),
    Block(
        "then-and-now",
        "The markets, then and now",
        "A higher price puts more money at risk on what is not covered.",
        markets,
        tab="changes",
    ),
    Block(
        "changed-trades",
        "Trades that changed",
        "Trades are matched by their terms in the months that are not over.",
        changed_trades,
        tab="changes",
    ),
]
