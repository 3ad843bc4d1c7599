"""Checks on what a caller hands in: a table of returns, names and a confidence level."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError

SECTOR = "Sector"
SPECIFIC = "Firm-specific"
# A series that never falls and is typically above this is no return. Dollars per euro are about 1.
_LARGEST_USUAL_RETURN = 0.25


def complete_rows(
    returns: pd.DataFrame, columns: Sequence[str]
) -> tuple[Array, pd.DatetimeIndex, int]:
    """The columns as a (columns, dates) array, their dates, and how many rows had a gap.

    Only rows that hold every column are kept: moments taken pair by pair need not be a covariance.
    """
    dates = returns.index
    if isinstance(dates, pd.PeriodIndex):
        raise AnalysisError("The returns need dates as their index: use to_timestamp(how='end').")
    if not isinstance(dates, pd.DatetimeIndex):
        raise AnalysisError(
            "The returns need dates as their index: use set_index or pandas.to_datetime."
        )
    if not (dates.is_monotonic_increasing and dates.is_unique):
        raise AnalysisError("The returns' dates must rise without repeats: sort and merge them.")
    if not returns.columns.is_unique or len(set(columns)) < len(columns):
        raise AnalysisError("Two series have the same name. Give each its own.")
    for name in columns:
        if name not in returns.columns:
            known = ", ".join(map(str, returns.columns))
            raise AnalysisError(f"The returns have no column {name!r}. They have: {known}.")
    chosen = returns if list(returns.columns) == list(columns) else returns[list(columns)]
    try:
        values = np.ascontiguousarray(chosen.to_numpy(dtype=float).T)
    except (TypeError, ValueError) as error:
        raise AnalysisError(f"The returns must be numbers: {error}.") from None
    impossible = np.isinf(values) | (values < -1)
    if impossible.any():
        column, row = np.argwhere(impossible)[0]
        raise AnalysisError(
            f"{columns[column]} has a return of {values[column, row]:g} on {dates[row]:%Y-%m-%d}. "
            "Returns are simple and in decimals: divide percentages by 100."
        )
    complete = ~np.isnan(values).any(axis=0)
    if complete.all():
        return values, dates, 0
    return values[:, complete], dates[complete], int((~complete).sum())


def require_kind(given: object, kind: type, cure: str) -> None:
    """Refuse the result of the wrong step, and say how to come by the right one."""
    if not isinstance(given, kind):
        raise TypeError(f"Expected {kind.__name__}, but got {type(given).__name__}. {cure}")


def refuse_prices(table: pd.DataFrame, columns: Collection[str] | None) -> None:
    """Prices would pass for gains, and give a VaR of 100%. None stands for all the columns."""
    require_kind(table, pd.DataFrame, "Give a table with a column for the share and each factor.")
    if isinstance(table.columns, pd.MultiIndex):
        raise AnalysisError("The columns have several levels. Keep one, as in returns['Close'].")
    for name, series in table.select_dtypes("number").items():
        if columns is not None and name not in columns:
            continue
        values = series.dropna()
        if len(values) > 1 and values.min() > 0 and values.median() > _LARGEST_USUAL_RETURN:
            raise AnalysisError(
                f"{name} is always positive and typically {values.median():.4g}, so it holds "
                "prices or levels. Give simple returns, such as prices.dropna().pct_change()."
            )


def as_names(names: str | Collection[str] | None) -> tuple[str, ...]:
    if names is None:
        return ()
    return (names,) if isinstance(names, str) else tuple(names)


def as_date(date: Any, dates: pd.Index) -> pd.Timestamp:
    """A date that can be compared with ``dates``. One without a time zone takes theirs."""
    try:
        stamp = pd.Timestamp(date)
    except ValueError:
        raise AnalysisError(f"{date!r} is not a date. Write it as 2025-12-31.") from None
    return stamp.tz_localize(getattr(dates, "tz", None)) if stamp.tz is None else stamp


def require_confidence(confidence: float) -> None:
    if not 0.5 < confidence < 1:
        raise AnalysisError(
            f"Confidence is {confidence:g}. Give a number between 0.5 and 1, such as 0.95."
        )
