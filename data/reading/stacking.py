"""Long tables, in which a column says which series each row belongs to."""

import re
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from data.reading.amounts import is_lettered
from data.reading.sheet import Cells, Integers
from data.reading.words import CODES, IDENTIFIERS, identifier_rank, visible, words

# The part of all rows that a column without a telling header must tell apart to be a key.
_LEAST_REPEATS = 0.2
# The part of all dates on which the average value of a key must appear.
_COVERAGE_OF_LETTERED = 0.2
_COVERAGE_OF_BARE = 0.6


def key_columns(
    days: Integers, cells: Mapping[int, Cells], names: Mapping[int, str], text: set[int]
) -> list[int]:
    """The columns that tell the stacked series apart; none if the table is wide."""
    ranks = {column: identifier_rank(names[column]) for column in cells}
    codes = {}
    for column, each in cells.items():
        named = ranks[column] is not None
        if not (named or column in text or (column == 0 and each[0].isdigit())):
            continue
        numbers, distinct = pd.factorize(each)
        filled = (each != "").mean()
        # A column headed "Share" or "Index" may hold prices. Only whole numbers can be codes.
        if column not in text and not all(cell.isdigit() for cell in distinct if cell):
            continue
        if len(distinct) < 2 or filled < (0.5 if named else 1):
            continue
        # Row numbers and remarks would tell any two rows apart.
        if 2 * len(distinct) <= len(each) or (named and column in text):
            codes[column] = numbers

    def preference(column: int) -> tuple[bool, int, float]:
        rank = ranks[column]
        length = float(np.mean([len(cell) for cell in cells[column][:200]]))
        vague = rank is None or rank > IDENTIFIERS.index("currency")
        return vague, len(IDENTIFIERS) if rank is None else rank, length

    def repeats(columns: list[int]) -> int:
        return int(pd.DataFrame({-1: days} | {c: codes[c] for c in columns}).duplicated().sum())

    candidates = sorted(codes, key=preference)
    keys: list[int] = []
    while candidates:
        left = repeats(keys)
        if not left:
            break
        best = min(candidates, key=lambda column: repeats([*keys, column]))
        # A flag that happens to differ on one doubled date does not make two series.
        least = 1 if ranks[best] is not None else _LEAST_REPEATS * len(days)
        if left - repeats([*keys, best]) < least:
            break
        keys.append(best)
    if keys:
        return sorted(keys)
    # Instruments may follow one another with no date in common.
    for column in candidates:
        named_text = column in text and ranks[column] is not None
        instruments = codes[column].max() + 1
        if named_text and 2 * instruments <= len(days):
            return [column]
        steps, same = np.diff(days), np.diff(codes[column]) == 0
        one_block_each = (~same).sum() == instruments - 1
        if one_block_each and _one_way(steps[same]) and not _one_way(steps):
            return [column]
    return []


def holds_codes(name: str, cells: Cells) -> bool:
    """Under "Currency" or "Code", 1 EUR and 3M are names."""
    rank = identifier_rank(name)
    if rank is None or IDENTIFIERS[rank] not in CODES:
        return False
    return all(is_lettered(cell) and not re.search(r"[.,]\d", cell) for cell in set(cells) if cell)


def with_amounts_as_keys(
    days: Integers, cells: Mapping[int, Cells], keys: list[int], numeric: list[int]
) -> list[int]:
    """The keys, and if many dates still repeat, the columns of numbers that act as labels.

    Such a column looks like amounts, but the same few values recur on date after date.
    """

    def repeats(columns: list[int]) -> int:
        return int(pd.DataFrame({-1: days} | {c: cells[c] for c in columns}).duplicated().sum())

    least, dates = max(2, _LEAST_REPEATS * len(days)), len(np.unique(days))
    if len(days) - dates < least:
        return keys
    left = repeats(keys)
    if left < least:
        return keys
    lettered = {}
    for column in numeric:
        distinct = set(cells[column])
        if column in keys or "" in distinct or 2 * len(distinct) > len(days):
            continue
        letters = any(map(is_lettered, distinct))
        # Bare numbers need more proof: they are on most dates, and stand before the values.
        coverage = len(days) / (dates * len(distinct))
        if letters:
            is_label = coverage >= _COVERAGE_OF_LETTERED
        else:
            is_label = coverage >= _COVERAGE_OF_BARE and column < numeric[-1]
        if is_label:
            lettered[column] = letters
    for column in sorted(lettered, key=lambda column: not lettered[column]):
        if not set(numeric) - {*keys, column}:
            continue  # no column of values would remain
        now = repeats([*keys, column])
        if left - now >= least:
            keys, left = sorted([*keys, column]), now
    return keys


def _one_way(steps: Integers) -> bool:
    return bool((steps >= 0).all() or (steps <= 0).all())


def split_rows(keys: list[Cells], count: int) -> dict[tuple[str, ...], Integers]:
    if not keys:
        return {(): np.arange(count)}
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*keys, strict=True)):
        groups.setdefault(key, []).append(row)
    return {key: np.array(rows) for key, rows in groups.items()}


def spelt_alike(days: Integers, cells: Mapping[int, Cells], keys: list[int]) -> dict[int, Cells]:
    """The key columns in which only odd spaces tell some names apart, each name now spelt one way.

    Two spellings that share a date are two series after all, and nothing is changed.
    """
    changed = {}
    for key in keys:
        spellings = sorted(set(cells[key]), key=lambda cell: (cell != visible(cell), cell))
        plainest: dict[str, str] = {}
        usual = {cell: plainest.setdefault(visible(cell), cell) for cell in spellings}
        if len(plainest) < len(spellings):
            changed[key] = np.array([usual[cell] for cell in cells[key]], dtype=object)

    def repeats(columns: Mapping[int, Cells]) -> int:
        return int(pd.DataFrame({-1: days} | {c: columns[c] for c in keys}).duplicated().sum())

    return changed if changed and repeats({**cells, **changed}) == repeats(cells) else {}


def look_alikes(keys: Iterable[tuple[str, ...]]) -> Iterator[tuple[str, str]]:
    """Keys that differ only in case, accents or marks. GBp is not GBP, so they stay apart."""
    seen: dict[tuple[str, ...], str] = {}
    for key in map(" ".join, keys):
        first = seen.setdefault(tuple(words(key)), key)
        if first != key:
            yield first, key


def heads_its_rows(cells: Cells) -> bool:
    """Whether each name stands once, on the first of its rows, as in a pivot table."""
    names = cells[cells != ""]
    return bool(cells[0]) and 1 < len(set(names)) == len(names) < len(cells)


def filled_down(cells: Cells) -> Cells:
    """The column with each empty cell replaced by the last filled cell above it."""
    filled_rows = np.where(cells != "", np.arange(len(cells)), 0)
    return cells[np.maximum.accumulate(filled_rows)]
