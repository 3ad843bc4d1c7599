"""One cache of results, bounded by bytes. It holds no user's state: keys name content."""

import dataclasses
import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from cachetools import LRUCache

T = TypeVar("T")
_MOST_BYTES = 256 * 2**20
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


_results: LRUCache[Hashable, Any] = LRUCache(_MOST_BYTES, getsizeof=size_of)
_lock = threading.Lock()


def lookup(key: Hashable) -> Any:
    """The cached value, or None."""
    with _lock:
        return _results.get(key)


def cached(key: Hashable, compute: Callable[[], T]) -> T:
    with _lock:
        if key in _results:
            return _results[key]
    value = compute()
    if size_of(value) <= _MOST_BYTES:
        with _lock:
            _results[key] = value
    return value
