"""One regression's exposures with their whole sandwich covariance."""

from collections.abc import Sequence

import numpy as np

from analytics.arrays import Array
from analytics.model.regression import MOST_LEVERAGE, regress


def exposures_with_covariance(
    share: Array, factors: Array, markets: Sequence[int], decay: float, *, overlapping: bool = False
) -> tuple[Array, Array]:
    """The exposures (k,) on the last date, and their covariance (k, k).

    With the markets purged, the other factors' exposures and errors come from a regression
    without the markets, as in `exposure_bands`. ``overlapping`` returns share a day with their
    neighbours.
    """
    others = [row for row in range(len(factors)) if row not in markets]
    order = [*others, *markets]
    slopes, influence = (each[np.argsort(order)] for each in _fit(share, factors[order], decay))
    if markets and others:
        slopes[others], influence[others] = _fit(share, factors[others], decay)
    covariance = influence @ influence.T
    if overlapping:
        with_next = influence[:, :-1] @ influence[:, 1:].T
        covariance += with_next + with_next.T
    return slopes, covariance


def _fit(share: Array, factors: Array, decay: float) -> tuple[Array, Array]:
    """The slopes, and how far they would move without each observation (HC3)."""
    fit = regress(share, factors, decay)
    weights = decay ** np.arange(len(share))[::-1]
    weights = weights / weights.sum()
    centred = factors - fit.means[:, -1:]
    pull = fit.inverse[..., -1] @ centred
    leverage = np.minimum(weights * (1 + (centred * pull).sum(axis=0)), MOST_LEVERAGE)
    residuals = share - fit.constant[-1] - fit.slopes[:, -1] @ factors
    return fit.slopes[:, -1], pull * (weights * residuals / (1 - leverage))
