"""Dates on which a series cannot be used, and the notes that name them."""

import numpy as np
import pandas as pd

from analytics.arrays import Mask

SUSPENDED_AFTER = 5
_SPANS_NAMED = 3


def suspended(unchanged: Mask) -> Mask:
    """True from the fifth period in a row without a price change. No later period is used."""
    position = np.arange(len(unchanged))
    last_move = np.maximum.accumulate(np.where(unchanged, -1, position))
    return position - last_move >= SUSPENDED_AFTER


def describe_spans(dates: pd.DatetimeIndex, mask: Mask) -> str:
    """The runs of marked dates in words: "from 2020-01-01 to 2020-03-04, on 2021-05-05"."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    spans = [
        f"on {dates[first]:%Y-%m-%d}"
        if first == stop - 1
        else f"from {dates[first]:%Y-%m-%d} to {dates[stop - 1]:%Y-%m-%d}"
        for first, stop in edges[:_SPANS_NAMED]
    ]
    if len(edges) > _SPANS_NAMED:
        spans.append(f"and in later stretches up to {dates[edges[-1, 1] - 1]:%Y-%m-%d}")
    return ", ".join(spans)
