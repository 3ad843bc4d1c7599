"""The past replayed on this budget: well-known episodes, and the worst stretches of its history."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.risk import HALF_A_CENT
from analytics.cashflow.shocks import changes
from analytics.whatif.stress import EPISODES


@dataclass(frozen=True, eq=False)
class Replays:
    table: pd.DataFrame
    """A row per episode: ``first``, ``last``, the change in ``unhedged`` and ``hedged`` cash, and
    the markets that are ``missing`` from the history then, and so are held still."""
    moves: pd.DataFrame
    """By episode and market, the average move: relative, or a difference for a rate."""
    by_market: pd.DataFrame
    """By episode and market, the part of the change in hedged cash."""


def named_episodes(marked: MarkedBudget) -> Replays:
    """Each episode's move from its first day to its last, held for the rest of the window.

    Episodes after the marked date, and those in which no market has prices, are left out.
    """
    marks = marks_of(marked)
    history = marks.book.history
    firsts, lasts = (pd.DatetimeIndex(dates) for dates in zip(*EPISODES.values(), strict=True))
    moves = history.moves(history.levels_on(firsts), history.levels_on(lasts))
    kept = (lasts <= marks.date) & ~np.isnan(moves).all(axis=0)
    names = pd.Index(list(EPISODES))[kept]
    return _replay(marks, names, firsts[kept], lasts[kept], moves[:, None, kept])


def worst_stretches(marked: MarkedBudget, count: int = 3) -> Replays:
    """The stretches, as long as the window's open months, that would cost the hedged budget most.

    Each runs month by month from the end of a past month, and no two overlap.
    """
    marks = marks_of(marked)
    ahead = marks.ahead[marks.window]
    length = max(int(ahead.sum()), 1)
    starts, found = marks.book.history.stretches(length, marks.date)
    moves = np.full((len(found), len(ahead), len(starts)), np.nan)
    moves[:, ahead] = found[:, : ahead.sum()]
    has_gaps = np.isnan(found).any(axis=1, keepdims=True)
    moves = np.where(has_gaps, np.nan, moves)
    _, hedged = changes(marks, np.nan_to_num(moves))
    losses = hedged.total
    chosen: list[int] = []
    for start in np.argsort(losses, kind="stable"):
        is_apart = all(abs(start - other) >= length for other in chosen)
        if len(chosen) < count and losses[start] < -HALF_A_CENT and is_apart:
            chosen.append(int(start))
    firsts = starts[chosen] + pd.Timedelta(days=1)
    lasts = starts[chosen] + pd.offsets.MonthEnd(length)
    names = [f"{first:%b %Y} to {last:%b %Y}" for first, last in zip(firsts, lasts, strict=True)]
    return _replay(marks, pd.Index(names), firsts, lasts, moves[:, :, chosen])


def _replay(
    marks: Marks, names: pd.Index, firsts: pd.Index, lasts: pd.Index, moves: Array
) -> Replays:
    markets, names = pd.Index(list(marks.book.markets), name="market"), names.rename("episode")
    unhedged, hedged = changes(marks, np.nan_to_num(moves))
    known = (~np.isnan(moves)).sum(axis=1)
    averages = np.nansum(moves, axis=1) / np.where(known > 0, known, np.nan)
    table = {
        "first": firsts,
        "last": lasts,
        "unhedged": unhedged.total,
        "hedged": hedged.total,
        "missing": [tuple(markets[months == 0]) for months in known.T],
    }
    return Replays(
        pd.DataFrame(table, names),
        pd.DataFrame(averages.T, names, markets),
        pd.DataFrame(hedged.by_market.T, names, markets),
    )
