"""Small charts side by side, with one time axis and one legend."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from components.figures.base import Figure, Trace, axis, date_marker, figure, time_axis
from components.figures.names import labels
from components.figures.palette import Theme

# Pixels above and below each panel.
_TITLE = 26
_TICKS = 34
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
    count = len(traces)
    columns = _columns_for(count)
    rows = math.ceil(count / columns)
    height = rows * row_height if rows > 1 else max(row_height, 320)
    gap = 0.025 if share_y else 0.06
    width = (1 - gap * (columns - 1)) / columns
    usable = height - _TICKS  # the last row's ticks lie in the margin

    data: list[Trace] = []
    names, most = list(traces), _TITLE_LETTERS_PER_ROW // columns
    bold = [name for name in names if highlight in (None, name)]
    titles = labels(names, most, bold)
    # Only panels through time are titled with users' names, which may be cut to fit the width.
    # Other titles are left whole, because their last words tell them apart.
    meta = {} if x else {"titles": names, "most": most, "bold": bold}
    layout: dict[str, Any] = {"annotations": [], "shapes": [], "meta": meta}
    # A date at a panel's edge would run into its neighbour's.
    edge = {"ticklabeloverflow": "hide past domain"} if columns > 1 else {}
    in_legend = set()
    for index, own in enumerate(traces.values()):
        row, column = divmod(index, columns)
        suffix = str(index + 1) if index else ""
        left = column * (width + gap)
        top = 1 - (row * height / rows + _TITLE) / usable
        bottom = max(0, 1 - ((row + 1) * height / rows - _TICKS) / usable)
        x_axis = {
            **(x or time_axis(theme, nticks=12 // columns + 2, **edge)),
            "domain": [left, min(1, left + width)],
            "anchor": f"y{suffix}",
        }
        y_axis = axis(
            theme,
            title if column == 0 else "",
            domain=[bottom, top],
            anchor=f"x{suffix}",
            showticklabels=column == 0 or not share_y,
            nticks=6,
            **y,
        )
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
                "x": left,
                "xanchor": "left",
                "yref": "paper",
                "y": top,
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
    return figure(data, theme, height + 30, hovermode="x unified", **layout)
