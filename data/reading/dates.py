"""A column of dates to days, once the order of day, month and year is certain."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from data.errors import DataError
from data.reading.report import Report, quote
from data.reading.sheet import Integers, Sheet
from data.reading.stamps import ORDERS, PIVOT, Stamp

_MONTHS = "January February March April May June July August September October November December"
_FORM_NOTES = {"serial": "Excel's day numbers", "unix": "Unix times, in UTC"}
_YEAR_FIRST = ORDERS.index("year-first")
# An order is ruled out if its dates travel this many times as far as those of another order.
_FAR_MORE_TRAVEL = 3


def spell(day: int) -> str:
    date = datetime.date.fromordinal(int(day))
    return f"{date.day} {_MONTHS.split()[date.month - 1]} {date.year}"


def possible_orders(stamps: Sequence[Stamp]) -> set[int]:
    """The positions in ORDERS under which every stamp is a day of the calendar."""
    unsure = [each.days for each in stamps if 0 in each.days]
    return {order for order in range(len(ORDERS)) if all(days[order] for days in unsure)}


def read_days(
    sheet: Sheet,
    column: int,
    rows: Integers,
    stamps: Sequence[Stamp],
    elsewhere: set[int],
    report: Report,
) -> Integers:
    """The ordinal of each row's day. `elsewhere` has the orders that fit the whole column."""
    days = np.array([each.days for each in stamps], dtype=np.int64)

    def cite(index: int) -> str:
        return f"{quote(sheet.cells[rows[index], column])} on {sheet.at(rows[index])}"

    if not days.any(axis=1).all():
        raise DataError(
            f"In {sheet.name}, {cite(int(days.any(axis=1).argmin()))} is not a day of the "
            "calendar. Correct it."
        )
    grains = [each.grain if each.form.startswith("compact") else "" for each in stamps]
    if "month" in grains and any(each.form == "compact" and each.short_year for each in stamps):
        raise DataError(
            f"In {sheet.name}, {cite(grains.index('month'))} reads as a month and "
            f"{cite(grains.index('day'))} as a day. Write all dates one way, such as 2024-12-31."
        )
    fits = days.min(axis=0) > 0
    if not fits.any():
        usual = int((days > 0).sum(axis=0).argmax())
        odd = int(days[:, usual].argmin())
        other = int(days[:, days[odd].argmax()].argmin())
        raise DataError(
            f"In {sheet.name}, {cite(other)} and {cite(odd)} put day, month and year in "
            "different orders. Write all dates one way, such as 2024-12-31."
        )
    # "Jan 15, Jan 16, Jan 17" are days, and would pass for three Januaries.
    monthly = stamps[0].grain == "month" and stamps[0].short_year and len(days) > 2
    if monthly and np.median(np.abs(np.diff(days[:, 0]))) > 360:
        raise DataError(f"In {sheet.name}, {cite(0)} seems to have no year. Write dates in full.")
    _refuse_swapped(sheet, stamps, days[:, fits.argmax()])
    fitting = [order for order in range(len(ORDERS)) if fits[order]]
    orders = _narrowed(fitting, elsewhere, days, stamps[0], sheet, rows[0], report)
    differ = np.ptp(days[:, orders], axis=1) > 0
    if differ.any():
        # The best example is a date on which the first two choices differ.
        first_two_differ = days[:, orders[0]] != days[:, orders[1]]
        index = int(first_two_differ.argmax() if first_two_differ.any() else differ.argmax())
        report.ask(
            "dates",
            f"In {sheet.name}, the date {cite(index)} can be read in more than one way, and no "
            "other date settles it.",
            {ORDERS[order]: spell(days[index, order]) for order in orders},
        )
    chosen = days[:, orders[0]]
    _note_form(sheet, sheet.cells[rows[0], column], stamps[0], chosen[0], report)
    at = next((i for i, each in enumerate(stamps) if each.grain != stamps[0].grain), None)
    if at is not None:
        report.note(
            f"{sheet.name}: {cite(0)} is a {stamps[0].grain} and {cite(at)} a {stamps[at].grain}, "
            "and they are read as one series. Keep the rows of one kind only."
        )
    return chosen


