"""One sheet of a report, and how it is written: a headline over a table, with numbers as numbers."""

import math
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from components.core.view import View

PERCENT, AMOUNT, DECIMAL, WHOLE = "0.00%", "#,##0", "0.000", "0"
_HEADER_ROW = 3  # below the headline, the settings and the remarks
_NARROWEST_COLUMN, _WIDEST_COLUMN = 16, 100  # characters
_HEADLINE_WIDTH = 110  # characters, which any laptop shows without scrolling
_FONT_SIZE, _TALLEST_ROW = 11, 409  # points
_HEADING = {
    "bold": True,
    "font_color": "white",
    "bg_color": "#0A64A0",
    "text_wrap": True,
    "valign": "vcenter",
}


@dataclass(frozen=True, eq=False)
class Sheet:
    headline: str
    table: pd.DataFrame
    formats: Mapping[str, str] = field(default_factory=dict)
    """Excel's number formats, by column.

    A column that is not listed shows money if its heading ends in the currency, and else percent.
    """
    row_formats: Mapping[str, str] = field(default_factory=dict)
    """The formats of the rows that differ from their columns, by the row's label."""
    remark: str = ""
    """What a reader must know before using the figures."""
    context: str = ""
    """The subject, the date and the settings."""
    currency: str = ""


@dataclass(frozen=True)
class Listed:
    """A sheet that a workbook can have."""

    name: str
    slide: str
    """The name of the slide that it backs, whose place it takes and with which it is hidden."""
    build: Callable[[View], Sheet]


def write(book: Any, name: str, content: Sheet, comment: str) -> None:
    sheet, table = book.add_worksheet(name), content.table.reset_index(allow_duplicates=True)
    widths = [_write_column(book, sheet, content, table, at) for at in range(table.shape[1])]
    while sum(widths) < _HEADLINE_WIDTH or len(widths) < 2:
        sheet.set_column(len(widths), len(widths), _NARROWEST_COLUMN)
        widths.append(_NARROWEST_COLUMN)
    last = next(at for at in range(1, len(widths)) if sum(widths[: at + 1]) >= _HEADLINE_WIDTH)
    lines: list[tuple[str, int, dict[str, Any]]] = [
        (content.headline, 14, {"bold": True}),
        (content.context, _FONT_SIZE, {"font_color": "#586377"}),
        (" ".join(filter(None, [content.remark, comment])), _FONT_SIZE, {"italic": True}),
    ]
    for row, (text, size, look) in enumerate(lines):
        if not text:
            continue
        wrapped = book.add_format(look | {"font_size": size, "text_wrap": True, "valign": "top"})
        sheet.merge_range(row, 0, row, last, "", wrapped)
        sheet.write_string(row, 0, text, wrapped)
        sheet.set_row(row, _height(text, sum(widths[: last + 1]), size))
    heights = [_height(str(title), width - 2) for title, width in zip(table, widths, strict=False)]
    sheet.set_row(_HEADER_ROW, max(32, *heights))
    for row, values in enumerate(table.itertuples(index=False), _HEADER_ROW + 1):
        longest = max((each for each in values if isinstance(each, str)), key=len, default="")
        if len(longest) > _WIDEST_COLUMN:
            sheet.set_row(row, _height(longest, _WIDEST_COLUMN))
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.hide_gridlines(2)  # on screen and in print
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)  # one page wide, and as many long as it takes


def _height(text: str, width: int, size: int = _FONT_SIZE) -> float:
    """In points. Not every spreadsheet fits a row to its text, and none does for merged cells."""
    lines = textwrap.wrap(text, width * _FONT_SIZE // size)
    return min(1.4 * size * len(lines) + 2, _TALLEST_ROW)


def _write_column(book: Any, sheet: Any, content: Sheet, table: pd.DataFrame, column: int) -> int:
    """Returns the column's width in characters."""
    title, values = str(table.columns[column]), table.iloc[:, column].tolist()
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    has_dates = any(isinstance(value, pd.Timestamp | pd.Period) for value in values)
    align = "left" if longest > 0 or column == 0 or has_dates else "right"
    sheet.write_string(_HEADER_ROW, column, title, book.add_format(_HEADING | {"align": align}))
    width = min(max(_NARROWEST_COLUMN, longest + 3), _WIDEST_COLUMN)
    sheet.set_column(column, column, width)

    def look(number_format: str) -> Any:
        return book.add_format({"num_format": number_format, "valign": "top", "align": align})

    usual = AMOUNT if title.endswith(f", {content.currency}") else PERCENT
    number, day, month = map(look, (content.formats.get(title, usual), "yyyy-mm-dd", "mmm yyyy"))
    of_rows = {label: look(each) for label, each in content.row_formats.items()}
    text = book.add_format({"text_wrap": True, "valign": "top"})
    # Each cell is written as its own type, so that no text is ever taken for a formula.
    cells = zip(content.table.index, values, strict=True)
    for row, (label, value) in enumerate(cells, _HEADER_ROW + 1):
        if isinstance(value, str):
            sheet.write_string(row, column, value, text)
        elif isinstance(value, pd.Timestamp):
            sheet.write_datetime(row, column, value.to_pydatetime(), day)
        elif isinstance(value, pd.Period):
            sheet.write_datetime(row, column, value.start_time.to_pydatetime(), month)
        elif not pd.isna(value) and math.isfinite(value):
            sheet.write_number(row, column, value, of_rows.get(label, number))
    return width
