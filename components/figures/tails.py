"""Returns against the normal and Tsallis laws, across horizons and across methods."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from components.figures.base import Figure, Trace, axis, figure, label
from components.figures.palette import ACCENT, ALERT, SERIES, Theme
from components.figures.panels import panels
from components.figures.thinning import packed

# The dashed line is drawn last, so that both show where the laws coincide.
LAW_NAMES = {"tsallis": "Tsallis law", "normal": "Normal law"}
_LAW_LINES = {"normal": {"color": ALERT, "dash": "dash"}, "tsallis": {"color": ACCENT}}
_OBSERVED = "What happened"
_SCORE = "Standard deviations from the mean"


def histograms(tables: Mapping[str, pd.DataFrame], theme: Theme) -> Figure:
    """A panel per horizon, on a log scale, where a rare move is as visible as a common one."""
    seen = {title: table["observed"][table["observed"] > 0] for title, table in tables.items()}
    traces = {
        title: [*_laws(table, ".3~%"), _dots(seen[title], _OBSERVED, theme.ink, ".3~%")]
        for title, table in tables.items()
    }
    x = axis(theme, _SCORE, zeroline=False, hoverformat=".1f")
    y = _log_shares(min(each.min() for each in seen.values()), 0.5)
    return panels(traces, theme, None, "Share of returns", share_y=True, x=x, row_height=300, **y)


def cumulatives(tables: Mapping[str, pd.DataFrame], theme: Theme, *, left_tail: bool) -> Figure:
    """A panel per horizon. The losses alone are drawn on a log scale."""
    y: dict[str, Any] = {"tickformat": ".0%", "range": [0, 1.02]}
    if left_tail:
        tables = {title: table[table.index <= 0] for title, table in tables.items()}
        y = _log_shares(min(table["observed"].iloc[0] for table in tables.values()), 0.7)
    traces = {
        title: [
            _curve(table["observed"], _OBSERVED, ".2%", color=theme.ink, shape="hv"),
            *_laws(table, ".2%"),
        ]
        for title, table in tables.items()
    }
    x = axis(theme, _SCORE, zeroline=False, hoverformat=".2f")
    title = "Share of returns at or below"
    return panels(traces, theme, None, title, share_y=True, x=x, row_height=300, **y)


def gaps(tables: Mapping[str, pd.DataFrame], theme: Theme) -> Figure:
    """A panel per horizon: the observed loss less each law's, by confidence."""
    traces = {
        title: [
            _curve(table[f"{law}_gap"].dropna(), name, "+.2%", **_LAW_LINES[law])
            for law, name in LAW_NAMES.items()
        ]
        for title, table in tables.items()
    }
    x = axis(theme, "Confidence", tickformat=".2~%", tickvals=[0.9, 0.93, 0.96, 0.99], tickangle=0)
    x["range"] = [0.897, 0.998]
    misses = pd.concat(tables).filter(like="_gap").stack()
    low, high = min(misses.min(), 0), max(misses.max(), 0)
    margin = (high - low) / 12
    y: dict[str, Any] = {"tickformat": ".1~%", "range": [low - margin, high + margin]}
    title = "Loss missed, % of market value"
    return panels(traces, theme, None, title, share_y=True, x=x, row_height=300, **y)


def power_laws(
    moments: pd.DataFrame, fitted: pd.DataFrame, titles: Mapping[str, str], unit: str, theme: Theme
) -> Figure:
    """A panel per moment, on log scales, where a power law is a straight line."""
    traces = {
        title: [
            _curve(fitted[name].abs().dropna(), "Power law", ".3~r", color=ACCENT),
            _dots(moments[name].abs(), _OBSERVED, theme.ink, ".3~r"),
        ]
        for name, title in titles.items()
    }
    x = _periods_axis(moments.index, f"Horizon, {unit}", theme)
    drawn = panels(
        traces, theme, None, "Log scale", share_y=False, x=x, type="log", tickformat=".2~r"
    )
    # Plotly's own ticks on a log axis run into each other.
    for axis_name, name in zip(("yaxis", "yaxis2", "yaxis3"), titles, strict=True):
        sizes = moments[name].abs()[moments[name] != 0]
        ticks = np.geomspace(sizes.min(), sizes.max(), 4) if len(sizes) else np.empty(0)
        rounded = {float(f"{tick:.2g}") for tick in ticks}
        drawn["layout"][axis_name]["tickvals"] = sorted(rounded)
    return drawn


def q_lines(table: pd.DataFrame, unit: str, theme: Theme) -> Figure:
    normal = pd.Series(1.0, table.index)
    traces = [
        _dots(table["fitted"], "Fitted at each horizon", theme.ink, ".2f"),
        _curve(table["carried"], "Carried from one period by kurtosis", ".2f", color=ACCENT),
        _curve(normal, LAW_NAMES["normal"], ".2f", **_LAW_LINES["normal"]),
    ]
    return figure(
        traces,
        theme,
        280,
        xaxis=_periods_axis(table.index, f"Horizon, {unit}", theme),
        yaxis=axis(theme, "Tail weight (Tsallis q)", range=[0.97, 1.7], tickformat=".1f"),
        hovermode="x unified",
    )


def length_lines(table: pd.DataFrame, unit: str, title: str, theme: Theme) -> Figure:
    """A line per method: VaR against the length of the sample."""
    traces = [
        _curve(table[name].dropna(), str(name), ".2%", color=SERIES[place % len(SERIES)])
        | {"mode": "lines+markers"}
        for place, name in enumerate(table.columns)
    ]
    return figure(
        traces,
        theme,
        320,
        xaxis=_periods_axis(table.index, f"Most recent {unit} used", theme),
        yaxis=axis(theme, title, tickformat=".1~%", rangemode="tozero"),
        hovermode="x unified",
    )


def _periods_axis(periods: pd.Index, title: str, theme: Theme) -> dict[str, Any]:
    return axis(theme, title, type="log", tickvals=periods.tolist(), tickformat=",d", tickangle=0)


def _log_shares(least: float, most: float) -> dict[str, Any]:
    """A log axis that ends just below the rarest observation, as the normal law falls far lower."""
    low = math.log10(least / 3)
    ticks = 10.0 ** np.arange(math.ceil(low), 0)
    return {
        "type": "log",
        "range": [low, math.log10(most)],
        "tickvals": ticks.tolist(),
        "tickformat": ".4~%",
    }


def _laws(table: pd.DataFrame, hover: str) -> list[Trace]:
    return [_curve(table[law], name, hover, **_LAW_LINES[law]) for law, name in LAW_NAMES.items()]


def _points(values: pd.Series, name: str, hover: str) -> Trace:
    return {
        "type": "scatter",
        "name": label(name),
        "x": packed(values.index),
        "y": packed(values),
        "hovertemplate": f"{label(name)}: %{{y:{hover}}}<extra></extra>",
    }


def _curve(values: pd.Series, name: str, hover: str, **style: Any) -> Trace:
    return _points(values, name, hover) | {"mode": "lines", "line": {"width": 2, **style}}


def _dots(values: pd.Series, name: str, colour: str, hover: str) -> Trace:
    return _points(values, name, hover) | {
        "mode": "markers",
        "marker": {"color": colour, "size": 6},
    }
