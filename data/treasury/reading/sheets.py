"""The sheets of some files, and which of a budget's tables each seems to be."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePath

from data import size_limits
from data.errors import DataError, suggest
from data.reading.report import AmbiguousFile, Report
from data.reading.sheet import Sheet
from data.reading.sources import is_text, open_sheets
from data.reading.text import decode, split
from data.reading.words import words
from data.study.schema import Answers
from data.study.treasury_schema import ReadingSpec
from data.treasury.reading.grid import find_grid, split_heading, usual_column
from data.treasury.reading.queries import same_text
from data.treasury.reading.vocabulary import TABLE_NAMES
from data.treasury.tables import GUIDE_SHEETS, LAYOUTS

# A sheet's claim to a table is the score of its headings, plus these for its name.
_LIKELY_NAME, _OWN_NAME, _KEPT_NAME = 3, 100, 200
_LEAST_CLAIM = 4
_SEPARATORS = "\t;|,"


@dataclass(frozen=True)
class FoundSheet:
    file: str
    sheet: str | None
    """The tab of a workbook or the member of a zip, as `ReadingSpec.sheet` takes it."""
    label: str
    """What messages call the sheet."""
    table: str | None
    """The table that it seems to be."""
    headings: tuple[str, ...]
    rows: int

    @property
    def has_own_name(self) -> bool:
        """Whether the tab is named Budget, Prices, Hedges or Policy, as its table is."""
        return bool(self.table and self.sheet) and _is_own_name(str(self.sheet), str(self.table))


def tab_of(sheet: Sheet) -> str | None:
    return "/".join(sheet.path) or None


@lru_cache(maxsize=4)
def open_file(
    content: bytes, name: str, encoding: str | None
) -> tuple[tuple[Sheet, ...], tuple[str, ...]]:
    """A file's sheets and the notes on it. They are kept, as each answer has the file read again."""
    size_limits.check_size(name, len(content))
    report = Report(Answers(encoding=encoding), as_shown=True)
    if is_text(content):
        text = decode(content, name, report)
        sheets = [split(text, name, _separator(text))]
    else:
        sheets = list(open_sheets(content, name, report))
    return tuple(sheet for sheet in sheets if sheet.cells.size), tuple(report.notes)


def _separator(text: str) -> str | None:
    """The mark that sets apart the most known headings. Dates cannot tell, as a table may have none."""
    lines = [line[:5000] for line in text[:200_000].split("\n")[:40]]

    def score(separator: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=separator), []) for line in lines]
        rows = [row for row in rows if len(row) > 1]
        known = [sum(map(_is_heading, row)) for row in [*rows, [row[0] for row in rows]]]
        return max(known), len(rows)

    best = max(_SEPARATORS, key=score)
    return best if score(best)[1] else None


def _is_heading(cell: str) -> bool:
    return any(usual_column(split_heading(cell)[0], table) for table in LAYOUTS)


def find_sheets(
    files: Mapping[str, bytes], readings: Mapping[str, ReadingSpec] | None = None
) -> list[FoundSheet]:
    """Every sheet of some files, with a guess of the table that it is.

    Parameters
    ----------
    files : mapping of str to bytes
        The content of workbooks, text files or zips, by name.
    readings : mapping of str to ReadingSpec, optional
        Earlier answers, by table. The sheets and headings that they name count as known.

    Returns
    -------
    list of FoundSheet
        In the order of the files. No table is given to more than one sheet.

    Raises
    ------
    DataError
        If a file is empty or cannot be opened.
    """
    kept = {table: (readings or {}).get(table, ReadingSpec()) for table in LAYOUTS}
    sheets: list[tuple[str, Sheet]] = []
    claims = []
    for file, content in files.items():
        try:
            opened, _ = open_file(content, file, None)
        except AmbiguousFile:  # any code page will do for a guess, and `read_tables` asks
            opened, _ = open_file(content, file, "latin-1")
        if not opened:
            raise DataError(f"{file} is empty. Choose the file that holds the table.")
        for sheet in opened:
            stem = PurePath(file).stem if len(opened) == 1 else ""
            claim = {table: _claim(sheet, stem, table, kept[table]) for table in LAYOUTS}
            best = max(claim, key=claim.__getitem__)
            claims.append((claim[best], best))
            sheets.append((file, sheet))
    found = []
    for place, ((file, sheet), (claim_made, table)) in enumerate(zip(sheets, claims, strict=True)):
        strongest = max(each for each in claims if each[1] == table)
        has_won = claim_made >= _LEAST_CLAIM and claims.index(strongest) == place
        grid = find_grid(sheet, table, kept[table])
        headings = tuple(str(heading) for heading in grid.headings if heading)
        guess = table if has_won else None
        found.append(FoundSheet(file, tab_of(sheet), sheet.name, guess, headings, len(grid.rows)))
    return found


def _claim(sheet: Sheet, stem: str, table: str, reading: ReadingSpec) -> int:
    tab, grid = tab_of(sheet) or "", find_grid(sheet, table, reading)
    if tab in GUIDE_SHEETS:
        return 0
    if reading.sheet and same_text(tab, reading.sheet):
        return grid.score + _KEPT_NAME
    if _is_own_name(tab, table):
        return grid.score + _OWN_NAME
    is_named = not TABLE_NAMES[table].isdisjoint(words(f"{stem} {tab}"))
    return grid.score + (_LIKELY_NAME if is_named and grid.score > 1 else 0)


def _is_own_name(tab: str, table: str) -> bool:
    return same_text(tab.rpartition("/")[2], LAYOUTS[table].sheet)


def choose_sheet(sheets: tuple[Sheet, ...], file: str, table: str, reading: ReadingSpec) -> Sheet:
    """The sheet of a file that holds one table."""
    layout = LAYOUTS[table]
    if not sheets:
        raise DataError(f"{file} is empty. Start it with: {', '.join(layout.required)}.")
    if len(sheets) == 1 and not (reading.sheet and sheets[0].siblings):
        return sheets[0]
    tabs = {tab_of(sheet) or "": sheet for sheet in sheets}
    if reading.sheet:
        for tab, sheet in tabs.items():
            if same_text(tab, reading.sheet):
                return sheet
        raise DataError(
            f"{file} has no sheet named {reading.sheet!r} with anything on it. "
            f"{suggest(reading.sheet, tabs)}"
        )
    claims = [_claim(sheet, "", table, reading) for sheet in sheets]
    best = sheets[claims.index(max(claims))]
    is_other = any(_claim(best, "", other, ReadingSpec()) > max(claims) for other in LAYOUTS)
    if max(claims) < _LEAST_CLAIM or claims.count(max(claims)) > 1 or is_other:
        raise DataError(f"{file} has no sheet named {layout.sheet}. Add it, or rename one.")
    return best


def unread_twins(sheets: tuple[Sheet, ...], chosen: Sheet, table: str) -> list[Sheet]:
    """The other sheets of a file that look like the same table, such as a second book of trades."""
    twins = []
    for sheet in sheets:
        if sheet is not chosen:
            claims = {each: _claim(sheet, "", each, ReadingSpec()) for each in LAYOUTS}
            if _LEAST_CLAIM <= claims[table] == max(claims.values()):
                twins.append(sheet)
    return twins
