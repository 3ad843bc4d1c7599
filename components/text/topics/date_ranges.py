"""Stretches of time as a user types them: "2008", "2008-2010" or "2008-09-01 to 2009-03-31"."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from analytics import AnalysisError
from components.core.query import parse_date

_POINT = r"([0-9]{4}(?:-[0-9]{2}){0,2})"
_YEAR_LENGTH, _MONTH_LENGTH, _DAY_LENGTH = len("2008"), len("2008-09"), len("2008-09-01")


def _first_day(point: str) -> pd.Timestamp | None:
    """The first day of a year, a month or a day; None if the calendar has no such date."""
    return parse_date(f"{point}-01-01"[:_DAY_LENGTH])


def _last_day(point: str) -> pd.Timestamp | None:
    first = _first_day(point)
    if first is None:
        return None
    if len(point) == _YEAR_LENGTH:
        return first + pd.offsets.YearEnd(0)
    if len(point) == _MONTH_LENGTH:
        return first + pd.offsets.MonthEnd(0)
    return first


def parse_period(text: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The first and the last day. A year or a month stands for all of its days."""
    match = re.fullmatch(rf"{_POINT}(?:\s*(?:to|-|–)\s*{_POINT})?", text.strip())
    if match:
        opening, closing = match[1], match[2] or match[1]
        first, last = _first_day(opening), _last_day(closing)
        if first is not None and last is not None and first <= last:
            return first, last
    raise AnalysisError(
        f"“{text[:60]}” is not a period. Write 2008, 2008-2010 or 2008-09-01 to 2009-03-31, "
        "the earlier date first."
    )


def default_periods(dates: pd.DatetimeIndex, fewest: int) -> list[str]:
    """Three even periods, or else two, that each hold at least ``fewest`` dates; otherwise none."""
    if dates.empty:
        return []
    for parts in 3, 2:
        periods = thirds(dates[0].year, dates[-1].year, parts)
        counts = [
            ((first <= dates) & (dates <= last)).sum() for first, last in map(parse_period, periods)
        ]
        if len(periods) > 1 and min(counts) >= fewest:
            return periods
    return []


def thirds(first: int, last: int, parts: int = 3) -> list[str]:
    """The years from ``first`` to ``last``, cut into at most ``parts`` even periods."""
    # Adding a half and cutting off the decimals rounds each edge to the nearest year.
    edges = np.unique((np.linspace(first, last + 1, parts + 1) + 0.5).astype(int))
    return [
        f"{start}-{stop - 1}" if stop - start > 1 else str(start) for start, stop in pairwise(edges)
    ]
