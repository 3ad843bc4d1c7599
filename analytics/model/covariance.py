"""Step two: how much the factors and the firm itself move, at every date."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.model.estimates import Estimates, RiskEstimates, estimates_of
from analytics.model.exposures import ExposureFit
from analytics.model.refined import refined_moments
from analytics.model.sample import first_fit
from analytics.settings import Settings
from analytics.summary import Summarised
from analytics.weighting import ew_moments, ew_variance


@dataclass(frozen=True, eq=False, repr=False)
class RiskModel(Summarised):
    """Exposures and covariances by date, as `estimate_risk` returns them.

    The estimates dated t use the returns up to and including t, and forecast the next period. They
    are of the purged markets, where the fit has any.

    Attributes
    ----------
    fit : ExposureFit
        The exposures.
    variance_decay : float
        The decay of the means and covariances.
    mean : {"zero", "ew"}
        The mean that the moments were taken about.
    dates : pandas.DatetimeIndex
        The dates that have a result.
    sources : pandas.Index
        The sources of risk: the factors, then `SECTOR` if the fit has peers, and last `SPECIFIC`.
        These two have the exposure 1.
    """

    fit: ExposureFit
    variance_decay: float
    mean: str
    dates: pd.DatetimeIndex
    sources: pd.Index
    _estimates: RiskEstimates

    @property
    def volatilities(self) -> pd.DataFrame:
        """One-period standard deviations in decimals, with a row per date and a column per source."""
        return by_date_and_source(self, np.sqrt(self._estimates.source_variances))

    @property
    def expected_return(self) -> pd.Series:
        """By date, the share's mean return for the next period. It is 0 under the ``zero`` mean."""
        return pd.Series(self._estimates.expected, self.dates)

    def covariance(self, date: Any) -> pd.DataFrame:
        """The covariance matrix of the sources' one-period returns.

        Parameters
        ----------
        date : date-like
            The last date with a result up to this one is used.

        Returns
        -------
        pandas.DataFrame
            A row and a column per source.

        Raises
        ------
        AnalysisError
            If the date is before the first result.
        """
        estimates = self._estimates
        matrix = estimates.covariance[..., estimates.position(date)]
        return pd.DataFrame(matrix, self.sources, self.sources)

    def correlations(self, date: Any) -> pd.DataFrame:
        """The correlation matrix of the factors.

        Parameters
        ----------
        date : date-like
            The last date with a result up to this one is used.

        Returns
        -------
        pandas.DataFrame
            A row and a column per factor; NaN for a factor that does not move.

        Raises
        ------
        AnalysisError
            If the date is before the first result.
        """
        estimates = self._estimates
        position = estimates.position(date)
        factors = slice(len(self.fit.factors))
        deviations = np.sqrt(estimates.source_variances[factors, position])
        matrix = divide(
            estimates.covariance[factors, factors, position], np.outer(deviations, deviations)
        )
        return pd.DataFrame(np.clip(matrix, -1, 1), self.fit.factors, self.fit.factors)

    def correlation(self, first: str, second: str) -> pd.Series:
        """The correlation of two factors through time.

        Parameters
        ----------
        first, second : str
            The names of the factors.

        Returns
        -------
        pandas.Series
            By date; NaN where one of the two does not move.

        Raises
        ------
        KeyError
            If a name is not one of the sources.
        """
        estimates = self._estimates
        row, column = self.sources.get_loc(first), self.sources.get_loc(second)
        scale = np.sqrt(estimates.source_variances[row] * estimates.source_variances[column])
        return pd.Series(
            np.clip(divide(estimates.covariance[row, column], scale), -1, 1), self.dates
        )


def by_date_and_source(model: RiskModel, values: Array) -> pd.DataFrame:
    """An array (sources, reported dates) as a table."""
    return pd.DataFrame(values.T, model.dates, model.sources, copy=False)


def estimate_risk(fit: ExposureFit, settings: Settings | None = None) -> RiskModel:
    """Add exponentially weighted covariances to the exposures, at every date.

    At each date, the market's whole history is purged with that date's slopes. The firm-specific
    return is taken to be uncorrelated with the factors. A fit by the refined estimator gets the
    refined variances and correlations.

    Parameters
    ----------
    fit : ExposureFit
        The result of `fit_exposures`.
    settings : Settings, optional
        Only ``variance_decay`` and ``mean`` are used.

    Returns
    -------
    RiskModel
        The estimates on each of ``fit.dates``, as a forecast for the next period.
    """
    settings = settings or Settings()
    estimates = estimates_of(fit)
    decay, centred, keep = settings.variance_decay, settings.mean == "ew", estimates.reported
    warm_up = first_fit(len(fit.factors))
    means, moments = ew_moments(estimates.factors, decay, centred=centred)
    # Purging a market takes the other factors' parts out of its mean.
    for row, slopes in zip(estimates.market_rows, estimates.purge, strict=True):
        means[row] -= (slopes * means).sum(axis=0)
    error_mean, error_variance = ew_variance(estimates.errors[warm_up:], decay, centred=centred)

    dates = fit.dates
    covariance, plain_covariance = _of_sources(estimates, moments, error_variance), None
    if fit.estimator == "refined":
        plain_covariance = covariance
        covariance = _of_sources(estimates, *refined_moments(estimates, decay, warm_up))
    expected = np.zeros(len(dates))
    if centred:
        explained = estimates.constant + (estimates.exposures * means).sum(axis=0)
        expected = explained[keep] + error_mean[keep[warm_up:]]
    source_exposures = np.ones(covariance.shape[1:])
    source_exposures[: len(fit.factors)] = estimates.exposures.compress(keep, axis=-1)
    with_risk = RiskEstimates(
        **{field.name: getattr(estimates, field.name) for field in fields(Estimates)},
        reported_dates=dates,
        source_exposures=source_exposures,
        covariance=covariance,
        plain_covariance=plain_covariance,
        expected=expected,
    )
    return RiskModel(
        fit=fit,
        variance_decay=decay,
        mean=settings.mean,
        dates=dates,
        sources=fit.sources,
        _estimates=with_risk,
    )


def _of_sources(estimates: Estimates, moments: Array, error_variance: Array) -> Array:
    """The sources' covariance on the reported dates. The factors' ``moments`` are purged in place."""
    # Purging a market takes the other factors' parts out of its row and its column.
    for row, slopes in zip(estimates.market_rows, estimates.purge, strict=True):
        moments[row] -= np.einsum("it,ijt->jt", slopes, moments)
        moments[:, row] -= np.einsum("jt,ijt->it", slopes, moments)
    count, keep = len(moments), estimates.reported
    variances = [error_variance[keep[first_fit(count) :]]]
    if estimates.sector is not None:
        of_sector = estimates.sector.r_squared[keep] * variances[0]
        variances = [of_sector, variances[0] - of_sector]
    size = count + len(variances)
    covariance = np.zeros((size, size, keep.sum()))
    covariance[:count, :count] = moments.compress(keep, axis=-1)
    for row, variance in enumerate(variances, count):
        covariance[row, row] = variance
    return covariance
