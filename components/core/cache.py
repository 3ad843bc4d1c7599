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


def size_of(value: Any) -> int:
    """Roughly the bytes that a value keeps alive."""
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, pd.DataFrame | pd.Series | pd.Index):
        return 8 * (value.size + len(value))
    if dataclasses.is_dataclass(value):
        return sum(size_of(getattr(value, field.name)) for field in dataclasses.fields(value))
    if isinstance(value, Mapping):
        return sum(map(size_of, value.values()))
    if isinstance(value, tuple | list):
        return sum(map(size_of, value))
    return sys.getsizeof(value)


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
