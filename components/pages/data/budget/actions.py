"""What the buttons do that start a budget's draft, change it and save it."""

from collections.abc import Callable
from datetime import date

import pandas as pd
from pydantic import ValidationError

from analytics.cashflow import Budget
from components.core.actions import Action, Outcome, Request
from components.pages.data.budget import doubts, fields
from components.pages.data.budget.progress import lacking, parts_of, progress_of, substance, work_on
from components.text import formats
from data import DataError
from data.editing.budget import files, newer_prices
from data.editing.budget.work import Work
from data.editing.draft import Draft
from data.editing.draft_budget import BudgetDraft
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile
from data.storage.stored_names import plain_name
from data.study.schema import Answers
from data.treasury import read_budget
from data.treasury.budgets import find_budget
from data.treasury.parts import DIVISIBLE
from data.treasury.versions import without_version

PATH = "/data/budget"


def start(request: Request) -> Outcome:
    """Begin a new study, a further budget of the button's study, or its budget's next version."""
    uploads = request.uploads() if "files" in request.argument else []
    draft, kept = Draft(name="", currency=""), {}
    budget = draft.budget = BudgetDraft()
    if "study" in request.argument:
        entry = request.entry
        spec, draft.target = entry.spec(), entry.key
        if name := request.text("budget"):
            former = budget.former = find_budget(spec, name)
            stored = entry.files(missing_ok=True)
            kept = {file: stored[file] for file in former.file_names & stored.keys()}
            draft.files = dict.fromkeys(kept, Answers())
            draft.labels = {file: plain_name(file) for file in kept}
            budget.carried = files.tables_of(spec, former, kept)
            budget.name, budget.firm, budget.sources = name, former.firm or "", dict(budget.carried)
            budget.as_of = _month_after(former.as_of) if uploads else former.as_of
            budget.editing = "" if uploads else "hedges"
        elif spec.budgets:
            budget.name = ""
    library = request.view.library
    work = work_on(library, Workbench.start(library, draft, kept))
    work.budget.accepted = doubts.accepted_before(work)
    return _add_files(work, uploads)


def _month_after(day: date) -> date:
    step = pd.offsets.MonthEnd() if pd.Timestamp(day).is_month_end else pd.DateOffset(months=1)
    return (pd.Timestamp(day) + step).date()


def _show(work: Work, message: str = "", problems: list[str] | None = None) -> Outcome:
    work.bench.keep()
    text = " ".join(filter(None, [message, *(problems or [])]))
    query = {"draft": work.bench.key, "study": work.bench.draft.target}
    return Outcome(text, "bad" if problems else "good", PATH, query)


def _add_files(work: Work, uploads: list[tuple[str, bytes]]) -> Outcome:
    news, problems, given = [], [], set[str]()
    for label, content in uploads:
        try:
            file = work.bench.add_file(label, content)
            files.take_file(work, file, given)
            files.forget_replaced(work, file)
            if file in work.budget.price_files:
                renewed, warning = newer_prices.take_newer_file(work, file)
                news.append(renewed)
                problems.append(warning)
        except AmbiguousFile as error:
            if file not in work.budget.price_files:  # about which the screen asks
                problems.append(str(error))
        except DataError as error:
            problems.append(str(error))
    if uploads:
        # What was proposed before the drop may no longer be the likeliest choice.
        work.budget.entered = {}
    return _show(work, " ".join(filter(None, news)), list(filter(None, problems)))


def _open(request: Request) -> Work:
    library = request.view.library
    return work_on(library, Workbench.open(library, request.text("draft")))


def _on_draft(act: Callable[[Request, Work], Outcome]) -> Action:
    """An action that first takes in what was typed. It confirms none of the proposed answers."""

    def action(request: Request) -> Outcome:
        work = _open(request)
        fields.remember(work, request)
        fields.take_tables(work, request)
        fields.take_description(work, request)
        return act(request, work)

    return action


def _confirm(request: Request, work: Work) -> list[str]:
    """Take in all that the screen shows, proposals too. Gives what could not be used."""
    progress, problems = progress_of(work), []
    fields.remember(work, request)
    # The grid is compared with the table as it was drawn, before any answer changes that.
    drawn = dict(work.budget.sources)
    fields.take_tables(work, request)
    # The questions were about the tables as they were drawn, too. If one changed, they come again.
    if drawn.items() <= work.budget.sources.items():
        problems += fields.take_answers(work, progress)
        problems += fields.take_markets(work, progress, request.progress)
    fields.take_description(work, request)
    return problems


