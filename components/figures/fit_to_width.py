"""Names, ticks and the figures in cells are fitted to the width that a chart turns out to have.

A figure is drawn for a wide screen, and says in its layout's ``meta`` what may give way:
``titles`` of panels or names of ``rows`` (with those in ``bold``), or the text in ``cells``.
"""

from typing import Any

from components.figures.names import labels

# In pixels.
_AXIS, _TITLE_LETTER, _LETTER, _CELL_LETTER = 70, 8, 6.5, 6.5
_YEAR, _MONTH, _TICK = 48, 72, 64
_FEWEST_LETTERS = 12


def fitted(drawn: dict[str, Any], width: int, years: float) -> dict[str, Any]:
    """A copy for a chart ``width`` pixels wide, with so many ``years`` in view."""
    layout, traces = dict(drawn["layout"]), drawn["data"]
    meta = layout.pop("meta", {})
    if "titles" in meta:
        layout |= _panels(layout, meta, width, years)
    if "rows" in meta:
        layout |= _rows(layout, meta, width)
    if "cells" in meta:
        names = max(map(len, layout["yaxis"]["ticktext"]))
        cell = (width - _AXIS - names * _LETTER) / len(layout["xaxis"]["tickvals"])
        if cell < meta["cells"] * _CELL_LETTER:  # Hovering still gives the figures.
            traces = [trace | {"texttemplate": ""} for trace in traces]
    return {"data": traces, "layout": layout}


def _panels(
    layout: dict[str, Any], meta: dict[str, Any], width: int, years: float
) -> dict[str, Any]:
    low, high = layout["xaxis"]["domain"]
    room = (width - _AXIS) * (high - low)
    most = max(_FEWEST_LETTERS, min(meta["most"], int(room / _TITLE_LETTER)))
    texts = labels(meta["titles"], most, meta["bold"])
    titles = [
        each | {"text": text} for each, text in zip(layout["annotations"], texts, strict=True)
    ]
    # Ticks more than half a year apart become whole years, whose labels are shorter.
    ticks = round(room / _YEAR) + 1
    if years / min(ticks, layout["xaxis"].get("nticks", ticks)) < 0.6:
        ticks = max(2, int(room // _MONTH))
    return {"annotations": titles} | {
        key: axis | {"nticks": min(ticks, axis["nticks"])}
        for key, axis in layout.items()
        if key.startswith("xaxis") and axis.get("type") == "date"
    }


def _rows(layout: dict[str, Any], meta: dict[str, Any], width: int) -> dict[str, Any]:
    """Names get at most two fifths of what the figures on the right leave, and bars the rest."""
    room = width - _AXIS - _LETTER * max(map(len, layout["yaxis2"]["ticktext"]), default=0)
    most = max(_FEWEST_LETTERS, min(meta["most"], int(0.4 * room / _LETTER)))
    room -= _LETTER * min(most, max((len(name) for name in meta["rows"]), default=0))
    ticks = max(2, min(layout["xaxis"]["nticks"], round(room / _TICK) + 1))
    return {
        "yaxis": layout["yaxis"] | {"ticktext": labels(meta["rows"], most, meta["bold"])},
        "xaxis": layout["xaxis"] | {"nticks": ticks},
    }
