"""Forecasts against outcomes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.methods.registry import ScaledForecast
from components.figures.base import Figure, Trace, axis, iso, line, timeline
from components.figures.palette import ACCENT, ALERT, GREY, Theme
from components.figures.panels import panels
from components.figures.thinning import packed

_TAIL_SHOWN = 0.12


def breach_history(
    history: pd.DataFrame, name: str, title: str, date: pd.Timestamp, theme: Theme
) -> Figure:
    """Returns against the VaR line that was drawn the period before."""
    breaches = history["return"][history["breach"]]
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": "Breach",
        "x": iso(breaches.index),
        "y": packed(breaches),
        "marker": {"color": ALERT, "size": 7, "symbol": "diamond"},
        "hoverinfo": "skip",
    }
    traces = [
        line(history["return"], "Return", GREY, hover=".1%", width=1),
        line(history["threshold"], name, ACCENT, hover=".1%"),
        marks,
    ]
    return timeline(traces, theme, date, title, 340, tickformat=".1~%")


def cumulative(record: ScaledForecast) -> pd.DataFrame:
    """Each standardised return with the share at or below it, observed and assumed."""
    values = np.sort(record.standardised.to_numpy())
    observed = np.arange(1, len(values) + 1) / len(values)
    return pd.DataFrame(
        {"standardised_return": values, "observed": observed, "assumed": record.law.cdf(values)}
    )


def distribution_panels(
    records: Mapping[str, ScaledForecast], theme: Theme, *, left_tail: bool
) -> Figure:
    """A panel per method: the empirical distribution of standardised returns against its law."""
    traces = {}
    for method, record in records.items():
        steps, grid = cumulative(record), np.linspace(-6, 6, 241)
        traces[f"{method} ({record.law.label} law)"] = [
            _curve("Observed", steps["standardised_return"], steps["observed"], ACCENT, shape="hv"),
            _curve("Assumed", grid, record.law.cdf(grid), theme.ink, dash="dash", width=1.3),
        ]
    x = axis(
        theme,
        "Return, in forecast standard deviations",
        range=[-5, -1] if left_tail else [-4.5, 4.5],
        zeroline=False,
        hoverformat=".2f",
    )
    return panels(
        traces,
        theme,
        None,
        "Share of returns at or below",
        share_y=True,
        x=x,
        tickformat=".0%",
        range=[0, _TAIL_SHOWN if left_tail else 1.02],
    )


def _curve(name: str, x: object, y: object, colour: str, **style: object) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": packed(x),
        "y": packed(y),
        "line": {"color": colour, "width": 2, **style},
        "hovertemplate": f"{name}: %{{y:.1%}}<extra></extra>",
    }
