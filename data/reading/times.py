"""Times of day. A bar that is stamped at local midnight, but in UTC, stands on the evening before."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from data.reading.calendars import WORKING_WEEKS
from data.reading.dates import spell
from data.reading.report import Report, quote
from data.reading.sheet import Cells, Integers, Sheet
from data.reading.stamps import UNIX_ZERO, Stamp

_NOON = 12
# The hours in UTC at which one market's day may begin, with and without summer time. Other sets
# of hours are closing times, such as 14:00 and 15:00 in Tel Aviv, whose week begins on Sunday.
_MIDNIGHTS = (
    (20, 21, 22, 23, 0),  # Europe, Africa and the Gulf
    (13, 14),  # Sydney
    *((hour,) for hour in (15, 16, 17, 18, 18.5, 19)),  # Tokyo to Karachi
)
# A live quote in the last row has a time of its own, and some exchanges open on a rare Saturday.
_STRAY_PART = 0.02
_CLOCK = re.compile(
    r"(?<!\d)(?<![+-])(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::\d\d(?:[.,]\d+)?)? *"
    r"(?:(?P<half>[ap])\.?m\b)?(?P<zone>.*)",
    re.IGNORECASE | re.ASCII,
)
_OFFSET = re.compile(r"[+-][0:]*[1-9]")


@dataclass(frozen=True, eq=False)
class Times:
    """The time of day in each cell of a date column."""

    cells: Cells
    hours: NDArray[np.float64]
    """Hours since midnight, as written; 0 for a cell that has no time."""

    @property
    def from_noon(self) -> NDArray[np.bool_]:
        return self.hours >= _NOON


def read_times(cells: Cells, stamps: Sequence[Stamp]) -> Times:
    return Times(cells, np.fromiter(map(_hours, cells, stamps), dtype=float, count=len(cells)))


def _hours(cell: str, found: Stamp) -> float:
    if found.form == "unix":
        digits = re.split("[.,]", cell)[0]
        seconds = int(digits) // 1000 if len(digits) > 10 else int(digits)
        return seconds % 86_400 // 60 / 60
    if found.form == "serial":
        return round(float(cell.replace(",", ".")) % 1 * 24 * 60) / 60
    if len(cell) <= len("2024-12-31") or not (clock := _CLOCK.search(cell)):
        return 0.0
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % _NOON + (_NOON if clock["half"] in "pP" else 0)
    return hour + int(clock["minute"]) / 60


def to_nearest_day(days: Integers, times: Times, sheet: Sheet, report: Report) -> Integers:
    """The days, with each stamp from noon on counted as the next day."""
    nearest = days + times.from_noon
    if times.from_noon.any():
        first = int(times.from_noon.argmax())
        report.note(
            f"{sheet.name}: each time from noon on counts as the next day; "
            f"{quote(times.cells[first])} is read as {spell(nearest[first])}."
        )
    return nearest


def flag_evening_stamps(
    days: Integers, times: Times, groups: Iterable[Integers], sheet: Sheet, report: Report
) -> None:
    """Flag and note times that look like local midnight. Each group has one instrument's rows."""
    if not times.from_noon.any():
        return
    for rows in groups:
        late = times.from_noon[rows]
        if not late.any():
            continue
        first = rows[late.argmax()]
        cell = times.cells[first]
        if _at_midnight_somewhere(times.hours[rows], cell) and _leaves_weekends(days[rows], late):
            report.evening_stamps = True
            report.note(
                f"{sheet.name}: the times look like local midnight written in UTC, so "
                f"{quote(cell)} is read as {spell(days[first])} but probably means "
                f'{spell(days[first] + 1)}. To take the nearest day, set times = "nearest-day" for '
                "this file in the study, or give varprism read the option --times nearest-day."
            )
            return


def _at_midnight_somewhere(hours: NDArray[np.float64], example: str) -> bool:
    clock = _CLOCK.search(example)
    if clock and _OFFSET.search(clock["zone"]):
        return False  # the time is a local one
    strays = max(1, _STRAY_PART * len(hours)) if len(hours) >= 10 else 0
    return any((~np.isin(hours, each)).sum() <= strays for each in _MIDNIGHTS)


def _leaves_weekends(days: Integers, late: NDArray[np.bool_]) -> bool:
    """Whether moving the `late` days on by one takes the dates off some market's weekend."""
    written = (days - UNIX_ZERO).astype("datetime64[D]")
    nearest = written + late.astype(int)
    for week in WORKING_WEEKS:
        before, after = ((~np.is_busday(each, week)).sum() for each in (written, nearest))
        if after <= _STRAY_PART * len(days) and before > 2 * after:
            return True
    return False
