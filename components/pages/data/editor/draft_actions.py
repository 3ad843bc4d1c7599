"""What the editor's buttons do to a draft."""

from collections.abc import Callable, Collection
from pathlib import Path

from pydantic import ValidationError

from components.core.actions import Action, Outcome, Request
from components.core.analysis import findings, open_study
from components.pages.data.editor.proposing import add_proposed, propose_rows, survey, table_of
from components.pages.data.editor.typed_fields import take_fields
from components.text import formats
from data import DataError, indices
from data.editing.draft import Draft
from data.editing.draft_conversion import to_spec
from data.editing.draft_currencies import left_behind, relabel
from data.editing.draft_rates import follow_currency, is_supplied, supply_rates
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile, Table
from data.storage.library import Entry
from data.storage.loading import build_study
from data.study.schema import Answers, StudySpec

PATH = "/data/edit"
_MOST_FIRMS_NAMED = 4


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
    new_firms = [name for name in study.firms if name not in known_firms]
    firm = next(iter([*new_firms, *study.firms]), "")
    results = "/" if study.firms else "/cash-flow"
    query = {"study": entry.key, "firm": firm}
    serious = [each for each in findings(study) if each.needs_attention]
    if any(each.severity == "error" for each in serious):
        return Outcome(f"{done} Its data needs a remedy first.", "warn", "/data", query)
    if serious:
        warning = f"{done} The Data page has {formats.count(len(serious), 'finding')} to look at."
        return Outcome(warning, "warn", results, query)
    return Outcome(done, path=results, query=query)


def show(
    bench: Workbench, message: str = "", problems: list[str] | None = None, tone: str = "good"
) -> Outcome:
    """Keep the draft, with the rates that its shares need, and go to its editor."""
    supply_rates(bench.draft)
    bench.keep()
    sentences = [message] if message else []
    sentences += problems or []
    query = {"draft": bench.key, "study": bench.draft.target}
    return Outcome(" ".join(sentences), "bad" if problems else tone, PATH, query)


def add_files(bench: Workbench, uploads: list[tuple[str, bytes]]) -> Outcome:
    problems = []
    for label, content in uploads:
        known = set(bench.draft.files)
        file = bench.add_file(label, content)
        if file in known:
            problems.append(f"{label} is already here.")
            continue
        try:
            propose_rows(bench, file)
        except DataError as error:
            bench.draft.remove_file(file)
            problems.append(str(error))
    return show(bench, problems=problems)


def report_at_home(draft: Draft) -> None:
    """A new study reports in its firms' currency, if they are known to share one."""
    listed = {row.currency for row in draft.rows if row.role == "firm"}
    if len(listed) == 1 and (code := listed.pop()):
        draft.currency = code
        follow_currency(draft, [row for row in draft.rows if row.pair])
        supply_rates(draft)


def on_draft(work: Callable[[Request, Workbench], Outcome]) -> Action:
    """An action that first takes what has been typed into the draft."""

    def action(request: Request) -> Outcome:
        bench = Workbench.open(request.view.library, request.text("draft"))
        former_currency = bench.draft.currency
        try:
            take_fields(bench.draft, request.fields)
        except ValidationError as error:
            raise DataError(f"A field cannot be used: {error.errors()[0]['msg']}.") from None
        bench.keep()
        rates_turned = bench.draft.currency != former_currency and any(
            row.pair for row in bench.draft.rows
        )
        try:
            return work(request, bench)
        except DataError as error:
            if not rates_turned:
                raise
            # An error leaves the page as it is, and its old fields would turn the rates back.
            kept = Workbench.open(request.view.library, bench.key)
            return show(kept, problems=[str(error)])

    return action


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
    propose_rows(bench, file)
    return show(bench)


def lasting(answers: Answers) -> Answers:
    """The answers without those to the editor's questions. What stays is Data health's remedy."""
    return Answers(times=answers.times)


def ask_again(request: Request, bench: Workbench) -> Outcome:
    file = chosen_file(request, bench)
    bench.draft.files[file] = lasting(bench.draft.files[file])
    return show(bench)


def add_column(request: Request, bench: Workbench) -> Outcome:
    file = chosen_file(request, bench)
    column = request.fields.get(f"{file}.column")
    for proposal in survey(bench, file):
        if proposal.column == column:
            add_proposed(
                bench.draft, file, proposal, "firm" if proposal.role == "firm" else "factor"
            )
            return show(bench)
    raise DataError("Choose the series to add first.")


def remove_file(request: Request, bench: Workbench) -> Outcome:
    bench.draft.remove_file(chosen_file(request, bench))
    return show(bench)


def remove_row(request: Request, bench: Workbench) -> Outcome:
    draft = bench.draft
    draft.rows = [row for row in draft.rows if str(row.id) != request.text("row")]
    converted = {row.converts for row in draft.rows}
    supply_rates(draft)
    for row in draft.rows:
        if row.converts and row.converts not in converted:
            reason = f"A share is listed in {row.converts}, so {row.name} stays to convert it."
            return show(bench, reason, tone="warn")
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
    supply_rates(draft)
    try:
        spec = to_spec(draft)
    except DataError as error:
        if not left_behind(draft):
            raise
        # Showing the editor again lists everything that the change of currency leaves to do.
        return show(bench, problems=[str(error)])
    _require_answers(bench, draft.files.keys() - spec.file_names)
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
    done = f"{saved.name} is saved.{_assumed(draft)}{_supplied(bench)}{left}"
    return arrive(saved, done, before)


def _require_answers(bench: Workbench, unused_files: Collection[str]) -> None:
    """Refuse to save while a file has no rows only because its question is still unanswered."""
    for file in unused_files:
        if any(row.file == file for row in bench.draft.rows):
            continue
        try:
            table_of(bench, file)
        except AmbiguousFile:
            raise DataError(
                f"Answer the question about {bench.label(file)}, or remove it."
            ) from None


def _assumed(draft: Draft) -> str:
    """A sentence on the firms whose currency was left empty, since no page shows that guess."""
    names = [row.name for row in draft.rows if row.role == "firm" and not row.currency]
    if not names:
        return ""
    return f" The prices of {formats.listing(names, _MOST_FIRMS_NAMED)} are taken to be in {draft.currency}."


def _supplied(bench: Workbench) -> str:
    """A sentence on the rates that the editor chose, which the user may not have seen."""
    rows = [row for row in bench.draft.rows if is_supplied(row)]
    if not rows:
        return ""
    codes = formats.listing([row.currency for row in rows])
    files = formats.listing(list(dict.fromkeys(bench.label(row.file) for row in rows)))
    return f" Prices in {codes} are converted with the rates in {files}."


def discard(request: Request) -> Outcome:
    bench = Workbench.open(request.view.library, request.text("draft"))
    bench.discard()
    return Outcome(path="/data", query={"study": bench.draft.target})


ACTIONS: dict[str, Action] = {
    "add-files": on_draft(lambda request, bench: add_files(bench, request.uploads())),
    "update-rates": on_draft(lambda request, bench: show(bench)),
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
