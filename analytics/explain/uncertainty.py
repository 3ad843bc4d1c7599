"""How sure the split of VaR is, given how sure the exposures are."""

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.explain.influence import exposures_with_covariance
from analytics.model.days import daily_decay
from analytics.model.estimates import Estimates, estimates_of
from analytics.whatif.outlook import Outlook

_DRAWS = 4000


def component_bands(outlook: Outlook, level: float = 0.95) -> pd.DataFrame:
    """Put a band around each Component VaR, for the uncertainty of the exposures.

    Exposures are drawn 4,000 times, with a fixed seed, from a normal law with their sandwich
    covariance, and VaR is split again for each draw. Volatilities and correlations are taken as
    known.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    level : float, default 0.95
        The fraction of the draws that each band holds, between 0 and 1.

    Returns
    -------
    pandas.DataFrame
        A row per source, with the columns ``component_var``, ``lower`` and ``upper``, as fractions
        of market value over the settings' horizon.
    """
    today = estimates_of(outlook)
    covariance = _exposure_covariance(estimates_of(outlook.result.model), today.period)
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    exposures = np.repeat(today.exposures[:, None], _DRAWS, axis=1)
    exposures[: len(root)] += root @ np.random.default_rng(0).standard_normal((len(root), _DRAWS))
    drawn, found = today.split(exposures), today.split(today.exposures)
    lower, upper = np.quantile(drawn.shares * drawn.var, [(1 - level) / 2, (1 + level) / 2], axis=1)
    table = {"component_var": found.shares * found.var, "lower": lower, "upper": upper}
    return pd.DataFrame(table, outlook.result.model.sources.rename("factor"))


def _exposure_covariance(estimates: Estimates, period: int) -> Array:
    """The sandwich covariance of one period's exposures, from the returns that they were fitted on."""
    markets, days = estimates.market_rows, estimates.days
    if days is not None and estimates.fitted_on_days[period]:
        share, factors = days.pairs(0, days.known[period])
        decay = daily_decay(estimates.decay)
        return exposures_with_covariance(share, factors, markets, decay, overlapping=True)[1]
    known = np.arange(len(estimates.dates)) <= period
    share, factors = estimates.share[known], estimates.factors[:, known]
    return exposures_with_covariance(share, factors, markets, estimates.decay)[1]
