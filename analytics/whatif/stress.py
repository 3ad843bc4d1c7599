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
from analytics.inputs import as_date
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
    """The effect of given moves on the share, as `stress_test` returns it. Gains are positive.

    Attributes
    ----------
    table : pandas.DataFrame
        A row per source, with its ``move`` and its part of the share's return, ``unhedged`` and
        ``hedged``. All are in decimals.
    capped : bool
        Whether the linear model would lose more than everything. The parts are then scaled to a
        loss of 100%.
    """

    table: pd.DataFrame
    capped: bool

    @property
    def unhedged(self) -> float:
        """The share's return without the hedge, in decimals."""
        return float(self.table["unhedged"].sum())

    @property
    def hedged(self) -> float:
        """The share's return with the hedge, in decimals."""
        return float(self.table["hedged"].sum())


@dataclass(frozen=True, eq=False)
class Episode:
    """The factors' moves over a stretch of history, as `episode` returns them.

    Attributes
    ----------
    first, last : pandas.Timestamp
        The moves run from the close of ``first`` to the close of ``last``.
    moves : dict of str to float
        Each factor's compounded return, in decimals.
    """

    first: pd.Timestamp
    last: pd.Timestamp
    moves: dict[str, float]


@dataclass(frozen=True, eq=False)
class ReverseStress:
    """The likeliest moves behind a loss, as `reverse_stress` returns them.

    Attributes
    ----------
    stress : Stress
        The moves, and their effect on the share.
    deviations : pandas.Series
        By source, the move in its own standard deviations over the horizon.
    probability : float
        The chance of at least this loss over the horizon, from the sources that were allowed to
        move.
    """

    stress: Stress
    deviations: pd.Series
    probability: float


def stress_test(
    outlook: Outlook,
    shocks: Mapping[str, float],
    hedge: Hedge | None = None,
    *,
    follow: bool = False,
) -> Stress:
    """Work out the share's return if some factors moved at once by given amounts.

    Moves are of the factors as quoted, so the exposures are those with the market held fixed. An
    option is revalued with no time having passed.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    shocks : mapping of str to float
        The move of each shocked factor in decimals: -0.2 is a fall of 20%.
    hedge : Hedge, optional
        The hedge behind the result's ``hedged`` figures.
    follow : bool, default False
        Whether the other factors move by their expected values given the shocks. By default they
        hold still.

    Returns
    -------
    Stress

    Raises
    ------
    AnalysisError
        If a factor is unknown, a value is not finite, or a shock is below -1.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> today = outlook(component_var(returns, "Airline", market="Market"))
    >>> round(stress_test(today, {"Oil": 0.5}).unhedged, 2)
    -0.15
    """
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


def _effect(outlook: Outlook, moves: Array, hedge: Hedge) -> Stress:
    today, forwards = estimates_of(outlook), forward_notionals(outlook, hedge)
    unhedged = today.direct_exposures * moves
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
    """Compound the factors' returns over a stretch of history, to use as shocks in `stress_test`.

    Parameters
    ----------
    factor_returns : pandas.DataFrame
        Simple returns in decimals by date, with a column per factor as quoted. Leave out the
        interest that a bond earns, which is no move: ``align_factors(..., interest=False)`` does.
    start, end : date-like
        The stretch is widened to whole periods: from the last date up to ``start`` to the first
        date from ``end`` on.

    Returns
    -------
    Episode

    Raises
    ------
    AnalysisError
        If ``start`` is not before ``end``, or the data does not cover the stretch or has a gap in
        it.
    """
    dates = factor_returns.index
    start, end = as_date(start, dates), as_date(end, dates)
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
    """Find the stretches of history that would cost the most on the outlook's exposures.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    factor_returns : pandas.DataFrame
        Simple returns in decimals by date, with a column for each of the outlook's factors as
        quoted. All rows are searched, even those after the outlook's date.
    periods : int
        The length of each stretch.
    count : int, default 5
        The most stretches to return.

    Returns
    -------
    list of Episode
        The worst comes first. Each is a loss without a hedge, none overlaps another, and none spans
        a gap in the dates.

    Raises
    ------
    AnalysisError
        If ``periods`` is not above zero and below the number of returns.
    """
    table = factor_returns[list(outlook.factors)]
    if not 0 < periods < len(table):
        raise AnalysisError(f"The factors have {len(table)} returns. Choose a shorter stretch.")
    logs = np.log(np.maximum(1 + table.to_numpy(), 1e-12)).cumsum(axis=0)
    exposures = estimates_of(outlook).direct_exposures[: len(outlook.factors)]
    effects = np.expm1(logs[periods:] - logs[:-periods]) @ exposures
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
    """Find the likeliest moves behind a given loss of the unhedged share.

    With exposures b and covariance S of the sources as quoted, the moves are
    ``-loss * S b / (b' S b)``.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    loss : float
        A fraction of market value, strictly between 0 and 1, over the settings' horizon.
    hedge : Hedge, optional
        A hedge to try against those moves. It does not change them.
    factors_only : bool, default False
        Whether to hold the firm-specific return, and the sector's, at zero.

    Returns
    -------
    ReverseStress

    Raises
    ------
    AnalysisError
        If the loss is out of range, the share has no exposure that could explain it, or it would
        take a fall of over 100% in a source.
    """
    if not 0 < loss < 1:
        raise AnalysisError(
            f"The loss is {loss:g}. Give a fraction of market value between 0 and 1."
        )
    today = estimates_of(outlook)
    covariance, exposures = today.quoted_covariance, today.direct_exposures
    if factors_only:
        exposures[len(outlook.factors) :] = 0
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
