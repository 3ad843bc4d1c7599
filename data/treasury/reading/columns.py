"""What each heading of a table means, and which rows the user has chosen."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from difflib import get_close_matches

from data.errors import DataError
from data.reading.amounts import is_number
from data.reading.report import LISTED, quote
from data.reading.shown import UNCALCULATED
from data.reading.words import words
from data.treasury.reading import exotic, vocabulary
from data.treasury.reading.grid import Grid, split_heading, usual_column
from data.treasury.reading.periods import Period, named_period, part_of_year
from data.treasury.reading.queries import LEAVE_OUT, ONLY, Asker, kept_answer, same_text
from data.treasury.reading.units import is_price_unit, read_unit
from data.treasury.reading.vocabulary import COLUMN_LABELS, HEADINGS, key
from data.treasury.tables import LAYOUTS
from data.wording import listing

PERIOD, TOTAL = "a period", "a total"
_MOST_VALUES_OFFERED = 40


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    name: str | None
    """A column of the table, PERIOD, TOTAL or LEAVE_OUT. None while it is not known."""
    unit: str = ""
    """What the heading says of its numbers, such as "000 gal" or "%"."""
    period: Period | None = None
    only: str | None = None
    """The value that a row must have here to be read."""


def read_columns(grid: Grid, rows: list[int], asker: Asker) -> list[Column]:
    """The columns that hold anything. An unknown one is asked about, as it may change a row's sense."""
    columns = [
        _usual(index, heading or _unheaded(grid, rows, index), asker.table)
        for index, heading in enumerate(grid.headings)
        if heading or any(grid.sheet.cells[rows, index])
    ]
    for column in columns:
        if column.heading == UNCALCULATED:
            raise uncalculated(grid.sheet.where(grid.header), f"heading {column.index + 1}")
    if asker.table == "policy":
        _refuse_grid_of_bands(columns, grid)
    columns = _without_rivals(columns, asker)
    taken = {column.name for column in columns}
    chosen, read = rows, []
    for column in columns:
        cells = [str(cell) for cell in grid.sheet.cells[chosen, column.index]]
        is_blank = not any(grid.sheet.cells[rows, column.index])
        if kept_answer(asker.reading, "columns", column.heading) or not (column.name or is_blank):
            column = _asked(column, cells, grid, taken, asker)
        if column.only:  # what the later columns offer is what these rows have
            chosen = [
                r for r, cell in zip(chosen, cells, strict=True) if same_text(cell, column.only)
            ]
        elif is_blank and not column.name:
            column = replace(column, name=LEAVE_OUT)
        read.append(column)
    unknown = {key(column.heading) for column in read if column.name is None}
    if asker.table == "hedges" and unknown.isdisjoint(vocabulary.DIVIDERS):
        filters = {column.index for column in read if column.only}
        exotic.refuse(grid, chosen, rows, {c.index: c.name for c in read}, filters, asker)
    asker.stop_if_unanswered()
    _note(read, grid, asker)
    return read


def missing(column: str, grid: Grid) -> DataError:
    return DataError(f"{grid.sheet.where(grid.header)}: the column {column!r} is missing. Add it.")


def uncalculated(place: str, what: str) -> DataError:
    return DataError(
        f"{place}: {what} is a formula whose result the workbook does not store. Open the workbook "
        "in Excel or LibreOffice, let it calculate, and save it again."
    )


def _refuse_grid_of_bands(columns: list[Column], grid: Grid) -> None:
    """No answer on such a heading could help, so it is not asked about."""
    if any(column.name in ("from_month", "months") for column in columns):
        return
    for column in columns:
        if re.search(r"\b\d{1,2} ?m? ?(?:-|–|to) ?m?\d{1,2}(?!\d)", column.heading, re.I):
            raise DataError(
                f"{grid.sheet.where(grid.header)}: a policy with months across, such as "
                f"{quote(column.heading)}, cannot be read. Give each band a row, under the headings "
                "Market, Months, Minimum and Maximum: Diesel, 1 to 12, 60%, 85%."
            )


def _unheaded(grid: Grid, rows: list[int], index: int) -> str:
    """A name for a column without a heading. In text, one beyond the last heading is a slip."""
    sheet = grid.sheet
    if sheet.widths is not None and not any(grid.headings[index:]):
        row = next(row for row in rows if sheet.cells[row, index])
        raise DataError(
            f"{sheet.where(row)}: {quote(sheet.cells[row, index])} has no heading above it. Add the "
            "heading, or check the row's separators."
        )
    return f"(column {index + 1})"


def _usual(index: int, heading: str, table: str) -> Column:
    """The column that a heading usually means."""
    heading = str(heading)
    bare, unit = split_heading(heading)
    measure = read_unit(unit)
    if not (is_price_unit(unit) or measure.is_known or (measure.scale and not measure.name)):
        bare, unit = heading, ""
    if heading.endswith("%"):
        unit = "%"
    if table == "hedges" and exotic.is_term(heading):
        return Column(index, heading, LEAVE_OUT)
    name = usual_column(bare, table)
    if name == "premium" and key(heading) != name and not is_price_unit(unit):
        return Column(index, heading, None, unit)  # "Premium (USD)" is likely the sum that was paid
    if name:
        return Column(index, heading, name, unit)
    if LAYOUTS[table].has_months:
        if named_period(period_text(heading, unit, table)) or part_of_year(bare):
            return Column(index, heading, PERIOD, unit)
        rest = vocabulary.without_summary(bare)
        if vocabulary.says_summary(bare) and (
            not key(rest) or named_period(rest) or part_of_year(rest)
        ):
            return Column(index, heading, TOTAL, unit)
    return Column(index, heading, None, unit)


