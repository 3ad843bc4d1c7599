"""The dates that a stacked chart shows: a quick range around the as-of date, or all of them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

# Today's split is hard to read once today's VaR is a smaller share of the axis than this.
_LEAST_HEIGHT = 0.25


def opening_years(totals: Sequence[pd.Series]) -> int:
    """Five years, or one if a crisis in those five would flatten the latest of these firms' VaR."""
    start = max(total.index[-1] for total in totals) - pd.DateOffset(years=5)
    recent = [total.loc[start:].to_numpy() for total in totals if total.index[-1] >= start]
    today = np.median([values[-1] for values in recent])
    peak = max(values.max() for values in recent)
    return 1 if today < _LEAST_HEIGHT * peak else 5


def window(
    first: pd.Timestamp, last: pd.Timestamp, date: pd.Timestamp, years: int
) -> tuple[pd.Timestamp, pd.Timestamp]:
    """So many years of the history from ``first`` to ``last``, with ``date`` among them.

    Windows are counted back from the last date, so that a click inside one does not move it.
    """
    length = pd.DateOffset(years=years)
    end = last
    while date < end - length:
        end -= length
    if end - length < first:
        return first, min(last, max(end, first + length))
    return end - length, end
