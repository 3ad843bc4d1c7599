"""Columns of cells to numbers, once the decimal mark is certain."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from data.reading.report import Report, quote
from data.reading.sheet import Cells, Exact, Integers, Sheet
from data.wording import listing

Floats = NDArray[np.float64]
NAN = math.nan

_GAPS = frozenset(
    spelling
    for gap in (
        *("", ".", "..", "...", "…", "-", "--", "---", "–", "—", "−", ":", "?", "<na>", "nat"),
        *("na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nil", "missing", "nd", "n/d", "n.d."),
        *("nc", "n.c.", "k.a.", "n.v.", "#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b"),
    )
    for spelling in (gap, gap.upper(), "NaN")
)
GAP_NUMBERS = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
_POWERS = {
    "k": 3,
    "tsd": 3,
    "m": 6,
    "mn": 6,
    "mio": 6,
    "mln": 6,
    "b": 9,
    "bn": 9,
    "mrd": 9,
    "t": 12,
}
_CODES = (
    "USD EUR GBP GBp GBX CHF JPY CNY CAD AUD NZD HKD SGD SEK NOK DKK ISK PLN CZK HUF RON TRY RUB "
    "INR KRW BRL MXN ZAR ILS"
)
_MONEY = rf"(?:[A-Z]{{0,2}}[$€£¥₹₩₽₺₪¢]|{_CODES.replace(' ', '|')}|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?)"
_CELL = re.compile(
    rf"(?P<before>[-+(]?) ?{_MONEY}? ?(?P<sign>[-+(]?) ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?:[eE](?P<exponent>[-+]?\d{{1,3}}))? ?(?P<power>(?i:{'|'.join(_POWERS)})\.?)? ?"
    rf"(?P<after>[-)]?) ?(?:(?P<percent>%)|{_MONEY}|p)? ?(?P<close>\)?)",
    re.ASCII,
)
# Basis points, and the flag for a break in official statistics, are not billions.
_NOT_BILLIONS = re.compile(r"[bB] ?p\)?$| b$")
# 9201.T is a ticker.
_EXCHANGE = re.compile(r"\d\.[A-Za-z]")
_LETTER = re.compile(r"(?![eE][-+]?\d)[^\W\d_]")
_UNIT = re.compile(rf"%|{_MONEY}|p$")
_MARKS = str.maketrans({"−": "-", "–": "-", "\u2011": "-", "’": "'", "\u200e": "", "\u200f": ""})


def _style(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(\d*|{grouped})(?:[{decimal}](\d*))?")


_STYLES = (_style(".", ","), _style(",", "."))
_NAMES = ("point", "comma")
# A mark that cannot be one of thousands: not before three digits, after a zero, or after four.
_PROOFS = [
    re.compile(rf"[{mark}](?:(?!\d{{3}}\n)|(?<=\D0.)|(?<=\D.)|(?<=\d{{4}}.))") for mark in ".,"
]


def is_gap(cell: str) -> bool:
    return cell in _GAPS or cell.lower() in _GAPS or cell.startswith("#N/A")


def readings(cell: str) -> tuple[float, float]:
    """The cell's value with a decimal point and with a decimal comma; NaN where it has none."""
    if isinstance(cell, Exact):
        return float(cell), float(cell)
    if len(cell) > 60:
        return NAN, NAN
    if not cell.isascii():
        # Superscripts are footnote marks, and must not become digits.
        plain = (
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        )
        cell = "".join(plain).translate(_MARKS)
    match = _CELL.fullmatch(cell.removeprefix("'"))
    if not match or _NOT_BILLIONS.search(cell):
        return NAN, NAN
    if match["power"] and _EXCHANGE.search(cell):
        return NAN, NAN
    signs = match["before"] + match["sign"] + match["after"] + match["close"]
    if signs not in ("", "+", "-", "()"):
        return NAN, NAN
    sign = "-" if signs in ("-", "()") else ""
    power = int(match["exponent"] or 0) + _POWERS.get((match["power"] or "").lower().strip("."), 0)
    values = []
    for style in _STYLES:
        parts = style.fullmatch(match["digits"])
        whole = re.sub(r"\D", "", parts[1]) if parts else ""
        value = float(f"{sign}0{whole}.{parts[2] or ''}e{power}") if parts else NAN
        values.append(value if math.isfinite(value) else NAN)
    return values[0], values[1]


def is_number(cell: str) -> bool:
    return bool(cell) and not all(map(math.isnan, readings(cell)))


