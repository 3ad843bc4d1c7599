"""The calendar: which period a date belongs to."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from data.study.schema import Frequency, Weekday

Days = NDArray[np.datetime64]
DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Period:
    noun: str
    per_year: int
    longest_span: int
    """The most days that may lie between two labels: two periods, or ten days on daily data."""


PERIODS: dict[str, Period] = {
    "daily": Period("day", 252, 10),
    "weekly": Period("week", 52, 14),
    "monthly": Period("month", 12, 62),
}


def weekdays(days: Days) -> np.ndarray:
    """Each day's place in its week, from 0 for Monday to 6 for Sunday."""
    # Day zero, 1970-01-01, was a Thursday.
    return (days.astype(int) + 3) % 7


def period_ends(days: Days, frequency: Frequency, week_ends: Weekday) -> tuple[np.ndarray, Days]:
    """The position of each period's last day, and the period's label.

    A final period that has not ended is dropped; a month counts as ended in its last week.
    """
    labels, grace = days, 0
    if frequency == "weekly":
        labels = days + (get_args(Weekday).index(week_ends) - weekdays(days)) % 7
    elif frequency == "monthly":
        next_months = days.astype("datetime64[M]") + 1
        labels, grace = next_months.astype("datetime64[D]") - 1, 6
    has_ended = days[-1] + grace >= labels[-1]
    is_last = np.append(labels[1:] != labels[:-1], has_ended)
    return np.flatnonzero(is_last), labels[is_last]
