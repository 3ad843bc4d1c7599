"""The vertical axes of panels through time end on round numbers.

So they hold still over most steps of a drag, and the eye sees the data move and not the scale.
While they hold still, assets/js/plots.js has Plotly redraw the series alone.
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np

# The limits of the step that an end is rounded to, as shares of the distance between the extremes.
_LONGEST_STEP, _SHORTEST_STEP = 1 / 4, 1 / 20
# Plotly draws no grid line on an axis's very end, so the axis goes on by this share of its length.
_HEADROOM = 0.01


def round_ends(low: float, high: float) -> tuple[float, float]:
    """The ends of an axis that shows ``low`` to ``high``, which must differ."""
    distance = high - low
    low_step, high_step = _step_for(low, distance), _step_for(high, distance)
    bottom = low_step * math.floor(low / low_step)
    top = high_step * math.ceil(high / high_step)
    room = _HEADROOM * (top - bottom)
    return bottom - room, top + room


def _step_for(extreme: float, distance: float) -> float:
    """The step that an extreme is rounded to: 1, 2 or 5 times a power of ten."""
    # A sliver on one side of zero gets a short step, or it would take room from the rest.
    longest = min(max(abs(extreme), _SHORTEST_STEP * distance), _LONGEST_STEP * distance)
    power = 10.0 ** math.floor(math.log10(longest))
    for digit in 5, 2:
        if digit * power <= longest:
            return digit * power
    return power


def round_axes(drawn: dict[str, Any]) -> dict[str, Any]:
    """The vertical axes that have data, by their keys in the layout, each with its round ends.

    The result is empty if Plotly must find the ends itself: the figure is not of panels through
    time, or all values on some axis are the same.
    """
    layout, traces = drawn["layout"], drawn["data"]
    if "grid" not in layout.get("meta", {}) or not all("timeline" in trace for trace in traces):
        return {}

    values_by_scale: dict[str, list[np.ndarray]] = defaultdict(list)
    for trace in traces:
        key = _layout_key(trace["yaxis"])
        shown = trace["y"][np.isfinite(trace["y"])]
        if not shown.size:
            continue
        if trace.get("fill") == "tozeroy" or layout[key].get("rangemode") == "tozero":
            shown = np.append(shown, 0)
        values_by_scale[_scale_of(key, layout)].append(shown)

    # Unlike a `range`, these options leave a user's zoom alone when the ends change.
    options_by_scale = {}
    for scale, parts in values_by_scale.items():
        values = np.concatenate(parts)
        low, high = float(values.min()), float(values.max())
        if math.isclose(low, high):
            return {}
        bottom, top = round_ends(low, high)
        options_by_scale[scale] = {"minallowed": bottom, "maxallowed": top}

    axes = {}
    for key in layout:
        if key.startswith("yaxis") and (options := options_by_scale.get(_scale_of(key, layout))):
            axes[key] = layout[key] | {"autorangeoptions": options}
    return axes


def _layout_key(axis_name: str) -> str:
    """A trace calls its axis "y5", and the layout holds that axis under "yaxis5"."""
    return axis_name.replace("y", "yaxis")


def _scale_of(key: str, layout: dict[str, Any]) -> str:
    """The key of the axis that sets this axis's scale: the one that it matches, or else itself."""
    matched = layout[key].get("matches")
    return _layout_key(matched) if matched else key
