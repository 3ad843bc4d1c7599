"""A `Page` on the screen: its empty frame, and what fills it."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from dash import dcc, html

from components.core.analysis import USER_ERRORS
from components.core.background import Pending
from components.core.page import Block, Chart, Figures, Node, Page, Tabs
from components.core.view import View
from components.elements import widgets
from components.elements.tabs import tabs
from components.elements.widgets import aria, icon, notice
from components.figures.base import Figure, legend, mark_events
from components.figures.thinning import finish
from components.shell.lacking import stand_in
from components.shell.strip import strip
from components.shell.viewport import Viewport
from components.text import formats


class Filled(NamedTuple):
    """What a block shows now. A hidden block keeps its parts, out of sight."""

    id: str
    state: Literal["ready", "pending", "empty", "hidden"]
    body: Node = None
    footnote: str = ""
    figure: Figure | None = None


def layout(page: Page, view: View, query: str = "") -> Node:
    """The frame as it stands before its content arrives."""
    if lack := page.lack(view):
        body = [stand_in(view, lack, page.path), dcc.Store(id="seen", data={})]
        return [strip(view, "nothing"), html.Div(body, className="page")]
    waiting = html.Div([html.Div(className="skeleton")] * 2, role="status", **aria(label="Loading"))
    body = [
        html.Header(waiting, id=f"{page.key}-answer", className="answer", **aria(live="polite")),
        html.Div([_frame(page, block, view) for block in page.parts], className="blocks"),
        # assets/js/content.js sets this when a part with inputs waits for Dash to draw it.
        dcc.Store(id={"delivery": page.key}),
        dcc.Store(id="seen", data={}),
    ]
    marks = widgets.data(page=page.key, per_firm=page.per_firm)
    return [
        strip(view, _subject(page, view)),
        html.Div(body, className="page", **marks),
    ]


def _subject(page: Page, view: View) -> Literal["shares", "budget"]:
    if page.needs == "either" and replace(page, needs="shares").lack(view):
        return "budget"
    return "budget" if page.needs == "budget" else "shares"


def containers(page: Page) -> list[str]:
    """The ids of the elements that the heading and the blocks' bodies go into."""
    return [f"{page.key}-answer", *(f"{page.key}-{block.key}-body" for block in page.blocks)]


def render(page: Page, view: View, screen: Viewport | None = None) -> list[Any]:
    """The heading, then a `Filled` for each block that is due. A failure spoils only its block."""
    if lack := page.lack(view):  # The study has changed since the page was opened.
        hidden = [Filled(f"{page.key}-{block.key}", "hidden") for block in page.blocks]
        return [stand_in(view, lack, page.path), *hidden]
    screen, failure = screen or Viewport(), None
    try:
        heading = _heading(page, view)
    except Pending as pending:
        heading = [html.H1(f"{pending}…")]
    except USER_ERRORS as error:
        failure = str(error)
        heading = [html.H1("There is no result for this choice."), notice(failure, "bad")]
        if page.about_firm:
            heading.append(widgets.link("Check and mend the data", "/data"))
    tab = view.query.choice("tab", page.tabs) if page.tabs else ""
    filled = []
    for block in page.blocks:
        name = f"{page.key}-{block.key}"
        if block.tab not in ("", tab):
            filled.append(Filled(name, "hidden"))
        elif name in screen.done:
            _fill(
                name, block, view, screen, failure
            )  # The browser has it; this is for its notices.
        elif name not in screen.later:
            filled.append(_fill(name, block, view, screen, failure))
    for name in view.query.errors:
        view.query.reject(name, "is not possible")
    return [[*heading, *map(notice, view.query.notices)], *filled]


