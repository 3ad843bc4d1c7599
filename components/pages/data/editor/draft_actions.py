"""What the editor's buttons do to a draft."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from components.core.actions import Action, Outcome, Request
from components.core.analysis import findings, open_study
from components.core.cache import cached
from components.pages.data.editor.amounts import read_millions
from components.text import formats
from data import DataError, indices
from data.downloads.catalogue import CATALOGUE
from data.editing.currencies import code_problem, rate_name, typed_code
from data.editing.draft import Draft, Row, measure, name_rate
from data.editing.draft_conversion import to_spec
from data.editing.draft_currencies import left_behind, relabel
from data.editing.proposals import Proposal, propose
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile, Table, read_table
from data.storage.library import Entry
from data.storage.loading import build_study
from data.study.schema import Answers, StudySpec

PATH = "/data/edit"
# From a file with more candidate factors than this, the user picks; none is taken unasked.
_FACTORS_TAKEN = 6
_NAMED = 4


def read(content: bytes, label: str, answers: Answers | None) -> Table:
    key = hashlib.sha256(content).digest(), label, answers
    return cached(key, lambda: read_table(content, label, answers))


def table_of(bench: Workbench, file: str) -> Table:
    return read(bench.content(file), bench.label(file), bench.draft.files[file])


def one_upload(request: Request) -> tuple[str, bytes]:
    if len(uploads := request.uploads()) != 1:
        raise DataError(f"{len(uploads)} files arrived, and this takes one. Choose it again.")
    return uploads[0]


def check(spec: StudySpec, tables: Callable[[str], Table]) -> None:
    """Raise the error that opening the study would give, before it is stored."""
    build_study(Path(), spec, tables, "unsaved")


def arrive(entry: Entry, done: str, known_firms: Collection[str] = ()) -> Outcome:
    """Go to the newest firm's results, or to the data's health if something needs attention."""
    study = open_study(entry.path)
    firm = next((name for name in study.firms if name not in known_firms), study.firms[0])
    query = {"study": entry.key, "firm": firm}
    serious = [each for each in findings(study) if each.severity != "note"]
    if any(each.severity == "error" for each in serious):
        return Outcome(f"{done} Its data needs a remedy first.", "warn", "/data", query)
    if serious:
        warning = f"{done} The Data page has {formats.count(len(serious), 'finding')} to look at."
        return Outcome(warning, "warn", "/", query)
    return Outcome(done, path="/", query=query)


def show(
    bench: Workbench, message: str = "", problems: list[str] | None = None, tone: str = "good"
) -> Outcome:
    """Keep the draft and go to its editor."""
    bench.keep()
    text = " ".join([*filter(None, [message]), *(problems or [])])
    query = {"draft": bench.key, "study": bench.draft.target}
    return Outcome(text, "bad" if problems else tone, PATH, query)


def add_files(bench: Workbench, uploads: list[tuple[str, bytes]]) -> Outcome:
    problems = []
    for label, content in uploads:
        known = set(bench.draft.files)
        file = bench.add_file(label, content)
        if file in known:
            problems.append(f"{label} is already here.")
            continue
        try:
            _propose_rows(bench, file)
        except DataError as error:
            bench.draft.remove_file(file)
            problems.append(str(error))
    return show(bench, problems=problems)


def _propose_rows(bench: Workbench, file: str) -> None:
    try:
        proposals = propose(table_of(bench, file), bench.label(file))
    except AmbiguousFile:
        return  # The editor asks, and the answer leads back here.
    if any(row.file == file for row in bench.draft.rows):
        return
    preferred = [each for each in proposals if each.preferred] or proposals[:1]
    many = sum(each.role != "firm" for each in preferred) > _FACTORS_TAKEN
    for each in preferred:
        # A rate is a factor until the user says that a firm's price needs it.
        role = "firm" if each.role == "firm" else "unused" if many else "factor"
        _add_row(bench.draft, file, each, role)


def _add_row(draft: Draft, file: str, proposal: Proposal, role: str) -> None:
    row = draft.add_row(
        file=file,
        column=proposal.column,
        name="" if proposal.pair else proposal.name[:100],
        currency=proposal.currency,
        pair=proposal.pair,
        role=role,
        category="currency" if proposal.role == "exchange_rate" else proposal.category,
        measure=measure(proposal.kind, proposal.unit),
    )
    draft.orient(row)


def recall_pairs(bench: Workbench) -> None:
    """A study file does not say how its rates are quoted, so ask their sources again."""
    offered = {(offer.service, offer.identifier): offer.pair for offer in CATALOGUE.values()}
    rates = [r for r in bench.draft.rows if r.role == "exchange_rate" or r.category == "currency"]
    for file in dict.fromkeys(row.file for row in rates):
        quoted = {}
        with suppress(DataError):  # The editor says what is wrong with the file.
            quoted = {p.column: p.pair for p in propose(table_of(bench, file), bench.label(file))}
        for row in (row for row in rates if row.file == file):
            source = row.series.get("download", {})
            pair = offered.get((source.get("service"), source.get("id")))
            bench.draft.recall_pair(row, pair or quoted.get(row.column))


def report_at_home(draft: Draft) -> None:
    """A new study reports in its firms' currency, if they are known to share one."""
    listed = {row.currency for row in draft.rows if row.role == "firm"}
    if len(listed) == 1 and (code := listed.pop()):
        draft.currency = code
        _orient_all(draft, [row for row in draft.rows if row.pair])


