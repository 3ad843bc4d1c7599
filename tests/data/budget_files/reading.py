"""Small tables for the tests of the budget's reader."""

import datetime
import io
import re

import xlsxwriter

from data.study.treasury_schema import ReadingSpec
from data.treasury.reading import read_tables

MARKETS = {"Diesel": "commodity", "Crude": "commodity", "SOFR": "rate"}
MARKETS |= {"USD": "currency", "GBP": "currency", "EUR": "currency"}


def read(table, content, **answers):
    if isinstance(content, str):
        content = re.sub(r"(?m)^ +", "", content).removeprefix("\n").encode()
    return read_tables({table: ("file", content)}, {table: ReadingSpec(**answers)}, MARKETS)


def rows(reading):
    """The filled cells of the one table that was read."""
    assert reading.tables, [query.text for query in reading.open]
    (table,) = reading.tables.values()
    return [row.dropna().to_dict() for _, row in table.iterrows()]


def says(reading, words):
    return any(words in note for note in reading.notes)


def workbook(merged=(), **sheets):
    """A cell may be a date, (number, format), or ("=formula", stored value)."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merged:
                sheet.merge_range(cells, "")
            for row, cells in enumerate(table):
                for column, cell in enumerate(cells):
                    if isinstance(cell, datetime.date):
                        cell = cell, "mmm-yy"
                    if not isinstance(cell, tuple):
                        sheet.write(row, column, cell)
                    elif isinstance(cell[0], str):
                        sheet.write_formula(row, column, cell[0], None, cell[1])
                    else:
                        sheet.write(row, column, cell[0], book.add_format({"num_format": cell[1]}))
    return content.getvalue()
