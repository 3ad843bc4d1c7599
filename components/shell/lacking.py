"""What stands in for a page whose study lacks what the page is about."""

from contextlib import suppress

from dash import html

from components.core.analysis import USER_ERRORS
from components.core.page import Node
from components.core.view import View
from components.elements import widgets
from components.pages.data.budget.cards import starters
from components.text.topics import cash_flow_changes, cash_flow_outlook, cover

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


def stand_in(view: View, lack: str, path: str = "") -> Node:
    """``lack`` is as `Page.lack` gives it, and ``path`` is the page's."""
    if lack == "budget":
        return _no_budget(view)
    if path == "/":
        with suppress(*USER_ERRORS):  # The Cash flow page says what is wrong with the budget.
            return _budget_overview(view)
    return _no_shares(view)


def _budget_overview(view: View) -> Node:
    """A study with no share opens on its budget's answer, its policy and what has changed."""
    answer, budget = cash_flow_outlook.answer(view), view.treasury.spec
    heading = [
        html.P(f"{view.study.spec.name} · {budget.name}", className="eyebrow"),
        html.H1(widgets.unbroken(answer.headline)),
        html.P(answer.detail, className="detail"),
    ]
    news = {"/hedge-book": cover.cover_answer(view).headline}
    if budget.previous:
        news["/cash-flow"] = cash_flow_changes.answer(view).headline
    cards = [
        _card(title, news.get(path, text), widgets.link(f"See the {title.lower()}", path))
        for title, path, text in _TREASURY_PAGES
    ]
    return html.Div([html.Header(heading, className="answer"), html.Div(cards, className="blocks")])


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
            html.Div([_how_to_start(view), *cards], className="blocks"),
        ]
    )


def _preview(title: str, path: str, text: str) -> Node:
    # A plain link, since `widgets.link` would take the present study along.
    link = html.A(f"See the sample’s {title.lower()}", href=f"{path}?study=sample")
    return _card(title, text, link)


def _card(title: str, text: str, link: Node) -> Node:
    return html.Section([html.H2(title), html.P(text), html.P(link)], className="card block half")


def _how_to_start(view: View) -> Node:
    reading = (
        "Excel or CSV, as you keep them. Only the monthly amounts are needed; trades, forwards and "
        "a policy may follow. You see what was understood before anything is saved."
    )
    steps = [html.H2("Bring in your budget"), html.P(reading, className="reading"), *starters(view)]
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