def _orient_all(draft: Draft, rows: list[Row]) -> None:
    for row in rows:
        row.currency = ""
    for row in rows:
        draft.orient(row)


def on_draft(work: Callable[[Request, Workbench], Outcome]) -> Action:
    """An action that first takes what has been typed into the draft."""

    def action(request: Request) -> Outcome:
        bench = Workbench.open(request.view.library, request.text("draft"))
        try:
            _take_fields(bench.draft, request.fields)
        except ValidationError as error:
            raise DataError(f"A field cannot be used: {error.errors()[0]['msg']}.") from None
        bench.keep()
        return work(request, bench)

    return action


def _take_fields(draft: Draft, fields: Mapping[str, Any]) -> None:
    def text(name: str) -> str:
        return str(fields[name] or "").strip()

    def code(name: str) -> str:
        if name.endswith("country"):
            return text(name).upper() if text(name).islower() else text(name)
        return text(name) if text(name) in draft.saved_codes else typed_code(text(name))

    home = draft.currency
    before = {row.id: (row.currency, row.invert) for row in draft.rows}
    for name in {"name", "currency", "frequency", "week_ends"} & fields.keys():
        setattr(draft, name, code(name) if name == "currency" else text(name))
    for row in draft.rows:
        for name in "name", "role", "category", "measure", "country", "currency", "owner":
            if (key := f"{row.id}.{name}") in fields:
                setattr(row, name, code(key) if name in ("country", "currency") else text(key))
        if f"{row.id}.invert" in fields:
            row.invert = text(f"{row.id}.invert") == "inverted"
        if (key := f"{row.id}.market_value") in fields:
            value = read_millions(fields[key], row.market_value, f"market value of {row.name}")
            if value != row.market_value or not row.valued_in:
                # A misspelt code is refused on saving, and its correction is no change of currency.
                row.valued_in = "" if code_problem(draft.currency) else draft.currency
            row.market_value = value
        if (key := f"{row.id}.shares") in fields:
            row.shares = read_millions(fields[key], row.shares, f"shares outstanding of {row.name}")
        if (key := f"{row.id}.scale") in fields:
            row.scale = fields[key]
        name_rate(row)
    if draft.currency != home:
        # Rates follow a new reporting currency, but for those that were just set or named by hand.
        untouched = [row for row in draft.rows if before[row.id] == (row.currency, row.invert)]
        _orient_all(
            draft, [r for r in untouched if r.pair and r.name == rate_name(r.pair, r.invert)]
        )


def chosen_file(request: Request, bench: Workbench) -> str:
    if (file := request.text("file")) not in bench.draft.files:
        raise DataError("That file is no longer in the draft. Reload the page.")
    return file


