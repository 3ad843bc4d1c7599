"""Beta-conditional scenarios, and their record on both sides."""

import numpy as np
import pandas as pd

from analytics.methods.beta.outlook import BetaOutlook
from components.figures.base import Figure, Trace, axis, figure, iso, line, timeline
from components.figures.palette import ACCENT, ALERT, GREY, Theme
from components.figures.thinning import packed

_UPSIDE = "#009E73"
_BINS = 40


def scenario_histogram(outlook: BetaOutlook, title: str, theme: Theme) -> Figure:
    """The weight of the scenarios by return, with the VaR on either side."""
    bins = outlook.histogram(_BINS)
    bars = {
        "type": "bar",
        "name": "Scenarios",
        "x": packed((bins["from"] + bins["to"]) / 2),
        "y": packed(bins["weight"]),
        "marker": {"color": GREY},
        "hovertemplate": "Around %{x:.1%}: a chance of %{y:.1%}<extra></extra>",
    }

    def limit(name: str, value: float, colour: str, dash: str) -> Trace:
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": packed(np.full(2, value)),
            "y": packed([0, bins["weight"].max()]),
            "line": {"color": colour, "width": 2, "dash": dash},
            "hovertemplate": f"{name}: %{{x:.1%}}<extra></extra>",
        }

    traces = [
        bars,
        limit("VaR", -outlook.var, ACCENT, "solid"),
        limit("Upside VaR", outlook.gain, _UPSIDE, "dash"),
    ]
    x = axis(theme, title, tickformat=".1~%", showgrid=False, zeroline=False)
    y = axis(theme, "Chance", tickformat=".1~%")
    return figure(traces, theme, 280, xaxis=x, yaxis=y, bargap=0.08)


def two_sided_breaches(
    record: pd.DataFrame, title: str, date: pd.Timestamp, theme: Theme
) -> Figure:
    """Returns between the two limits that were drawn the period before."""

    def marks(side: str, colour: str, symbol: str) -> Trace:
        returns = record["return"][record[side]]
        return {
            "type": "scatter",
            "mode": "markers",
            "name": f"{side.capitalize()} breach",
            "x": iso(returns.index),
            "y": packed(returns),
            "marker": {"color": colour, "size": 7, "symbol": symbol},
            "hoverinfo": "skip",
        }

    traces = [
        line(record["return"], "Return", GREY, hover=".1%", width=1),
        line(record["lower"], "VaR", ACCENT, hover=".1%"),
        line(record["upper"], "Upside VaR", _UPSIDE, hover=".1%"),
        marks("downside", ALERT, "diamond"),
        marks("upside", _UPSIDE, "circle"),
    ]
    return timeline(traces, theme, date, title, 340, tickformat=".1~%")
