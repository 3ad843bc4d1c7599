"""What beta-conditional simulation starts from: two histories, compounded to one horizon."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.inputs import complete_rows

_SHARE, _RISK_FREE = "The share’s return", "The risk-free return"
# A holiday on the firm's exchange merges two of its returns, so a full stretch may hold fewer.
_MISSING_ONE_IN = 5


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Returns over one horizon each, labelled by its last date. Time is the last axis."""

    dates: pd.DatetimeIndex
    values: Array
    """The risk-free return, then the factors, then the share where there is one."""


def samples(
    returns: pd.Series,
    factors: pd.DataFrame,
    risk_free: pd.Series | None,
    aligned: pd.DataFrame | None,
    horizon: int,
    anchor: Any,
) -> tuple[Table, Table]:
    """The factors' history and the firm's, in stretches that do not overlap.

    One stretch ends on ``anchor`` (by default the last date), which fixes all the others.
    """
    if factors.columns.empty:
        raise AnalysisError("Beta-conditional VaR needs at least one factor. Add one.")
    names = list(factors.columns)
    rate = 0.0 if risk_free is None else risk_free
    past = _table(factors.assign(**{_RISK_FREE: rate}), [_RISK_FREE, *names])
    if past.dates.empty and risk_free is not None:
        raise AnalysisError(
            "The risk-free series has no value on the factors’ dates. Give one that covers them."
        )
    firm_factors = factors if aligned is None else aligned
    own = returns.to_frame(_SHARE).join(firm_factors).assign(**{_RISK_FREE: rate})
    firm = _table(own, [_RISK_FREE, *names, _SHARE])
    if horizon == 1:
        return past, firm
    count = len(past.dates)
    known = count if anchor is None else int(past.dates.searchsorted(anchor, side="right"))
    stops = np.arange(known % horizon + horizon, count + 1, horizon)
    firsts, lasts = past.dates[stops - horizon], past.dates[stops - 1]
    begin, end = firm.dates.searchsorted(firsts), firm.dates.searchsorted(lasts, side="right")
    whole = end - begin >= horizon - horizon // _MISSING_ONE_IN
    if whole.any():
        whole &= (firsts >= firm.dates[0]) & (lasts <= firm.dates[-1])
    return (
        Table(lasts, _compound(past.values, stops - horizon, stops)),
        Table(lasts[whole], _compound(firm.values, begin[whole], end[whole])),
    )


def _table(frame: pd.DataFrame, columns: list[str]) -> Table:
    values, dates, _ = complete_rows(frame, columns)
    return Table(dates, values)


def _compound(values: Array, begin: np.ndarray, end: np.ndarray) -> Array:
    """The return from each ``begin`` up to but not including its ``end``."""
    growth = np.pad(1 + values, ((0, 0), (0, 1)), constant_values=1)
    edges = np.column_stack([begin, end]).ravel()
    return np.multiply.reduceat(growth, edges, axis=1)[:, ::2] - 1
