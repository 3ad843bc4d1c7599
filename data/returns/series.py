"""A column of a file to the level that returns are taken from."""

import datetime

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.periods import Days
from data.returns.redating import redated
from data.study.schema import SeriesSpec

# Half of all periods beyond 20%, or a yield over 200%, is percent that was declared as decimal.
_LARGEST_TYPICAL_RETURN = 0.2
_LARGEST_YIELD = 2.0
_LARGEST_LOG_GROWTH = 600  # a float overflows near 709
PER_DECIMAL = {"decimal": 1, "percent": 100, "basis-points": 10_000}


def to_level(key: str, spec: SeriesSpec, column: pd.Series) -> pd.Series:
    """A price, a yield in decimals, or returns compounded. Dates without a value are absent.

    The dates are moved first. Start, end and exclude come next, so that a value which is left out
    can do no harm.
    """
    column = redated(spec, column)
    # In days, since pandas cannot slice by every date that a study file may hold.
    days = days_of(column)
    first = np.datetime64(spec.start or datetime.date.min, "D")
    last = np.datetime64(spec.end or datetime.date.max, "D")
    within = column.notna().to_numpy() & (first <= days) & (days <= last)
    values, days = column[within], days[within]
    left_out = overlaps(excluded(spec), days, days)
    dates, values = values.index, values[~left_out]
    if values.empty:
        cure = " between its start and end. Widen them." if column.count() else ". Choose another."
        if left_out.any():
            cure = " but those that are left out. Leave out fewer dates."
        raise DataError(f"Series {key!r} ({spec.column} in {spec.file}) has no values{cure}")
    if spec.kind != "price":
        values = _in_decimals(key, spec, values)
    if spec.kind == "return":
        # In logarithms, so that an absurd product ends in a message and not in an overflow.
        growth = np.log1p(values).cumsum()
        if growth.abs().max() > _LARGEST_LOG_GROWTH:
            raise DataError(f'Series {key!r} compounds beyond any price. Is its kind "price"?')
        # The next return needs a level to start from, so the last date of a stretch that is left
        # out stays. The step into it is unknown, and `unknown_steps` keeps it out of every return.
        needed = ~left_out | np.append(~left_out[1:], False)
        values = (1 + values).reindex(dates[needed], fill_value=1.0).cumprod()
    if spec.invert:
        values = (1 / values).where(values != 0, 0)
        if (tiny := values.index[np.isinf(values)]).size:
            raise DataError(
                f"Series {key!r} is too near zero on {tiny[0]:%Y-%m-%d} to be inverted. Correct "
                f"that value, or leave it out with exclude = [{tiny[0]:%Y-%m-%d}]."
            )
    return values.rename(key)


def days_of(series: pd.Series) -> Days:
    return series.index.to_numpy().astype("datetime64[D]")


def values_on(series: pd.Series, days: Days) -> np.ndarray:
    """The values on days that the series is known to have."""
    return series.to_numpy()[days_of(series).searchsorted(days)]


def excluded(spec: SeriesSpec) -> Days:
    """The dates that are left out, as rows of first and last."""
    ranges = [sorted(each) if isinstance(each, tuple) else [each, each] for each in spec.exclude]
    return np.array(ranges, "datetime64[D]").reshape(-1, 2)


def unknown_steps(spec: SeriesSpec, before: Days, after: Days) -> np.ndarray:
    """Whether the change in level from each day in `before` to its day in `after` is no true return.

    That is the case across a break. It is also the case across a return that is left out, since
    compounding the other returns would count the missing one as zero.
    """
    ranges = np.array([[day, day] for day in spec.breaks], "datetime64[D]").reshape(-1, 2)
    if spec.kind == "return":
        ranges = np.concatenate([ranges, excluded(spec)])
    return overlaps(ranges, before + 1, after)


def overlaps(ranges: Days, first: Days, last: Days) -> np.ndarray:
    """Whether each stretch from first to last shares a day with any row of ``ranges``."""
    begun = np.sort(ranges[:, 0]).searchsorted(last, "right")
    over = np.sort(ranges[:, 1]).searchsorted(first, "left")
    return np.asarray(begun > over)


def _in_decimals(key: str, spec: SeriesSpec, values: pd.Series) -> pd.Series:
    decimals = values / PER_DECIMAL[str(spec.unit)]
    if spec.kind == "yield":
        implausible = decimals.abs() > _LARGEST_YIELD
    elif decimals.abs().median() > _LARGEST_TYPICAL_RETURN:
        implausible = decimals.abs() > _LARGEST_TYPICAL_RETURN
    else:
        implausible = decimals <= -1
    if implausible.any():
        date = values.index[implausible][0]
        cure = 'set unit = "percent"' if spec.unit == "decimal" else "correct that value"
        if (spec.kind, spec.unit) == ("yield", "percent") and implausible.sum() > 1:
            cure = 'set unit = "basis-points"'
        if implausible.sum() == 1:
            cure = f"leave it out with exclude = [{date:%Y-%m-%d}], {cure}"
        raise DataError(
            f"Series {key!r} holds {values[date]:g} on {date:%Y-%m-%d}, which as declared is a "
            f"{spec.kind} of {decimals[date]:.1%}. If that is wrong, {cure}, or set "
            'kind = "price" if the column holds prices.'
        )
    return decimals
