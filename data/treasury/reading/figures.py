"""The numbers of a table: under one decimal mark, and with no cell passed over."""

import math
import re
from collections.abc import Iterable

from data.errors import DataError
from data.reading.amounts import is_error, readings
from data.reading.report import quote
from data.reading.sheet import Exact, Percent, Sheet
from data.treasury.reading.queries import Asker

NOT_AVAILABLE = ("n/a", "N/A", "n.a.", "NA")
NOTHING = ("", "-", "–", "—", "none", "None", "nil", *NOT_AVAILABLE)
_MARKS = ("point", "comma")
# Among prices of shares, 5t is five trillion. Here it would be five tonnes.
_TONNES = re.compile(r"\d ?[tT]\.?\)?$")
_SURELY_POINT = re.compile(r"[0-9]{1,20}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
_ACCOUNTING_ZERO = re.compile(r"[$€£] *[-–]|[-–] *[$€£]")


def _readings(cell: str) -> tuple[float, float]:
    if _SURELY_POINT.fullmatch(cell) and not isinstance(cell, Exact):  # the common cell, quickly
        return float(cell), math.nan if "." in cell else float(cell)
    return (math.nan, math.nan) if _TONNES.search(cell) else readings(cell)


def proven_mark(cells: Iterable[str]) -> int | None:
    """The decimal mark under which more of the cells are numbers, as a place in `readings`."""
    unread = [0, 0]
    for cell in cells:
        for mark, value in enumerate(_readings(cell)):
            unread[mark] += math.isnan(value)
    return None if unread[0] == unread[1] else unread.index(min(unread))


def decimal_mark(cells: dict[int, str], elsewhere: int | None, sheet: Sheet, asker: Asker) -> int:
    """The mark of one column, whose `cells` are by row. `elsewhere` is that of the whole table."""
    if (own := proven_mark(cells.values())) is not None:
        return own
    for row, cell in cells.items():
        point, comma = _readings(cell)
        if point == comma or math.isnan(point) or math.isnan(comma):
            continue
        if not asker.reading.decimal:
            if elsewhere is not None:
                return elsewhere
            if sheet.plain and "," not in cell:
                continue
        answer = asker.ask(
            ("decimal",),
            f"{sheet.where(row)}: the mark in {quote(cell)} may set off decimals or thousands, and "
            "no other number settles it. Which number is it?",
            {"point": f"{point:.15g}", "comma": f"{comma:.15g}"},
        )
        return _MARKS.index(answer or "point")
    return 0


def is_percent(cell: str) -> bool:
    return isinstance(cell, Percent) or "%" in cell


def read_number(cell: str, mark: int, place: str, heading: str) -> float | None:
    """The cell's number, or None if it is empty. A percentage is given in decimals."""
    if cell in NOTHING or _ACCOUNTING_ZERO.fullmatch(cell):
        return None
    values = _readings(cell)
    if not math.isnan(values[mark]):
        return values[mark] / 100 if "%" in cell and not isinstance(cell, Exact) else values[mark]
    cure = "Correct it, or empty the cell."
    if not math.isnan(values[1 - mark]):
        cure = "Use one decimal mark throughout."
    elif is_error(cell):
        cure = "Mend its formula, and save the file again."
    elif re.fullmatch(r"[\d.,' ]+[A-Za-z%/ ]+", cell):
        cure = "Write the number alone, and its unit in the column for units."
    raise DataError(
        f"{place}: {quote(cell)} under {quote(heading)} cannot be read as a number. {cure}"
    )
