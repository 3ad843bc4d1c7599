"""From the files of a budget to its tidy tables, or to the questions that stand in the way."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from data import size_limits
from data.errors import DataError
from data.reading.report import AmbiguousFile
from data.reading.sheet import Sheet
from data.study.treasury_schema import ReadingSpec
from data.treasury.reading import bands, monthly, trades
from data.treasury.reading.columns import Column, read_columns
from data.treasury.reading.dating import with_periods
from data.treasury.reading.grid import find_grid
from data.treasury.reading.meanings import Context
from data.treasury.reading.periods import month_text
from data.treasury.reading.queries import Asker, Query, Unanswered
from data.treasury.reading.records import Record, chosen_rows, read_records, set_remarks_aside
from data.treasury.reading.sheets import choose_sheet, open_file, unread_twins
from data.treasury.reading.totals import without_total_rows
from data.treasury.reading.units import tidy_price_unit
from data.treasury.reading.vocabulary import key
from data.treasury.tables import LAYOUTS, NUMBERS, Layout

_FINISH = {
    "lines": monthly.read_lines,
    "prices": monthly.read_prices,
    "hedges": trades.read_trades,
    "policy": bands.read_bands,
}
# Room for the most lines in the long form, over ten years.
_MOST_ROWS_ON_A_SHEET = 25_000


@dataclass(frozen=True, eq=False)
class Reading:
    tables: dict[str, pd.DataFrame]
    """The tables that could be read, with each row labelled by its place in the file."""
    queries: tuple[Query, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    """Those of the notes that point to a likely mistake."""

    @property
    def open(self) -> tuple[Query, ...]:
        return tuple(query for query in self.queries if query.answer is None)


def read_tables(
    sources: Mapping[str, tuple[str, bytes]],
    readings: Mapping[str, ReadingSpec] | None = None,
    markets: Mapping[str, str] | None = None,
) -> Reading:
    """Read any of a budget's tables.

    Parameters
    ----------
    sources : mapping
        For "lines", "prices", "hedges" or "policy", the name and the content of its file.
    readings : mapping of str to ReadingSpec, optional
        The answers so far, by table.
    markets : mapping of str to str, optional
        The kind of each market: "commodity", "currency" or "rate". Without it, names stay as they
        are written, and a line is known to be a balance only by its price unit.

    Returns
    -------
    Reading
        A table is missing from it while one of its required queries is open. An answer may bring
        further queries. Months are text such as 2026-01, and shares are in decimals.

    Raises
    ------
    DataError
        If a file has a fault that no answer can mend, or holds a barrier or geared trade.
    """
    readings = {table: each.in_force for table, each in (readings or {}).items()}
    meant = {
        key(name): market
        for reading in readings.values()
        for name, market in reading.values.get("market", {}).items()
    }
    context, tables = Context(markets, meant), {}
    queries: dict[tuple, Query] = {}
    warnings: list[str] = []
    notes: list[str] = []
    for table in (name for name in LAYOUTS if name in sources):
        asker = Asker(table, readings.get(table, ReadingSpec()))
        with suppress(Unanswered):
            tables[table] = _read_sheet(_open(*sources[table], asker), context, asker)
        if table == "lines" and table in tables:
            context = replace(context, exposed=tuple(tables[table]["market"].dropna().unique()))
        for query in asker.queries.values():
            # One answer on a market's name serves all the tables.
            is_shared = query.key == "values" and query.subject[0] == "market" and not query.answer
            queries.setdefault(query.subject if is_shared else (query.id,), query)
        warnings += asker.warnings
        notes += asker.notes
    all_notes = tuple(dict.fromkeys(warnings + notes))
    return Reading(tables, tuple(queries.values()), all_notes, tuple(dict.fromkeys(warnings)))


def _open(file: str, content: bytes, asker: Asker) -> Sheet:
    try:
        sheets, notes = open_file(content, file, _encoding(content, asker))
    except AmbiguousFile as error:
        (question,) = error.questions
        asker.ask((question.key,), question.text, question.choices)
        raise Unanswered from None
    asker.notes += notes
    sheet = choose_sheet(sheets, file, asker.table, asker.reading)
    for twin in unread_twins(sheets, sheet, asker.table):
        asker.warn(
            f"Not read, although it looks like the {LAYOUTS[asker.table].sheet} table too: "
            f"{twin.name}. If its rows count, move them to {sheet.name}."
        )
    return sheet


def _encoding(content: bytes, asker: Asker) -> str | None:
    """The kept encoding, unless this month's file is in UTF-8."""
    if asker.reading.encoding and b"\0" not in content:
        try:
            content.decode()
        except UnicodeDecodeError:
            return asker.reading.encoding
        return None
    return asker.reading.encoding


def _read_sheet(sheet: Sheet, context: Context, asker: Asker) -> pd.DataFrame:
    layout = LAYOUTS[asker.table]
    if asker.table != "lines" and sheet.path and sheet.cells.shape == (1, 1):
        asker.note(f"{sheet.name} has only a title, and is read as empty.")
        return _frame([], [], layout)
    grid = find_grid(sheet, asker.table, asker.reading)
    if len(grid.rows) > _MOST_ROWS_ON_A_SHEET or len(grid.headings) > size_limits.BUDGET_COLUMNS:
        raise _too_large(sheet, layout)
    grid, sections = set_remarks_aside(grid, asker)
    columns = with_periods(read_columns(grid, list(sections), asker), grid, asker)
    rows = chosen_rows(grid, list(sections), columns, asker)
    records = read_records(grid, {row: sections[row] for row in rows}, columns, asker)
    records = without_total_rows(records, asker)
    records = _FINISH[asker.table](records, columns, grid, context, asker)
    asker.stop_if_unanswered()
    if len(records) > layout.most_rows:
        raise _too_large(sheet, layout)
    for record in records:
        if "price_unit" in record.cells:
            record.cells["price_unit"] = tidy_price_unit(record.cells["price_unit"])
    return _frame(records, columns, layout)


def _too_large(sheet: Sheet, layout: Layout) -> DataError:
    return DataError(
        f"{sheet.name} is beyond the limit of {layout.most_rows:,} rows and "
        f"{size_limits.BUDGET_COLUMNS} columns. Join rows that are alike, or split the budget."
    )


def _frame(records: list[Record], columns: list[Column], layout: Layout) -> pd.DataFrame:
    present = {name for record in records for name in record.cells}
    present |= {str(column.name) for column in columns} | set(layout.required)
    present |= {month_text(each.period.first) for each in columns if each.period}
    months = sorted(name for name in present if name[0].isdigit())
    table: dict[str, np.ndarray | list] = {}
    for name in [column for column in layout.columns if column in present] + months:
        cells = [record.cells.get(name) for record in records]
        table[name] = np.array(cells, dtype=float) if name in NUMBERS or name in months else cells
    return pd.DataFrame(table, [record.place for record in records])
