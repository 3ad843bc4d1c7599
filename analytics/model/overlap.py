"""Sandwich errors of a regression on overlapping two-day returns, at the end of every week.

Neighbouring returns share a day, so the products of neighbouring scores count too, in full
(Hansen and Hodrick's errors with one lag). Returns further apart share nothing.

Each week's fit has its own residuals and leverages, and to work them out for every past day would
be too slow for a slider. So an old day keeps the leverage that it last had. Its part of the
sandwich is then a quadratic form in the fit's coefficients, and all old days add up to one form.
"""

import numpy as np

from analytics.arrays import Array, Rows
from analytics.model.regression import design_inverse, hc3_weights, regress
from analytics.weighting import total_weight, triangle, weights_by_date

_BLOCK = 16  # weeks handled by one matrix product
_RECENT = 500  # days, beyond which a day counts as old


def overlapping_errors(share: Array, factors: Array, decay: float, ends: Rows) -> Array:
    """Standard errors (k, n) of the fits that end at the n rising positions ``ends``."""
    fit = regress(share, factors, decay, at=ends)
    design = np.vstack([np.ones(len(share)), factors])
    observed = np.vstack([share, design])
    products, neighbours = _products(design)
    bread = design_inverse(fit)
    totals = total_weight(len(share), decay)[ends, None]
    to_leverages = _folded(bread) / totals
    to_residuals = np.vstack([np.ones(len(ends)), -fit.constant, -fit.slopes]).T / totals
    to_squared_residuals = _folded(to_residuals[:, :, None] * to_residuals[:, None])

    every_weight = weights_by_date(len(share), decay)
    meat = np.empty((len(ends), len(products)))
    # The days before `start` are old. Their form is weighted as on the day `as_of`.
    old_days, start, as_of = np.zeros((to_squared_residuals.shape[1], len(products))), 0, 0
    for first in range(0, len(ends), _BLOCK):
        now = slice(first, first + _BLOCK)
        last = ends[now][-1]
        recent = slice(start, last + 1)
        plain_weights = every_weight[ends[now], recent]
        weights = hc3_weights(plain_weights, to_leverages[now] @ products[:, recent])
        scores = weights * (to_residuals[now] @ observed[:, recent])
        meat[now] = scores**2 @ products[:, recent].T
        meat[now] += 2 * ((scores[:, :-1] * scores[:, 1:]) @ neighbours[:, start:last].T)
        faded = every_weight[ends[now], as_of, None] ** 2
        meat[now] += faded * (to_squared_residuals[now] @ old_days)

        stop = max(start, last - _RECENT)
        own, with_next = _products(observed[:, start : stop + 1] * weights[-1, : stop - start + 1])
        old_days *= faded[-1]
        old_days += own[:, :-1] @ products[:, start:stop].T
        old_days += 2 * with_next @ neighbours[:, start:stop].T
        start, as_of = stop, last
    position = triangle(len(design))[2]
    variances = ((bread @ meat[:, position]) * bread).sum(axis=2)
    return np.sqrt(np.maximum(variances[:, 1:], 0)).T


def _products(values: Array) -> tuple[Array, Array]:
    """The distinct cells of each day's outer product with itself, and with the next day's values.

    The second is made symmetric, and has one day less.
    """
    rows, columns, _ = triangle(len(values))
    left, right = values[rows], values[columns]
    return left * right, (left[:, :-1] * right[:, 1:] + left[:, 1:] * right[:, :-1]) / 2


def _folded(matrices: Array) -> Array:
    """Symmetric matrices as rows, whose product with `_products` is their quadratic form."""
    rows, columns, _ = triangle(matrices.shape[-1])
    return matrices[:, rows, columns] * np.where(rows == columns, 1, 2)
