"""The model as it stands on one date, which every what-if starts from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.model.days import days_apart
from analytics.model.decomposition import ComponentVaR
from analytics.model.estimates import estimates_of
from analytics.settings import Settings
from analytics.summary import Summarised
from analytics.whatif.date_estimates import DateEstimates


@dataclass(frozen=True, eq=False, repr=False)
class Outlook(Summarised):
    """One firm's exposures, covariances and tail law on one date, as `outlook` returns them.

    Attributes
    ----------
    result : ComponentVaR
        The result that the date was taken from.
    date : pandas.Timestamp
        The date of the last return that the estimates use.
    periods_per_year : float
        Judged from the spacing of the dates: 252 for days, 52 for weeks and 12 for months.
    """

    result: ComponentVaR
    date: pd.Timestamp
    periods_per_year: float
    _estimates: DateEstimates

    @property
    def settings(self) -> Settings:
        """The result's settings, whose confidence and horizon every what-if uses."""
        return self.result.settings

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the factors, without the sector and the firm-specific source."""
        return self._estimates.factors

    @property
    def exposures(self) -> pd.Series:
        """Share return per unit of each source's return; zero for a factor that was left out."""
        return pd.Series(self._estimates.exposures, self.result.model.sources)

    @property
    def floor(self) -> float:
        """The VaR with no exposure to any factor, which no forward hedge removes.

        It is a fraction of market value over the settings' horizon.
        """
        no_factors = self._estimates.exposures.copy()
        no_factors[: len(self.factors)] = 0
        return float(self._estimates.split(no_factors).var)

    def annual_volatility(self, factor: str) -> float:
        """A factor's volatility as quoted, which is before any purge.

        Parameters
        ----------
        factor : str
            The name of the factor.

        Returns
        -------
        float
            The one-period standard deviation times ``sqrt(periods_per_year)``, in decimals.

        Raises
        ------
        AnalysisError
            If there is no such factor.
        """
        row = self._estimates.row(factor)
        return float(np.sqrt(self._estimates.quoted_covariance[row, row] * self.periods_per_year))


def outlook(result: ComponentVaR, date: Any = None) -> Outlook:
    """Take the model as it stands on one date, which is where every what-if starts.

    Parameters
    ----------
    result : ComponentVaR
        The result of `component_var` or `decompose`.
    date : date-like, optional
        The last date with a result up to this one is used. By default, the latest.

    Returns
    -------
    Outlook

    Raises
    ------
    AnalysisError
        If the date is before the first result.
    """
    estimates = estimates_of(result.model)
    position = -1 if date is None else estimates.position(date)
    reported_date = estimates.reported_dates[position]
    on_date = DateEstimates(
        factors=result.model.fit.factors,
        settings=result.settings,
        law=result.law(reported_date),
        period=int(estimates.reported_rows[position]),
        exposures=estimates.source_exposures[:, position],
        covariance=estimates.covariance_over(result.settings.horizon, position),
        unpurge=estimates.unpurge(np.array([position]))[..., 0],
    )
    return Outlook(result, reported_date, _periods_per_year(estimates.dates), on_date)


def _periods_per_year(dates: pd.DatetimeIndex) -> int:
    spacing = days_apart(dates)
    if spacing < 4:
        return 252  # trading days
    return max(1, round(365.25 / spacing))
