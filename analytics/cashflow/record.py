"""Whether CFaR can be trusted: the same budget placed at each past month."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import ndtri

from analytics.arrays import Array
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import mark
from analytics.cashflow.paths import draw_moves, month_covariance, normal_points
from analytics.cashflow.risk import HALF_A_CENT
from analytics.tail_rank import require_tail, tail_rank

_PATHS = 2**12
_TRIALS = 4000
_SIGNIFICANCE = 0.025


@dataclass(frozen=True, eq=False)
class Placements:
    """Forecasts and outcomes, less what was expected. The first axis is unhedged and hedged."""

    months: int
    dates: pd.DatetimeIndex
    outcomes: Array
    lower_halves: Array
    """The worse half of each date's paths in order, from which any confidence can be read."""


@dataclass(frozen=True, eq=False)
class TrackRecord:
    table: pd.DataFrame
    """By the date of placing: ``cfar``, the ``shortfall`` that came, and whether it is a ``breach``."""
    confidence: float
    windows: int
    breaches: int
    rate: float
    expected: float
    """The number of breaches that a right model has on average."""
    usual_range: tuple[int, int]
    """The numbers of breaches between which a right model stays 19 times in 20."""
    independent_windows: float
    """How many windows without overlap would tell as much."""
    p_value: float
    """The chance of this many breaches or more under a right model."""
    verdict: str
    """"too little data to tell", "consistent", "understates risk" or "overstates risk"."""
    explanation: str


def place_in_the_past(
    marked: MarkedBudget, progress: Callable[[float], object] = lambda share: None
) -> Placements:
    """Forecast the budget's window from the end of each past month, and see what came.

    The budget keeps its forwards and strikes, and meets the relative moves that followed that date.
    Each forecast has the covariance of its own day, and no stated volatility. Only windows that
    were over by the marked date count.
    """
    later = marks_of(marked)
    history = later.book.history
    marks = mark(later.book, later.book.as_of, later.window, later.year_end)
    ahead = marks.ahead[marks.window]
    months = int(ahead.sum())
    dates, came = history.stretches(months, later.date)
    covariances = [history.covariance(date) for date in dates]
    usable = [
        (place, covariance)
        for place, covariance in enumerate(covariances)
        if covariance is not None and not np.isnan(came[:, :, place]).any()
    ]
    points = normal_points(len(came) * months, _PATHS)
    moves = np.zeros((len(came), len(ahead), _PATHS + 1), dtype=np.float32)
    outcomes = np.empty((2, len(usable)))
    lower_halves = np.empty((2, len(usable), _PATHS // 2), dtype=np.float32)
    for done, (place, covariance) in enumerate(usable):
        progress(done / len(usable))
        moves[:, ahead, :-1] = draw_moves(
            covariance, history.is_rate, np.arange(months, dtype=float), points
        )
        moves[:, ahead, -1] = came[:, :, place]  # the outcome rides along as one more path
        for side, cash in enumerate(marks.unhedged_and_hedged(marks.prices_after(moves))):
            total = cash.total - cash.total[:-1].mean()
            outcomes[side, done] = total[-1]
            lower_halves[side, done] = np.sort(total[:-1])[: _PATHS // 2]
    return Placements(months, dates[[place for place, _ in usable]], outcomes, lower_halves)


def track_record(
    placed: Placements, confidence: float = 0.95, *, hedged: bool = True
) -> TrackRecord:
    """Count the breaches, and judge them against what a right model gives with this overlap."""
    require_tail(_PATHS, confidence)
    side, chance, windows = int(hedged), 1 - confidence, len(placed.dates)
    cfar = -placed.lower_halves[side, :, tail_rank(_PATHS, chance) - 1].astype(float)
    shortfall = -placed.outcomes[side]
    is_breach = shortfall > cfar + HALF_A_CENT
    breaches = int(is_breach.sum())
    counts = breach_counts(windows, placed.months, confidence)
    low, high = np.quantile(counts, [_SIGNIFICANCE, 1 - _SIGNIFICANCE], method="inverted_cdf")
    variance = float(counts.var())
    independent = min(windows**2 * chance * confidence / variance, windows) if variance else 0.0
    if breaches > high:
        verdict, meaning = "understates risk", "So CFaR has understated the risk."
    elif independent * chance < 1:
        verdict, meaning = "too little data to tell", "That is too little data to tell."
    elif breaches < low:
        verdict, meaning = "overstates risk", "So CFaR has overstated the risk."
    else:
        verdict, meaning = "consistent", "So the record is consistent with the model."
    explanation = (
        f"The outcome passed its CFaR in {breaches} of {windows} past windows, against "
        f"{windows * chance:.1f} expected. Allowing for overlap, they tell as much as "
        f"{independent:.0f} separate ones, and a right model would show {low} to {high}. {meaning}"
    )
    if not windows:
        explanation = (
            f"No window of {placed.months} months can be tested: each needs a year of prices before "
            "it in every market. That is too little data to tell."
        )
    table = {"cfar": cfar, "shortfall": shortfall, "breach": is_breach}
    return TrackRecord(
        table=pd.DataFrame(table, placed.dates.rename("date")),
        confidence=confidence,
        windows=windows,
        breaches=breaches,
        rate=breaches / windows if windows else np.nan,
        expected=windows * chance,
        usual_range=(int(low), int(high)),
        independent_windows=independent,
        p_value=float((counts >= breaches).mean()),
        verdict=verdict,
        explanation=explanation,
    )


def breach_counts(windows: int, months: int, confidence: float) -> np.ndarray:
    """The number of breaches in each of many histories in which the model is right."""
    return (_overlapping_outcomes(windows, months) < ndtri(1 - confidence)).sum(axis=1)


@lru_cache(maxsize=2)
def _overlapping_outcomes(windows: int, months: int) -> Array:
    """Standard normal outcomes (trials, windows) of equal monthly volumes, a month apart.

    A month's shock counts in full for the months after it. Its own average takes half of it, and
    has a twelfth of a month's variance besides.
    """
    random = np.random.default_rng(0)
    shocks, within = random.standard_normal((2, _TRIALS, windows + months), dtype=np.float32)
    total = np.zeros((_TRIALS, windows), dtype=np.float32)
    for month in range(months):
        part = slice(month, month + windows)
        total += (months - month - 0.5) * shocks[:, part] + within[:, part] / 12**0.5
    return total / float(np.sqrt(12 * month_covariance(np.arange(months, dtype=float)).sum()))
