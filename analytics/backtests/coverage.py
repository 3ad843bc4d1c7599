"""Was VaR breached as often as it promised?"""

from analytics.breach_count import SIGNIFICANCE, Coverage, Verdict
from analytics.inputs import require_kind
from analytics.methods.registry import Forecast

__all__ = ["CONFIDENCE_LEVELS", "SIGNIFICANCE", "Coverage", "Verdict", "coverage"]

CONFIDENCE_LEVELS = (0.9, 0.95, 0.975, 0.99)


def coverage(forecast: Forecast, confidence: float) -> Coverage:
    """Count a forecast's breaches, and test the count against the rate ``1 - confidence``.

    Parameters
    ----------
    forecast : Forecast
        A method's record of one-period forecasts.
    confidence : float
        The confidence of the VaR, strictly between 0.5 and 1.

    Returns
    -------
    Coverage

    Raises
    ------
    AnalysisError
        If the confidence is out of range.
    """
    require_kind(forecast, Forecast, "Pass forecast(result).")
    breaches = forecast.breaches(confidence)
    return Coverage(confidence, len(breaches), int(breaches.sum()))
