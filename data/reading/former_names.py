"""The names that a file's series had under the first rules, which stored studies may still use.

A later rule, such as leaving out a contents sheet, can change the name of another series. Whenever
one applies, the file is read under the first rules too, and the series are matched by their values.
"""

import numpy as np
import pandas as pd

from data.reading.headers import JOINT, numbered


def successors(former: pd.DataFrame, current: pd.DataFrame) -> dict[str, str]:
    """For each former column, the current column that holds all its values, if there is one."""
    names = list(current.columns)
    values = current.reindex(former.index).to_numpy()
    found: dict[str, str] = {}
    for old, column in zip(former.columns, former.to_numpy().T, strict=True):
        rows = np.flatnonzero(~np.isnan(column))
        alike = np.flatnonzero(values[rows[0]] == column[rows[0]])
        holders = [names[each] for each in alike if (values[rows, each] == column[rows]).all()]
        if holders:
            found[old] = _likeliest(old, holders, set(found.values()))
    return found


def _likeliest(old: str, holders: list[str], taken: set[str]) -> str:
    """Of columns with the same values, the one whose name is most like the old one."""
    if old in holders:
        return old
    parts = set(old.split(JOINT))
    return min(holders, key=lambda new: (-len(parts & set(new.split(JOINT))), new in taken))


def safe_names(names: list[str], successor: dict[str, str]) -> list[str]:
    """The current names, unless one of them formerly meant another series.

    In that case every series keeps its former name, and those that had none are numbered after them.
    """
    if all(successor.get(name, name) == name for name in names):
        return names
    kept = {new: old for old, new in reversed(successor.items())}
    added = [name for name in names if name not in kept]
    kept |= zip(added, numbered([*successor, *added])[len(successor) :], strict=True)
    return [kept[name] for name in names]
