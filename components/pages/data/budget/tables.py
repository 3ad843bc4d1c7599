"""The budget editor's four tables: where each comes from, and the grid of the one being edited."""

from functools import partial
from urllib.parse import urlencode

import pandas as pd
from dash import html

from components.core.cache import cached
from components.core.page import Node
from components.elements import forms, widgets
from components.pages.data.budget import grids, template
from components.pages.data.budget.fields import NO_SHEET, sheet_key, source_key
from components.pages.data.budget.progress import TITLES, Progress, parts_of, title_of
from components.text import formats
from data.editing.budget import files
from data.editing.budget.work import Work
from data.treasury.parts import DIVISIBLE

_MOST_NAMED = 6
HINTS = {
    "lines": "What you pay and receive each month. For an interest rate, give the balances.",
    "hedges": "The side is your own, and a collar has two strikes. Write months as 2026-01.",
    "prices": "Each market’s budget price, and forwards for any months.",
    "policy": "The least and the most cover, for months counted from the as-of date.",
}


def sources(work: Work, progress: Progress) -> list[Node]:
    budget, key = work.budget, {"draft": work.bench.key}
    hint = html.Small("Excel or CSV: your tables, and any price history")
    label = ["Drop files here, or choose them", hint]
    query = urlencode({"study": work.bench.draft.target, "currency": work.currency})
    drop = [
        forms.upload("budget-files", label, "add-budget-files", key, zone=True),
        html.A("Download a template workbook", href=f"{template.PATH}?{query}", download=""),
    ]
    sheets = _sheets(work)
    rows = [_source(work, progress, part, sheets) for part in parts_of(work)]
    if histories := dict.fromkeys(work.label(file) for file in budget.price_files):
        rows.append(html.P(f"Price history: {formats.listing(histories)}", className="footnote"))
    nodes = [html.Div([html.Div(drop), html.Div(rows)], className="sources")]
    in_use = {source_key(source) for source in budget.sources.values()}
    in_use |= set(budget.edited_sheets)
    if idle := {key: label for key, label in sheets.items() if key not in in_use}:
        nodes.append(_unused(work, idle))
    carried = [
        title_of(part).lower()
        for part in parts_of(work)
        if source_key(budget.sources.get(part)) == "carried"
    ]
    if carried and budget.former and (sheets or budget.former.as_of != budget.as_of):
        day = formats.day(pd.Timestamp(budget.former.as_of))
        text = (
            f"Carried over from {day}, since no new file has them: the {formats.listing(carried)}."
        )
        if "prices" in carried:
            text += " The forwards are then still those of that day."
        nodes.append(widgets.notice(text))
    return nodes


def _unused(work: Work, sheets: dict[str, str]) -> Node:
    """The sheets that no table is read from, each with the buttons that bring it in."""
    rows: list[Node] = []
    for sheet, label in list(sheets.items())[:_MOST_NAMED]:
        key = {"draft": work.bench.key, "sheet": sheet}
        buttons = [
            forms.button(
                f"Add to the {TITLES[table].lower()}",
                "add-budget-sheet",
                key | {"table": table},
                about=label,
            )
            for table in DIVISIBLE
        ]
        rows.append(
            html.Div([html.Span(f"Not used: {label}."), *buttons], className="unused-sheet")
        )
    if others := list(sheets.values())[_MOST_NAMED:]:
        rows.append(html.P(f"Nor are these: {formats.listing(others, _MOST_NAMED)}."))
    return widgets.notice(rows)


def _sheets(work: Work) -> dict[str, str]:
    choices = {}
    for file in work.budget.table_files:
        label = work.label(file)
        # A file's name holds a digest of its content.
        found = cached((files.sheets_in, file, label), partial(files.sheets_in, work, file))
        for each in found:
            choices[sheet_key(file, each.sheet)] = (
                f"{each.sheet} in {label}" if each.sheet else label
            )
    return choices


def _source(work: Work, progress: Progress, part: str, sheets: dict[str, str]) -> Node:
    budget, title = work.budget, title_of(part)
    chosen, choices = source_key(budget.sources.get(part)), dict(sheets)
    if part in budget.carried:
        choices["carried"] = "As in the last version"
    if chosen == "typed":
        choices["typed"] = "As edited here"
    choices[NO_SHEET] = "None yet" if part == "lines" else "None"
    size = formats.count(len(progress.tables[part]), "row") if part in progress.tables else ""
    verb = "Add" if chosen == NO_SHEET else "Edit"
    key = {"draft": work.bench.key, "table": part}
    cells = [
        html.Strong(title),
        forms.select(f"source|{part}", "", choices, chosen, **widgets.aria(label=title)),
        widgets.quiet(size),
        forms.button(verb, "open-budget-grid", key, about=title),
    ]
    return html.Div(cells, className="table-source")


def editor(work: Work) -> list[Node]:
    budget = work.budget
    if (rows := grids.rows_of(work, budget.editing)) is None:
        text = "This table cannot be read yet. Answer its questions, or mend its file and drop it again."
        return [html.P(text, className="empty")]
    mark = forms.select(
        "decimal",
        "Your decimal mark",
        grids.DECIMAL_MARKS,
        budget.decimal or None,
        placeholder="Asked for if in doubt",
        w=190,
    )
    return [grids.table_grid(work, budget.editing, rows), forms.row(mark)]
