"""Scenarios of the sources' returns over one period."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.model.estimates import estimates_of
from analytics.tails.laws import TAILS, Law, TailLaw
from analytics.whatif.outlook import Outlook


def simulated_scenarios(outlook: Outlook, count: int = 20_000, seed: int = 0) -> pd.DataFrame:
    """Draw one-period returns of the sources from the fitted covariance and tail law.

    The draws are stratified along the unhedged share's return, so its simulated VaR all but equals
    the closed form, and a hedge's effect is not lost in sampling noise.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    count : int, default 20000
        The number of scenarios.
    seed : int, default 0
        The same seed gives the same scenarios.

    Returns
    -------
    pandas.DataFrame
        A row per equally likely scenario and a column per source, in decimals. The markets are
        purged.

    Raises
    ------
    AnalysisError
        If ``count`` is below 2.
    """
    if count < 2:
        raise AnalysisError(f"{count} scenarios are too few. Ask for some thousands.")
    today = estimates_of(outlook)
    root = today.root
    direction = root @ today.exposures
    # A reflection that takes the first axis to the share's direction.
    normal = np.eye(len(direction))[0] - direction / (np.linalg.norm(direction) or 1)
    size = normal @ normal
    turn = np.eye(len(direction)) - (2 * np.outer(normal, normal) / size if size > 1e-12 else 0)
    draws = _spherical(today.law, len(direction), count, seed)
    return pd.DataFrame(draws @ (turn @ root), columns=outlook.result.model.sources, copy=False)


def historical_scenarios(outlook: Outlook) -> pd.DataFrame:
    """The sources' actual returns in each past period, as scenarios.

    Parameters
    ----------
    outlook : Outlook
        The periods run from the first firm-specific return up to this outlook's date.

    Returns
    -------
    pandas.DataFrame
        A row per date and a column per source, in decimals. The markets are purged with the slopes
        of the outlook's date, and the sector's return is that date's slope times the peers' mean.
    """
    estimates = estimates_of(outlook.result.model)
    rows = ~np.isnan(estimates.errors) & (estimates.dates <= outlook.date)
    specific = [estimates.errors]
    if (sector := estimates.sector) is not None:
        of_sector = sector.slopes[estimates_of(outlook).period] * sector.peers
        specific = [of_sector, estimates.errors - of_sector]
    quoted = np.vstack([estimates.factors, *specific])[:, rows]
    moves = np.linalg.solve(estimates_of(outlook).unpurge, quoted).T
    return pd.DataFrame(moves, estimates.dates[rows], outlook.result.model.sources)


@lru_cache(maxsize=8)
def _spherical(law: Law, size: int, count: int, seed: int) -> Array:
    """Uncorrelated draws of unit variance, the first column being the law's own quantiles."""
    random = np.random.default_rng(seed)
    if isinstance(law, TailLaw):
        first = law.quantiles((np.arange(count) + 0.5) / count)
        freedom = law.degrees_of_freedom
    else:
        # A sample's quantile is the upper end of its step. The sample says nothing of the other
        # directions, so they keep the Student-t law that a filtered tail starts from.
        first = law.quantiles((np.arange(count) + 1) / count)
        freedom = TAILS["filtered"].degrees_of_freedom
    # Neighbouring scenarios mirror each other, which steadies any mean over a window of them.
    half = (count + 1) // 2
    others = random.standard_normal((half, size - 1))
    if math.isfinite(freedom):
        others /= np.sqrt(random.chisquare(freedom + 1, (half, 1)))
    others = np.stack([others, -others], axis=1).reshape(-1, size - 1)[:count]
    if math.isfinite(freedom):
        # Given one coordinate of a multivariate t, the rest are t, wider when it is far out.
        others *= np.sqrt(freedom - 2 + first**2)[:, None]
    draws = np.column_stack([first, others])
    draws.flags.writeable = False
    return draws
