"""Beta-conditional historical simulation (Semenov, 2005) as a one-period backtest method."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.methods.base import History, IssuedForecast, Progress, no_progress
from analytics.methods.beta.simulation import Recipe, Simulation, simulate
from analytics.model.estimates import estimates_of
from analytics.settings import Settings

SCENARIO_DECAY = 0.99
"""Of the three decays that the paper tries, this one is the most accurate over one day."""
# One sort serves any number of levels, so those that a backtest asks for are read together.
_USUAL_LEVELS = (0.9, 0.95, 0.975, 0.99)
_LEVELS_KEPT = 32


@dataclass(frozen=True, eq=False, repr=False)
class BetaForecast(IssuedForecast):
    simulation: Simulation
    _levels: dict[float, Array] = field(default_factory=dict)

    def upper_threshold(self, confidence: float) -> pd.Series:
        """The return above which each date is an upside breach."""
        return self._by_outcome(self._bounds(confidence)[2]).dropna()

    def upside_breaches(self, confidence: float) -> pd.Series:
        threshold = self.upper_threshold(confidence)
        return self.returns.reindex(threshold.index) > threshold

    def _tail(self, confidence: float) -> tuple[Array, Array]:
        lower, shortfall, _ = self._bounds(confidence)
        return lower, shortfall

    def _bounds(self, confidence: float) -> Array:
        known = self._levels.get(confidence)
        return self.read_levels([confidence])[confidence] if known is None else known

    def read_levels(
        self, confidences: Sequence[float], progress: Progress = no_progress
    ) -> dict[float, Array]:
        """Work out and keep the bounds (lower, shortfall, upper) at each confidence."""
        dates = self.series.index[self.rows]
        tables = self.simulation.bounds(confidences, progress)
        found = {level: table.reindex(dates).to_numpy().T for level, table in tables.items()}
        if len(self._levels) >= _LEVELS_KEPT:
            self._levels.clear()
        self._levels.update(found)
        return found

    def _require(self, count: int, confidence: float) -> None:
        if count < self.least:
            return
        date = self.series.index[count - 1]
        self.simulation.require_scenarios(date, confidence)
        if date not in self.simulation.betas.index:
            raise AnalysisError(
                f"There are no betas on {date:%Y-%m-%d}. They need {self.least} periods in which "
                "the share trades and the factors and any risk-free series have a value. Extend "
                "those series or choose another date."
            )


def beta_conditional(
    history: History, settings: Settings, progress: Progress = no_progress
) -> BetaForecast:
    """Every scenario weighs the same."""
    return beta_forecast(history, Recipe(), progress)


def beta_conditional_weighted(
    history: History, settings: Settings, progress: Progress = no_progress
) -> BetaForecast:
    """Each scenario weighs `SCENARIO_DECAY` times the one after it."""
    return beta_forecast(history, Recipe(decay=SCENARIO_DECAY), progress)


def beta_forecast(
    history: History, recipe: Recipe, progress: Progress = no_progress
) -> BetaForecast:
    """One-period forecasts by any recipe. Without a longer history, the model's factors serve."""
    if recipe.horizon != 1:
        raise AnalysisError("A backtest method looks one period ahead. For more, use simulate.")
    aligned = None
    if history.model is not None:
        estimates = estimates_of(history.model)
        aligned = pd.DataFrame(estimates.factors.T, estimates.dates, history.model.fit.factors)
    factors = aligned if history.factors is None else history.factors
    if factors is None:
        raise AnalysisError(
            "Beta-conditional VaR needs the factors’ returns. Give them, or choose another method."
        )
    if aligned is not None and set(aligned) != set(factors):
        aligned = None
    run = simulate(history.returns, factors, recipe, risk_free=history.risk_free, aligned=aligned)
    series, rows = history.checked(run.window)
    record = BetaForecast(series, rows, run, least=run.window)
    record.read_levels(_USUAL_LEVELS, progress)
    return record
