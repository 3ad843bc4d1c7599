"""The daily returns behind weekly ones, and the weeks in which there are enough of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask, Rows
from analytics.errors import AnalysisError
from analytics.inputs import complete_rows

DAYS_A_WEEK = 5
# With fewer returns than this in a week, a series is not quoted daily.
_LEAST_DAYS_A_WEEK = 3


@dataclass(frozen=True, eq=False, repr=False)
class Days:
    """N daily returns within T weeks. No day lies after the last week."""

    dates: pd.DatetimeIndex
    """(N,)"""
    share: Array
    """(N,)"""
    factors: Array
    """(k, N) As quoted, which is before any purge."""
    known: Rows
    """(T,) How many of the days have passed by the end of each week."""
    enough: Mask
    """(T,) True where the daily returns can carry the week's estimates."""

    @cached_property
    def counts(self) -> Rows:
        """(T,) The number of days in each week."""
        return np.diff(self.known, prepend=0)

    @cached_property
    def last_pairs(self) -> Rows:
        """(T,) Where each week's last two-day return stands. It holds only where ``enough``."""
        return np.maximum(self.known - 2, 0)

    def pairs(self, first: int = 0, stop: int | None = None) -> tuple[Array, Array]:
        """The overlapping two-day returns of the share and of the factors, over a slice of days.

        Two rows on either side of a gap are paired too. The share and the factors still cover the
        same days, which is all that a regression needs.
        """
        share, factors = self.share[first:stop], self.factors[:, first:stop]
        return _two_day(share), _two_day(factors)


def daily_decay(weekly_decay: float) -> float:
    """The decay a day that forgets as fast as this decay a week."""
    return float(weekly_decay ** (1 / DAYS_A_WEEK))


def days_within(
    daily: pd.DataFrame, columns: Sequence[str], weeks: pd.DatetimeIndex, span: int
) -> Days | None:
    """Place daily returns in their weeks. None if ``weeks`` are not weeks, or none has daily values.

    ``columns`` are the share and then the factors. A week has enough days if it has any, and the
    last ``span`` weeks have three each on average.
    """
    try:
        values, dates, _ = complete_rows(daily, columns)
    except AnalysisError as error:
        raise AnalysisError(f"The daily returns cannot be used. {error}") from None
    if dates.tz != weeks.tz:
        raise AnalysisError("The daily and the weekly dates differ in time zone. Give both one.")
    if not 5 <= days_apart(weeks[:span]) <= 9:
        return None
    week_ends = np.append(weeks.values[0] - np.timedelta64(7, "D"), weeks.values)
    edges = dates.values.searchsorted(week_ends, side="right")
    quoted_daily = np.flatnonzero(np.diff(edges) >= _LEAST_DAYS_A_WEEK)
    if not quoted_daily.size:
        return None
    # A file may hold weekly values before its daily ones start. Those are not a day's returns.
    first, stop = edges[quoted_daily[0]], edges[-1]
    known = np.maximum(edges[1:] - first, 0)
    recent_days = known - np.concatenate([np.zeros(span, dtype=int), known])[: len(known)]
    recent_weeks = np.minimum(np.arange(1, len(known) + 1), span)
    enough = (recent_days >= _LEAST_DAYS_A_WEEK * recent_weeks) & (np.diff(known, prepend=0) > 0)
    return Days(dates[first:stop], values[0, first:stop], values[1:, first:stop], known, enough)


def days_apart(dates: pd.DatetimeIndex) -> float:
    """The median number of calendar days between neighbouring dates."""
    return float(np.median(np.diff(dates.values) / np.timedelta64(1, "D")))


def _two_day(returns: Array) -> Array:
    earlier, later = returns[..., :-1], returns[..., 1:]
    return earlier + later + earlier * later
