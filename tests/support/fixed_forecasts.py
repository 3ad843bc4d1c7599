"""Forecasts that never change, so that a test decides where the breaches fall."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.methods.base import IssuedForecast
from analytics.tails.laws import TAILS


@dataclass(frozen=True, eq=False)
class _Fixed(IssuedForecast):
    volatility: float

    def _tail(self, confidence):
        law, scale = TAILS["normal"], np.full(len(self.rows), -self.volatility)
        return law.quantile(confidence) * scale, law.tail_mean(confidence) * scale


def fixed(returns, volatility, start=0):
    """A normal forecast of the returns from position ``start`` on."""
    series = pd.Series([0.0, *returns], pd.date_range("2000-01-01", periods=len(returns) + 1))
    return _Fixed(series, np.arange(start, len(series)), volatility)


def breaching(breaches):
    return fixed(np.where(breaches, -0.04, 0), 0.01)
