"""The server's side of the scripts in assets/js: what they are told, and when Dash calls them."""

import json
from collections.abc import Sequence
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State

from components.core import view
from components.core.page import Page
from components.shell import content, frame
from components.text import typed_numbers
from components.text.topics.hedges import MOST_RATIO

# Dash serves the script that comes with the Python package.
_PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def register(app: Dash, pages: Sequence[Page]) -> None:
    """Put the scripts' configuration into the app's page, and declare their callbacks."""
    block = f'<script type="application/json" id="varprism-config">{json.dumps(_config(pages))}</script>'
    app.index_string = app.index_string.replace("{%scripts%}", block + "{%scripts%}")
    _declare_callbacks(app, pages)


def _config(pages: Sequence[Page]) -> dict[str, Any]:
    return {
        "parameters": {
            "everyPage": view.PARAMETERS,
            "ofOneStudy": view.OF_ONE_STUDY,
            "dials": [dial.name for dial in view.DIALS],
            "carried": [name for page in pages for name in page.carried],
            "ofOneFirm": [name for page in pages for name in page.of_one_firm],
        },
        "content": content.ROUTE,
        "plotly": _PLOTLY,
        "numberPatterns": typed_numbers.PATTERNS,
        "mostHedgeRatio": MOST_RATIO,
    }


def _declare_callbacks(app: Dash, pages: Sequence[Page]) -> None:
    def wire(name: str, *dependencies: Any, initial: bool = True) -> None:
        """``name`` is a script's name and that of its function, with a dot between them."""
        function = ClientsideFunction(*name.split("."))
        app.clientside_callback(function, *dependencies, prevent_initial_call=not initial)

    wire("navigation.arrive", Input("place", "data"), initial=False)
    wire("shell.skipMenu", Input("skip", "n_clicks"), initial=False)
    wire("navigation.start", Output("visit", "data"), Input("content", "id"))
    wire("shell.theme", Output("provider", "forceColorScheme"), Input("theme", "n_clicks"))
    wire(
        "shell.toggleMenu",
        Output("shell", "navbar"),
        Input("menu", "opened"),
        State("shell", "navbar"),
    )
    wire("shell.openDrawer", Output("drawer", "opened"), Input("more", "n_clicks"), initial=False)
    every_setting = Input({"setting": ALL, "default": ALL}, "value")
    wire("controls.sync", Output("seen", "data"), every_setting, State("seen", "data"))
    for page in pages:
        parts = [Output(each, "children") for each in frame.containers(page)]
        wire("content.deliver", parts, Input({"delivery": page.key}, "data"), initial=False)
    wire("hedging.typed", Input({"notional": ALL}, "value"), initial=False)
    uploads = {"upload": ALL}
    wire("actions.upload", Input(uploads, "contents"), State(uploads, "filename"), initial=False)
    wire("actions.conclude", Input("outcome", "data"), initial=False)
