"""Columns of cells to numbers, once the decimal mark is certain."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data.reading.amounts import GAPS, NAN, UNIT, is_error, is_gap, is_number, readings
from data.reading.report import Report, quote
from data.reading.sheet import Cells, Exact, Integers, Sheet
from data.wording import listing

Floats = NDArray[np.float64]
GAP_NUMBERS = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
_NAMES = ("point", "comma")
# A decimal mark is a position in _NAMES, in the result of `readings` and in `Numbers.values`.
_POINT, _COMMA = 0, 1
# A value this many times smaller than the largest may be thousands that were read as decimals.
_LEAP = 30
# A mark is surely a decimal one if three digits do not end the cell after it, or if what stands
# before it is a lone zero, no digit at all, or four digits.
_PROOFS = [
    re.compile(rf"[{mark}](?:(?!\d{{3}}\n)|(?<=\D0.)|(?<=\D.)|(?<=\d{{4}}.))") for mark in ".,"
]


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column as it reads under each decimal mark."""

    cells: Cells
    values: tuple[Floats, Floats]
    filled: NDArray[np.bool_]
    """Whether each cell is neither empty nor a gap marker."""
    mark: int | None
    """The mark that the column itself proves, as an index into `values`."""
    percent: bool = False
    odd_unit: str = ""
    """A cell whose % sign or currency is not that of most others."""

    @property
    def count(self) -> int:
        return int((~np.isnan(self.values[0]) | ~np.isnan(self.values[1])).sum())

    @property
    def is_series(self) -> bool:
        return self.count > 0 and 2 * self.count >= self.filled.sum()

    @property
    def is_series_among_errors(self) -> bool:
        """Whether the column is a series only once its error values are set aside."""
        if self.is_series or not self.count:
            return False
        return 2 * self.count >= sum(not is_error(cell) for cell in self.cells[self.filled])


def scan(cells: Cells) -> Numbers:
    """Read a column under both decimal marks, and see which mark its own cells prove."""
    if quick := _scan_plain(cells):
        return quick
    # Equal text is read once, but a workbook's number 1.234 is not the text "1.234".
    exact = np.array([type(cell) is Exact for cell in cells], dtype=bool)
    codes, distinct = pd.factorize(np.where(exact, "", cells))
    point, comma = np.array([readings(cell) for cell in distinct]).reshape(-1, 2)[codes].T
    point[exact] = comma[exact] = cells[exact].astype(float)
    filled = exact | ~np.array([is_gap(cell) for cell in distinct], dtype=bool)[codes]
    only_point = (np.isnan(comma) & ~np.isnan(point)).sum()
    only_comma = (np.isnan(point) & ~np.isnan(comma)).sum()
    mark = None
    if only_point or only_comma:
        mark = _COMMA if only_comma > only_point else _POINT
    percent = any("%" in cell and is_number(cell) for cell in distinct)
    return Numbers(cells, (point, comma), filled, mark, percent, _odd_unit(distinct, percent))


def _odd_unit(cells: Iterable[str], percent: bool) -> str:
    by_unit: dict[str, list[str]] = defaultdict(list)
    for cell in cells:
        found = UNIT.search(cell)
        unit = found[0] if found else ""
        # Ledgers print a currency on the first row only, but 0.05 beside 5% is another scale.
        if (unit or (percent and cell.strip("0.,"))) and is_number(cell):
            by_unit[unit].append(cell)
    return min(by_unit.values(), key=len)[0] if len(by_unit) > 1 else ""


def _only_digits(text: str) -> bool:
    return text.isascii() and not text.encode().translate(None, b"0123456789.,eE+-\n")


def _scan_plain(cells: Cells) -> Numbers | None:
    """The common column, of bare digits with one kind of mark, converted in one step."""
    filled = cells.astype(bool)
    present = cells[filled].tolist()
    text = "\n".join(["", *present, ""])
    if not _only_digits(text) or "\n.\n" in text or "\n-\n" in text:
        filled = ~np.fromiter(map(GAPS.__contains__, cells), dtype=bool, count=len(cells))
        present = cells[filled].tolist()
        text = "\n".join(["", *present, ""])
        if not _only_digits(text):
            return None
    has_point, has_comma = "." in text, "," in text
    written = _COMMA if has_comma else _POINT
    mark: int | None = written
    if all(type(cell) is Exact for cell in present) or not (has_point or has_comma):
        mark = None
    elif (has_point and has_comma) or not _PROOFS[written].search(text):
        return None
    values = np.full(len(cells), NAN)
    try:
        with_points = text.replace(",", ".").split() if mark == _COMMA else present
        values[filled] = list(map(float, with_points))
    except ValueError:
        return None
    values[np.isinf(values)] = NAN
    return Numbers(cells, (values, values), filled, mark)


def proven_mark(columns: Iterable[Numbers]) -> int | None:
    marks = {column.mark for column in columns if column.is_series} - {None}
    return marks.pop() if len(marks) == 1 else None


