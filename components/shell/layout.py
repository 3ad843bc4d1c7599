"""What surrounds every page: navigation, theme, routing and downloads."""

import secrets
from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html

from components.access import is_read_only, is_signed_in
from components.access.sign_in import SIGN_OUT
from components.core.actions import READ_ONLY
from components.core.analysis import USER_ERRORS
from components.core.page import Node
from components.core.view import View
from components.elements import forms
from components.elements.widgets import aria, icon, link, notice
from components.figures.base import FONT
from components.pages import PAGES, SCREENS
from components.pages.data.budget import screen as budget_screen
from components.pages.data.editor import screen as editor_screen
from components.shell import content, dispatch, downloads, frame, moved, scripts
from data import DataError
from data.storage.library import Library

_NO_ANSWER = (
    "VaRprism did not answer, so the page may not match its settings. Check that it is still "
    "running, then reload."
)
_THEME = {
    "fontFamily": FONT,
    "primaryColor": "blue",
    "primaryShade": 8,
    "defaultRadius": "md",
    "colors": {
        "dark": [
            *("#E8ECF4", "#C3CBD9", "#A2ADC0", "#8591A6", "#3A455A"),
            *("#2C3546", "#222B3C", "#1A2130", "#121824", "#0D121B"),
        ]
    },
}


def install(app: Dash, library: Library) -> None:
    """Give a Dash app its layout, callbacks and routes."""
    app.layout = _layout  # drawn for each visitor, whose access it shows
    content.register(app.server, PAGES, library)
    owned = [page.actions for page in PAGES] + [screen.actions for screen in SCREENS]
    actions = {name: action for each in owned for name, action in each.items()}
    dispatch.register(app, actions, library)
    downloads.register(app.server, PAGES, library)
    moved.register(app.server)
    scripts.register(app, PAGES)

    @app.callback(
        Output("content", "children"),
        Output("links", "children"),
        Output("place", "data"),
        Input("visit", "data"),
        prevent_initial_call=True,
    )
    def route(visit: Any) -> tuple[Node, Node, dict[str, str]]:
        visit = visit if isinstance(visit, dict) else {}
        path = str(visit.get("path")).rstrip("/") or "/"
        view = View(library, str(visit.get("query", "")))
        body = _content(path, view)
        # A new id makes React build the inputs afresh; reused ones would lose their first change.
        fresh = f"visit-{secrets.token_hex(4)}"
        place = {"path": path, "title": f"{_title(path)} · VaRprism", "id": fresh}
        return html.Div(body, id=fresh), _links(path, view), place


def _title(path: str) -> str:
    titles = {editor_screen.SCREEN.path: "Study editor", budget_screen.SCREEN.path: "Budget editor"}
    titles |= {page.path: page.title for page in PAGES}
    return titles.get(path, "No such page")


def _content(path: str, view: View) -> Node:
    for page in PAGES:
        if page.path == path:
            return frame.layout(page, view)
    body = [html.H1("There is no such page."), link("Go to the overview", "/")]
    try:
        for screen in SCREENS:
            if screen.path == path:
                if screen.actions and is_read_only():
                    raise DataError(READ_ONLY)
                return screen.build(view)
    except USER_ERRORS as error:
        body = [
            html.H1("This cannot be shown."),
            notice(str(error), "bad"),
            link("Go to Data", "/data"),
        ]
    return html.Div(html.Header(body, className="answer"), className="page")


def _links(path: str, view: View) -> Node:
    # A study with no share price has no use for the pages about one.
    offered = [page for page in PAGES if page.path == path or page.lack(view) != "shares"]
    nodes: list[Node] = []
    for group, grouped in groupby(offered, lambda page: page.group):
        pages = list(grouped)
        if pages[0].lack(view) != "shares":
            nodes.append(html.P(group, className="nav-group"))
        for page in pages:
            current = aria(current="page") if page.path == path else {}
            nodes.append(
                html.A(
                    [icon(page.key), page.title],
                    href=page.path,
                    className="nav-link carries-settings",
                    **current,
                )
            )
    return nodes


def _layout() -> Node:
    brand = html.Div([html.Img(src="/assets/logo.svg", alt=""), "VaRprism"], className="brand")
    theme = html.Button([icon("theme"), "Light or dark"], id="theme", className="nav-link")
    access_note, sign_out = [], []
    if is_read_only():
        about = "You can look at everything and try what-ifs. Nothing is saved."
        access_note.append(html.P("Read-only", className="read-only", title=about))
    if is_signed_in():
        button = html.Button("Sign out", className="nav-link")
        sign_out.append(html.Form(button, action=SIGN_OUT, method="post", className="sign-out"))
    skip = html.Button("Skip the menu", id="skip", className="button skip")
    shell = dmc.AppShell(
        [
            dmc.AppShellHeader(
                [
                    dmc.Burger(id="menu", size="sm", opened=False, **aria(label="Menu")),
                    brand,
                    *access_note,
                ],
                hiddenFrom="md",
                className="top-bar",
            ),
            dmc.AppShellNavbar(
                [
                    skip,
                    brand,
                    *access_note,
                    html.Div(id="links"),
                    forms.export_menu(),
                    theme,
                    *sign_out,
                ],
                className="nav",
            ),
            dmc.AppShellMain(
                [html.Div(notice(_NO_ANSWER, "bad"), id="offline"), html.Div(id="content")],
                id="main",
                tabIndex=-1,
            ),
        ],
        id="shell",
        header={"height": {"base": 48, "md": 0}},
        navbar={"width": 188, "breakpoint": "md", "collapsed": {"mobile": True}},
    )
    stores = [dcc.Store(id=name) for name in ("visit", "place", "action", "outcome")]
    close = html.Button(icon("close"), className="tool", **aria(label="Close the message"))
    toast = html.Div([html.Span(), close], id="toast", role="status")
    return dmc.MantineProvider([*stores, shell, toast], id="provider", theme=_THEME)
