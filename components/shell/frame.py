"""A `Page` in Dash: its empty frame, and the one callback that fills it."""

from itertools import chain
from typing import Any

import orjson
from dash import Dash, Input, Output, State, dcc, html, no_update
from plotly.io.json import to_json_plotly

from components.core.analysis import USER_ERRORS
from components.core.background import Pending
from components.core.page import Block, Chart, Figures, Node, Page, Tabs
from components.core.view import View
from components.elements import controls, widgets
from components.elements.widgets import aria, icon, notice
from components.figures.base import legend, mark_events
from components.figures.thinning import finish
from components.shell.lacking import stand_in
from components.shell.strip import strip
from components.shell.viewport import Viewport
from components.text import formats
from data.storage.library import Library

_GRAPH = {"displayModeBar": False, "doubleClick": "reset+autosize", "showTips": False}


def layout(page: Page, view: View, query: str, width: object = None) -> Node:
    """The frame as it stands before its content arrives."""
    if lack := page.lack(view):
        body = [stand_in(view, lack), dcc.Store(id="seen", data={})]
        return [strip(view, "nothing"), html.Div(body, className="page")]
    waiting = html.Div([html.Div(className="skeleton")] * 2, role="status", **aria(label="Loading"))
    body = [
        html.Header(waiting, id=f"{page.key}-answer", className="answer", **aria(live="polite")),
        html.Div([_frame(page, block, view) for block in page.parts], className="blocks"),
        # assets/js/requests.js puts the URL's query here, and waits for the answer to it.
        dcc.Store(
            id={"request": page.key},
            data={"query": query, "width": width if isinstance(width, int) else None},
        ),
        dcc.Store(id={"answered": page.key}),
        dcc.Store(id="seen", data={}),
    ]
    marks = widgets.data(page=page.key, per_firm=page.per_firm)
    return [
        strip(view, "budget" if page.needs == "budget" else "shares"),
        html.Div(body, className="page", **marks),
    ]


def outputs(page: Page) -> list[Output]:
    return [
        Output({"answered": page.key}, "data"),
        Output(f"{page.key}-answer", "children"),
        *(output for block in page.blocks for output in _outputs(page, block)),
    ]


def register(app: Dash, page: Page, library: Library) -> None:
    @app.callback(outputs(page), Input({"request": page.key}, "data"), State("dark", "data"))
    def fill(request: Any, dark: Any) -> list[Any]:
        request = request if isinstance(request, dict) else {}
        view, serial = View(library, request.get("query"), dark=dark is True), request.get("serial")
        content = render(page, view, Viewport.of(request))
        if view.query.errors and serial is not None:
            content = [no_update] * len(content)  # The last good result stays.
        query = view.query
        reply = {
            "errors": query.errors,
            "props": query.props,
            "extra": orjson.Fragment(to_json_plotly(query.extra)),
            "pending": view.pending,
        }
        return [
            {"serial": serial if isinstance(serial, int) else None, **reply},
            *map(_serialised, content),
        ]


def _serialised(value: Any) -> Any:
    """Figures as JSON, which spares them Dash's slow search of every value for components."""
    is_figure = isinstance(value, dict) and "layout" in value
    return orjson.Fragment(to_json_plotly(value)) if is_figure else value


def render(page: Page, view: View, screen: Viewport | None = None) -> list[Any]:
    """The answer, then each block's outputs. One block's failure leaves the others standing."""
    if lack := page.lack(view):  # The study has changed since the page was opened.
        hidden = [
            ["hidden"] + [no_update] * (len(_outputs(page, each)) - 1) for each in page.blocks
        ]
        return [stand_in(view, lack), *chain.from_iterable(hidden)]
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
            values = ["hidden"]
        elif name in screen.later:
            values = []
        else:
            values = _fill(name, block, view, screen, failure)
        if name in screen.done:
            values = []  # The browser has this block. It was built again only for its notices.
        wanted = len(_outputs(page, block))  # A row of figures has no footnote.
        filled += values[:wanted] + [no_update] * (wanted - len(values))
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


def _outputs(page: Page, block: Block | Figures) -> list[Output]:
    name = f"{page.key}-{block.key}"
    outputs = [Output(name, "data-state"), Output(f"{name}-body", "children")]
    if isinstance(block, Block):
        outputs.append(Output(f"{name}-footnote", "children"))
    if isinstance(block, Chart):
        outputs += [Output(_graph_id(name, block), prop) for prop in ("figure", "style")]
    return outputs


def _fill(
    name: str, block: Block | Figures, view: View, screen: Viewport, failure: str | None
) -> list[Any]:
    """Values in the order of `_outputs`. Outputs beyond the last value stay as they are."""
    try:
        content = block.build(view)
    except Pending as pending:
        return ["pending", widgets.progress(str(pending), pending.done)]
    except USER_ERRORS as error:
        if str(error) != failure:
            return ["empty", html.P(str(error), className="empty"), ""]
        # The heading already says it. Controls stay, since they may be the way out.
        return ["empty" if getattr(block, "controls", None) else "hidden", None, ""]
    if isinstance(block, Figures) and content.body is None:
        return ["hidden", None]
    if not isinstance(block, Chart):
        return ["ready", content.body, content.footnote]
    if (drawn := content.body) is None:
        return ["hidden"]
    if block.dated:
        mark_events(drawn, [(event.date, event.name) for event in view.events], view.theme)
    layout = drawn["layout"]
    # Zoom is kept for as long as this stays the same.
    layout["uirevision"] = "|".join([view.entry.key, layout.get("uirevision", "")])
    finished = finish(drawn, screen.chart_width(half=block.half), screen.zooms.get(name))
    if block.sketched and screen.sliding:
        visible = [trace for trace in finished["data"] if trace.get("hoverinfo") == "skip"]
        view.query.extra["sketches"] = {name: visible}
        return [no_update, no_update, content.footnote]
    return [
        "ready",
        widgets.legend(legend(drawn)),
        content.footnote,
        finished,
        {"height": layout["height"]},
    ]


def _graph_id(name: str, chart: Chart) -> dict[str, Any]:
    return {"chart": name, "dated": chart.dated}


def _frame(page: Page, block: Block | Figures | Tabs, view: View) -> Node:
    if isinstance(block, Tabs):
        return html.Div(
            controls.segmented(view, "tab", "Section", block.titles, size="sm"), className="tabs"
        )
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
        body.append(dcc.Graph(id=_graph_id(name, block), config=_GRAPH, responsive=True))  # type: ignore[arg-type]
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
