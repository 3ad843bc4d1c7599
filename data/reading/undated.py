"""What to tell the user of a sheet on which no dates were found."""

from data.reading import words
from data.reading.amounts import is_gap, is_number
from data.reading.axes import TOP
from data.reading.report import quote
from data.reading.sheet import Sheet
from data.reading.stamps import BARE, stamp


def why_no_table(sheet: Sheet) -> str:
    """A sentence that quotes the cell where a date was expected; empty if the sheet is."""
    if not sheet.cells.size:
        return ""
    place = _expected_date(sheet)
    if place is None:
        return f"No digit stands at the top of {sheet.name}, which begins {quote(sheet.text(0))}."
    row, column = place
    cell = sheet.cells[row, column]
    found = stamp(cell)
    dated = found is not None and found.form not in BARE
    fault = "has no numbers beside it" if dated else "cannot be read as a date"
    return f"In {sheet.name}, {quote(cell)} on {sheet.at(row)}, column {column + 1}, {fault}."


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _expected_date(sheet: Sheet) -> tuple[int, int] | None:
    """The first cell under a header such as "Date", or else the first of a row with numbers."""
    top = sheet.cells[:TOP, :TOP]
    for row, cells in enumerate(top[:-1]):
        for column, cell in enumerate(cells):
            below = top[row + 1, column]
            if words.is_date_header(cell) and not _has_digit(cell) and _has_digit(below):
                return row + 1, column
    filled = [(row, c) for row, cells in enumerate(top) for c, cell in enumerate(cells) if cell]
    for row, column in filled:
        if not is_gap(top[row, column]) and any(map(is_number, top[row, column + 1 :])):
            return row, column
    with_digits = (place for place in filled if _has_digit(top[place]))
    return next(with_digits, None)