def is_lettered(cell: str) -> bool:
    """It has a letter besides an exponent's, as do the amounts that may be names: 3M, 1 EUR."""
    return bool(_LETTER.search(cell))


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column as it reads under each decimal mark."""

    cells: Cells
    values: tuple[Floats, Floats]
    filled: NDArray[np.bool_]
    """Neither empty nor a gap marker."""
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


def scan(cells: Cells) -> Numbers:
    if quick := _scan_plain(cells):
        return quick
    # Equal text is read once, but a workbook's number 1.234 is not the text "1.234".
    exact = np.array([type(cell) is Exact for cell in cells], dtype=bool)
    codes, distinct = pd.factorize(np.where(exact, "", cells))
    point, comma = np.array([readings(cell) for cell in distinct]).reshape(-1, 2)[codes].T
    point[exact] = comma[exact] = cells[exact].astype(float)
    filled = exact | ~np.array([is_gap(cell) for cell in distinct], dtype=bool)[codes]
    proofs = [(np.isnan(b) & ~np.isnan(a)).sum() for a, b in ((point, comma), (comma, point))]
    mark = int(np.argmax(proofs)) if any(proofs) else None
    percent = any("%" in cell and is_number(cell) for cell in distinct)
    return Numbers(cells, (point, comma), filled, mark, percent, _odd_unit(distinct, percent))


def _odd_unit(cells: Iterable[str], percent: bool) -> str:
    by_unit: dict[str, list[str]] = defaultdict(list)
    for cell in cells:
        unit = found[0] if (found := _UNIT.search(cell)) else ""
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
        filled = ~np.fromiter(map(_GAPS.__contains__, cells), dtype=bool, count=len(cells))
        present = cells[filled].tolist()
        text = "\n".join(["", *present, ""])
        if not _only_digits(text):
            return None
    mark: int | None = int("," in text)
    if all(type(cell) is Exact for cell in present) or not ("." in text or "," in text):
        mark = None
    elif not _PROOFS["," in text].search(text) or (mark and "." in text):
        return None
    values = np.full(len(cells), NAN)
    try:
        values[filled] = list(map(float, text.replace(",", ".").split() if mark else present))
    except ValueError:
        return None
    values[np.isinf(values)] = NAN
    return Numbers(cells, (values, values), filled, mark)


def proven_mark(columns: Iterable[Numbers]) -> int | None:
    marks = {column.mark for column in columns if column.is_series} - {None}
    return marks.pop() if len(marks) == 1 else None


def crosses_a_thousand(values: Floats, cell: Callable[[int], str]) -> bool:
    """As in 1.011 beside 994: `values`, which take the mark for a decimal one, leap about."""
    sizes = np.nan_to_num(np.abs(values))
    top = int(sizes.argmax())
    if not 30 < sizes[top] < 1000 or sizes[top] % 1 or re.search(r"[.,]\d", cell(top)):
        return False
    broken = sizes % 1 > 0
    low = int(np.where(broken if broken.any() else sizes > 0, sizes, np.inf).argmin())
    return bool(1 <= sizes[low] < sizes[top] / 30 and re.search(r"[.,]\d{3}(?!\d)", cell(low)))


def _open_cells(column: Numbers) -> NDArray[np.bool_]:
    """Those whose value depends on the mark."""
    point, comma = column.values
    return np.asarray((point != comma) & ~np.isnan(point) & ~np.isnan(comma))


def _crossing_mark(column: Numbers) -> int | None:
    """The decimal mark under which the column would leap a thousandfold, if there is one."""
    leaps = (m for m in (0, 1) if crosses_a_thousand(column.values[m], column.cells.__getitem__))
    return next(leaps, None)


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
            usual = sheet.plain and not elsewhere and "," not in column.cells[first]
            if not usual and _crossing_mark(column) is None:
                value = column.values[elsewhere][first]
                examples.append(f"{quote(column.cells[first])} in {quote(name)} as {value:.15g}")
    if examples:
        report.note(
            f"{sheet.name}: the decimal {_NAMES[elsewhere]} of other columns is applied where a "
            f"column does not show its own, which reads {listing(examples, 3)}. If that is wrong, "
            f"set the decimal mark to {_NAMES[1 - elsewhere]}."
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
        if unsettled or _crossing_mark(column) == (mark or 0):
            report.ask(
                "decimal",
                f"In {sheet.name}, the mark in {quote(column.cells[first])} on "
                f"{sheet.at(rows[first])} may set off decimals or thousands, and no other number "
                "settles it.",
                {"point": f"{point[first]:.15g}", "comma": f"{comma[first]:.15g}"},
            )
    values, other = (comma.copy(), point) if mark else (point.copy(), comma)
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
