"""A row of one of a budget's tables, whose faults are reported with their place."""

import datetime
import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analytics.errors import AnalysisError
from analytics.inputs import require_kind

_MONTH = re.compile(r"([12]\d{3})-(0[1-9]|1[0-2])")
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def month_number(value: Any) -> int | None:
    """The months since January 1970, as pandas counts them; None if the value is no month."""
    if isinstance(value, pd.Period | datetime.date):
        return 12 * (value.year - 1970) + value.month - 1
    if isinstance(value, str) and (found := _MONTH.fullmatch(value.strip())):
        return 12 * (int(found[1]) - 1970) + int(found[2]) - 1
    return None


def month_text(number: int) -> str:
    return f"{1970 + number // 12}-{number % 12 + 1:02}"


def day_text(date: datetime.date) -> str:
    """As the pages write it: "31 Mar 2026"."""
    return f"{date.day} {_MONTH_NAMES[date.month - 1]} {date.year}"


def month_name(number: int) -> str:
    """For a sentence: "Mar 2026". `month_text` is what a table's cell holds."""
    return f"{_MONTH_NAMES[number % 12]} {1970 + number // 12}"


@dataclass(frozen=True)
class Row:
    place: str
    cells: Mapping[str | int, Any]
    """The cells that are not empty, by heading in lower case or by month number."""

    def fault(self, text: str) -> AnalysisError:
        return AnalysisError(f"{self.place}: {text}")

    def _required(self, column: str | int) -> Any:
        if column not in self.cells:
            raise self.fault(f"{column!r} is empty. Fill it in.")
        return self.cells[column]

    def text(self, column: str, default: str | None = None) -> str:
        if default is not None and column not in self.cells:
            return default
        return str(self._required(column)).strip()

    def choice(self, column: str, choices: Collection[str]) -> str:
        """The one of ``choices`` that the cell names, in any letter case."""
        text = self.text(column)
        for choice in choices:
            if choice.casefold() == text.casefold():
                return choice
        raise self.fault(f"the {column} {text!r} is not known. Use one of: {', '.join(choices)}.")

    def number(self, column: str | int, default: float | None = None) -> float:
        if default is not None and column not in self.cells:
            return default
        cell = self._required(column)
        try:
            value = float(cell)
        except (TypeError, ValueError):
            value = math.nan
        if not abs(value) < 1e18:
            heading = month_text(column) if isinstance(column, int) else column
            raise self.fault(f"{cell!r} under {heading!r} is not a usable number. Correct it.")
        return value

    def month(self, column: str) -> int:
        if (number := month_number(self._required(column))) is None:
            raise self.fault(f"{self.text(column)!r} is not a month. Write it as 2026-01.")
        return number

    def by_month(self) -> dict[int, float]:
        months = sorted(column for column in self.cells if isinstance(column, int))
        return {month: self.number(month) for month in months}


def rows_of(
    table: pd.DataFrame | None, name: str, columns: Collection[str], *, months: bool = False
) -> Iterator[Row]:
    """The table's rows. A row whose index label is text is called by that label in messages."""
    if table is None:
        return
    require_kind(table, pd.DataFrame, f"Give the {name} as pandas.DataFrame(rows).")
    headings: list[str | int] = []
    for column in table.columns:
        month = month_number(column) if months else None
        heading = str(column).strip().casefold() if month is None else month
        if month is None and heading not in columns:
            raise AnalysisError(
                f"The {name} have the unknown column {column!r}. Remove it, or use one of: "
                f"{', '.join(columns)}."
            )
        if heading in headings:
            raise AnalysisError(f"The {name} have the column {column!r} twice. Remove one.")
        headings.append(heading)
    values, gaps = table.to_numpy(dtype=object), table.isna().to_numpy()
    for label, row, row_gaps in zip(table.index, values, gaps, strict=True):
        cells = {
            heading: cell
            for heading, cell, is_gap in zip(headings, row, row_gaps, strict=True)
            if not is_gap and not (isinstance(cell, str) and not cell.strip())
        }
        yield Row(label if isinstance(label, str) else f"The {name}, row {label}", cells)
