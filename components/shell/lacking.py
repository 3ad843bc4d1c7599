"""What stands in for a page whose study lacks what the page is about."""

from dash import html

from components.core.page import Node
from components.core.view import View
from components.elements import widgets


def stand_in(view: View, lack: str) -> Node:
    """``lack`` is as `Page.lack` gives it."""
    return _no_shares(view)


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
