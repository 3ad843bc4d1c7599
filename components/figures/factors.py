"""Exposures, volatilities and correlations."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics import ExposureBands
from components.figures.base import Figure, Trace, label, line, timeline, with_gaps
from components.figures.palette import SERIES, Theme, translucent
from components.figures.panels import panels
from components.figures.var_split import Scale

_DASHES = ("solid", "dash", "dot")
_EXPOSURE_HOVER = (
    ": %{y:.2f}, in a band of %{customdata[0]:.2f} to %{customdata[1]:.2f}<extra></extra>"
)


def exposure_panels(
    firm: str,
    bands: ExposureBands,
    peers: Mapping[str, pd.DataFrame],
    colours: Mapping[str, str],
    date: pd.Timestamp,
    theme: Theme,
) -> Figure:
    """A panel per factor: the firm's exposure in its band, and any peers as thin lines."""
    # A fill cannot have gaps, so the band closes to nothing where there is no exposure.
    lower, upper = (with_gaps(edge.fillna(0)) for edge in (bands.lower, bands.upper))
    traces = {}
    for factor in bands.exposures.columns:
        # Among peers the firm has the text's colour, so that one legend entry fits every panel.
        colour = theme.ink if peers else colours[factor]
        own = line(bands.exposures[factor], firm, colour, hover=".2f", width=2)
        others = [
            line(
                exposures[factor],
                peer,
                SERIES[index % len(SERIES)],
                hover=".2f",
                width=1,
                dash=_DASHES[index // len(SERIES) % len(_DASHES)],
            )
            for index, (peer, exposures) in enumerate(peers.items())
        ]
        edges = np.column_stack([lower[factor], upper[factor]])
        own["customdata"], own["hovertemplate"] = edges, label(firm) + _EXPOSURE_HOVER
        band = _band(own, edges, colours[factor])
        traces[factor] = [*band, *others, {**own, "showlegend": bool(peers), "legendrank": 0}]
    return panels(
        traces,
        theme,
        date,
        "Exposure (% per 1% move)",
        share_y=False,
        row_height=250,
        rangemode="tozero",
    )


def _band(own: Trace, edges: np.ndarray, colour: str) -> list[Trace]:
    """The fill between the two columns of ``edges``, on the dates of the firm's own line.

    Nobody hovers over it, which spares Plotly reading its dates.
    """
    lower, upper = (
        {
            "type": "scatter",
            "mode": "lines",
            "timeline": own["timeline"],
            "y": edge,
            "line": {"width": 0},
            "hoverinfo": "skip",
            "showlegend": False,
        }
        for edge in edges.T
    )
    return [lower, {**upper, "fill": "tonexty", "fillcolor": translucent(colour, 0.22)}]


def volatility_panels(
    volatilities: pd.DataFrame,
    colours: Mapping[str, str],
    scale: Scale,
    date: pd.Timestamp,
    theme: Theme,
    *,
    share_y: bool,
) -> Figure:
    traces = {
        name: [
            line(volatilities[name], name, colours[name], hover=scale.hover)
            | {
                "fill": "tozeroy",
                "fillcolor": translucent(colours[name], 0.15),
                "showlegend": False,
            }
        ]
        for name in volatilities.columns
    }
    return panels(traces, theme, date, scale.title, share_y=share_y, tickformat=scale.ticks)


def factor_lines(
    values: pd.DataFrame, colours: Mapping[str, str], scale: Scale, date: pd.Timestamp, theme: Theme
) -> Figure:
    """A line per column, in one panel."""
    traces = [line(values[name], name, colours[name], hover=scale.hover) for name in values.columns]
    return timeline(traces, theme, date, scale.title, 340, tickformat=scale.ticks)


def correlation_history(values: pd.Series, date: pd.Timestamp, theme: Theme) -> Figure:
    trace = line(values, "Correlation", theme.ink, hover=".2f", width=1.3) | {"showlegend": False}
    return timeline([trace], theme, date, "Correlation (−1 to 1)", range=[-1.02, 1.02])
