"""A budget's tables to a workbook that reads back to the same tables."""

import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from data.errors import DataError
from data.treasury.tables import LAYOUTS, NUMBERS, SHARES

_MONTH = re.compile(r"20\d\d-(0[1-9]|1[0-2])")
_HEAD = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F", "num_format": "yyyy-mm"}
_WIDTHS = {"line": 28, "market": 16, "unit": 16, "id": 16, "volume": 14, "covers": 16}
_USUAL_WIDTH = 13


def write_workbook(tables: Mapping[str, pd.DataFrame]) -> bytes:
    """An xlsx workbook with a sheet for each of "lines", "prices", "hedges" and "policy" in `tables`.

    Text is written as text, and never as a formula or a link. A `DataError` names a cell that a
    workbook cannot hold.
    """
    content = io.BytesIO()
    with new_workbook(content) as book:
        for name, layout in LAYOUTS.items():
            if name in tables:
                write_table(book, book.add_worksheet(layout.sheet), tables[name])
    return content.getvalue()


def new_workbook(content: io.BytesIO) -> Any:
    return xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True})


def write_table(book: Any, sheet: Any, table: pd.DataFrame, top: int = 0) -> None:
    """Write a table with its headings in the row `top`, and keep them in sight."""
    for column, (heading, cells) in enumerate(table.items()):
        is_month = bool(_MONTH.fullmatch(str(heading)))
        # The indent keeps text apart from the numbers at its left.
        look: dict[str, Any] = {"align": "left", "indent": 1}
        if is_month or heading in NUMBERS:
            look = {"align": "right"}
        head = book.add_format(look | _HEAD)
        if is_month:  # a date, so that a spreadsheet continues the months when they are dragged
            sheet.write_datetime(top, column, pd.Timestamp(str(heading)), head)
        else:
            sheet.write_string(top, column, str(heading), head)
        style = book.add_format(look | ({"num_format": "0.0%"} if heading in SHARES else {}))
        whole = book.add_format({"num_format": "#,##0"})
        sheet.set_column(column, column, _WIDTHS.get(str(heading), _USUAL_WIDTH), style)
        for row, cell in enumerate(cells, top + 1):
            if pd.isna(cell):
                continue
            if isinstance(cell, int | float | np.integer) and not isinstance(cell, bool):
                is_large = heading not in SHARES and abs(float(cell)) >= 1000 and cell % 1 == 0
                sheet.write_number(row, column, cell, whole if is_large else style)
            elif sheet.write_string(row, column, str(cell), style):
                raise DataError(
                    f"{sheet.name}, row {row + 1}: the text under {heading!r} is too long for a "
                    "workbook. Shorten it."
                )
    sheet.freeze_panes(top + 1, 1)
