"""Tables that are kept on several sheets, such as the currency deals and the fuel swaps.

Each sheet is a part of its table, with answers of its own. The first part has the table's name,
and the others are numbered: "hedges", "hedges 2".
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import count

import pandas as pd

from data.study.treasury_schema import BudgetSpec, FurtherSheetSpec, ReadingSpec
from data.treasury.reading import Reading, read_tables
from data.treasury.tables import LAYOUTS

DIVISIBLE = ("lines", "hedges")
"""The tables that may have further parts."""
_ON_UNREAD_SHEET = "Not read, although"


def table_of(part: str) -> str:
    return part.partition(" ")[0]


def next_part(table: str, taken: Collection[str]) -> str:
    """The name for one more part of a table."""
    return next(name for number in count(2) if (name := f"{table} {number}") not in taken)


def further_parts(budget: BudgetSpec) -> dict[str, FurtherSheetSpec]:
    parts: dict[str, FurtherSheetSpec] = {}
    for sheet in budget.further:
        parts[next_part(sheet.table, parts)] = sheet
    return parts


def read_parts(
    sources: Mapping[str, tuple[str, bytes]],
    readings: Mapping[str, ReadingSpec],
    markets: Mapping[str, str] | None,
) -> Reading:
    """`read_tables`, with the name of a part wherever that has the name of a table."""
    first = read_tables(sources, readings, markets)
    further = [part for part in sources if part not in LAYOUTS]
    if not further:
        return first
    tables, queries = dict(first.tables), list(first.queries)
    notes, warnings = list(first.notes), list(first.warnings)
    for part in further:
        table = table_of(part)
        # The lines, and the answers on all other parts, tell what the markets are called.
        beside = {"lines": sources["lines"]} if "lines" in sources else {}
        answers = {**readings, f"{table} 1": readings.get(table, ReadingSpec())}
        read = read_tables(
            beside | {table: sources[part]}, answers | {table: readings[part]}, markets
        )
        if table in read.tables:
            tables[part] = read.tables[table]
        queries += [replace(query, table=part) for query in read.queries if query.table == table]
        notes += read.notes
        warnings += read.warnings
    notes = warnings + notes
    # Each part would report the others as unread.
    return Reading(tables, tuple(queries), without_unread(notes), without_unread(warnings))


def without_unread(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes but for those on a sheet that looks like a table and was not read."""
    return tuple(note for note in dict.fromkeys(notes) if not note.startswith(_ON_UNREAD_SHEET))


def joined(parts: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each table with the rows of all its parts."""
    tables = {}
    for table, layout in LAYOUTS.items():
        if frames := [frame for part, frame in parts.items() if table_of(part) == table]:
            whole = pd.concat(frames)
            named = [column for column in layout.columns if column in whole]
            tables[table] = whole[[*named, *sorted(whole.columns.difference(named))]]
    return tables
