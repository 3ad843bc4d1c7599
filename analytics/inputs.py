"""Checks on what a caller hands in: a table of returns, names and a confidence level."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError

SECTOR = "Sector"
SPECIFIC = "Firm-specific"


def complete_rows(
    returns: pd.DataFrame, columns: Sequence[str]
) -> tuple[Array, pd.DatetimeIndex, int]:
    """The columns as a (columns, dates) array, their dates, and how many rows had a gap.

    Only rows that hold every column are kept: moments taken pair by pair need not be a covariance.
    """
    dates = returns.index
    if not isinstance(dates, pd.DatetimeIndex):
        raise AnalysisError("The returns need dates as their index: use pandas.to_datetime on it.")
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


def as_names(names: str | Sequence[str] | None) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())


def require_confidence(confidence: float) -> None:
    if not 0.5 < confidence < 1:
        raise AnalysisError(
            f"Confidence is {confidence:g}. Give a number between 0.5 and 1, such as 0.95."
        )
