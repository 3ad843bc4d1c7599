"""What stands in for a page whose study lacks what the page is about."""

from dash import html

from components.core.page import Node
from components.core.view import View
from components.elements import widgets

# A test runs this example.
STUDY_LINES = """\
[series.fuel]
file = "fuel.csv"
column = "Price"

[[markets]]
name = "Fuel"
series = "fuel"
price_unit = "{currency}/t"

[[budgets]]
name = "Next year"
as_of = 2025-12-31
lines = "budget.csv"
"""
BUDGET_LINES = """\
line,market,direction,unit,2026-01,2026-02,2026-03
Fuel bill,Fuel,pay,t,4000,4000,4500
"""
_TREASURY_PAGES = (
    (
        "Cash flow",
        "/cash-flow",
        "How far could the year miss its budget? Cash flow at risk with and without your hedges, "
        "by market and by quarter, with sensitivities, stress tests and a track record.",
    ),
    (
        "Hedge book",
        "/hedge-book",
        "How much is covered, and is that within policy? Cover by month, what each trade is worth, "
        "and what one more trade would change.",
    ),
)


def stand_in(view: View, lack: str) -> Node:
    """``lack`` is as `Page.lack` gives it."""
    return _no_budget(view) if lack == "budget" else _no_shares(view)


def _no_budget(view: View) -> Node:
    heading = [
        html.H1(f"{view.study.spec.name} has no budget yet."),
        html.P(
            "A budget lists what you will pay and receive each month in commodities, currencies "
            "and floating interest. It opens two pages, and needs no share price.",
            className="detail",
        ),
    ]
    cards = [_preview(*page) for page in _TREASURY_PAGES]
    return html.Div(
        [
            html.Header(heading, className="answer"),
            html.Div([*cards, _how_to_start(view)], className="blocks"),
        ]
    )


def _preview(title: str, path: str, text: str) -> Node:
    # A plain link, since `widgets.link` would take the present study along.
    link = html.A(f"See the sample’s {title.lower()}", href=f"{path}?study=sample")
    return html.Section([html.H2(title), html.P(text), html.P(link)], className="card block half")


def _how_to_start(view: View) -> Node:
    study = view.study
    steps = [
        html.H2("How to start"),
        html.P("1. Save the volumes as budget.csv, with a column for each month."),
        html.Pre(BUDGET_LINES, className="listing", tabIndex=0),
        html.P(
            f"2. Add these lines to the end of the study file, {study.path.name}. Beside it go "
            "budget.csv and fuel.csv, which holds dates and at least a year of daily or weekly "
            "prices up to the budget’s date. A series that the study already has will do instead."
        ),
        html.Pre(STUDY_LINES.format(currency=study.spec.currency), className="listing", tabIndex=0),
        html.P(
            "3. Load this page again. Forwards and budget prices, hedges and a policy are three more "
            "files, all optional; docs/cash-flow.md gives their columns."
        ),
    ]
    if view.entry.stored:
        stored = (
            "This study is kept by the app. Export it as a zip on the Data page, make these changes "
            "inside the zip, and import it there again."
        )
        steps.insert(1, html.P(stored))
    return html.Section(steps, className="card block")


def _no_shares(view: View) -> Node:
    body = [
        html.H1(f"{view.study.spec.name} has a budget, and no share price."),
        html.P(
            "This page tells where the risk in a share price comes from. To use it, add a share "
            "price and a factor to the study.",
            className="detail",
        ),
        html.P(widgets.link("See the cash flow at risk", "/cash-flow")),
        html.P(widgets.link("Add a share price", "/data")),
    ]
    return html.Header(body, className="answer")
