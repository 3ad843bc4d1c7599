"""The component model's own forecasts."""

from dataclasses import replace

from analytics.methods.base import History, Progress, ScaledForecast, no_progress
from analytics.model.estimates import estimates_of
from analytics.model.tail_laws import laws_of
from analytics.settings import Settings


def component(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    model = history.require_model()
    estimates = estimates_of(model)
    volatility = estimates.volatility
    moving = volatility > 0
    return ScaledForecast(
        model.fit.returns,
        estimates.reported_rows[moving],
        laws_of(model, settings.tail, moving),
        estimates.expected[moving],
        volatility[moving],
    )


def component_fitted_q(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    return component(history, replace(settings, tail="fitted-q"))


def component_filtered(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    return component(history, replace(settings, tail="filtered"))
