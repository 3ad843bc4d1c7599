"""Why cash flow at risk changed from one version of a budget, or one date, to the next."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.common_ground import CommonGround
from analytics.cashflow.marking import Marks, marks_of
from analytics.cashflow.paths import draw_moves, normal_points, path_count
from analytics.cashflow.risk import cash_flow_at_risk, cfar_and_shortfall
from analytics.cashflow.rows import day_text
from analytics.cashflow.simulation import Simulation
from analytics.cashflow.trade_changes import trade_changes
from analytics.errors import AnalysisError
from analytics.summary import Summarised

STEPS = ("time", "prices", "volatility", "forecast", "trades")
_ROUNDING = 1e-11
"""A difference below this share of the cash comes from the order in which numbers were added."""


@dataclass(frozen=True, eq=False, repr=False)
class CashFlowBridge(Summarised):
    """The causes of a change in CFaR, as `cash_flow_bridge` returns them.

    Amounts are in the reporting currency, with the hedges.

    Attributes
    ----------
    confidence : float
        The confidence of the CFaR.
    before, after : float
        The CFaR of each version, as `cash_flow_at_risk` gives it.
    steps : pandas.Series
        What ``time``, ``prices``, ``volatility``, ``forecast`` and ``trades`` each added, in that
        order. They add up to ``after - before``.
    trades : pandas.DataFrame
        A row per trade that differs in the months that are not over. Its ``change`` is ``"new"``,
        ``"amended"``, ``"gone"`` or ``"matured"``, and its terms are as in `trade_values`.
    """

    confidence: float
    before: float
    after: float
    steps: pd.Series
    trades: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Crossing:
    """The slow part of a bridge, which any confidence shares."""

    outcomes: Array
    """The window's cash (steps, paths) after each step."""
    has_time_passed: bool
    trades: pd.DataFrame


def cash_flow_bridge(
    before: Simulation, after: Simulation, confidence: float = 0.95
) -> CashFlowBridge:
    """Split the change in CFaR between two versions of a budget, or two dates of one.

    The earlier version's inputs give way to the later one's in this order, and each step is the
    change in CFaR that follows:

    1. ``time``: the date and the window. The days between pass at the earlier forwards.
    2. ``prices``: the forwards, and the prices of the days that have passed.
    3. ``volatility``: the volatilities and correlations.
    4. ``forecast``: the lines and the budget prices.
    5. ``trades``: the hedges.

    All steps use the same random numbers, so an input that did not change gives exactly zero. A
    market that only one version has keeps that version's price and volatility throughout. The two
    ends then have paths of their own, and the largest step takes the sampling noise between them.

    Parameters
    ----------
    before, after : Simulation
        The results of `simulate`, in one reporting currency. They may be of the same date.
    confidence : float, default 0.95
        Strictly between 0.5 and 1.

    Returns
    -------
    CashFlowBridge

    Raises
    ------
    AnalysisError
        If ``before`` is the later one, the two differ in their currency or in what a market is, or
        the confidence is out of range.
    """
    ends = (cash_flow_at_risk(each, confidence).cfar for each in (before, after))
    return bridge_of(cross(marks_of(before.marked), marks_of(after.marked)), confidence, *ends)


def cross(before: Marks, after: Marks) -> Crossing:
    _require_comparable(before, after)
    ground = CommonGround(before, after)
    earlier, later = ground.earlier, ground.later
    with_prices = replace(earlier, quotes=later.quotes)
    with_volatility = replace(with_prices, covariance=later.covariance)
    with_forecast = replace(with_volatility, forecast=later.forecast)
    markets, starts = len(ground.book.markets), ground.starts[ground.window]
    points = normal_points(markets * len(starts), path_count(markets, len(starts)))
    is_rate = ground.book.history.is_rate
    moves = draw_moves(earlier.covariance, is_rate, starts, points)
    # A market that only one version has leaves rounding errors, which could reorder the paths.
    is_same_covariance = np.allclose(earlier.covariance, later.covariance, rtol=1e-9, atol=1e-18)
    outcomes = []
    for inputs in earlier, with_prices, with_volatility, with_forecast, later:
        if inputs is with_volatility and not is_same_covariance:
            moves = draw_moves(later.covariance, is_rate, starts, points)
        marks = ground.marks(inputs)
        outcomes.append(marks.unhedged_and_hedged(marks.prices_after(moves))[1].total)
    has_time_passed = before.date != after.date or _is_another_window(before, ground.months)
    return Crossing(np.array(outcomes), has_time_passed, trade_changes(before, after))


def bridge_of(crossing: Crossing, confidence: float, before: float, after: float) -> CashFlowBridge:
    """``before`` and ``after`` are the CFaR of each version on its own paths."""
    levels = [cfar_and_shortfall(total, confidence)[0] for total in crossing.outcomes]
    steps = np.diff(levels, prepend=before if crossing.has_time_passed else levels[0])
    rounding = _ROUNDING * max(np.abs(crossing.outcomes).max(), 1.0)
    steps[np.abs(steps) < rounding] = 0.0
    noise = after - before - steps.sum()
    if steps.any():
        steps[np.abs(steps).argmax()] += noise
    elif abs(noise) >= rounding:  # Only the markets whose correlations are drawn have changed.
        steps[STEPS.index("volatility")] = noise
    named = pd.Series(steps, pd.Index(STEPS, name="step"), name="cfar")
    return CashFlowBridge(confidence, before, after, named, crossing.trades)


def _is_another_window(before: Marks, window: range) -> bool:
    """Whether the window takes in other open months of the earlier version than its own did."""
    months = np.array(before.book.months)
    inside = np.isin(months, window) & (before.open_share > 0)
    return not np.array_equal(inside, before.ahead)


def _require_comparable(before: Marks, after: Marks) -> None:
    if before.book.currency != after.book.currency:
        raise AnalysisError(
            f"The earlier version is in {before.book.currency}, and the later one in "
            f"{after.book.currency}. Compare budgets of one reporting currency."
        )
    if before.date > after.date:
        raise AnalysisError(
            f"The earlier version is of {day_text(before.date)}, which is after the later one’s "
            f"{day_text(after.date)}. Swap them, or correct a date."
        )
