"""Parametric VaR from a sample's mean and deviation, with a normal or a fitted Tsallis tail."""

import numpy as np

from analytics.arrays import Array, divide
from analytics.methods.base import History, Progress, ScaledForecast, no_progress
from analytics.methods.windows import Windows
from analytics.settings import Settings
from analytics.tails.laws import TAILS
from analytics.tails.learnt import FixedLaw, StudentLaws
from analytics.tails.tsallis import fit_rows, freedom_of

# A constant series has a deviation of rounding errors, not of zero.
_FLAT = 1e-12


def normal(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    return normal_over(Windows.of(history, settings))


def normal_weighted(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    return normal_over(Windows.of(history, settings), settings.variance_decay)


def tsallis(
    history: History, settings: Settings, progress: Progress = no_progress
) -> ScaledForecast:
    return tsallis_over(Windows.of(history, settings), progress)


def normal_over(windows: Windows, decay: float | None = None) -> ScaledForecast:
    """With a decay, the squares are weighted but the mean is not, as in Moosa and Al-Loughani."""

    def weighted(samples: Array) -> tuple[Array, Array]:
        mean = np.nanmean(samples, axis=1)
        by_age = (decay or 1) ** np.arange(samples.shape[1])[::-1]
        weights = np.where(np.isnan(samples), 0, by_age)
        squares = np.nansum(weights * (samples - mean[:, None]) ** 2, axis=1)
        return mean, np.sqrt(squares / weights.sum(axis=1))

    mean, deviation = windows.measure(2, _moments if decay is None else weighted)
    moving, law = deviation > _FLAT, FixedLaw(TAILS["normal"])
    rows = windows.rows[moving]
    return ScaledForecast(
        windows.series, rows, law, mean[moving], deviation[moving], least=windows.least
    )


def tsallis_over(windows: Windows, progress: Progress = no_progress) -> ScaledForecast:
    """Mattedi et al.'s VaR, with q fitted to each date's sample."""

    def fitted(samples: Array) -> tuple[Array, Array, Array]:
        mean, deviation = _moments(samples)
        return mean, deviation, fit_rows(divide(samples - mean[:, None], deviation[:, None]))

    mean, deviation, q = windows.measure(3, fitted, progress)
    moving = deviation > _FLAT
    rows, laws = windows.rows[moving], StudentLaws("Tsallis", freedom_of(q[moving]))
    return ScaledForecast(
        windows.series, rows, laws, mean[moving], deviation[moving], least=windows.least
    )


def _moments(samples: Array) -> tuple[Array, Array]:
    return np.nanmean(samples, axis=1), np.nanstd(samples, axis=1, ddof=1)
