"""A budget's cash on every path, and the pictures of it: the distribution and the fan."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Cash
from analytics.cashflow.paths import draw_moves, normal_points, path_count
from analytics.inputs import require_kind
from analytics.summary import Summarised
from analytics.tail_rank import require_tail, tail_rank

_BINS = 80
_UNDRAWN = 0.001  # of each tail, so that a few far paths do not flatten the picture


@dataclass(frozen=True, eq=False)
class Paths:
    """The arrays behind a `Simulation`. All cash is against the budget."""

    moves: Array
    unhedged: Cash
    hedged: Cash
    running: Array
    """Cumulative cash (unhedged and hedged, months, paths), with each month's paths in order."""


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Summarised):
    """A budget's cash on seeded paths of its markets, as `simulate` returns it.

    Attributes
    ----------
    marked : MarkedBudget
        The budget, its date and its window.
    outcomes : pandas.DataFrame
        A row per equally likely path, with the window's ``unhedged`` and ``hedged`` cash less the
        budget's, in the reporting currency.
    """

    marked: MarkedBudget
    outcomes: pd.DataFrame
    _paths: Paths = field(kw_only=True)


def paths_of(simulation: Simulation) -> Paths:
    require_kind(simulation, Simulation, "Pass simulate(mark_to_market(budget)).")
    return simulation._paths  # noqa: SLF001


def simulate(marked: MarkedBudget) -> Simulation:
    """Work out the window's cash on many paths, which the hedged and the unhedged budget share.

    A month's price is the month's average of a Brownian motion: in logarithms, or in the level for a
    rate. Its mean is the forward. There are 65,536 seeded Sobol paths, and down to 16,384 for the
    largest budgets.

    Parameters
    ----------
    marked : MarkedBudget
        The result of `mark_to_market`.

    Returns
    -------
    Simulation
    """
    marks = marks_of(marked)
    markets, starts = len(marks.covariance), marks.starts[marks.window]
    points = normal_points(markets * len(starts), path_count(markets, len(starts)))
    moves = draw_moves(marks.covariance, marks.book.history.is_rate, starts, points)
    budget = marks.budget_cash()
    unhedged, hedged = (
        cash - budget for cash in marks.unhedged_and_hedged(marks.prices_after(moves))
    )
    running = np.array([cash.by_month.cumsum(axis=0) for cash in (unhedged, hedged)], np.float32)
    running.sort()
    outcomes = pd.DataFrame({"unhedged": unhedged.total, "hedged": hedged.total})
    return Simulation(marked, outcomes, _paths=Paths(moves, unhedged, hedged, running))


def distribution(outcomes: pd.DataFrame) -> pd.DataFrame:
    """The share of paths in each bin, by column. The index is the bin's middle, against budget."""
    low, high = np.quantile(outcomes.to_numpy().T, [_UNDRAWN, 1 - _UNDRAWN], axis=1)
    reach = float(low.min()), max(float(high.max()), float(low.min()) + 1)
    edges = np.linspace(*reach, _BINS + 1)
    shares = {
        name: np.histogram(values, _BINS, reach)[0] / len(values)
        for name, values in outcomes.items()
    }
    return pd.DataFrame(shares, pd.Index((edges[1:] + edges[:-1]) / 2, name="against_budget"))


def fan(simulation: Simulation, confidence: float = 0.95, *, hedged: bool = True) -> pd.DataFrame:
    """Cumulative cash against budget, by month.

    The columns are ``low``, ``lower_quartile``, ``median``, ``upper_quartile``, ``high`` and
    ``expected``; ``low`` and ``high`` each leave ``1 - confidence`` outside. ``budget`` is the
    budget's own cumulative cash.
    """
    paths = paths_of(simulation)
    cash = paths.hedged if hedged else paths.unhedged
    running = paths.running[1 if hedged else 0]
    count = running.shape[-1]
    require_tail(count, confidence)
    levels = {
        "low": 1 - confidence,
        "lower_quartile": 0.25,
        "median": 0.5,
        "upper_quartile": 0.75,
        "high": confidence,
    }
    table = {name: running[:, tail_rank(count, level) - 1] for name, level in levels.items()}
    table["expected"] = cash.by_month.mean(axis=1).cumsum()
    table["budget"] = marks_of(simulation.marked).budget_cash().by_month[:, 0].cumsum()
    return pd.DataFrame(table, simulation.marked.window, dtype=float)


def realised_path(original: Simulation, later: MarkedBudget) -> pd.DataFrame:
    """Cumulative cash in the window's months that are over, to draw inside the original fan.

    ``hedged`` is against budget, ``surprise`` is against what ``original`` expected, and
    ``percentile`` is the share of its paths that were no better. ``unhedged``,
    ``surprise_unhedged`` and ``percentile_unhedged`` are the same without the hedges.
    """
    marks, paths = marks_of(later), paths_of(original)
    over = int((marks.open_share[marks.window] == 0).sum())
    unhedged, hedged = marks.unhedged_and_hedged(marks.prices_at_forwards())
    budget, table = marks.budget_cash(), {}
    for name, suffix, cash, simulated, running in (
        ("unhedged", "_unhedged", unhedged, paths.unhedged, paths.running[0]),
        ("hedged", "", hedged, paths.hedged, paths.running[1]),
    ):
        path = (cash - budget).by_month[:over, 0].cumsum()
        table[name] = path
        table[f"surprise{suffix}"] = path - simulated.by_month[:over].mean(axis=1).cumsum()
        table[f"percentile{suffix}"] = (running[:over] <= path[:, None]).mean(axis=1)
    return pd.DataFrame(table, later.window[:over])
