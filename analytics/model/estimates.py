"""The arrays that the modules of `analytics` share.

`Estimates` is the seam of the package. `fit_exposures` and `estimate_risk` fill it in, and the
split of VaR, the forecasts and the what-ifs read it with `estimates_of`. It is not public: users
see the same numbers as labelled tables.

Time is the last axis of every array. Returns are simple, in decimals and over one period.
An estimate dated t uses the returns up to and including t, and is a forecast for t + 1.
The shapes below count k factors, m purged markets, T returns and R reported dates. The k + 1
*sources* of risk are the factors and, last, the firm-specific return.
"""

from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask, Rows
from analytics.errors import AnalysisError


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """A firm's returns and its exposures on every date, the warm-up included."""

    firm: str
    dates: pd.DatetimeIndex
    """(T,) The last day of each period."""
    share: Array
    """(T,) The share's returns."""
    factors: Array
    """(k, T) The factors' returns as quoted, which is before any purge."""
    market_rows: list[int]
    """(m,) The rows of ``factors`` that are purged of the other rows."""
    purge: Array
    """(m, k, T) Each market's slopes on the factors. Its slope on any market is zero."""
    constant: Array
    """(T,) The regression's intercept, as a return."""
    exposures: Array
    """(k, T) Share return per unit of factor return, with the markets purged."""
    left_out: Mask
    """(k, T) True where a factor could not be used. Its exposure is then zero."""
    errors: Array
    """(T,) Firm-specific returns by the previous date's fit; NaN until there is such a fit."""
    reported: Mask
    """(T,) True on the R dates that have a result: after the warm-up, while the share trades."""

    @property
    def reported_rows(self) -> Rows:
        """(R,) Where each reported date stands among all the dates."""
        return np.flatnonzero(self.reported)


@dataclass(frozen=True, eq=False, repr=False)
class RiskEstimates(Estimates):
    """`Estimates` once the covariances are added. The added arrays cover reported dates only."""

    reported_dates: pd.DatetimeIndex
    """(R,)"""
    source_exposures: Array
    """(k + 1, R) The exposures to the factors, then 1 for the firm-specific return."""
    covariance: Array
    """(k + 1, k + 1, R) The covariance of the sources' returns, with the markets purged."""
    expected: Array
    """(R,) The share's mean return."""

    @property
    def source_variances(self) -> Array:
        """(k + 1, R) The variance of each source's return."""
        return np.maximum(np.einsum("iit->it", self.covariance), 0)

    @property
    def variance_parts(self) -> Array:
        """(k + 1, R) Each source's part of the share's variance."""
        with_share = np.einsum("ijt,jt->it", self.covariance, self.source_exposures)
        return self.source_exposures * with_share

    @property
    def volatility(self) -> Array:
        """(R,) The standard deviation of the share's return."""
        return np.sqrt(np.maximum(self.variance_parts.sum(axis=0), 0))

    def position(self, date: Any) -> int:
        """Where the last reported date up to ``date`` stands among the reported dates."""
        position = int(self.reported_dates.searchsorted(pd.Timestamp(date), side="right")) - 1
        if position < 0:
            raise AnalysisError(
                f"{self.firm} has no result yet on {pd.Timestamp(date):%Y-%m-%d}. "
                f"Choose {self.reported_dates[0]:%Y-%m-%d} or later."
            )
        return position


Held = TypeVar("Held", covariant=True)


class _Result(Protocol[Held]):
    @property
    def _estimates(self) -> Held: ...


def estimates_of(result: _Result[Held]) -> Held:
    """The arrays behind a public result. They are shared with it, so never write to them.

    An `ExposureFit` gives `Estimates`, and a `RiskModel` gives `RiskEstimates`. An `Outlook` gives
    one date of those, and a `Simulation` gives the history that its scenarios are made of.
    """
    return result._estimates  # noqa: SLF001
