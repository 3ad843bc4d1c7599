"""Inputs that are tied to the URL. Each one's id names its query parameter and its default."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.core.page import Node
from components.core.view import View
from components.elements.widgets import aria, data, explained

_SEARCH_FROM = 10
_LONGEST_NUMBER = 40
_LARGEST_NUMBER = 1e15


def setting(name: str, default: object = "") -> dict[str, str]:
    """An id that makes the browser keep the input's value in the URL, unless it is the default."""
    return {"setting": name, "default": str(default)}


def options(choices: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": text} for value, text in choices.items()]


def segmented(
    view: View, name: str, title: str, choices: Mapping[str, str], size: str = "xs"
) -> Node:
    """A few choices side by side; the first is the default."""
    return dmc.SegmentedControl(
        id=setting(name, next(iter(choices))),
        data=options(choices),
        value=view.query.choice(name, choices),
        size=size,
        **aria(label=title),
    )


def select(
    view: View,
    name: str,
    title: str,
    choices: Mapping[str, str],
    default: str | None = None,
    **more: Any,
) -> Node:
    """A drop-down list. The default is the first choice unless one is given."""
    default = next(iter(choices)) if default is None else default
    look = {
        "id": setting(name, default),
        "value": view.query.choice(name, choices, default),
        "searchable": len(choices) >= _SEARCH_FROM,
        "comboboxProps": {"width": "max-content", "position": "bottom-start"},
    }
    return dmc.Select(
        label=explained(title), data=options(choices), allowDeselect=False, size="xs", **look | more
    )


def tags(name: str, title: str, values: Sequence[str], default: Sequence[str], **more: Any) -> Node:
    """A list that the user types."""
    return dmc.TagsInput(
        id=setting(name, "\n".join(default)), label=title, value=list(values), size="xs", **more
    )


def number(view: View, name: str, title: str, default: float | None = None, **more: Any) -> Node:
    """A typed number. Read it with `Query.entry`, which puts any complaint beside it."""
    shown = "" if default is None else f"{default:g}"
    value = view.query.entry(name, -_LARGEST_NUMBER, _LARGEST_NUMBER, default)
    typed = "" if value is None else f"{value:.15g}"
    if name in view.query.errors:
        typed = view.query.text(name)[:_LONGEST_NUMBER]
    look = {"label": explained(title), "debounce": 150, "w": 120}
    return number_input(id=setting(name, shown), value=typed, **look | more)


def number_input(step: float = 1, **props: Any) -> Node:
    """A text field for a number, because a number field silently drops keys that it does not accept.

    assets/js/numbers.js makes the arrow keys change the number by ``step``.
    """
    return dmc.TextInput(size="xs", autoComplete="off", inputProps=data(step=step), **props)


def text(view: View, name: str, title: str, **more: Any) -> Node:
    """Typed text, taken when the user presses Enter or leaves the field."""
    return dmc.TextInput(
        id=setting(name), label=title, value=view.query.text(name), debounce=True, size="xs", **more
    )


def date_input(**props: Any) -> Node:
    look = {"valueFormat": "D MMM YYYY", "clearable": True, "size": "xs"}
    return dmc.DateInput(clearButtonProps=aria(label="Clear the date"), **look | props)


def date(view: View, name: str, title: str, placeholder: str, about: str = "", **more: Any) -> Node:
    """A date field. ``about`` is its accessible name, for when two fields have the same title."""
    value = view.query.date(name)
    return date_input(
        id=setting(name),
        label=title,
        value=f"{value:%Y-%m-%d}" if value else None,
        placeholder=placeholder,
        debounce=300,
        **(aria(label=about) if about else {}),
        **more,
    )


def several(
    view: View, name: str, title: str, choices: Mapping[str, str], default: list[str], **more: Any
) -> Node:
    """Any number of the choices. Read it with `Query.choices`."""
    value = view.query.choices(name, choices, default)
    return dmc.MultiSelect(
        id=setting(name, "\n".join(default)),
        label=title,
        data=options(choices),
        value=value,
        size="xs",
        **more,
    )


def shortcut(label: str, **parameters: str) -> Node:
    """A button that sets parameters which have no input of their own."""
    return html.Button(label, className="shortcut", **sets(**parameters))


def sets(**parameters: str) -> dict[str, Node]:
    """The attributes that make any button a `shortcut`."""
    return data(set=json.dumps(parameters))


def firm_pages(view: View) -> Node:
    """Which firms stand side by side, where there are too many for one page."""
    pages = {key: f"{firms[0]} to {firms[-1]}" for key, firms in view.firm_pages.items()}
    if len(pages) < 2:
        return None
    return select(
        view, "firms_from", "Firms", pages, "", placeholder="Around the chosen firm", clearable=True
    )
