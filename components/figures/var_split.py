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
    named_axis,
    with_gaps,
)
from components.figures.grid import axis_suffix
from components.figures.names import labels
from components.figures.palette import Theme
from components.figures.panels import panels
from components.figures.thinning import Timeline, days_of

# A negative layer thinner than this share of the axis is under a pixel, and is not drawn.
_UNSEEN = 0.004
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
    *,
    dates: tuple[pd.Timestamp, pd.Timestamp] | None = None,
    hidden: Sequence[str] = (),
    share_y: bool = True,
) -> Figure:
    """A panel per firm: positive parts stack up, negative ones down, and the total is a line.

    Only the rows from the first to the last of ``dates`` are drawn. The ``hidden`` sources are left
    out of the stack and of the line, so that the axis fits the rest.
    """
    in_range = {
        firm: parts.loc[dates[0] : dates[1]] if dates else parts
        for firm, parts in components.items()
    }
    heights = {firm: _height(parts, hidden) for firm, parts in in_range.items()}
    traces = {}
    for firm, parts in in_range.items():
        height = max(heights.values()) if share_y else heights[firm]
        traces[firm] = _stack(parts, hidden, _UNSEEN * height, colours, scale, theme)
    drawn = panels(
        traces,
        theme,
        date,
        scale.title,
        share_y=share_y,
        highlight=highlight,
        row_height=280,
        tickformat=scale.ticks,
    )
    for place, (firm, parts) in enumerate(components.items()):
        if dates and in_range[firm].empty:
            _explain_emptiness(drawn, axis_suffix(place), parts.index, dates[0], share_y)
    return drawn


def total_name(hidden: Sequence[str]) -> str:
    """What the line over a stack is called."""
    return "Sum of those shown" if hidden else "Total VaR"


def _height(parts: pd.DataFrame, hidden: Sequence[str]) -> float:
    shown = np.nan_to_num(parts.to_numpy()[:, [name not in hidden for name in parts.columns]])
    return float(np.abs(shown).sum(axis=1).max(initial=0))


def _explain_emptiness(
    drawn: Figure, suffix: str, history: pd.Index, start: pd.Timestamp, share_y: bool
) -> None:
    if history[-1] < start:
        text = f"No results<br>after {history[-1]:%b %Y}"
    elif history[0] > start:
        text = f"No results<br>before {history[0]:%b %Y}"
    else:
        text = "No results<br>in this range"
    panel = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain"}
    corners = {"x0": 0, "x1": 1, "y0": 0, "y1": 1}
    note = {"type": "rect", **panel, **corners, "line": {"width": 0}, "label": {"text": text}}
    drawn["layout"]["shapes"].append(note)
    if not share_y:  # An axis without data would make up its figures.
        drawn["layout"][f"yaxis{suffix}"]["visible"] = False


def _stack(
    parts: pd.DataFrame,
    hidden: Sequence[str],
    unseen: float,
    colours: Mapping[str, str],
    scale: Scale,
    theme: Theme,
) -> list[Trace]:
    """The layers and the line of one panel. Plotly's time goes with the number of traces."""
    parts = with_gaps(parts)
    is_shown = [name not in hidden for name in parts.columns]
    names = [name for name in parts.columns if name not in hidden]
    sums = parts.to_numpy()[:, is_shown].sum(axis=1)
    values = np.nan_to_num(parts.to_numpy()[:, is_shown])
    timeline = Timeline(days_of(parts.index), sums, troughs=False)
    layers = _layers(values, names, unseen, colours, timeline) if len(parts) else []

    rows = [f"<b>{total_name(hidden)}: %{{y:{scale.hover}}}</b>"]
    for column, name in enumerate(names):
        swatch = f"<span style='color:{colours[name]}'>■</span>"
        rows.append(f"{swatch} {label(name)}: %{{customdata[{column}]:{scale.hover}}}")
    if hidden:
        values = np.column_stack([values, parts.to_numpy().sum(axis=1)])
        rows.append(f"Total VaR: %{{customdata[{len(names)}]:{scale.hover}}}")
    total = {
        "type": "scatter",
        "mode": "markers" if len(parts) == 1 else "lines",
        "name": total_name(hidden),
        "timeline": timeline,
        "outline": True,
        "y": sums,
        "line": {"color": theme.ink, "width": 1},
        "customdata": values,
        "hovertemplate": "<br>".join(rows) + "<extra></extra>",
    }
    return [*layers, total]


def _layers(
    values: np.ndarray,
    names: Sequence[str],
    unseen: float,
    colours: Mapping[str, str],
    timeline: Timeline,
) -> list[Trace]:
    # Running sums filled to zero, outermost first, draw faster than Plotly's own stacking.
    layers: list[Trace] = []
    for side, is_upper in (np.maximum(values, 0), True), (np.minimum(values, 0), False):
        edges = side.cumsum(axis=1)
        for column, name in reversed(list(enumerate(names))):
            if is_upper or side[:, column].min() < -unseen:
                layers.append(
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
    return layers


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
