"""A square table as coloured cells."""

import textwrap

import numpy as np
import pandas as pd

from components.figures.base import Figure, figure, label, named_axis
from components.figures.palette import Theme, diverging_scale

# The most columns that leave room for text in the cells, for large text, and for level names.
_MOST_WITH_TEXT = 16
_MOST_WITH_LARGE_TEXT = 8
_MOST_WITH_LEVEL_NAMES = 6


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
    cell_texts = texts.where(values.notna(), "").to_numpy()
    trace = {
        "type": "heatmap",
        "z": np.where(values.isna(), None, values).tolist(),  # type: ignore[call-overload]
        "text": cell_texts.tolist(),
        "texttemplate": "%{text}" if roomy else "",
        "textfont": {
            "color": theme.ink,
            "size": 12 if len(columns) <= _MOST_WITH_LARGE_TEXT else 10,
        },
        "customdata": details,
        "hovertemplate": "%{customdata}<extra></extra>",
        "hoverongaps": False,
        "zmin": -limit,
        "zmax": limit,
        "colorscale": diverging_scale(),
        "xgap": 2,
        "ygap": 2,
        "showscale": False,
    }
    lines = [line for text in cell_texts.ravel() for line in text.split("<br>")]
    level_names = len(columns) <= _MOST_WITH_LEVEL_NAMES
    across = named_axis(theme, columns, most=20, tickangle=0 if level_names else -40)
    if level_names:
        wrapped = (textwrap.wrap(name, 11, max_lines=3, placeholder="…") for name in columns)
        across["ticktext"] = ["<br>".join(map(label, parts)) for parts in wrapped]
        across["tickfont"]["size"] = 10
    return figure(
        [trace],
        theme,
        max(370, 90 + (cell_height if roomy else 16) * len(rows)),
        xaxis=across,
        yaxis=named_axis(theme, rows, most=20, autorange="reversed"),
        meta={"cells": max(map(len, lines), default=0)},
    )
