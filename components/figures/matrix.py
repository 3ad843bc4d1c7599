"""A square table as coloured cells."""

import textwrap

import numpy as np
import pandas as pd

from components.figures.base import Figure, figure, label, named_axis
from components.figures.palette import ACCENT, ALERT, Theme, translucent

_MOST_WITH_TEXT = 16


def matrix(
    values: pd.DataFrame,
    texts: pd.DataFrame,
    hovers: pd.DataFrame,
    limit: float,
    theme: Theme,
    cell_height: int = 32,
) -> Figure:
    """Colour runs from blue at ``-limit`` to orange at ``limit``; NaN leaves a cell blank."""
    rows, columns = list(values.index), list(values.columns)
    details = [
        [f"{label(row)} and {label(column)}<br>{hovers.at[row, column]!s}" for column in columns]
        for row in rows
    ]
    roomy = len(columns) <= _MOST_WITH_TEXT
    # Translucent ends keep the figures in the cells legible on light and on dark.
    scale = [
        [0, translucent(ACCENT, 0.7)],
        [0.5, "rgba(150,155,165,0.1)"],
        [1, translucent(ALERT, 0.7)],
    ]
    trace = {
        "type": "heatmap",
        "z": np.where(values.isna(), None, values).tolist(),  # type: ignore[call-overload]
        "text": texts.where(values.notna(), "").to_numpy().tolist(),
        "texttemplate": "%{text}" if roomy else "",
        "textfont": {"color": theme.ink, "size": 12 if len(columns) <= 8 else 10},
        "customdata": details,
        "hovertemplate": "%{customdata}<extra></extra>",
        "hoverongaps": False,
        **{"zmin": -limit, "zmax": limit, "colorscale": scale, "xgap": 2, "ygap": 2},
        "showscale": False,
    }
    lines = "<br>".join(texts.where(values.notna(), "").to_numpy().ravel()).split("<br>")
    across = named_axis(theme, columns, 20, tickangle=0 if len(columns) <= 6 else -40)
    if len(columns) <= 6:
        wrapped = (textwrap.wrap(name, 11, max_lines=3, placeholder="…") for name in columns)
        across["ticktext"] = ["<br>".join(map(label, parts)) for parts in wrapped]
        across["tickfont"]["size"] = 10
    return figure(
        [trace],
        theme,
        max(370, 90 + (cell_height if roomy else 16) * len(rows)),
        xaxis=across,
        yaxis=named_axis(theme, rows, 20, autorange="reversed"),
        meta={"cells": max(map(len, lines), default=0)},
    )
