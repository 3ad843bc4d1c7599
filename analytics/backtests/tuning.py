"""Choosing the two decays on the first half of a record, and judging the choice on the second."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from analytics.backtests.scoring import Comparison, diebold_mariano, quantile_losses
from analytics.errors import AnalysisError
from analytics.methods.registry import forecast
from analytics.model.covariance import estimate_risk
from analytics.model.exposures import ExposureFit
from analytics.settings import Settings

EXPOSURE_DECAYS = (0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999)
VARIANCE_DECAYS = (0.8, 0.85, 0.9, 0.92, 0.94, 0.96, 0.97, 0.98, 0.99, 0.995)
_LEAST_FORECASTS = 100
_AXES = ["exposure_decay", "variance_decay"]

Pair = tuple[float, float]
"""An exposure decay and a variance decay."""


@dataclass(frozen=True, eq=False)
class Tuning:
    losses: pd.DataFrame
    """Mean quantile loss by pair, in the columns ``earlier`` and ``later``."""
    earlier: pd.Index
    later: pd.Index
    current: Pair
    best: Pair
    """The lowest loss on the earlier dates; the current pair wins a tie."""
    outcome: Comparison
    """The best pair against the current one, on the later dates."""

    @property
    def excess(self) -> pd.DataFrame:
        """Each loss over the current pair's, less one."""
        return self.losses / self.losses.loc[[self.current]].iloc[0] - 1


def tune_decays(
    fit: Callable[[Settings], ExposureFit],
    settings: Settings,
    until: Any = None,
    progress: Callable[[float], None] = lambda _: None,
    exposure_decays: Sequence[float] = EXPOSURE_DECAYS,
    variance_decays: Sequence[float] = VARIANCE_DECAYS,
) -> Tuning:
    """Backtest the component model at every pair of decays, the settings' own included.

    ``fit`` gives the firm's exposures under any settings.
    """

    def losses(fitted: ExposureFit, tried: Settings) -> pd.Series:
        record = forecast(estimate_risk(fitted, tried), "component", tried)
        return quantile_losses(record.until(until), tried.confidence)

    count = len(losses(fit(settings), settings))
    if count < _LEAST_FORECASTS:
        raise AnalysisError(
            f"Choosing the decays needs {_LEAST_FORECASTS} past forecasts, and there are "
            f"{count} by this date. Choose a later date or add history."
        )
    current = settings.exposure_decay, settings.variance_decay
    rows, columns = sorted({*exposure_decays, current[0]}), sorted({*variance_decays, current[1]})
    by_pair = {}
    for row, exposure_decay in enumerate(rows):
        try:
            fitted = fit(replace(settings, exposure_decay=exposure_decay))
        except AnalysisError:
            continue  # This decay remembers too few periods for so many factors.
        for column, variance_decay in enumerate(columns):
            progress((row + column / len(columns)) / len(rows))
            tried = replace(settings, exposure_decay=exposure_decay, variance_decay=variance_decay)
            by_pair[exposure_decay, variance_decay] = losses(fitted, tried)
    table = pd.DataFrame(by_pair).dropna().rename_axis(columns=_AXES)
    earlier, later = table.iloc[: len(table) // 2], table.iloc[len(table) // 2 :]
    means = dict(zip(by_pair, earlier.mean(), strict=True))
    best = min(means, key=lambda pair: (means[pair], pair != current))
    return Tuning(
        losses=pd.DataFrame({"earlier": earlier.mean(), "later": later.mean()}),
        earlier=earlier.index,
        later=later.index,
        current=current,
        best=best,
        outcome=diebold_mariano(
            later[best].to_numpy(), later[current].to_numpy(), settings.confidence
        ),
    )
