"""Tables one below another: where a new header or title cuts a date column's rows."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from data.errors import DataError
from data.reading import words
from data.reading.amounts import is_gap, is_lettered, is_number
from data.reading.axes import Dates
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
    """Cut the rows of a date column into tables, and note the undated rows that are left out."""
    cells = sheet.cells

    def content(row: int) -> list[str]:
        return [cell for cell in cells[row, [column, *others]] if not is_gap(cell)]

    def has_numbers(row: int) -> bool:
        return any(map(is_number, cells[row, others]))

    dated = list(dates)
    found = [Section(above=list(range(dated[0])), rows=[dated[0]])]
    skipped: list[int] = []
    remarks: list[int] = []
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
                if subject(table.title(between[-1])):
                    remarks.append(between[-1])
        found[-1].rows.append(row)
    footer = [row for row in range(dated[-1] + 1, len(cells)) if content(row)]
    edges = [row for row in (dated[0] - 1, dated[-1] + 1) if 0 <= row < len(cells)]
    for row in skipped + edges:
        text = cells[row, column]
        # Titles and footers often hold a digit, so at an edge only a leading digit suggests a date.
        like_a_date = r"\W*\d" if row in edges else r".*\d"
        if has_numbers(row) and re.match(like_a_date, text):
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
        """Whether the only undated row is the header again, as at the top of each printed page."""
        if len(between) != 1:
            return False
        headers, own = self.header_rows(), [self.column, *self.others]
        if not headers:
            return False
        return bool((self.cells[between[0], own] == self.cells[headers[-1], own]).all())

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
        """Whether the text in `row` is the title of a new table, and not a remark in this one.

        The text is a title if the dates start again below it, or if it names a new subject and
        either the dates change direction or this table has a title too.
        """
        above, rows = self.section
        if not (title := self.title(row)):
            return False
        readings = zip(*(dates[each].days for each in (rows[0], rows[-1], following)), strict=True)
        # The table's first day, its last day and the next day, under each valid order of reading.
        ends = [each for each in readings if all(each)]
        if ends and all(_starts_again(*each) for each in ends):
            return True
        titles = [self.title(each) for each in above[-_MOST_ABOVE:]]
        if not subject(title) or subject(title) in map(subject, titles):
            return False
        turns = bool(ends) and all(_turns_back(*each) for each in ends)
        has_title = bool(titles and titles[-1])
        return turns or has_title


def _starts_again(first: int, last: int, following: int) -> bool:
    """Whether the following day is a table's first day, or lies between its first and last."""
    inside = min(first, last) < following < max(first, last)
    return first != last and (following == first or inside)


def _turns_back(first: int, last: int, following: int) -> bool:
    """Whether the step to the following day goes against the direction of a table's days."""
    return (last - first) * (following - last) < 0


def subject(title: str) -> list[str]:
    """The words of a title, without those that only number a period or a page."""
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
