"""The study editor: bring series in, say what each one is, save."""

from typing import get_args

import dash_mantine_components as dmc
from dash import html

from components.core.page import Node, Screen
from components.core.view import View
from components.elements import forms, widgets
from components.elements.controls import options
from components.figures import palette
from components.pages.data.editor import (
    currency_choice,
    downloading,
    draft_actions,
    proposing,
    replacing,
)
from components.pages.data.editor.series_row import series_row
from data import DataError
from data.downloads.catalogue import CATALOGUE
from data.downloads.services import SERVICES
from data.editing.draft_currencies import left_behind
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile
from data.study.schema import Frequency, Weekday

_ROLE_HELP = (
    "A firm is a share to analyse, and a factor is something that may move it. Local markets or "
    "bonds with the same name form one factor that differs by country. An exchange rate converts "
    "a foreign share, so it must give the reporting currency per unit of the other: invert it if not."
)


def build(view: View) -> Node:
    bench = Workbench.open(view.library, view.query.text("draft"))
    draft, key = bench.draft, {"draft": bench.key}
    heading = [
        html.P("Data", className="eyebrow"),
        html.H1(f"Edit {draft.name}" if draft.target else "Build a study"),
        html.P(
            "Bring in a share price and at least one factor, with a year or more of shared history.",
            className="detail",
        ),
    ]
    files = [_file(bench, file) for file in draft.files]
    buttons = [forms.button("Save the study", "save-draft", key, "primary")]
    if draft.target:
        buttons.append(forms.button("Save as a new study", "save-draft", key | {"as_new": "yes"}))
    sure = forms.button("Discard the draft", "discard-draft", key, "danger")
    steps = [
        step("1. Describe the study", "", [_about(bench), *_currency_change(bench)]),
        step("2. Bring in series", "", _sources(key)),
        step(
            "3. Confirm what each series is",
            _ROLE_HELP,
            files or html.P("No series yet. Drop a file or download one above.", className="empty"),
        ),
        *_indices(bench),
        html.Div(
            [*buttons, forms.reveal("Cancel", html.P("Discard what is not saved?"), sure)],
            className="card save-bar",
        ),
    ]
    return html.Div(
        [html.Header(heading, className="answer"), html.Div(steps, className="blocks")],
        className="page",
    )


def step(title: str, reading: str, body: Node) -> Node:
    head = html.Div([html.H2(title), html.P(reading, className="reading")])
    return html.Section([head, html.Div(body)], className="card block")


def _indices(bench: Workbench) -> list[Node]:
    def item(name: str) -> Node:
        key = {"draft": bench.key, "index": name}
        return html.Li([name, forms.button("Remove", "remove-draft-index", key, "plain", name)])

    items = [item(index["name"]) for index in bench.draft.rest.get("indices", ())]
    if not items:
        return []
    reading = (
        "They follow a firm to its new name. Remove one before you remove a firm that is in it."
    )
    return [step("Indices and portfolios", reading, html.Ul(items, className="applied"))]


def _about(bench: Workbench) -> Node:
    draft = bench.draft
    frequencies = {each: each.capitalize() for each in get_args(Frequency)}
    weekdays = {day: day for day in get_args(Weekday)}
    fields = [
        forms.text("name", "Study name", draft.name, w=260),
        forms.text("currency", "Reporting currency", draft.currency, w=130),
        forms.select("frequency", "Returns", frequencies, draft.frequency, w=120),
        forms.select("week_ends", "Weeks end on", weekdays, draft.week_ends, w=130),
    ]
    # Any button makes the rates follow the reporting currency. This one does nothing else.
    if any(row.pair for row in draft.rows) or draft.rate_tables.keys() & draft.files.keys():
        fields.append(
            forms.button("Update the exchange rates", "update-rates", {"draft": bench.key})
        )
    return forms.row(*fields)


