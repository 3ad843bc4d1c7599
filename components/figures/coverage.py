"""When each series has data."""

from collections.abc import Mapping, Sequence

import pandas as pd

from components.figures.base import Figure, Trace, figure, label, named_axis, time_axis
from components.figures.palette import ALERT, GREY, Theme
from components.figures.thinning import DAY_MILLISECONDS


def coverage_bars(
    stretches: Mapping[str, Sequence[tuple[pd.Timestamp, pd.Timestamp]]],
    names: Mapping[str, str],
    colours: Mapping[str, str],
    marks: Sequence[tuple[str, pd.Timestamp, str]],
    theme: Theme,
) -> Figure:
    """A row of bars per series key. ``marks`` are findings: a key, a date and a title."""
    places = {key: place for place, key in enumerate(stretches)}
    bars = [(key, first, last) for key, own in stretches.items() for first, last in own]
    traces: list[Trace] = [
        {
            "type": "bar",
            "orientation": "h",
            "base": [f"{first:%Y-%m-%d}" for _, first, _ in bars],
            "x": [((last - first).days + 1) * DAY_MILLISECONDS for _, first, last in bars],
            "y": [places[key] for key, _, _ in bars],
            "marker": {"color": [colours.get(key, GREY) for key, _, _ in bars]},
            "customdata": [
                f"{label(names[key])}: {first:%Y-%m-%d} to {last:%Y-%m-%d}"
                for key, first, last in bars
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        }
    ]
    if marks:
        outline = {"color": theme.surface, "width": 1}
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": "Finding",
                "x": [f"{date:%Y-%m-%d}" for _, date, _ in marks],
                "y": [places[key] for key, _, _ in marks],
                "marker": {"color": ALERT, "symbol": "diamond", "size": 10, "line": outline},
                "customdata": [label(title) for _, _, title in marks],
                "hovertemplate": "%{x}: %{customdata}<extra></extra>",
            }
        )
    return figure(
        traces,
        theme,
        50 + 24 * len(places),
        xaxis=time_axis(theme) | {"showgrid": True},
        yaxis=named_axis(
            theme, [names[key] for key in places], most=34, range=[len(places) - 0.5, -0.5]
        ),
        barmode="overlay",
        bargap=0.45,
        hovermode="closest",
    )
