"""The sample that a method looks back over, for many dates at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from analytics.arrays import Array, Rows
from analytics.methods.base import WARM_UP, History, Progress, no_progress
from analytics.settings import Settings

DEFAULT_WINDOW = 500
"""Two years of days or ten of weeks, which leaves five returns beyond a 99% VaR."""
_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False, repr=False)
class Windows:
    """On each of the rows, the last ``length`` returns, or all of them while there are fewer."""

    series: pd.Series
    rows: Rows
    length: int

    @classmethod
    def of(cls, history: History, settings: Settings) -> "Windows":
        length = settings.window or DEFAULT_WINDOW
        return cls(*history.checked(min(length, WARM_UP)), length)

    @property
    def least(self) -> int:
        return min(self.length, WARM_UP)

    def measure(
        self,
        figures: int,
        of: Callable[[Array], tuple[Array, ...]],
        progress: Progress = no_progress,
    ) -> Array:
        """Apply ``of`` to each row's sample, and return its results as (figures, rows).

        ``of`` takes samples as (dates, returns), oldest first, with NaN before the first return.
        It returns ``figures`` arrays, each with one value for each date.
        """
        found = np.empty((figures, len(self.rows)))
        if not len(self.rows):
            return found
        width = min(self.length, len(self.series))
        padded = np.concatenate([np.full(width - 1, np.nan), self.series.to_numpy()])
        samples, step = sliding_window_view(padded, width), max(1, _CELLS_AT_ONCE // width)
        for start in range(0, len(self.rows), step):
            progress(start / len(self.rows))
            found[:, start : start + step] = of(samples[self.rows[start : start + step]])
        return found
