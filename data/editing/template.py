"""A workbook to paste prices into, for a user who has no export at hand."""

import datetime
import io

import xlsxwriter

_INSTRUCTIONS = (
    "Put your own series on the sheet named Data, in place of the made-up example.",
    "Keep the dates in the first column, one row for each day, week or month, in any order.",
    "Give each series a column, with its name in the first row. Add as many as you need.",
    "For shares, use the closing price adjusted for splits and dividends.",
    "Enter yields in percent, as they are quoted. Leave a cell empty where there is no value.",
    "Several years of history give steadier estimates.",
    "Save the workbook and drop it on the Data page, where you say what each series is.",
)
_HEADER = ("Date", "Made-up firm", "Made-up oil price", "Made-up market index", "Made-up yield")
_ROWS = (
    (datetime.date(2024, 1, 15), 100.0, 80.0, 1000.0, 3.0),
    (datetime.date(2024, 1, 16), 101.5, 79.5, 1010.0, 3.05),
    (datetime.date(2024, 1, 17), 100.5, 81.0, 1005.0, 3.1),
    (datetime.date(2024, 1, 18), 102.0, 80.5, 1015.0, 3.05),
    (datetime.date(2024, 1, 19), 103.5, 79.0, 1020.0, 3.0),
)


def template_workbook() -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        guide = book.add_worksheet("Instructions")
        guide.hide_gridlines(2)
        guide.set_column(0, 0, 95)
        guide.write(0, 0, "Your data for VaRprism", bold)
        guide.write_column(2, 0, _INSTRUCTIONS)
        data = book.add_worksheet("Data")
        data.set_column(0, 0, 12, book.add_format({"num_format": "yyyy-mm-dd"}))
        data.set_column(1, len(_HEADER) - 1, 22)
        data.freeze_panes(1, 1)
        data.write_row(0, 0, _HEADER, bold)
        date = book.add_format({"num_format": "yyyy-mm-dd"})
        for row, (day, *values) in enumerate(_ROWS, 1):
            data.write_datetime(row, 0, day, date)
            data.write_row(row, 1, values)
    return content.getvalue()
