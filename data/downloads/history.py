"""Bringing a series' stored history up to date with a new download."""

import io

import numpy as np
import pandas as pd

from data import size_limits
from data.downloads.services import COLUMN
from data.errors import DataError
from data.wording import count

# Services do withdraw or correct the odd wrong value, which must not block every later refresh.
_MOST_CORRECTED = 5
_SHARED_DATES_PER_CORRECTION = 20
_FEWEST_SHARED_DATES = 5
# Yahoo rounds adjusted prices differently from one reply to the next. A dividend is far larger.
_RELATIVE_TOLERANCE = 1e-5


def updated(saved: bytes, new: pd.Series) -> tuple[pd.Series, str]:
    """The values that should take a file's place, and a sentence if they are not just ``new``.

    A download that covers the file's dates replaces it. One that does not, such as FRED's rolling
    ten years of an index, is joined to the file if the two agree where they overlap.

    Raises
    ------
    DataError
        With the cause but no cure, if history would be lost or joined to values unlike it.
    """
    if not saved.strip():
        return new, ""
    old = _saved_values(saved)
    lacking = old.index.difference(new.index)
    if lacking.empty:
        return new, ""
    covers = old.index[0] >= new.index[0] and old.index[-1] <= new.index[-1]
    if covers and len(lacking) <= _MOST_CORRECTED:
        return new, f"The service has withdrawn {_values_on(lacking)}."
    corrected = _corrected_dates(old, new, f"The download lacks {_values_on(lacking)}")
    joined = new.combine_first(old)
    if len(joined) > size_limits.DATES:
        raise DataError(f"With the download it would have over {size_limits.DATES:,} dates.")
    note = f"The download is joined to {_values_on(lacking)} that the service no longer has."
    if not corrected.empty:
        note += f" The service has corrected {_values_on(corrected)}."
    return joined, note


def _corrected_dates(old: pd.Series, new: pd.Series, lack: str) -> pd.Index:
    """The few shared dates on which the two differ, or a `DataError` if they cannot be joined."""
    shared = old.index.intersection(new.index)
    if len(shared) < _FEWEST_SHARED_DATES:
        raise DataError(f"{lack}, and overlaps the stored history too little to be joined to it.")
    differs = ~np.isclose(old[shared], new[shared], rtol=_RELATIVE_TOLERANCE, atol=0)
    # A difference at a seam would become a return that never happened. A new dividend or split
    # changes all earlier adjusted prices, so it always shows at the first seam.
    at_first_seam = differs[0] and old.index[0] < shared[0]
    at_last_seam = differs[-1] and old.index[-1] > shared[-1]
    allowed = min(_MOST_CORRECTED, len(shared) // _SHARED_DATES_PER_CORRECTION)
    if at_first_seam or at_last_seam or differs.sum() > allowed:
        day = shared[differs][0]
        raise DataError(
            f"{lack}, and cannot be joined to the stored history: they differ on "
            f"{differs.sum():,} of {len(shared):,} shared dates ({old[day]:.7g} has become "
            f"{new[day]:.7g} on {day:%Y-%m-%d})."
        )
    return shared[differs]


def _values_on(dates: pd.Index) -> str:
    if len(dates) == 1:
        return f"1 stored value ({dates[0]:%Y-%m-%d})"
    return f"{count(len(dates), 'stored value')} ({dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d})"


def _saved_values(content: bytes) -> pd.Series:
    """The values of a file in the form that downloads are saved in. Any other is refused."""
    foreign = DataError("The stored file is not a file that a download wrote.")
    try:
        table = pd.read_csv(io.BytesIO(content), dtype=str, encoding="utf-8-sig")
        if list(table.columns) != ["date", COLUMN]:
            raise foreign
        dates = pd.DatetimeIndex(pd.to_datetime(table["date"], format="%Y-%m-%d"))
        values = pd.Series([float(text) for text in table[COLUMN]], dates, dtype=float)
    except ValueError:
        raise foreign from None
    if dates.hasnans or not dates.is_unique or not isinstance(table.index, pd.RangeIndex):
        raise foreign
    return values.dropna().sort_index()
