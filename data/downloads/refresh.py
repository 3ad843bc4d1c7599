"""Downloading a study's online series, for the first time or again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath

import pandas as pd

from data.downloads.services import COLUMN, SERVICES, UnavailableError, download
from data.errors import DataError
from data.storage.files import inside, read_bytes, write_atomically
from data.storage.loading import find_study_file
from data.study.schema import DownloadSpec, SeriesSpec
from data.study.study_file import parse_study

# Services do withdraw the odd wrong value, which must not block every later refresh.
_WITHDRAWN_DATES = 5


@dataclass(frozen=True)
class RefreshReport:
    updated: tuple[str, ...]
    """Keys of the series whose files were written."""
    failed: dict[str, str]
    """By series key, why its file was left as it was."""


def download_all(
    series: Mapping[str, SeriesSpec], progress: Callable[[str], None]
) -> tuple[dict[str, bytes], dict[str, str]]:
    """Download the online series.

    The result is the content of each downloaded file by its name, and the reason for each failure
    by its series' key.
    """
    failed = _conflicts(series, {key: PurePath(spec.file) for key, spec in series.items()})
    users: dict[DownloadSpec, list[str]] = {}
    for key, spec in series.items():
        if spec.download and key not in failed:
            users.setdefault(spec.download, []).append(key)
    files: dict[str, bytes] = {}
    unavailable: dict[str, str] = {}
    for number, (wanted, keys) in enumerate(users.items(), 1):
        label = SERVICES[wanted.service].label if wanted.service in SERVICES else wanted.service
        if wanted.service in unavailable:
            reason = f"Did not ask {label} for {wanted.id}. {unavailable[wanted.service]}"
            failed |= dict.fromkeys(keys, reason)
            continue
        progress(f"Downloading {wanted.id} from {label} ({number} of {len(users)})")
        try:
            content = download(wanted.service, wanted.id).to_csv()
        except DataError as error:
            failed |= dict.fromkeys(keys, str(error))
            if isinstance(error, UnavailableError):
                unavailable[wanted.service] = str(error.__cause__)
        else:
            files |= {series[key].file: content for key in keys}
    return files, failed


def refresh_study(path: Path, progress: Callable[[str], None]) -> RefreshReport:
    """Replace the file of each online series. The study file itself is only read."""
    file = find_study_file(path)
    spec = parse_study(read_bytes(file), file.name)
    online = {key: series for key, series in spec.series.items() if series.download}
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
    wanted = {key: series for key, series in online.items() if key not in failed}
    files, missing = download_all(wanted, progress)
    failed |= missing
    for key, series in wanted.items():
        if key not in failed:
            try:
                _check_nothing_is_lost(targets[key], files[series.file])
                write_atomically(targets[key], files[series.file])
            except DataError as error:
                failed[key] = str(error)
    return RefreshReport(
        tuple(key for key in online if key not in failed),
        {key: failed[key] for key in online if key in failed},
    )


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
        if others := [other for other in keys if series[other].download != spec.download]:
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


def _check_nothing_is_lost(path: Path, content: bytes) -> None:
    if not path.exists() or not (saved := read_bytes(path)).strip():
        return
    old, new = _dates(saved), _dates(content)
    cure = "To take the download all the same, move that file away and refresh again."
    if old is None or new is None:
        raise DataError(f"Kept {path.name}, which is not a file that a download wrote. {cure}")
    lost = old.difference(new)
    if len(lost) > _WITHDRAWN_DATES or ((lost < new.min()) | (lost > new.max())).any():
        raise DataError(
            f"Kept {path.name}: the download would lose history. It lacks {len(lost):,} of the "
            f"file's dates, from {lost.min():%Y-%m-%d} to {lost.max():%Y-%m-%d}. {cure}"
        )


def _dates(content: bytes) -> pd.DatetimeIndex | None:
    """The dates of a file in the form that downloads are saved in; None for any other file."""
    header, *rows = content.decode("utf-8-sig", "replace").strip().splitlines() or [""]
    if header != f"date,{COLUMN}":
        return None
    texts = [row.partition(",")[0] for row in rows if row]
    dates = pd.to_datetime(texts, format="%Y-%m-%d", errors="coerce")
    return None if dates.hasnans else dates
