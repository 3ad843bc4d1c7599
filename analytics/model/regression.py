"""Weighted least squares at every date at once, by sweeping EW covariance matrices.

The sweep operator brings in one regressor at a time. Each step shows how much of a factor the
earlier ones leave unexplained, so a pegged or repeated factor is left out on the dates where it
would make the fit singular.
"""

from dataclasses import dataclass, fields

import numpy as np

from analytics.arrays import Array, Mask, Rows, divide
from analytics.weighting import ew_moments

# A factor needs this share of its variance to be its own: a multiple correlation under 0.999.
_LEAST_OWN_SHARE = 0.002
# Its own deviation must also reach 1/200 of the share's, or 5 basis points a period.
_LEAST_RELATIVE_DEVIATION = 1 / 200
_ENOUGH_DEVIATION = 0.0005
# Below this deviation there is only rounding error.
_ROUNDING = 1e-8
# HC3 errors divide by one less the leverage, which must stay above zero.
MOST_LEVERAGE = 0.9999


@dataclass(frozen=True, eq=False)
class Regression:
    """Fits of one share on k factors. Time is the last axis; a factor left out has slope zero."""

    constant: Array  # (T,)
    slopes: Array  # (k, T)
    means: Array  # (k, T)
    inverse: Array  # (k, k, T), of the factors' covariance
    purge: Array  # (k - purged, purged, T): slopes of the last factors on the first
    flat: Mask  # (k, T): left out because it hardly moves
    repeated: Mask  # (k, T): left out because earlier factors explain it

    def where(self, chosen: Mask, other: "Regression") -> "Regression":
        """These fits on the chosen dates, and the other's on the rest."""
        names = (field.name for field in fields(self))
        return Regression(
            *(np.where(chosen, getattr(self, name), getattr(other, name)) for name in names)
        )


def regress(
    share: Array, factors: Array, decay: float, purged: int = 0, at: Rows | None = None
) -> Regression:
    """Regress ``share`` (T,) on a constant and ``factors`` (k, T), using data to each date.

    Given positions ``at``, only those dates are fitted.
    """
    count = len(factors)
    means, matrix = ew_moments(np.vstack([factors, share]), decay, centred=True, at=at)
    flat, least = usable_variances(matrix)
    used = np.empty(flat.shape, dtype=bool)
    first_purged = count - purged
    purge: Array = np.zeros((count, 0, matrix.shape[-1]))
    for index in range(count):
        if index == first_purged:
            purge = matrix[:index, index:count].copy()
        used[index] = matrix[index, index] > least[index]
        sweep(matrix, index, used[index])
    slopes = matrix[:count, count].copy()
    return Regression(
        constant=means[-1] - (slopes * means[:-1]).sum(axis=0),
        slopes=slopes,
        means=means[:-1],
        inverse=-matrix[:count, :count],
        purge=purge,
        flat=flat,
        repeated=~used & ~flat,
    )


def design_inverse(fit: Regression) -> Array:
    """(T, k + 1, k + 1) The inverse of the second moments of a constant and the factors."""
    count, length = fit.means.shape
    identity = np.broadcast_to(np.eye(count), (length, count, count))
    centring = np.concatenate([-fit.means.T[:, :, None], identity], axis=2)
    inverse = centring.transpose(0, 2, 1) @ fit.inverse.transpose(2, 0, 1) @ centring
    inverse[:, 0, 0] += 1
    return np.asarray(inverse)


def hc3_weights(weights: Array, unweighted_leverages: Array) -> Array:
    """Each weight divided by one less its leverage. The result takes the leverages' memory."""
    result = np.multiply(unweighted_leverages, weights, out=unweighted_leverages)
    result[result > MOST_LEVERAGE] = MOST_LEVERAGE
    np.subtract(1, result, out=result)
    return np.divide(weights, result, out=result)


def usable_variances(matrix: Array) -> tuple[Mask, Array]:
    """Which factors hardly move, and the variance of its own that each needs to enter the fit.

    ``matrix`` is the covariance (k + 1, k + 1, T) of the factors and, last, the share.
    """
    variances = matrix[range(len(matrix)), range(len(matrix))]
    floor = np.clip(
        variances[-1] * _LEAST_RELATIVE_DEVIATION**2, _ROUNDING**2, _ENOUGH_DEVIATION**2
    )
    return variances[:-1] <= floor, np.maximum(floor, _LEAST_OWN_SHARE * variances[:-1])


def sweep(matrix: Array, index: int, used: Mask) -> None:
    """Sweep in place on one pivot. On dates that do not use the pivot, its row and column become 0."""
    row = matrix[index].copy()
    reciprocal = divide(np.ones(1), np.where(used, row[index], 0), otherwise=0)
    scaled = row * reciprocal
    for other in range(len(row)):
        # Row by row, so that long histories stay within the processor's cache.
        matrix[other] -= row[other] * scaled
    matrix[index] = matrix[:, index] = scaled
    matrix[index, index] = -reciprocal
