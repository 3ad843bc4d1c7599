"""Where the budget editor is entered from: a new study, a further budget, or a next version."""

from urllib.parse import urlencode

import pandas as pd
from dash import html

from components.core.page import Node
from components.core.view import View
from components.elements import forms, widgets
from components.pages.data.budget import template
from components.text import formats
from data.storage.stored_names import plain_name
from data.study.treasury_schema import BudgetSpec
from data.treasury.versions import newest_versions, versions_of

_MOST_VERSIONS_SHOWN = 4


def starters(view: View | None = None) -> list[Node]:
    """The ways to bring in a budget: into the view's study, or without one into a new study."""
    key = {"study": view.entry.key} if view else {}
    label = "Drop budget and hedges here, or choose them"
    link = f"{template.PATH}?{urlencode(key)}" if key else template.PATH
    return [
        forms.upload("budget", label, "start-budget", key, zone=True),
        forms.row(
            forms.button("Type a budget", "start-budget", key),
            forms.download("Budget template", link),
        ),
    ]


def budgets_card(view: View) -> Node:
    """The study's budgets with their versions. A study that does not open is listed too."""
    spec, key = view.entry.spec(), {"study": view.entry.key}
    parts = [_budget(view, versions_of(spec, each.name)) for each in newest_versions(spec)]
    add = forms.button("Add a budget to this study", "start-budget", key, "plain" if parts else "")
    reading = "Each upload becomes a dated version, and the earlier ones stay."
    if not parts:
        reading = "A budget and its hedges give the cash flow at risk."
    head = html.Div([html.H2(f"Budgets of {spec.name}"), html.P(reading, className="reading")])
    return html.Section([head, *parts, forms.row(add)], className="card block budgets")


def _budget(view: View, versions: list[BudgetSpec]) -> Node:
    name = versions[0].name
    key = {"study": view.entry.key, "budget": name}
    label = ["Drop the next version here", html.Small("Tables that you leave out are carried over")]
    drop = forms.upload(f"version|{name}", label, "start-budget", key, zone=True)
    edit = forms.button("Edit the tables", "start-budget", key, about=name)
    items = [_version(view, each) for each in versions]
    listed = [
        html.Div([html.H3(name), edit], className="series-head"),
        html.Ul(items[:_MOST_VERSIONS_SHOWN], className="versions"),
    ]
    if earlier := items[_MOST_VERSIONS_SHOWN:]:
        summary = formats.count(len(earlier), "earlier version")
        listed.append(widgets.folded(summary, html.Ul(earlier, className="versions")))
    return html.Div([html.Div(drop), html.Div(listed)], className="sources")


def _version(view: View, version: BudgetSpec) -> Node:
    day = formats.day(pd.Timestamp(version.as_of))
    query = urlencode({"study": view.entry.key, "budget": version.name})
    files = formats.listing(sorted({plain_name(file) for file in version.file_names}))
    key = forms.of_study(view) | {"budget": version.name}
    delete = forms.reveal(
        "Delete",
        html.P(f"Delete the version of {day}, with its files and saved trades, for good?"),
        forms.button("Delete this version", "delete-version", key, "danger", version.name),
    )
    return html.Li([html.A(day, href=f"/cash-flow?{query}"), widgets.quiet(files), delete])
