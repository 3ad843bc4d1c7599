"""What all figures share: the look, safe labels, and lines through time."""

import datetime
import html
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from components.figures.names import axis_title, labels
from components.figures.names import label as label
from components.figures.palette import EVENT, Theme
from components.figures.thinning import DAY_MILLISECONDS, Timeline, days_of, span

Figure = dict[str, Any]
Trace = dict[str, Any]
Dated = TypeVar("Dated", pd.Series, pd.DataFrame)
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
# A step between two dates is a gap if it is longer than both of these.
_GAP_IN_USUAL_STEPS = 2.5
_GAP_IN_DAYS = 10
# Room for the usual labels of a chart through time. Plotly draws it twice if its margins change.
TIME_MARGINS = {"l": 66, "r": 14, "t": 14, "b": 45}
_PLOTLY_LEGEND_RANK = 1000  # of a trace that names none


def iso(dates: pd.Index) -> list[str]:
    return days_of(dates).astype(str).tolist()


def with_gaps(values: Dated) -> Dated:
    """Add empty rows inside long gaps, so that no line is drawn across missing dates."""
    dates = values.index.to_numpy()
    if len(dates) < 3:
        return values
    steps, day = np.diff(dates), np.timedelta64(1, "D")
    longest_step = max(_GAP_IN_USUAL_STEPS * np.median(steps), _GAP_IN_DAYS * day)
    gaps = np.flatnonzero(steps > longest_step)
    if not gaps.size:
        return values
    first_missing, last_missing = dates[gaps] + day, dates[gaps + 1] - day
    return values.reindex(np.sort(np.concatenate([dates, first_missing, last_missing])))


def line(series: pd.Series, name: str, colour: str, *, hover: str, **style: Any) -> Trace:
    """A series through time. ``hover`` is a d3 number format; ``style`` goes to the line."""
    series = with_gaps(series)
    values = series.to_numpy(dtype=float)
    return {
        "type": "scatter",
        "mode": "lines" if len(series) > 1 else "markers",
        "name": label(name),
        "timeline": Timeline(days_of(series.index), values),
        "y": values,
        "line": {"color": colour, "width": 1.6, **style},
        "hovertemplate": f"{label(name)}: %{{y:{hover}}}<extra></extra>",
    }


def axis(theme: Theme, title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "title": axis_title(title),
        "gridcolor": theme.grid,
        "zerolinecolor": theme.muted,
        "zerolinewidth": 1,
        "automargin": True,
        "ticklabelstandoff": 4,
        **more,
    }


def time_axis(theme: Theme, **more: Any) -> dict[str, Any]:
    spikes: dict[str, Any] = {"spikecolor": theme.muted, "spikethickness": 1, "spikedash": "solid"}
    # The day comes before the month, as in the text. Ticks a month or more apart have no day.
    days = [{"dtickrange": [DAY_MILLISECONDS, 27 * DAY_MILLISECONDS], "value": "%-d %b\n%Y"}]
    dates: dict[str, Any] = {"type": "date", "hoverformat": "%-d %b %Y", "tickformatstops": days}
    return axis(theme, showgrid=False, tickangle=0, **dates, **spikes, **more)


def named_axis(theme: Theme, names: list[str], most: int = 28, **more: Any) -> dict[str, Any]:
    """An axis whose positions 0, 1, ... carry names, so that no name is read as a number or date."""
    ticks: dict[str, Any] = {
        "tickvals": list(range(len(names))),
        "ticktext": labels(names, most),
    }
    plain: dict[str, Any] = {"showgrid": False, "ticks": "", "zeroline": False, "fixedrange": True}
    return axis(theme, **ticks, **plain, tickfont={"color": theme.ink}, **more)


def date_marker(date: pd.Timestamp, theme: Theme, suffix: str = "") -> dict[str, Any]:
    """A dotted line at the as-of date."""
    return {
        "type": "line",
        "xref": f"x{suffix}",
        "yref": f"y{suffix} domain",
        "x0": f"{date:%Y-%m-%d}",
        "x1": f"{date:%Y-%m-%d}",
        "y0": 0,
        "y1": 1,
        "line": {"color": theme.ink, "width": 1, "dash": "dot"},
    }


def figure(traces: list[Trace], theme: Theme, height: int, **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "height": height,
            "margin": {"l": 8, "r": 14, "t": 8, "b": 8},
            "font": {"family": FONT, "size": 12, "color": theme.muted},
            "paper_bgcolor": theme.surface,
            "plot_bgcolor": theme.surface,
            "hoverlabel": {
                "bgcolor": theme.surface,
                "bordercolor": theme.muted,
                "align": "left",
                "font": {"family": FONT, "color": theme.ink},
            },
            # The page draws its own legend, which wraps better. This one is for saved images.
            "showlegend": False,
            "legend": {"orientation": "h", "traceorder": "normal", "font": {"color": theme.ink}},
            **layout,
        },
    }


def timeline(
    traces: list[Trace], theme: Theme, date: pd.Timestamp, title: str, height: int = 320, **y: Any
) -> Figure:
    """One panel through time, with the as-of date marked."""
    return figure(
        traces,
        theme,
        height,
        margin=dict(TIME_MARGINS),
        xaxis=time_axis(theme),
        yaxis=axis(theme, title, **y),
        shapes=[date_marker(date, theme)],
        hovermode="x unified",
    )


def legend(drawn: Figure) -> list[tuple[str, str, str]]:
    """Each listed trace's name as plain text, its colour, and its mark: area, a dash or a symbol."""
    entries = []
    listed = [trace for trace in drawn["data"] if trace.get("showlegend", "name" in trace)]
    for trace in sorted(listed, key=lambda trace: trace.get("legendrank", _PLOTLY_LEGEND_RANK)):
        marker = trace.get("marker", {})
        if "fillcolor" in trace or trace["type"] == "bar":
            colour, mark = trace.get("fillcolor") or marker["color"], "area"
        elif "line" in trace:
            colour, mark = trace["line"]["color"], trace["line"].get("dash", "solid")
        else:
            colour, mark = marker["color"], marker.get("symbol", "circle")
        entries.append((html.unescape(trace["name"]), colour, mark))
    return entries


def mark_events(drawn: Figure, events: Sequence[tuple[datetime.date, str]], theme: Theme) -> None:
    """A line at each event within the chart's dates, in every panel, and its name in the first."""
    whole, layout = span(drawn), drawn["layout"]
    if whole is None:
        return
    first, last = whole
    suffixes = [key.removeprefix("xaxis") for key in layout if key.startswith("xaxis")]
    for date, name in events:
        if not first <= np.datetime64(date) <= last:
            continue
        for suffix in suffixes:
            mark = date_marker(pd.Timestamp(date), theme, suffix)
            mark["line"] = {"color": EVENT, "width": 1.5, "dash": "dash"}
            if not suffix:  # The first panel's axes have no number.
                font = {"size": 11, "color": theme.ink}
                mark["label"] = {
                    "text": label(name, 30),
                    "font": font,
                    "textposition": "end",
                    "xanchor": "right",
                    "yanchor": "top",
                }
            layout.setdefault("shapes", []).append(mark)