def _currency_change(bench: Workbench) -> list[Node]:
    if not (problems := left_behind(bench.draft)):
        return []
    code = bench.draft.currency
    keep = forms.button(
        f"They are in {code} already", "keep-amounts", {"draft": bench.key, "code": code}
    )
    return [widgets.notice([*map(html.P, problems), forms.row(keep)])]


def _offers_in(category: str) -> dict[str, str]:
    return {key: offer.name for key, offer in CATALOGUE.items() if offer.category == category}


def _sources(key: dict[str, str]) -> Node:
    hint = html.Small("CSV, Excel or zip, just as they were exported; several at once")
    examples = "; ".join(f"{service.label}: {service.example}" for service in SERVICES.values())
    offers = dmc.MultiSelect(
        id={"field": "offers"},
        label="Usual factors",
        placeholder="Jet fuel, Brent, currencies, yields, indices",
        data=[
            {"group": title, "items": options(_offers_in(category))}
            for category, title in palette.CATEGORIES.items()
        ],
        searchable=True,
        size="xs",
        className="grows",
    )
    services = {name: service.label for name, service in SERVICES.items()}
    online = [
        forms.row(
            forms.select("service", "Source", services, "yahoo", w=170),
            forms.text("identifiers", "Tickers or identifiers", placeholder="DAL, UAL", flex=1),
            forms.button("Download", "download", key),
        ),
        html.P(f"For example, {examples}.", className="footnote"),
        forms.row(offers, forms.button("Add factors", "add-offers", key)),
        html.P(" ".join(service.notice for service in SERVICES.values()), className="footnote"),
    ]
    files = [
        forms.upload(
            "files", ["Drop files here, or choose them", hint], "add-files", key, zone=True
        ),
        html.A("Download a template workbook", href="/download/template.xlsx", download=""),
    ]
    return html.Div([html.Div(files), html.Div(online)], className="sources")


def _file(bench: Workbench, file: str) -> Node:
    key, label = {"draft": bench.key, "file": file}, bench.label(file)
    rows = [row for row in bench.draft.rows if row.file == file]
    tools = []
    answers = bench.draft.files[file]
    if answers != draft_actions.lasting(answers):
        tools.append(forms.button("Change my answers", "ask-again", key, "plain", label))
    if not any("download" in row.series for row in rows):
        tools.append(
            forms.upload(f"replace {file}", "Replace with a newer file", "replace-file", key)
        )
    tools.append(forms.button("Remove", "remove-file", key, "plain", label))
    try:
        table = proposing.table_of(bench, file)
    except AmbiguousFile as ambiguity:
        question = ambiguity.questions[0]
        buttons = [
            forms.button(text, "answer", key | {"key": question.key, "answer": answer})
            for answer, text in question.choices.items()
        ]
        body = [widgets.notice([html.P(question.text), forms.row(*buttons)])]
    except DataError as error:
        body = [widgets.notice(str(error), "bad")]
    else:
        body = [widgets.reading_notes(table.notes)]
        if lost := replacing.losses(bench, file):
            back = forms.button("Put the old file back", "restore-file", key, about=label)
            words = html.P(f"This file replaces an older one. {lost}")
            body.append(widgets.notice([words, forms.row(back)]))
        body += [series_row(bench.draft, row, table, key) for row in rows]
        body += currency_choice.currency_choice(bench, file, table)
        taken = {row.column for row in rows}
        if rates := bench.draft.rate_tables.get(file):
            taken.update(rates.columns.values())
        others = {name: name for name in table.frame.columns if name not in taken}
        if others:
            choice = forms.select(
                f"{file}.column", f"Other series in this file ({len(others)})", others, None, w=260
            )
            body.append(forms.row(choice, forms.button("Add", "add-column", key, about=label)))
    head = html.Div([html.H3(label), html.Div(tools, className="form-row")], className="file-head")
    return html.Div([head, *body], className="file")


SCREEN = Screen(
    draft_actions.PATH,
    build,
    draft_actions.ACTIONS | downloading.ACTIONS | replacing.ACTIONS | currency_choice.ACTIONS,
)
