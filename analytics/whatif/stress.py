"""What given moves of the factors would do to the share, and which moves would explain a loss.

Moves are of the factors as quoted. The market has a move of its own here, so the exposures are
those with the market held fixed; the total is the same either way.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.model.estimates import estimates_of
from analytics.whatif.hedges import Hedge, forward_notionals, priced
from analytics.whatif.outlook import Outlook

# From the last calm day to the trough or the peak.
EPISODES = {
    "11 September 2001": ("2001-09-05", "2001-09-21"),
    "Financial crisis, 2008": ("2008-09-12", "2008-11-20"),
    "Oil price fall, 2014": ("2014-06-20", "2015-01-28"),
    "Brexit vote, 2016": ("2016-06-23", "2016-06-27"),
    "Pandemic, 2020": ("2020-02-19", "2020-03-18"),
    "War and rate rises, 2022": ("2022-02-23", "2022-06-15"),
}


@dataclass(frozen=True, eq=False)
class Stress:
    """``table`` has a row per source: its move, and the share's return unhedged and hedged.

    Gains are positive here. Where the straight line would lose more than everything, the parts
    are scaled to a total loss and ``capped`` says so.
    """

    table: pd.DataFrame
    capped: bool

    @property
    def unhedged(self) -> float:
        return float(self.table["unhedged"].sum())

    @property
    def hedged(self) -> float:
        return float(self.table["hedged"].sum())


@dataclass(frozen=True, eq=False)
class Episode:
    """The factors' compounded moves from the close of ``first`` to that of ``last``."""

    first: pd.Timestamp
    last: pd.Timestamp
    moves: dict[str, float]


@dataclass(frozen=True, eq=False)
class ReverseStress:
    stress: Stress
    deviations: pd.Series
    """Each move in its own standard deviations over the horizon."""
    probability: float
    """Of at least this loss within the horizon, from the sources that were allowed to move."""


def stress_test(
    outlook: Outlook,
    shocks: Mapping[str, float],
    hedge: Hedge | None = None,
    *,
    follow: bool = False,
) -> Stress:
    """Shock some factors at once. The others hold still, or ``follow`` by their expectation."""
    today = estimates_of(outlook)
    moves, rows = today.vector(shocks), today.rows(shocks)
    if (moves < -1).any():
        raise AnalysisError("A factor cannot fall by more than 100%. Give shocks in decimals.")
    if follow and rows:
        covariance = today.quoted_covariance
        shocked = moves[rows]
        # A pseudo-inverse, since a pegged or repeated factor makes the covariance singular.
        moves = (
            covariance[:, rows] @ np.linalg.pinv(covariance[np.ix_(rows, rows)], 1e-10) @ shocked
        )
        moves[rows] = shocked
    return _effect(outlook, np.maximum(moves, -1), hedge or Hedge())


def _quoted_exposures(outlook: Outlook) -> Array:
    """The exposures to the sources as quoted, which hold the market fixed."""
    today = estimates_of(outlook)
    return np.linalg.solve(today.unpurge.T, today.exposures)


def _effect(outlook: Outlook, moves: Array, hedge: Hedge) -> Stress:
    unhedged = _quoted_exposures(outlook) * moves
    forwards = forward_notionals(outlook, hedge)
    today = estimates_of(outlook)
    hedged = unhedged + forwards * np.linalg.solve(today.unpurge, moves)
    if option := priced(outlook, hedge):
        row = today.row(option.option.factor)
        hedged[row] += option.profit(moves[row])
    capped = bool(min(unhedged.sum(), hedged.sum()) < -1)
    # Each total is capped separately. Otherwise a hedge would pay more than the loss it offsets.
    unhedged, hedged = (parts / max(1, -parts.sum()) for parts in (unhedged, hedged))
    table = {"move": moves, "unhedged": unhedged, "hedged": hedged}
    return Stress(pd.DataFrame(table, outlook.result.model.sources.rename("factor")), capped)


def episode(factor_returns: pd.DataFrame, start: Any, end: Any) -> Episode:
    """The moves over the whole periods that cover ``start`` to ``end``."""
    dates, start, end = factor_returns.index, pd.Timestamp(start), pd.Timestamp(end)
    if start >= end:
        raise AnalysisError("The episode ends before it starts. Give the earlier date first.")
    first, last = int(dates.searchsorted(start, side="right")) - 1, int(dates.searchsorted(end))
    if first < 0 or last >= len(dates):
        span = f" They run from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}." if len(dates) else ""
        raise AnalysisError(f"The factors' data does not cover these dates.{span}")
    if _gaps(factor_returns)[first:last].any():
        raise AnalysisError("The factors' data has a gap within these dates. Choose others.")
    growth = (1 + factor_returns.to_numpy()[first + 1 : last + 1]).prod(axis=0)
    return Episode(
        dates[first],
        dates[last],
        dict(zip(factor_returns.columns, (growth - 1).tolist(), strict=True)),
    )


def _gaps(factor_returns: pd.DataFrame) -> np.ndarray:
    """For each step between dates, whether it is too long to be one return."""
    steps = np.diff(factor_returns.index.to_numpy()) / np.timedelta64(1, "D")
    return steps > max(10, 2.2 * np.median(steps))


def worst_stretches(
    outlook: Outlook, factor_returns: pd.DataFrame, periods: int, count: int = 5
) -> list[Episode]:
    """The runs of ``periods`` that would cost the most on today's exposures, none overlapping."""
    table = factor_returns[list(outlook.factors)]
    if not 0 < periods < len(table):
        raise AnalysisError(f"The factors have {len(table)} returns. Choose a shorter stretch.")
    logs = np.log(np.maximum(1 + table.to_numpy(), 1e-12)).cumsum(axis=0)
    effects = np.expm1(logs[periods:] - logs[:-periods]) @ _quoted_exposures(outlook)[:-1]
    effects[np.convolve(_gaps(table), np.ones(periods), "valid") > 0] = np.inf
    found: list[Episode] = []
    while len(found) < count and effects.min() < 0:
        first = int(effects.argmin())
        found.append(episode(table, table.index[first], table.index[first + periods]))
        effects[max(0, first - periods + 1) : first + periods] = np.inf
    return found


def reverse_stress(
    outlook: Outlook, loss: float, hedge: Hedge | None = None, *, factors_only: bool = False
) -> ReverseStress:
    """The likeliest moves behind an unhedged ``loss``: ``-loss * S b / (b' S b)``."""
    if not 0 < loss < 1:
        raise AnalysisError(
            f"The loss is {loss:g}. Give a fraction of market value between 0 and 1."
        )
    today = estimates_of(outlook)
    covariance, exposures = today.quoted_covariance, _quoted_exposures(outlook)
    if factors_only:
        exposures[-1] = 0
    variance = exposures @ covariance @ exposures
    if variance < 1e-16:
        raise AnalysisError(
            "The share has no exposure to any factor, so they cannot explain a loss."
        )
    moves = -loss * covariance @ exposures / variance
    if moves.min() < -1:
        name = outlook.result.model.sources[int(moves.argmin())]
        raise AnalysisError(
            f"That loss would take a fall of over 100% in {name}. Try a smaller one."
        )
    root = math.sqrt(outlook.settings.horizon)
    one_period = 1 - (1 - loss) ** (1 / root)
    deviations = divide(moves, root * np.sqrt(np.maximum(np.diag(covariance), 0)))
    probability = today.law.cdf(np.array(-one_period / math.sqrt(variance)))
    stress = _effect(outlook, moves, hedge or Hedge())
    return ReverseStress(stress, pd.Series(deviations, stress.table.index), float(probability))
