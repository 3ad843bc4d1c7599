"""A ticket to read out, to download, and to keep in the study as a scenario."""

import base64

import pandas as pd
from dash import html

from analytics.cashflow import review
from components.core.actions import Outcome, Request
from components.core.page import Content, Node
from components.core.view import View
from components.elements import forms, widgets
from components.pages.hedge_book import tables
from components.reports.tables import spreadsheet_csv
from components.text import formats as fmt
from components.text.topics import budgets, tickets, trades
from data import DataError
from data.storage.library import slug
from data.treasury.saved import with_ticket

_LONGEST_NAME = 100
_TICKETS = {"idea": tickets.tried_idea, "choice": tickets.tried_choice}


def content(view: View, ticket: pd.DataFrame, title: str, page: str, *tools: Node) -> Content:
    """A ticket by strip and by month. ``page`` is the URL parameter that turns the months' table."""
    money, marked = budgets.money(view), view.treasury.marked
    shown, links = tables.paged(view, page, len(ticket))
    part = ticket.iloc[shown]

    def premium(trade: trades.Trade, cost: float) -> Node:
        said = [trades.premium(cost, money)]
        if cost and not pd.isna(trade["premium"]):
            said.insert(0, trades.price(trade["premium"], trade["price_unit"]))
        return tables.lines(said)

    rows = [
        [*tables.trade_cells(trade), premium(trade, cost)]
        for trade, cost in zip(part.to_dict("records"), review.premiums(marked, part), strict=True)
    ]
    body = [widgets.table([*tables.TRADE_HEADER, "Premium"], rows), links]
    header, *strips = trades.strip_table(view.treasury.marked, ticket)
    if len(strips) < len(ticket):
        months = widgets.folded(f"Month by month: {fmt.count(len(ticket), 'trade')}", body)
        months.open = bool(view.query.text(page))  # Turning its page draws it again.
        body = [widgets.table(header, [list(map(tables.wrapping, row)) for row in strips]), months]
    return Content([*heading(title, _download(ticket, title), *tools), *body], None, tickets.TERMS)


def heading(title: str, *tools: Node) -> list[Node]:
    return [html.P(title, className="trades"), forms.row(*tools)]


def _download(ticket: pd.DataFrame, title: str) -> Node:
    """The file is in the link, because a block's data may gain a column that a Hedges table refuses."""
    encoded = base64.b64encode(spreadsheet_csv(ticket.reset_index(drop=True))).decode()
    return html.A(
        "Download the ticket",
        href=f"data:text/csv;base64,{encoded}",
        download=f"{slug(f'ticket {title}')}.csv",
        className="button",
    )


def keeping(view: View, which: str) -> Node:
    """The form that keeps a ticket: that of the ``idea`` being tried, or of the ``choice``."""
    argument = forms.of_study(view) | {"which": which}
    return forms.row(
        forms.text(f"{which}.name", "Scenario name", w=220),
        forms.button("Keep as a scenario", "keep-ticket", argument),
    )


def keep(request: Request) -> Outcome:
    view, which = request.view, request.text("which")
    if which not in _TICKETS:
        raise DataError("That button is out of date. Reload the page.")
    name, budget = request.text(f"{which}.name"), view.treasury.spec
    if not 0 < len(name) <= _LONGEST_NAME:
        raise DataError(f"Give the scenario a name of up to {_LONGEST_NAME} characters.")
    if name.casefold() in (each.name.casefold() for each in budget.scenarios):
        raise DataError(
            f"There is already a scenario called {name}. Choose another name, or remove that one."
        )
    view.patient = True  # A button is not pressed again, so it must wait for a search.
    ticket = _TICKETS[which](view).ticket
    if view.query.errors:
        raise DataError("Mend the fields that have a message, and keep the ticket then.")
    spec = with_ticket(request.entry.spec(), budget.name, name, ticket)
    message = f"{name} is kept, with {fmt.count(len(ticket), 'trade')}."
    return request.save(spec, message, **link_to(f"{tickets.SAVED}{name}"))


def link_to(key: str) -> dict[str, str]:
    """The URL parameters that show a proposal or a scenario from its first trade."""
    return {"tab": "tickets", "ticket": key, "ticket_page": ""}


ACTIONS = {"keep-ticket": keep}
