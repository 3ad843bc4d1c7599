"""Reading and writing a study's files safely."""

import os
import secrets
from pathlib import Path

from data import size_limits
from data.errors import DataError
from data.size_limits import check_size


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
        check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            content = file.read(size_limits.FILE_BYTES + 1)
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Check the name.") from None
    check_size(path.name, len(content))  # a pipe has no size to ask for
    return content


def write_atomically(path: Path, content: bytes) -> None:
    """Whenever the process dies, the file is wholly the old one or wholly the new one."""
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise DataError(
            f"Cannot write {path}: {error.strerror}. Check that the folder is writable and has room."
        ) from None
