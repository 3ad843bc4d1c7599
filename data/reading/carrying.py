"""Dates whose year, or year and month, is written once and left out on the rows that follow."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from data.errors import DataError
from data.reading import words
from data.reading.amounts import is_number
from data.reading.report import Report, quote
from data.reading.sheet import Cells, Sheet
from data.reading.stamps import BARE, stamp

_YEAR = re.compile(r"(?:18|19|20)\d\d(?!\d)", re.ASCII)
_QUARTER = re.compile(r"q[1-4]")
_FIRST_COLUMNS = 6
_TRIAL_ROWS = 120
_LEAST_CARRIED = 0.3


class _Date(NamedTuple):
    text: str
    """The date in full. It is empty on a row that only announces a year or a month."""
    carried: bool


def carry_dates(sheet: Sheet, report: Report) -> Sheet | None:
    """The sheet with its dates in full and in one column, or None if it carries no dates on."""
    if found := _find(sheet.cells[:_TRIAL_ROWS]):
        return _completed(sheet, *found, report)
    # Across the page, a year is often one merged cell above its months.
    if found := _find(sheet.cells[:_FIRST_COLUMNS, :_TRIAL_ROWS].T):
        return _completed(sheet.transposed(), *found, report)
    return None


def carry_headed_dates(sheet: Sheet, columns: list[int], report: Report) -> Sheet | None:
    """As `carry_dates`, for columns that are headed year, month and perhaps day, in this order."""
    daily = len(columns) == 3
    dates = _read(sheet.cells[:_TRIAL_ROWS, columns], daily)
    if any(each.carried for each in dates.values()):
        return _completed(sheet, columns, daily, report)
    return None


def _find(cells: Cells) -> tuple[list[int], bool] | None:
    """The neighbouring columns that together hold dates, and whether the dates are days."""
    for columns, daily in _candidates(cells):
        dates = {row: each for row, each in _read(cells[:, columns], daily).items() if each.text}
        # A stray "2" among dates that are written in full is a footnote, not a day.
        carried = sum(each.carried for each in dates.values())
        if len(dates) < 2 or carried < _LEAST_CARRIED * len(dates):
            continue
        first, last = min(dates), max(dates)
        beside = np.delete(cells[first : last + 1], columns, axis=1)
        if any(each and each.form not in BARE - {"compact"} for each in map(stamp, beside[0])):
            continue
        rows_with_values = beside.astype(bool).any(axis=1).sum()
        if 2 * len(dates) > rows_with_values and _not_values(cells[:, columns], dates, daily):
            return columns, daily
    return None


def _not_values(parts: Cells, dates: dict[int, _Date], daily: bool) -> bool:
    """Whether the small numbers that were taken for months or days can hardly be values."""
    one_column = parts.shape[1] == 1
    distinct = len({each.text for each in dates.values()})
    # Dec-23 is a month in its own right, whatever year stands above it.
    if one_column and any(stamp(parts[row, 0]) for row, each in dates.items() if each.carried):
        return False
    if daily:
        months = {each.text.rpartition("-")[0] for each in dates.values()}
        return len(months) < distinct and not (one_column and dates[min(dates)].carried)
    if one_column and any(is_number(parts[row, 0]) for row in dates):
        return False
    return distinct == len(dates)


def _candidates(cells: Cells) -> Iterator[tuple[list[int], bool]]:
    for start in range(min(_FIRST_COLUMNS, cells.shape[1])):
        if any(map(_YEAR.match, cells[:, start])):
            for width, daily in ((3, True), (2, True), (1, True), (2, False), (1, False)):
                if start + width < cells.shape[1]:
                    yield list(range(start, start + width)), daily


def _read(parts: Cells, daily: bool) -> dict[int, _Date]:
    """The date of each row whose cells hold nothing but parts of a date."""
    dates = {}
    year = month = ""
    for row, cells in enumerate(parts):
        text = words.fold(" ".join(cells))
        pieces = [each.rstrip(".") for each in re.findall(r"[^\s/年月日-]+", text)]
        has_year = bool(pieces and _YEAR.fullmatch(pieces[0]))
        rest = pieces[1:] if has_year else pieces.copy()
        day = ""
        if daily and cells[-1] and rest and _is_number_up_to(rest[-1], 31):
            day = rest.pop()
        if not pieces or len(rest) > 1 or not all(map(_is_month, rest)):
            continue
        if has_year:
            year, month = pieces[0], ""
        if rest:
            month = rest[0]
        if not year:
            continue
        if daily and month and day:
            dates[row] = _Date(f"{year}-{month}-{day}", carried=not (has_year and rest))
        elif not daily and rest and cells[-1]:
            dates[row] = _Date(f"{year}-{month}", carried=not has_year)
        elif not day:
            dates[row] = _Date("", carried=False)
    return dates


def _is_number_up_to(piece: str, most: int) -> bool:
    return piece.isascii() and piece.isdigit() and len(piece) <= 2 and 1 <= int(piece) <= most


def _is_month(piece: str) -> bool:
    return piece in words.MONTHS or _is_number_up_to(piece, 12) or bool(_QUARTER.fullmatch(piece))


def _completed(sheet: Sheet, columns: list[int], daily: bool, report: Report) -> Sheet:
    dates = _read(sheet.cells[:, columns], daily)
    _check_order(sheet, columns, dates)
    cells = sheet.cells.copy()
    for row in range(min(dates), len(cells)):
        written = " ".join(filter(None, cells[row, columns]))
        cells[row, columns[0]] = dates[row].text if row in dates else written
    cells[max(min(dates) - 1, 0) :, columns[1:]] = ""
    example = next(row for row, each in dates.items() if each.carried)
    report.note(
        f"{sheet.name}: a year or month that is written once holds until the next one; "
        f"{sheet.at(example)} is dated {dates[example].text.title()}."
    )
    return replace(sheet, cells=cells)


def _check_order(sheet: Sheet, columns: list[int], dates: dict[int, _Date]) -> None:
    """Refuse dates that turn back, as January does after December if its year is missing."""
    before = direction = 0
    for row, each in dates.items():
        found = stamp(each.text)
        if not found or not found.days[0]:
            continue
        step = found.days[0] - before
        if each.carried and before and step:
            if step * direction < 0:
                written = " ".join(sheet.cells[row, columns])
                raise DataError(
                    f"In {sheet.name}, {quote(written)} on {sheet.at(row)} is out of order with the "
                    "year and month written before it. Write the dates in full, such as 2024-12-31."
                )
            direction = step
        before = found.days[0]
