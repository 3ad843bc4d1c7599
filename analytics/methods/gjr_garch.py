"""GJR-GARCH(1,1) with Student's t, fitted to daily returns and summed over the next period."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import Array, Rows
from analytics.errors import AnalysisError
from analytics.inputs import complete_rows
from analytics.methods.arch_fit import fit_garch
from analytics.methods.base import History, Progress, ScaledForecast, no_progress
from analytics.methods.garch import LEAST_RETURNS
from analytics.model.days import days_apart
from analytics.settings import Settings
from analytics.tails.learnt import StudentLaws
from analytics.tails.tsallis import fit_q, freedom_of


@dataclass(frozen=True)
class _Fit:
    mean: float
    omega: float
    alpha: float
    gamma: float
    """What a fall adds to ``alpha``."""
    beta: float
    first_variance: float

    def next_variances(self, returns: Array) -> Array:
        """The variance of the day after each return. ``returns`` start where the fit's did."""
        shocks = returns - self.mean
        news = self.omega + (self.alpha + self.gamma * (shocks < 0)) * shocks**2
        state = [self.beta * self.first_variance]
        return np.asarray(scipy.signal.lfilter([1.0], [1.0, -self.beta], news, zi=state)[0])

    def summed(self, next_variances: Array, days: float) -> Array:
        """The expected variances of the next ``days`` added up. A last fraction counts in part."""
        # Half of all shocks are falls, since the law is symmetric.
        persistence = self.alpha + self.gamma / 2 + self.beta
        total, expected = np.zeros(len(next_variances)), next_variances
        for day in range(math.ceil(days)):
            total += min(days - day, 1) * expected
            expected = self.omega + persistence * expected
        return total


def gjr_garch(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    """Fit at the 104th period that has days and again at each year's first, on all days up to then.

    A period is taken to have as many days as the past ones had on average. A sum of days has a
    thinner tail than one day, so its degrees of freedom are fitted to the past periods' errors.
    A fit that does not converge leaves the previous one in force.
    """
    series, rows = history.checked(LEAST_RETURNS)
    days, known = _days(history, series)
    counts = np.diff(known, prepend=0)
    with_days = np.flatnonzero(counts)
    rows = rows[np.isin(rows, with_days[LEAST_RETURNS - 1 :])]
    values, years = series.to_numpy(), pd.DatetimeIndex(series.index).year.to_numpy()
    starts = rows[np.flatnonzero(np.diff(years[rows], prepend=0))]
    mean, variance, freedom = np.zeros((3, len(values)))
    fit = None
    for start, end in pairwise([*starts, len(values)]):
        progress(start / len(values))
        fit = _fitted(days[: known[start]], centred=settings.mean == "ew") or fit
        if fit is None:
            continue
        past = with_days[with_days <= start]
        # The first period may be cut short, or hold days from long before it.
        length = float(counts[past[1:]].mean())
        last_days = np.maximum(known[:end] - 1, 0)
        issued = fit.summed(fit.next_variances(days[: known[end - 1]])[last_days], length)
        errors = (values[past[:-1] + 1] - length * fit.mean) / np.sqrt(issued[past[:-1]])
        mean[start:end], variance[start:end] = length * fit.mean, issued[start:]
        freedom[start:end] = freedom_of(np.array(fit_q(errors)))
    rows = rows[variance[rows] > 0]
    laws = StudentLaws("Student-t", freedom[rows])
    return ScaledForecast(
        series, rows, laws, mean[rows], np.sqrt(variance[rows]), least=LEAST_RETURNS
    )


def _days(history: History, series: pd.Series) -> tuple[Array, Rows]:
    """The daily returns, and how many of them have passed by the end of each period."""
    periods = pd.DatetimeIndex(series.index)
    if history.daily is not None:
        values, dates, _ = complete_rows(history.daily.to_frame("A day"), ["A day"])
        return values[0], dates.searchsorted(periods, side="right")
    if len(periods) > 1 and days_apart(periods[:LEAST_RETURNS]) < 4:
        return series.to_numpy(), np.arange(1, len(periods) + 1)
    raise AnalysisError(
        "This method needs daily returns, and there are none. Use daily prices in a weekly or a "
        "daily study, or choose another method."
    )


def _fitted(returns: Array, *, centred: bool) -> _Fit | None:
    if (fitted := fit_garch(returns, centred=centred, asymmetric=True)) is None:
        return None
    found, variances = fitted
    return _Fit(
        mean=found["mu"],
        omega=found["omega"],
        alpha=found["alpha[1]"],
        # The optimiser may leave a fall's weight a rounding error below zero.
        gamma=max(found["gamma[1]"], -found["alpha[1]"]),
        beta=found["beta[1]"],
        first_variance=variances[0],
    )
