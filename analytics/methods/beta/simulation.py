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
from analytics.tail_rank import observations_needed

# Dates are taken in batches of about this many scenarios, which stay in the processor's cache.
_BATCH = 2**16


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How scenarios are made and weighted.

    Attributes:
        decay: Weight of a scenario relative to the next one; 1 weighs all alike.
        window: Returns, of one horizon each, that the betas are fitted on.
        horizon: Periods that a return spans.
        specific: Add firm-specific returns. Without them the result suits a wide portfolio only.
        depth: The most scenarios to use, the latest ones. By default, all.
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
class Simulation:
    """All that is needed to build the scenarios of any date."""

    recipe: Recipe
    window: int
    """The recipe's window, or twice the number of coefficients if that is more."""
    returns: pd.Series
    """The firm's returns over the horizon."""
    betas: pd.DataFrame
    """By the date on which they are known. A suspended share has none."""
    _estimates: ScenarioHistory

    def counts(self, dates: Any) -> np.ndarray:
        """How many scenarios there are on each date."""
        return np.minimum(
            self._estimates.known(dates), self.recipe.depth or len(self._estimates.past.dates)
        )

    def require_scenarios(self, date: pd.Timestamp, confidence: float) -> int:
        """The count on one date, which must put at least one scenario in the tail."""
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
        """At each confidence, ``lower``, ``shortfall`` and ``upper`` returns by date of issue.

        Dates with too few scenarios for a confidence are absent from its table.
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
        """One table of `bounds`, moved to the date that it forecast.

        It gains that date's ``return``, and whether it was a ``downside`` or an ``upside`` breach.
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
    """Fit recent betas at every date, ready to be applied to the factors' whole history.

    Args:
        returns: One-period returns of a firm or portfolio; None for a firm with no history.
        factors: The factors' returns, as far back as they go. They are used as given.
        risk_free: The risk-free return by date. Dates without one are left out.
        aligned: The factors over exactly the firm's periods, where calendars differ.
        anchor: With a horizon of several periods, a date on which one of them ends.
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
