"""Was VaR breached as often as it promised?"""

from analytics.breach_count import SIGNIFICANCE, Coverage, Verdict
from analytics.methods.registry import Forecast

__all__ = ["CONFIDENCE_LEVELS", "SIGNIFICANCE", "Coverage", "Verdict", "coverage"]

CONFIDENCE_LEVELS = (0.9, 0.95, 0.975, 0.99)


def coverage(forecast: Forecast, confidence: float) -> Coverage:
    """Count and test the breaches at one confidence level."""
    breaches = forecast.breaches(confidence)
    return Coverage(confidence, len(breaches), int(breaches.sum()))
