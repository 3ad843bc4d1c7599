"""Buttons that change something. All of them go through one callback to a named handler."""

import base64
import binascii
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from components.core.view import View
from data import DataError
from data.size_limits import check_size
from data.storage.library import Entry
from data.study.schema import StudySpec


@dataclass(frozen=True)
class Request:
    view: View
    argument: Mapping[str, Any]
    """What the button carries."""
    fields: Mapping[str, Any]
    """The page's form fields, by name."""
    progress: Callable[[str], None] = lambda _: None

    def text(self, name: str) -> str:
        """A field, or else a part of the argument, without surrounding space."""
        return _as_text(self.fields.get(name, self.argument.get(name)))

    def rows(self, name: str) -> list[dict[str, str]] | None:
        """A grid's rows as they were typed, without the empty ones. None if it is not on the page."""
        try:
            rows = self.argument.get("grids", {}).get(name)
            if rows is None:
                return None
            typed = [{key: _as_text(cell) for key, cell in row.items()} for row in rows]
        except (AttributeError, TypeError):
            raise DataError("The table did not arrive whole. Press the button again.") from None
        return [row for row in typed if any(row.values())]

    def uploads(self) -> list[tuple[str, bytes]]:
        """The names and contents of the files that were dropped."""
        files = []
        try:
            for name, address in self.argument["files"]:
                encoded = address.partition(",")[2]
                check_size(name, len(encoded.rstrip("=")) * 3 // 4)
                files.append((str(name), base64.b64decode(encoded)))
        except DataError:
            raise
        except (KeyError, TypeError, AttributeError, ValueError, binascii.Error):
            raise DataError("The upload did not arrive whole. Drop the files again.") from None
        return files

    @property
    def entry(self) -> Entry:
        """The study that the button was drawn for. Unlike a link, it has no default."""
        return self.view.library.entry(self.text("study"))

    def save(self, spec: StudySpec, message: str, **query: str) -> "Outcome":
        """Save a change to the study, unless another tab has changed it meanwhile."""
        entry = self.entry
        saved = self.view.library.save(entry, self.text("revision"), spec)
        if saved.key != entry.key:
            message += f" The original stays as it is: you are now in your own copy, {saved.name}."
        return Outcome(message, query={"study": saved.key, **query})


@dataclass(frozen=True)
class Outcome:
    """What to say, and what to show next."""

    message: str = ""
    tone: str = "good"
    path: str | None = None
    """A page to go to, with only ``query``; otherwise this page is drawn again."""
    query: Mapping[str, str] = field(default_factory=dict)
    """Parameters to set in the URL; an empty one is removed."""


Action = Callable[[Request], Outcome]

VIEWING = frozenset(
    {
        "adopt-decays",
        "analyse-index",
        "best-hedge",
        "choose-currency",
        "clear-hedge",
        "load-scenario",
        "move-budget-date",
        "show-index",
        "show-ticket",
    }
)
"""The actions that only set URL parameters. Read-only users are refused every other one."""

READ_ONLY = "You have read-only access. To change a study, ask whoever runs this server."


def _as_text(value: object) -> str:
    # JSON can carry half of a surrogate pair, which could not be written out again.
    return "" if value is None else str(value).encode(errors="replace").decode().strip()


def is_token(text: object) -> bool:
    """Whether the browser's name for a running action is safe as a file name."""
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{16,32}", text) is not None
