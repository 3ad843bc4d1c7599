"""The files of a budget's draft: which hold tables and which prices, and which sheet is which table."""

import numpy as np
import pandas as pd

from data.editing.budget.work import Work
from data.editing.draft_budget import Source
from data.errors import DataError
from data.reading import AmbiguousFile
from data.study.schema import StudySpec
from data.study.treasury_schema import BudgetSpec, ReadingSpec
from data.treasury.budgets import workbook_tabs
from data.treasury.parts import further_parts, next_part, read_parts, table_of
from data.treasury.reading import FoundSheet, Query, Reading, answered, find_sheets
from data.treasury.tables import GUIDE_SHEETS, LAYOUTS
from data.treasury.writing import write_workbook

_FEWEST_PRICES = 52
# Next month's file may hold only the new weeks.
_FEWEST_NEW_PRICES = 4
_LONGEST_USUAL_GAP = np.timedelta64(7, "D")


def tables_of(spec: StudySpec, budget: BudgetSpec, files: dict[str, bytes]) -> dict[str, Source]:
    """A saved version's tables, to be carried over. One whose file is lost is left out."""
    readings: dict[str, ReadingSpec] = {str(table): each for table, each in budget.reading.items()}
    places: dict[str, tuple[str, str | None]] = {
        table: (file, None) for table, file in budget.table_files.items()
    }
    if budget.workbook in files:
        tabs = workbook_tabs(budget.workbook, files[budget.workbook], readings, [])
        places = {table: (budget.workbook, tab) for table, tab in tabs.items()}
    for part, further in further_parts(budget).items():
        places[part], readings[part] = (further.file, None), further.reading
    sources = {}
    for table, (file, sheet) in places.items():
        if file not in files:
            continue
        keys: dict[str, object] = {"sheet": sheet}
        if answers := spec.files.get(file):
            keys |= answers.model_dump(include={"dates", "decimal", "encoding"})
        keys |= readings.get(table, ReadingSpec()).model_dump(exclude_defaults=True)
        sources[table] = Source(
            file=file, reading=ReadingSpec.model_validate(keys), origin="carried"
        )
    return sources


def sheets_in(work: Work, file: str) -> list[FoundSheet]:
    found = find_sheets({work.label(file): work.content(file)}, work.budget.readings)
    return [each for each in found if each.table or each.sheet not in GUIDE_SHEETS]


def take_file(work: Work, file: str, given: set[str]) -> None:
    """Use a dropped file as the tables that it holds, as prices, or as both.

    ``given`` collects the tables that the files of one drop have supplied. The first one counts.
    """
    budget = work.budget
    try:
        sheets = sheets_in(work, file)
    except DataError:
        if not _may_hold_prices(work, file):
            raise
        sheets = []
    is_all_trades = bool(sheets) and all(each.table in ("hedges", "policy") for each in sheets)
    if not is_all_trades and _may_hold_prices(work, file):
        budget.price_files = list(dict.fromkeys([*budget.price_files, file]))
        sheets = [each for each in sheets if not _is_price_history(each, len(sheets) == 1)]
    if not sheets:
        return
    budget.table_files = list(dict.fromkeys([*budget.table_files, file]))
    # A tab that was read last time goes before another with the same headings, such as "Matured".
    known_tabs = {reading.sheet for reading in budget.readings.values()}
    for sheet in sorted(sheets, key=lambda each: each.sheet not in known_tabs):
        part = _part_continued(work, sheet, given) or sheet.table
        if part and part not in given:
            use_sheet(work, part, file, sheet.sheet)
            given.add(part)


def _part_continued(work: Work, sheet: FoundSheet, given: set[str]) -> str | None:
    """Of a table that is on several sheets, the part that this sheet is the new edition of."""
    sources = work.budget.sources
    divided = {table_of(part) for part in sources if part not in LAYOUTS}
    likeness = {}
    for part, source in sources.items():
        if table_of(part) not in divided or part in given:
            continue
        tab = source.reading.sheet
        headings = [each.headings for each in sheets_in(work, source.file) if each.sheet == tab]
        likeness[part] = (sheet.headings in headings, bool(tab) and tab == sheet.sheet)
    likeliest = max(likeness, key=likeness.__getitem__, default=None)
    return likeliest if likeliest and any(likeness[likeliest]) else None


def _may_hold_prices(work: Work, file: str) -> bool:
    """Whether the file has daily or weekly values. One that leaves a question open may have."""
    try:
        dates = work.history(file).frame.index
    except AmbiguousFile:
        return any(sheet.rows >= _FEWEST_PRICES for sheet in sheets_in(work, file))
    except DataError:
        return False
    return len(dates) >= _FEWEST_NEW_PRICES and np.median(np.diff(dates)) <= _LONGEST_USUAL_GAP


def _is_price_history(sheet: FoundSheet, is_alone: bool) -> bool:
    """Whether a sheet of a file with prices is those prices, and not one of the tables."""
    if sheet.table == "hedges":
        return False
    return sheet.rows >= _FEWEST_PRICES or (is_alone and sheet.table != "lines")


def forget_replaced(work: Work, file: str) -> None:
    """Stop offering the sheets of an earlier drop of the same name, once none of them is used."""
    budget = work.budget
    used = {file, *(source.file for source in budget.sources.values())}
    budget.table_files = [
        each for each in budget.table_files if each in used or work.label(each) != work.label(file)
    ]


def use_sheet(work: Work, part: str, file: str, sheet: str | None) -> None:
    """Read a table from a dropped sheet, with the answers that were given for the last one."""
    budget = work.budget
    kept = budget.readings.get(part, ReadingSpec())
    reading = kept.model_copy(update={"sheet": sheet, "edited": False})
    budget.sources[part] = Source(file=file, reading=reading, origin="dropped")
    budget.typed.pop(part, None)


def add_sheet(work: Work, table: str, file: str, sheet: str | None) -> None:
    """Read a dropped sheet as more rows of a table."""
    budget = work.budget
    part = next_part(table, budget.readings) if table in budget.sources else table
    use_sheet(work, part, file, sheet)


def use_typed(work: Work, part: str, frame: pd.DataFrame) -> None:
    """Read a table from what was typed in its grid. The answers are kept for the next upload."""
    table = table_of(part)
    name = f"Edited {LAYOUTS[table].sheet.lower()}.xlsx"
    file = work.bench.add_file(name, write_workbook({table: frame}))
    reading = work.budget.readings.get(part, ReadingSpec()).model_copy(update={"edited": True})
    work.budget.sources[part] = Source(file=file, reading=reading, origin="typed")


def read(work: Work, only: str = "", *, with_markets: bool = True) -> Reading:
    """All the tables and their parts, or ``only`` one."""
    sources = {part: each for part, each in work.budget.sources.items() if only in ("", part)}
    return read_parts(
        {part: (work.label(each.file), work.content(each.file)) for part, each in sources.items()},
        {part: each.reading for part, each in sources.items()},
        work.kinds if with_markets and work.currency else None,
    )


def answer(work: Work, query: Query, value: str) -> None:
    budget = work.budget
    readings = answered(budget.readings, query, value)
    for part, source in budget.sources.items():
        budget.sources[part] = source.model_copy(update={"reading": readings[part]})
