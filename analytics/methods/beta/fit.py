"""Ordinary least squares on a moving window, for every date at once."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analytics.arrays import Array
from analytics.model.regression import sweep, usable_variances


def rolling_betas(excess: Array, factors: Array, window: int) -> Array:
    """Slopes (k, T - window + 1) of ``excess`` (T,) on a constant and ``factors`` (k, T).

    As in the main model, a factor that hardly moves or repeats others has slope zero.
    """
    count = len(factors)
    if len(excess) < window:
        return np.zeros((count, 0))
    windows = sliding_window_view(np.vstack([factors, excess]), window, axis=1).swapaxes(0, 1)
    means = windows.mean(axis=2)
    moments = windows @ windows.swapaxes(1, 2) / window - means[:, :, None] * means[:, None]
    matrix = np.ascontiguousarray(np.moveaxis(moments, 0, -1))
    _, least = usable_variances(matrix)
    for index in range(count):
        sweep(matrix, index, matrix[index, index] > least[index])
    return matrix[:count, count].copy()


def specific_returns(excess: Array, factors: Array, betas: Array) -> Array:
    """Each excess return less what the betas of the period before made of its factors.

    The first window has no earlier betas. Its residuals stand in, widened to the size of an
    error out of sample (Akaike's final prediction error), so that a short history is enough.
    """
    count, fits = betas.shape
    if not fits:
        return np.zeros(0)
    window = len(excess) - fits + 1
    in_force = np.maximum(np.arange(len(excess)) - window, 0)
    errors = excess - (betas[:, in_force] * factors).sum(axis=0)
    errors[:window] *= math.sqrt((window + count) / (window - count))
    return errors
