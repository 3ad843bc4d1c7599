"""A workbook to its sheets.

The workbook libraries trust the sizes that a file states. A damaged file can make them loop, or ask
for so much memory that the process is ended, so they run in a process of their own.
"""

import marshal
import math
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from data import size_limits
from data.errors import DataError
from data.reading import workbook_process
from data.reading.report import Report
from data.reading.sheet import Exact, Sheet, check_cells, make_sheet
from data.reading.shown import is_xlsx, show_cells
from data.reading.text import split
from data.reading.workbook_process import Tab

# A compound file, or the bare records that Excel wrote before version 5.
XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")
# What a library may use: a base, and more for each megabyte of the unpacked file.
_SECONDS, _SECONDS_A_MEGABYTE = 20, 2
_MEMORY, _MEMORY_A_MEGABYTE = 10**9, 30 * 10**6


def damaged(name: str) -> DataError:
    return DataError(
        f"{name} is damaged, protected by a password, or not a workbook or zip. Download it "
        "again, or save it as CSV."
    )


def workbook_sheets(content: bytes, unpacked: int, name: str, report: Report) -> Iterator[Sheet]:
    """The tabs that are not empty. `unpacked` is the workbook's size in bytes once unpacked."""
    tabs = _read_tabs("calamine", content, unpacked, name)
    if tabs is None and content.startswith(XLS):
        tabs = _read_tabs("xlrd", content, unpacked, name)
        if tabs:
            report.note(
                f"{name} departs from the xls format, and is read leniently. If values are "
                "missing, open it in a spreadsheet and save it as xlsx."
            )
    if tabs is None:
        raise damaged(name)
    as_shown = report.as_shown and is_xlsx(content)
    if report.as_shown and not as_shown:
        report.note(
            f"In the format of {name}, an error such as #REF! reads as an empty cell, and a price "
            "that shows 3.5% as 0.035. If it has either, save it as xlsx."
        )
    names = frozenset(tab for tab, _ in tabs)
    for tab, cells in tabs:
        label = f"sheet {tab!r} of {name}" if len(tabs) > 1 else name
        if any(len(row) > size_limits.COLUMNS for row in cells):
            raise damaged(name)  # no spreadsheet is that wide
        check_cells(label, sum(map(len, cells)))
        rows = [list(map(_text, row)) for row in cells]
        if as_shown:
            show_cells(content, tab, rows)
        sheet = replace(make_sheet(label, rows, range(1, len(rows) + 1)), widths=None, noun="row")
        if sheet.cells.shape[1] == 1:  # CSV that was opened with the wrong separator
            sheet = split("\n".join(map("".join, rows)).replace("\r", ""), label)
        if sheet.cells.size:
            yield replace(sheet, path=(tab,), siblings=names - {tab})


def _read_tabs(library: str, content: bytes, unpacked: int, name: str) -> list[Tab] | None:
    """The workbook's tabs, or None if the library fails on it."""
    megabytes = unpacked // 10**6
    seconds = _SECONDS + _SECONDS_A_MEGABYTE * megabytes
    memory = _MEMORY + _MEMORY_A_MEGABYTE * megabytes
    # Without -P, this folder's numbers.py would hide the standard library's.
    command = [sys.executable, "-P", workbook_process.__file__, library, str(memory)]
    try:
        done = subprocess.run(
            command,
            input=content,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise DataError(
            f"{name} could not be read within {seconds} seconds, and may be damaged. Download it "
            "again, or save it as CSV."
        ) from None
    if done.returncode:
        return None
    tabs: list[Tab] = marshal.loads(done.stdout)
    return tabs


def _text(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell
    # Excel, too, shows an infinite number as an error.
    return Exact(repr(cell).removesuffix(".0")) if math.isfinite(cell) else "#NUM!"
