"""What every method takes and gives: data to t in, a forecast for t + 1 out."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask, Rows
from analytics.errors import AnalysisError
from analytics.inputs import complete_rows, require_confidence
from analytics.model.covariance import RiskModel
from analytics.model.estimates import estimates_of
from analytics.model.exposures import ExposureFit
from analytics.model.sample import first_fit
from analytics.summary import Summarised
from analytics.tails.laws import Law
from analytics.tails.learnt import Laws

Progress = Callable[[float], None]
"""A function that is called with the share of the work that is done, from 0 to 1."""

WARM_UP = 2 * first_fit(0)


def no_progress(done: float) -> None:
    """Ignore the progress, for a caller who is not watching."""


@dataclass(frozen=True, eq=False, repr=False)
class History(Summarised):
    """The data that a forecasting method may look at. All returns are simple and in decimals.

    Parameters
    ----------
    returns : pandas.Series
        The returns of a firm, an index or a portfolio, by date.
    model : RiskModel, optional
        The firm's factor model, which the component methods and quadratic Monte Carlo need.
    factors : pandas.DataFrame, optional
        The factors' whole history for the beta-conditional methods. It may start long before
        ``returns``. By default the model's factors serve.
    risk_free : pandas.Series, optional
        The risk-free return of each period, for the beta-conditional methods. By default zero.
    daily : pandas.Series, optional
        The daily returns behind ``returns``, for the daily GJR-GARCH method. Returns that are
        themselves daily need none.
    """

    returns: pd.Series
    model: RiskModel | None = None
    factors: pd.DataFrame | None = None
    risk_free: pd.Series | None = None
    daily: pd.Series | None = None

    @classmethod
    def of(cls, model: RiskModel) -> "History":
        """The history of a model's firm: its returns and any daily ones, and the model."""
        days = estimates_of(model).days
        daily = None if days is None else pd.Series(days.share, days.dates)
        return cls(model.fit.returns, model, daily=daily)

    def checked(self, least: int = WARM_UP) -> tuple[pd.Series, Rows]:
        """The returns without gaps, and the rows on which a forecast may be issued.

        Parameters
        ----------
        least : int, default 52
            The number of returns that a forecast needs.

        Returns
        -------
        returns : pandas.Series
            The returns that are not missing.
        rows : numpy.ndarray of int
            The positions by which ``least`` returns are known. If there is a model, only dates with
            a result count, which leaves out a suspension.

        Raises
        ------
        AnalysisError
            If the index is not of rising, unique dates, or a return is infinite or below -1.
        """
        fit = None if self.model is None else self.model.fit
        if fit is not None and self._are_those_of(fit):
            # The fit has checked these returns already.
            rows = estimates_of(fit).reported_rows
            return self.returns, rows[rows >= least - 1]
        values, dates, _ = complete_rows(self.returns.to_frame("The series"), ["The series"])
        issued = np.arange(len(dates)) >= least - 1
        if self.model is not None:
            issued &= dates.isin(self.model.dates)
        return pd.Series(values[0], dates), np.flatnonzero(issued)

    def _are_those_of(self, fit: ExposureFit) -> bool:
        estimates = estimates_of(fit)
        same_dates = self.returns.index.equals(estimates.dates)
        return same_dates and np.array_equal(self.returns.to_numpy(), estimates.share)

    def require_model(self) -> RiskModel:
        """Return the model, or raise `AnalysisError` if there is none."""
        if self.model is None:
            raise AnalysisError(
                "This method needs a factor model. Fit one, or choose another method."
            )
        return self.model


class Forecast(ABC):
    """A method's record of one-period forecasts, as `forecast` returns it.

    Its series are labelled with the date that was forecast, one period after the date of issue.
    They hold only the dates for which the method had enough data.

    Attributes
    ----------
    returns : pandas.Series
        The returns that came about, in decimals.
    """

    returns: pd.Series

    @abstractmethod
    def threshold(self, confidence: float) -> pd.Series:
        """The return below which each date is a breach, as forecast the period before.

        Parameters
        ----------
        confidence : float
            The confidence of the VaR, strictly between 0.5 and 1.

        Returns
        -------
        pandas.Series
            Returns in decimals by date, so a loss is negative.

        Raises
        ------
        AnalysisError
            If the confidence is out of range.
        """

    @abstractmethod
    def shortfall(self, confidence: float) -> pd.Series:
        """The mean of the returns below the threshold, as forecast the period before.

        Parameters
        ----------
        confidence : float
            The confidence of the VaR, strictly between 0.5 and 1.

        Returns
        -------
        pandas.Series
            Returns in decimals by date, so a loss is negative.

        Raises
        ------
        AnalysisError
            If the confidence is out of range.
        """

    @abstractmethod
    def until(self, date: Any) -> "Forecast":
        """The record as it stood on a past date.

        Parameters
        ----------
        date : date-like or None
            The last date whose return is known. None keeps the whole record.

        Returns
        -------
        Forecast
        """

    @abstractmethod
    def ahead(self, date: Any, confidence: float) -> tuple[float, float]:
        """The latest forecast that had been issued by a date, for the period after its issue.

        Parameters
        ----------
        date : date-like or None
            The last date whose return is known. None means the end of the record.
        confidence : float
            The confidence of the VaR, strictly between 0.5 and 1.

        Returns
        -------
        var, es : float
            VaR and expected shortfall as positive fractions of value, at most 1.

        Raises
        ------
        AnalysisError
            If the confidence is out of range, or the method has too little data by that date.
        """

    def breaches(self, confidence: float) -> pd.Series:
        """Whether each date's return fell below its threshold.

        Parameters
        ----------
        confidence : float
            The confidence of the VaR, strictly between 0.5 and 1.

        Returns
        -------
        pandas.Series of bool
            By date.

        Raises
        ------
        AnalysisError
            If the confidence is out of range.
        """
        threshold = self.threshold(confidence)
        return self.returns.reindex(threshold.index) < threshold

    def __repr__(self) -> str:
        dates = self.returns.index
        if dates.empty:
            return "<Forecast of no period>"
        return f"<Forecast of {len(dates):,} periods, {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}>"


