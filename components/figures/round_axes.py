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

    def above(value: float) -> float:
        # A sliver on one side of zero gets a short step, or it would take room from the rest.
        wanted = min(max(abs(value), _SHORTEST_STEP * distance), _LONGEST_STEP * distance)
        power = 10.0 ** math.floor(math.log10(wanted))
        step = power * max((digit for digit in (2, 5) if digit * power <= wanted), default=1)
        return step * math.ceil(value / step)

    bottom, top = -above(-low), above(high)
    room = _HEADROOM * (top - bottom)
    return bottom - room, top + room


def round_axes(drawn: dict[str, Any]) -> dict[str, Any] | None:
    """The vertical axes that have data, by their keys in the layout, each with its round ends.

    It is None if Plotly must find the ends itself: the figure is not of panels through time, or
    all values on some axis are the same.
    """
    layout, traces = drawn["layout"], drawn["data"]
    if "grid" not in layout.get("meta", {}) or not all("timeline" in trace for trace in traces):
        return None

    def leader(axis_name: str) -> str:
        """The name of the axis whose scale this one takes, such as "y" for "y5"."""
        return str(layout[axis_name.replace("y", "yaxis")].get("matches", axis_name))

    values: dict[str, list[np.ndarray]] = defaultdict(list)
    for trace in traces:
        axis = layout[trace["yaxis"].replace("y", "yaxis")]
        shown = trace["y"][np.isfinite(trace["y"])]
        if shown.size:
            values[leader(trace["yaxis"])].append(shown)
            if trace.get("fill") == "tozeroy" or axis.get("rangemode") == "tozero":
                values[leader(trace["yaxis"])].append(np.zeros(1))

    limits = {}
    for name, parts in values.items():
        joined = np.concatenate(parts)
        low, high = float(joined.min()), float(joined.max())
        if math.isclose(low, high):
            return None
        limits[name] = dict(zip(("minallowed", "maxallowed"), round_ends(low, high), strict=True))

    # Unlike a `range`, these options leave a user's zoom alone when the ends change.
    axes = {}
    for key, axis in layout.items():
        if key.startswith("yaxis") and (name := leader(key.replace("yaxis", "y"))) in limits:
            axes[key] = axis | {"autorange": True, "autorangeoptions": limits[name]}
    return axes