def period_text(heading: str, unit: str, table: str) -> str:
    text = split_heading(heading)[0] if unit else heading
    # Among prices, "Budget 2026" is the budget price and no forward.
    return re.sub(r"(?i)\b(budget|plan)\b", "", text).strip() if table == "lines" else text


def _without_rivals(columns: list[Column], asker: Asker) -> list[Column]:
    """Where two headings seem to mean one column, its own name or the user's answer wins."""
    answers = {c.index: kept_answer(asker.reading, "columns", c.heading) for c in columns}
    claims = Counter(answers[column.index] or column.name for column in columns)
    has_periods = any(column.name == PERIOD for column in columns)
    found = []
    for column in columns:
        has_rival = column.name in COLUMN_LABELS and claims[column.name] > 1
        is_own_name = key(split_heading(column.heading)[0]) == key(column.name or "")
        is_of_long_form = has_periods and column.name in ("month", "year", "amount", "price")
        is_unknown = (has_rival and not is_own_name) or is_of_long_form
        found.append(replace(column, name=None) if is_unknown else column)
    return found


def _asked(
    column: Column, cells: list[str], grid: Grid, taken: set[str | None], asker: Asker
) -> Column:
    kept = kept_answer(asker.reading, "columns", column.heading)
    names = dict.fromkeys(HEADINGS[asker.table].values())
    if PERIOD in taken:
        taken = taken | {"month", "year", "amount", "price"}
    free = [name for name in names if name not in taken or name in (kept, column.name)]
    values = list(dict.fromkeys(filter(None, cells)))
    suggested = _suggestion(column.heading, values, free, asker.table)
    choices = {name: COLUMN_LABELS[name] for name in free} | {LEAVE_OUT: "Leave the column out"}
    is_divider = key(column.heading) in vocabulary.DIVIDERS
    is_chosen = bool(kept and kept.startswith(ONLY))
    may_divide = 1 < len(values) < len(cells) and not all(map(is_number, values))
    if is_chosen or ((is_divider or may_divide) and len(values) <= _MOST_VALUES_OFFERED):
        choices |= {ONLY + value: f"Read only the rows with {quote(value)}" for value in values}
    text = f"{grid.sheet.where(grid.header)}: the heading {quote(column.heading)} is not known."
    if is_divider and len(values) > 1:
        text += " Its rows differ, so choose those to read, or all of them will count."
        suggested = None
    elif suggested in names:
        text += f" Did you mean {suggested!r}?"
    elif LAYOUTS[asker.table].has_months and re.search(r"\d\d", column.heading):
        text += " If it is a month, write it as 2026-01."
    else:
        text += " What does it hold?"
    answer = asker.ask(
        ("columns", column.heading), text, choices, samples=cells, suggested=suggested
    )
    if answer and answer.startswith(ONLY):
        return replace(column, name=LEAVE_OUT, only=answer.removeprefix(ONLY))
    return replace(column, name=answer)


def _suggestion(heading: str, values: list[str], free: list[str], table: str) -> str | None:
    parts = words(heading)
    is_remark = not set(parts).isdisjoint(vocabulary.REMARKS) or key(heading) == "tradedate"
    if is_remark or key(heading) in vocabulary.DIVIDERS:
        return LEAVE_OUT
    if "premium" in parts:
        return None  # only the user knows whether it is per unit
    for name in free:
        if values and all(key(value) in vocabulary.VALUES.get(name, ()) for value in values):
            return name
    # These head other things too often to be taken without asking.
    may_be_market = key(heading) in ("exposure", "risk", "product") and "market" in free
    if may_be_market and not any(map(is_number, values)):
        return "market"
    spellings = {each: name for each, name in HEADINGS[table].items() if name in free}
    close = get_close_matches(key(heading), spellings, n=1, cutoff=0.8)
    inside = [part for part in reversed(parts) if part in spellings and len(part) > 2]
    return next((spellings[each] for each in close + inside), None)


def _note(columns: list[Column], grid: Grid, asker: Asker) -> None:
    for name, count in Counter(column.name for column in columns).items():
        if count > 1 and name in COLUMN_LABELS:
            rivals = listing(quote(column.heading) for column in columns if column.name == name)
            raise DataError(
                f"{grid.sheet.where(grid.header)}: two columns stand for {name}: {rivals}. Remove "
                "one, or leave it out."
            )
    renamed = [
        f"{quote(column.heading)} as {column.name}"
        for column in columns
        if column.name in COLUMN_LABELS and key(column.name) not in key(column.heading)
    ]
    if renamed:
        asker.note(f"{grid.sheet.name}: read {listing(renamed)}.")
    if left := [quote(c.heading) for c in columns if c.name == LEAVE_OUT and not c.only]:
        asker.note(f"{grid.sheet.name}: left out what stands under {listing(left, LISTED)}.")
