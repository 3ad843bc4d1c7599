"""Component VaR through time and on one date."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from components.figures.base import (
    Figure,
    Trace,
    axis,
    figure,
    label,
    line,
    named_axis,
    with_gaps,
)
from components.figures.names import labels
from components.figures.palette import Theme
from components.figures.panels import panels
from components.figures.thinning import Timeline, days_of

# A negative layer thinner than this share of the chart is under a pixel, and is not drawn.
_UNSEEN = 0.002
_LONGEST_NAME = 40


@dataclass(frozen=True)
class Scale:
    """How a quantity is titled and written, in d3 number formats."""

    title: str
    ticks: str = ".1~%"
    hover: str = ".2%"


def stacked_history(
    components: Mapping[str, pd.DataFrame],
    colours: Mapping[str, str],
    scale: Scale,
    date: pd.Timestamp | None,
    theme: Theme,
    highlight: str | None = None,
) -> Figure:
    """A panel per firm: positive parts stack up, negative ones down, and the total is a line."""
    traces = {firm: _stack(parts, colours, scale, theme) for firm, parts in components.items()}
    return panels(
        traces,
        theme,
        date,
        scale.title,
        share_y=True,
        highlight=highlight,
        row_height=280,
        tickformat=scale.ticks,
    )


def _stack(
    parts: pd.DataFrame, colours: Mapping[str, str], scale: Scale, theme: Theme
) -> list[Trace]:
    # Running sums filled to zero, outermost first, draw faster than Plotly's own stacking.
    parts = with_gaps(parts)
    sums = parts.to_numpy().sum(axis=1)
    values = np.nan_to_num(parts.to_numpy())
    timeline = Timeline(days_of(parts.index), sums, troughs=False)
    total = line(pd.Series(sums, parts.index), "Total VaR", theme.ink, hover=scale.hover, width=1)
    traces: list[Trace] = []
    unseen = _UNSEEN * np.abs(values).sum(axis=1).max(initial=0)
    for side, is_upper in (np.maximum(values, 0), True), (np.minimum(values, 0), False):
        edges = side.cumsum(axis=1)
        for column, name in reversed(list(enumerate(parts.columns))):
            if is_upper or side[:, column].min() < -unseen:
                traces.append(
                    {
                        "type": "scatter",
                        "mode": "none",
                        "name": label(name),
                        "timeline": timeline,
                        "y": edges[:, column],
                        "fill": "tozeroy",
                        "fillcolor": colours[name],
                        "hoverinfo": "skip",
                        "showlegend": is_upper,
                        "legendrank": column,
                    }
                )
    rows = [
        f"<span style='color:{colours[name]}'>■</span> {label(name)}: "
        f"%{{customdata[{column}]:{scale.hover}}}"
        for column, name in enumerate(parts.columns)
    ]
    hover = "<br>".join([f"<b>Total VaR: %{{y:{scale.hover}}}</b>", *rows]) + "<extra></extra>"
    total |= {"timeline": timeline, "y": sums}
    # Only this unseen twin of the total has the exact dates, for hovering and clicking.
    twin = {"line": {"width": 0}, "showlegend": False, "customdata": values, "hovertemplate": hover}
    return [*traces, total | {"hoverinfo": "skip", "hovertemplate": None}, total | twin]


def split_bars(
    now: pd.Series,
    before: pd.Series | None,
    texts: Sequence[str],
    colours: Mapping[str, str],
    scale: Scale,
    theme: Theme,
    before_name: str = "A year ago",
) -> Figure:
    """A bar per source with its figures at the right, and a tick where it stood before."""
    names = list(now.index)
    common = {"y": list(range(len(names))), "customdata": [label(name) for name in names]}
    traces: list[Trace] = [
        {
            "type": "bar",
            "orientation": "h",
            "x": now.tolist(),
            **common,
            "marker": {"color": [colours[name] for name in names], "cornerradius": 3},
            "hovertemplate": f"%{{customdata}}: %{{x:{scale.hover}}}<extra></extra>",
            "showlegend": False,
        }
    ]
    if before is not None:
        tick = {
            "symbol": "line-ns",
            "size": 16,
            "color": theme.ink,
            "line": {"width": 2, "color": theme.ink},
        }
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": before_name,
                "x": before[names].tolist(),
                **common,
                "marker": tick,
                "hovertemplate": f"{before_name}: %{{x:{scale.hover}}}<extra></extra>",
            }
        )
    return _rows(traces, names, texts, scale, theme)


def peer_bars(
    components: pd.DataFrame,
    texts: Sequence[str],
    firm: str,
    colours: Mapping[str, str],
    scale: Scale,
    theme: Theme,
) -> Figure:
    """A stacked bar per row of ``components``, with one firm's name in bold."""
    firms = list(components.index)
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": label(name),
            "x": values.tolist(),
            "y": list(range(len(firms))),
            "marker": {"color": colours[str(name)]},
            "hovertemplate": f"{label(name)}: %{{x:{scale.hover}}}<extra></extra>",
        }
        for name, values in components.items()
    ]
    return _rows(traces, firms, texts, scale, theme, bold=[firm], barmode="relative")


def _rows(
    traces: list[Trace],
    names: list[str],
    texts: Sequence[str],
    scale: Scale,
    theme: Theme,
    bold: Sequence[str] = (),
    **layout: object,
) -> Figure:
    """Horizontal bars between names on the left and figures on the right."""
    downwards = [len(names) - 0.5, -0.5]
    # Plotly draws an axis only when a trace is on it.
    anchor = {"type": "scatter", "x": [None], "y": [0], "yaxis": "y2", "showlegend": False}
    return figure(
        [*traces, anchor],
        theme,
        max(300, 60 + 30 * len(names)),
        xaxis=axis(
            theme, scale.title, tickformat=scale.ticks, fixedrange=True, tickangle=0, nticks=7
        ),
        yaxis=named_axis(theme, names, range=downwards)
        | {"ticktext": labels(names, _LONGEST_NAME, bold)},
        yaxis2=named_axis(
            theme, list(texts), most=40, range=downwards, overlaying="y", side="right"
        ),
        meta={"rows": [*map(str, names)], "most": _LONGEST_NAME, "bold": list(bold)},
        bargap=max(0.35, 1 - len(names) / 5),  # A lone bar does not fill the chart.
        hovermode="closest",
        **layout,
    )
