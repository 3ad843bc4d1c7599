"""Euler's split of VaR for linear exposures under an elliptical law."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Array, divide
from analytics.horizon import horizon_slope, to_horizon
from analytics.settings import Settings
from analytics.tails.laws import TAILS, Multiples


@dataclass(frozen=True, eq=False)
class Split:
    """Totals (cases,) and parts (sources, cases). Volatility is for one period, losses the horizon."""

    volatility: Array
    var: Array
    es: Array
    shares: Array
    marginal: Array
    incremental: Array


def split(
    exposures: Array, covariance: Array, settings: Settings, multiples: Multiples | None = None
) -> Split:
    """Split many cases at once: exposures are (sources, cases), covariance has one more axis.

    A tail law that is learnt from a firm's record must come as ``multiples``.
    """
    law, confidence, periods = TAILS[settings.tail], settings.confidence, settings.horizon
    multiple, tail_mean = multiples or (law.quantile(confidence), law.tail_mean(confidence))
    with_share = np.einsum("ij...,j...->i...", covariance, exposures)
    parts = exposures * with_share
    variance = np.maximum(parts.sum(axis=0), 0)
    volatility = np.sqrt(variance)
    var = to_horizon(multiple * volatility, periods)
    variance_without = variance - 2 * parts + exposures**2 * np.einsum("ii...->i...", covariance)
    slope = multiple * horizon_slope(multiple * volatility, periods)
    return Split(
        volatility=volatility,
        var=var,
        es=to_horizon(tail_mean * volatility, periods),
        shares=divide(parts, variance, otherwise=0),
        marginal=slope * divide(with_share, volatility, otherwise=0),
        incremental=var - to_horizon(multiple * np.sqrt(np.maximum(variance_without, 0)), periods),
    )