def _narrowed(
    fitting: list[int],
    elsewhere: set[int],
    days: Integers,
    first: Stamp,
    sheet: Sheet,
    top: int,
    report: Report,
) -> list[int]:
    """The fitting orders that remain, given the user's answer or else the rest of the column."""
    answer = report.answers.dates
    if answer and ORDERS.index(answer) in fitting:
        return [ORDERS.index(answer)]
    if answer:
        report.note(f"{sheet.name}: the dates cannot be {answer}, so that was not applied.")
    own = _plausible(fitting, days, first)
    shared = [order for order in fitting if order in elsewhere]
    orders = _plausible(shared or fitting, days, first)
    if any(_monthly(days[:, order]) for order in own if order not in orders):
        return sorted({*own, *orders})
    if len(orders) == 1 and (days[:, own] != days[:, orders]).any():
        report.note(
            f"{sheet.name}: the dates from {sheet.at(top)} on do not show their order, and "
            f"are read {ORDERS[orders[0]]} like the others in their column."
        )
    return orders


def _note_form(sheet: Sheet, cell: str, first: Stamp, day: int, report: Report) -> None:
    """Say how the first date was read, if its form needed interpreting."""
    example = f"{quote(cell)} is read as {spell(day)}"
    if report.answers.times and first.grain == "day":
        # The time of day may yet move this date, so it is no example.
        if first.form in _FORM_NOTES:
            report.note(f"{sheet.name}: the dates are {_FORM_NOTES[first.form]}.")
    elif first.form in _FORM_NOTES:
        report.note(f"{sheet.name}: the dates are {_FORM_NOTES[first.form]}; {example}.")
    elif first.short_year:
        report.note(
            f"{sheet.name}: two-digit years run from 19{PIVOT} to 20{PIVOT - 1}; {example}."
        )
    elif first.grain != "day":
        report.note(f"{sheet.name}: each {first.grain} is dated at its end; {example}.")
    elif re.search(r"[T ](?!0?0:00)\d\d?:\d\d", cell):
        report.note(f"{sheet.name}: times and time zones are ignored; {example}.")


def _in_order(days: Integers) -> bool:
    steps = np.diff(days)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _monthly(days: Integers) -> bool:
    """Whether there are several dates, all on the same day of the month."""
    dates = [datetime.date.fromordinal(day) for day in set(days.tolist())]
    return len(dates) > 2 and len({date.day for date in dates}) == 1


def _plausible(orders: list[int], days: Integers, first: Stamp) -> list[int]:
    """Decide between year-first and the usual orders, where the dates' steps allow it.

    Nearly any date such as 15/01/24 can be read with the year first. Under the wrong order, the
    dates leap about by years, so the sum of their steps (their travel) is far longer.
    """
    if len(orders) < 2 or orders[-1] != _YEAR_FIRST:
        return orders
    usual = orders[:-1]
    travel = np.abs(np.diff(days, axis=0)).sum(axis=0)
    least, year_first = travel[usual].min(), travel[_YEAR_FIRST]
    if _FAR_MORE_TRAVEL * least < year_first:
        return usual
    # Year ends that are read year-first look like a run of days, so year-first needs more proof.
    if _FAR_MORE_TRAVEL * year_first < least and not any(
        _in_order(days[:, order]) for order in usual
    ):
        return [_YEAR_FIRST]
    return usual if first.form == "written" and least <= year_first else orders


def _refuse_swapped(sheet: Sheet, stamps: Sequence[Stamp], days: Integers) -> None:
    """A spreadsheet in another locale turns 01/02 into the wrong date and leaves 13/02 as text."""
    if {each.form for each in stamps} != {"iso", "numeric"} or _in_order(days):
        return
    swapped = days.copy()
    for index, each in enumerate(stamps):
        if each.form == "iso":
            date = datetime.date.fromordinal(each.days[0])
            if date.day > 12:
                return
            swapped[index] = date.replace(month=date.day, day=date.month).toordinal()
    if _in_order(swapped):
        raise DataError(
            f"In {sheet.name}, a spreadsheet seems to have swapped day and month wherever the day "
            "is 12 or less. Use the file as it was downloaded."
        )
