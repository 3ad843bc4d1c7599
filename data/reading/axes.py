"""Which columns of a sheet hold dates."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from data import size_limits
from data.reading import words
from data.reading.amounts import is_error, is_gap, is_number
from data.reading.calendars import Likeness, likeness, one_way
from data.reading.number_dates import compact_days, dotted_periods
from data.reading.report import check_dates
from data.reading.sheet import Cells, Sheet
from data.reading.stamps import BARE, Stamp, stamp

Dates = dict[int, Stamp]
"""The dates of one column, by row."""
TOP = 60
"""How far down a header is looked for."""
# A day number among real dates counts as a date if it lies this near to their range.
_NEAR_DAYS = 40
_MOST_TIMES_OF_DAY = 3


def _sample(cells: Cells) -> list[str]:
    """A few filled cells from the top of a column and from all along it."""
    spread = [*cells[:8], *cells[8 :: len(cells) // 24 + 1]]
    if sum(map(bool, spread)) < 16:
        filled = cells[cells.astype(bool)]
        spread = list(filled[:: len(filled) // 24 + 1])
    sample = [cell for cell in spread if not is_gap(cell)]
    if 2 * sum(map(is_error, sample)) > len(sample):
        return _sample(cells[[not is_error(cell) for cell in cells]])
    return sample


def holds_numbers(cells: Cells) -> bool:
    sample = _sample(cells)
    return bool(sample) and 2 * sum(map(is_number, sample)) >= len(sample)


def dates_across(sheet: Sheet, *, bare: bool) -> int:
    """The most dates that stand next to each other in one of the top rows.

    With `bare`, numbers that could be dates count too.
    """

    def is_date(cell: str) -> bool:
        found = stamp(cell)
        return found is not None and (bare or found.form not in BARE)

    most = 0
    for cells in sheet.cells[:20]:
        row = [cell for cell in cells if cell]
        if any(map(is_date, row[-3:])):
            neighbours = sum(left and right for left, right in pairwise(map(is_date, row)))
            most = max(most, 1 + neighbours)
    return most


def _first(dates: Dates) -> Stamp:
    return next(iter(dates.values()))


def date_columns(sheet: Sheet) -> dict[int, Dates]:
    """The dates of each column that holds dates, by the column's position."""
    found: dict[int, Dates] = {}
    unheaded = []
    for column, cells in enumerate(sheet.cells.T):
        sample = _sample(cells)
        forms = Counter(each.form for each in map(stamp, sample) if each)
        bare = sum(forms[form] for form in BARE)
        if forms.total() > bare:
            found[column] = _stamps(sheet, column, bare=False)
        elif bare and 2 * bare >= sum(map(is_number, sample)):
            if _headed_as_dates(cells):
                found[column] = _stamps(sheet, column, bare=True)
            else:
                unheaded.append(column)
    # A date among the titles does not make a date column of the numbers below it.
    found = {c: dates for c, dates in found.items() if _mostly_dates(sheet, c, dates)}
    if any(len(dates) > 1 for dates in found.values()):
        # Beside real dates, a year or a month is a label.
        days = {column: dates for column, dates in found.items() if _first(dates).form != "year"}
        return days or found
    filled = np.array([any(cells) for cells in sheet.cells.T])
    for column in unheaded:
        at_edge = column < 2 or not filled[column - 1] or not filled[column + 1 :].any()
        if at_edge or not holds_numbers(sheet.cells[:, column - 1]):
            dates = _stamps(sheet, column, bare=True)
            if dates and _runs_like_dates(dates, leading=not filled[:column].any()):
                # Prices can look like day numbers, so a table's last column needs more than order.
                form = _first(dates).form
                beside_values = column and filled[column - 1] and found
                if not beside_values or form.startswith("compact"):
                    found[column] = dates
    return found or _dates_by_whole_column(sheet)


def _dates_by_whole_column(sheet: Sheet) -> dict[int, Dates]:
    """The columns of numbers that are dates together, though hardly any is a date by itself."""
    found = {}
    for column, cells in enumerate(sheet.cells.T):
        headed = _headed_as_dates(cells)
        if not (headed or column == 0) or not holds_numbers(cells):
            continue
        numbers = {row: cell for row, cell in enumerate(cells) if is_number(cell)}
        dates = compact_days(numbers) or dotted_periods(numbers)
        if dates and (headed or likeness(list(dates.values())) >= Likeness.EVEN):
            found[column] = dates
    return found


def _headed_as_dates(cells: Cells) -> bool:
    return any(words.is_date_header(cell) and _only_names_dates(cell) for cell in cells[:TOP])


def _only_names_dates(header: str) -> bool:
    """Over numbers, "Trade date" means dates, but "Day high" does not."""
    return words.words(header)[-1] in words.DATE or words.words(header)[0] in ("date", "datum")


