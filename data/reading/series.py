"""The tables of one sheet to named series."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from data.reading.clutter import row_number_columns
from data.reading.dates import possible_orders, read_days, spell
from data.reading.headers import JOINT, clean, read_header
from data.reading.layout import Block, find_blocks
from data.reading.numbers import Floats, Numbers, note_borrowed_mark, proven_mark, scan, settle
from data.reading.report import LISTED, Report, check_dates, quote
from data.reading.sheet import Integers, Sheet
from data.reading.stacking import (
    filled_down,
    heads_its_rows,
    holds_codes,
    key_columns,
    look_alikes,
    spelt_alike,
    split_rows,
    with_amounts_as_keys,
)
from data.reading.times import flag_evening_stamps, read_times, to_nearest_day
from data.reading.words import identifier_rank, is_identifier_up_to
from data.wording import listing

_LONGEST_CONTEXT = 2000


@dataclass(frozen=True, eq=False)
class Series:
    parts: tuple[str, ...]
    """The pieces of the series' name."""
    days: Integers
    values: Floats
    percent: bool
    instrument: str
    context: str


@dataclass(frozen=True, eq=False)
class Found:
    """The series of one table, and what tells that table from another with the same names."""

    series: list[Series]
    origin: tuple[str, str, str]
    """The zip member, the workbook tab and the title. Each may be empty."""
    sheet: str = ""
    date_column: int = 0
    heading: frozenset[str] = frozenset()
    """What the table says of itself besides the names of its series."""
    across: bool = False
    """Whether the file has the table's dates in a row."""


def read_sheet(sheet: Sheet, report: Report) -> list[Found]:
    scanned = {}
    for block in find_blocks(sheet, report):
        if block.stamps[0].form == "dotted" and not report.allows_later_rule():
            continue
        columns = {c: scan(block.sheet.cells[block.rows, c]) for c in block.columns}
        if any(_is_series(column, report) for column in columns.values()):
            scanned[block] = columns
        elif len(block.rows) > 1:
            report.note(f"{block.sheet.where(block.rows[0])}: dates without numbers are left out.")
    if not scanned:
        return []
    # Yearly totals under a monthly table are a summary of it, not more series.
    largest = max(scanned, key=lambda block: len(block.rows))
    for block in list(scanned):
        grain = block.stamps[0].grain
        if grain != largest.stamps[0].grain and block.date_column == largest.date_column:
            report.note(f"{block.sheet.where(block.rows[0])}: a table by {grain} is left out.")
            del scanned[block]
    # Tables side by side are often pasted from different sources, so each shows its own order.
    orders = {
        column: possible_orders([s for b in scanned if b.date_column == column for s in b.stamps])
        for column in {block.date_column for block in scanned}
    }
    mark = proven_mark(column for columns in scanned.values() for column in columns.values())
    return [
        _read_block(block, columns, orders[block.date_column], mark, report)
        for block, columns in scanned.items()
    ]


def _is_series(column: Numbers, report: Report) -> bool:
    return column.is_series or (column.is_series_among_errors and report.allows_later_rule())


def _without_row_numbers(
    block: Block, columns: dict[int, Numbers], report: Report
) -> dict[int, Numbers]:
    counters = row_number_columns(block, [i for i, each in columns.items() if each.is_series])
    if not counters or not report.allows_later_rule():
        return columns
    which = listing((f"column {index + 1}" for index in counters), LISTED)
    report.note(f"{block.sheet.name}: left out as row numbers: {which}.")
    return {index: column for index, column in columns.items() if index not in counters}


