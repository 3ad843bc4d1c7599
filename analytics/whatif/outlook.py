"""The model as it stands on one date, which every what-if starts from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.model.decomposition import ComponentVaR
from analytics.model.estimates import estimates_of
from analytics.settings import Settings
from analytics.whatif.date_estimates import DateEstimates


@dataclass(frozen=True, eq=False, repr=False)
class Outlook:
    """Exposures and covariances of one firm on one date. Arrays run over factors, then the firm."""

    result: ComponentVaR
    date: pd.Timestamp
    periods_per_year: float
    _estimates: DateEstimates

    @property
    def settings(self) -> Settings:
        return self.result.settings

    @property
    def factors(self) -> tuple[str, ...]:
        return self._estimates.factors

    @property
    def exposures(self) -> pd.Series:
        """By source; zero for a factor that had to be left out."""
        return pd.Series(self._estimates.exposures, self.result.model.sources)

    @property
    def floor(self) -> float:
        """The VaR that is left with no exposure to any factor. No hedge removes it."""
        firm_only = np.append(np.zeros(len(self.factors)), 1)
        return float(self._estimates.split(firm_only).var)

    def annual_volatility(self, factor: str) -> float:
        """Of the factor as quoted, not purged."""
        row = self._estimates.row(factor)
        return float(np.sqrt(self._estimates.quoted_covariance[row, row] * self.periods_per_year))


def outlook(result: ComponentVaR, date: Any = None) -> Outlook:
    """The model on the last reported date up to ``date``; by default the latest."""
    estimates = estimates_of(result.model)
    position = -1 if date is None else estimates.position(date)
    reported_date = estimates.reported_dates[position]
    unpurge = np.eye(len(result.model.sources))
    unpurge[estimates.market_rows, :-1] += estimates.purge[..., estimates.reported_rows[position]]
    on_date = DateEstimates(
        factors=result.model.fit.factors,
        settings=result.settings,
        law=result.law(reported_date),
        exposures=estimates.source_exposures[:, position],
        covariance=estimates.covariance[..., position],
        unpurge=unpurge,
    )
    return Outlook(result, reported_date, _periods_per_year(estimates.dates), on_date)


def _periods_per_year(dates: pd.DatetimeIndex) -> int:
    days_apart = float(np.median(np.diff(dates.to_numpy()) / np.timedelta64(1, "D")))
    if days_apart < 4:
        return 252  # trading days
    return max(1, round(365.25 / days_apart))
