"""Where on a sheet the tables are: their date columns, their rows and their columns."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from data.reading import eras, words
from data.reading.amounts import is_gap, is_number
from data.reading.axes import (
    TOP,
    Dates,
    date_columns,
    dates_across,
    holds_numbers,
    numbers_like_dates,
)
from data.reading.carrying import carry_dates
from data.reading.number_dates import compact_days
from data.reading.report import Report, quote
from data.reading.reshaping import join_date_parts, unfold_months
from data.reading.sections import sections
from data.reading.sheet import Integers, Sheet
from data.reading.stamps import BARE, Stamp

# A date column dates its neighbours if it has a date on more than this part of their rows.
_DATED_ROWS = 0.6


@dataclass(frozen=True, eq=False)
class Block:
    """One table: rows that share a header and a date column."""

    sheet: Sheet
    date_column: int
    columns: list[int]
    """The table's columns besides the date column."""
    rows: Integers
    stamps: list[Stamp]
    above: list[int]
    """The rows since the previous table, and any header that it shares with that one."""


def find_blocks(sheet: Sheet, report: Report) -> list[Block]:
    if not sheet.cells.size:
        return []
    sheet = unfold_months(sheet, report)
    sheet = join_date_parts(sheet, report) or carry_dates(sheet, report) or sheet
    found = date_columns(sheet)
    if _dated_in_eras(sheet, found) and report.allows_later_rule():
        sheet = eras.in_western_years(sheet, report)
        found = date_columns(sheet)
    if _runs_across(sheet, found):
        sheet = sheet.transposed()
        found = date_columns(sheet)
    if not found:
        return []
    found = _with_numbers_as_dates(sheet, found, report)
    groups = _groups(sheet, found)
    if len(groups) > 1:
        report.note(
            f"{sheet.name}: {len(groups)} tables stand side by side, each read on its own dates."
        )
    return [
        Block(sheet, column, others, np.array(rows), _stamps(sheet, column, rows, found), above)
        for column, others in groups.items()
        for above, rows in sections(sheet, column, others, found[column], report)
    ]


def _dated_in_eras(sheet: Sheet, found: dict[int, Dates]) -> bool:
    """Whether era dates are the only run of dates. Beside real dates, M1.2.3 is a series' code."""
    count = eras.most_in_a_line(sheet.cells[:TOP, :TOP])
    if not count:
        return False
    for dates in found.values():
        top = [each for row, each in dates.items() if row < TOP]
        # Numbers that merely look like dates yield to as many era dates.
        real = sum(each.form not in BARE for each in top)
        if len(top) > count or real >= min(count, 2):
            return False
    return dates_across(sheet, bare=False) < 2 and count >= dates_across(sheet, bare=True)


def _runs_across(sheet: Sheet, found: dict[int, Dates]) -> bool:
    """Whether the dates stand in rows. `found` has the dates of each column."""
    across = dates_across(sheet, bare=not found)
    if across < 2:
        return False
    if across > max((len(set(dates.values())) for dates in found.values()), default=0):
        return True
    # With many blocks of dates across, a column has many dates too, but none has a number beside it.
    dated_rows = set().union(*found.values())
    return not any(any(map(is_number, sheet.cells[row])) for row in dated_rows)


def _stamps(sheet: Sheet, column: int, rows: list[int], found: dict[int, Dates]) -> list[Stamp]:
    """The dates of one table, whose six digits may be days though another table's are months."""
    dates = found[column]
    if any(dates[row].form == "compact month" for row in rows):
        dates = dates | compact_days({row: sheet.cells[row, column] for row in rows})
    return [dates[row] for row in rows]


def _with_numbers_as_dates(
    sheet: Sheet, found: dict[int, Dates], report: Report
) -> dict[int, Dates]:
    """Add the day numbers that date a table of their own, whatever their header says."""
    alike = list(numbers_like_dates(sheet, found))
    if sure := {column: dates for column, dates, certain in alike if certain}:
        axes = _groups(sheet, found | sure)
        if len(axes) > 1:
            found = found | {column: dates for column, dates in sure.items() if column in axes}
    width = sheet.cells.shape[1]
    for column, dates, _ in alike:
        row, after = min(dates), column + 1
        if column in found or after in found:
            continue
        if any(holds_numbers(sheet.cells[row:, c]) for c in range(after, min(after + 2, width))):
            report.note(
                f"{sheet.name}: column {column + 1}, from {quote(sheet.cells[row, column])} on "
                f"{sheet.at(row)}, runs like dates but is read as numbers. If it dates the columns "
                "after it, head it 'Date'."
            )
    return found


def _groups(sheet: Sheet, found: dict[int, Dates]) -> dict[int, list[int]]:
    """Each date column that has series of its own, with the columns that belong to it."""
    width = sheet.cells.shape[1]
    distinct = {column: len(set(dates.values())) for column, dates in found.items()}

    def header(column: int) -> str:
        first = min(found[column])
        return str(sheet.cells[first - 1, column]) if first else ""

    def rank(column: int) -> tuple[bool, bool, int]:
        full = 2 * distinct[column] >= max(distinct.values())
        return full, words.fold(header(column)) in words.DATE, distinct[column]

    main = max(found, key=rank)
    top = min(found[main])
    body = sheet.cells[top:]

    @cache
    def numeric(column: int) -> bool:
        return 0 <= column < width and column not in found and holds_numbers(body[:, column])

    def dates_its_neighbours(column: int, beside: range) -> bool:
        values = [c for c in beside if numeric(c)]
        # Dates that repeat, such as expiries, are a table's own only if it stands apart.
        if not values or (2 * distinct[column] <= len(found[column]) and column not in apart):
            return False
        rows = top + np.flatnonzero([not all(map(is_gap, row)) for row in body[:, values]])
        return bool(np.isin(rows, list(found[column])).mean() > _DATED_ROWS)

    columns = sorted(found)
    # The date columns that an empty column separates from the next or the previous date column.
    apart: set[int] = set()
    for left, right in pairwise(columns):
        if not all(any(cells) for cells in sheet.cells.T[left:right]):
            apart |= {left, right}
    if len(columns) > 1:
        alike = len({header(column) for column in columns}) == 1
        if alike and all(numeric(c - 1) for c in columns) and not numeric(columns[-1] + 1):
            # Each table has its dates to the right of its values.
            return {b: list(range(a + 1, b)) for a, b in pairwise([-1, *columns])}
        axes = [a for a, b in pairwise([*columns, width]) if dates_its_neighbours(a, range(a, b))]
        if len(axes) > 1:
            # Text just before a date column names the table that follows.
            later_starts = [axis if numeric(axis - 1) else axis - 1 for axis in axes[1:]]
            starts = [0, *later_starts, width]
            return {
                axis: [column for column in range(start, end) if column != axis]
                for axis, (start, end) in zip(axes, pairwise(starts), strict=True)
            }
    return {main: [column for column in range(width) if column != main]}
