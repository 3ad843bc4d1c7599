import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from numpy.testing import assert_allclose

from analytics import AnalysisError, History, Settings, component_var, forecast
from tests.analytics.daily_returns import make_days, weeks_of


def clustered_days(count):
    """A GJR-GARCH process, five days a week from a Thursday on."""
    variance, returns = 1e-4, []
    for shock in np.random.default_rng(0).standard_t(7, count) * np.sqrt(5 / 7):
        returns.append(shock * np.sqrt(variance))
        variance = 5e-6 + (0.03 + 0.14 * (shock < 0)) * returns[-1] ** 2 + 0.85 * variance
    return pd.Series(returns, pd.bdate_range("2010-01-07", periods=count))


@pytest.mark.parametrize(("mean", "in_arch"), [("zero", "zero"), ("ew", "constant")])
def test_a_weeks_variance_is_the_sum_of_archs_daily_forecasts(mean, in_arch):
    days = clustered_days(1040)
    weeks = weeks_of(days)
    record = forecast(History(weeks, daily=days), "gjr-garch", Settings(mean=mean))
    issued = weeks.loc["2013"].index[:-1]
    model = arch_model(100 * days, mean=in_arch, o=1, dist="t")
    fit = model.fit(last_obs=len(days.loc[: issued[0]]), disp="off")
    wanted = fit.forecast(horizon=5, start=issued[0]).variance.sum(axis=1)[issued]
    # The two fits are on different scales, and the optimiser stops within its own tolerance.
    assert_allclose(record.volatility.shift(-1)[issued], np.sqrt(wanted) / 100, rtol=2e-3)
    assert record.mean.iloc[-1] == pytest.approx(5 * fit.params.get("mu", 0) / 100, abs=1e-5)


def test_the_days_come_from_the_model_or_are_the_returns_themselves():
    days = make_days(150)
    weeks = weeks_of(days)
    late = forecast(
        component_var(weeks, "Acme", daily=days.loc[weeks.index[20] :][1:]).model, "gjr-garch"
    )
    assert late.returns.index[0] == weeks.index[21 + 104]
    assert forecast(days["Acme"], "gjr-garch").returns.index[0] == days.index[104]
    with pytest.raises(AnalysisError, match="needs daily returns, and there are none"):
        forecast(component_var(weeks, "Acme").model, "gjr-garch")
