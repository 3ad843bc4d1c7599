"""Do breaches come together? Hallerbach and Menkveld's Table 3."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import divide


@dataclass(frozen=True, eq=False, repr=False)
class Concurrence:
    """Square tables over the series. Each pair is counted on the dates that both have."""

    observations: pd.DataFrame
    joint: pd.DataFrame
    expected: pd.DataFrame
    """Joint breaches if the two were independent: ``n_a * n_b / n``."""
    excess: pd.DataFrame
    t_values: pd.DataFrame
    """``excess / sqrt(expected)``; NaN on the diagonal and where none is expected."""
    p_values: pd.DataFrame
    """The chance of at least as many, by Fisher's exact test. With few breaches t overstates."""


def concurrence(breaches: pd.DataFrame) -> Concurrence:
    """Count joint breaches. Columns hold true or false, or NaN where a series has no forecast."""
    seen = breaches.notna().to_numpy(dtype=float)
    hit = np.nan_to_num(breaches.to_numpy(dtype=float, na_value=np.nan))
    observations, joint, own = seen.T @ seen, hit.T @ hit, hit.T @ seen
    expected = divide(own * own.T, observations)
    np.fill_diagonal(expected, np.nan)
    t_values = divide(joint - expected, np.sqrt(expected))
    chance = scipy.stats.hypergeom.sf(joint - 1, observations, own, own.T)
    p_values = np.where(np.isnan(t_values), np.nan, chance)

    def table(values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, breaches.columns, breaches.columns)

    return Concurrence(
        observations=table(observations.astype(int)),
        joint=table(joint.astype(int)),
        expected=table(expected),
        excess=table(joint - expected),
        t_values=table(t_values),
        p_values=table(p_values),
    )
