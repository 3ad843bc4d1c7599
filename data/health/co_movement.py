"""How closely two series move together, as they are dated or with one of them moved."""

from dataclasses import dataclass

import numpy as np

from data.returns.matching import match
from data.returns.periods import Days, cadence
from data.returns.series import days_of
from data.study import Study

FEWEST_PAIRS = 30
# A move counts as no more than this many typical moves, so that one crash decides nothing.
_LARGEST_MOVE = 4


@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """A series in the form whose differences are its moves: a yield, or the log of a price."""

    days: Days
    values: np.ndarray

    @classmethod
    def of(cls, study: Study, key: str) -> "Path":
        days, values = days_of(study.levels[key]), study.levels[key].to_numpy(float)
        if study.spec.series[key].kind == "yield":
            return cls(days, values)
        return cls(days[values > 0], np.log(values[values > 0]))

    def on(self, days: Days) -> "Path":
        """The same values on other dates. Of two that come to share a date, the later stays."""
        is_last = np.append(days[1:] != days[:-1], True)
        return Path(days[is_last], self.values[is_last])


@dataclass(frozen=True)
class Correlation:
    value: float
    pairs: int

    @property
    def size(self) -> float:
        return abs(self.value)

    @property
    def score(self) -> float:
        """The size in standard errors, by Fisher's transformation."""
        return float(np.arctanh(min(self.size, 0.9999)) * np.sqrt(max(self.pairs - 3, 0)))


def damped(moves: np.ndarray) -> np.ndarray:
    """Moves in typical moves, with the largest cut back. A missing move stays NaN."""
    sizes = np.abs(moves[np.isfinite(moves) & (moves != 0)])
    if not sizes.size:
        return moves
    return np.clip(moves / np.median(sizes), -_LARGEST_MOVE, _LARGEST_MOVE)


def correlation(one: np.ndarray, other: np.ndarray) -> Correlation:
    """Of the moves that both have. It is zero where they are too few, or never change."""
    both = np.isfinite(one) & np.isfinite(other)
    pairs = int(both.sum())
    if pairs < FEWEST_PAIRS:
        return Correlation(0.0, pairs)
    one, other = one[both] - one[both].mean(), other[both] - other[both].mean()
    scale = np.sqrt((one @ one) * (other @ other))
    return Correlation(float(one @ other / scale) if scale > 0 else 0.0, pairs)


@dataclass(frozen=True, eq=False, repr=False)
class PeriodMoves:
    """The damped moves of a weekly or monthly series, and a partner's over the same periods."""

    own: np.ndarray
    partner: np.ndarray
    """From the partner's last value in one period to its last in the next."""
    partner_averages: np.ndarray
    """From the partner's average over one period to its average over the next."""


def period_moves(study: Study, own: Path, partner: Path) -> PeriodMoves:
    """Match two series as their returns would be, at the frequency of the sparser one."""
    if not (own.days.size and partner.days.size):
        return PeriodMoves(*np.empty((3, 0)))
    is_monthly = "monthly" in (cadence(own.days), cadence(partner.days))
    days = {"own": own.days, "partner": partner.days}
    matched = match(days, "monthly" if is_monthly else "weekly", study.spec.week_ends).own_days
    own_values = own.values[own.days.searchsorted(matched["own"])]
    rows = partner.days.searchsorted(matched["partner"])
    # An average runs from the previous period's last value to this one's, with both included.
    totals = np.append(0, np.cumsum(partner.values))
    averages = np.full(len(rows), np.nan)
    averages[1:] = (totals[rows[1:] + 1] - totals[rows[:-1]]) / (np.diff(rows) + 1)
    levels = own_values, partner.values[rows], averages
    return PeriodMoves(*(damped(np.diff(each)) for each in levels))
