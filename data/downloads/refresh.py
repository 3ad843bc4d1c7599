"""Downloading a study's online series, for the first time or again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from data.downloads import history
from data.downloads.batch import download_each
from data.downloads.services import COLUMN, Download, identity, to_csv
from data.errors import DataError
from data.storage.files import inside, read_bytes, write_atomically
from data.storage.loading import find_study_file
from data.study.schema import DownloadSpec, SeriesSpec
from data.study.study_file import parse_study

# What to tell a user whose stored file cannot take the download of a series.
Cure = Callable[[DownloadSpec, Path], str]


@dataclass(frozen=True)
class RefreshReport:
    updated: tuple[str, ...]
    """Keys of the series whose files were written."""
    failed: dict[str, str]
    """By series key, why its file was left as it was."""
    notes: dict[str, str] = field(default_factory=dict)
    """By series key, what was joined, corrected or withdrawn."""


def download_all(
    series: Mapping[str, SeriesSpec], progress: Callable[[str], None]
) -> tuple[dict[str, bytes], dict[str, str]]:
    """Download the online series.

    The result is the content of each downloaded file by its name, and the reason for each failure
    by its series' key.
    """
    found, failed = _download(series, progress)
    return {series[key].file: each.to_csv() for key, each in found.items()}, failed


def _download(
    series: Mapping[str, SeriesSpec], progress: Callable[[str], None]
) -> tuple[dict[str, Download], dict[str, str]]:
    failed = _conflicts(series, {key: PurePath(spec.file) for key, spec in series.items()})
    spellings: dict[tuple[str, str] | None, tuple[str, str]] = {}
    wanted = {}
    for key, spec in series.items():
        if spec.download and key not in failed:
            spelling = spec.download.service, spec.download.id
            wanted[key] = spellings.setdefault(_source(spec), spelling)
    found, reasons = download_each(wanted.values(), progress)
    failed |= {key: reasons[each] for key, each in wanted.items() if each in reasons}
    return {key: found[each] for key, each in wanted.items() if each in found}, failed


def _move_the_file(download: DownloadSpec, path: Path) -> str:
    return f"To take the download alone, rename {path} or move it away, and refresh again."


def refresh_study(
    path: Path, progress: Callable[[str], None], cure: Cure = _move_the_file
) -> RefreshReport:
    """Bring the file of each online series up to date. The study file itself is only read.

    ``progress`` is given a line before each download, and each of the report's notes. ``cure``
    words the way out for a series whose history would be lost; the default suits a command line.
    """
    file = find_study_file(path)
    spec = parse_study(read_bytes(file), file.name)
    online = {key: series.download for key, series in spec.series.items() if series.download}
    if not online:
        raise DataError(
            f"{spec.name} has no online series, so there is nothing to refresh. Upload newer "
            "files, or add series by ticker."
        )
    targets = {key: inside(file.parent, series.file) for key, series in spec.series.items()}
    failed = _conflicts(spec.series, targets)
    for key in online:
        if _identity(targets[key]) == _identity(file.resolve()):
            failed[key] = f"Series {key!r} would overwrite the study file. Give it its own file."
    wanted = {key: spec.series[key] for key in online if key not in failed}
    found, missing = _download(wanted, progress)
    failed |= missing
    notes = {}
    for key, download in found.items():
        try:
            note = _store(targets[key], download, cure(online[key], targets[key]))
        except DataError as error:
            failed[key] = str(error)
        else:
            if note:
                notes[key] = note
                progress(f"{key}: {note}")
    return RefreshReport(
        tuple(key for key in online if key not in failed),
        {key: failed[key] for key in online if key in failed},
        notes,
    )


def _store(path: Path, download: Download, cure: str) -> str:
    """Write a download over or onto its file, and return the note on what that did."""
    saved = read_bytes(path) if path.exists() else b""
    try:
        values, note = history.updated(saved, download.values)
    except DataError as error:
        raise DataError(f"{error} {cure}") from None
    write_atomically(path, to_csv(values))
    return note


def _source(spec: SeriesSpec) -> tuple[str, str] | None:
    return identity(spec.download.service, spec.download.id) if spec.download else None


def _identity(path: PurePath) -> str:
    """Windows and macOS take names that differ in case for one file."""
    return str(path).casefold()


def _conflicts(series: Mapping[str, SeriesSpec], paths: Mapping[str, PurePath]) -> dict[str, str]:
    """The online series that a download would break, or that would break another."""
    sharers: dict[str, list[str]] = {}
    for key, path in paths.items():
        sharers.setdefault(_identity(path), []).append(key)
    conflicts = {}
    for key, spec in series.items():
        if not spec.download:
            continue
        keys = sharers[_identity(paths[key])]
        if others := [other for other in keys if _source(series[other]) != _source(spec)]:
            conflicts[key] = (
                f"Series {key!r} would overwrite {spec.file}, which series {others[0]!r} also "
                "uses. Give it its own file."
            )
        elif spec.column != COLUMN:
            conflicts[key] = (
                f"Series {key!r} reads the column {spec.column!r}, which a download does not "
                f'have. Set column = "{COLUMN}".'
            )
    return conflicts
