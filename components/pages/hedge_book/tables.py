"""What the page's tables share: long ones come a page at a time, and trades read alike."""

import math

from dash import html

from components.core.page import Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.text.topics import trades

TRADE_HEADER = ("Trade", "Volume", "Months", "Strike")
_LAST_PAGE = 10_000


def paged(view: View, name: str, length: int, rows_a_page: int = 40) -> tuple[slice, Node]:
    """The rows to show, and the links to the others. The URL parameter ``name`` holds the page."""
    pages = math.ceil(length / rows_a_page)
    if pages < 2:
        return slice(0, length), None
    # A table may have become shorter since its page was turned.
    page = min(view.query.whole(name, 1, 1, _LAST_PAGE), pages)
    start, stop = (page - 1) * rows_a_page, min(page * rows_a_page, length)
    links = [widgets.quiet(f"Rows {start + 1:,} to {stop:,} of {length:,}")]
    if page > 1:
        links.append(controls.shortcut("Previous", **{name: str(page - 1)}))
    if page < pages:
        links.append(controls.shortcut("Next", **{name: str(page + 1)}))
    return slice(start, stop), forms.row(*links)


def trade_cells(trade: trades.Trade) -> list[Node]:
    """The cells under `TRADE_HEADER`."""
    return [
        f"{trade['id']}: {trades.deal(trade)}",
        wrapping(trades.amount(trade)),
        wrapping(trades.months(trade["first"], trade["last"])),
        lines(trades.strikes(trade)),
    ]


def lines(texts: list[str]) -> Node:
    return texts[0] if len(texts) == 1 else [html.Div(text) for text in texts]


def wrapping(text: str) -> Node:
    return html.Span(text, className="wraps")
