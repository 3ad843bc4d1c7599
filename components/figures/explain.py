"""Waterfalls, ranges and limits."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from components.figures.base import (
    Figure,
    axis,
    figure,
    iso,
    label,
    line,
    named_axis,
    timeline,
)
from components.figures.palette import ALERT, Theme
from components.figures.thinning import packed
from components.figures.var_split import Scale, split_bars


def waterfall_spans(steps: pd.Series, totals: Sequence[object]) -> pd.DataFrame:
    """Where each bar starts and ends. The bars named in ``totals`` stand on zero."""
    is_total = steps.index.isin(totals)
    opening = steps.iloc[0] if is_total[0] else 0
    running = opening + steps.where(~is_total, 0).cumsum()
    return pd.DataFrame(
        {"start": (running - steps).where(~is_total, 0), "end": running.where(~is_total, steps)}
    )


def waterfall(
    steps: pd.Series,
    totals: Sequence[object],
    texts: Sequence[str],
    colours: Sequence[str],
    scale: Scale,
    theme: Theme,
) -> Figure:
    spans, places = waterfall_spans(steps, totals), list(range(len(steps)))
    low, high = min(0, spans.min().min()), max(0, spans.max().max())
    room = 0.15 * (high - low)  # for the labels
    # The label of a bar that falls to just above zero would stand on the axis.
    cramped = (steps.to_numpy() < 0) & spans["end"].between(0, room / 2).to_numpy()
    inside = cramped & (steps.to_numpy() < -room / 2)
    labels_below_zero = low < 0 or (cramped & ~inside).any()
    bottom = low - room if labels_below_zero else float(low)
    bars = {
        "type": "bar",
        "x": places,
        "y": steps.tolist(),
        "base": spans["start"].tolist(),
        "marker": {"color": list(colours)},
        "text": [label(text) for text in texts],
        "textposition": ["inside" if each else "outside" for each in inside],
        "outsidetextfont": {"color": theme.ink},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    links = [
        {
            "type": "line",
            "x0": place + 0.3,
            "x1": place + 0.7,
            "y0": level,
            "y1": level,
            "line": {"color": theme.muted, "width": 1},
        }
        for place, level in zip(places[:-1], spans["end"], strict=False)
    ]
    return figure(
        [bars],
        theme,
        360,
        xaxis=named_axis(theme, list(map(str, steps.index)), most=24, autotickangles=[0, -30, -60]),
        yaxis=axis(
            theme,
            scale.title,
            tickformat=scale.ticks,
            range=[bottom, high + room],
            fixedrange=True,
        ),
        shapes=links,
        bargap=0.4,
    )


def ranges(
    table: pd.DataFrame,
    texts: Sequence[str],
    colours: Mapping[str, str],
    scale: Scale,
    theme: Theme,
) -> Figure:
    """Bars of ``component_var`` with whiskers from ``lower`` to ``upper``."""
    drawn = split_bars(table["component_var"], None, texts, colours, scale, theme)
    half = (table["upper"] - table["lower"]) / 2
    drawn["data"].append(
        {
            "type": "scatter",
            "mode": "none",
            "x": (table["lower"] + half).tolist(),
            "y": list(range(len(table))),
            "error_x": {"array": half.tolist(), "color": theme.ink, "thickness": 1.5, "width": 5},
            "hoverinfo": "skip",
            "showlegend": False,
        }
    )
    return drawn


def against_limit(
    values: pd.Series, most: float, name: str, colour: str, date: pd.Timestamp, theme: Theme
) -> Figure:
    over = values[values > most]
    marks = {
        "type": "scatter",
        "mode": "markers",
        "name": "Over the limit",
        "x": iso(over.index),
        "y": packed(over),
        "marker": {"color": ALERT, "size": 5},
        "hoverinfo": "skip",
    }
    limit = pd.Series(np.full(len(values), most), values.index)
    traces = [
        line(values, name, colour, hover=".1%"),
        line(limit, "Limit", ALERT, hover=".1%", dash="dash"),
        marks,
    ]
    return timeline(traces, theme, date, f"{name}, %", tickformat=".1~%", rangemode="tozero")
