"""The calendar: which period a date belongs to."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from data.study.schema import Frequency, Weekday

Days = NDArray[np.datetime64]
DAYS_A_YEAR = 365.25
_LEAST_WEEKLY_SPACING, _LEAST_MONTHLY_SPACING = 5, 25  # in days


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


def month_ends(days: Days) -> Days:
    """The last calendar day of each day's month."""
    return (days.astype("datetime64[M]") + 1).astype("datetime64[D]") - 1


def period_labels(days: Days, frequency: Frequency, week_ends: Weekday) -> Days:
    """The last calendar day of the period that each day lies in."""
    if frequency == "weekly":
        return days + (get_args(Weekday).index(week_ends) - weekdays(days)) % 7
    if frequency == "monthly":
        return month_ends(days)
    return days


def has_ended(day: np.datetime64, label: np.datetime64, frequency: Frequency) -> bool:
    """Whether a period is over by this day. A month counts as over in its last week."""
    grace = 6 if frequency == "monthly" else 0
    return bool(day + grace >= label)


def usual_spacing(days: Days) -> float:
    """The median number of days between two of these ascending dates; of two medians, the lower."""
    spans = np.diff(days).astype(int)
    if not spans.size:
        return 1.0
    # Counting is far quicker than np.median where most spans are equal, as they are here.
    return float(np.bincount(spans).cumsum().searchsorted(spans.size / 2))


def cadence(days: Days) -> Frequency:
    """How often a series has a value. Anything rarer than monthly counts as monthly."""
    spacing = usual_spacing(days)
    if spacing >= _LEAST_MONTHLY_SPACING:
        return "monthly"
    return "weekly" if spacing >= _LEAST_WEEKLY_SPACING else "daily"
