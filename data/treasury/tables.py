"""A sheet of cells to one of a budget's four tables. What the rows mean is checked by the engine."""

import datetime
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from data import size_limits
from data.errors import DataError, suggest
from data.reading.amounts import readings
from data.reading.numbers import Numbers, proven_mark, scan, settle
from data.reading.report import Report, quote
from data.reading.sheet import Sheet
from data.reading.stamps import stamp
from data.reading.words import words

_ORDERS = ("day-first", "month-first", "year-first")
_NOTHING = ("", "-", "–", "—")


@dataclass(frozen=True)
class Layout:
    sheet: str
    """The table's name in a workbook."""
    required: tuple[str, ...]
    optional: tuple[str, ...]
    most_rows: int
    has_months: bool = False


LAYOUTS = {
    "lines": Layout(
        "Budget",
        ("line", "market", "direction", "unit"),
        ("margin", "price_unit", "pass_through"),
        size_limits.BUDGET_LINES,
        has_months=True,
    ),
    "prices": Layout(
        "Prices",
        ("market", "price_unit"),
        ("budget", "volatility"),
        size_limits.BUDGET_LINES,
        has_months=True,
    ),
    "hedges": Layout(
        "Hedges",
        ("id", "market", "type", "side", "volume", "unit", "first", "last", "strike", "price_unit"),
        ("per", "strike2", "premium", "covers"),
        size_limits.TRADES,
    ),
    "policy": Layout(
        "Policy", ("market", "from_month", "to_month"), ("minimum", "maximum"), size_limits.TRADES
    ),
}
_TEXTS = (
    "line",
    "market",
    "direction",
    "unit",
    "price_unit",
    "id",
    "type",
    "side",
    "per",
    "covers",
)
_MONTHS = ("first", "last")
_SHARES = ("pass_through", "volatility", "minimum", "maximum")


def read_sheet(sheet: Sheet, layout: Layout, report: Report) -> pd.DataFrame:
    """The table, with each row labelled by its place in the file. Months become text like 2026-01."""
    if not sheet.cells.size:
        raise DataError(f"{sheet.name} is empty. Start it with: {', '.join(layout.required)}.")
    if len(sheet.cells) - 1 > layout.most_rows or sheet.cells.shape[1] > size_limits.BUDGET_COLUMNS:
        raise DataError(
            f"{sheet.name} is beyond the limit of {layout.most_rows:,} rows and "
            f"{size_limits.BUDGET_COLUMNS} columns. Join rows that are alike, or split the budget."
        )
    columns = _columns(sheet, layout, report)
    rows = range(1, len(sheet.cells))
    numbers = {name: scan(cells) for name, cells in columns.items() if name not in _TEXTS + _MONTHS}
    mark = proven_mark(numbers.values())
    table: dict[str, Any] = {}
    for name, cells in columns.items():
        if name in _TEXTS:
            table[name] = [str(cell) or None for cell in cells]
        elif name in _MONTHS:
            table[name] = [_month_in_row(sheet, row, cells[row - 1], report) for row in rows]
        else:
            table[name] = _numbers(sheet, name, numbers[name], mark, report)
    report.raise_questions()
    return pd.DataFrame(table, [sheet.where(row) for row in rows])


def _columns(sheet: Sheet, layout: Layout, report: Report) -> dict[str, np.ndarray]:
    """The cells below each heading. An unknown column is refused, as it may change what a row means."""
    known, columns = layout.required + layout.optional, {}
    for heading, cells in zip(sheet.cells[0], sheet.cells[1:].T, strict=True):
        if not heading:
            if (filled := cells != "").any():
                raise DataError(
                    f"{sheet.where(filled.argmax() + 1)}: {quote(cells[filled][0])} has no heading "
                    "above it. Add the heading, or check the row's separators."
                )
            continue
        name: str | None = "_".join(words(heading)).replace("strike_2", "strike2")
        if name not in known:
            name = _month(heading, report) if layout.has_months else None
        if name is None:
            months = " Write a month as 2026-01." if layout.has_months else ""
            raise DataError(
                f"{sheet.where(0)}: the heading {quote(heading)} is not known. Rename or remove its "
                f"column. {suggest(heading, known)}{months}"
            )
        if name in columns:
            raise DataError(f"{sheet.where(0)}: two columns are headed {name}. Remove one.")
        columns[name] = cells
    if missing := [name for name in layout.required if name not in columns]:
        raise DataError(f"{sheet.where(0)}: the column {missing[0]!r} is missing. Add it.")
    return columns


def _month(cell: str, report: Report) -> str | None:
    """The one month that a cell names, as a month or by one of its days."""
    found = stamp(cell)
    if found is None or found.grain not in ("day", "month") or found.form in ("year", "unix"):
        return None
    days = [day for day in found.days if day]
    if report.answers.dates and (answered := found.days[_ORDERS.index(report.answers.dates)]):
        days = [answered]
    months = {f"{datetime.date.fromordinal(day):%Y-%m}" for day in days}
    return months.pop() if len(months) == 1 else None


def _month_in_row(sheet: Sheet, row: int, cell: str, report: Report) -> str:
    if (month := _month(cell, report)) is None:
        raise DataError(f"{sheet.where(row)}: {quote(cell)} is not one month. Write it as 2026-01.")
    return month


def _numbers(
    sheet: Sheet, name: str, column: Numbers, mark: int | None, report: Report
) -> np.ndarray:
    rows = np.arange(1, len(sheet.cells))
    if not len(rows):
        return np.empty(0)
    # The notes of `settle` are on series. Here each row has a unit of its own, and no cell is skipped.
    asking = Report(report.answers, questions=report.questions)
    values = settle(column, name, sheet, rows, mark, asking)
    for row, cell in enumerate(column.cells):
        if np.isnan(values[row]) and cell not in _NOTHING:
            is_number = not np.isnan(readings(cell)).all()
            cure = (
                "Use one decimal mark throughout."
                if is_number
                else "Correct it, or empty the cell."
            )
            raise DataError(
                f"{sheet.where(row + 1)}: {quote(cell)} under {name!r} cannot be read as a number. {cure}"
            )
        if name in _SHARES and "%" in cell:
            values[row] /= 100
    return values
