"""Ordinary least squares over a stretch of dates: Hallerbach and Menkveld's Table 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import AnalysisError
from analytics.model.estimates import estimates_of
from analytics.model.exposures import ExposureFit
from analytics.model.regression import regress


@dataclass(frozen=True, eq=False)
class PeriodFit:
    """The regression of one stretch of dates, as `fit_period` returns it.

    Attributes
    ----------
    first, last : pandas.Timestamp
        The dates of the first and the last return that were used.
    observations : int
        The number of returns.
    r_squared : float
        The fraction of the share's variance that the factors explain.
    volatility : float
        The standard deviation of the share's one-period return, in decimals.
    constant : pandas.Series
        The intercept, laid out like a row of ``table``.
    table : pandas.DataFrame
        A row per factor, with the columns ``exposure``, ``t_value`` and ``p_value``. A factor that
        does not move in the stretch, or repeats another, has NaN throughout.
    """

    first: pd.Timestamp
    last: pd.Timestamp
    observations: int
    r_squared: float
    volatility: float
    constant: pd.Series
    table: pd.DataFrame


def fit_period(fit: ExposureFit, start: Any = None, end: Any = None) -> PeriodFit:
    """Refit the share by ordinary least squares on one stretch of dates.

    The market is purged within the stretch. The t-values are the classical ones, as in Hallerbach
    and Menkveld's Table 1. The fit is on the periods' returns under either estimator.

    Parameters
    ----------
    fit : ExposureFit
        It supplies the returns, the warm-up included, and the choice of markets.
    start, end : date-like, optional
        The first and the last date to include. By default, the ends of the history.

    Returns
    -------
    PeriodFit

    Raises
    ------
    AnalysisError
        If the stretch has fewer than two returns for each coefficient, or the share does not move
        in it.
    """
    # Imported here: statsmodels takes longer to load than the whole model takes to run.
    from statsmodels.regression.linear_model import OLS

    estimates = estimates_of(fit)
    rows = estimates.dates.slice_indexer(start, end)
    dates, share, factors = estimates.dates[rows], estimates.share[rows], estimates.factors[:, rows]
    needed = 2 * (len(fit.factors) + 1)
    if len(dates) < needed:
        raise AnalysisError(
            f"{fit.firm} has {len(dates)} returns in this period, and the regression needs "
            f"{needed}. Choose a longer one between {estimates.dates[0]:%Y-%m-%d} and "
            f"{estimates.dates[-1]:%Y-%m-%d}."
        )
    if share.min() == share.max():
        raise AnalysisError(f"{fit.firm} does not move in this period. Choose another.")

    order = sorted(range(len(fit.factors)), key=lambda row: row in estimates.market_rows)
    screen = regress(share, factors[order], decay=1)
    left_out = (screen.flat | screen.repeated)[:, -1]
    usable = [row for row, out in zip(order, left_out, strict=True) if not out]
    design = _purged_design(factors, usable, estimates.market_rows)
    result = OLS(share, design).fit()
    table = pd.DataFrame(
        {"exposure": result.params, "t_value": result.tvalues, "p_value": result.pvalues}
    )
    return PeriodFit(
        first=dates[0],
        last=dates[-1],
        observations=len(dates),
        r_squared=float(result.rsquared),
        volatility=float(share.std(ddof=1)),
        constant=table.iloc[0],
        table=table.iloc[1:].set_axis([fit.factors[row] for row in usable]).reindex(fit.factors),
    )


def _purged_design(factors: np.ndarray, rows: Sequence[int], markets: Sequence[int]) -> np.ndarray:
    """A constant, the other factors, then the markets' residuals on all of those."""
    others = np.column_stack(
        [np.ones(factors.shape[1]), *(factors[row] for row in rows if row not in markets)]
    )
    market = factors[[row for row in rows if row in markets]].T
    return np.column_stack([others, market - others @ (np.linalg.pinv(others) @ market)])
