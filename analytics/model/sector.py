"""How much of a firm's specific return it shares with its peers."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Array, Mask, divide
from analytics.weighting import ew_sum

LEAST_SHARED = 26
"""Periods that a firm must share with its peers. On fewer, any two series seem to fit."""


@dataclass(frozen=True, eq=False, repr=False)
class Sector:
    """The EW regression, without a constant, of a firm's specific return on its peers' mean."""

    peers: Array
    """(T,) The peers' mean specific return; zero where they or the firm have none."""
    shared: Mask
    """(T,) True where both have one."""
    slopes: Array
    """(T,) Zero until there are enough shared periods."""
    r_squared: Array
    """(T,) The sector's fraction of the specific variance; zero until there is a slope."""

    @property
    def returns(self) -> Array:
        """(T,) The sector's part of each specific return, by the slope known the period before."""
        return np.append(0, self.slopes[:-1]) * self.peers


def fit_sector(errors: Array, peers: Array, decay: float) -> Sector:
    """Regress the firm's ``errors`` (T,) on the mean of the ``peers`` (n, T). NaN is no value."""
    present = ~np.isnan(peers)
    shared = present.any(axis=0) & ~np.isnan(errors)
    mean = np.where(shared, divide(np.nansum(peers, axis=0), present.sum(axis=0)), 0)
    own = np.where(shared, errors, 0)
    # The total weight cancels in both ratios, so sums serve for means.
    of_peers, joint, of_firm = ew_sum(np.array([mean**2, mean * own, own**2]), decay)
    slopes = np.where(shared.cumsum() >= LEAST_SHARED, divide(joint, of_peers, otherwise=0), 0)
    r_squared = np.minimum(divide(slopes * joint, of_firm, otherwise=0), 1)
    return Sector(mean, shared, slopes, r_squared)