def crosses_a_thousand(values: Floats, cell: Callable[[int], str]) -> bool:
    """Whether a thousands mark seems to have been read as a decimal one, as in 1.011 beside 994.

    `values` are the column as read with that decimal mark, and `cell` gives the text of a row.
    """
    sizes = np.nan_to_num(np.abs(values))
    top = int(sizes.argmax())
    if not _LEAP < sizes[top] < 1000 or sizes[top] % 1 or re.search(r"[.,]\d", cell(top)):
        return False
    fractional = sizes % 1 > 0
    candidates = fractional if fractional.any() else sizes > 0
    low = int(np.where(candidates, sizes, np.inf).argmin())
    return bool(1 <= sizes[low] < sizes[top] / _LEAP and re.search(r"[.,]\d{3}(?!\d)", cell(low)))


def _open_cells(column: Numbers) -> NDArray[np.bool_]:
    """Whether each cell's value depends on the decimal mark."""
    point, comma = column.values
    return np.asarray((point != comma) & ~np.isnan(point) & ~np.isnan(comma))


def _crossing_mark(column: Numbers) -> int | None:
    """The decimal mark under which the column would leap a thousandfold, if there is one."""
    for mark in (_POINT, _COMMA):
        if crosses_a_thousand(column.values[mark], lambda row: column.cells[row]):
            return mark
    return None


def note_borrowed_mark(
    columns: list[tuple[str, Numbers]], sheet: Sheet, elsewhere: int | None, report: Report
) -> None:
    """Name the columns that only their neighbours settle, since a file may mix sources."""
    if elsewhere is None or report.answers.decimal:
        return
    examples = []
    for name, column in columns:
        if column.mark is None and (differ := _open_cells(column)).any():
            first = int(differ.argmax())
            usual = sheet.plain and elsewhere == _POINT and "," not in column.cells[first]
            if not usual and _crossing_mark(column) is None:
                value = column.values[elsewhere][first]
                examples.append(f"{quote(column.cells[first])} in {quote(name)} as {value:.15g}")
    if examples:
        other = "comma" if elsewhere == _POINT else "point"
        report.note(
            f"{sheet.name}: the decimal {_NAMES[elsewhere]} of other columns is applied where a "
            f"column does not show its own, which reads {listing(examples, 3)}. If that is wrong, "
            f"set the decimal mark to {other}."
        )


def settle(
    column: Numbers, name: str, sheet: Sheet, rows: Integers, elsewhere: int | None, report: Report
) -> Floats:
    """The column's values. `elsewhere` is the mark that the sheet's other columns prove."""

    def cite(which: NDArray[np.bool_]) -> str:
        found = np.flatnonzero(which)
        return listing((f"{quote(column.cells[i])} on {sheet.at(rows[i])}" for i in found), 3)

    point, comma = column.values
    differ = _open_cells(column)
    answer = _NAMES.index(report.answers.decimal) if report.answers.decimal else None
    mark = next((each for each in (column.mark, answer, elsewhere) if each is not None), None)
    if answer not in (None, mark):
        report.note(
            f"{sheet.name}: {quote(name)} cannot have a decimal {report.answers.decimal}, so "
            "that was not applied to it."
        )
    if column.mark is None and answer is None and differ.any():
        first = int(differ.argmax())
        unsettled = mark is None and (not sheet.plain or "," in column.cells[first])
        assumed = _POINT if mark is None else mark
        if unsettled or _crossing_mark(column) == assumed:
            report.ask(
                "decimal",
                f"In {sheet.name}, the mark in {quote(column.cells[first])} on "
                f"{sheet.at(rows[first])} may set off decimals or thousands, and no other number "
                "settles it.",
                {"point": f"{point[first]:.15g}", "comma": f"{comma[first]:.15g}"},
            )
    values, other = (comma.copy(), point) if mark == _COMMA else (point.copy(), comma)
    if (unread := column.filled & np.isnan(values)).any():
        report.note(
            f"{sheet.name}: in {quote(name)}, what cannot be read as a number is left empty: "
            f"{cite(unread)}."
        )
    if column.odd_unit:
        report.note(
            f"{sheet.name}: {quote(name)} mixes units, as in {cite(column.cells == column.odd_unit)}"
            ", and nothing is converted. Write all its values in one unit."
        )
    if differ.any() and (rest := np.abs(values[~differ & ~np.isnan(values)])).size:
        stray = differ & (np.abs(values) > np.abs(other)) & (np.abs(values) / 100 > rest.max())
        if stray.any():
            report.note(
                f"{sheet.name}: in {quote(name)}, {cite(stray)} is read as thousands, far above "
                "the other values. Check its decimal mark."
            )
    marked = np.isin(values, GAP_NUMBERS)
    # A series that really goes that low, such as a daily change, may hit the marker by chance.
    if marked.any() and not (values[~marked] < 0.9 * values[marked].max()).any():
        report.note(f"{sheet.name}: in {quote(name)}, {cite(marked)} is taken to mark a gap.")
        values[marked] = NAN
    return values
