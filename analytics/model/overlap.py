"""Sandwich errors of a regression on overlapping two-day returns, at the end of every week.

Neighbouring returns share a day, so the products of neighbouring scores count too, in full
(Hansen and Hodrick's errors with one lag). Returns further apart share nothing.
"""

import math

import numpy as np

from analytics.arrays import Array, Rows
from analytics.model.regression import MOST_LEVERAGE, design_inverse, regress
from analytics.weighting import total_weight, triangle

_BLOCK = 16  # weeks handled by one matrix product
_NEGLIGIBLE = 1e-3  # weights are squared, so older days hold a millionth of the variance


def overlapping_errors(share: Array, factors: Array, decay: float, ends: Rows) -> Array:
    """Standard errors (k, n) of the fits that end at the n rising positions ``ends``."""
    fit = regress(share, factors, decay, at=ends)
    design = np.vstack([np.ones(len(share)), factors])
    rows, columns, position = triangle(len(design))
    bread = design_inverse(fit)
    totals = total_weight(len(share), decay)[ends, None]
    folded = bread[:, rows, columns] * np.where(rows == columns, 1, 2) / totals
    # A product with these gives each fit's residuals, already divided by its total weight.
    observed = np.vstack([share, design])
    to_residuals = np.vstack([np.ones(len(ends)), -fit.constant, -fit.slopes]).T / totals
    products = design[rows] * design[columns]
    earlier, later = design[:, :-1], design[:, 1:]
    neighbours = earlier[rows] * later[columns] + later[rows] * earlier[columns]

    memory = len(share) if decay == 1 else math.ceil(math.log(_NEGLIGIBLE) / math.log(decay))
    powers = decay ** np.arange(len(share), dtype=float)
    meat = np.empty((len(ends), len(rows)))
    for first in range(0, len(ends), _BLOCK):
        now = slice(first, first + _BLOCK)
        start, stop = max(0, ends[first] - memory), ends[now][-1] + 1
        weights = np.zeros((len(ends[now]), stop - start))
        for row, end in zip(weights, ends[now], strict=True):
            row[: end - start + 1] = powers[end - start :: -1]
        # The arrays are large, so each step works in place.
        kept = folded[now] @ products[:, start:stop]
        kept *= weights
        np.subtract(1, kept, out=kept)
        np.maximum(kept, 1 - MOST_LEVERAGE, out=kept)
        scores = to_residuals[now] @ observed[:, start:stop]
        scores *= weights
        scores /= kept
        meat[now] = (scores[:, :-1] * scores[:, 1:]) @ neighbours[:, start : stop - 1].T
        meat[now] += np.square(scores, out=scores) @ products[:, start:stop].T
    variances = ((bread @ meat[:, position]) * bread).sum(axis=2)
    return np.sqrt(np.maximum(variances[:, 1:], 0)).T
