"""Out-of-sample loss over the two decays."""

from typing import Any

from analytics.backtests.tuning import Pair, Tuning
from components.figures.base import Figure, Trace, figure, named_axis
from components.figures.palette import Theme, diverging_scale
from components.text import formats as fmt

# Colour stops deepening here, so that a few very poor pairs do not wash out the rest.
_FULL_COLOUR = 0.08
# The distance from a cell's centre to its outline. A cell is 1 wide.
_OUTLINE = 0.47


def decay_map(tuning: Tuning, part: str, theme: Theme) -> Figure:
    """Each pair's loss over the current pair's, on the ``earlier`` or the ``later`` dates."""
    excess = tuning.excess[part].unstack()
    rows = [float(decay) for decay in excess.index]
    columns = [float(decay) for decay in excess.columns]

    def outline(name: str, pair: Pair, dash: str) -> Trace:
        exposure_decay, variance_decay = pair
        x, y = columns.index(variance_decay), rows.index(exposure_decay)
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": [x + side * _OUTLINE for side in (-1, 1, 1, -1, -1)],
            "y": [y + side * _OUTLINE for side in (-1, -1, 1, 1, -1)],
            "line": {"color": theme.ink, "width": 2, "dash": dash},
            "hoverinfo": "skip",
        }

    cells = {
        "type": "heatmap",
        "z": excess.to_numpy().tolist(),
        "text": (100 * excess).map(fmt.number, digits=1, signed=True).to_numpy().tolist(),
        "texttemplate": "%{text}",
        "textfont": {"color": theme.ink, "size": 10},
        "customdata": [
            [f"Exposure decay {row:g}, variance decay {column:g}" for column in columns]
            for row in rows
        ],
        "hovertemplate": "%{customdata}<br>%{text}% against the current pair<extra></extra>",
        "colorscale": diverging_scale(),
        "zmin": -_FULL_COLOUR,
        "zmax": _FULL_COLOUR,
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
    }
    outlines = [
        outline("Current", tuning.current, "dot"),
        outline("Best in the first half", tuning.best, "solid"),
    ]
    x = _decay_axis("Variance decay", columns, theme)
    y = _decay_axis("Exposure decay", rows, theme)
    return figure([cells, *outlines], theme, 340, xaxis=x, yaxis=y)


def _decay_axis(title: str, decays: list[float], theme: Theme) -> dict[str, Any]:
    names = [f"{decay:g}" for decay in decays]
    axis = named_axis(theme, names, title=title, range=[-0.55, len(decays) - 0.45], tickangle=0)
    axis["tickfont"]["size"] = 11
    return axis
