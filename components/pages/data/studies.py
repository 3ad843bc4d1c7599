"""Getting a study in, and keeping it."""

from urllib.parse import urlencode

from dash import html

from components.access import is_read_only
from components.core.page import Block, Content, Figures, Node
from components.core.view import View
from components.elements import forms
from components.pages.data.budget import cards
from data import DataError

TAB = "study"


def start(view: View) -> Content:
    def card(title: str, text: str, *tools: Node) -> Node:
        return html.Div(
            [html.H2(title), html.P(text, className="reading"), *tools], className="card block"
        )

    drop = forms.upload("new", "Drop price files here, or choose them", "new-study", {}, zone=True)
    own_firm = card(
        "Analyse your own firm",
        "The risk in its share price. Start from exports as they come, or from tickers.",
        drop,
        forms.row(
            forms.button("Build a study", "new-study", {}, "primary"),
            forms.upload("import", "Import a study", "import-study", {}),
            forms.download("Template workbook", "/download/template.xlsx"),
        ),
    )
    own_budget = card(
        "Start a study from a budget",
        "Cash flow at risk, from your spreadsheets as they are. It needs no share price.",
        *cards.starters(),
    )
    paper = card(
        "The paper’s airlines, today",
        "Air France-KLM, IAG, Lufthansa, American, United and Delta against fuel, "
        "currencies, rates and their markets. Share prices come from Yahoo, which is "
        "unofficial and for personal use.",
        forms.row(forms.button("Download and build", "paper-study", {})),
    )
    starts = html.Div([own_firm, own_budget, paper], className="starts")
    try:
        budgets = cards.budgets_card(view)
    except DataError:
        return Content(starts)  # The heading says why the study file cannot be read.
    # A treasurer who comes back each month must not take a new study's drop zone for their own.
    comes_first = view.entry.key != "sample" and view.entry.spec().budgets
    return Content([budgets, starts] if comes_first else [starts, budgets])


def manage(view: View) -> Content:
    entry, key = view.entry, forms.of_study(view)
    tools = [
        forms.button("Add a firm or edit", "edit-study", key, "primary"),
        forms.download("Export as zip", f"/download/study.zip?{urlencode({'study': entry.key})}"),
        forms.button("Duplicate", "duplicate-study", key),
    ]
    if entry.is_online:
        tools.insert(1, forms.button("Refresh downloads", "refresh-study", key))
    where = "Changes go into a copy in your data folder; this original is never rewritten."
    if entry.stored:
        where = "" if is_read_only() else f"Stored in {entry.path.parent}"
        name = forms.text("new_name", "New name", entry.name, w=220)
        question = html.P(f"Delete {entry.name} and its data for good?")
        tools += [
            forms.reveal(
                "Rename", forms.row(name, forms.button("Save the name", "rename-study", key))
            ),
            forms.reveal(
                "Delete", question, forms.button("Delete for good", "delete-study", key, "danger")
            ),
        ]
    return Content(forms.row(*tools), footnote=where)


BLOCKS: list[Block | Figures] = [
    Figures("start", start, tab=TAB),
    Block(
        "study",
        "This study",
        "Change it, or take it to another computer.",
        manage,
        downloads=False,
        tab=TAB,
    ),
]
