"""A budget's table in a grid, and what was typed there back to a table."""

import datetime
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from components.core.page import Node
from components.elements.grid import Column, grid
from components.pages.data.budget.progress import read_so_far, title_of
from components.text.typed_numbers import AmbiguousNumber, read_number, unambiguous
from data import DataError
from data.editing.budget import files
from data.editing.budget.work import Work
from data.treasury.parts import table_of
from data.treasury.tables import LAYOUTS

Rows = list[dict[str, str]]
DECIMAL_MARKS = {"point": "Point, as in 1,234.5", "comma": "Comma, as in 1.234,5"}

_SHARES = ("pass_through", "volatility", "minimum", "maximum")
_AMOUNTS = ("margin", "budget", "volume", "strike", "strike2", "premium", "from_month", "to_month")
_HEADINGS = {"id": "ID", "strike2": "Strike 2", "pass_through": "Pass-through"}
_WIDTHS = {"line": 190, "market": 96, "volume": 100, "pass_through": 115, "price_unit": 90}
_WIDTHS |= {"id": 64, "type": 76, "side": 58, "unit": 66, "per": 68}
_MONTH = re.compile(r"\d{4}-\d\d")
_SPARE_MONTHS = 12


def rows_of(work: Work, part: str) -> Rows | None:
    """The table as text, without its empty cells. None while its file cannot be read."""
    if part in work.budget.typed:
        return work.budget.typed[part]
    if part not in work.budget.sources:
        return []
    if (frame := read_so_far(work, part)) is None:
        return None
    return [
        {str(key): _written(str(key), cell) for key, cell in row.items() if not pd.isna(cell)}
        for row in frame.to_dict("records")
    ]


def _written(column: str, cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    scale, sign = (100, "%") if column in _SHARES else (1, "")
    digits = np.format_float_positional(scale * cell, precision=15, fractional=False, trim="-")
    return unambiguous(digits) + sign


def table_grid(work: Work, part: str, rows: Rows) -> Node:
    layout = LAYOUTS[table_of(part)]
    keys = layout.columns
    columns = [
        Column(key, _heading(key), _is_number(key), _WIDTHS.get(key, 84), pinned=key == keys[0])
        for key in keys
    ]
    if layout.has_months:
        columns += [Column(month, month, numeric=True, width=104) for month in _months(work, rows)]
    return grid(part, title_of(part), columns, rows)


def _heading(key: str) -> str:
    return _HEADINGS.get(key) or key.replace("_", " ").capitalize()


def _is_number(key: str) -> bool:
    return key in _SHARES + _AMOUNTS or bool(_MONTH.fullmatch(key))


def _months(work: Work, rows: Rows) -> list[str]:
    """Every month from the table's first, and room for another year."""
    day = work.budget.as_of or datetime.date.today()
    coming = pd.Period(day + datetime.timedelta(days=1), "M")
    filled = [pd.Period(key, "M") for row in rows for key in row if _MONTH.fullmatch(key)]
    last = max(filled, default=coming + _SPARE_MONTHS - 1) + _SPARE_MONTHS
    return [str(month) for month in pd.period_range(min(filled, default=coming), last)]


def take_rows(work: Work, part: str, typed: Rows) -> None:
    """Let the grid's rows stand for the table, if any was changed."""
    layout = LAYOUTS[table_of(part)]

    def is_column(key: str) -> bool:
        return key in layout.columns or (layout.has_months and bool(_MONTH.fullmatch(key)))

    rows = [{key: cell for key, cell in row.items() if cell and is_column(key)} for row in typed]
    if rows == rows_of(work, part):
        return
    if not rows:
        work.budget.sources.pop(part, None)
        work.budget.typed.pop(part, None)
        return
    months = sorted({key for row in rows for key in row} - set(layout.columns))
    cells = [
        _read_row(row, f"{title_of(part)}, row {number}", work.budget.decimal)
        for number, row in enumerate(rows, 1)
    ]
    files.use_typed(work, part, pd.DataFrame(cells, columns=[*layout.columns, *months]))
    work.budget.typed[part] = rows


def _read_row(row: Mapping[str, str], place: str, mark: str) -> dict[str, str | float]:
    cells: dict[str, str | float] = dict(row)
    for key in filter(_is_number, row):
        where = f"{place}: “{row[key][:40]}” under {_heading(key)}"
        try:
            value = _number(row[key].removesuffix("%").strip(), mark)
        except AmbiguousNumber:
            raise DataError(
                f"{where} can be read in two ways. Choose your decimal mark below the grid."
            ) from None
        if value is None or math.isinf(value):
            raise DataError(f"{where} is not a number. Correct it, or empty the cell.")
        cells[key] = value / 100 if key in _SHARES and row[key].endswith("%") else value
    return cells


def _number(text: str, mark: str) -> float | None:
    if text in ("-", "–"):  # as Excel's accounting format shows a zero
        return math.nan
    try:
        return read_number(text, doubt_point=True)
    except AmbiguousNumber:
        if mark not in DECIMAL_MARKS:
            raise
        thousands_mark = "," if mark == "point" else "."
        return read_number(text.replace(thousands_mark, "").replace(",", "."))
