"""Moving a series' dates as its ``last_of`` and ``shift_days`` ask."""

import numpy as np
import pandas as pd

from data.returns.periods import Days, month_ends
from data.study.schema import SeriesSpec


def moved(spec: SeriesSpec, days: Days) -> Days:
    """The dates that a study gives to these dates of the file."""
    if spec.last_of == "month":
        days = month_ends(days)
    elif spec.last_of == "week":
        # A week's bar may be dated on the weekend before it, so a Sunday goes forward too.
        days = np.busday_offset(days, 0, "forward", weekmask="Fri")
    return by_weekdays(days, spec.shift_days)


def moved_back(spec: SeriesSpec, days: Days) -> Days:
    """The usual dates of the file that `moved` turns into these: a Monday, a 1st or a weekday."""
    days = by_weekdays(days, -spec.shift_days)
    if spec.last_of == "month":
        return days.astype("datetime64[M]").astype("datetime64[D]")
    if spec.last_of == "week":
        return np.busday_offset(days, 0, "backward", weekmask="Mon")
    return days


def redated(spec: SeriesSpec, column: pd.Series) -> pd.Series:
    """The column on its moved dates.

    Where several values come to share a date, returns are compounded. Of prices the latest is
    kept, or the earliest after a move back, since that one was dated nearest.
    """
    if not (spec.last_of or spec.shift_days):
        return column
    values = column.dropna()
    days = moved(spec, values.index.to_numpy().astype("datetime64[D]"))
    by_date = values.groupby(pd.DatetimeIndex(days.astype("datetime64[us]"), name="date"))
    if spec.kind == "return":
        whole = 100 if spec.unit == "percent" else 1
        return by_date.agg(lambda each: whole * (np.prod(1 + each.to_numpy() / whole) - 1))
    return by_date.first() if spec.shift_days < 0 and not spec.last_of else by_date.last()


def by_weekdays(days: Days, steps: int) -> Days:
    """A step forward takes a Friday or a Sunday to Monday; a step back, a Monday to Friday."""
    if not steps:
        return days
    return np.busday_offset(days, steps, "backward" if steps > 0 else "forward")
