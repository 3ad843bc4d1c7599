"""Tables one below another: where a new header or title cuts a date column's rows."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from data.errors import DataError
from data.reading import words
from data.reading.axes import Dates
from data.reading.numbers import is_gap, is_lettered, is_number
from data.reading.report import Report, quote
from data.reading.sheet import Cells, Sheet
from data.wording import listing

_MOST_ABOVE = 40


class Section(NamedTuple):
    above: list[int]
    rows: list[int]


def sections(
    sheet: Sheet, column: int, others: list[int], dates: Dates, report: Report
) -> list[Section]:
    cells = sheet.cells

    def content(row: int) -> list[str]:
        return [cell for cell in cells[row, [column, *others]] if not is_gap(cell)]

    def has_numbers(row: int) -> bool:
        return any(map(is_number, cells[row, others]))

    dated = list(dates)
    found, skipped, remarks = [Section(list(range(dated[0])), [dated[0]])], [], []
    for before, row in pairwise(dated):
        if row > before + 1 and (between := list(filter(content, range(before + 1, row)))):
            last, above = found[-1], list(range(before + 1, row))
            ends = (*last.rows[:3], last.rows[-1])
            values = [c for c in others if any(is_number(cells[each, c]) for each in ends)]
            table = _Table(cells, column, others, values, last)
            if table.repeats_header(between):
                skipped += between
            elif any(map(table.is_header, between)):
                found.append(Section(above, []))
            elif table.ends_at_title(between[-1], dates, row):
                found.append(Section(table.header_rows() + above, []))
            else:
                skipped += between
                remarks += [each for each in between[-1:] if _subject(table.title(each))]
        found[-1].rows.append(row)
    footer = [row for row in range(dated[-1] + 1, len(cells)) if content(row)]
    edges = [row for row in (dated[0] - 1, dated[-1] + 1) if 0 <= row < len(cells)]
    for row in skipped + edges:
        text = cells[row, column]
        if has_numbers(row) and re.match(r"\W*\d" if row in edges else r".*\d", text):
            raise DataError(
                f"In {sheet.name}, {quote(text)} on {sheet.at(row)} cannot be read as a date. "
                "Correct it, or delete that row."
            )
    for rows, place in ((skipped, "inside"), (footer, "below")):
        if rows:
            lines = listing((f"{sheet.at(r)} ({quote(' '.join(content(r)))})" for r in rows), 3)
            report.note(f"{sheet.name}: left out {place} the table, for want of a date: {lines}.")
    if remarks:
        report.note(
            f"{sheet.name}: the rows before and after {sheet.at(remarks[0])} are read as one table. "
            "If another instrument starts there, repeat the header below its name."
        )
    return found


@dataclass(frozen=True, eq=False)
class _Table:
    """The table so far, against which the undated rows after it are judged."""

    cells: Cells
    column: int
    others: list[int]
    values: list[int]
    section: Section

    def header_rows(self) -> list[int]:
        above = self.section.above[-_MOST_ABOVE:]
        return [row for row in above if any(self.cells[row, self.values])]

    def repeats_header(self, between: list[int]) -> bool:
        """As at the top of each page."""
        own = [self.column, *self.others]
        return len(between) == 1 and any(
            (self.cells[between[0], own] == self.cells[row, own]).all()
            for row in self.header_rows()[-1:]
        )

    def is_header(self, row: int) -> bool:
        cells, corner = self.cells, self.cells[row, self.column]
        names = [cell for cell in cells[row, self.values or self.others] if cell]
        if not names:
            return False
        if not any(map(is_number, names)):
            if not corner or words.is_date_header(corner) or not self.values:
                return True
            return len(names) == len(self.values) and not re.search(r"\d|#", corner)
        # Names may look like amounts: 1 EUR, 3M, 9201. The header before shows what they are.
        for earlier in self.header_rows():
            if corner == cells[earlier, self.column] and (
                corner or not set(names).isdisjoint(cells[earlier, self.values])
            ):
                return True
        if corner and words.fold(corner) not in words.DATE:
            return False
        last = cells[self.section.rows[-1], self.values]
        return all(map(is_lettered, names)) and not any(map(is_lettered, last))

    def title(self, row: int) -> str:
        """The row's text, if it has nothing in the columns of numbers."""
        if any(self.cells[row, self.values]):
            return ""
        return " ".join(filter(None, self.cells[row, [self.column, *self.others]]))

    def ends_at_title(self, row: int, dates: Dates, following: int) -> bool:
        """A line of text is a remark, unless the dates start again or this table has one too."""
        above, rows = self.section
        if not (title := self.title(row)):
            return False
        readings = zip(*(dates[each].days for each in (rows[0], rows[-1], following)), strict=True)
        ends = [each for each in readings if all(each)]
        if ends and all(a != b and (c == a or (c - a) * (c - b) < 0) for a, b, c in ends):
            return True
        titles = [self.title(each) for each in above[-_MOST_ABOVE:]]
        if not _subject(title) or _subject(title) in map(_subject, titles):
            return False
        turns = bool(ends) and all((b - a) * (c - b) < 0 for a, b, c in ends)
        return turns or any(titles[-1:])


def _subject(title: str) -> list[str]:
    """A title without what only counts periods or pages."""
    parts = words.words(title)
    counted = not (words.DATE.isdisjoint(parts) and words.PAGE.isdisjoint(parts))
    number = r"\d+|of" if counted else r"(?:19|20)\d\d|q[1-4]"
    # MAR and SEP are tickers, too.
    ticker = title.isupper() and len(title) <= 4
    return [
        part
        for part in parts
        if not (re.fullmatch(number, part) or part in words.DATE or part in words.PAGE)
        and (ticker or part not in words.MONTHS)
    ]
