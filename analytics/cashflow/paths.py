"""Seeded paths of monthly average prices, from Sobol points."""

import numpy as np
import scipy
from scipy.special import ndtri

from analytics.arrays import Array, Mask
from analytics.cashflow.marks import correlation_of

MOST_PATHS = 2**16
_MOST_PRICES = 12_000_000
_SEED = 1999
_BITS = 30


def path_count(markets: int, months: int) -> int:
    """A power of two, as Sobol points need, and few enough for the paths to fit in the cache."""
    count = MOST_PATHS
    while count * markets * months > _MOST_PRICES:
        count //= 2
    return count


def years_of_variance(starts: Array) -> Array:
    """The variance of a Brownian motion's average over what is left of each month, in years."""
    begin, end = np.maximum(starts, 0), np.maximum(starts + 1, 0)
    return (begin + (end - begin) / 3) / 12


def month_covariance(starts: Array) -> Array:
    """Two months' averages share all that happens up to the middle of the earlier one."""
    middles = (np.maximum(starts, 0) + np.maximum(starts + 1, 0)) / 2 / 12
    covariance = np.minimum.outer(middles, middles)
    np.fill_diagonal(covariance, years_of_variance(starts))
    return covariance


def normal_points(dimensions: int, count: int) -> Array:
    """Standard normal numbers (dimensions, count). The first dimensions are the most even."""
    sobol = scipy.stats.qmc.Sobol(dimensions, bits=_BITS, rng=_SEED)
    points = sobol.random(count)
    points += 0.5 / 2**_BITS  # off zero, whose quantile is infinite
    return np.ascontiguousarray(ndtri(points, out=points).T, dtype=np.float32)


def draw_moves(covariance: Array, is_rate: Mask, starts: Array, points: Array) -> Array:
    """Moves from the forwards (markets, months, paths), with a mean of zero.

    They are relative, and differences for rates. The most even dimensions of ``points`` drive the
    largest principal components.
    """
    market_sizes, market_factor = _components(correlation_of(covariance))
    month_sizes, month_factor = _components(month_covariance(starts))
    importance = np.outer(market_sizes, month_sizes).round(9)
    dimension = np.argsort(np.argsort(-importance.ravel(), kind="stable"))
    shape = len(covariance), len(starts), points.shape[-1]
    market_factor *= np.sqrt(np.diag(covariance))[:, None]
    over_months = month_factor.astype(np.float32) @ points[dimension].reshape(shape)
    moves = (market_factor.astype(np.float32) @ over_months.reshape(shape[0], -1)).reshape(shape)
    for row in np.flatnonzero(~is_rate):
        moves[row] -= covariance[row, row] * years_of_variance(starts)[:, None] / 2
        np.expm1(moves[row], out=moves[row])
    return moves


def _components(covariance: Array) -> tuple[Array, Array]:
    """The principal components' variances, and a factor whose square is the covariance."""
    sizes, vectors = np.linalg.eigh(covariance)
    sizes = np.maximum(sizes, 0)
    # A component's sign is arbitrary. Fixing it makes the paths the same on every machine.
    leading = (np.abs(vectors) > 1e-3).argmax(axis=0)
    signs = np.sign(vectors[leading, np.arange(len(sizes))])
    return sizes, vectors * signs * np.sqrt(sizes)
