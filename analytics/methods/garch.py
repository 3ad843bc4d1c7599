"""GARCH(1,1) with Student's t, fitted by the ``arch`` package."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import Array
from analytics.methods.arch_fit import fit_garch
from analytics.methods.base import History, Progress, ScaledForecast, no_progress
from analytics.settings import Settings
from analytics.tails.learnt import StudentLaws

LEAST_RETURNS = 104


@dataclass(frozen=True)
class _Fit:
    mean: float
    omega: float
    alpha: float
    beta: float
    freedom: float
    variance: float
    """The variance of the last return that has been seen."""

    def next_variances(self, returns: Array) -> Array:
        """The variance of the period after each return. ``returns`` start with the last one seen."""
        news = self.omega + self.alpha * (returns - self.mean) ** 2
        return np.asarray(
            scipy.signal.lfilter([1.0], [1.0, -self.beta], news, zi=[self.beta * self.variance])[0]
        )


def garch(history: History, settings: Settings, progress: Progress = no_progress) -> ScaledForecast:
    """Fit at the 104th return and again at each year's first, on all the returns up to then.

    A fit that does not converge leaves the previous one in force.
    """
    series, rows = history.checked(LEAST_RETURNS)
    values, years = series.to_numpy(), pd.DatetimeIndex(series.index).year.to_numpy()
    starts = rows[np.flatnonzero(np.diff(years[rows], prepend=0))]
    mean, variance, freedom = np.zeros((3, len(values)))
    fit = None
    for start, end in pairwise([*starts, len(values)]):
        progress(start / len(values))
        fit = _fitted(values[: start + 1], centred=settings.mean == "ew") or fit
        if fit is not None:
            variance[start:end] = fit.next_variances(values[start:end])
            mean[start:end], freedom[start:end] = fit.mean, fit.freedom
            fit = replace(fit, variance=float(variance[end - 1]))
    rows = rows[variance[rows] > 0]
    laws = StudentLaws("Student-t", freedom[rows])
    return ScaledForecast(
        series, rows, laws, mean[rows], np.sqrt(variance[rows]), least=LEAST_RETURNS
    )


def _fitted(returns: Array, *, centred: bool) -> _Fit | None:
    if (fitted := fit_garch(returns, centred=centred)) is None:
        return None
    found, variances = fitted
    return _Fit(
        mean=found["mu"],
        omega=found["omega"],
        alpha=found["alpha[1]"],
        beta=found["beta[1]"],
        freedom=found["nu"],
        variance=variances[-1],
    )
