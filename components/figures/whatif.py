"""Before and after, curves over a choice, and spreads of outcomes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from components.figures.base import Figure, Trace, axis, figure, label
from components.figures.palette import ACCENT, GREY, Theme, translucent
from components.figures.thinning import packed
from components.figures.var_split import Scale

_BINS = 80


def curve(values: pd.Series, name: str, colour: str, hover: str, **style: Any) -> Trace:
    """A line of values against their index."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": label(name),
        "x": packed(values.index),
        "y": packed(values),
        "line": {"color": colour, "width": 2.2, **style},
        "hovertemplate": f"{label(name)}: %{{y:{hover}}}<extra></extra>",
    }


def point(x: float, y: float, name: str, colour: str, hover: str, symbol: str = "circle") -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": label(name),
        "x": [x],
        "y": [y],
        "marker": {"color": colour, "size": 11, "symbol": symbol},
        "cliponaxis": False,
        "hovertemplate": f"{label(name)}: %{{y:{hover}}}<extra></extra>",
    }


def plane(traces: Sequence[Trace], across: Scale, up: Scale, theme: Theme, **y: Any) -> Figure:
    return figure(
        list(traces),
        theme,
        320,
        xaxis=axis(
            theme, across.title, tickformat=across.ticks, hoverformat=across.hover, zeroline=False
        ),
        yaxis=axis(theme, up.title, tickformat=up.ticks, **y),
        hovermode="x unified",
    )


def histogram(outcomes: pd.DataFrame) -> pd.DataFrame:
    """Each column's share of scenarios per bin. The farthest 0.2% on each side are not binned."""
    low, high = np.quantile(outcomes.to_numpy(), [0.002, 0.998])
    edges = np.linspace(low, high, _BINS + 1)
    shares = {
        name: np.histogram(values, edges)[0] / len(values) for name, values in outcomes.items()
    }
    return pd.DataFrame(shares, pd.Index((edges[:-1] + edges[1:]) / 2, name="outcome"))


def spreads(shares: pd.DataFrame, var: Mapping[str, float], scale: Scale, theme: Theme) -> Figure:
    """Two distributions of profit and loss, the earlier in grey, each with a line at its VaR."""
    traces, top = [], float(shares.to_numpy().max())
    for name, colour in zip(shares.columns, (GREY, ACCENT), strict=True):
        fill = {"fill": "tozeroy", "fillcolor": translucent(colour, 0.3)}
        traces.append(curve(shares[name], name, colour, ".1%", shape="hvh", width=1.3) | fill)
        edge = pd.Series([0, top], [-var[name]] * 2)
        traces.append(
            curve(edge, f"VaR {name.lower()}", colour, "", dash="dash")
            | {"hovertemplate": None, "hoverinfo": "skip"}
        )
    return plane(traces, scale, Scale("Share of outcomes"), theme, rangemode="tozero")
