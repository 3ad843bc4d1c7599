"""A method's forecasts beside what happened, date by date."""

import pandas as pd

from analytics.methods.base import Forecast


def breach_table(forecast: Forecast, confidence: float) -> pd.DataFrame:
    """Each return against the threshold that was forecast the period before.

    Args:
        forecast: A method's record.
        confidence: A fraction, such as 0.95.

    Returns:
        A row per date that has a forecast. The columns return and threshold are in decimals, and
        breach says whether the return fell below the threshold.
    """
    threshold = forecast.threshold(confidence)
    returns = forecast.returns.loc[threshold.index]
    columns = {"return": returns, "threshold": threshold, "breach": returns < threshold}
    return pd.DataFrame(columns).rename_axis("date")


def mean_var_move(forecast: Forecast, confidence: float) -> float:
    """The mean absolute change of VaR from one period to the next, as a fraction of VaR."""
    return float(forecast.threshold(confidence).pct_change().abs().mean())
