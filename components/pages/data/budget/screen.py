"""The budget editor: one column of steps, of which only those show that need an answer."""

import pandas as pd
from dash import html

from components.core.page import Node, Screen
from components.core.view import View
from components.elements import forms, widgets
from components.pages.data.budget import actions, doubts, questions, tables
from components.pages.data.budget.progress import (
    TITLES,
    Progress,
    lacking,
    progress_of,
    title_of,
    work_on,
)
from components.pages.data.editor.screen import step
from components.text import formats
from components.text.topics.budget_review import hedges_in_words, lines_in_words
from data.editing.budget.work import Work
from data.editing.workbench import Workbench
from data.treasury.parts import table_of

_MOST_NOTES_SHOWN = 5


def build(view: View) -> Node:
    work = work_on(view.library, Workbench.open(view.library, view.query.text("draft")))
    progress, editing = progress_of(work), work.budget.editing
    first = [
        _description(work),
        *tables.sources(work, progress),
        *questions.about_price_files(work),
    ]
    steps = [step("Your spreadsheets", "", [*first, *questions.settled(work, progress)])]
    if progress.fault:
        steps.append(_fault(work, progress))
    if editing:
        reading = f"{tables.HINTS[table_of(editing)]} Type in the grid, or paste from Excel."
        steps.append(step(title_of(editing), reading, tables.editor(work)))
    if progress.open:
        reading = "Your answers are kept, and used again next month."
        asked = [questions.question(work, query) for query in progress.open]
        steps.append(step("How to read the tables", reading, asked))
    if progress.needs:
        reading = "Each market needs a year or more of daily or weekly prices up to the as-of date."
        choices = [questions.market_choice(work, need) for need in progress.needs]
        choices.append(questions.terms_of_use(progress.needs))
        steps.append(step("Market prices", reading, choices))
    if progress.marked:
        steps.append(_understood(work, progress))
    next_step, label = _next_step(work, progress)
    steps.append(_save_bar(work, progress, label))
    heading = [
        html.P("Data", className="eyebrow"),
        html.H1(_title(work)),
        html.P(next_step, className="detail"),
    ]
    return html.Div(
        [html.Header(heading, className="answer"), html.Div(steps, className="blocks")],
        className="page budget-editor",
    )


def _title(work: Work) -> str:
    if work.follows_former:
        day = work.budget.as_of
        when = f", as of {formats.day(pd.Timestamp(day))}" if day else ""
        return f"A new version of {work.budget.name}{when}"
    return f"Add a budget to {work.saved.name}" if work.saved else "Bring in your budget"


def _next_step(work: Work, progress: Progress) -> tuple[str, str]:
    """What to do now, and what the main button then does."""
    if work.budget.editing:
        title = TITLES[table_of(work.budget.editing)].lower()
        return f"Edit the {title}. You see the result before it is saved.", "Apply the changes"
    if progress.marked:
        left = doubts.unanswered(work, progress.doubts)
        also = f", answer {formats.count(len(left), 'question')}" if left else ""
        leads_to = "what changed" if work.follows_former else "the cash flow at risk"
        return f"Check what was understood{also}, and save.", f"Save and see {leads_to}"
    if progress.fault:
        return "One thing has to be mended first. Nothing that you gave is lost.", "Check again"
    tasks = []
    if missing := lacking(work):
        tasks.append(f"give {formats.listing(missing)}")
    if "lines" not in work.budget.sources:
        tasks.append("drop or type the lines: what you pay and receive each month")
    if progress.open:
        tasks.append(f"answer {formats.count(len(progress.open), 'question')} on the tables")
    if progress.needs:
        tasks.append(f"confirm the prices of {formats.count(len(progress.needs), 'market')}")
    text = ", then ".join(tasks)
    label = "Get the prices and read the budget" if progress.needs else "Read the budget"
    return f"{text[:1].upper()}{text[1:]}.", label


def _description(work: Work) -> Node:
    draft, budget = work.bench.draft, work.budget
    if work.saved:
        fields = [forms.text("budget_name", "Budget name", budget.name, w=260)]
    else:
        fields = [
            forms.text("name", "Company", draft.name, w=260),
            forms.text("currency", "Reporting currency", draft.currency, w=130),
        ]
    # A text field, since a date field silently empties itself of a form that it does not know.
    day = formats.day(pd.Timestamp(budget.as_of)) if budget.as_of else ""
    fields.append(
        forms.text(
            "as_of", "Trades and forwards as of", day, placeholder="Such as 31 Dec 2025", w=170
        )
    )
    if work.saved and work.saved.firms:
        firms = {firm.name: firm.name for firm in work.saved.firms}
        more = {"placeholder": "None of the study’s firms", "allowDeselect": True, "w": 220}
        fields.append(
            forms.select("firm", "Whose budget it is", firms, budget.firm or None, **more)
        )
    return forms.row(*fields)


def _fault(work: Work, progress: Progress) -> Node:
    parts, key = [html.P(questions.as_sentence(progress.fault))], {"draft": work.bench.key}
    if found := progress.faulty_row:
        table, number = found
        if table == work.budget.editing:
            parts.append(html.P(f"That is row {number} of the grid below."))
        else:
            mend = forms.button("Mend it here", "open-budget-grid", key | {"table": table})
            parts.append(forms.row(mend, html.Span("or mend the file, and drop it again.")))
    elif any(work.label(file) in progress.fault for file in work.budget.table_files):
        parts.append(html.P("Mend the file, and drop it here again."))
    changes = [
        forms.button(f"Change the prices of {name}", "reopen-market", key | {"market": name})
        for name in work.markets
        if name in progress.fault
    ]
    return widgets.notice([*parts, forms.row(*changes) if changes else None], "bad")


def _understood(work: Work, progress: Progress) -> Node:
    assert progress.marked
    sentences = [*lines_in_words(progress.marked), hedges_in_words(progress.marked)]
    notes = [questions.as_sentence(note) for note in (*progress.marked.notes, *progress.notes)]
    body = [
        html.Ul([html.Li(sentence) for sentence in sentences], className="understood"),
        *(widgets.notice(questions.as_sentence(each)) for each in progress.warnings),
        doubts.to_tick(work, progress.doubts),
        html.Ul([html.Li(note) for note in notes[:_MOST_NOTES_SHOWN]], className="notes"),
        widgets.reading_notes(notes[_MOST_NOTES_SHOWN:]),
    ]
    return step("What was understood", "Amounts are at the forwards, before hedges.", body)


def _save_bar(work: Work, progress: Progress, label: str) -> Node:
    key, former = {"draft": work.bench.key, "revision": work.revision}, work.budget.former
    is_ready = progress.marked and not work.budget.editing
    action = "save-budget" if is_ready else "continue-budget"
    buttons = [forms.button(label, action, key, "primary")]
    if is_ready and work.follows_former and former and former.as_of == work.budget.as_of:
        replacing = key | {"replacing": "yes"}
        buttons.append(forms.button("Save in place of the last version", action, replacing))
    sure = forms.button("Discard the draft", "discard-draft", key, "danger")
    buttons.append(forms.reveal("Cancel", html.P("Discard what is not saved?"), sure))
    return html.Div(buttons, className="card save-bar")


SCREEN = Screen(actions.PATH, build, actions.ACTIONS)
