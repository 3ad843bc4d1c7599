"""Months, quarters, halves and years, as headings and cells name them."""

import calendar
import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from data.reading.report import quote
from data.reading.stamps import BARE, ORDERS, stamp
from data.reading.words import MONTHS, fold, visible
from data.treasury.reading.queries import Asker

_YEAR = r"(?P<kind>fy|cy|cal)?[ '-]*(?:(?:20)?\d\d[/-](?=(?:20)?\d\d\b))?(?P<year>(?:19|20)?\d\d)"
_PART = r"(?P<part>q[1-4]|[1-4]q|h[12]|[12]h)"
_LONGER = [
    re.compile(pattern)
    for pattern in (rf"{_PART}[ '/-]*{_YEAR}", rf"{_YEAR}[ /-]*{_PART}", rf"{_YEAR}(?P<part>)")
]
_STATUS = re.compile(
    r" ?\(?\b(?:actuals?|act|forecast|fcst|fc|estimate|est)\b\)? ?|(?<=\d) ?[aef]$"
)


class Period(NamedTuple):
    """A run of months, which are counted from January of the year 0."""

    first: int
    length: int = 1

    @property
    def months(self) -> range:
        return range(self.first, self.first + self.length)

    def __str__(self) -> str:
        ends = dict.fromkeys([month_text(self.first), month_text(self.months[-1])])
        return " to ".join(ends)


class Named(NamedTuple):
    """What a cell may mean, before the order of dates and the fiscal year are known."""

    periods: tuple[Period | None, ...]
    """The period under each of ORDERS, with years that end in December."""
    year: str = "calendar"
    """Or "fiscal", or "open" if the cell does not say."""


def month_text(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}"


def _plain(cell: str) -> str:
    return _STATUS.sub("", fold(visible(cell)).replace("’", "'").replace("–", "-")).strip()


@lru_cache(maxsize=1024)
def named_period(cell: str) -> Named | None:
    text = re.sub(r"^(20\d\d)[ _](\d\d)$", r"\1-\2", _plain(cell))
    if several := _range(text):
        return several
    if sum(word in MONTHS for word in re.findall(r"[a-z]+", text)) > 1:
        return None  # such as Nov-Feb 26, of which `stamp` would keep one month
    found = stamp(text)
    if found and found.grain in ("day", "month") and found.form != "unix" and any(found.days):
        # 31-Jan-26 is how Excel writes a day, and never means the year 2031.
        days = [found.days[0]] * 3 if found.form == "written" and found.days[0] else found.days
        dates = [datetime.date.fromordinal(day) if day else None for day in days]
        return Named(tuple(Period(12 * day.year + day.month - 1) if day else None for day in dates))
    if short := re.fullmatch(r"(\d\d?)[/.](20\d\d)|(0\d|1[0-2])/([2-4]\d)", text):
        month, year = (int(each) for each in short.groups() if each)
        if 1 <= month <= 12:
            return Named((Period(12 * (2000 + year % 100) + month - 1),) * 3)
    return _longer(text)


def _longer(text: str) -> Named | None:
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _LONGER)), None)
    if not found or (
        not found["part"] and not found["kind"] and not re.match(r"(19|20)\d\d", text)
    ):
        return None
    year = int(found["year"]) + (2000 if len(found["year"]) == 2 else 0)
    both = re.search(r"(\d\d)[/-](?:20)?(\d\d)\b", text)
    if both and int(both[2]) != int(both[1]) + 1:
        return None
    period = Period(12 * year, 12)
    if part := found["part"]:
        length = 3 if "q" in part else 6
        period = Period(12 * year + length * (int(part.strip("qh")) - 1), length)
    if found["kind"] in ("cy", "cal"):
        return Named((period,) * 3)
    return Named((period,) * 3, "fiscal" if found["kind"] or both else "open")


def _range(text: str) -> Named | None:
    """Such as Jan-Jun 26, or 2026-01 to 2026-06."""
    if same_year := re.fullmatch(r"([a-z]{3,9}) ?- ?([a-z]{3,9})[ '-]+(\d{2,4})", text):
        ends = [f"{same_year[1]} {same_year[3]}", f"{same_year[2]} {same_year[3]}"]
    else:
        ends = re.split(r" (?:-|to) ", text)
    stamps = [stamp(end) for end in ends] if len(ends) == 2 else []
    days = [each.days[0] for each in stamps if each and each.grain == "month"]
    if len(days) != 2 or days[0] > days[1]:
        return None
    first, last = (12 * day.year + day.month - 1 for day in map(datetime.date.fromordinal, days))
    return Named((Period(first, last - first + 1),) * 3)


