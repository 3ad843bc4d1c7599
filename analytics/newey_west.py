"""A test of a mean that allows for serial correlation."""

import math

import numpy as np

from analytics.arrays import Array


def mean_t_value(values: Array) -> float:
    """The mean over its Newey-West standard error, with their usual number of lags."""
    count, centred = len(values), values - values.mean()
    lags = min(count - 1, int(4 * (count / 100) ** (2 / 9)))
    weights = 1 - np.arange(1, lags + 1) / (lags + 1)
    products = [centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)]
    variance = (centred @ centred + 2 * weights @ products) / count**2
    return float(values.mean() / math.sqrt(variance)) if variance > 0 else 0.0
