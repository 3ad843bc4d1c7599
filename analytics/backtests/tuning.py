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
    """The search for the best decays, as `tune_decays` returns it.

    A pair is ``(exposure_decay, variance_decay)``.

    Attributes
    ----------
    losses : pandas.DataFrame
        The mean quantile loss, with a row per pair and the columns ``earlier`` and ``later``.
    earlier, later : pandas.Index
        The forecast dates of the two halves.
    current : tuple of float
        The pair of the settings.
    best : tuple of float
        The pair with the lowest loss on the earlier dates. The current pair wins a tie.
    outcome : Comparison
        A Diebold-Mariano test of the best pair against the current one, on the later dates.
    """

    losses: pd.DataFrame
    earlier: pd.Index
    later: pd.Index
    current: Pair
    best: Pair
    outcome: Comparison

    @property
    def excess(self) -> pd.DataFrame:
        """``losses`` relative to the current pair's: -0.02 is a loss that is 2% lower."""
        return self.losses / self.losses.loc[[self.current]].iloc[0] - 1


def tune_decays(
    fit: Callable[[Settings], ExposureFit],
    settings: Settings,
    until: Any = None,
    progress: Callable[[float], None] = lambda _: None,
    exposure_decays: Sequence[float] = EXPOSURE_DECAYS,
    variance_decays: Sequence[float] = VARIANCE_DECAYS,
) -> Tuning:
    """Choose the two decays on the earlier half of a backtest, and judge them on the later half.

    The component model is backtested at every pair of decays, the settings' own included. An
    exposure decay that cannot be fitted is skipped.

    Parameters
    ----------
    fit : callable
        A function from `Settings` to the firm's `ExposureFit`, such as
        ``lambda settings: fit_exposures(returns, firm, settings=settings)``.
    settings : Settings
        The current settings. Their confidence is the one that is judged.
    until : date-like, optional
        The last date whose return is used. By default, the end of the history.
    progress : callable, optional
        It may be called during long work with the fraction that is done, from 0 to 1.
    exposure_decays, variance_decays : sequence of float, optional
        The decays to try. By default, eight from 0.9 to 0.999 and ten from 0.8 to 0.995.

    Returns
    -------
    Tuning

    Raises
    ------
    AnalysisError
        If fewer than 100 forecasts have an outcome by ``until``.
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
