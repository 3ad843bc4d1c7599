"""Dates on which a series cannot be used, and the notes that name them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask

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


def suspension_notes(firm: str, dates: pd.DatetimeIndex, halted: Mask) -> Iterator[str]:
    if halted.any():
        yield (
            f"{firm} has no result {describe_spans(dates, halted)}: its price had not moved for "
            f"{SUSPENDED_AFTER} periods, as when trading is suspended. Risk reads low for a while "
            "afterwards; leave those dates out of the series to avoid that."
        )


def factor_notes(
    names: tuple[str, ...],
    order: list[int],
    moves: Array,
    dates: pd.DatetimeIndex,
    flat: Mask,
    repeated: Mask,
) -> Iterator[str]:
    for place, row in enumerate(order):
        if flat[row].any():
            yield (
                f"{names[row]} is left out of the fit {describe_spans(dates, flat[row])}: it "
                "hardly moves, as with a pegged currency, so no exposure to it can be measured."
            )
        if repeated[row].any():
            earlier = moves[order[:place]][:, repeated[row]]
            overlap = np.abs(earlier @ moves[row, repeated[row]])
            likeness = overlap / np.maximum(np.linalg.norm(earlier, axis=1), 1e-300)
            yield (
                f"{names[row]} is left out of the fit {describe_spans(dates, repeated[row])}: it "
                f"adds nothing to the other factors, chiefly {names[order[likeness.argmax()]]}. "
                "Keep one of the two."
            )


def daily_notes(dates: pd.DatetimeIndex, too_few: Mask) -> Iterator[str]:
    if too_few.any():
        yield (
            f"There are too few daily values {describe_spans(dates, too_few)}, so those estimates "
            "come from weekly returns."
        )
