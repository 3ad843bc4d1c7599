"""What in the data folder is VaRprism's own: closing it to other accounts, and clearing it out.

The folder that a user names may hold other things. Those, and whatever a link leads to, are never
changed.
"""

import json
import os
import re
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from data.errors import DataError
from data.storage.files import PARTS, WINDOWS, discard, read_bytes

STUDY_FILE = "study.toml"
DRAFT_FILE = "draft.json"
DRAFT_KEY = re.compile("[0-9a-f]{24}")

_SHELVES = ("studies", "drafts", "progress")
_STUDY_ASIDE = re.compile(r"\.[a-z0-9-]+-[0-9a-f]{6}")  # while it is being made or deleted
_PROGRESS_NOTE = re.compile("[0-9a-f]{16,32}")
_MADE_BY_THE_SYSTEM = (".DS_Store", "lost+found")
_OTHERS = stat.S_IRWXG | stat.S_IRWXO
_SHARED = (
    "it holds other things too, so only VaRprism's own files in it were. To close all of it, give "
    "--data-dir a folder of its own"
)
_DRAFT_SECONDS = 30 * 24 * 3600
_ABANDONED_SECONDS = 3600
"""No running save leaves a file unfinished for this long."""


def studies(folder: Path) -> list[Path]:
    """The folders of the stored studies, and of those that are half made or half deleted."""
    return [path for path in _own_items(folder / "studies") if stat.S_ISDIR(_mode(path))]


def drafts(folder: Path) -> list[Path]:
    return _own_items(folder / "drafts")


def study_of(draft: Path) -> str:
    """The key of the study that a draft's folder edits; empty if it is new or cannot be read."""
    try:
        return str(json.loads(read_bytes(draft / DRAFT_FILE))["target"])
    except (DataError, ValueError, LookupError, TypeError):
        return ""


def discard_abandoned(folder: Path) -> None:
    """Delete old drafts, and the unfinished files and progress notes of killed processes."""
    for draft in drafts(folder):
        is_half = not os.path.lexists(draft / DRAFT_FILE) and _age(draft) > _ABANDONED_SECONDS
        if is_half or _age(draft / DRAFT_FILE) > _DRAFT_SECONDS:
            discard(draft)
    unfinished = _own_items(folder / "progress")
    for item in [*studies(folder), *drafts(folder)]:
        unfinished += [path for path in _tree(item) if path.match(PARTS)]
    for path in unfinished:
        if _age(path) > _ABANDONED_SECONDS:
            discard(path)


def make_private(folder: Path, *, to_write: bool = True) -> list[str]:
    """Take away other accounts' access to an existing data folder. A missing one is not made.

    The result has a sentence for each kind of thing that was left as it is, and one if the folder
    is wanted ``to_write`` and cannot be written. On Windows, files inherit their folder's rights
    and nothing is done.
    """
    folder = Path(os.path.realpath(folder))  # The user chose this link, if it is one.
    if WINDOWS or not stat.S_ISDIR(_mode(folder)):
        return []
    left: dict[str, list[Path]] = {}
    for path, is_shared in _own_paths(folder):
        if is_shared and not _mode(path) & _OTHERS:
            continue
        reason = _SHARED if is_shared else _close(path)
        if reason:
            left.setdefault(reason, []).append(path)
    notes = [_note(reason, paths) for reason, paths in left.items()]
    if to_write and not os.access(folder, os.W_OK | os.X_OK):
        notes.append(
            f"this account cannot write to {folder}, so saving may fail. Make it writable, or "
            "choose another folder with --data-dir."
        )
    return notes


def _own_paths(folder: Path) -> Iterator[tuple[Path, bool]]:
    """All that VaRprism uses, from the top down, and whether other things use it too."""
    shelves = [folder / name for name in _SHELVES]
    mixed = [shelf for shelf in shelves if _holds_others(shelf, _is_own)]
    is_public = bool(_mode(folder) & stat.S_ISVTX)  # as /tmp is
    yield folder, is_public or bool(mixed) or _holds_others(folder, lambda item: item in shelves)
    for shelf in shelves:
        yield shelf, shelf in mixed
        for item in filter(_is_own, _listing(shelf)):
            for path in _tree(item):
                yield path, False


def _holds_others(folder: Path, is_own: Callable[[Path], bool]) -> bool:
    return not all(is_own(item) or item.name in _MADE_BY_THE_SYSTEM for item in _listing(folder))


def _close(path: Path) -> str:
    """Close one file or folder to other accounts, or give the reason why it is left."""
    try:
        found = path.lstat()
    except OSError:
        return ""  # It is not there, or lies in another account's folder, which has been named.
    try:
        if stat.S_ISLNK(found.st_mode):
            return "it is a link. See that what it leads to is private"
        if found.st_uid != os.geteuid():
            return "it belongs to another account. Run VaRprism as that one, or change the owner"
        # A file with a second name elsewhere is not ours alone, and its folder hides it here.
        is_own_file = stat.S_ISREG(found.st_mode) and found.st_nlink == 1
        if found.st_mode & _OTHERS and (is_own_file or stat.S_ISDIR(found.st_mode)):
            handle = os.open(path, os.O_RDONLY | os.O_NOFOLLOW)
            try:
                os.fchmod(handle, stat.S_IMODE(found.st_mode) & ~_OTHERS)
            finally:
                os.close(handle)
    except FileNotFoundError:
        pass  # Another process has just deleted it.
    except OSError as error:
        return f"{error.strerror}. Close it with chmod go-rwx where that is allowed"
    return ""


def _note(reason: str, paths: list[Path]) -> str:
    more = f" (and {len(paths) - 1} more)" if len(paths) > 1 else ""
    return f"{paths[0]}{more} was not made private: {reason}."


def _is_own(item: Path) -> bool:
    """Whether VaRprism keeps such a thing on the shelf where it lies."""
    shelf, name = item.parent.name, item.name
    if shelf == "drafts":
        return bool(DRAFT_KEY.fullmatch(name))
    if shelf == "progress":
        return bool(_PROGRESS_NOTE.fullmatch(name)) or item.match(PARTS)
    if name.startswith("."):
        return name == ".lock" or bool(_STUDY_ASIDE.fullmatch(name))
    return os.path.lexists(item / STUDY_FILE)


def _own_items(shelf: Path) -> list[Path]:
    return [item for item in _listing(shelf) if _is_own(item) and not stat.S_ISLNK(_mode(item))]


def _tree(path: Path) -> Iterator[Path]:
    yield path
    for inner in _listing(path):
        yield from _tree(inner)


def _listing(folder: Path) -> list[Path]:
    """What a folder holds; nothing for a file, a link, or a folder that cannot be read."""
    with suppress(OSError):
        if stat.S_ISDIR(_mode(folder)):
            return sorted(folder.iterdir())
    return []


def _mode(path: Path) -> int:
    try:
        return path.lstat().st_mode
    except OSError:
        return 0


def _age(path: Path) -> float:
    """The seconds since the last change; none for what does not exist."""
    try:
        return time.time() - path.lstat().st_mtime
    except OSError:
        return 0