def proceed(request: Request) -> Outcome:
    work = _open(request)
    problems = _confirm(request, work)
    if missing := lacking(work):
        problems.append(f"Give {formats.listing(missing)}.")
    if not progress_of(work).fault:
        work.budget.editing = ""
    return _show(work, problems=problems)


def open_grid(request: Request, work: Work) -> Outcome:
    work.budget.editing = request.text("table") if request.text("table") in parts_of(work) else ""
    return _show(work)


def add_sheet(request: Request, work: Work) -> Outcome:
    file, _, sheet = request.text("sheet").partition("|")
    if file not in work.budget.table_files or request.text("table") not in DIVISIBLE:
        raise DataError("That sheet is no longer in the draft. Reload the page.")
    # A second click must not count its rows twice.
    if request.text("sheet") not in map(fields.source_key, work.budget.sources.values()):
        files.add_sheet(work, request.text("table"), file, sheet or None)
    return _show(work)


def reopen_market(request: Request, work: Work) -> Outcome:
    if (name := request.text("market")) not in work.market_series:
        raise DataError("That market is no longer in the draft. Reload the page.")
    work.budget.reopened = list(dict.fromkeys([*work.budget.reopened, name]))
    return _show(work)


def answer_on_prices(request: Request, work: Work) -> Outcome:
    answers = work.bench.draft.files
    try:
        given = answers[file := request.text("file")].model_dump()
        answers[file] = Answers.model_validate(
            given | {request.text("key"): request.text("answer")}
        )
    except (KeyError, ValidationError):
        raise DataError("That is no answer to the question. Reload the page.") from None
    work.budget.entered = {}
    try:
        news, warning = newer_prices.take_newer_file(work, file)
    except AmbiguousFile:
        return _show(work)
    return _show(work, news, [warning] if warning else [])


def download_prices(request: Request, work: Work) -> Outcome:
    notes, problems = newer_prices.download_again(work, work.market_series, request.progress)
    return _show(
        work, " ".join(notes if problems else ["The prices are renewed.", *notes]), problems
    )


def save(request: Request) -> Outcome:
    work, library = _open(request), request.view.library
    seen = substance(work)
    problems = _confirm(request, work)
    progress = progress_of(work)
    if problems or lacking(work):
        return _show(work, problems=problems or [f"Give {formats.listing(lacking(work))}."])
    if substance(work) != seen or progress.marked is None:
        _show(work)
        return Outcome("Nothing is saved yet. Check what your change gives, then save.", "warn")
    if unanswered := doubts.unanswered(work, progress.doubts):
        work.bench.keep()
        raise DataError(f"{unanswered[0].question} Correct it, or tick that it is as you mean it.")
    replacing = bool(request.text("replacing"))
    spec = work.spec(replacing=replacing)
    Budget(**read_budget(work.study(spec), work.budget.name))  # as it will be read from now on
    if work.entry:
        work.bench.keep()
        entry = library.save(work.entry, request.text("revision"), spec, work.files(spec))
    else:
        entry = library.create(library.renamed_copy(spec), work.files(spec))
    work.bench.discard()
    message = f"{work.budget.name} is saved, as of {formats.day(progress.marked.date)}."
    if work.entry and entry.key != work.entry.key:
        message += (
            f" The original study stays as it is: you are now in your own copy, {entry.name}."
        )
    query = {"study": entry.key, "budget": work.budget.name}
    if find_budget(spec, work.budget.name).previous:
        query["tab"] = "changes"
    return Outcome(message, path="/cash-flow", query=query)


def delete_version(request: Request) -> Outcome:
    spec = request.entry.spec()
    version = find_budget(spec, request.text("budget"))
    day = formats.day(pd.Timestamp(version.as_of))
    done = f"The version of {day} is deleted."
    return request.save(without_version(spec, version.name), done, budget="")


STARTS: dict[str, Action] = {"start-budget": start, "delete-version": delete_version}
ACTIONS: dict[str, Action] = {
    "add-budget-files": _on_draft(lambda request, work: _add_files(work, request.uploads())),
    "continue-budget": proceed,
    "open-budget-grid": _on_draft(open_grid),
    "add-budget-sheet": _on_draft(add_sheet),
    "reopen-market": _on_draft(reopen_market),
    "answer-on-prices": _on_draft(answer_on_prices),
    "download-budget-prices": _on_draft(download_prices),
    "save-budget": save,
}
