"""Form fields and buttons. A button sends all the page's fields to the action that it names."""

import json
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from components.access import is_read_only
from components.core.actions import READ_ONLY, VIEWING
from components.core.page import Node
from components.core.view import View
from components.elements.controls import date_input, options
from components.elements.widgets import aria, explained, icon
from components.reports import TITLES
from data import size_limits

_MOST_WITHOUT_SEARCH = 12


def text(name: str, label: str, value: str = "", **more: Any) -> Node:
    return dmc.TextInput(id={"field": name}, label=label, value=value, size="xs", **more)


def select(
    name: str, label: str, choices: Mapping[str, str], value: str | None, **more: Any
) -> Node:
    look = {"size": "xs", "allowDeselect": False, "searchable": len(choices) > _MOST_WITHOUT_SEARCH}
    return dmc.Select(
        id={"field": name}, label=label, data=options(choices), value=value, **look | more
    )


def several(
    name: str, label: str, choices: Mapping[str, str], value: list[str], **more: Any
) -> Node:
    return dmc.MultiSelect(
        id={"field": name}, label=label, data=options(choices), value=value, size="xs", **more
    )


def date(name: str, label: str) -> Node:
    return date_input(id={"field": name}, label=label, placeholder="2019-06-30", w=140)


def export_menu() -> Node:
    """Links to the reports. assets/js/navigation.js adds the current settings to each link."""
    links = [
        html.A(
            title, href=f"/download/report.{suffix}", download="", className="button exports-view"
        )
        for suffix, title in TITLES.items()
    ]
    return reveal("Export", *links)


def of_study(view: View) -> dict[str, str]:
    """The argument of a button that changes the study as this page shows it."""
    return {"study": view.entry.key, "revision": view.revision}


def button(
    label: str, action: str, argument: Mapping[str, Any], look: str = "", about: str = ""
) -> Node:
    """``look`` is primary, danger or plain. ``about`` tells apart buttons that read alike."""
    attributes = _carrying(action, argument)
    if about:
        attributes |= aria(label=f"{label}: {about}")
    return html.Button(label, className=f"button {look}", **attributes, **_barred(action))


def download(label: str, href: str) -> Node:
    return html.A(label, href=href, download="", className="button")


def row(*children: Node) -> Node:
    """Fields and buttons on one line. Enter in a field presses the line's first button."""
    return html.Div(list(children), className="form-row")


def fieldset(title: str, *children: Node) -> Node:
    return html.Fieldset([html.Legend(explained(title)), row(*children)])


def reveal(label: str, *children: Node) -> Node:
    """A button that opens a small form, or a question before something final."""
    return html.Details(
        [html.Summary(label, className="button"), html.Div(list(children), className="card")],
        className="reveal",
    )


def upload(
    name: str, label: Node, action: str, argument: Mapping[str, Any], *, zone: bool = False
) -> Node:
    """A drop zone for several files, or a button for one."""
    face = html.Button(
        [icon("upload"), html.Span(label)] if zone else label,
        className="drop" if zone else "button",
        **_barred(action),
    )
    if _barred(action):
        return html.Div(face)
    target = dcc.Upload(
        face,
        id={"upload": name},
        multiple=zone,
        max_size=size_limits.FILE_BYTES,
        className_active="dropping",
        style_active={},
        style_reject={},
    )
    more: dict[str, Any] = {"data-upload": name, "data-limit": size_limits.FILE_BYTES}
    return html.Div(target, **_carrying(action, argument), **more)


def _barred(action: str) -> dict[str, Any]:
    """The attributes that disable a button which this user may not press.

    They are only a courtesy: `dispatch` refuses the action whatever the page shows.
    """
    barred = is_read_only() and action not in VIEWING
    return {"disabled": True, "title": READ_ONLY} if barred else {}


def _carrying(action: str, argument: Mapping[str, Any]) -> dict[str, Any]:
    return {"data-action": action, "data-argument": json.dumps(argument)}
