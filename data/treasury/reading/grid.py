"""Where a table lies on its sheet: the headings, the rows, and the text around them."""

import re
from dataclasses import dataclass, replace

from data import size_limits
from data.reading.amounts import is_number
from data.reading.sheet import Sheet
from data.study.treasury_schema import ReadingSpec
from data.treasury.reading.periods import is_surely_period, part_of_year
from data.treasury.reading.queries import kept_answer
from data.treasury.reading.vocabulary import HEADINGS, VOLUMES_PER, key
from data.treasury.tables import LAYOUTS

_MOST_TITLE_ROWS = 40
_AMOUNT = re.compile(r"\d*(?:\.\d+)?")
_BRACKETS = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|(?:,| in) (.+))\s*\**", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Grid:
    sheet: Sheet
    """Turned, if the headings ran down the first column."""
    header: int
    headings: list[str]
    above: list[str]
    """The cells above the headings, which may give the year of each month."""
    rows: range
    titles: list[tuple[str, str]]
    """The place and text of what stands outside the table."""
    score: int
    """How much the headings look like the table's."""
    sections: frozenset[str] = frozenset()
    """The titles that stand between rows, and so may speak only of those below them."""


def split_heading(heading: str) -> tuple[str, str]:
    """Such as "Volume" and "000 gal" for "Volume (000 gal)"."""
    found = _BRACKETS.fullmatch(heading) if len(heading) < 200 else None
    return (found[1], found[2] or found[3] or "") if found else (heading, "")


def usual_column(heading: str, table: str) -> str | None:
    if table == "hedges" and key(heading) in VOLUMES_PER:
        return "volume"
    return HEADINGS[table].get(key(heading))


def _known(cells: list[str], table: str, reading: ReadingSpec) -> set[str]:
    found = {
        usual_column(split_heading(cell)[0], table) or kept_answer(reading, "columns", cell)
        for cell in cells
        if cell
    }
    return {name for name in found if name}


def _months(cells: list[str]) -> int:
    return sum(bool(cell and (is_surely_period(cell) or part_of_year(cell))) for cell in cells)


def _score(cells: list[str], table: str, reading: ReadingSpec) -> int:
    cells = [cell for cell in cells[: size_limits.BUDGET_COLUMNS] if not _AMOUNT.fullmatch(cell)]
    months = min(_months(cells), 2) if LAYOUTS[table].has_months else 0
    return len(_known(cells, table, reading)) + months


def _filled(sheet: Sheet, row: int) -> int:
    return int((sheet.cells[row] != "").sum())


def find_grid(sheet: Sheet, table: str, reading: ReadingSpec) -> Grid:
    """The table on a sheet that is not empty, whichever way round it is written."""
    across = _grid(sheet, table, reading)
    wide = [row for row in range(len(sheet.cells)) if _filled(sheet, row) > 1]
    if not wide or len(wide) > size_limits.BUDGET_COLUMNS:
        return across
    # Titles and footnotes run across even where the table runs down.
    inside = slice(wide[0], wide[-1] + 1)
    while inside.stop < len(sheet.cells) and _months([sheet.text(inside.stop)]):
        inside = slice(inside.start, inside.stop + 1)
    turned = replace(sheet, cells=sheet.cells[inside], lines=sheet.lines[inside]).transposed()
    down = _grid(turned, table, reading)
    if not _runs_down(across, down, table, reading):
        return across
    outside = [*range(inside.start), *range(inside.stop, len(sheet.cells))]
    titles = [(sheet.where(row), sheet.text(row)) for row in outside]
    return replace(down, titles=titles + down.titles)


def _runs_down(across: Grid, down: Grid, table: str, reading: ReadingSpec) -> bool:
    known = _known(across.headings, table, reading)
    if len(_known(down.headings, table, reading)) > max(len(known), 1):
        return True
    has_names = not known.isdisjoint({"market", "amount", "price"})
    months = [cell for cell in down.headings if _months([cell])]
    has_each_once = len(months) > 1 and len(set(months)) == len(months)
    return (
        LAYOUTS[table].has_months and has_each_once and not (has_names or _months(across.headings))
    )


def _grid(sheet: Sheet, table: str, reading: ReadingSpec) -> Grid:
    top = [list(row) for row in sheet.cells[:_MOST_TITLE_ROWS]]
    scores = [_score(row, table, reading) for row in top]
    header = scores.index(max(scores))
    if scores[header] < 2:  # no heading is known, so take the first row that is about full
        widths = [_filled(sheet, row) for row in range(len(top))]
        header = next(row for row, width in enumerate(widths) if 2 * width > max(widths))
    headings, first = top[header], header + 1
    above = top[header - 1] if header else [""] * len(headings)
    if LAYOUTS[table].has_months and first < len(top) and _continues(headings, top[first]):
        above, headings, first = headings, top[first], first + 1
    if LAYOUTS[table].has_months and _continues(above, headings):
        headings = [lower or upper for upper, lower in zip(above, headings, strict=True)]
    score, names = _score(headings, table, reading), LAYOUTS[table].columns[0]
    is_corner = not headings[0] or usual_column(headings[0], table) == "month"
    holds_names = names not in _known(headings, table, reading) and not all(
        map(is_number, filter(None, sheet.cells[first:, 0]))
    )
    if LAYOUTS[table].has_months and is_corner and holds_names and _months(headings[1:]):
        headings = [names, *headings[1:]]  # nothing, or "Month", stands above the names
    titles = [(sheet.where(row), sheet.text(row)) for row in range(header)]
    rows = range(first, len(sheet.cells))
    return Grid(sheet, header, headings, above, rows, titles, score)


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Whether two rows are one header, with the names in the upper row and the months in the lower."""
    start = next((column for column, cell in enumerate(lower) if cell and _months([cell])), 0)
    names = list(zip(upper[:start], lower[:start], strict=True))
    has_own_names = any(low and low != up for up, low in names)
    has_amounts = any(is_number(cell) and not _months([cell]) for cell in lower)
    return sum(bool(up) for up, _ in names) > 1 and not has_own_names and not has_amounts
