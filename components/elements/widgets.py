"""Small pieces of a page: tables, headline figures, notices."""

import json
from collections.abc import Iterable, Sequence
from copy import copy
from functools import lru_cache

from dash import html

from components.core.page import Node
from components.elements import glossary
from components.text import formats
from data.wording import count


@lru_cache(maxsize=512)  # Dash is slow to build a component, and a slider asks for these often.
def term(name: str) -> Node:
    """A name that explains itself on hover and on focus, if the glossary has it."""
    return html.Abbr(name, **explaining(name)) if glossary.meaning(name) else name


def explaining(name: str, classes: str = "") -> dict[str, Node]:
    """The attributes that make any element show a term's meaning."""
    description = aria(description=glossary.meaning(name) or "")
    return {"className": f"term {classes}".strip(), "tabIndex": 0, **description}


def explained(node: Node, seen: set[str | None] | None = None) -> Node:
    """Mark the first use of each glossary term in a text, a span or a list of them.

    ``seen`` collects the meanings that are marked. Pass one set to several calls to mark each term
    once among them all.
    """
    seen = set() if seen is None else seen
    if isinstance(node, list):
        return [explained(child, seen) for child in node]
    if isinstance(node, html.Span) and getattr(node, "className", "") != "source":
        if (children := explained(node.children, seen)) != node.children:
            node = copy(node)
            node.children = children
        return node
    if not isinstance(node, str):
        return node
    pieces: list[Node] = list(glossary.split(node))
    for at in range(1, len(pieces), 2):
        if (meaning := glossary.meaning(pieces[at])) not in seen:
            seen.add(meaning)
            pieces[at] = term(pieces[at])
    if all(isinstance(piece, str) for piece in pieces):
        return node
    pieces = [piece for piece in pieces if piece != ""]
    return pieces[0] if len(pieces) == 1 else html.Span(pieces)


def icon(name: str) -> Node:
    return html.Span(className=f"icon icon-{name}", **aria(hidden="true"))


def aria(**values: str) -> dict[str, Node]:
    return {f"aria-{name}": value for name, value in values.items()}


def data(**values: object) -> dict[str, Node]:
    """HTML data attributes, which the scripts in assets/js read."""
    return {f"data-{name.replace('_', '-')}": value for name, value in values.items()}


def source(name: str, colour: str) -> Node:
    """A name beside its colour."""
    swatch = html.Span(className="swatch", style={"background": colour})
    return html.Span([swatch, term(name)], className="source")


def mark(kind: str, colour: str) -> Node:
    """What a legend shows beside a name: an area, a kind of dash or a symbol."""
    return html.Span(className=f"mark mark-{kind}", style={"color": colour})


def legend(entries: Sequence[tuple[str, str, str]]) -> Node:
    items = [html.Li([mark(kind, colour), name]) for name, colour, kind in entries]
    return html.Ul(items, className="legend") if items else None


def unbroken(text: str) -> Node:
    """Text whose signed amounts stay whole at the end of a line."""
    pieces: list[Node] = formats.SIGNED_AMOUNT.split(text)
    # Every second piece is an amount.
    pieces[1::2] = [html.Span(amount, className="unbroken") for amount in pieces[1::2]]
    return pieces if len(pieces) > 1 else text


def quiet(text: str) -> Node:
    return html.Span(text, className="quiet")


def pair(main: Node, aside: str) -> Node:
    """A figure with a lesser one beside it, such as money and percent."""
    return html.Span([main, " ", html.Span(aside, className="quiet aside")])


def toned(text: str, tone: str) -> Node:
    return html.Span(text, className=f"tone tone-{tone}")


def table(
    header: Sequence[Node],
    rows: Iterable[Sequence[Node]],
    footer: Iterable[Sequence[Node]] = (),
    *,
    groups: Sequence[tuple[str, int]] = (),
    stacked: bool = False,
) -> Node:
    """Rows whose first cell names them. ``groups`` are headings with the columns that they span.

    In a ``stacked`` table, the lesser figure of a `pair` goes under the main one.
    """
    seen: set[str | None] = set()

    def row(cells: Sequence[Node]) -> Node:
        # A bare name may be a firm's, so no term is looked for inside it.
        name = term(cells[0]) if isinstance(cells[0], str) else explained(cells[0], seen)
        return html.Tr([html.Th(name, scope="row"), *map(html.Td, cells[1:])])

    def heading(name: Node, **more: Node) -> Node:
        if isinstance(name, str) and not name:
            return html.Td(colSpan=more.get("colSpan"))
        return html.Th(explained(name, seen), **more)

    spans = [heading(name, colSpan=span, className="group") for name, span in groups]
    head = [html.Tr(spans)] if groups else []
    head.append(html.Tr([heading(cell, scope="col") for cell in header]))
    parts = [
        html.Thead(head),
        html.Tbody([row(cells) for cells in rows]),
        html.Tfoot([row(cells) for cells in footer]),
    ]
    return html.Div(
        html.Table(parts), className="table stacked" if stacked else "table", tabIndex=0
    )


def stat(title: Node, value: Node, *notes: Node) -> Node:
    """A headline figure."""
    lines = [html.P(note, className="stat-note") for note in notes if note]
    heading = html.H2(explained(title), className="stat-title")
    return html.Div([heading, html.P(value, className="stat-value"), *lines], className="card stat")


def folded(summary: str, body: Node) -> Node:
    """Detail that opens on request."""
    return html.Details([html.Summary(summary), html.Div(body)], className="folded")


def reading_notes(notes: Sequence[str]) -> Node:
    """What the reader skipped or had to interpret."""
    if not notes:
        return None
    lines = html.Ul([html.Li(note) for note in notes], className="notes")
    return folded(f"{count(len(notes), 'note')} on how the data was read", lines)


def progress(label: str, done: float) -> Node:
    bar = html.Progress(value=str(round(done, 3)), max=1)
    return html.Label([f"{label}… {done:.0%}", bar], className="progress")


def link(text: str, path: str, **parameters: str) -> Node:
    """A link to a page. assets/js/navigation.js carries the settings along.

    ``parameters`` are set on top of those. An empty value removes one.
    """
    own = data(parameters=json.dumps(parameters)) if parameters else {}
    return html.A(text, href=path, className="carries-settings", **own)


def notice(text: Node, tone: str = "warn") -> Node:
    return html.Div(
        text, className=f"notice notice-{tone}", role="alert" if tone == "bad" else None
    )
