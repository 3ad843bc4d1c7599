"""Every method of forecasting VaR, by key."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, overload

import pandas as pd

from analytics.methods import component, garch, gjr_garch, historical, monte_carlo, parametric
from analytics.methods.base import Forecast, History, Progress, ScaledForecast, no_progress
from analytics.methods.beta import conditional as beta_conditional
from analytics.methods.riskmetrics import own_variance
from analytics.model.covariance import RiskModel
from analytics.model.decomposition import ComponentVaR
from analytics.settings import Settings, require_choice

__all__ = [
    "METHODS",
    "Forecast",
    "History",
    "Method",
    "Progress",
    "ScaledForecast",
    "forecast",
    "riskmetrics",
]

Scaled = Literal["component", "riskmetrics"]
"""Keys whose forecasts callers may take for a `ScaledForecast`."""
_MODEL = ("estimator", "exposure_decay", "residual_market", "variance_decay", "mean")


@dataclass(frozen=True)
class Method:
    label: str
    about: str
    run: Callable[[History, Settings, Progress], Forecast]
    uses: tuple[str, ...]
    """The settings that its forecasts depend on, directly or through the model."""
    is_var: bool = True
    long_history: bool = False
    """Whether it reads the history's ``factors`` and ``risk_free``."""


METHODS = {
    "component": Method(
        "Component VaR",
        "Today’s exposures and the factors’ recent volatility, with the chosen tail law.",
        component.component,
        (*_MODEL, "tail"),
    ),
    "component-fitted-q": Method(
        "Component VaR, fitted tail",
        "The component model with a Tsallis tail fitted to its own past errors.",
        component.component_fitted_q,
        _MODEL,
    ),
    "component-filtered": Method(
        "Component VaR, filtered history",
        "The component model with its own past errors as the tail, scaled to today’s volatility.",
        component.component_filtered,
        _MODEL,
    ),
    "riskmetrics": Method(
        "RiskMetrics",
        "The share’s own recent volatility with a normal tail.",
        own_variance,
        ("variance_decay", "mean"),
    ),
    "normal": Method(
        "Normal",
        "The sample’s mean and volatility with a normal tail, all periods counting alike.",
        parametric.normal,
        ("window",),
    ),
    "normal-weighted": Method(
        "Normal, weighted",
        "The sample’s mean with a normal tail, and a volatility in which recent periods count more.",
        parametric.normal_weighted,
        ("window", "variance_decay"),
    ),
    "historical": Method(
        "Historical",
        "The loss that the sample’s own returns passed as rarely as the confidence allows.",
        historical.historical,
        ("window",),
    ),
    "historical-weighted": Method(
        "Historical, age-weighted",
        "Historical simulation in which recent returns count more than old ones.",
        historical.historical_weighted,
        ("window",),
    ),
    "monte-carlo": Method(
        "Monte Carlo",
        "Random normal moves of the factors and the firm, put through today’s exposures.",
        monte_carlo.monte_carlo,
        _MODEL,
    ),
    "monte-carlo-quadratic": Method(
        "Monte Carlo, quadratic",
        "Monte Carlo in which the share may respond to large moves out of proportion.",
        monte_carlo.monte_carlo_quadratic,
        _MODEL,
    ),
    "tsallis": Method(
        "Tsallis",
        "The sample’s mean and volatility with a fat tail fitted to the same returns.",
        parametric.tsallis,
        ("window",),
    ),
    "beta-conditional": Method(
        "Beta-conditional",
        "The factors’ whole history, replayed through the share’s recent sensitivities.",
        beta_conditional.beta_conditional,
        (),
        long_history=True,
    ),
    "beta-conditional-weighted": Method(
        "Beta-conditional, age-weighted",
        "The factors’ history replayed through recent sensitivities, recent periods counting more.",
        beta_conditional.beta_conditional_weighted,
        (),
        long_history=True,
    ),
    "garch": Method(
        "GARCH-t",
        "Volatility that jumps with shocks and then settles, with a fat tail, refitted every year.",
        garch.garch,
        ("mean",),
    ),
    "gjr-garch": Method(
        "Daily GJR-GARCH-t",
        "GARCH-t on daily returns, in which a fall raises volatility more than a rise does.",
        gjr_garch.gjr_garch,
        ("mean",),
    ),
    "tail-median": Method(
        "Tail median",
        "The middle one of the sample’s worst losses, which lies beyond VaR and is not a VaR.",
        historical.tail_median,
        ("window",),
        is_var=False,
    ),
}


def riskmetrics(returns: pd.Series, settings: Settings | None = None) -> ScaledForecast:
    """Forecast one-period VaR from a series' own weighted variance, with a normal tail.

    Parameters
    ----------
    returns : pandas.Series
        Simple returns in decimals, by date. Missing values are left out.
    settings : Settings, optional
        Only ``variance_decay`` and ``mean`` are used.

    Returns
    -------
    Forecast
        The first forecast is issued on the 52nd return. The record also has the series ``mean``,
        ``volatility`` and ``standardised``, by the date that was forecast.

    Raises
    ------
    AnalysisError
        If the index is not of rising, unique dates, or a return is infinite or below -1.
    """
    return own_variance(History(returns), settings or Settings())


@overload
def forecast(
    source: ComponentVaR | RiskModel | History | pd.Series,
    method: Scaled = ...,
    settings: Settings | None = ...,
    progress: Progress = ...,
) -> ScaledForecast: ...
@overload
def forecast(
    source: ComponentVaR | RiskModel | History | pd.Series,
    method: str,
    settings: Settings | None = ...,
    progress: Progress = ...,
) -> Forecast: ...
def forecast(
    source: ComponentVaR | RiskModel | History | pd.Series,
    method: str = "component",
    settings: Settings | None = None,
    progress: Progress = no_progress,
) -> Forecast:
    """Forecast one-period VaR at every past date by one method, for a backtest.

    Each forecast uses the returns up to its date of issue, and is for the period after that date.

    Parameters
    ----------
    source : ComponentVaR, RiskModel, History or pandas.Series
        A firm's result or its model, or the simple returns of an index or a portfolio in decimals,
        by date. A `History` can add a longer history of the factors.
    method : str, default "component"
        A key of `METHODS`.
    settings : Settings, optional
        ``METHODS[method].uses`` names those that matter. Where there is a model, its own estimator,
        decays and mean replace these. The confidence is chosen later, and the horizon is not used.
        By default they are those of a `ComponentVaR`, and otherwise the ``calibrated`` preset. A
        `RiskModel` does not know its result's tail law.
    progress : callable, optional
        It may be called during long work with the fraction that is done, from 0 to 1.

    Returns
    -------
    Forecast
        It is empty if the history is too short for the method.

    Raises
    ------
    AnalysisError
        If there is no such method, the method needs a model, factors or daily returns that
        ``source`` lacks, or the returns are not valid.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> record = forecast(returns["Airline"], "historical")
    >>> record.threshold(0.95).index[0] == returns.index[52]
    True
    """
    require_choice("model", method, METHODS)
    if isinstance(source, ComponentVaR):
        settings = settings or source.settings
        source = source.model
    if isinstance(source, RiskModel):
        source = History.of(source)
    history = source if isinstance(source, History) else History(source)
    settings = settings or Settings()
    if (model := history.model) is not None:
        settings = replace(
            settings,
            estimator=model.fit.estimator,
            exposure_decay=model.fit.decay,
            variance_decay=model.variance_decay,
            mean=model.mean,
        )
    return METHODS[method].run(history, settings, progress)
