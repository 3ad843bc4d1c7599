"""Small charts side by side, with one time axis and one legend."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from components.figures.base import (
    TIME_MARGINS,
    Figure,
    Trace,
    axis,
    date_marker,
    figure,
    time_axis,
)
from components.figures.grid import arranged, axis_suffix
from components.figures.names import labels
from components.figures.palette import Theme

_TITLE_LETTERS_PER_ROW = 96


def _columns_for(count: int) -> int:
    """How many panels stand in a row, chosen so that the last row is not left nearly empty."""
    if count in (1, 2, 4):
        return min(count, 2)
    if count in (3, 5, 6, 9):
        return 3
    return 4


def panels(
    traces: Mapping[str, list[Trace]],
    theme: Theme,
    date: pd.Timestamp | None,
    title: str,
    *,
    share_y: bool,
    highlight: str | None = None,
    row_height: int = 230,
    x: Mapping[str, Any] | None = None,
    **y: Any,
) -> Figure:
    """A panel for each title in ``traces``. ``x`` replaces the time axis; ``y`` styles the other."""
    columns = _columns_for(len(traces))
    data: list[Trace] = []
    names, most = list(traces), _TITLE_LETTERS_PER_ROW // columns
    bold = [name for name in names if highlight in (None, name)]
    titles = labels(names, most, bold)
    # Only panels through time are titled with users' names, which may be cut to fit the width.
    # Other titles are left whole, because their last words tell them apart.
    grid: dict[str, Any] = {
        "columns": columns,
        "row_height": row_height,
        "share_y": share_y,
        "title": title,
    }
    meta = {} if x else {"titles": names, "most": most, "bold": bold, "grid": grid}
    layout: dict[str, Any] = {"annotations": [], "shapes": [], "meta": meta}
    if not x:
        layout["margin"] = dict(TIME_MARGINS)
        # Unless this is said, Plotly fits no matched axis anew while the dates keep their range.
        y["autorange"] = True
    # A date at a panel's edge would run into its neighbour's.
    edge = {"ticklabeloverflow": "hide past domain"} if columns > 1 else {}
    in_legend = set()
    for index, own in enumerate(traces.values()):
        suffix = axis_suffix(index)
        x_axis = {
            **(x or time_axis(theme, nticks=12 // columns + 2, **edge)),
            "anchor": f"y{suffix}",
        }
        y_axis = axis(theme, anchor=f"x{suffix}", nticks=6, ticklabeloverflow="allow", **y)
        if index > 0:
            x_axis["matches"] = "x"
            if share_y:
                y_axis["matches"] = "y"
        layout[f"xaxis{suffix}"] = x_axis
        layout[f"yaxis{suffix}"] = y_axis
        layout["annotations"].append(
            {
                "text": titles[index],
                "xref": "paper",
                "xanchor": "left",
                "yref": "paper",
                "yanchor": "bottom",
                "showarrow": False,
                "font": {"size": 13, "color": theme.ink},
            }
        )
        if date is not None:
            layout["shapes"].append(date_marker(date, theme, suffix))
        for trace in own:
            listed = trace.get("showlegend", True) and trace["name"] not in in_legend
            if listed:
                in_legend.add(trace["name"])
            data.append(
                {**trace, "xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": listed}
            )
    drawn = figure(data, theme, row_height, hovermode="x unified", **layout)
    return arranged(drawn, **grid)
