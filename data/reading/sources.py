"""A file of any kind to its sheets."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

from data import size_limits
from data.errors import DataError
from data.reading.report import Report
from data.reading.sheet import Sheet, check_cells, column_number
from data.reading.text import decode, split
from data.reading.workbooks import XLS, damaged, workbook_sheets

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DATA_SUFFIXES = {"", ".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods"}
_MOST_MEMBERS = 2000


class _Allowance:
    """One limit for all that is unpacked, the workbooks inside a zip included."""

    def __init__(self, name: str) -> None:
        self.name, self.left = name, size_limits.UNPACKED_BYTES

    def spend(self, archive: zipfile.ZipFile) -> None:
        self.left -= sum(member.file_size for member in archive.infolist())
        if self.left < 0:
            raise DataError(
                f"{self.name} unpacks to more than the limit of {size_limits.UNPACKED_BYTES // 10**6} "
                "MB. Split it, or export only the series that you need."
            )


def is_text(content: bytes) -> bool:
    """Whether the file is neither a workbook nor a zip."""
    return not content.startswith(XLS + _ZIP)


def open_sheets(content: bytes, name: str, report: Report) -> Iterator[Sheet]:
    return _sheets(content, name, report, _Allowance(name), nested=False)


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except Exception:  # each method of compression has errors of its own
        raise damaged(name) from None


def _sheets(
    content: bytes, name: str, report: Report, allowance: _Allowance, *, nested: bool
) -> Iterator[Sheet]:
    if content.startswith(XLS):
        yield from workbook_sheets(content, len(content), name, report)
        return
    if is_text(content):
        yield split(decode(content, name, report), name)
        return
    with _unpacking(name):
        archive = zipfile.ZipFile(io.BytesIO(content))
    allowance.spend(archive)
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        with _unpacking(name):
            _check_workbook(archive, name)
        unpacked = sum(member.file_size for member in archive.infolist())
        yield from workbook_sheets(content, unpacked, name, report)
    elif nested:
        report.note(f"{name} is a zip inside a zip, and is left out.")
    else:
        yield from _members(archive, name, report, allowance)


def _members(
    archive: zipfile.ZipFile, name: str, report: Report, allowance: _Allowance
) -> Iterator[Sheet]:
    if len(archive.infolist()) > _MOST_MEMBERS:
        raise DataError(f"{name} holds more than {_MOST_MEMBERS:,} files. Split it.")
    stems = frozenset(PurePosixPath(each).stem for each in archive.namelist())
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        path = PurePosixPath(member.filename)
        if member.filename.endswith("/") or path.name.startswith(".") or "__MACOSX" in path.parts:
            continue
        label = f"{member.filename} in {name}"
        if path.suffix.lower() not in _DATA_SUFFIXES:
            report.note(f"{label} is not CSV or a workbook, and is left out.")
            continue
        with _unpacking(label), archive.open(member) as file:
            content = file.read(member.file_size)
        for sheet in _sheets(content, label, report, allowance, nested=True):
            siblings = sheet.siblings or stems - {path.stem}
            yield replace(sheet, path=(path.stem, *sheet.path), siblings=siblings)


def _check_workbook(archive: zipfile.ZipFile, name: str) -> None:
    """Refuse a workbook that would fill the memory.

    The workbook library trusts the sizes that a file states, and lays out every cell up to the last.
    """
    for member in archive.infolist():
        with archive.open(member) as file:
            part = file.read(member.file_size + 1)  # fails its checksum if there is more
        if "worksheets/" in member.filename:
            letters = set(re.findall(rb'<c r="([A-Z]{1,3})\d+"[^>/]*>', part))
            rows = re.findall(rb'<row r="(\d{1,9})"[^>/]*>', part)
            width = max((column_number(each) for each in letters), default=0)
            check_cells(name, width * max(map(int, rows), default=0))
