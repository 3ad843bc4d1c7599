"""Every test of one method's record at one confidence level."""

import math
from dataclasses import dataclass

import pandas as pd

from analytics.backtests import breach_tests
from analytics.backtests.breach_tests import TRAFFIC_LIGHT_PERIODS, Statistic, Transitions, Zone
from analytics.backtests.scoring import acerbi_szekely, quantile_losses
from analytics.breach_count import SIGNIFICANCE, Coverage, Verdict, enough_expected
from analytics.inputs import require_kind
from analytics.methods.registry import Forecast


@dataclass(frozen=True)
class Scorecard:
    """Every backtest of one record at one confidence, as `scorecard` returns them.

    Amounts are positive for a loss, in fractions of value over one period, and NaN where there is
    no period to average. Each test has a ``value`` and a ``p_value``, which are NaN where the
    record cannot be tested.

    Attributes
    ----------
    coverage : Coverage
        The count of breaches over all the dates.
    transitions : Transitions
        How often a calm period or a breach was followed by a calm period or a breach.
    first_breach : int or None
        The period of the first breach, counted from 1.
    recent : Coverage
        The count over the last 250 periods, which the traffic light judges.
    acerbi_szekely : Statistic
        Acerbi and Szekely's second test of expected shortfall. A negative value means that risk is
        understated.
    quantile_loss : float
        The mean of ``(return - threshold) * (1 - confidence - breach)``, where breach is 1 or 0.
        Lower is better.
    mean_var : float
        The mean VaR that was forecast.
    breach_loss : float
        The mean loss in the periods with a breach.
    breach_shortfall : float
        The mean expected shortfall that was forecast for those periods.
    """

    coverage: Coverage
    transitions: Transitions
    first_breach: int | None
    recent: Coverage
    acerbi_szekely: Statistic
    quantile_loss: float
    mean_var: float
    breach_loss: float
    breach_shortfall: float

    @property
    def kupiec(self) -> Statistic:
        """Kupiec's test of whether the rate of breaches is the promised one."""
        count = self.coverage
        return breach_tests.kupiec(count.observations, count.breaches, count.confidence)

    @property
    def independence(self) -> Statistic:
        """Christoffersen's test of whether a breach changes the chance of one in the next period."""
        return breach_tests.independence(self.transitions)

    @property
    def conditional_coverage(self) -> Statistic:
        """Christoffersen's joint test of the rate and the independence of breaches."""
        return breach_tests.conditional_coverage(self.kupiec, self.independence)

    @property
    def time_to_first_failure(self) -> Statistic:
        """Kupiec's test of the wait for the first breach."""
        return breach_tests.time_to_first_failure(self.first_breach, self.coverage.confidence)

    @property
    def traffic_light(self) -> Zone | None:
        """The Basel zone of ``recent``: "green", "amber" or "red"; None for an empty record."""
        count = self.recent
        return breach_tests.traffic_light(count.observations, count.breaches, count.confidence)

    @property
    def clustered(self) -> bool:
        """Whether breaches follow each other significantly more often than by chance."""
        return self.independence.p_value < SIGNIFICANCE and self.transitions.clustered

    @property
    def shortfall_verdict(self) -> Verdict:
        """The `verdict` of the Acerbi-Szekely test on expected shortfall."""
        return self.verdict(self.acerbi_szekely, understated=self.acerbi_szekely.value < 0)

    def verdict(self, test: Statistic, *, understated: bool) -> Verdict:
        """Put one test's outcome in words, at the 5% level.

        Parameters
        ----------
        test : Statistic
            One of this scorecard's tests.
        understated : bool
            Whether the record errs on the side of too little risk.

        Returns
        -------
        str
            ``"understates"`` or ``"overstates"`` if the test rejects. Otherwise ``"consistent"``,
            or ``"too little data"`` if the test could not be run or fewer than five breaches were
            expected.
        """
        if test.p_value < SIGNIFICANCE:
            return "understates" if understated else "overstates"
        enough = enough_expected(self.coverage.observations, self.coverage.confidence)
        return "consistent" if enough and test.testable else "too little data"


def scorecard(forecast: Forecast, confidence: float, dates: pd.Index | None = None) -> Scorecard:
    """Run every backtest on one method's record.

    Parameters
    ----------
    forecast : Forecast
        A method's record of one-period forecasts.
    confidence : float
        The confidence of the VaR, strictly between 0.5 and 1.
    dates : pandas.Index, optional
        The forecast dates to judge. By default, the whole record.

    Returns
    -------
    Scorecard

    Raises
    ------
    AnalysisError
        If the confidence is out of range.
    KeyError
        If the method did not forecast one of ``dates``.
    """
    require_kind(forecast, Forecast, "Pass forecast(result).")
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
