"""The callback that runs actions, and the route that reports how far one has come."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any, NoReturn

import flask
from dash import ALL, Dash, Input, Output, State, ctx

from components.access import is_read_only
from components.core.actions import READ_ONLY, VIEWING, Action, Outcome, Request, is_token
from components.core.analysis import USER_ERRORS
from components.core.view import View
from data import DataError
from data.storage.files import discard, when_free, write_privately
from data.storage.library import Library


class _ReadOnlyLibrary(Library):
    """A second lock, should an action in `VIEWING` ever come to save."""

    def _refuse(self, *_arguments: Any, **_options: Any) -> NoReturn:
        raise DataError(READ_ONLY)

    create = save = delete = _refuse


def register(app: Dash, actions: Mapping[str, Action], library: Library) -> None:
    # Progress is kept in a file, since another process may get the question.
    folder = library.folder / "progress"

    @app.callback(
        Output("outcome", "data"),
        Input("action", "data"),
        State({"field": ALL}, "value"),
        prevent_initial_call=True,
    )
    def act(call: Any, _values: Any) -> dict[str, Any]:
        known = isinstance(call, dict) and str(call.get("name")) in actions
        if not (known and is_token(call.get("token")) and isinstance(call.get("argument"), dict)):
            return _refusal("That button is out of date. Reload the page.")
        action, query, argument = actions[call["name"]], call.get("query"), call["argument"]
        fields = {state["id"]["field"]: state.get("value") for state in ctx.states_list[0]}
        if is_read_only():
            if call["name"] not in VIEWING:
                return _refusal(READ_ONLY)
            view = View(_ReadOnlyLibrary(library.opened, library.folder), query)
            return _run(action, Request(view, argument, fields))
        note = folder / call["token"]

        def report(text: str) -> None:
            with suppress(DataError):  # The work matters more than the news of it.
                write_privately(note, text.encode())

        try:
            return _run(action, Request(View(library, query), argument, fields, report))
        finally:
            discard(note)

    @app.server.get("/progress/<token>")
    def progress(token: str) -> flask.Response:
        text = b""
        if is_token(token):
            with suppress(OSError):
                text = when_free((folder / token).read_bytes)
        return flask.Response(text, mimetype="text/plain")


def _run(action: Action, request: Request) -> dict[str, Any]:
    try:
        return asdict(action(request))
    except USER_ERRORS as error:
        return _refusal(str(error))


def _refusal(message: str) -> dict[str, Any]:
    # It may quote a field, and JSON can carry half of a surrogate pair that cannot be sent back.
    message = message.encode(errors="replace").decode()
    # The page is not drawn again, so whatever the user typed stays.
    return asdict(Outcome(message, "bad")) | {"stay": True}
