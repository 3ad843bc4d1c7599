"""Where a draft and its files wait, on disk, so that a reload or a restart loses nothing."""

import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from pydantic import ValidationError

from data.editing.draft import Draft
from data.errors import DataError
from data.size_limits import check_size
from data.storage.data_folder import DRAFT_FILE, DRAFT_KEY
from data.storage.files import discard, inside, read_bytes, write_privately
from data.storage.library import Library
from data.storage.stored_names import stored_name
from data.study.schema import Answers

_GONE = (
    "This draft was saved or discarded, or it was deleted with its study. Start again from the "
    "Data page."
)


@dataclass(frozen=True)
class Workbench:
    folder: Path
    draft: Draft

    @classmethod
    def start(cls, library: Library, draft: Draft, files: Mapping[str, bytes]) -> "Workbench":
        library.sweep()
        bench = cls(library.folder / "drafts" / secrets.token_hex(12), draft)
        bench.keep()  # first, so that no file lies here without a word of whose it is
        for name, content in files.items():
            bench._write(bench._path(name), content)
        return bench

    @classmethod
    def open(cls, library: Library, key: str) -> "Workbench":
        folder = library.folder / "drafts" / key
        if not DRAFT_KEY.fullmatch(key) or not (folder / DRAFT_FILE).exists():
            raise DataError(_GONE)
        try:
            bench = cls(folder, Draft.model_validate_json(read_bytes(folder / DRAFT_FILE)))
        except ValidationError:
            raise DataError("This draft is damaged. Start again from the Data page.") from None
        bench._follow_study()
        return bench

    @property
    def key(self) -> str:
        return self.folder.name

    def keep(self) -> None:
        """Store the draft, unless it could not be opened again."""
        try:
            text = self.draft.model_dump_json(warnings=False)
            Draft.model_validate_json(text)
        except ValueError:
            raise DataError(
                "A field or a file's name holds what cannot be stored. Reload the page, and type "
                "the last change again."
            ) from None
        self._write(self.folder / DRAFT_FILE, text.encode())

    def discard(self) -> None:
        discard(self.folder)

    def add_file(self, label: str, content: bytes) -> str:
        """Store a file under a name made from its content, and give that name."""
        check_size(label, len(content))
        given = PurePosixPath(label.replace("\\", "/"))
        suffix = ".txt"
        if re.fullmatch(r"(?i)\.(csv|tsv|xlsx?|zip)", given.suffix):
            suffix = given.suffix.lower()
        name = stored_name(given.stem, content, suffix)
        self._write(self._path(name), content)
        self.draft.files.setdefault(name, Answers())
        self.draft.labels[name] = given.name
        return name

    def content(self, name: str) -> bytes:
        return read_bytes(self._path(name))

    def label(self, name: str) -> str:
        return self.draft.labels.get(name, name)

    def _write(self, path: Path, content: bytes) -> None:
        try:
            write_privately(path, content)
        finally:
            # Asked afterwards, since another tab may delete the study at any moment before.
            self._follow_study()

    def _follow_study(self) -> None:
        """Delete the draft, and say so, if its study has been deleted."""
        if Library(folder=self.folder.parents[1]).was_deleted(self.draft.target):
            self.discard()
            raise DataError(_GONE) from None

    def _path(self, name: str) -> Path:
        return inside(self.folder / "files", name)
