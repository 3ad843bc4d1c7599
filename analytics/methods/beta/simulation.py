"""Semenov's (2005) scenarios: the betas of one date applied to all the factors' earlier returns.

A scenario dated s, as seen at t, is ``risk_free[s] + betas[t] @ factors[s] + specific[s]``.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import AnalysisError
from analytics.inputs import require_confidence
from analytics.methods.beta.fit import rolling_betas, specific_returns
from analytics.methods.beta.history import ScenarioHistory
from analytics.methods.beta.quantiles import equal_tails, geometric_tails, memory
from analytics.methods.beta.sample import samples
from analytics.model.degeneracy import suspended
from analytics.summary import Summarised
from analytics.tail_rank import observations_needed

# Dates are taken in batches of about this many scenarios, which stay in the processor's cache.
_BATCH = 2**16


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How `simulate` makes and weights its scenarios. All arguments are given by keyword.

    Parameters
    ----------
    decay : float, default 1
        The weight of a scenario relative to the next one, from 0.5 to 1. With 1, all weigh alike.
    window : int, default 50
        The number of returns, of one horizon each, that the betas are fitted on.
    horizon : int, default 1
        The number of periods that one return spans.
    specific : bool, default True
        Whether to add firm-specific returns. Without them the result suits only a wide portfolio.
    depth : int, optional
        The most scenarios to use, which are the latest ones. By default, all.

    Raises
    ------
    AnalysisError
        If the decay is out of range, or a count is not a whole number of 1 or more.
    """

    decay: float = 1.0
    window: int = 50
    horizon: int = 1
    specific: bool = True
    depth: int | None = None

    def __post_init__(self) -> None:
        if not 0.5 <= self.decay <= 1:
            raise AnalysisError(
                f"The scenario decay is {self.decay:g}. Give a number from 0.5 to 1, such as 0.99."
            )
        counts = {"beta window": self.window, "horizon": self.horizon, "depth": self.depth}
        for name, count in counts.items():
            if count is not None and (not isinstance(count, Integral) or count < 1):
                raise AnalysisError(f"The {name} is {count}. Give a whole number, 1 or more.")


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Summarised):
    """All that is needed to build the scenarios of any date, as `simulate` returns it.

    Attributes
    ----------
    recipe : Recipe
        How the scenarios are made.
    window : int
        The number of returns behind each fit: the recipe's window, or twice the number of
        coefficients if that is more.
    returns : pandas.Series
        The firm's returns in decimals, over one horizon each and by the last date of each.
    betas : pandas.DataFrame
        A column per factor, by the date on which the betas are known. A suspended share has none.
    """

    recipe: Recipe
    window: int
    returns: pd.Series
    betas: pd.DataFrame
    _estimates: ScenarioHistory

    def counts(self, dates: Any) -> np.ndarray:
        """The number of scenarios on each of ``dates``, as an array, or one number for one date."""
        return np.minimum(
            self._estimates.known(dates), self.recipe.depth or len(self._estimates.past.dates)
        )

    def require_scenarios(self, date: pd.Timestamp, confidence: float) -> int:
        """Check that one date has enough scenarios to put at least one in the tail.

        Parameters
        ----------
        date : pandas.Timestamp
            The date of issue.
        confidence : float
            The confidence of the VaR, strictly between 0.5 and 1.

        Returns
        -------
        int
            The number of scenarios on that date.

        Raises
        ------
        AnalysisError
            If there are too few.
        """
        if (count := int(self.counts(date))) < (need := observations_needed(confidence)):
            raise AnalysisError(
                f"Needs at least {need} observations of the factors{span_in_words(self.recipe)} at "
                f"{100 * confidence:g}% confidence, and there are {count} by {date:%Y-%m-%d}. Lower "
                "the confidence, shorten the horizon or give the factors a longer history."
            )
        return count

    def bounds(
        self,
        confidences: Sequence[float],
        progress: Callable[[float], None] = lambda _: None,
        since: Any = None,
    ) -> dict[float, pd.DataFrame]:
        """Both tails of the scenarios on every date that has betas, as a forecast for the next horizon.

        Parameters
        ----------
        confidences : sequence of float
            The confidence levels, each strictly between 0.5 and 1.
        progress : callable, optional
            It may be called during long work with the fraction that is done, from 0 to 1.
        since : date-like, optional
            The first date of issue to work out. By default, the first that has betas.

        Returns
        -------
        dict of float to pandas.DataFrame
            For each confidence, a row per date of issue. The columns are returns in decimals: the
            ``lower`` quantile, the ``shortfall`` (the mean of the lower tail) and the ``upper``
            quantile. Dates with too few scenarios are absent.

        Raises
        ------
        AnalysisError
            If a confidence is out of range.
        """
        for confidence in confidences:
            require_confidence(confidence)
        needs = [observations_needed(each) for each in confidences]
        betas = self.betas.loc[since:]
        betas = betas[self.counts(betas.index) >= min(needs)]
        dates, slopes, decay = betas.index, betas.to_numpy(), self.recipe.decay
        counts, end = self.counts(dates), self._estimates.known(dates)
        errors_known = self.returns.index.searchsorted(dates, side="right")
        begin = end - np.minimum(counts, memory(decay)).astype(int)
        levels = [1 - each for each in confidences]
        found = np.empty((3, len(levels), len(dates)))
        step = max(1, _BATCH // int((end - begin).max(initial=1)))
        for first in range(0, len(dates), step):
            progress(first / len(dates))
            rows = slice(first, first + step)
            offset = begin[rows][0]
            columns = slice(offset, end[rows][-1])
            values = slopes[rows] @ self._estimates.past.values[1:, columns]
            values += self._estimates.past.values[0, columns]
            if self.recipe.specific:
                values += self._estimates.specific(errors_known[rows], columns)
            batch = values, begin[rows] - offset, end[rows] - offset, levels
            found[:, :, rows] = (
                equal_tails(*batch) if decay == 1 else geometric_tails(*batch, decay)
            )
        # Betas above one can carry a scenario past the loss of everything.
        np.maximum(found, -1, out=found)
        tables = {}
        for place, (confidence, need) in enumerate(zip(confidences, needs, strict=True)):
            table = pd.DataFrame(found[:, place].T, dates, ["lower", "shortfall", "upper"])
            tables[confidence] = table[counts >= need]
        return tables

    def outcomes(self, bounds: pd.DataFrame) -> pd.DataFrame:
        """Set each forecast beside the return that followed it.

        Parameters
        ----------
        bounds : pandas.DataFrame
            One of the tables that `bounds` returns.

        Returns
        -------
        pandas.DataFrame
            That table by the date that was forecast, without any forecast that has no outcome yet.
            It gains the ``return``, and whether that was a ``downside`` or an ``upside`` breach.
        """
        due = self.returns.index.searchsorted(bounds.index, side="right")
        came = due < len(self.returns)
        returns = self.returns.iloc[due[came]]
        table = bounds[came].set_axis(returns.index).assign(**{"return": returns})
        return table.assign(downside=returns < table["lower"], upside=returns > table["upper"])


def span_in_words(recipe: Recipe) -> str:
    """For a message about returns: " over 5 periods each", or nothing for a single period."""
    return "" if recipe.horizon == 1 else f" over {recipe.horizon} periods each"


def simulate(
    returns: pd.Series | None,
    factors: pd.DataFrame,
    recipe: Recipe | None = None,
    *,
    risk_free: pd.Series | None = None,
    aligned: pd.DataFrame | None = None,
    anchor: Any = None,
) -> Simulation:
    """Prepare Semenov's beta-conditional simulation: recent betas, applied to all past factor returns.

    The scenario dated s, as seen at t, is ``risk_free[s] + betas[t] @ factors[s] + specific[s]``.
    Only returns up to and including t are used at t. All returns are simple, in decimals and by
    date.

    Parameters
    ----------
    returns : pandas.Series or None
        One-period returns of a firm or a portfolio; None for a firm with no history.
    factors : pandas.DataFrame
        A column of returns per factor, as far back as they go. They are used as given: nothing is
        purged, and the risk-free return is not subtracted from them.
    recipe : Recipe, optional
        By default, equal weights and betas from 50 one-period returns.
    risk_free : pandas.Series, optional
        The risk-free return of each period; by default zero. Dates without one are left out.
    aligned : pandas.DataFrame, optional
        The factors' returns over exactly the firm's periods, where the calendars differ.
    anchor : date-like, optional
        With a horizon of several periods, a date on which one horizon ends. By default the last.

    Returns
    -------
    Simulation

    Raises
    ------
    AnalysisError
        If there is no factor, the risk-free series covers none of the factors' dates, or the dates
        or returns are not valid.
    """
    recipe = recipe or Recipe()
    if returns is None:
        returns = pd.Series(index=factors.index[:0], dtype=float)
    past, firm = samples(returns, factors, risk_free, aligned, recipe.horizon, anchor)
    share, moves = firm.values[-1], firm.values[1:-1]
    excess, window = share - firm.values[0], max(recipe.window, 2 * (len(moves) + 1))
    betas = rolling_betas(excess, moves, window)
    table = pd.DataFrame(betas.T, firm.dates[window - 1 :], factors.columns)
    return Simulation(
        recipe,
        window,
        pd.Series(share, firm.dates),
        table[~suspended(share == 0)[window - 1 :]],
        ScenarioHistory(past, firm.dates, specific_returns(excess, moves, betas)),
    )
