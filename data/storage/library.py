"""The studies that a running app offers. A link names one by its key, never by a path."""

import hashlib
import json
import os
import re
import secrets
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs
from filelock import FileLock, Timeout

from data.errors import DataError
from data.storage import data_folder
from data.storage.data_folder import STUDY_FILE
from data.storage.files import (
    cure_for,
    discard,
    inside,
    make_private_folder,
    read_bytes,
    when_free,
    write_privately,
)
from data.storage.loading import SAMPLE, find_study_file, stamp
from data.study.fields import LONGEST_NAME
from data.study.schema import StudySpec
from data.study.study_file import parse_study, write_study

_JOURNAL = ".saving"
"""While a study is being saved, this file in its folder lists the files that come or go."""
_LOCK_SECONDS = 20
_OPENED = "file-"


def default_folder() -> Path:
    chosen = os.environ.get("VARPRISM_DATA_DIR")
    return Path(chosen) if chosen else platformdirs.user_data_path("VaRprism", appauthor=False)


@dataclass(frozen=True)
class Entry:
    key: str
    path: Path
    stored: bool
    """Whether the study lies in the data folder. The app never rewrites or deletes any other."""

    def spec(self) -> StudySpec:
        return parse_study(read_bytes(self.path), self.path.name)

    @property
    def name(self) -> str:
        try:
            return self.spec().name
        except DataError:
            # A broken study stays listed, so that opening it can say what is wrong.
            return self.path.parent.name

    @property
    def is_online(self) -> bool:
        """Whether the study has series that a refresh would download."""
        with suppress(DataError):
            return any(series.download for series in self.spec().series.values())
        return False

    def files(self, *, missing_ok: bool = False) -> dict[str, bytes]:
        """The data files that the study names."""
        paths = {name: inside(self.path.parent, name) for name in self.spec().file_names}
        return {n: read_bytes(path) for n, path in paths.items() if path.exists() or not missing_ok}

    def revision(self) -> str:
        """A token that changes with every save and refresh. `Library.save` refuses a stale one."""
        try:
            state: object = stamp(self.path)[1:]
        except DataError as error:
            state = str(error)
        return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Library:
    """The study that the app was started on, the sample, and the user's stored studies."""

    opened: Path | None = None
    folder: Path = field(default_factory=default_folder)

    def entries(self) -> dict[str, Entry]:
        """The studies by key. The first is the one that a link without a study opens."""
        paths = sorted(self.folder.absolute().glob(f"studies/[!.]*/{STUDY_FILE}"))
        found = [Entry("sample", SAMPLE, stored=False)]
        found += [Entry(path.parent.name, path, stored=True) for path in paths]
        if self.opened and self.opened.exists():
            file = find_study_file(self.opened)
            known = next((entry for entry in found if entry.path == file), None)
            found.insert(0, known or Entry(_OPENED + slug(file.stem), file, stored=False))
        return {entry.key: entry for entry in found}

    def entry(self, key: str) -> Entry:
        if (entry := self.entries().get(key)) is None:
            raise DataError("This study no longer exists. It may have been deleted in another tab.")
        return entry

    def create(self, spec: StudySpec, files: Mapping[str, bytes]) -> Entry:
        """Store a new study. It is built aside and appears whole, or not at all."""
        # The random end keeps a link to a deleted study from opening a later one of its name.
        key = f"{slug(spec.name)}-{secrets.token_hex(3)}"
        target = self.folder.absolute() / "studies" / key
        aside = target.with_name(f".{key}")
        with self._locked():
            try:
                _write(aside, spec, files)
                when_free(lambda: aside.rename(target))
            finally:
                discard(aside)
        return Entry(key, target / STUDY_FILE, stored=True)

    def save(
        self, entry: Entry, revision: str, spec: StudySpec, files: Mapping[str, bytes] | None = None
    ) -> Entry:
        """Save a changed study, or a copy of it if it is not a stored one.

        New data files have new names, so nothing changes for a reader until the study file is
        replaced.
        """
        if not entry.stored:
            _require_current(entry, revision)
            self._require_own_name(entry, spec.name)
            if spec.name == entry.name:
                spec = self.renamed_copy(spec)
            return self.create(spec, files or entry.files())
        with self._locked():
            _require_current(entry, revision)
            self._require_own_name(entry, spec.name)
            folder = entry.path.parent
            _settle(entry)
            going = entry.spec().file_names - spec.file_names
            coming = {name for name in spec.file_names if not inside(folder, name).exists()}
            write_privately(folder / _JOURNAL, json.dumps(sorted(going | coming)).encode())
            try:
                _write(folder, spec, files or {})
            finally:
                _settle(entry)
        return entry

    def delete(self, entry: Entry, revision: str) -> None:
        """Delete a stored study and its drafts."""
        if not entry.stored:
            raise DataError(f"{entry.name} is not in your data folder, so it is not deleted here.")
        with self._locked():
            _require_current(entry, revision)
            folder = entry.path.parent
            gone = when_free(lambda: folder.rename(folder.with_name(f".{entry.key}")))
        discard(gone)
        for draft in data_folder.drafts(self.folder):
            if data_folder.study_of(draft) == entry.key:
                discard(draft)

    def was_deleted(self, key: str) -> bool:
        """Whether this was the key of a stored study that is no longer there."""
        # A study from the command line is not gone merely because this server was not given it.
        if key in ("", "sample") or key.startswith(_OPENED):
            return False
        try:
            (self.folder / "studies" / key).lstat()
        except (OSError, ValueError) as error:
            return isinstance(error, FileNotFoundError)
        return False

    def sweep(self) -> None:
        """Delete what killed saves left behind, and the drafts that nobody can save any more.

        It is safe while other processes save. What cannot be deleted now waits for the next sweep.
        """
        data_folder.discard_abandoned(self.folder)
        for draft in data_folder.drafts(self.folder):
            if self.was_deleted(data_folder.study_of(draft)):
                discard(draft)
        studies = data_folder.studies(self.folder)
        halves = [each for each in studies if each.name.startswith(".")]
        unsettled = [each for each in studies if os.path.lexists(each / _JOURNAL)]
        if not halves and not unsettled:
            return
        # Whoever holds the lock knows that no save is running.
        with suppress(DataError), self._locked(seconds=0):
            for folder in halves:
                discard(folder)
            for folder in unsettled:
                _settle(Entry(folder.name, folder / STUDY_FILE, stored=True))

    def renamed_copy(self, spec: StudySpec) -> StudySpec:
        """The study under a name that no other has."""
        taken = {_as_listed(entry.name) for entry in self.entries().values()}
        suffixes = ["", " (copy)", *(f" (copy {number})" for number in range(2, len(taken) + 2))]
        names = (spec.name[: LONGEST_NAME - len(suffix)] + suffix for suffix in suffixes)
        free = next(name for name in names if _as_listed(name) not in taken)
        return spec.model_copy(update={"name": free})

    def _require_own_name(self, entry: Entry, name: str) -> None:
        """The list of studies shows only names, so a new one must differ from the others."""
        if name == entry.name:
            return
        # A study from elsewhere stays in the list beside its copy.
        others = [each for each in self.entries().values() if each != entry or not entry.stored]
        if any(_as_listed(each.name) == _as_listed(name) for each in others):
            raise DataError(f"There is already a study called {name}. Choose another name.")

    @contextmanager
    def _locked(self, seconds: float | None = None) -> Iterator[None]:
        """One writer at a time, across threads and processes."""
        timeout = _LOCK_SECONDS if seconds is None else seconds
        try:
            make_private_folder(self.folder / "studies")
            with FileLock(self.folder / "studies" / ".lock", timeout=timeout, mode=0o600):
                yield
        except Timeout:
            raise DataError("Another save is still running. Try again in a moment.") from None
        except OSError as error:
            cure = cure_for(error, "Make it writable, or choose another folder with --data-dir.")
            raise DataError(f"Cannot write to {self.folder}: {error.strerror}. {cure}") from None


