"""What the Data page's buttons do to a whole study."""

from pathlib import Path

from components.core.actions import Action, Outcome, Request
from components.pages.data.editor import draft_actions
from components.pages.data.editor.proposing import follow_former_names, read, recall_pairs
from components.text import formats
from data import DataError, health
from data.downloads.catalogue import paper_study
from data.downloads.refresh import download_all, refresh_study
from data.downloads.services import SERVICES
from data.editing.draft import Draft
from data.editing.draft_conversion import from_spec
from data.editing.workbench import Workbench
from data.storage import archive
from data.study.schema import DownloadSpec, StudySpec
from data.study.study_file import revised, validate_study

_MOST_REASONS_SHOWN = 3


def new(request: Request) -> Outcome:
    uploads = request.uploads() if "files" in request.argument else []
    bench = Workbench.start(request.view.library, Draft(rest={"preset": "refined"}), {})
    outcome = draft_actions.add_files(bench, uploads)
    draft_actions.report_at_home(bench.draft)
    bench.keep()
    return outcome


def edit(request: Request) -> Outcome:
    entry = request.entry
    revision = entry.revision()  # before reading, so that a save in between counts as a conflict
    draft = _draft_of(entry.spec())
    draft.target, draft.revision = entry.key, revision
    bench = Workbench.start(request.view.library, draft, entry.files(missing_ok=True))
    follow_former_names(bench)
    recall_pairs(bench)
    return draft_actions.show(bench)


def _draft_of(spec: StudySpec) -> Draft:
    """A study's draft, in which a download goes by its source and not by its file's name."""
    draft = from_spec(spec)
    for series in spec.series.values():
        if (source := series.download) and source.service in SERVICES:
            draft.labels[series.file] = f"{source.id} from {SERVICES[source.service].label}"
    return draft


def rename(request: Request) -> Outcome:
    if not (name := request.text("new_name")):
        raise DataError("Type the new name first.")
    return request.save(
        revised(request.entry.spec(), name=name), f"The study is now called {name}."
    )


def duplicate(request: Request) -> Outcome:
    entry, library = request.entry, request.view.library
    copy = library.create(library.renamed_copy(entry.spec()), entry.files())
    return Outcome(f"You are now in {copy.name}.", path="/data", query={"study": copy.key})


def delete(request: Request) -> Outcome:
    entry = request.entry
    name = entry.name
    request.view.library.delete(entry, request.text("revision"))
    return Outcome(f"{name} is deleted.", path="/data")


def import_study(request: Request) -> Outcome:
    library = request.view.library
    name, content = draft_actions.one_upload(request)
    spec, files = archive.unpack(content, name)
    draft_actions.check(spec, lambda file: read(files[file], file, spec.files.get(file)))
    entry = library.create(library.renamed_copy(spec), files)
    return draft_actions.arrive(entry, f"{entry.name} is imported.")


def build_paper_study(request: Request) -> Outcome:
    spec, library = validate_study(paper_study(), "The paper’s study"), request.view.library
    files, failed = download_all(spec.series, request.progress)
    reasons = list(dict.fromkeys(failed.values()))
    if not files:
        raise DataError(f"Nothing could be downloaded. {reasons[0]}")
    if not failed:
        entry = library.create(library.renamed_copy(spec), files)
        return draft_actions.arrive(entry, f"{entry.name} is downloaded and saved.")
    draft = _draft_of(spec)
    for key in failed:
        draft.remove_file(spec.series[key].file)
    names = formats.listing([health.describe_series(spec, key) for key in failed])
    message = f"The study lacks {names}. Here is what did arrive."
    bench = Workbench.start(library, draft, files)
    recall_pairs(bench)
    return draft_actions.show(bench, message, reasons[:_MOST_REASONS_SHOWN])


def refresh(request: Request) -> Outcome:
    entry = request.entry
    report = refresh_study(entry.path, request.progress, _download_in_the_editor)
    spec = entry.spec()
    lines = [f"{formats.count(len(report.updated), 'series', 'series')} refreshed."]
    names_by_reason: dict[str, list[str]] = {}
    for key, reason in report.failed.items():
        names_by_reason.setdefault(reason, []).append(health.describe_series(spec, key))
    for reason, names in names_by_reason.items():
        keep = "keeps its" if len(names) == 1 else "keep their"
        lines.append(f"{formats.listing(names)} {keep} old data. {reason}")
    lines += [f"{health.describe_series(spec, key)}: {note}" for key, note in report.notes.items()]
    return Outcome("\n".join(lines), "bad" if report.failed else "good")


def _download_in_the_editor(download: DownloadSpec, path: Path) -> str:
    return (
        f"To take the download alone, press “Add a firm or edit”, download {download.id} from "
        f"{SERVICES[download.service].label} again, and save."
    )


ACTIONS: dict[str, Action] = {
    "new-study": new,
    "edit-study": edit,
    "rename-study": rename,
    "duplicate-study": duplicate,
    "delete-study": delete,
    "import-study": import_study,
    "paper-study": build_paper_study,
    "refresh-study": refresh,
}
