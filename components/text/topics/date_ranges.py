"""Stretches of time as a user types them: "2008", "2008-2010" or "2008-09-01 to 2009-03-31"."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from analytics import AnalysisError
from components.core.query import parse_date

_POINT = r"([0-9]{4}(?:-[0-9]{2}){0,2})"


def parse_period(text: str) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The first and the last day. A year or a month stands for all of its days."""
    match = re.fullmatch(rf"{_POINT}(?:\s*(?:to|-|–)\s*{_POINT})?", text.strip())
    if match:
        opening, closing = match[1], match[2] or match[1]
        first, last = (parse_date(f"{point}-01-01"[:10]) for point in (opening, closing))
        if first is not None and last is not None:
            if len(closing) < 10:
                last += pd.offsets.YearEnd(0) if len(closing) == 4 else pd.offsets.MonthEnd(0)
            if first <= last:
                return first, last
    raise AnalysisError(
        f"“{text[:60]}” is not a period. Write 2008, 2008-2010 or 2008-09-01 to 2009-03-31, "
        "the earlier date first."
    )


def default_periods(dates: pd.DatetimeIndex, fewest: int) -> list[str]:
    """Three even periods, or two, that each hold enough of the dates; otherwise none."""
    for parts in (3, 2) if len(dates) else ():
        periods = thirds(dates[0].year, dates[-1].year, parts)
        spans = map(parse_period, periods)
        if len(periods) > 1 and all(
            ((a <= dates) & (dates <= b)).sum() >= fewest for a, b in spans
        ):
            return periods
    return []


def thirds(first: int, last: int, parts: int = 3) -> list[str]:
    """The years from ``first`` to ``last``, in up to three even periods, or up to ``parts``."""
    edges = np.unique((np.linspace(first, last + 1, parts + 1) + 0.5).astype(int))
    return [f"{a}-{b - 1}" if b - a > 1 else str(a) for a, b in pairwise(edges)]
