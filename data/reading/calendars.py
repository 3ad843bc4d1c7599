"""How much a run of numbers behaves like dates. An index near 40,000 must not pass for Excel days."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from data.reading.sheet import Integers
from data.reading.stamps import UNIX_ZERO, Stamp

WORKING_WEEKS = ("Mon Tue Wed Thu Fri", "Sun Mon Tue Wed Thu")
_FEWEST = 6
_NEARLY_ALL = 0.9
_MOST_STEPS = 0.8
_ON_WORKING_DAYS = 0.98
_LONG_WEEKEND_DAYS = 4


class Likeness(IntEnum):
    NONE = 0
    ORDERED = 1
    """The run only rises or only falls, as an index may."""
    EVEN = 2
    """The run steps by a day, a week, a month or a year, as a counter may."""
    CALENDAR = 3
    """The run skips weekends or follows the lengths of the months, as only dates do."""


def one_way(days: Integers) -> bool:
    """Whether the days nearly always step forwards, or nearly always backwards."""
    steps = np.diff(days)
    up, down = (steps > 0).sum(), (steps < 0).sum()
    return bool(up + down and max(up, down) >= _NEARLY_ALL * (up + down))


def likeness(stamps: Sequence[Stamp]) -> Likeness:
    """How much the stamps are like dates, in the order of day, month and year that suits best."""
    readings = np.array([each.days for each in stamps]).T
    valid = [days[days > 0] for days in readings if (days > 0).mean() >= _NEARLY_ALL]
    # Few amounts of eight digits happen to be valid dates, so such dates need not be in order.
    spelt = stamps[0].form == "compact" and not stamps[0].short_year
    if spelt and any(len(set(days)) >= 3 for days in valid):
        return Likeness.CALENDAR
    return max((_likeness(days) for days in valid if one_way(days)), default=Likeness.NONE)


def _likeness(ordinals: Integers) -> Likeness:
    days = (np.unique(ordinals) - UNIX_ZERO).astype("datetime64[D]")
    steps = np.diff(days).astype(int)
    if _working_days(days) or _month_by_month(days):
        # A counter, or a run of years, has steps of one size.
        uneven = np.ptp(steps) > 0 and np.median(steps) < 365
        return Likeness.CALENDAR if uneven and len(days) >= _FEWEST else Likeness.EVEN
    if any((steps == size).mean() >= _MOST_STEPS for size in (1, 7, 14)):
        return Likeness.EVEN
    return Likeness.ORDERED if len(days) >= _FEWEST and np.median(steps) <= 366 else Likeness.NONE


def _working_days(days: np.ndarray) -> bool:
    return any(
        np.is_busday(days, week).mean() >= _ON_WORKING_DAYS
        and (np.busday_count(days[:-1], days[1:], week) == 1).mean() >= _MOST_STEPS
        for week in WORKING_WEEKS
    )


def _month_by_month(days: np.ndarray) -> bool:
    """Whether the dates fall on one day of each month, quarter or year, give or take a weekend."""
    months = days.astype("datetime64[M]")
    steps = np.diff(months).astype(int)
    from_start, from_end = (days - months).astype(int), (days - (months + 1)).astype(int)
    anchored = bool(min(np.ptp(from_start), np.ptp(from_end)) <= _LONG_WEEKEND_DAYS)
    return anchored and any((steps == size).mean() >= _MOST_STEPS for size in (1, 3, 6, 12))
