"""The grid's script is large and few pages use it, so it is no part of a first visit.

A reply that holds a grid names the script in a header. assets/js/connection.js then loads it,
before the page sees that reply.
"""

import re
from functools import cached_property
from typing import Any

import flask
from dash import Dash

_PACKAGE = "dash_ag_grid"
_TAG = re.compile(rf'<script src="[^"]*/_dash-component-suites/{_PACKAGE}/[^"]*"></script>')


class LateScriptsDash(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        return super().interpolate_index(**parts | {"scripts": _TAG.sub("", parts["scripts"])})

    def name_late_script(self, response: flask.Response) -> flask.Response:
        is_page = flask.request.method == "POST" and response.is_json
        if is_page and self._late_script and f'"{_PACKAGE}"'.encode() in response.get_data():
            response.headers["Varprism-Script"] = self._late_script
        return response

    @cached_property
    def _late_script(self) -> str:
        return next((each["url"] for each in self.get_dist([_PACKAGE])), "")