def _as_listed(name: str) -> str:
    return " ".join(name.casefold().split())


def _require_current(entry: Entry, revision: str) -> None:
    if entry.revision() != revision:
        raise DataError(
            f"{entry.name} was changed elsewhere after this page was opened, so nothing was "
            "saved. Reload the page to see that change; in the editor, save as a new study."
        )


def _write(folder: Path, spec: StudySpec, files: Mapping[str, bytes]) -> None:
    for name in sorted(spec.file_names & files.keys()):
        path = inside(folder, name)
        if path.suffix.lower() == ".toml":
            raise DataError(f"The data file {name!r} would pass for a study file. Rename it.")
        if not path.exists() or read_bytes(path) != files[name]:
            write_privately(path, files[name])
    write_privately(folder / STUDY_FILE, write_study(spec))


def _settle(entry: Entry) -> None:
    """End a save, however far it came: of its files, keep those that the study file now names."""
    folder = entry.path.parent
    # If the study cannot be read, nobody knows which files it needs, and all of them stay.
    with suppress(DataError, ValueError, TypeError):
        names = json.loads(read_bytes(folder / _JOURNAL))
        needed = {inside(folder, name) for name in (STUDY_FILE, *entry.spec().file_names)}
        for path in {inside(folder, name) for name in names} - needed:
            if path.is_file():
                discard(path)
        discard(folder / _JOURNAL)


def slug(text: str) -> str:
    """Text cut down to what is safe in a URL and in a file name on any system."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:60].strip("-") or "study"
