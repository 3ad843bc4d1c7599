"""One date's VaR by every method, side by side."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from analytics.errors import AnalysisError
from analytics.horizon import to_horizon
from analytics.methods.base import Forecast, History, Progress, no_progress
from analytics.methods.registry import METHODS
from analytics.methods.sample_length import by_sample_length
from analytics.model.covariance import RiskModel
from analytics.model.estimates import estimates_of
from analytics.settings import Settings


@dataclass(frozen=True, eq=False)
class VaRByMethod:
    """The result of `var_by_method`. Losses are positive fractions of the share's value."""

    date: pd.Timestamp
    confidence: float
    one_period: pd.DataFrame
    """A row per method: var, es and note. A method that cannot run has NaN, and the note says why."""

    def over(self, horizon: int, model: RiskModel | None = None) -> pd.DataFrame:
        """The table over ``horizon`` periods by the square-root rule, with a column is_var.

        The highest VaR comes first, and the measures that are not a VaR come last. Given the
        firm's ``model``, the methods that rest on it use its volatility over the horizon, which
        under the refined estimator differs from the next period's.
        """
        table = self.one_period if model is None else self._rescaled(horizon, model)
        return table.assign(
            var=to_horizon(table["var"].to_numpy(), horizon),
            es=to_horizon(table["es"].to_numpy(), horizon),
            is_var=[METHODS[method].is_var for method in table.index],
        ).sort_values(["is_var", "var"], ascending=False)

    def ranked(self, horizon: int, model: RiskModel | None = None) -> pd.DataFrame:
        """The rows of `over` that are a VaR and have their figures."""
        table = self.over(horizon, model)
        return table[table["is_var"]].dropna()

    def _rescaled(self, horizon: int, model: RiskModel) -> pd.DataFrame:
        """`one_period` for an average period within the horizon."""
        estimates = estimates_of(model)
        position = estimates.position(self.date)
        exposures, mean = estimates.source_exposures[:, position], estimates.expected[position]
        next_period, average = (
            exposures @ estimates.covariance_over(each, position) @ exposures
            for each in (1, horizon)
        )
        if average == next_period or next_period <= 0:
            return self.one_period
        table = self.one_period.copy()
        rows = ["estimator" in METHODS[method].uses for method in table.index]
        from_mean = table.loc[rows, ["var", "es"]] + mean
        table.loc[rows, ["var", "es"]] = from_mean * np.sqrt(average / next_period) - mean
        return table


def var_by_method(
    forecast_by: Callable[[str, Progress], Forecast],
    date: pd.Timestamp,
    confidence: float,
    progress: Progress = no_progress,
    noted_errors: tuple[type[Exception], ...] = (AnalysisError,),
) -> VaRByMethod:
    """The VaR and expected shortfall that each of the `METHODS` issues for the period after a date.

    Args:
        forecast_by: Runs the method with the given key, so that the caller can cache each run.
        date: The date of issue. No later data is used.
        confidence: A fraction, such as 0.95.
        progress: Is told the share of the work that is done.
        noted_errors: The errors that become a method's note. Any other error is raised.
    """

    def report(finished: int, done: float) -> None:
        progress((finished + done) / len(METHODS))

    rows = []
    for finished, method in enumerate(METHODS):
        report(finished, 0)
        try:
            var, es = forecast_by(method, partial(report, finished)).ahead(date, confidence)
            rows.append((var, es, ""))
        except noted_errors as error:
            rows.append((np.nan, np.nan, str(error)))
    table = pd.DataFrame(rows, pd.Index(list(METHODS), name="method"), ["var", "es", "note"])
    return VaRByMethod(date, confidence, table)


def horizon_var_by_sample_length(
    history: History, settings: Settings, date: pd.Timestamp, lengths: Iterable[int]
) -> pd.DataFrame:
    """`by_sample_length` over the settings' horizon, without the measures that are not a VaR.

    Args:
        history: The returns that the methods sample.
        settings: Gives the confidence, the horizon and the variance decay.
        date: The date of issue, on which each sample ends.
        lengths: The sizes of the samples, in periods.

    Returns:
        VaR as a positive fraction of the share's value, with a row per length and a column per
        method. A cell is NaN where the sample is too short for the method.
    """
    table = by_sample_length(history, settings, date, lengths)
    table = table.loc[:, [METHODS[method].is_var for method in table.columns]]
    return table.apply(lambda var: to_horizon(var.to_numpy(), settings.horizon))
