"""Do breaches come together? Hallerbach and Menkveld's Table 3."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import divide
from analytics.summary import Summarised


@dataclass(frozen=True, eq=False, repr=False)
class Concurrence(Summarised):
    """Joint breaches, as `concurrence` returns them.

    Each table has a row and a column per series. A pair is counted on the dates that both have.

    Attributes
    ----------
    observations : pandas.DataFrame
        The number of those dates, n.
    joint : pandas.DataFrame
        The number of dates on which both series breached.
    expected : pandas.DataFrame
        The joint breaches of independent series: ``breaches_a * breaches_b / n``. It is NaN on the
        diagonal.
    excess : pandas.DataFrame
        ``joint - expected``.
    t_values : pandas.DataFrame
        ``excess / sqrt(expected)``; NaN on the diagonal and where no joint breach is expected.
    p_values : pandas.DataFrame
        The chance of at least as many joint breaches, by Fisher's exact test. Prefer it when
        breaches are few, since the t-value then overstates the evidence.
    """

    observations: pd.DataFrame
    joint: pd.DataFrame
    expected: pd.DataFrame
    excess: pd.DataFrame
    t_values: pd.DataFrame
    p_values: pd.DataFrame


def concurrence(breaches: pd.DataFrame) -> Concurrence:
    """Count how often series breach their VaR on the same date, and test that against chance.

    Parameters
    ----------
    breaches : pandas.DataFrame
        A row per date and a column per series. A cell is True for a breach, False for none, and NaN
        where the series has no forecast.

    Returns
    -------
    Concurrence
    """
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
