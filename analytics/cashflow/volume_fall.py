"""What a fall in business does to the hedges. Commodity and currency lines shrink, and loans stay."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import divide
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.policy import net_receipts, volumes_of
from analytics.cashflow.position import Position, accruals
from analytics.cashflow.risk import HALF_A_CENT, cfar_and_shortfall
from analytics.cashflow.shocks import PRICE_STEP, RATE_STEP
from analytics.cashflow.simulation import Simulation, paths_of
from analytics.errors import AnalysisError

_FALLS = np.arange(21) / 20


def _shrinking_lines(marks: Marks, fall: float = 1.0) -> Position:
    """The part of the lines that the fall takes away."""
    share = fall * np.outer(~marks.book.history.is_rate, marks.open_share)
    return replace(marks.lines, slope=marks.lines.slope * share, fixed=marks.lines.fixed * share)


def after_fall(marked: MarkedBudget, fall: float) -> MarkedBudget:
    """The budget with its volumes lower by a share, to be stressed. The hedges stay as they are."""
    if not 0 <= fall <= 1:
        raise AnalysisError(f"Volumes cannot fall by {fall:.0%}. Give a share from 0% to 100%.")
    marks = marks_of(marked)
    lost = _shrinking_lines(marks, fall)
    lines = replace(
        marks.lines, slope=marks.lines.slope - lost.slope, fixed=marks.lines.fixed - lost.fixed
    )
    return replace(marked, _marks=replace(marks, lines=lines))


def hedges_as_bets(marked: MarkedBudget, fall: float) -> pd.DataFrame:
    """A row per hedged market, over the window's open months.

    ``cover`` and ``cover_after`` are before and after the fall. ``turning_point`` is the fall at
    which the hedges exceed the exposure, and ``first_turning_point`` the fall at which they do in
    some month: 0 if they already do, and NaN if they never will. ``excess`` is the volume in
    ``unit`` that then hedges nothing (for a rate, the average balance), and ``excess_at_stake`` is
    what a move of 10%, or of a point, is worth on it in the reporting currency.
    """
    marks, smaller = marks_of(marked), marks_of(after_fall(marked, fall))
    volumes, ahead = volumes_of(marks), marks.ahead
    exposure, hedged = volumes.exposure[:, ahead], volumes.hedged[:, ahead]
    shrinking = (-volumes.side * net_receipts(marks, _shrinking_lines(marks)))[:, ahead]
    left = np.maximum(-volumes.side * net_receipts(smaller, smaller.lines), 0)[:, ahead]
    excess = np.maximum(hedged - left, 0)

    def turning_point(room: np.ndarray, shrinking: np.ndarray) -> np.ndarray:
        point = np.where(room < 0, 0.0, divide(room, shrinking, np.inf))
        return np.where(point <= 1, point, np.nan)

    by_month = np.where(hedged > 0, turning_point(exposure - hedged, shrinking), np.nan)
    step = np.where(marks.book.history.is_rate[:, None], RATE_STEP, PRICE_STEP * marks.forwards)
    worth = (step * marks.open_share * accruals(marks.book) * marks.exchange)[:, ahead]
    table = marked.markets[["unit"]].assign(
        cover=divide(hedged.sum(axis=1), exposure.sum(axis=1)),
        cover_after=divide(hedged.sum(axis=1), left.sum(axis=1)),
        turning_point=turning_point((exposure - hedged).sum(axis=1), shrinking.sum(axis=1)),
        first_turning_point=np.fmin.reduce(by_month, axis=1, initial=np.nan),
        excess=excess.sum(axis=1) / marks.window_sizes,
        excess_at_stake=(excess * worth).sum(axis=1),
    )
    return table.iloc[np.flatnonzero((hedged > 0).any(axis=1))]


def risk_by_fall(simulation: Simulation, confidence: float = 0.95) -> pd.DataFrame:
    """``cfar`` and ``cfar_unhedged`` by the fall in volumes, and whether the ``hedges_add_risk``."""
    marks, paths = marks_of(simulation.marked), paths_of(simulation)
    shrinking = marks.cash(_shrinking_lines(marks), marks.prices_after(paths.moves)).total
    table = pd.DataFrame(index=pd.Index(_FALLS, name="fall"))
    for name, total in ("cfar_unhedged", paths.unhedged.total), ("cfar", paths.hedged.total):
        table[name] = [
            cfar_and_shortfall(total - fall * shrinking, confidence)[0] for fall in _FALLS
        ]
    return table.assign(hedges_add_risk=table["cfar"] > table["cfar_unhedged"] + HALF_A_CENT)
