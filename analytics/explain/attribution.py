"""How much of a move in the share came from each factor."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import AnalysisError
from analytics.inputs import SECTOR, SPECIFIC, as_date
from analytics.model.estimates import estimates_of
from analytics.model.exposures import ExposureFit
from analytics.summary import Summarised


@dataclass(frozen=True, eq=False, repr=False)
class Attribution(Summarised):
    """The share's return by source, as `attribute_return` returns it.

    Returns are in decimals, and gains are positive. Tables have a row per date and a column per
    source.

    Attributes
    ----------
    first, last : pandas.Timestamp
        The return runs from the close of ``first`` to the close of ``last``.
    periods : pandas.DataFrame
        Each period's return. A row sums to the share's return in that period.
    cumulative : pandas.DataFrame
        The linked parts, from zero on ``first``. A row sums to the return compounded so far.
    """

    first: pd.Timestamp
    last: pd.Timestamp
    periods: pd.DataFrame
    cumulative: pd.DataFrame
    # The label cannot tell: without peers, a factor may be named like the sector.
    _has_sector: bool = False

    @property
    def parts(self) -> pd.Series:
        """Each source's part of the whole return, which is the last row of ``cumulative``."""
        return self.cumulative.iloc[-1].rename("return")

    @property
    def total(self) -> float:
        """The share's compounded return, in decimals."""
        return float(self.parts.sum())

    def largest_specific(self, count: int = 5) -> pd.DataFrame:
        """The periods with the largest firm-specific returns, up or down.

        Parameters
        ----------
        count : int, default 5
            The most periods to return.

        Returns
        -------
        pandas.DataFrame
            A row per date, the largest first, with the return of the ``share`` and its two parts,
            ``factors`` and ``specific``. If there are peers, ``sector`` is a third part.
        """
        share, specific = self.periods.sum(axis=1), self.periods[SPECIFIC]
        table = pd.DataFrame({"share": share, "factors": share - specific, "specific": specific})
        if self._has_sector:
            table.insert(2, "sector", self.periods[SECTOR])
            table["factors"] -= table["sector"]
        return table.loc[specific.abs().nlargest(count).index]


def attribute_return(fit: ExposureFit, start: Any, end: Any) -> Attribution:
    """Split the share's return between two dates by source.

    A factor's part of a period is the exposure known the period before times the factor's return,
    with the markets purged. The sector's part is the slope known the period before times the peers'
    mean specific return. The rest is the firm's own. Each part counts with the share's value at the
    start of its period, so the parts add up exactly to the compounded return.

    Parameters
    ----------
    fit : ExposureFit
        The result of `fit_exposures`.
    start, end : date-like
        The return runs between the closes of the nearest dates in the data. It starts no earlier
        than the fit's first result.

    Returns
    -------
    Attribution

    Raises
    ------
    AnalysisError
        If no return lies between the two dates.
    """
    estimates = estimates_of(fit)
    dates = estimates.dates
    start, end = as_date(start, dates), as_date(end, dates)
    first, last = map(int, dates.get_indexer(pd.DatetimeIndex([start, end]), method="nearest"))
    first = max(first, int(dates.searchsorted(fit.dates[0])))
    if first >= last:
        raise AnalysisError(
            f"{fit.firm} has no return to explain between these dates. Choose a start before the "
            f"end, from {fit.dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}."
        )
    rows = slice(first + 1, last + 1)
    share = estimates.share[rows]
    explained = estimates.exposures[:, first:last].T * fit.factor_returns.to_numpy()[rows]
    if estimates.sector is not None:
        explained = np.column_stack([explained, estimates.sector.returns[rows]])
    parts = np.column_stack([explained, share - explained.sum(axis=1)])
    opening_value = np.append(1, np.cumprod(1 + share)[:-1])
    linked = np.vstack([np.zeros(parts.shape[1]), (parts * opening_value[:, None]).cumsum(axis=0)])
    sources = fit.sources.rename("factor")
    periods = pd.DataFrame(parts, dates[rows], sources)
    cumulative = pd.DataFrame(linked, dates[first : last + 1], sources)
    return Attribution(dates[first], dates[last], periods, cumulative, estimates.sector is not None)
