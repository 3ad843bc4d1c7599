"""Numbers beside dates that are no series: row numbers, and a sheet that describes the others."""

import re

import numpy as np

from data.reading import words
from data.reading.axes import date_columns, dates_across
from data.reading.headers import is_name
from data.reading.layout import Block
from data.reading.sheet import Cells, Sheet

_NO_NAME = re.compile(r"|Unnamed: \d+(?:\.\d+)?|\.\.\.\d|#")
# A list of series may give a first, a last and a release date side by side.
_MOST_DATES_IN_A_ROW = 3


def row_number_columns(block: Block, numeric: list[int]) -> list[int]:
    """The unnamed columns before the dates that count the rows, as pandas and R write them."""
    sheet = block.sheet
    header = block.above[-1] if block.above else None

    def unnamed(column: int) -> bool:
        if header is None or _NO_NAME.fullmatch(sheet.cells[header, column]):
            return True
        # R leaves the header one cell short.
        short = sheet.widths is not None and sheet.widths[header] == numeric[-1]
        return column == 0 and bool(short)

    found = [
        column
        for column in numeric
        if column < block.date_column
        and unnamed(column)
        and _counts_rows(sheet.cells[block.rows, column], headed=header is not None)
    ]
    return found if len(found) < len(numeric) else []


def _counts_rows(cells: Cells, *, headed: bool) -> bool:
    if len(cells) < 2 or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in cells):
        return False
    numbers = np.array([int(cell) for cell in cells])
    steps = np.diff(numbers)
    if numbers.min() <= 1 and (np.diff(np.sort(numbers)) == 1).all():
        return True
    # Rows may have been dropped, or several tables put one below another.
    return headed and bool(max((steps == 1).mean(), (steps == -1).mean()) >= 0.6)


def describes_others(sheet: Sheet) -> bool:
    """Whether the sheet is the contents, notes or metadata of the other sheets in its file.

    A name is not enough, since "Notes" may hold the yields of Treasury notes. Each row with a date
    must also be about another thing, as the rows of a series are not.
    """
    if not sheet.siblings or not sheet.cells.size:
        return False
    title = " ".join([*sheet.path[-1:], sheet.text(0) if len(set(sheet.cells[0])) <= 2 else ""])
    titled = not words.CONTENTS.isdisjoint(words.words(title))
    if not titled and sheet.siblings.isdisjoint(sheet.cells[:100].ravel()):
        return False
    rows = sorted(set().union(*date_columns(sheet).values()))
    if not rows or dates_across(sheet, bare=True) > _MOST_DATES_IN_A_ROW:
        return False
    for column in sheet.cells[rows].T:
        subjects = {cell for cell in set(column) if is_name(cell)}
        listed = subjects if titled else subjects & sheet.siblings
        if len(listed) >= 0.8 * len(rows):
            return True
    return False