def _mostly_dates(sheet: Sheet, column: int, dates: Dates) -> bool:
    if not dates:
        return False
    below = sheet.cells[min(dates) :, column]
    rest = np.delete(below, np.array(list(dates)) - min(dates))
    return len(rest) < len(dates) or not holds_numbers(rest[rest != ""][len(dates) - 1 :])


def _runs_like_dates(dates: Dates, *, leading: bool) -> bool:
    """Without a header to say so, numbers are dates only if they run in order, as prices do not."""
    form = _first(dates).form
    if form in ("compact", "compact month") and leading:
        return True
    steps = np.diff([max(each.days) for each in dates.values() if each.form == form])
    ordered = max((steps > 0).sum(), (steps < 0).sum()) >= 0.9 * len(steps)
    return bool(len(steps) >= (1 if leading else 10) and ordered and np.median(abs(steps)) <= 366)


def _stamps(sheet: Sheet, column: int, *, bare: bool) -> Dates:
    """The dates in a column. With `bare`, every number that could be a date counts as one."""
    cells = sheet.cells[:, column]
    known: dict[str, Stamp] = {}
    days = set()
    for cell in dict.fromkeys(cells):
        if found := stamp(cell):
            known[cell] = found
            if found.form not in BARE:
                days.add(found.days)
                if len(days) > size_limits.DATES:
                    check_dates(sheet.name, len(days))
    # A spreadsheet cell that lost its date format shows a day number among the dates.
    if not bare:
        span = [day for each in days for day in each if day] or [0]
        low, high = min(span) - _NEAR_DAYS, max(span) + _NEAR_DAYS
        known = {c: s for c, s in known.items() if s.form not in BARE or low < s.days[0] < high}
        known = {c: s for c, s in known.items() if s.form != "year"}
    dates = {row: known[cell] for row, cell in enumerate(cells) if cell in known}
    if bare:
        dates = dict(sorted((dates | compact_days(dict(enumerate(cells)))).items()))
    return dates


def numbers_like_dates(sheet: Sheet, found: dict[int, Dates]) -> Iterator[tuple[int, Dates, bool]]:
    """Columns of numbers that may date a table beside those `found`, and whether they surely do."""
    cells = sheet.cells
    main = max(found.values(), key=len)
    for column in range(cells.shape[1]):
        if column in found or not _starts_like_dates(cells[:, column]):
            continue
        dates = _stamps(sheet, column, bare=True)
        form = Counter(each.form for each in dates.values()).most_common(1)[0][0]
        dates = {row: each for row, each in dates.items() if each.form != "year" or form == "year"}
        own = {row: each for row, each in dates.items() if each.form == form}
        first = min(own)
        rest = np.delete(cells[first:, column], [row - first for row in dates if row >= first])
        if 10 * sum(map(is_number, rest)) > len(dates) or _labels_periods(own, main):
            continue
        like = likeness(list(own.values()))
        # Day numbers may have a time of day, but hardly a new one on every row.
        times_of_day = {re.sub(r"^\d+|0+$", "", cells[row, column]) for row in own}
        if len(times_of_day) > _MOST_TIMES_OF_DAY:
            if like is Likeness.CALENDAR and len(own) >= 20:
                yield column, dates, True
        elif like is Likeness.EVEN:
            header = cells[first - 1, column] if first else ""
            apart = not column or not any(cells[first:, column - 1])
            marked = apart or not header or words.is_date_header(header)
            yield column, dates, marked or (len(own) >= 10 and _overlap(own, main))
        elif like is not Likeness.NONE:
            yield column, dates, like is Likeness.CALENDAR


def _starts_like_dates(cells: Cells) -> bool:
    """Judge by a few cells, so that not every column of prices has to be read as dates."""
    sample = _sample(cells)
    bare = sum(1 for each in map(stamp, sample[-8:]) if each and each.form in BARE)
    if not bare or 2 * bare < sum(map(is_number, sample[-8:])):
        return False
    head = list(islice(filter(None, map(stamp, cells)), 24))
    if all(each.form == "compact" for each in head):
        return True
    return any(one_way(days) for days in np.array([each.days for each in head]).T)


def _labels_periods(dates: Dates, main: Dates) -> bool:
    """Whether each of the dates only repeats the year or month of the main date in its row."""
    length = {"year": 366, "month": 31}.get(_first(dates).grain, 0)
    return bool(length) and all(
        row in main and any(0 <= each.days[0] - day < length for day in main[row].days)
        for row, each in dates.items()
    )


def _overlap(one: Dates, other: Dates) -> bool:
    days = [max(each.days) for each in one.values()]
    other_days = [max(each.days) for each in other.values()]
    return min(days) <= max(other_days) and min(other_days) <= max(days)
