"""Addresses that a release gave out, and that now lead elsewhere."""

import re

import flask
from werkzeug.wrappers import Response

from components.pages.data import sector_index

_INDEX_DOWNLOAD = re.compile(r"/download/tails/(index[a-z-]*\.csv)")


def register(server: flask.Flask) -> None:
    @server.before_request
    def find_the_index_builder() -> Response | None:
        """It is a tab of the Data page, and links to it on the Tails page still open it."""
        request = flask.request
        query = request.query_string.decode(errors="replace")
        if request.path.rstrip("/") == "/tails" and request.args.get("tab") == sector_index.TAB:
            return flask.redirect(f"/data?{query}")
        if download := _INDEX_DOWNLOAD.fullmatch(request.path):
            return flask.redirect(f"/download/data/{download[1]}?{query}")
        return None
