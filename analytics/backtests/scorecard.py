"""Every test of one method's record at one confidence level."""

import math
from dataclasses import dataclass

import pandas as pd

from analytics.backtests import breach_tests
from analytics.backtests.breach_tests import TRAFFIC_LIGHT_PERIODS, Statistic, Transitions, Zone
from analytics.backtests.scoring import acerbi_szekely, quantile_losses
from analytics.breach_count import SIGNIFICANCE, Coverage, Verdict, enough_expected
from analytics.methods.registry import Forecast


@dataclass(frozen=True)
class Scorecard:
    """Amounts are fractions of the share's value over one period; NaN where there is no record."""

    coverage: Coverage
    transitions: Transitions
    first_breach: int | None
    """The period of the first breach, counted from 1."""
    recent: Coverage
    """The last 250 periods, which the traffic light judges."""
    acerbi_szekely: Statistic
    quantile_loss: float
    mean_var: float
    breach_loss: float
    """The mean loss in the periods with a breach."""
    breach_shortfall: float
    """The mean expected shortfall that was forecast for those periods."""

    @property
    def kupiec(self) -> Statistic:
        count = self.coverage
        return breach_tests.kupiec(count.observations, count.breaches, count.confidence)

    @property
    def independence(self) -> Statistic:
        return breach_tests.independence(self.transitions)

    @property
    def conditional_coverage(self) -> Statistic:
        return breach_tests.conditional_coverage(self.kupiec, self.independence)

    @property
    def time_to_first_failure(self) -> Statistic:
        return breach_tests.time_to_first_failure(self.first_breach, self.coverage.confidence)

    @property
    def traffic_light(self) -> Zone | None:
        count = self.recent
        return breach_tests.traffic_light(count.observations, count.breaches, count.confidence)

    @property
    def clustered(self) -> bool:
        """Whether breaches follow each other significantly more often than by chance."""
        return self.independence.p_value < SIGNIFICANCE and self.transitions.clustered

    @property
    def shortfall_verdict(self) -> Verdict:
        return self.verdict(self.acerbi_szekely, understated=self.acerbi_szekely.value < 0)

    def verdict(self, test: Statistic, *, understated: bool) -> Verdict:
        """One test's outcome at the 5% level. ``understated`` is the side that the record errs on."""
        if test.p_value < SIGNIFICANCE:
            return "understates" if understated else "overstates"
        enough = enough_expected(self.coverage.observations, self.coverage.confidence)
        return "consistent" if enough and test.testable else "too little data"


def scorecard(forecast: Forecast, confidence: float, dates: pd.Index | None = None) -> Scorecard:
    """Test the whole record, or only ``dates``, all of which the method must have forecast."""
    forecast_threshold = forecast.threshold(confidence)
    dates = forecast_threshold.index if dates is None else dates
    returns, threshold, shortfall, losses = (
        series.loc[dates].to_numpy(dtype=float)
        for series in (
            forecast.returns,
            forecast_threshold,
            forecast.shortfall(confidence),
            quantile_losses(forecast, confidence),
        )
    )
    breaches = returns < threshold
    recent, any_breach = breaches[-TRAFFIC_LIGHT_PERIODS:], breaches.any()
    return Scorecard(
        coverage=Coverage(confidence, len(breaches), int(breaches.sum())),
        transitions=breach_tests.transitions(breaches),
        first_breach=int(breaches.argmax()) + 1 if any_breach else None,
        recent=Coverage(confidence, len(recent), int(recent.sum())),
        acerbi_szekely=acerbi_szekely(returns, threshold, shortfall, confidence),
        quantile_loss=float(losses.mean()) if len(dates) else math.nan,
        mean_var=-float(threshold.mean()) if len(dates) else math.nan,
        breach_loss=-float(returns[breaches].mean()) if any_breach else math.nan,
        breach_shortfall=-float(shortfall[breaches].mean()) if any_breach else math.nan,
    )
