"""Why cash flow at risk changed from one version of a budget, or one date, to the next."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.common_ground import CommonGround, Inputs
from analytics.cashflow.marking import marks_of
from analytics.cashflow.marks import Marks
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
    on_same_dates: Array
    """The cash before and after the volatility step, with covariances from the same dates. It is
    empty where the versions have the same markets."""
    step_of_markets: str | None
    """The step that brings in or drops a market, and so changes the dates that the markets share."""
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
    market that only one version has keeps that version's price and volatility throughout. Its
    holidays change the dates on which covariances are measured, and that goes to the step that
    brings it in or drops it. The two ends then have paths of their own, and the largest step takes
    the sampling noise between them.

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
    with_prices = replace(ground.earlier, quotes=ground.later.quotes)
    with_volatility = replace(with_prices, covariance=ground.later.covariance)
    with_forecast = replace(with_volatility, forecast=ground.later.forecast)
    stages = [ground.earlier, with_prices, with_volatility, with_forecast, ground.later]
    if step_of_markets := _step_that_changes_the_markets(before, after):
        covariances = ground.covariances_on_same_dates()
        stages += [replace(with_prices, covariance=each) for each in covariances]
    outcomes = _outcomes(ground, stages)
    return Crossing(
        outcomes=outcomes[: len(STEPS)],
        on_same_dates=outcomes[len(STEPS) :],
        step_of_markets=step_of_markets,
        has_time_passed=before.date != after.date or _is_another_window(before, ground.months),
        trades=trade_changes(before, after),
    )


def _outcomes(ground: CommonGround, stages: list[Inputs]) -> Array:
    """The hedged cash (stages, paths), all on the same random numbers."""
    markets, starts = len(ground.book.markets), ground.starts[ground.window]
    points = normal_points(markets * len(starts), path_count(markets, len(starts)))
    is_rate, drawn_with = ground.book.history.is_rate, stages[0].covariance
    moves = draw_moves(drawn_with, is_rate, starts, points)
    outcomes = []
    for inputs in stages:
        # A market that only one version has leaves rounding errors, which could reorder the paths.
        if not np.allclose(drawn_with, inputs.covariance, rtol=1e-9, atol=1e-18):
            drawn_with = inputs.covariance
            moves = draw_moves(drawn_with, is_rate, starts, points)
        marks = ground.marks(inputs)
        _, hedged = marks.unhedged_and_hedged(marks.prices_after(moves))
        outcomes.append(hedged.total)
    return np.array(outcomes)


def _step_that_changes_the_markets(before: Marks, after: Marks) -> str | None:
    """The step that brings in or drops a market. None also if the market has only a row of prices."""
    changed = before.book.markets.keys() ^ after.book.markets.keys()
    if any(line.market in changed for line in before.book.lines + after.book.lines):
        return "forecast"
    if any(trade.market in changed for trade in before.trades + after.trades):
        return "trades"
    return None


def bridge_of(crossing: Crossing, confidence: float, before: float, after: float) -> CashFlowBridge:
    """``before`` and ``after`` are the CFaR of each version on its own paths."""
    levels = [cfar_and_shortfall(total, confidence)[0] for total in crossing.outcomes]
    steps = np.diff(levels, prepend=before if crossing.has_time_passed else levels[0])
    if crossing.step_of_markets and len(crossing.on_same_dates):
        old, new = (cfar_and_shortfall(total, confidence)[0] for total in crossing.on_same_dates)
        volatility = STEPS.index("volatility")
        steps[STEPS.index(crossing.step_of_markets)] += steps[volatility] - (new - old)
        steps[volatility] = new - old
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
    inside = np.isin(months, window) & before.is_open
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
