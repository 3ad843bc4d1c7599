"""The arrays that the modules of `analytics` share.

`Estimates` is the seam of the package. `fit_exposures` and `estimate_risk` fill it in, and the
split of VaR, the forecasts and the what-ifs read it with `estimates_of`. It is not public: users
see the same numbers as labelled tables.

Time is the last axis of every array. Returns are simple, in decimals and over one period.
An estimate dated t uses the returns up to and including t, and is a forecast for t + 1.
The shapes below count k factors, m purged markets, T returns and R reported dates. The s
*sources* of risk are the k factors, then the sector if there are peers, and last the firm-specific
return. Those after the factors have the exposure 1, and are uncorrelated with every other source.
"""

from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask, Rows
from analytics.errors import AnalysisError
from analytics.horizon import blend
from analytics.inputs import as_date
from analytics.model.days import Days, daily_decay
from analytics.model.sector import Sector
from analytics.weighting import ew_moments


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """A firm's returns and its exposures on every date, the warm-up included."""

    firm: str
    estimator: str
    decay: float
    """The exposure decay, for one period."""
    dates: pd.DatetimeIndex
    """(T,) The last day of each period."""
    share: Array
    """(T,) The share's returns."""
    factors: Array
    """(k, T) The factors' returns as quoted, which is before any purge."""
    days: Days | None
    """The daily returns behind weekly ones, if any were given. The plain fit does not use them."""
    named_markets: list[int]
    """The rows of ``factors`` that are markets, whether or not they are purged."""
    market_rows: list[int]
    """(m,) The rows of ``factors`` that are purged of the other rows."""
    purge: Array
    """(m, k, T) Each market's slopes on the factors. Its slope on any market is zero."""
    constant: Array
    """(T,) The regression's intercept, as a return. The refined estimator predicts with none."""
    exposures: Array
    """(k, T) Share return per unit of factor return, with the markets purged."""
    direct_exposures: Array
    """(k, T) The exposures to the factors as quoted, which hold the markets fixed."""
    left_out: Mask
    """(k, T) True where a factor could not be used. Its exposure is then zero."""
    errors: Array
    """(T,) Firm-specific returns by the previous date's fit; NaN until there is such a fit.

    They include the sector's part.
    """
    sector: Sector | None
    reported: Mask
    """(T,) True on the R dates that have a result: after the warm-up, while the share trades."""

    @property
    def reported_rows(self) -> Rows:
        """(R,) Where each reported date stands among all the dates."""
        return np.flatnonzero(self.reported)

    @property
    def fitted_on_days(self) -> Mask:
        """(T,) True where the exposures come from two-day returns."""
        if self.days is None or self.estimator == "plain":
            return np.zeros(len(self.dates), dtype=bool)
        return self.days.enough

    def comovement(self, rows: Rows) -> tuple[Array, Mask]:
        """The covariance of the factors as quoted and, last, the share: what a hedge is sized on.

        Under either estimator it is of two-day returns where there are enough days, and of the
        periods' returns elsewhere. It is taken about the EW mean, with the exposure decay.

        Args:
            rows: The n positions among all the dates that are wanted.

        Returns:
            The covariances (k + 1, k + 1, n), and (n,) True where one is of two-day returns.
        """
        returns = np.vstack([self.factors, self.share])
        _, by_period = ew_moments(returns, self.decay, centred=True, at=rows)
        if self.days is None:
            return by_period, np.zeros(len(rows), dtype=bool)
        share, factors = self.days.pairs()
        ends, enough = self.days.last_pairs[rows], self.days.enough[rows]
        pairs = np.vstack([factors, share])
        _, by_pair = ew_moments(pairs, daily_decay(self.decay), centred=True, at=ends)
        return np.where(enough, by_pair, by_period), enough


@dataclass(frozen=True, eq=False, repr=False)
class RiskEstimates(Estimates):
    """`Estimates` once the covariances are added. The added arrays cover reported dates only."""

    reported_dates: pd.DatetimeIndex
    """(R,)"""
    source_exposures: Array
    """(s, R) The exposures to the factors, then 1 for each other source."""
    covariance: Array
    """(s, s, R) The covariance of the sources' returns, with the markets purged."""
    plain_covariance: Array | None
    """What a refined ``covariance`` fades into over a horizon. None under the plain estimator."""
    expected: Array
    """(R,) The share's mean return."""

    def without_sector(self) -> "RiskEstimates":
        """The same estimates with the firm-specific source whole, as if there were no peers."""
        if self.sector is None:
            return self

        def merged(covariance: Array) -> Array:
            whole = covariance[:-1, :-1].copy()
            whole[-1, -1] += covariance[-1, -1]
            return whole

        plain = self.plain_covariance
        return replace(
            self,
            sector=None,
            source_exposures=self.source_exposures[:-1],
            covariance=merged(self.covariance),
            plain_covariance=None if plain is None else merged(plain),
        )

    def unpurge(self, positions: Rows) -> Array:
        """(s, s, n) On n reported dates, what turns purged moves into quoted ones."""
        matrices = np.eye(len(self.covariance))[..., None].repeat(len(positions), axis=-1)
        slopes = self.purge[..., self.reported_rows[positions]]
        matrices[self.market_rows, : len(self.factors)] += slopes
        return matrices

    def covariance_over(self, horizon: int, at: int | slice = slice(None)) -> Array:
        """The one-period covariance on average over a horizon, on all reported dates or some."""
        plain = None if self.plain_covariance is None else self.plain_covariance[..., at]
        return blend(self.covariance[..., at], plain, horizon)

    @property
    def source_variances(self) -> Array:
        """(s, R) The variance of each source's return."""
        return np.maximum(np.einsum("iit->it", self.covariance), 0)

    def variances_over(self, horizon: int) -> Array:
        """`source_variances` on average over a horizon."""
        plain = self.plain_covariance
        if plain is not None:
            plain = np.maximum(np.einsum("iit->it", plain), 0)
        return blend(self.source_variances, plain, horizon)

    @property
    def variance_parts(self) -> Array:
        """(s, R) Each source's part of the share's variance."""
        return self.parts_under(self.covariance)

    def parts_under(self, covariance: Array) -> Array:
        """`variance_parts` under another covariance of the same shape."""
        with_share = np.einsum("ijt,jt->it", covariance, self.source_exposures)
        return self.source_exposures * with_share

    @property
    def volatility(self) -> Array:
        """(R,) The standard deviation of the share's return."""
        return np.sqrt(np.maximum(self.variance_parts.sum(axis=0), 0))

    def position(self, date: Any) -> int:
        """Where the last reported date up to ``date`` stands among the reported dates."""
        date = as_date(date, self.dates)
        position = int(self.reported_dates.searchsorted(date, side="right")) - 1
        if position < 0:
            raise AnalysisError(
                f"{self.firm} has no result yet on {date:%Y-%m-%d}. "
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
    if not hasattr(result, "_estimates"):
        raise TypeError(
            f"{type(result).__name__} cannot be used here. From the result of component_var, "
            "a what-if takes outlook(result), and a function of the fit takes result.model.fit."
        )
    return result._estimates  # noqa: SLF001
