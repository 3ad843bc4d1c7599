"""Which value of each series stands for each period.

Series are matched by day. A series with only one value a period is matched by its period wherever
its date is not a day that the others have: 31 January is a Sunday in some years.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from data.returns.periods import PERIODS, Days, cadence, has_ended, month_ends, period_labels
from data.study.schema import Frequency, Weekday

# A series with a value on most days is matched with a period's date only from this many days back.
_LONGEST_CLOSURE = 6
# No market is open on the 1st of this share of months, so such dates only name the month.
_SHARE_OF_FIRSTS = 0.9


@dataclass(frozen=True, eq=False, repr=False)
class Matched:
    """The periods in which every series has a value."""

    labels: Days
    """The last calendar day of each period."""
    days: Days
    """The day on which each period's values are taken."""
    own_days: Mapping[str, Days]
    """By series, the date that each of those values has in the series itself."""


def match(
    series_days: Mapping[str, Days], frequency: Frequency, week_ends: Weekday, *, whole: bool = True
) -> Matched:
    """Match series, given by their ascending dates. The result is empty if they never meet.

    With ``whole``, a final period that has not ended is dropped.
    """
    dated = days_meant(series_days, frequency)
    periodic = {key: days for key, days in dated.items() if is_periodic(days, frequency)}
    frequent = [days for key, days in dated.items() if key not in periodic]

    labels, days = last_in_each_period(shared_days(list(dated.values())), frequency, week_ends)
    wanted = days
    if periodic:
        labels, wanted = _with_other_periods(labels, days, periodic, frequency, week_ends)
        days = wanted
        if frequent:
            found, days = closes_by(shared_days(frequent), wanted)
            labels, wanted = labels[found], wanted[found]
    if whole and days.size and not has_ended(days[-1], labels[-1], frequency):
        labels, wanted, days = labels[:-1], wanted[:-1], days[:-1]

    own_days = dict.fromkeys(series_days, days)
    for key, meant in periodic.items():
        own_days[key] = series_days[key][meant.searchsorted(wanted, "right") - 1]
    return Matched(labels, days, own_days)


def is_periodic(days: Days, frequency: Frequency) -> bool:
    """Whether a series has no more than one value in a week or month of the study."""
    return frequency != "daily" and PERIODS[cadence(days)].per_year <= PERIODS[frequency].per_year


def is_dated_on_firsts(days: Days) -> bool:
    """Whether a series names each month by its 1st, as FRED and monthly price bars do."""
    return cadence(days) == "monthly" and bool(_is_first(days).mean() >= _SHARE_OF_FIRSTS)


def days_meant(series_days: Mapping[str, Days], frequency: Frequency) -> dict[str, Days]:
    """Each series' dates, with a 1st that only names its month moved to that month's end.

    Where all the series are dated in that way they already agree, and keep their dates.
    """
    meant = dict(series_days)
    if frequency != "monthly":
        return meant
    named_by_firsts = [key for key, days in meant.items() if is_dated_on_firsts(days)]
    if len(named_by_firsts) < len(meant):
        for key in named_by_firsts:
            days = meant[key]
            # An export may end on today's price, after the row that names the running month.
            meant[key] = np.maximum.accumulate(np.where(_is_first(days), month_ends(days), days))
    return meant


def shared_days(all_days: list[Days]) -> Days:
    """The days that all these series have."""
    return reduce(lambda shared, days: shared[_is_among(shared, days)], all_days)


def _is_among(days: Days, ascending: Days) -> np.ndarray:
    return np.asarray(ascending.searchsorted(days, "right") > ascending.searchsorted(days))


def _is_first(days: Days) -> np.ndarray:
    return np.asarray(days == days.astype("datetime64[M]"))


def last_in_each_period(days: Days, frequency: Frequency, week_ends: Weekday) -> tuple[Days, Days]:
    """The labels of the periods that hold any of these days, and the last such day of each."""
    labels = period_labels(days, frequency, week_ends)
    is_last = np.ones(len(days), bool)
    is_last[:-1] = labels[1:] != labels[:-1]
    return labels[is_last], days[is_last]


def _with_other_periods(
    labels: Days, days: Days, periodic: Mapping[str, Days], frequency: Frequency, week_ends: Weekday
) -> tuple[Days, Days]:
    """Add the periods that have no shared day, each with the latest date of a periodic series."""
    each_series = [last_in_each_period(own, frequency, week_ends) for own in periodic.values()]
    all_labels = shared_days([own_labels for own_labels, _ in each_series])
    dates = [own_days[own_labels.searchsorted(all_labels)] for own_labels, own_days in each_series]
    wanted = np.max(dates, axis=0)
    wanted[all_labels.searchsorted(labels)] = days
    return all_labels, wanted


def closes_by(open_days: Days, wanted: Days) -> tuple[np.ndarray, Days]:
    """Whether each wanted date has an open day on it or shortly before it, and those days."""
    if not open_days.size:
        return np.zeros(len(wanted), bool), open_days
    rows = open_days.searchsorted(wanted, "right") - 1
    found = (rows >= 0) & ((wanted - open_days[rows]).astype(int) <= _LONGEST_CLOSURE)
    found[1:] &= rows[1:] > rows[:-1]  # One day cannot stand for two periods.
    return found, open_days[rows[found]]