@dataclass(frozen=True, eq=False, repr=False)
class IssuedForecast(Forecast):
    """Forecasts that are issued on some ``rows`` of a series, each for the row after it."""

    series: pd.Series
    rows: Rows
    least: int = field(default=WARM_UP, kw_only=True)
    """Returns that the first forecast needs."""
    _last: Any = field(default=None, kw_only=True)

    @abstractmethod
    def _tail(self, confidence: float) -> tuple[Array, Array]:
        """Threshold and shortfall as issued on each of the rows; NaN where there is too little."""

    def _require(self, count: int, confidence: float) -> None:
        """Raise if this confidence needs more than ``count`` returns."""

    @cached_property
    def returns(self) -> pd.Series:  # type: ignore[override]
        return self._by_outcome(self.series.to_numpy()[self._outcomes])

    def threshold(self, confidence: float) -> pd.Series:
        return self._known_by_outcome(self._checked_tail(confidence)[0])

    def shortfall(self, confidence: float) -> pd.Series:
        return self._known_by_outcome(self._checked_tail(confidence)[1])

    def breaches(self, confidence: float) -> pd.Series:
        threshold = self._checked_tail(confidence)[0]
        below = self._by_outcome(
            self.series.to_numpy()[self._outcomes] < threshold[: len(self._outcomes)]
        )
        return self._without_gaps(below, threshold)

    def until(self, date: Any) -> Self:
        count = self._count(date)
        return self if count == self._count(None) else replace(self, _last=date)

    def ahead(self, date: Any, confidence: float) -> tuple[float, float]:
        require_confidence(confidence)
        count = self._count(date)
        position = int(self.rows.searchsorted(count)) - 1
        known_at_issue = count if position < 0 else int(self.rows[position]) + 1
        self._require(known_at_issue, confidence)
        if position < 0:
            least = self.rows[0] + 1 if len(self.rows) else self.least
            raise AnalysisError(
                f"Needs at least {least} observations that vary, and there are {count}. "
                "Add history or choose a later date."
            )
        var, es = (min(-float(each[position]), 1.0) for each in self._tail(confidence))
        return var, es

    def _checked_tail(self, confidence: float) -> tuple[Array, Array]:
        require_confidence(confidence)
        return self._tail(confidence)

    def _known_by_outcome(self, issued: Array) -> pd.Series:
        return self._without_gaps(self._by_outcome(issued), issued)

    @staticmethod
    def _without_gaps(values: pd.Series, issued: Array) -> pd.Series:
        missing = np.isnan(issued[: len(values)])
        return values[~missing] if missing.any() else values

    def _count(self, date: Any) -> int:
        """How many returns are known on ``date``."""
        dates = self.series.index
        ends = (each for each in (date, self._last) if each is not None)
        return min((int(dates.slice_locs(None, end)[1]) for end in ends), default=len(dates))

    @cached_property
    def _outcomes(self) -> Rows:
        """The rows that were forecast and whose return is known."""
        return self.rows[self.rows + 1 < self._count(None)] + 1

    @cached_property
    def _dates(self) -> pd.Index:
        return self.series.index.take(self._outcomes)

    def _by_outcome(self, issued: Array | Mask) -> pd.Series:
        """Values in order of issue, labelled with the dates that they forecast."""
        return pd.Series(issued[: len(self._dates)], self._dates)


@dataclass(frozen=True, eq=False, repr=False)
class ScaledForecast(IssuedForecast):
    """A mean, a volatility and a tail law for each date."""

    _laws: Laws
    issued_mean: Array
    """The mean return that is forecast on each of the rows, for the row after it."""
    issued_volatility: Array

    @property
    def mean(self) -> pd.Series:
        return self._by_outcome(self.issued_mean)

    @property
    def volatility(self) -> pd.Series:
        return self._by_outcome(self.issued_volatility)

    @property
    def standardised(self) -> pd.Series:
        """Returns less their forecast mean, in forecast standard deviations."""
        return (self.returns - self.mean) / self.volatility

    @property
    def law(self) -> Law:
        """The law of the last forecast that has an outcome."""
        return self._laws.at(max(len(self._outcomes) - 1, 0))

    def _tail(self, confidence: float) -> tuple[Array, Array]:
        var, es = self._laws.multiples(confidence)
        return (
            self.issued_mean - var * self.issued_volatility,
            self.issued_mean - es * self.issued_volatility,
        )
