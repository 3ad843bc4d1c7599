"""The cache of results, bounded by bytes. It holds no user's state: keys name content.

Every move of a slider adds megabytes that are seldom asked for again. What no decay changes has
room of its own, so that one user's drag does not make the others' studies load again.
"""

import dataclasses
import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from cachetools import LRUCache

T = TypeVar("T")
_MOST_BYTES = 256 * 2**20
_MOST_LASTING_BYTES = 192 * 2**20
_SCALARS = str, int, float, type(None)


def size_of(value: Any, counted: set[int] | None = None) -> int:
    """Roughly the bytes that a value keeps alive. An array that its parts share counts once."""
    if isinstance(value, _SCALARS):
        return sys.getsizeof(value)
    counted = set() if counted is None else counted
    if isinstance(value, np.ndarray):
        is_new = id(value) not in counted
        counted.add(id(value))
        return value.nbytes if is_new else 0
    if isinstance(value, pd.DataFrame | pd.Series | pd.Index):
        return 8 * (value.size + len(value))
    if dataclasses.is_dataclass(value):
        parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, Mapping):
        parts = list(value.values())
    elif isinstance(value, tuple | list):
        parts = list(value)
    else:
        return sys.getsizeof(value)
    return sum(size_of(part, counted) for part in parts)


class _Entry(NamedTuple):
    value: Any
    size: int


_results: LRUCache[Hashable, _Entry] = LRUCache(_MOST_BYTES, getsizeof=lambda entry: entry.size)
_lasting: LRUCache[Hashable, _Entry] = LRUCache(_MOST_LASTING_BYTES, lambda entry: entry.size)
_lock = threading.Lock()


def lookup(key: Hashable) -> Any:
    """The cached value, or None."""
    with _lock:
        entry = _results.get(key)
    return None if entry is None else entry.value


def cached(key: Hashable, compute: Callable[[], T], *, lasting: bool = False) -> T:
    """``lasting`` is for a value that no decay changes. `lookup` does not see those."""
    store = _lasting if lasting else _results
    with _lock:
        entry = store.get(key)
    if entry is None:
        value = compute()
        entry = _Entry(value, size_of(value))
        if entry.size <= store.maxsize:
            with _lock:
                store[key] = entry
    return entry.value
