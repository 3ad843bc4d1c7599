"""The study editor: bring series in, say what each one is, save."""

from typing import get_args

import dash_mantine_components as dmc
from dash import html

from components.core.page import Node, Screen
from components.core.view import View
from components.elements import forms, widgets
from components.elements.controls import options
from components.figures import palette
from components.pages.data.editor import downloading, draft_actions, replacing
from components.pages.data.editor.amounts import write_millions
from components.pages.data.editor.preview import preview
from data import DataError
from data.downloads.catalogue import CATALOGUE
from data.downloads.services import SERVICES
from data.editing.draft import Row
from data.editing.draft_currencies import left_behind
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile, Table
from data.study.schema import Answers, Frequency, Weekday

_ROLES = {
    "firm": "Firm",
    "factor": "Factor",
    "local": "Local market or bond",
    "exchange_rate": "Exchange rate",
    "shares": "Shares outstanding",
    "risk_free": "Risk-free rate",
    "unused": "Not used",
}
_MEASURES = {
    "price": "Prices or levels",
    "yield percent": "Yields in percent",
    "yield decimal": "Yields in decimals",
    "return percent": "Returns in percent",
    "return decimal": "Returns in decimals",
}
_DIRECTIONS = {"quoted": "As quoted", "inverted": "Inverted"}
_SCALES = {1.0: "Shares", 1e3: "Thousands", 1e6: "Millions"}
_HINTS = {
    "shares": "The counts weight the firm in a sector index. Each holds from its date to the next.",
    "firm": "Currency is that of the prices. Left empty, it is taken to be the reporting currency.",
    "currency": "To convert a share listed in this currency too, enter its code under Currency.",
}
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
        _step("1. Describe the study", "", [_about(bench), *_currency_change(bench)]),
        _step("2. Bring in series", "", _sources(key)),
        _step(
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


def _step(title: str, reading: str, body: Node) -> Node:
    head = html.Div([html.H2(title), html.P(reading, className="reading")])
    return html.Section([head, html.Div(body)], className="card block")


def _indices(bench: Workbench) -> list[Node]:
    def item(name: str) -> Node:
        key = {"draft": bench.key, "index": name}
        return html.Li([name, forms.button("Remove", "remove-draft-index", key, "plain", name)])

    items = [item(index["name"]) for index in bench.draft.rest.get("indices", ())]
    reading = (
        "They follow a firm to its new name. Remove one before you remove a firm that is in it."
    )
    step = _step("Indices and portfolios", reading, html.Ul(items, className="applied"))
    return [step] if items else []


def _about(bench: Workbench) -> Node:
    draft = bench.draft
    frequencies = {each: each.capitalize() for each in get_args(Frequency)}
    return forms.row(
        forms.text("name", "Study name", draft.name, w=260),
        forms.text("currency", "Reporting currency", draft.currency, w=130),
        forms.select("frequency", "Returns", frequencies, draft.frequency, w=120),
        forms.select(
            "week_ends", "Weeks end on", {d: d for d in get_args(Weekday)}, draft.week_ends, w=130
        ),
    )


def _currency_change(bench: Workbench) -> list[Node]:
    if not (problems := left_behind(bench.draft)):
        return []
    code = bench.draft.currency
    keep = forms.button(
        f"They are in {code} already", "keep-amounts", {"draft": bench.key, "code": code}
    )
    return [widgets.notice([*map(html.P, problems), forms.row(keep)])]


def _sources(key: dict[str, str]) -> Node:
    hint = html.Small("CSV, Excel or zip, just as they were exported; several at once")
    examples = "; ".join(f"{service.label}: {service.example}" for service in SERVICES.values())
    offers = dmc.MultiSelect(
        id={"field": "offers"},
        label="Usual factors",
        placeholder="Jet fuel, Brent, currencies, yields, indices",
        data=[
            {
                "group": title,
                "items": options(
                    {k: o.name for k, o in CATALOGUE.items() if o.category == category}
                ),
            }
            for category, title in palette.CATEGORIES.items()
        ],
        searchable=True,
        size="xs",
        className="grows",
    )
    online = [
        forms.row(
            forms.select(
                "service", "Source", {k: s.label for k, s in SERVICES.items()}, "yahoo", w=170
            ),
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
    tools = [forms.button("Remove", "remove-file", key, "plain", label)]
    if not any("download" in row.series for row in rows):
        tools.insert(
            0, forms.upload(f"replace {file}", "Replace with a newer file", "replace-file", key)
        )
    if bench.draft.files[file] != Answers():
        tools.insert(0, forms.button("Change my answers", "ask-again", key, "plain", label))
    try:
        table = draft_actions.table_of(bench, file)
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
        body += [_row(row, table, key) for row in rows]
        if others := {
            name: name for name in table.frame.columns if name not in {row.column for row in rows}
        }:
            choice = forms.select(
                f"{file}.column", f"Other series in this file ({len(others)})", others, None, w=260
            )
            body.append(forms.row(choice, forms.button("Add", "add-column", key, about=label)))
    head = html.Div([html.H3(label), html.Div(tools, className="form-row")], className="file-head")
    return html.Div([head, *body], className="file")


def _quotation(row: Row) -> list[Node]:
    if not row.pair:
        return []
    priced, unit = row.pair
    text = f"As quoted, this is {unit} per {priced}. Inverted, it is {priced} per {unit}."
    return [html.P(text, className="footnote optional for-exchange_rate for-currency")]


def _row(row: Row, table: Table, key: dict[str, str]) -> Node:
    """Every role's fields are there; the style sheet shows those of the chosen role."""

    def field(name: str) -> str:
        return f"{row.id}.{name}"

    def only(roles: str) -> dict[str, str]:
        return {"className": " ".join(["optional", *(f"for-{role}" for role in roles.split())])}

    seen = widgets.notice("The file has no such series.", "bad")
    if row.column in table.frame:
        seen = preview(table.frame[row.column])

    def millions(name: str, label: str, placeholder: str, value: float | None, width: int) -> Node:
        look = {"placeholder": placeholder, "w": width, "autoComplete": "off", **only("firm")}
        return forms.text(field(name), label, write_millions(value), **look)

    scales = {
        repr(scale): words
        for scale, words in ({row.scale: f"{row.scale:g} shares"} | _SCALES).items()
    }
    fields = [
        forms.select(field("role"), "Role", _ROLES, row.role, w=165),
        forms.text(field("name"), "Name", row.name, w=170, **only("firm factor local")),
        forms.select(
            field("measure"),
            "Values are",
            _MEASURES,
            row.measure,
            w=155,
            **only("firm factor local exchange_rate risk_free"),
        ),
        forms.select(
            field("category"),
            "Category",
            palette.CATEGORIES,
            row.category,
            w=130,
            **only("factor local"),
        ),
        forms.text(
            field("country"), "Country", row.country, placeholder="US", w=80, **only("firm local")
        ),
        forms.text(
            field("currency"),
            "Currency",
            row.currency,
            w=100,
            **only("firm exchange_rate currency"),
        ),
        forms.select(
            field("invert"),
            "Direction",
            _DIRECTIONS,
            "inverted" if row.invert else "quoted",
            w=110,
            **only("exchange_rate currency inverted"),
        ),
        millions(
            "market_value", "Market value, millions", "In reporting currency", row.market_value, 150
        ),
        millions("shares", "Shares, millions", "For an index", row.shares, 104),
        forms.text(field("owner"), "Of the firm", row.owner, w=170, **only("shares")),
        forms.select(
            field("scale"), "Counted in", scales, repr(row.scale), w=120, **only("shares")
        ),
    ]
    title = html.Div(
        [
            html.B(row.column),
            forms.button("Remove", "remove-row", key | {"row": row.id}, "plain", row.column),
        ]
    )
    return html.Div(
        [
            html.Div([title, seen], className="series-head"),
            forms.row(*fields),
            *_quotation(row),
            *(
                html.P(text, className=f"footnote optional for-{role}")
                for role, text in _HINTS.items()
            ),
        ],
        className="series",
        role="group",
        **widgets.aria(label=row.column),
    )


SCREEN = Screen(
    draft_actions.PATH, build, draft_actions.ACTIONS | downloading.ACTIONS | replacing.ACTIONS
)
