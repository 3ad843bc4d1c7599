"""The rows of a table, with their numbers read, and without the remarks among them."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from data.errors import DataError
from data.reading.amounts import is_error, is_number
from data.reading.report import LISTED, quote
from data.reading.sheet import Abridged
from data.reading.shown import UNCALCULATED
from data.reading.words import visible
from data.treasury.reading import figures, units
from data.treasury.reading.columns import PERIOD, TOTAL, Column, uncalculated
from data.treasury.reading.grid import Grid
from data.treasury.reading.queries import LEAVE_OUT, Asker, same_text
from data.treasury.reading.vocabulary import VALUES, key, says_summary
from data.treasury.tables import NUMBERS, PRICES, SHARES
from data.wording import count, listing

_AMOUNTS = (PERIOD, TOTAL, "amount", "price")
_STARTS_A_REMARK = re.compile(
    r"[*#†¹²³]|\(\w\) |\d\) |(?:notes?|sources?|nb|prepared|approved|updated|printed|generated|"
    r"exported|page|quelle)\b|[^:]{1,30}:$",
    re.IGNORECASE,
)
# As a CSV file keeps a spreadsheet from running text as a formula.
_ESCAPED = re.compile(r"'+[=+\-@]")
# No share can be this many times the whole, so a larger number under a % sign is in percent.
_LARGEST_SHARE = 3


@dataclass(eq=False)
class Record:
    """One row. Empty cells are absent."""

    place: str
    at: str
    """The place without the name of the sheet."""
    section: str
    """The last row above it that has only text."""
    label: str
    """Its first cell that is filled."""
    cells: dict[str, Any] = field(default_factory=dict)
    """By column of the table."""
    amounts: dict[Column, float] = field(default_factory=dict)
    """What stands under periods and totals, and under the amount or price of the long form."""
    has_own_scale: bool = False
    """Whether an amount is written like 22m, or stored in full and shown in thousands."""
    left_out: list[str] = field(default_factory=list)
    """What stands in the columns that are not read."""

    @property
    def months(self) -> dict[str, float]:
        """The cells that are under a month, such as 2026-01."""
        return {name: cell for name, cell in self.cells.items() if name[0].isdigit()}

    def fault(self, text: str) -> DataError:
        return DataError(f"{self.place}: {text}")


def set_remarks_aside(grid: Grid, asker: Asker) -> tuple[Grid, dict[int, str]]:
    """The grid with its footnotes among the titles, and the section of each row that remains."""
    sheet, sections, remarks, section = grid.sheet, {}, [], ""
    for row in grid.rows:
        filled = [cell for cell in sheet.cells[row] if cell]
        is_empty_or_rule = all(re.fullmatch(r"[-=_]+", cell) for cell in filled)
        if is_empty_or_rule or list(sheet.cells[row]) == grid.headings:
            continue
        if _is_remark(filled, grid):
            section = sheet.text(row)
            remarks.append(row)
        else:
            sections[row] = section
    if remarks:
        quoted = listing((f"{sheet.at(row)} ({quote(sheet.text(row))})" for row in remarks), 3)
        asker.note(f"{sheet.name}: taken as text, and not as part of the table: {quoted}.")
    titles = grid.titles + [(sheet.where(row), sheet.text(row)) for row in remarks]
    last = max(sections, default=0)
    between = frozenset(sheet.text(row) for row in remarks if row < last)
    return replace(grid, titles=titles, sections=between), sections


def _is_remark(filled: list[str], grid: Grid) -> bool:
    """Whether a row is a footnote or the heading of a section. Its commas may have split it."""
    if UNCALCULATED in filled:
        return False
    if len(filled) == 1:
        return not is_number(filled[0])
    if all(key(cell) in ("actual", "actuals", "forecast", "budget", "plan") for cell in filled):
        return True
    if not _STARTS_A_REMARK.match(filled[0]) or any(key(cell) in VALUES["type"] for cell in filled):
        return False
    is_short = len(filled) == 2 or 2 * len(filled) <= sum(map(bool, grid.headings))
    # "Source: treasury, 2026" has a number, but so has a line named "Notes payable".
    has_amounts = any(map(is_number, filled[2 if ":" in filled[0] else 1 :]))
    return is_short and not has_amounts


def chosen_rows(grid: Grid, rows: list[int], columns: list[Column], asker: Asker) -> list[int]:
    """The rows that have the values which the user chose."""
    sheet, chosen = grid.sheet, rows
    filters = [column for column in columns if column.only]
    for heading, value in asker.reading.only.items():
        if not any(same_text(column.heading, heading) for column in filters):
            asker.note(
                f"{sheet.name} has no heading {quote(heading)}, so its rows are not narrowed to "
                f"{quote(value)}."
            )
    for column in filters:
        for row in chosen:
            label = next(filter(None, sheet.cells[row]))
            cell = sheet.cells[row, column.index]
            if (not cell or is_error(cell)) and not says_summary(label):
                raise DataError(
                    f"{sheet.where(row)}: {quote(column.heading)} has no value, so it is not clear "
                    "whether to read the row. Fill it in."
                )
        chosen = [r for r in chosen if same_text(sheet.cells[r, column.index], column.only or "")]
    if filters:
        kept = (f"{quote(each.only or '')} under {quote(each.heading)}" for each in filters)
        asker.note(
            f"{sheet.name}: read {len(chosen)} of {count(len(rows), 'row')}, those with "
            f"{listing(kept, LISTED)}."
        )
    return chosen


def read_records(
    grid: Grid, sections: dict[int, str], columns: list[Column], asker: Asker
) -> list[Record]:
    """A record for each of the rows in `sections`."""
    sheet = grid.sheet
    records = {
        row: Record(sheet.where(row), sheet.at(row), section, next(filter(None, sheet.cells[row])))
        for row, section in sections.items()
    }
    numeric: dict[Column, dict[int, str]] = {}
    for column in columns:
        cells = {row: cell for row in records if (cell := sheet.cells[row, column.index])}
        if column.name == LEAVE_OUT:
            for row, cell in cells.items():
                records[row].left_out.append(cell)
            continue
        if column.name == TOTAL:  # it is only checked, so a fault in it stops nothing
            cells = {row: cell for row, cell in cells.items() if is_number(cell)}
        for row, cell in cells.items():
            if cell == UNCALCULATED and not says_summary(records[row].label):
                raise uncalculated(records[row].place, f"the cell under {quote(column.heading)}")
        cells = {row: cell for row, cell in cells.items() if cell != UNCALCULATED}
        if column.name in NUMBERS or column.name in _AMOUNTS:
            numeric[column] = cells
            continue
        for row, cell in cells.items():
            if cell not in figures.NOTHING or column.name in ("line", "id"):
                is_escaped = sheet.widths is not None and _ESCAPED.match(cell)
                records[row].cells[str(column.name)] = str(cell[1:] if is_escaped else cell)
    _read_numbers(records, numeric, grid, asker)
    return list(records.values())


def _read_numbers(
    records: dict[int, Record], numeric: dict[Column, dict[int, str]], grid: Grid, asker: Asker
) -> None:
    proven = {figures.proven_mark(cells.values()) for cells in numeric.values()} - {None}
    elsewhere = proven.pop() if len(proven) == 1 else None
    bare_shares, gaps = [], []
    for column, cells in numeric.items():
        cells = {row: _without_unit(cell, records[row]) for row, cell in cells.items()}
        mark = figures.decimal_mark(cells, elsewhere, grid.sheet, asker)
        is_price = column.name in PRICES or (asker.table == "prices" and column.name in _AMOUNTS)
        for row, cell in cells.items():
            record = records[row]
            if (value := figures.read_number(cell, mark, record.place, column.heading)) is None:
                if cell in figures.NOT_AVAILABLE and column.name in _AMOUNTS:
                    gaps.append(f"{quote(cell)} on {record.at} under {quote(column.heading)}")
                continue
            if is_price:
                value = _price(value, cell, column, record)
            elif column.name in ("volume", "amount", PERIOD):
                _check_amount(cell, column, record)
            elif column.name in SHARES and column.unit == "%" and not figures.is_percent(cell):
                bare_shares.append((record, str(column.name)))
            if column.name in _AMOUNTS:
                record.amounts[column] = value
            else:
                record.cells[str(column.name)] = value
    asker.stop_if_unanswered()
    if gaps:
        asker.note(f"{grid.sheet.name}: read as empty: {listing(gaps, 3)}.")
    if any(record.cells[name] > _LARGEST_SHARE for record, name in bare_shares):
        for record, name in bare_shares:
            record.cells[name] /= 100


def _without_unit(cell: str, record: Record) -> str:
    """Such as 25,000 for "25,000 t", if the row is in tonnes."""
    if not cell[-1].isalpha():
        return cell
    found = re.fullmatch(r"([\d.,' ]*\d) ?([A-Za-z][A-Za-z/]*)", visible(cell))
    own = [record.cells.get("unit", ""), record.cells.get("price_unit", "")]
    own_units = [units.tidy_unit(unit).lower() for unit in own]
    return found[1] if found and units.tidy_unit(found[2]).lower() in own_units else cell


def _price(value: float, cell: str, column: Column, record: Record) -> float:
    """The price in the row's price_unit, which its heading or a % sign may give."""
    in_heading = units.tidy_price_unit(column.unit) if units.is_price_unit(column.unit) else None
    if given := in_heading or ("%" if figures.is_percent(cell) else None):
        record.cells.setdefault("price_unit", given)
    unit = units.tidy_price_unit(record.cells.get("price_unit", ""))
    if figures.is_percent(cell) and unit in units.RATE_SIZES:
        return float(f"{value / units.RATE_SIZES[unit]:.14g}")
    if figures.is_percent(cell) or (in_heading and in_heading.lower() != unit.lower()):
        if says_summary(record.label) and "market" not in record.cells:
            return value
        raise record.fault(
            f"the number under {quote(column.heading)} is in {in_heading or 'percent'}, but the "
            f"row's prices are in {unit}. Give all of them in one unit."
        )
    if column.unit and not in_heading and units.read_unit(column.unit).scale:
        raise record.fault(
            f"{quote(column.heading)} seems to be a sum of money. Give it per unit, in the row's "
            "price unit, or leave the column out."
        )
    return value


def _check_amount(cell: str, column: Column, record: Record) -> None:
    if isinstance(cell, Abridged):
        record.has_own_scale = True
    if cell.replace(".", "").isdigit() and not figures.is_percent(cell):
        return
    where = f"{quote(cell)} under {quote(column.heading)}"
    if figures.is_percent(cell) and not says_summary(record.label):
        raise record.fault(f"{where} is a percentage. Give the amount itself, or remove the row.")
    unit = units.read_unit(record.cells.get("unit", ""))
    if (currency := units.currency_in(cell)) and unit.name and currency != unit.name:
        raise record.fault(f"{where} is in {currency}, but the row's unit is {unit}. Correct one.")
    if re.search(r"\d ?(?:k|m|mn|mio|mln|tsd|b|bn|mrd)\b", cell, re.IGNORECASE):
        record.has_own_scale = True
