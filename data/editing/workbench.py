"""Where a draft and its files wait, on disk, so that a reload or a restart loses nothing."""

import hashlib
import re
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from pydantic import ValidationError

from data.editing.draft import Draft
from data.errors import DataError
from data.size_limits import check_size
from data.storage.files import discard, inside, read_bytes, write_atomically
from data.storage.library import Library, slug
from data.study.schema import Answers

_KEPT_SECONDS = 30 * 24 * 3600


@dataclass(frozen=True)
class Workbench:
    folder: Path
    draft: Draft

    @classmethod
    def start(cls, library: Library, draft: Draft, files: Mapping[str, bytes]) -> "Workbench":
        drafts = library.folder / "drafts"
        for old in drafts.glob("*/draft.json"):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                discard(old.parent)
        bench = cls(drafts / secrets.token_hex(12), draft)
        for name, content in files.items():
            write_atomically(bench._path(name), content)
        bench.keep()
        return bench

    @classmethod
    def open(cls, library: Library, key: str) -> "Workbench":
        folder = library.folder / "drafts" / key
        if not re.fullmatch("[0-9a-f]{24}", key) or not (folder / "draft.json").exists():
            raise DataError("This draft was saved or discarded. Start again from the Data page.")
        try:
            return cls(folder, Draft.model_validate_json(read_bytes(folder / "draft.json")))
        except ValidationError:
            raise DataError("This draft is damaged. Start again from the Data page.") from None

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
        write_atomically(self.folder / "draft.json", text.encode())

    def discard(self) -> None:
        discard(self.folder)

    def add_file(self, label: str, content: bytes) -> str:
        """Store a file under a name made from its content, and give that name."""
        check_size(label, len(content))
        given = PurePosixPath(label.replace("\\", "/"))
        suffix = ".txt"
        if re.fullmatch(r"(?i)\.(csv|tsv|xlsx?|zip)", given.suffix):
            suffix = given.suffix.lower()
        name = f"{slug(given.stem)}-{hashlib.sha256(content).hexdigest()[:8]}{suffix}"
        write_atomically(self._path(name), content)
        self.draft.files.setdefault(name, Answers())
        self.draft.labels[name] = given.name
        return name

    def content(self, name: str) -> bytes:
        return read_bytes(self._path(name))

    def label(self, name: str) -> str:
        return self.draft.labels.get(name, name)

    def _path(self, name: str) -> Path:
        return inside(self.folder / "files", name)