def _read_block(
    block: Block, columns: dict[int, Numbers], orders: set[int], mark: int | None, report: Report
) -> Found:
    sheet = block.sheet
    numeric = [index for index, column in columns.items() if _is_series(column, report)]
    header = read_header(block, numeric, report)
    columns = _without_row_numbers(block, columns, report)
    numeric = [index for index in numeric if index in columns]
    names = {index: JOINT.join(parts) for index, parts in header.parts.items()}
    days = read_days(sheet, block.date_column, block.rows, block.stamps, orders, report)
    times = read_times(sheet.cells[block.rows, block.date_column], block.stamps)
    if report.answers.times:
        days = to_nearest_day(days, times, sheet, report)
    check_dates(sheet.name, len(np.unique(days)))
    text = [i for i, column in columns.items() if i not in numeric and column.filled.any()]
    cells = {index: column.cells for index, column in columns.items()}
    coded = [index for index in numeric if holds_codes(names[index], cells[index])]
    if len(coded) < len(numeric):
        text, numeric = sorted(text + coded), [i for i in numeric if i not in coded]
    for index in text:
        if identifier_rank(names[index]) is not None and heads_its_rows(cells[index]):
            cells[index] = filled_down(cells[index])
            report.note(f"{sheet.name}: an empty {quote(names[index])} repeats the one above.")
    keys = key_columns(days, cells, names, set(text))
    if (respelt := spelt_alike(days, cells, keys)) and report.allows_later_rule():
        cells |= respelt
        which = listing((quote(names[key]) for key in respelt), LISTED)
        report.note(f"{sheet.name}: in {which}, names that differ only in spacing are read as one.")
        keys = key_columns(days, cells, names, set(text))
    keys = with_amounts_as_keys(days, cells, keys, numeric)
    if keys:
        by = " and ".join(quote(names[key]) for key in keys)
        report.note(f"{sheet.name}: the rows are split into series by {by}.")
    _note_unused_columns(sheet, columns, names, set(text) - set(keys), header.title, report)
    values = {
        index: settle(columns[index], names[index], sheet, block.rows, mark, report)
        for index in numeric
        if index not in keys
    }
    note_borrowed_mark([(names[index], columns[index]) for index in values], sheet, mark, report)
    tickers = [index for index in text if is_identifier_up_to(names[index], "nombre")]

    groups = split_rows([cells[key] for key in keys], len(days))
    if not report.answers.times:
        flag_evening_stamps(days, times, groups.values(), sheet, report)
    for one, other in look_alikes(groups):
        report.note(
            f"{sheet.name}: {quote(one)} and {quote(other)} are read as two series. If they are "
            "one, spell them alike."
        )

    def series() -> Iterator[Series]:
        for key, rows in groups.items():
            prefix = tuple(clean(part) or "(blank)" for part in key)
            remarks = " ".join(columns[index].cells[rows[0]] for index in text)
            ticker = next((clean(columns[index].cells[rows[0]]) for index in tickers), "")
            for index, column in values.items():
                kept = rows[~np.isnan(column[rows])]
                parts = (*prefix, *header.parts[index])
                kept = _once_a_day(block, JOINT.join(parts), kept, days, column, report)
                instrument = " ".join(prefix) or header.instruments.get(index, ticker)
                context = f"{header.preamble.get(index, '')} {remarks}".strip()[:_LONGEST_CONTEXT]
                if len(kept):
                    percent = columns[index].percent
                    yield Series(parts, days[kept], column[kept], percent, instrument, context)

    member, tab = (*sheet.path, "", "")[:2]
    constant = {cells[i][0] for i in text if (cells[i] == cells[i][0]).all()}
    origin = member, tab, header.title
    heading = header.heading | constant
    return Found(
        list(series()), origin, sheet.name, block.date_column, heading, sheet.is_transposed
    )


def _note_unused_columns(
    sheet: Sheet,
    columns: dict[int, Numbers],
    names: dict[int, str],
    text: set[int],
    title: str,
    report: Report,
) -> None:
    """Name the `text` columns that do more than repeat the title, and the named empty columns."""
    not_numbers = [i for i in text if set(columns[i].cells[columns[i].filled]) != {title}]
    empty = [i for i in columns if not columns[i].filled.any() and names[i] != f"Column {i + 1}"]
    for reason, unused in (("not numbers", not_numbers), ("empty", empty)):
        if unused:
            which = listing((quote(names[index]) for index in sorted(unused)), LISTED)
            report.note(f"{sheet.name}: columns left out as {reason}: {which}.")


def _once_a_day(
    block: Block, name: str, rows: Integers, days: Integers, values: Floats, report: Report
) -> Integers:
    """The rows in order of date, with one row for each date."""
    rows = rows[np.argsort(days[rows], kind="stable")]
    again = np.diff(days[rows]) == 0
    if not again.any():
        return rows
    sheet, answer = block.sheet, report.answers.duplicates
    clash = again & (values[rows][1:] != values[rows][:-1])
    if not clash.any():
        report.note(f"{sheet.name}: rows that repeat a date with the same values are read once.")
    elif answer:
        report.note(f"{sheet.name}: of several values for one date, the {answer} is kept.")
    else:
        day = days[rows[clash.argmax()]]
        same = rows[days[rows] == day]
        cited = [f"{values[row]:.15g} on {sheet.at(block.rows[row])}" for row in same]
        report.ask(
            "duplicates",
            f"In {sheet.name}, {quote(name)} has more than one value for {spell(day)}: "
            f"{listing(cited, 3)}.",
            {"first": f"Keep the first, {cited[0]}", "last": f"Keep the last, {cited[-1]}"},
        )
    if answer == "last":
        return rows[np.append(~again, True)]
    return rows[np.append(True, ~again)]
