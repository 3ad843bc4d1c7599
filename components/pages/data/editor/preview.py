"""A series at a glance: a small chart, its dates and its range."""

import base64
import math

import numpy as np
import pandas as pd
from dash import html

from components.core.page import Node
from components.text import formats
from data.editing.currencies import oriented
from data.editing.draft import Row

# In pixels.
_WIDTH, _HEIGHT = 150, 36
_PADDING = 2
_MOST_DECIMALS = 8


def values_of(row: Row, frame: pd.DataFrame) -> pd.Series:
    """The row's values where it has any. A known exchange rate is turned in its chosen direction."""
    values = frame[row.column]
    if row.divided_by:
        values = values / frame[row.divided_by]
    if row.pair and row.invert:
        values = 1 / values
    # As in a loaded study, a division by zero gives zero, which Data health names.
    return values.mask(np.isinf(values), 0.0).dropna()


def preview(row: Row, values: pd.Series) -> Node:
    first, last = formats.day(values.index[0]), formats.day(values.index[-1])
    span = f"{_figure(values.min())} to {_figure(values.max())}, latest {_figure(values.iloc[-1])}"
    if row.pair:
        priced, priced_in = oriented(row.pair, row.invert)
        span += f" {priced_in} per {priced}"
    facts: list[Node] = [
        f"{first} to {last}",
        html.Br(),
        f"{formats.count(len(values), 'value')} from {span}",
    ]
    return html.Div(
        [html.Img(src=_sparkline(values), alt=""), html.Span(facts)], className="preview"
    )


def _figure(value: float) -> str:
    if abs(value) >= 1000:
        return formats.number(value, 0)
    if abs(value) >= 10:
        return formats.number(value, 2)
    if value == 0 or abs(value) >= 0.01:
        return formats.number(value, 4)
    # Three significant digits, for a rate such as the yen in dollars.
    return formats.number(value, min(2 - math.floor(math.log10(abs(value))), _MOST_DECIMALS))


def _sparkline(values: pd.Series) -> str:
    """An SVG of each pixel column's lowest and highest value, so that no spike is lost."""
    days = (values.index - values.index[0]).days.to_numpy()
    across = (days * (_WIDTH - 1) // max(days[-1], 1)).astype(int)
    # The values are halved, so that the difference of two huge ones cannot overflow.
    low, high = float(values.min()) / 2, float(values.max()) / 2
    spread = high - low if high > low else np.inf  # A constant series lies along the top.
    down = _PADDING + (_HEIGHT - 2 * _PADDING) * (high - values / 2) / spread
    ends = down.groupby(across).agg(["min", "max"])
    points = " ".join(f"{x},{top:.1f} {x},{bottom:.1f}" for x, top, bottom in ends.itertuples())
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}"><polyline '
        f'points="{points}" fill="none" stroke="#2E8BC8" stroke-width="1.2" stroke-linejoin="round"/></svg>'
    )
    return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
