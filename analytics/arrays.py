"""Array types and small helpers shared by the estimators."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]


def divide(top: Array, bottom: Array, otherwise: float = np.nan) -> Array:
    """``top / bottom`` where ``bottom`` is positive, else ``otherwise``."""
    result = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise, dtype=float)
    return np.divide(top, bottom, out=result, where=bottom > 0)
