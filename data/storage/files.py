"""Reading and writing a study's files safely."""

import os
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from data import size_limits
from data.errors import DataError
from data.size_limits import check_size

WINDOWS = os.name == "nt"
PAUSES = (0.01,) * 10 + (0.1,) * 29
"""Seconds between attempts on a file that is in use: three in all."""

PARTS = f".{'[0-9a-f]' * 16}.part"
"""The glob pattern of the files that are still being written."""

T = TypeVar("T")


def when_free(operation: Callable[[], T]) -> T:
    """Do something to a file or a folder, waiting while Windows finds it in use.

    Windows refuses to replace, delete or rename what another thread or a virus scanner has open,
    and to open a file that is being replaced. It reports both as a lack of permission.
    """
    if WINDOWS:
        for pause in PAUSES:
            with suppress(PermissionError):
                return operation()
            time.sleep(pause)
    return operation()


def cure_for(error: OSError, usual: str) -> str:
    """What to do about a failure that `when_free` could not wait out."""
    if WINDOWS and isinstance(error, PermissionError):
        return f"If another program, such as Excel, has it open, close it there. {usual}"
    return usual


def discard(path: Path) -> None:
    """Delete a file or a folder that is no longer needed. What cannot be deleted is left."""
    if path.is_dir() and not path.is_symlink():
        with suppress(OSError):
            when_free(lambda: shutil.rmtree(path))
        shutil.rmtree(path, ignore_errors=True)  # all but the file that stopped it
    else:
        with suppress(OSError):
            when_free(path.unlink)


def inside(folder: Path, name: str) -> Path:
    """The path of a file that a study names.

    A study can come from anyone, so a name that leads out of the study's folder is refused.
    """
    try:
        path = (folder / name).resolve()
    except (OSError, ValueError, RuntimeError):
        raise DataError(f"{name!r} cannot be the name of a file. Correct it.") from None
    if not path.is_relative_to(folder.resolve()):
        raise DataError(
            f"The file {name!r} is outside the study's folder. Copy it into the folder and name "
            "it from there."
        )
    return path


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.name, when_free(path.stat).st_size)
        with when_free(lambda: path.open("rb")) as file:
            content = file.read(size_limits.FILE_BYTES + 1)
    except OSError as error:
        cure = cure_for(error, "Check the name.")
        raise DataError(f"Cannot read {path}: {error.strerror}. {cure}") from None
    check_size(path.name, len(content))  # a pipe has no size to ask for
    return content


def write_atomically(path: Path, content: bytes) -> None:
    """Whenever the process dies, the file is wholly the old one or wholly the new one."""
    _write(path, content, private=False)


def write_privately(path: Path, content: bytes) -> None:
    """Write atomically, and let no other account open the file or the folders made for it."""
    _write(path, content, private=True)


def make_private_folder(folder: Path) -> None:
    """Make a folder and those above it that are missing, each for this account alone."""
    for each in [*reversed(folder.parents), folder]:
        if not each.is_dir():
            each.mkdir(mode=0o700, exist_ok=True)


def _write(path: Path, content: bytes, *, private: bool) -> None:
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        if private:
            make_private_folder(path.parent)
            mode = 0o600
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            # A private file stays private when it is replaced.
            mode = 0o600 | (path.stat().st_mode & 0o066 if path.exists() else 0o066)
        try:
            with open(draft, "wb", opener=partial(os.open, mode=mode)) as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            when_free(lambda: draft.replace(path))
        finally:
            discard(draft)
    except OSError as error:
        cure = cure_for(error, "Check that the folder is writable and has room.")
        raise DataError(f"Cannot write {path}: {error.strerror}. {cure}") from None
