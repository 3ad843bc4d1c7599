"""The route that fills a page's frame. assets/js/requests.js asks it, and content.js shows the reply.

It is no Dash callback, because a figure would then pass through Dash's store and React on its way
to Plotly.
"""

from collections.abc import Sequence
from typing import Any

import flask
import orjson
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

from components.core.page import Page
from components.core.view import View
from components.shell import frame
from components.shell.viewport import Viewport
from data.storage.library import Library

ROUTE = "/content"


def register(server: flask.Flask, pages: Sequence[Page], library: Library) -> None:
    by_key = {page.key: page for page in pages}

    @server.post(ROUTE)
    def content() -> flask.Response:
        request = flask.request.get_json()
        if not isinstance(request, dict) or str(request.get("page")) not in by_key:
            return flask.Response("The request names no page.", 400, mimetype="text/plain")
        view = View(library, request.get("query"), dark=request.get("dark") is True)
        heading, *blocks = frame.render(by_key[request["page"]], view, Viewport.of(request))
        if view.query.errors and request.get("first") is not True:
            heading, blocks = None, []  # The last good result stays.
        reply = {
            "heading": heading,
            "blocks": [block._asdict() for block in blocks],
            "errors": view.query.errors,
            "props": view.query.props,
            "extra": view.query.extra,
            "pending": view.pending,
        }
        body = orjson.dumps(reply, _as_json, orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_NON_STR_KEYS)
        return flask.Response(body, mimetype="application/json")


def _as_json(value: object) -> Any:
    """What orjson cannot write by itself. Plotly's encoder knows the rest, but is slower."""
    if isinstance(value, Component):
        return value.to_plotly_json()
    return orjson.Fragment(to_json_plotly(value))