def answer(request: Request, bench: Workbench) -> Outcome:
    file = chosen_file(request, bench)
    try:
        given = bench.draft.files[file].model_dump() | {request.text("key"): request.text("answer")}
        bench.draft.files[file] = Answers.model_validate(given)
    except ValidationError:
        raise DataError("That is no answer to the question. Reload the page.") from None
    _propose_rows(bench, file)
    return show(bench)


def ask_again(request: Request, bench: Workbench) -> Outcome:
    bench.draft.files[chosen_file(request, bench)] = Answers()
    return show(bench)


def add_column(request: Request, bench: Workbench) -> Outcome:
    file = chosen_file(request, bench)
    column = request.fields.get(f"{file}.column")
    for proposal in propose(table_of(bench, file), bench.label(file)):
        if proposal.column == column:
            _add_row(bench.draft, file, proposal, "firm" if proposal.role == "firm" else "factor")
            return show(bench)
    raise DataError("Choose the series to add first.")


def remove_file(request: Request, bench: Workbench) -> Outcome:
    bench.draft.remove_file(chosen_file(request, bench))
    return show(bench)


def remove_row(request: Request, bench: Workbench) -> Outcome:
    bench.draft.rows = [row for row in bench.draft.rows if str(row.id) != request.text("row")]
    return show(bench)


def remove_index(request: Request, bench: Workbench) -> Outcome:
    bench.draft.rest = indices.dropped(bench.draft.rest, request.text("index"))
    return show(bench)


def keep_amounts(request: Request, bench: Workbench) -> Outcome:
    # The button names a currency, and the field may have been changed since it was drawn.
    if request.argument.get("code") != bench.draft.currency:
        return show(bench)
    relabel(bench.draft)
    return show(bench, f"The amounts and prices are taken to be in {bench.draft.currency}.")


def save(request: Request, bench: Workbench) -> Outcome:
    draft, library = bench.draft, request.view.library
    try:
        spec = to_spec(draft)
    except DataError as error:
        if not left_behind(draft):
            raise
        # Drawn again, the editor lists all that the change of currency leaves to do.
        return show(bench, problems=[str(error)])
    for file in draft.files.keys() - spec.file_names:
        if not any(row.file == file for row in draft.rows):
            try:
                table_of(bench, file)
            except AmbiguousFile:
                raise DataError(
                    f"Answer the question about {bench.label(file)}, or remove it."
                ) from None
    check(spec, lambda file: table_of(bench, file))
    files = {file: bench.content(file) for file in spec.file_names}
    before: tuple[str, ...] = ()
    if draft.target and not request.text("as_new"):
        entry = library.entry(draft.target)
        before = tuple(firm.name for firm in entry.spec().firms_and_indices)
        saved = library.save(entry, draft.revision, spec, files)
    else:
        saved = library.create(library.renamed_copy(spec), files)
    idle = [bench.label(file) for file in draft.files if file not in spec.file_names]
    left = f" No series of {formats.listing(idle)} has a role, so none is used." if idle else ""
    bench.discard()
    return arrive(saved, f"{saved.name} is saved.{_assumed(draft)}{left}", before)


def _assumed(draft: Draft) -> str:
    """An empty listing currency is a guess, and a wrong one would show nowhere else."""
    names = [row.name for row in draft.rows if row.role == "firm" and not row.currency]
    if not names:
        return ""
    return f" The prices of {formats.listing(names, _NAMED)} are taken to be in {draft.currency}."


def discard(request: Request) -> Outcome:
    bench = Workbench.open(request.view.library, request.text("draft"))
    bench.discard()
    return Outcome(path="/data", query={"study": bench.draft.target})


ACTIONS: dict[str, Action] = {
    "add-files": on_draft(lambda request, bench: add_files(bench, request.uploads())),
    "answer": on_draft(answer),
    "ask-again": on_draft(ask_again),
    "add-column": on_draft(add_column),
    "remove-file": on_draft(remove_file),
    "remove-row": on_draft(remove_row),
    "remove-draft-index": on_draft(remove_index),
    "keep-amounts": on_draft(keep_amounts),
    "save-draft": on_draft(save),
    "discard-draft": discard,
}
