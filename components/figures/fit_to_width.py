"""Names, ticks and the figures in cells are fitted to the width that a chart turns out to have.

A figure is drawn for a wide screen. Its layout's ``meta`` says what may give way on a narrow one:

- ``titles`` or ``rows``: the full titles of panels, or the full names of rows, which may be cut.
  ``most`` is the most letters that one may have, and ``bold`` lists those to write in bold.
- ``cells``: the letters in the longest line of a heat map's cells, whose text may be hidden.
"""

from typing import Any

from components.figures.names import labels

# Widths in pixels.
_Y_AXIS = 70
_TITLE_LETTER = 8
_LETTER = 6.5
_YEAR_LABEL = 48
_MONTH_LABEL = 72
_NUMBER_LABEL = 64

_FEWEST_LETTERS = 12
_NAMES_SHARE = 0.4
# Plotly labels ticks that are at least this many years apart with the year alone.
_YEARLY_TICKS_FROM = 0.6


def fitted(drawn: dict[str, Any], width: int, years: float) -> dict[str, Any]:
    """A copy for a chart ``width`` pixels wide, with so many ``years`` in view."""
    layout, traces = dict(drawn["layout"]), drawn["data"]
    meta = layout.pop("meta", {})
    if "titles" in meta:
        layout |= _panels(layout, meta, width, years)
    if "rows" in meta:
        layout |= _rows(layout, meta, width)
    if "cells" in meta:
        longest_name = max(map(len, layout["yaxis"]["ticktext"]))
        columns = len(layout["xaxis"]["tickvals"])
        cell_width = (width - _Y_AXIS - longest_name * _LETTER) / columns
        if cell_width < meta["cells"] * _LETTER:  # Hovering still gives the figures.
            traces = [trace | {"texttemplate": ""} for trace in traces]
    return {"data": traces, "layout": layout}


def _panels(
    layout: dict[str, Any], meta: dict[str, Any], width: int, years: float
) -> dict[str, Any]:
    low, high = layout["xaxis"]["domain"]
    room = (width - _Y_AXIS) * (high - low)
    most = max(_FEWEST_LETTERS, min(meta["most"], int(room / _TITLE_LETTER)))
    texts = labels(meta["titles"], most, meta["bold"])
    titles = [
        each | {"text": text} for each, text in zip(layout["annotations"], texts, strict=True)
    ]
    ticks = round(room / _YEAR_LABEL) + 1
    years_per_tick = years / min(ticks, layout["xaxis"].get("nticks", ticks))
    if years_per_tick < _YEARLY_TICKS_FROM:
        ticks = max(2, int(room // _MONTH_LABEL))
    changes: dict[str, Any] = {"annotations": titles}
    for key, axis in layout.items():
        if key.startswith("xaxis") and axis.get("type") == "date":
            changes[key] = axis | {"nticks": min(ticks, axis["nticks"])}
    return changes


def _rows(layout: dict[str, Any], meta: dict[str, Any], width: int) -> dict[str, Any]:
    """Cut the names to their share of the room beside the figures. The bars get the rest."""
    longest_figure = max(map(len, layout["yaxis2"]["ticktext"]), default=0)
    longest_name = max(map(len, meta["rows"]), default=0)
    room = width - _Y_AXIS - _LETTER * longest_figure
    most = max(_FEWEST_LETTERS, min(meta["most"], int(_NAMES_SHARE * room / _LETTER)))
    room_for_bars = room - _LETTER * min(most, longest_name)
    ticks = max(2, min(layout["xaxis"]["nticks"], round(room_for_bars / _NUMBER_LABEL) + 1))
    return {
        "yaxis": layout["yaxis"] | {"ticktext": labels(meta["rows"], most, meta["bold"])},
        "xaxis": layout["xaxis"] | {"nticks": ticks},
    }
