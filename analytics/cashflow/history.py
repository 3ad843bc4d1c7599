"""What past prices say: the covariance, each month's average, and the moves that followed a date."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask
from analytics.cashflow.markets import Market
from analytics.cashflow.rows import day_text
from analytics.errors import AnalysisError
from analytics.settings import require_choice

MOST_WEEKS = 260
LEAST_WEEKS = 52
WEEKS_A_YEAR = 52
FRESH = pd.Timedelta(days=10)
"""A price of this age still stands for the day, as after a holiday."""
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True, eq=False)
class History:
    prices: pd.DataFrame
    """In the engine's units, with a column per market."""
    linked: pd.DataFrame
    """The same without the jumps at breaks. Moves are measured on these."""
    weekly_changes: pd.DataFrame
    is_rate: Mask
    week_ends: str

    def on_dates_of(self, other: "History") -> "History":
        """With weekly changes that also skip the gaps of the markets which only ``other`` has."""
        others = other.linked.drop(columns=self.linked.columns, errors="ignore")
        dates = self.linked.index
        shared = self.linked[dates.isin(others.dropna().index) | (dates > others.index[-1])]
        return replace(self, weekly_changes=_weekly_changes(shared, self.is_rate, self.week_ends))

    def covariance(self, date: pd.Timestamp) -> Array | None:
        """A year's covariance as it was known at the date; None with too short a history."""
        changes = self.weekly_changes.loc[:date].to_numpy()[-MOST_WEEKS:]
        if len(changes) < LEAST_WEEKS:
            return None
        return WEEKS_A_YEAR * changes.T @ changes / len(changes)

    def levels_on(self, dates: pd.DatetimeIndex) -> Array:
        """Linked prices (markets, dates). NaN where a market has no fresh and usable one."""
        columns = [
            series.dropna().reindex(dates, method="ffill", tolerance=FRESH)
            for _, series in self.linked.items()
        ]
        levels = np.array(columns)
        return np.where(self.is_rate[:, None] | (levels > 0), levels, np.nan)

    def moves(self, before: Array, after: Array) -> Array:
        """Relative changes, and differences for rates. Markets run along the first axis."""
        is_rate = self.is_rate.reshape(-1, *[1] * (after.ndim - 1))
        return (after - before) / np.where(is_rate, 1.0, before)

    def stretches(self, length: int, until: pd.Timestamp) -> tuple[pd.DatetimeIndex, Array]:
        """Each month's end, and the moves from it to the averages of the next ``length`` months.

        The moves are (markets, months, starts), and NaN where a market has no prices.
        """
        past = self.linked.loc[:until]
        averages = past.resample("ME").mean().loc[:until]
        ends = pd.DatetimeIndex(averages.index[: max(len(averages) - length, 0)])
        following = np.arange(1, length + 1)[:, None] + np.arange(len(ends))
        return ends, self.moves(self.levels_on(ends)[:, None], averages.to_numpy().T[:, following])


def read_history(table: pd.DataFrame, markets: Mapping[str, Market], week_ends: str) -> History:
    require_choice("weekday", week_ends, _WEEKDAYS)
    if not isinstance(table.index, pd.DatetimeIndex) or not table.index.is_unique:
        raise AnalysisError("The history needs a row per date. Give it an index of distinct dates.")
    table = table.tz_localize(None).sort_index()
    table.index = pd.DatetimeIndex(table.index).normalize()
    columns = {}
    for name, market in markets.items():
        if name not in table or not table[name].count():
            raise AnalysisError(f"The history has no prices of {name}. Add a column of that name.")
        series = table[name].dropna().astype(float)
        impossible = ~np.isfinite(series) | ((series <= 0) & (market.kind == "currency"))
        if impossible.any():
            raise AnalysisError(
                f"{name} has an impossible price on {day_text(series.index[impossible][0])}. Correct it, or "
                "leave that date out."
            )
        columns[name] = market.series_quote.read(series.groupby(level=0).last())
    linked = pd.DataFrame({name: _linked(columns[name], each) for name, each in markets.items()})
    is_rate = np.array([market.is_rate for market in markets.values()])
    weekly_changes = _weekly_changes(linked, is_rate, week_ends)
    return History(pd.DataFrame(columns), linked, weekly_changes, is_rate, week_ends)


def _linked(series: pd.Series, market: Market) -> pd.Series:
    """The series with the part before each break moved to join the part after it."""
    values = series.to_numpy(copy=True)
    for date in market.breaks:
        after = int(series.index.searchsorted(date))
        if not 0 < after < len(values):
            continue
        if market.is_rate:
            values[:after] += values[after] - values[after - 1]
        elif min(values[after - 1], values[after]) > 0:
            values[:after] *= values[after] / values[after - 1]
    return pd.Series(values, series.index)


def _weekly_changes(prices: pd.DataFrame, is_rate: Mask, week_ends: str) -> pd.DataFrame:
    """Log changes, or differences for rates, between the last shared dates of adjacent weeks."""
    shared = prices.dropna()
    shared = shared[((shared > 0) | is_rate).all(axis=1)]  # a price below zero has no logarithm
    weekly = shared.resample(f"W-{week_ends[:3].upper()}").last()
    levels = weekly.to_numpy(copy=True)
    levels[:, ~is_rate] = np.log(levels[:, ~is_rate])
    return pd.DataFrame(levels, weekly.index, weekly.columns).diff().dropna()
