"""Dates in Japanese eras, such as R6.1.15 and 令和元年5月7日."""

import re
from dataclasses import replace

import numpy as np

from data.reading.report import Report, quote
from data.reading.sheet import Sheet
from data.reading.words import fold

# The first year of each era, by its name, its first character and its letter.
_FIRST_YEARS = {
    name: year
    for names, year in (
        ("明治 明 m", 1868),
        ("大正 大 t", 1912),
        ("昭和 昭 s", 1926),
        ("平成 平 h", 1989),
        ("令和 令 r", 2019),
    )
    for name in names.split()
}
_YEAR = rf"({'|'.join(_FIRST_YEARS)})\.? ?(元|0?[1-9]|[1-9]\d) ?"
_DAY = re.compile(_YEAR + r"[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?日?(?: ?\(.\))?", re.ASCII)
_MONTH = re.compile(_YEAR + r"年 ?(\d\d?) ?月", re.ASCII)
_LONGEST = 30


def western(cell: str) -> str:
    """The era date as 2019-05-07, or as 2019-05 for a month; empty if the cell is something else."""
    if len(cell) > _LONGEST or not cell or cell[0].isdigit():
        return ""
    text = fold(cell)
    match = _DAY.fullmatch(text) or _MONTH.fullmatch(text)
    if not match:
        return ""
    era, year, *rest = match.groups()
    years_on = 0 if year == "元" else int(year) - 1
    return "-".join([str(_FIRST_YEARS[era] + years_on), *(part.zfill(2) for part in rest)])


def most_in_a_line(cells: np.ndarray) -> int:
    """The most era dates in any one row or column of the cells."""
    dated = np.vectorize(western, otypes=[object])(cells).astype(bool)
    return int(max(dated.sum(axis=0).max(), dated.sum(axis=1).max()))


def in_western_years(sheet: Sheet, report: Report) -> Sheet:
    dates = np.vectorize(western, otypes=[object])(sheet.cells)
    dated = dates.astype(bool)
    report.note(
        f"{sheet.name}: the dates are in Japanese eras; {quote(sheet.cells[dated][0])} is read as "
        f"{dates[dated][0]}."
    )
    return replace(sheet, cells=np.where(dated, dates, sheet.cells))
