"""The Tsallis law (Mattedi et al., 2004): Student's t with ``(3 - q) / (q - 1)`` degrees of freedom."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.tails.laws import TailLaw

LARGEST_Q = 1.6
"""The highest q of a fit. Towards 5/3 the unit-variance law shrinks to a spike, and its VaR to nothing."""
_SMALLEST_Q = 1 + 1e-6
_LEAST_VALUES = 10
_GOLDEN = (math.sqrt(5) - 1) / 2


def tsallis_law(q: float) -> TailLaw:
    """The Tsallis law with unit variance: Student's t with ``(3 - q) / (q - 1)`` degrees of freedom.

    Parameters
    ----------
    q : float
        From 1, the normal law, to just under 5/3.

    Returns
    -------
    TailLaw
        Its ``quantile(confidence)`` and ``tail_mean(confidence)`` are VaR and expected shortfall in
        standard deviations.

    Raises
    ------
    AnalysisError
        If q is out of range.

    Examples
    --------
    >>> round(tsallis_law(1).quantile(0.95), 3)
    1.645
    """
    if not 1 <= q < 5 / 3:
        raise AnalysisError(f"q is {q:g}. A law with a variance needs q from 1 to just under 5/3.")
    return TailLaw("Tsallis", math.inf if q == 1 else (3 - q) / (q - 1))


def freedom_of(q: Array) -> Array:
    """Student's degrees of freedom."""
    return divide(3 - q, q - 1, otherwise=math.inf)


def kurtosis_of(q: float) -> float:
    """The law's kurtosis: 3 for the normal law, and infinite from q = 7/5."""
    tsallis_law(q)  # refuses a q that is out of range
    return (15 - 9 * q) / (7 - 5 * q) if q < 7 / 5 else math.inf


def q_of_kurtosis(kurtosis: float) -> float:
    """The inverse of `kurtosis_of`. A tail no fatter than the normal one gives 1."""
    if math.isnan(kurtosis):
        raise AnalysisError("There is no kurtosis to take q from. Give returns that vary.")
    return 1.0 if kurtosis <= 3 else (7 - 15 / kurtosis) / (5 - 9 / kurtosis)


def fit_q(values: ArrayLike) -> float:
    """Fit the q of a Tsallis law to a sample, by maximum likelihood.

    Parameters
    ----------
    values : array-like
        Returns in any unit, since they are standardised first. NaN is left out.

    Returns
    -------
    float
        From 1, the normal law, to 1.6. A higher q is a fatter tail.

    Raises
    ------
    AnalysisError
        If there are fewer than 10 values, one is infinite, or they do not vary.
    """
    sample = np.asarray(values, dtype=float).ravel()
    sample = sample[~np.isnan(sample)]
    if len(sample) < _LEAST_VALUES or np.isinf(sample).any() or sample.min() == sample.max():
        raise AnalysisError(
            f"Fitting a tail needs at least {_LEAST_VALUES} finite returns that vary. Add history."
        )
    return float(fit_rows(((sample - sample.mean()) / sample.std(ddof=1))[None])[0])


def fit_rows(scores: Array) -> Array:
    """The likeliest q of each row of standardised values, by golden section. NaN is padding."""
    counts, squares = (~np.isnan(scores)).sum(axis=1), np.nan_to_num(scores**2)

    def likelihood(q: Array) -> Array:
        freedom = freedom_of(q)
        spread = np.log1p(squares / (freedom - 2)[:, None]).sum(axis=1)
        return counts * _log_peak(freedom) - (freedom + 1) / 2 * spread

    # `best` lies between the ends, nearer to `near`, and each probe goes into the wider part.
    near, far = np.full(len(scores), _SMALLEST_Q), np.full(len(scores), LARGEST_Q)
    best = far + _GOLDEN * (near - far)
    height = likelihood(best)
    for _ in range(22):
        probe = near + _GOLDEN * (far - near)
        found = likelihood(probe)
        better = found > height
        near, far = np.where(better, best, probe), np.where(better, far, near)
        best, height = np.where(better, probe, best), np.maximum(found, height)
    return _snapped(best)


def fit_expanding(scores: Array) -> Array:
    """At each t, the likeliest q of the standardised values up to t.

    Likelihoods add up over time, so one running sum for each q of a grid serves every date.
    """
    grid, step = np.linspace(_SMALLEST_Q, LARGEST_Q, 121, retstep=True)
    freedom = freedom_of(grid)[:, None]
    densities = _log_peak(freedom) - (freedom + 1) / 2 * np.log1p(scores**2 / (freedom - 2))
    sums = densities.cumsum(axis=1)
    top = sums.argmax(axis=0)
    middle = np.clip(top, 1, len(grid) - 2)
    left, centre, right = (sums[middle + shift, np.arange(len(scores))] for shift in (-1, 0, 1))
    # The top of the parabola through the best three points.
    offset = divide(right - left, 2 * (2 * centre - left - right))
    offset = np.where(np.isnan(offset), top - middle, np.clip(offset, -1, 1))
    return _snapped(grid[middle] + step * offset)


def _log_peak(freedom: Array) -> Array:
    return np.asarray(-special.betaln(0.5, freedom / 2) - np.log(freedom - 2) / 2)


def _snapped(q: Array) -> Array:
    """A search only approaches its bounds, but the normal law should come out as exactly q = 1."""
    return np.where(q < 1 + 1e-4, 1, np.where(q > LARGEST_Q - 1e-4, LARGEST_Q, q))
