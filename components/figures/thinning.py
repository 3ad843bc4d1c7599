"""Series through time are thinned to what a screen can show, keeping every peak.

A trace carries its whole `Timeline` until `finish`, which knows the chart's width and zoom.
Markers, such as breaches, are never thinned. A trace marked ``outline`` runs along the edge of areas
that share its timeline.
"""

import base64
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from components.figures.fit_to_width import fitted
from components.figures.grid import for_width
from components.figures.round_axes import round_axes

DAY_MILLISECONDS = 86_400_000
# A bucket is a run of consecutive rows, of which only the highest and the lowest are drawn.
_PIXELS_PER_BUCKET = 2
_FEWEST_BUCKETS = 20
# Evenly spaced dates may stand in for the true ones if none is further off than this, in buckets.
_MOST_SHIFT = 1.5
_UNSEEN_SHIFT = 0.25
_BUCKETS_OUT_OF_VIEW = 40


@dataclass(frozen=True, eq=False)
class Timeline:
    """Dates, and the values whose extremes must survive. Traces that share one are thinned alike."""

    days: np.ndarray
    guide: np.ndarray
    troughs: bool = True
    """Whether lows matter too. For a stack of risk, only highs do."""

    def kept(self, first: np.datetime64, last: np.datetime64, buckets: int) -> np.ndarray:
        """Rows to draw, when ``first`` to ``last`` is in view and has so many buckets."""
        start = max(0, int(self.days.searchsorted(first)) - 1)
        stop = min(len(self.days), int(self.days.searchsorted(last, side="right")) + 1)
        days_in_view = max(last - first, np.timedelta64(1, "D"))
        share_filled = (self.days[stop - 1] - self.days[start]) / days_in_view
        parts = (
            (0, start, _BUCKETS_OUT_OF_VIEW),
            (start, stop, max(1, round(buckets * min(share_filled, 1)))),
            (stop, len(self.days), _BUCKETS_OUT_OF_VIEW),
        )
        # A gap stays a gap: keep the rows on both sides of each of its edges.
        edges = np.flatnonzero(np.diff(np.isnan(self.guide)))
        extremes = [self._extremes(*part) for part in parts]
        return np.unique(np.concatenate([edges, edges + 1, *extremes]))

    def _extremes(self, start: int, stop: int, buckets: int) -> np.ndarray:
        """The first and last of these rows, and each bucket's peak and, if wanted, its trough."""
        size = math.ceil((stop - start) / buckets)
        kept_per_bucket = 2 if self.troughs else 1
        if size <= kept_per_bucket:
            return np.arange(start, stop)
        # The last row is repeated until every bucket is full.
        rows = np.minimum(np.arange(start, start + size * buckets), stop - 1).reshape(buckets, size)
        values, each_bucket = self.guide[rows], np.arange(buckets)
        peaks = np.nan_to_num(values, nan=-np.inf).argmax(axis=1)
        picks = [rows[each_bucket, peaks], [start, stop - 1]]
        if self.troughs:
            troughs = np.nan_to_num(values, nan=np.inf).argmin(axis=1)
            picks.append(rows[each_bucket, troughs])
        return np.concatenate(picks)


class _Thinned(NamedTuple):
    rows: np.ndarray
    exact: dict[str, Any]
    even: dict[str, Any]
    shift: float = 0
    """How far the even dates are from the exact ones at most, in buckets."""


def packed(values: Any) -> dict[str, str]:
    """Numbers as a typed array of single precision, which is ample for a screen."""
    array = np.ascontiguousarray(values, dtype="<f4")
    shape = {"shape": ",".join(map(str, array.shape))} if array.ndim > 1 else {}
    return {"dtype": "f4", "bdata": base64.b64encode(array.tobytes()).decode(), **shape}


def days_of(dates: pd.Index) -> np.ndarray:
    return dates.to_numpy().astype("datetime64[D]")


def span(drawn: dict[str, Any]) -> tuple[np.datetime64, np.datetime64] | None:
    """The first and last date of a figure that is not yet finished."""
    lines = [trace["timeline"].days for trace in drawn["data"] if "timeline" in trace]
    lines = [days for days in lines if len(days)]
    if not lines:
        return None
    return min(days[0] for days in lines), max(days[-1] for days in lines)


def finish(
    drawn: dict[str, Any],
    width: int = 1200,
    zoom: tuple[np.datetime64, np.datetime64] | None = None,
) -> dict[str, Any]:
    """The figure as Plotly takes it, for a chart ``width`` pixels wide that shows ``zoom``."""
    drawn = for_width(drawn, width)
    whole, layout = span(drawn), drawn["layout"]
    in_view = zoom or whole
    low, high = layout.get("xaxis", {}).get("domain", (0, 1))
    buckets = max(_FEWEST_BUCKETS, round(width * (high - low) / _PIXELS_PER_BUCKET))
    thinned: dict[Timeline, _Thinned] = {}
    traces = []
    for trace in drawn["data"]:
        if timeline := trace.get("timeline"):
            if timeline not in thinned:
                first, last = in_view or (None, None)
                thinned[timeline] = _thin(timeline, first, last, buckets)
            rows, exact, even, shift = thinned[timeline]
            arrays = {key: packed(trace[key][rows]) for key in ("y", "customdata") if key in trace}
            rest = {key: trace[key] for key in trace if key not in ("timeline", "outline")}
            if trace.get("hoverinfo") == "skip":
                traces.append(rest | even | arrays)
            elif trace.get("outline") and shift > _UNSEEN_SHIFT:
                # The line follows its areas. An unseen twin has the true dates, for the pointer.
                unhovered = {"hoverinfo": "skip", "hovertemplate": None, "customdata": None}
                traces.append(rest | even | arrays | unhovered)
                traces.append(rest | exact | arrays | {"line": {"width": 0}, "showlegend": False})
            else:
                traces.append(rest | exact | arrays)
        else:
            traces.append(trace)
    years = (in_view[1] - in_view[0]) / np.timedelta64(365, "D") if in_view else 0
    finished = fitted({"data": traces, "layout": layout}, width, float(years))
    if whole and (axes := round_axes(drawn)):
        finished["layout"] |= axes
        # assets/js/plots.js keeps the axes of a `settled` figure while its layout stays the same.
        # The first and last date go into the layout, so that a longer history gets new axes too.
        finished["layout"]["meta"] = {"settled": [str(day) for day in whole]}
    return finished


def _thin(timeline: Timeline, first: Any, last: Any, buckets: int) -> _Thinned:
    """The rows to draw, and two ways to give Plotly their dates: exactly, and as even steps.

    Plotly parses each trace's dates anew, which is slow. A trace that nobody hovers over can take
    a first date and a step instead. If even steps would shift the line visibly, both are exact.
    """
    rows = timeline.kept(first, last, buckets) if len(timeline.days) else np.arange(0)
    days = timeline.days[rows]
    exact = {"x": days.astype(str).tolist()}
    if len(days) < 3:
        return _Thinned(rows, exact, exact)
    day_numbers = days.astype(int)
    even, step = np.linspace(day_numbers[0], day_numbers[-1], len(days), retstep=True)
    days_per_bucket = max(1, (last - first).astype(int)) / buckets
    shift = np.abs(even - day_numbers).max() / days_per_bucket
    if shift > _MOST_SHIFT:
        return _Thinned(rows, exact, exact)
    return _Thinned(rows, exact, {"x0": str(days[0]), "dx": float(step) * DAY_MILLISECONDS}, shift)
