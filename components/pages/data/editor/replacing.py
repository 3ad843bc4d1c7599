"""Replacing a file with a newer export, saying which values that loses, and undoing it."""

from contextlib import suppress

from components.core.actions import Outcome, Request
from components.pages.data.editor.draft_actions import (
    chosen_file,
    lasting,
    on_draft,
    one_upload,
    show,
)
from components.pages.data.editor.preview import values_of
from components.pages.data.editor.proposing import read, survey, table_of
from components.text import formats
from data import DataError
from data.editing.draft import Row
from data.editing.workbench import Workbench
from data.reading import AmbiguousFile
from data.wording import listing

_LOSSES_NAMED = 3


def replace_file(request: Request, bench: Workbench) -> Outcome:
    """Put a newer export in a file's place, keeping its roles and remedies."""
    draft = bench.draft
    old = chosen_file(request, bench)
    label, content = one_upload(request)
    rows = [row for row in draft.rows if row.file == old]
    # The old file's answers may not fit the new one, so any question is asked afresh.
    answers = lasting(draft.files[old])
    try:
        columns = read(content, label, answers).frame.columns
        used = [column for row in rows if row.role != "unused" for column in row.columns]
        if lacking := [column for column in used if column not in columns]:
            raise DataError(f"{label} has no series {lacking[0]!r}. Add it as a new file instead.")
    except AmbiguousFile:
        pass  # The editor will ask the question.
    new = bench.add_file(label, content)
    if new != old:
        draft.replaced[old] = draft.files[old]
        if answers.times:
            draft.files[new] = draft.files[new].model_copy(update={"times": answers.times})
        with suppress(AmbiguousFile):
            survey(bench, new)
        for row in rows:
            row.file = new
            row.former_file = row.former_file or old
        draft.remove_file(old)
    lost = losses(bench, new)
    message = f"{label} has taken the old file’s place. {lost}".strip()
    return show(bench, message, tone="warn" if lost else "good")


def restore_file(request: Request, bench: Workbench) -> Outcome:
    draft, new = bench.draft, chosen_file(request, bench)
    moved = [row for row in draft.rows if row.file == new and row.former_file not in ("", new)]
    if not moved:
        raise DataError("That file has replaced no other. Reload the page.")
    for row in moved:
        draft.files.setdefault(row.former_file, draft.replaced[row.former_file])
        row.file, row.former_file = row.former_file, ""
    if not any(row.file == new for row in draft.rows):
        draft.remove_file(new)
    return show(bench, "The old file is back.")


def losses(bench: Workbench, file: str) -> str:
    """The values that the replaced file had and this one lacks, in words."""
    lost = []
    for row in bench.draft.rows:
        is_replaced = row.file == file and row.former_file
        if is_replaced and row.role != "unused" and (words := _loss(bench, row)):
            lost.append(words)
    if not lost:
        return ""
    return (
        f"It lacks {listing(lost, _LOSSES_NAMED)}. Saving drops them, as the two files are not "
        "joined. To keep them, put the old file back, or export the whole history."
    )


def _loss(bench: Workbench, row: Row) -> str:
    former = row.former_file
    try:
        old = read(bench.content(former), bench.label(former), bench.draft.replaced[former]).frame
        new = table_of(bench, row.file).frame
    except DataError:
        return ""  # A file that cannot be read yet has its own notice.
    if not all(column in old and column in new for column in row.columns):
        return ""
    dates = values_of(row, old).index.difference(values_of(row, new).index)
    if dates.empty:
        return ""
    first, last = formats.day(dates[0]), formats.day(dates[-1])
    span = f"on {first}" if len(dates) == 1 else f"from {first} to {last}"
    return f"{formats.count(len(dates), 'value')} of {row.name or row.source} {span}"


ACTIONS = {"replace-file": on_draft(replace_file), "restore-file": on_draft(restore_file)}
