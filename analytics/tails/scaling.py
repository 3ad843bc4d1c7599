"""How the moments of returns grow with the horizon, and the VaR that follows from it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.errors import AnalysisError
from analytics.horizon import to_horizon, variance_ratio
from analytics.summary import Summarised
from analytics.tails.distribution import (
    distribution,
    horizon_returns,
    log_returns,
    longest_horizon,
    loss_under,
)
from analytics.tails.moments import moments
from analytics.tails.shape import LEAST_RETURNS
from analytics.tails.tsallis import q_of_kurtosis, tsallis_law


@dataclass(frozen=True, eq=False, repr=False)
class Scaling(Summarised):
    """Power laws ``moment = constant * periods ** exponent``, as `scaling` returns them.

    Attributes
    ----------
    moments : pandas.DataFrame
        A row per horizon, with the ``mean``, ``variance`` and ``kurtosis`` of the log returns.
    fitted : pandas.DataFrame
        The same table by the power laws, which are fitted on logarithms.
    exponents : pandas.Series
        By moment. Uncorrelated returns have 1 for the variance. The mean's exponent is NaN where
        the mean changes sign, as one near zero may.
    """

    moments: pd.DataFrame
    fitted: pd.DataFrame
    exponents: pd.Series

    def carried(self, moment: str, periods: int) -> float:
        """Carry a one-period moment to a horizon by its exponent.

        Parameters
        ----------
        moment : {"mean", "variance", "kurtosis"}
            The moment of the log returns.
        periods : int
            The horizon.

        Returns
        -------
        float
            The observed one-period moment times ``periods ** exponent``.
        """
        return float(self.moments[moment].iloc[0] * periods ** self.exponents[moment])

    def carried_q(self, periods: int) -> float:
        """The Tsallis q whose kurtosis is the one carried to a horizon of ``periods``.

        It is 1, the normal law, once the carried kurtosis has fallen to 3.
        """
        return q_of_kurtosis(max(self.carried("kurtosis", periods), 3))

    def carried_loss(self, periods: int, confidence: float) -> float:
        """VaR under a Tsallis law with the carried variance and q, and a mean that grows linearly.

        Parameters
        ----------
        periods : int
            The horizon.
        confidence : float
            The confidence of the VaR, strictly between 0.5 and 1.

        Returns
        -------
        float
            The loss over the horizon, as a positive fraction of value.
        """
        mean = periods * float(self.moments["mean"].iloc[0])
        deviation = math.sqrt(self.carried("variance", periods))
        return loss_under(tsallis_law(self.carried_q(periods)), mean, deviation, confidence)


def scaling(returns: pd.Series, horizons: Iterable[int]) -> Scaling:
    """Fit power laws to how the mean, variance and kurtosis of log returns change with the horizon.

    The whole history is used, and the returns over a horizon overlap.

    Parameters
    ----------
    returns : pandas.Series
        Simple one-period returns in decimals, in order of date. Missing ones are left out.
    horizons : iterable of int
        Horizons in periods. A horizon of 1 is always added, and one that does not fit 20 times into
        the history is dropped.

    Returns
    -------
    Scaling

    Raises
    ------
    AnalysisError
        If no second horizon is left, a return loses 100% or more, or the returns never vary.
    """
    kept = sorted({1, *(periods for periods in horizons if periods <= longest_horizon(returns))})
    if len(kept) < 2:
        raise AnalysisError(
            f"Scaling needs a second horizon with {LEAST_RETURNS} separate stretches, and there "
            f"are {returns.count()} returns. Choose a later date or shorter horizons."
        )
    found = [moments(pd.Series(horizon_returns(returns, periods))) for periods in kept]
    table = pd.DataFrame(
        [(each.mean, each.deviation**2, each.kurtosis) for each in found],
        pd.Index(kept, name="periods"),
        ["mean", "variance", "kurtosis"],
    )
    fitted, exponents = table * math.nan, pd.Series(math.nan, table.columns, name="exponent")
    for name in table.columns:
        values = table[name].to_numpy()
        if (values * values[0] > 0).all():
            slope, level = np.polyfit(np.log(kept), np.log(np.abs(values)), 1)
            exponents[name] = slope
            fitted[name] = np.sign(values) * np.exp(level + slope * np.log(kept))
    return Scaling(table, fitted, exponents)


def q_by_horizon(returns: pd.Series, scaled: Scaling) -> pd.DataFrame:
    """The q that is fitted at each of the scaling's horizons, beside the one that is carried."""
    index = scaled.moments.index
    fitted = [distribution(returns, periods).q for periods in index]
    return pd.DataFrame({"fitted": fitted, "carried": list(map(scaled.carried_q, index))}, index)


def losses_by_horizon(
    returns: pd.Series, scaled: Scaling, horizons: Iterable[int], confidence: float
) -> pd.DataFrame:
    """VaR by the square-root rule, by the carried Tsallis law and as observed, by periods.

    The rule starts from the observed one-period loss, so that only the scaling is on trial.
    A loss is NaN where the history is too short to observe it, and so is the variance ratio.
    """
    first, logs = distribution(returns).observed_loss(confidence), log_returns(returns)
    rows = {}
    for periods in horizons:
        row = rows[periods] = {
            "square_root": float(to_horizon(np.array(first), periods)),
            "tsallis_carried": scaled.carried_loss(periods, confidence),
            "observed": math.nan,
            "variance_ratio": math.nan,
            "serially_correlated": False,
        }
        if periods <= longest_horizon(returns):
            test = variance_ratio(logs, periods)
            row["observed"] = distribution(returns, periods).observed_loss(confidence)
            row["variance_ratio"], row["serially_correlated"] = test.ratio, test.serially_correlated
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("periods")
