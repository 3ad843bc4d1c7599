"""A risk figure against its limit: where it stands on a date, and when it has been over."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

# A figure above this share of its limit is near the limit.
_NEAR = 0.9


@dataclass(frozen=True, eq=False)
class LimitCheck:
    """The result of `check_limit`. All figures are in the unit of ``values``."""

    values: pd.Series
    """The limited figure on every date, those after the date of the check included."""
    most: float
    now: float
    """The figure on the date of the check."""
    breaches: pd.DataFrame
    """A row per unbroken run over the limit, the earliest first: first, last, periods, peak."""

    @property
    def standing(self) -> Literal["over", "near", "within"]:
        """Near is above 90% of the limit. A figure exactly at the limit is not over it."""
        if self.now > self.most:
            return "over"
        if self.now > _NEAR * self.most:
            return "near"
        return "within"

    @property
    def periods_over(self) -> int:
        """How many periods the figure has spent over the limit, up to the date of the check."""
        return int(self.breaches["periods"].sum())


def check_limit(values: pd.Series, most: float, date: pd.Timestamp) -> LimitCheck:
    """Compare a figure with its limit on every date up to ``date``.

    Args:
        values: The figure by ascending date, such as VaR or a factor's share of it.
        most: The highest value allowed, in the same unit.
        date: The date of the check. Later values count towards no breach.

    Raises:
        KeyError: If ``values`` has no such date.
    """
    return LimitCheck(values, most, values[date], _runs_over(values.loc[:date], most))


def _runs_over(values: pd.Series, most: float) -> pd.DataFrame:
    over = (values > most).to_numpy()
    # The count of dates within the limit stands still during a run, so it labels that run.
    table = pd.DataFrame(
        {"date": values.index, "value": values.to_numpy(), "run": (~over).cumsum()}
    )
    runs = table[over].groupby("run")
    return runs.agg(
        first=("date", "first"),
        last=("date", "last"),
        periods=("date", "size"),
        peak=("value", "max"),
    ).reset_index(drop=True)
