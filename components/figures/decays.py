"""Out-of-sample loss over the two decays."""

from analytics.backtests.tuning import Pair, Tuning
from components.figures.base import Figure, Trace, figure, named_axis
from components.figures.palette import ACCENT, ALERT, Theme, translucent
from components.text import formats as fmt

# Colour stops deepening here, so that a few very poor pairs do not wash out the rest.
_FULL_COLOUR = 0.08


def decay_map(tuning: Tuning, part: str, theme: Theme) -> Figure:
    """Each pair's loss over the current pair's, on the ``earlier`` or the ``later`` dates."""
    excess = tuning.excess[part].unstack()
    rows, columns = [*map(float, excess.index)], [*map(float, excess.columns)]

    def outline(name: str, pair: Pair, dash: str) -> Trace:
        x, y = columns.index(pair[1]), rows.index(pair[0])
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": [x + side * 0.47 for side in (-1, 1, 1, -1, -1)],
            "y": [y + side * 0.47 for side in (-1, -1, 1, 1, -1)],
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
        "colorscale": [
            [0, translucent(ACCENT, 0.7)],
            [0.5, "rgba(150,155,165,0.1)"],
            [1, translucent(ALERT, 0.7)],
        ],
        **{"zmin": -_FULL_COLOUR, "zmax": _FULL_COLOUR, "xgap": 2, "ygap": 2, "showscale": False},
    }
    outlines = [
        outline("Current", tuning.current, "dot"),
        outline("Best in the first half", tuning.best, "solid"),
    ]
    x, y = (
        named_axis(
            theme,
            [f"{decay:g}" for decay in decays],
            title=title,
            range=[-0.55, len(decays) - 0.45],
            tickangle=0,
        )
        for title, decays in (("Variance decay", columns), ("Exposure decay", rows))
    )
    x["tickfont"]["size"] = y["tickfont"]["size"] = 11
    return figure([cells, *outlines], theme, 340, xaxis=x, yaxis=y)
