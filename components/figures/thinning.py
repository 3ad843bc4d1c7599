"""Series through time are thinned to what a screen can show, keeping every peak.

A trace carries its whole `Timeline` until `finish`, which knows the chart's width and zoom.
Markers, such as breaches, are never thinned.
"""

import base64
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from components.figures.fit_to_width import fitted

_PIXELS_PER_BUCKET = 2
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
        shown = (self.days[stop - 1] - self.days[start]) / max(last - first, np.timedelta64(1, "D"))
        parts = (
            (0, start, _BUCKETS_OUT_OF_VIEW),
            (start, stop, max(1, round(buckets * min(shown, 1)))),
            (stop, len(self.days), _BUCKETS_OUT_OF_VIEW),
        )
        # A gap stays a gap: keep the rows on both sides of each of its edges.
        edges = np.flatnonzero(np.diff(np.isnan(self.guide)))
        return np.unique(
            np.concatenate([edges, edges + 1, *(self._extremes(*part) for part in parts)])
        )

    def _extremes(self, start: int, stop: int, buckets: int) -> np.ndarray:
        size = -(-(stop - start) // buckets)
        if size <= 1 + self.troughs:
            return np.arange(start, stop)
        rows = np.minimum(np.arange(start, start + size * buckets), stop - 1).reshape(buckets, size)
        values, each = self.guide[rows], np.arange(buckets)
        picks = [rows[each, np.nan_to_num(values, nan=-np.inf).argmax(axis=1)], [start, stop - 1]]
        if self.troughs:
            picks.append(rows[each, np.nan_to_num(values, nan=np.inf).argmin(axis=1)])
        return np.concatenate(picks)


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
    return (min(days[0] for days in lines), max(days[-1] for days in lines)) if lines else None


def finish(
    drawn: dict[str, Any],
    width: int = 1200,
    zoom: tuple[np.datetime64, np.datetime64] | None = None,
) -> dict[str, Any]:
    """The figure as Plotly takes it, for a chart ``width`` pixels wide that shows ``zoom``."""
    whole, layout = span(drawn), drawn["layout"]
    low, high = layout.get("xaxis", {}).get("domain", (0, 1))
    buckets = max(20, round(width * (high - low) / _PIXELS_PER_BUCKET))
    thinned: dict[Timeline, tuple[np.ndarray, dict[str, Any], dict[str, Any]]] = {}
    traces = []
    for trace in drawn["data"]:
        if timeline := trace.get("timeline"):
            if timeline not in thinned:
                first, last = zoom or whole or (None, None)
                thinned[timeline] = _thin(timeline, first, last, buckets)
            rows, exact, even = thinned[timeline]
            arrays = {key: packed(trace[key][rows]) for key in ("y", "customdata") if key in trace}
            across = even if trace.get("hoverinfo") == "skip" else exact
            trace = (
                {key: value for key, value in trace.items() if key != "timeline"} | across | arrays
            )
        traces.append(trace)
    seen = zoom or whole
    years = (seen[1] - seen[0]) / np.timedelta64(365, "D") if seen else 0
    return fitted({"data": traces, "layout": layout}, width, float(years))


def _thin(
    timeline: Timeline, first: Any, last: Any, buckets: int
) -> tuple[np.ndarray, dict[str, Any], dict[str, Any]]:
    """The rows to draw, their dates, and evenly spaced ones if those are within a bucket of them.

    Plotly parses each trace's dates anew. A trace that nobody hovers over can do without that.
    """
    rows = timeline.kept(first, last, buckets) if len(timeline.days) else np.arange(0)
    days = timeline.days[rows]
    exact = {"x": days.astype(str).tolist()}
    if len(days) < 3:
        return rows, exact, exact
    even, step = np.linspace(*days[[0, -1]].astype(int), len(days), retstep=True)  # type: ignore[call-overload]
    near = np.abs(even - days.astype(int)).max() <= 1.5 * (last - first).astype(int) / buckets
    return rows, exact, {"x0": str(days[0]), "dx": float(step) * 86_400_000} if near else exact
