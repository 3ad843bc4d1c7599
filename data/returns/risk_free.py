"""A study's risk-free series as the return earned over each period."""

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.matching import is_dated_on_firsts
from data.returns.periods import DAYS_A_YEAR, PERIODS, Days, month_ends
from data.returns.series import days_of, unknown_steps
from data.study import Study

# A rate holds until the next is published, which may be monthly. A level only bridges a holiday.
_RATE_LASTS_DAYS = 45
_LEVEL_LASTS_DAYS = 6
_LONGEST_STEP_DAYS = {"daily": 4, "weekly": 7, "monthly": 31}


def risk_free_returns(study: Study, dates: pd.Index) -> pd.Series | None:
    """The return over the period that ends on each date; None if the study names no series.

    A yield earns simple interest at the rate known when the period began. A price or a return
    gives the change in its level. Periods that the series does not cover hold NaN.
    """
    key = study.spec.risk_free
    if key is None:
        return None
    spec, level = study.spec.series[key], study.levels[key]
    own, values = days_of(level), level.to_numpy()
    end = dates.to_numpy().astype("datetime64[D]")
    start = _starts(study, end)

    def on(days: Days, lasts: int) -> np.ndarray:
        """The latest value by each day, or NaN if there is none within `lasts` days."""
        rows = own.searchsorted(days, side="right") - 1
        is_recent = (rows >= 0) & ((days - own[rows]).astype(int) <= lasts)
        return np.where(is_recent, values[rows], np.nan)

    if spec.kind == "yield":
        earned = on(start, _RATE_LASTS_DAYS) * (end - start).astype(int) / DAYS_A_YEAR
        return pd.Series(earned, dates, name=key)
    steps = np.diff(own).astype(int)
    if steps.size and np.median(steps) > _LONGEST_STEP_DAYS[study.spec.frequency]:
        raise DataError(
            f"The risk-free series {key!r} has fewer values than a {study.spec.frequency} study "
            'needs. Give one that is as frequent, or an annual rate with kind = "yield".'
        )
    if (values <= 0).any():
        raise DataError(
            f"The risk-free series {key!r} is {values[values <= 0][0]:g} on {own[values <= 0][0]}, "
            'which is no price. If it is an annual rate, set kind = "yield" and its unit.'
        )
    if study.spec.frequency == "monthly" and is_dated_on_firsts(own):
        own = month_ends(own)
    earned = on(end, _LEVEL_LASTS_DAYS) / on(start, _LEVEL_LASTS_DAYS) - 1
    ended = start >= own[-1]
    return pd.Series(earned, dates, name=key).mask(unknown_steps(spec, start, end) | ended)


def _starts(study: Study, end: Days) -> Days:
    """The start of each period: the previous date, or one period earlier if that is too far back."""
    frequency = study.spec.frequency
    if frequency == "monthly":
        usual = end.astype("datetime64[M]").astype("datetime64[D]") - 1
    elif frequency == "weekly":
        usual = end - 7
    else:
        usual = np.busday_offset(end, -1, roll="forward")
    before = np.concatenate([usual[:1], end[:-1]])
    return np.where((end - before).astype(int) <= PERIODS[frequency].longest_span, before, usual)
