"""What the book and each of its trades are worth."""

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow.marking import TOTAL
from components.core.page import Block, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.pages.hedge_book import tables
from components.text import formats as fmt
from components.text.topics import budgets, cover

_ORDERS = {"book": "As in the book", "losses": "Largest loss first", "gains": "Largest gain first"}


def _values(view: View) -> pd.DataFrame:
    if (values := view.treasury.trade_values(cover.discount_rate(view))).empty:
        raise AnalysisError(
            "The budget has no hedges. List them in a Hedges table (see docs/budget-files.md), or "
            "start from a ticket under “Proposals and scenarios”."
        )
    return values


def _money_columns(values: pd.DataFrame) -> dict[str, str]:
    columns = {"value": "Value today"}
    if values["settled"].any():
        columns["settled"] = "Settled so far"
    return columns


def _small_print(view: View) -> str:
    rate = cover.discount_rate(view)
    discounting = f"discounted at {fmt.level(rate)} a year" if rate else "not discounted"
    return f"{budgets.prices_of(view)} · {discounting} · premiums already paid are not deducted"


def discounting(view: View) -> Node:
    return controls.number(view, "discount", "Discount rate, % a year", placeholder="0", w=160)


def book(view: View) -> Content:
    columns, colours = _money_columns(_values(view)), budgets.colours(view)
    table, money = view.treasury.book_value(cover.discount_rate(view)), budgets.money(view)

    def amounts(market: str) -> list[str]:
        return [money.amount(table[column][market], signed=True) for column in columns]

    rows = [[widgets.source(name, colours[name]), *amounts(name)] for name in table.index[:-1]]
    body = widgets.table(["Market", *columns.values()], rows, [["The book", *amounts(TOTAL)]])
    return Content(body, table, _small_print(view))


def _markets(view: View) -> dict[str, str]:
    return {name: name for name in _values(view)["market"].unique()}


def filters(view: View) -> Node:
    markets = {name: name for name in view.treasury.marked.markets.index}
    return [
        controls.select(view, "traded", "Market", markets, "", placeholder="All", clearable=True),
        controls.select(view, "order", "Order", _ORDERS),
    ]


def each_trade(view: View) -> Content:
    values, money, markets = _values(view), budgets.money(view), _markets(view)
    # The controls were drawn for the budget that was chosen then.
    view.query.props["traded"] = {"data": controls.options(markets)}
    if market := view.query.choice("traded", markets, ""):
        values = values[values["market"] == market]
    if (order := view.query.choice("order", _ORDERS)) != "book":
        values = values.sort_values("value", ascending=order == "losses", kind="stable")
    columns = _money_columns(values)
    shown, links = tables.paged(view, "trades_page", len(values))
    rows = [
        [*tables.trade_cells(trade), *(money.amount(trade[name], signed=True) for name in columns)]
        for trade in values.iloc[shown].to_dict("records")
    ]
    table = widgets.table([*tables.TRADE_HEADER, *columns.values()], rows)
    return Content([table, links], values.reset_index(drop=True), _small_print(view))


BLOCKS = [
    Block(
        "book",
        "Value of the book",
        "A plus is owed to the firm, and a minus by it.",
        book,
        discounting,
        tab="value",
    ),
    Block(
        "trades",
        "Value of each trade",
        "Options are valued by Black-76, and those on rates by the normal model. A bank’s figure "
        "will differ by its own curve, volatilities and spread.",
        each_trade,
        filters,
        tab="value",
    ),
]
