"""Scripts that few pages need are no part of a first visit.

The grid's script is large. Dash's polyfill makes Plotly take a fifth longer, and serves only the
components that Dash loads lazily, of which the upload field is the one in use.

A reply that holds such a component names the script in a header. assets/js/connection.js then
loads it, before the page sees that reply.
"""

import re
from functools import cached_property
from importlib.resources import files
from typing import Any

import flask
from dash import Dash

_GRID = "dash_ag_grid"
_SUITES = "/_dash-component-suites"
_TAG = re.compile(rf'<script src="[^"]*{_SUITES}/({_GRID}/|dash/deps/polyfill)[^"]*"></script>')


class LateScriptsDash(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        return super().interpolate_index(**parts | {"scripts": _TAG.sub("", parts["scripts"])})

    def name_late_script(self, response: flask.Response) -> flask.Response:
        if flask.request.method == "POST" and response.is_json:
            body = response.get_data()
            if needed := [url for url, sign in self._late_scripts.items() if sign in body]:
                response.headers["Varprism-Script"] = " ".join(needed)
        return response

    @cached_property
    def _late_scripts(self) -> dict[str, bytes]:
        """Each script's address, and the text by which a reply shows that it needs the script."""
        scripts = {each["url"]: f'"{_GRID}"'.encode() for each in self.get_dist([_GRID])[:1]}
        for file in files("dash").joinpath("deps").iterdir():
            if re.fullmatch(r"polyfill.*\.js", file.name):
                scripts[f"{_SUITES}/dash/deps/{file.name}"] = b'"type":"Upload"'
        return scripts
