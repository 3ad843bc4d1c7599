"""Where the panels of a figure stand. Each panel has a pair of axes and a title, in their order."""

import math
from typing import Any

from components.figures.names import axis_title

# In pixels.
_TITLE = 26  # above each panel
_TICKS = 34  # below it
_LONE_ROW = 320
_NARROWEST_PANEL = 135
_NARROW_ROW = 200
_GAP = 14
_GAP_FOR_TICKS = 44


def axis_suffix(place: int) -> str:
    """What follows "x" or "y" in the names of a panel's axes. The first panel's have no number."""
    return str(place + 1) if place else ""


def arranged(
    drawn: dict[str, Any],
    *,
    columns: int,
    row_height: int,
    share_y: bool,
    title: str,
    least_gap: float = 0,
) -> dict[str, Any]:
    """A copy with its panels in so many columns, and ``title`` at the left of each row."""
    layout = dict(drawn["layout"])
    rows = math.ceil(len(layout["annotations"]) / columns)
    height = rows * row_height if rows > 1 else max(row_height, _LONE_ROW)
    gap = max(least_gap, 0.025 if share_y else 0.06)
    width = (1 - gap * (columns - 1)) / columns
    usable = height - _TICKS  # the last row's ticks lie in the margin
    titles = []
    for place, panel_title in enumerate(layout["annotations"]):
        row, column = divmod(place, columns)
        left = column * (width + gap)
        top = 1 - (row * height / rows + _TITLE) / usable
        bottom = max(0, 1 - ((row + 1) * height / rows - _TICKS) / usable)
        across, up = f"xaxis{axis_suffix(place)}", f"yaxis{axis_suffix(place)}"
        # Only the outer axes reach into the margins, so Plotly need not measure the others.
        layout[across] = layout[across] | {
            "domain": [left, min(1, left + width)],
            "automargin": row == rows - 1,
        }
        layout[up] = layout[up] | {
            "domain": [bottom, top],
            "automargin": column == 0,
            "title": axis_title(title if column == 0 else ""),
            "showticklabels": column == 0 or not share_y,
        }
        titles.append(panel_title | {"x": left, "y": top})
    return {
        "data": drawn["data"],
        "layout": layout | {"annotations": titles, "height": height + 36},
    }


def for_width(drawn: dict[str, Any], width: int) -> dict[str, Any]:
    """Panels through time in as many columns as fit ``width`` pixels. Other figures are unchanged."""
    grid = drawn["layout"].get("meta", {}).get("grid")
    if not grid:
        return drawn
    columns = min(grid["columns"], max(1, width // _NARROWEST_PANEL))
    if columns < grid["columns"]:
        grid = grid | {"columns": columns, "row_height": _NARROW_ROW}
    if grid["share_y"]:
        return _one_axis_a_row(arranged(drawn, **grid, least_gap=_GAP / width), columns)
    return arranged(drawn, **grid, least_gap=_GAP_FOR_TICKS / width)


def _one_axis_a_row(drawn: dict[str, Any], columns: int) -> dict[str, Any]:
    """Put each row's panels on the vertical axis of its first. Every axis costs Plotly time."""
    layout = dict(drawn["layout"])
    moved: dict[str, str] = {}
    for place in range(len(layout["annotations"])):
        if column := place % columns:
            own, first = axis_suffix(place), axis_suffix(place - column)
            del layout[f"yaxis{own}"]
            layout[f"xaxis{own}"] = layout[f"xaxis{own}"] | {"anchor": f"y{first}"}
            moved |= {f"y{own}": f"y{first}", f"y{own} domain": f"y{first} domain"}

    def on_first(item: dict[str, Any], key: str) -> dict[str, Any]:
        return item | {key: moved[item[key]]} if item.get(key) in moved else item

    layout["shapes"] = [on_first(shape, "yref") for shape in layout["shapes"]]
    return {"data": [on_first(trace, "yaxis") for trace in drawn["data"]], "layout": layout}
