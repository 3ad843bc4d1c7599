"""A share's returns, checked and laid out for fitting. No setting changes them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask
from analytics.errors import AnalysisError
from analytics.inputs import complete_rows
from analytics.model.days import Days, days_within
from analytics.model.degeneracy import suspended, suspension_notes


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """T returns of a share and of k factors. Every fit of them shares these arrays."""

    firm: str
    factor_names: tuple[str, ...]
    dates: pd.DatetimeIndex
    """(T,)"""
    share: Array
    """(T,)"""
    factors: Array
    """(k, T)"""
    days: Days | None
    reported: Mask
    """(T,) True on the dates that get a result: after the warm-up, while the share trades."""
    notes: tuple[str, ...]
    """Sentences on the dates that cannot be used."""


def first_fit(factor_count: int) -> int:
    """Returns needed for the first fit. The first reported date needs twice as many."""
    return max(26, 3 * factor_count + 2)


def sample_of(
    returns: pd.DataFrame,
    firm: str,
    factors: tuple[str, ...],
    unchanged: pd.Series | None,
    daily: pd.DataFrame | None,
) -> Sample:
    """The arguments, and the errors that the returns may cause, are those of `fit_exposures`."""
    values, dates, incomplete = complete_rows(returns, [firm, *factors])
    needed = 2 * first_fit(len(factors))
    if len(dates) < needed:
        raise AnalysisError(
            f"{firm} has {len(dates)} returns on dates shared with all its factors, and the model "
            f"needs {needed}. Add history, use a shorter period or drop the shortest factor."
        )
    days = None if daily is None else days_within(daily, [firm, *factors], dates, needed)

    share = values[0]
    still = share == 0 if unchanged is None else unchanged.reindex(dates, fill_value=False)
    halted = suspended(np.asarray(still, dtype=bool))
    reported = (np.arange(len(dates)) >= needed - 1) & ~halted
    notes = []
    if incomplete:
        notes.append(f"{incomplete} dates are left out because a series has a gap.")
    notes.extend(suspension_notes(firm, dates, halted))
    return Sample(firm, factors, dates, share, values[1:], days, reported, tuple(notes))
