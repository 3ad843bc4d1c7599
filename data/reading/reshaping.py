"""Dates that are spread over several cells, gathered in one column."""

import re
from dataclasses import replace

import numpy as np

from data.reading import words
from data.reading.axes import TOP
from data.reading.carrying import carry_headed_dates
from data.reading.report import LISTED, Report, quote
from data.reading.sheet import Cells, Sheet
from data.reading.stamps import BARE, stamp
from data.wording import listing

_YEAR = re.compile(r"(?:18|19|20)\d\d", re.ASCII)
_WIDEST_GRID = 20


def join_date_parts(sheet: Sheet, report: Report) -> Sheet | None:
    """Columns headed year, month and perhaps day become one column. None if there are none."""
    for row, cells in enumerate(sheet.cells[:TOP, :8]):
        names = [words.fold(cell) for cell in cells]
        year = _position(names, words.YEAR)
        month = _position(names, words.MONTH)
        day = _position(names, words.DAY)
        if year is None or month is None:
            continue
        parts = [year, month] if day is None else [year, month, day]
        rest = np.delete(sheet.cells[row + 1 : row + 2], parts, axis=1).ravel()
        if any(found and found.form not in BARE for found in map(stamp, rest)):
            break
        if carried := carry_headed_dates(sheet, parts, report):
            return carried
        joined = sheet.cells.copy()
        joined[row + 1 :, year] = [
            "-".join(filter(None, each)) for each in joined[row + 1 :, parts]
        ]
        joined[row:, parts[1:]] = ""
        return replace(sheet, cells=joined)
    return None


def _position(names: list[str], known: frozenset[str]) -> int | None:
    """The position of the first name that is a known word."""
    return next((index for index, name in enumerate(names) if name in known), None)


def unfold_months(sheet: Sheet, report: Report) -> Sheet:
    """A grid of years by months, either way round, becomes one row for each month."""
    if unfolded := _unfolded(sheet, report):
        return unfolded
    if len(sheet.cells) <= _WIDEST_GRID and _january(sheet.cells[:, 0]) and not _ragged(sheet, 0):
        return _unfolded(sheet.transposed(), report) or sheet
    return sheet


def _january(cells: Cells) -> int:
    """Where the twelve months start, after at least one other cell; otherwise 0."""
    months = [words.MONTHS.get(words.fold(cell).rstrip(".")) for cell in cells]
    start = months.index(1) if 1 in months else 0
    return start if months[start : start + 12] == list(range(1, 13)) else 0


def _ragged(sheet: Sheet, header: int) -> bool:
    """Whether rows differ in length, so that values may have slid into another month.

    Only the last year may end early.
    """
    if sheet.widths is None:
        return False
    width, below = sheet.widths[header], sheet.widths[header + 1 :]
    return bool((below > width).any() or (sheet.spaced and (below[:-1] < width).any()))


def _unfolded(sheet: Sheet, report: Report) -> Sheet | None:
    cells = sheet.cells
    if not 12 < cells.shape[1] <= _WIDEST_GRID:
        return None
    top = next((row for row, each in enumerate(cells[:TOP]) if _january(each)), len(cells))
    if top + 1 >= len(cells) or _ragged(sheet, top):
        return None
    start = _january(cells[top])
    year = next((c for c in range(start) if any(map(_YEAR.fullmatch, cells[top:, c][:4]))), None)
    if year is None:
        return None
    rows, origins = [], []
    for index, row in enumerate(cells):
        before, after = list(row[:year]), list(row[year + 1 : start])
        if _YEAR.fullmatch(row[year]) and index > top:
            new = [
                [*before, f"{row[year]}-{month:02}", *after, value]
                for month, value in enumerate(row[start : start + 12], 1)
            ]
        elif _january(row) == start:
            new = [[*before, "Date", *after, "Value"]]
        else:
            new = [list(row[: start + 1])]
        rows += new
        origins += [index] * len(new)
    report.note(f"{sheet.name}: the grid of years and months is read as one monthly series.")
    if beyond := [c for c in range(start + 12, cells.shape[1]) if any(cells[top:, c])]:
        names = listing((quote(cells[top, c] or f"Column {c + 1}") for c in beyond), LISTED)
        report.note(f"{sheet.name}: left out after the twelve months: {names}.")
    grid = np.array(rows, dtype=object)
    return replace(sheet, cells=grid, lines=sheet.lines[origins], widths=None)