def _heading(page: Page, view: View) -> list[Node]:
    answer = page.answer(view)
    about = [answer.topic or page.title]
    if page.needs == "budget":
        treasury = view.treasury
        about += [treasury.spec.name, formats.day(treasury.marked.date)]
        for note in treasury.notes():
            view.query.notify(note)
    elif page.about_firm:
        about += [view.firm, formats.day(view.date)]
        view.notes()
    return [
        html.P(" · ".join(about), className="eyebrow"),
        html.H1(widgets.unbroken(answer.headline)),
        html.P(widgets.unbroken(answer.detail), className="detail"),
        html.P(view.study.spec.notice, className="study-notice"),
        # Not shown here; saved images print it.
        html.P(" ".join(view.remedies), className="remedies", hidden=True),
    ]


def _fill(
    name: str, block: Block | Figures, view: View, screen: Viewport, failure: str | None
) -> Filled:
    has_controls = isinstance(block, Block) and block.controls is not None
    try:
        content = block.build(view)
    except Pending as pending:
        return Filled(name, "pending", widgets.progress(str(pending), pending.done))
    except USER_ERRORS as error:
        if str(error) != failure:
            return Filled(name, "empty", html.P(str(error), className="empty"))
        # The heading already says it. Controls stay, since they may be the way out.
        return Filled(name, "empty" if has_controls else "hidden")
    if content.body is None and (isinstance(block, Chart) or not has_controls):
        return Filled(name, "hidden")
    if not isinstance(block, Chart):
        return Filled(name, "ready", content.body, content.footnote)
    drawn = content.body
    if block.dated:
        mark_events(drawn, [(event.date, event.name) for event in view.events], view.theme)
    layout = drawn["layout"]
    # Zoom is kept for as long as this stays the same.
    layout["uirevision"] = "|".join([view.entry.key, layout.get("uirevision", "")])
    finished = finish(drawn, screen.chart_width(half=block.half), screen.zooms.get(name))
    above = widgets.legend(legend(drawn)) if content.legend is None else content.legend
    return Filled(name, "ready", above, content.footnote, finished)


def _frame(page: Page, block: Block | Figures | Tabs, view: View) -> Node:
    if isinstance(block, Tabs):
        return tabs(view, page.path, block)
    name = f"{page.key}-{block.key}"
    state: dict[str, Any] = {"data-state": "loading"}
    if block.tab and block.tab != view.query.choice("tab", page.tabs):
        state["data-state"] = "hidden"
    if isinstance(block, Figures):
        return html.Div(html.Div(id=f"{name}-body", className="stats"), id=name, **state)
    tools = []
    if block.downloads:
        tools.append(_tool("data", "Download the data", block, f"{page.key}/{block.key}"))
    body: list[Node] = [html.Div(id=f"{name}-body", className="block-body")]
    reading = block.reading
    if isinstance(block, Chart):
        tools.insert(0, _tool("image", "Download the image", block, name))
        # assets/js/plots.js draws here.
        body.append(html.Div(className="plot", **widgets.data(dated=block.dated)))
        if block.dated:
            reading += " Click a date to go there, drag to zoom, double-click to zoom out."
    title, reading = widgets.explained([block.title, reading])
    head = [
        html.Div([html.H2(title), html.P(reading, className="reading")]),
        html.Div(tools, className="tools"),
    ]
    return html.Section(
        [
            html.Div(head, className="block-head"),
            html.Div(_controls(block, view), className="block-controls"),
            *body,
            html.P(id=f"{name}-footnote", className="footnote"),
        ],
        id=name,
        className="card block half" if block.half else "card block",
        **state,
    )


def _controls(block: Block, view: View) -> Node:
    try:
        return block.controls(view) if block.controls else None
    except USER_ERRORS:
        return None  # The block's content meets the same error, and shows it.


def _tool(kind: str, title: str, block: Block, target: str) -> Node:
    attributes = {f"data-download-{kind}": target, **aria(label=f"{title}: {block.title}")}
    return html.Button(
        icon("download" if kind == "data" else kind), className="tool", title=title, **attributes
    )
