"""A sector index through time."""

import pandas as pd

from components.figures.base import Figure, iso, label, line, timeline
from components.figures.palette import ACCENT, ALERT, GREY, Theme
from data.returns.sector_index import BASE, QUARTERLY, SectorIndex


def index_history(index: SectorIndex, currency: str, date: pd.Timestamp, theme: Theme) -> Figure:
    """The level on a log scale, with a mark wherever the weights were set anew."""
    traces = [line(index.level, "Index", ACCENT, hover=",.1f")]
    resets = index.changes.iloc[1:]
    quarterly = resets["reason"] == QUARTERLY
    diamond = {"color": ALERT, "size": 9, "symbol": "diamond"}
    for name, rows, marker in (
        (QUARTERLY, resets[quarterly], {"color": GREY, "size": 4}),
        ("Members or shares changed", resets[~quarterly], diamond),
    ):
        if len(rows):
            traces.append(
                {
                    "type": "scatter",
                    "mode": "markers",
                    "name": name,
                    "x": iso(rows.index),
                    "y": rows["level"].tolist(),
                    "text": [label(reason, 90) for reason in rows["reason"]],
                    "marker": marker,
                    "hovertemplate": "%{text}<extra></extra>",
                }
            )
    title = f"Level in {currency}, start = {BASE:g}"
    # Plotly's own ticks on a log axis show a bare digit between the powers of ten.
    return timeline(traces, theme, date, title, type="log", minorloglabels="complete")
