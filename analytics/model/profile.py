"""A firm's risk in brief: enough to compare it with others at any confidence and horizon."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.horizon import blend, to_horizon
from analytics.model.covariance import RiskModel
from analytics.model.estimates import estimates_of
from analytics.model.tail_laws import laws_of
from analytics.settings import Settings
from analytics.tails.learnt import Laws


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """Each source's part of the variance and the tail law, by date, without the covariances."""

    dates: pd.DatetimeIndex
    sources: pd.Index
    _variances: Array  # (sources, dates): each source's part of the share's variance
    _plain_variances: Array | None  # what refined ones fade into over a horizon
    _laws: Laws

    def components(self, date: Any, settings: Settings) -> pd.Series:
        """Component VaR on the last date up to ``date``."""
        row = int(self.dates.searchsorted(date, side="right")) - 1
        plain = None if self._plain_variances is None else self._plain_variances[:, row]
        parts = blend(self._variances[:, row], plain, settings.horizon)
        variance = np.maximum(parts.sum(keepdims=True), 0)
        multiple = self._laws.at(row, settings.confidence).quantile(settings.confidence)
        var = to_horizon(multiple * np.sqrt(variance), settings.horizon)
        return pd.Series(divide(parts, variance, otherwise=0) * var, self.sources)


def profile(model: RiskModel, tail: str) -> Profile:
    estimates = estimates_of(model)
    plain = estimates.plain_covariance
    plain_parts = None if plain is None else estimates.parts_under(plain)
    return Profile(
        model.dates, model.sources, estimates.variance_parts, plain_parts, laws_of(model, tail)
    )