@lru_cache(maxsize=1024)
def is_surely_period(cell: str) -> bool:
    """Whether the cell names a period, and could not be an amount as well."""
    found = stamp(cell)
    return not (found and found.form in BARE) and named_period(cell) is not None


def day_in(cell: str, period: Period) -> int | None:
    """The day of the month, if the cell names a day and was read as this period."""
    found = stamp(cell)
    if not found or found.grain != "day":
        return None
    dates = (datetime.date.fromordinal(day) for day in found.days if day)
    return next(
        (each.day for each in dates if 12 * each.year + each.month - 1 == period.first), None
    )


@lru_cache(maxsize=1024)
def part_of_year(cell: str) -> Period | None:
    """The months of a cell that names no year, such as Mar or Q2, counted from 0."""
    text = _plain(cell).rstrip(".")
    if text in MONTHS:
        return Period(MONTHS[text] - 1)
    if re.fullmatch(_PART, text):
        length = 3 if "q" in text else 6
        return Period(length * (int(text.strip("qh")) - 1), length)
    return None


def read_periods(
    cells: Iterable[str], where: str, asker: Asker, *, are_headings: bool = False
) -> dict[str, Period]:
    """The period of each cell that names one. The cells together may settle the order of dates."""
    named = {cell: found for cell in dict.fromkeys(cells) if (found := named_period(cell))}
    order = _order(named, where, asker, are_headings)
    ends = _year_end(named, where, asker)
    asker.stop_if_unanswered()
    periods = {}
    for cell, each in named.items():
        if period := each.periods[order]:
            shift = 0 if each.year == "calendar" else ends - 12
            periods[cell] = Period(period.first + shift, period.length)
    return periods


def _order(named: dict[str, Named], where: str, asker: Asker, are_headings: bool) -> int:
    readings = [[each.periods[order] for each in named.values()] for order in range(len(ORDERS))]
    fewest = min(reading.count(None) for reading in readings)
    orders = [order for order, reading in enumerate(readings) if reading.count(None) == fewest]
    if are_headings and len(named) > 1:
        # No month heads two columns, and months usually follow one another.
        orders = [order for order in orders if len(set(readings[order])) == len(named)] or orders
        orders = [order for order in orders if _follow_on(readings[order])] or orders
    open_cells = [
        cell for cell, each in named.items() if len({each.periods[o] for o in orders}) > 1
    ]
    if not open_cells:
        return orders[0]
    cell = open_cells[0]
    choices = {ORDERS[order]: str(named[cell].periods[order]) for order in orders}
    text = (
        f"In {where}, the dates can be read in more than one order. Which month is {quote(cell)}?"
    )
    answer = asker.ask(("dates",), text, choices, samples=open_cells)
    return ORDERS.index(answer) if answer else orders[0]


def _follow_on(periods: list[Period | None]) -> bool:
    months = sorted(period.first for period in periods if period and period.length == 1)
    return bool(months) and months == list(range(months[0], months[0] + len(months)))


def _year_end(named: dict[str, Named], where: str, asker: Asker) -> int:
    """The last month of the years that are not surely the calendar's."""
    cells = [cell for cell, each in named.items() if each.year != "calendar"]
    is_fiscal = any(each.year == "fiscal" for each in named.values())
    # Dealers' quarters are the calendar's, but a budget's may well be the firm's own.
    if not is_fiscal and not (cells and asker.table == "lines"):
        return asker.reading.year_ends or 12
    answer = asker.ask(
        ("year_ends",),
        f"{where} has periods such as {quote(cells[0])}. In which month does its year end? A year "
        "is taken to be named after the one in which it ends.",
        {str(month): calendar.month_name[month] for month in range(1, 13)},
        samples=cells,
        suggested=None if is_fiscal else "12",
        is_required=is_fiscal,
    )
    return int(answer or 12)
