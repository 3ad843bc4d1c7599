import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analytics import (
    Coverage,
    Settings,
    component_var,
    concurrence,
    coverage,
    forecast,
    moments,
    riskmetrics,
)
from tests.support.builders import make_returns


def test_a_forecast_does_not_see_its_own_day():
    returns = pd.Series([0.01, -0.01] * 50 + [-0.025], pd.bdate_range("2024-01-01", periods=101))
    record = riskmetrics(returns)
    assert record.threshold(0.99).iloc[-1] == pytest.approx(-0.0233, abs=5e-5)
    assert coverage(record, 0.99) == Coverage(0.99, 49, 1)


def test_riskmetrics_agrees_with_pandas():
    returns = make_returns()["Acme"]
    record = riskmetrics(returns, Settings.preset("paper"))
    weighted = returns.ewm(alpha=0.06)
    expected = ((returns - weighted.mean().shift()) / weighted.std(bias=True).shift())[52:]
    np.testing.assert_allclose(record.standardised, expected)


def test_the_var_in_force_is_the_one_reported_the_period_before():
    result = component_var(make_returns(), "Acme", market="Market")
    record = forecast(result.model)
    np.testing.assert_allclose(record.threshold(0.95), -result.var.shift().dropna())
    assert record.returns.index.equals(forecast(result.model, "riskmetrics").returns.index)
    assert record.until("2011-01-12").returns.size == 2


@pytest.mark.parametrize(
    ("confidence", "breaches", "printed"),
    [(0.9, 52, 0.77), (0.9, 34, -2.00), (0.99, 11, 2.92), (0.99, 9, 1.99), (0.99, 3, -0.79)],
)
def test_t_values_of_hallerbach_and_menkveld_table_2(confidence, breaches, printed):
    # The paper prints two decimals.
    assert Coverage(confidence, 470, breaches).t_value == pytest.approx(printed, abs=0.005)


def test_no_breaches_is_an_ordinary_count():
    chances = stats.binom.pmf(range(251), 250, 0.01)
    test = Coverage(0.99, 250, 0)
    assert test.p_value == pytest.approx(chances[chances <= chances[0]].sum())
    assert test.p_value == pytest.approx(0.19, abs=0.005)


def test_a_long_sample_does_not_underflow():
    test = Coverage(0.95, 5000, 250)
    assert (test.t_value, test.p_value) == (0, 1)


@pytest.mark.parametrize(
    ("test", "verdict"),
    [
        (Coverage(0.95, 1000, 52), "consistent"),
        (Coverage(0.9, 50, 5), "consistent"),
        (Coverage(0.95, 1000, 80), "understates"),
        (Coverage(0.95, 1000, 25), "overstates"),
        (Coverage(0.99, 250, 2), "too little data"),
        (Coverage(0.99, 20, 6), "understates"),
        (Coverage(0.95, 0, 0), "too little data"),
    ],
)
def test_verdicts(test, verdict):
    assert test.verdict == verdict


def test_moments_agree_with_scipy():
    values = make_returns()["Acme"]
    found, test = moments(values), stats.jarque_bera(values)
    assert (found.skewness, found.kurtosis) == pytest.approx(
        (stats.skew(values), stats.kurtosis(values) + 3)
    )
    assert (found.jarque_bera, found.p_value) == pytest.approx((test.statistic, test.pvalue))
    assert np.isnan(moments(values[:1]).kurtosis)


def test_concurrence_of_hallerbach_and_menkveld_table_3():
    rows = np.arange(480)
    found = concurrence(pd.DataFrame({"a": rows < 24, "b": (rows >= 19) & (rows < 49)}))
    assert (found.joint.at["a", "b"], found.expected.at["a", "b"]) == (5, 1.5)
    # Printed as 3.50 (2.87), from an expected count that was not rounded to 1.50.
    assert found.excess.at["a", "b"] == 3.5
    assert found.t_values.at["b", "a"] == pytest.approx(2.86, abs=0.005)


def test_one_joint_breach_is_not_significant_however_large_its_t_value():
    rows = np.arange(400)
    found = concurrence(pd.DataFrame({"a": rows < 4, "b": (rows >= 3) & (rows < 7)}))
    assert found.t_values.at["a", "b"] == pytest.approx(4.8)
    apart = np.prod([(396 - drawn) / (400 - drawn) for drawn in range(4)])
    assert found.p_values.at["a", "b"] == pytest.approx(1 - apart)
    assert 1 - apart > 0.025


def test_concurrence_counts_each_pair_on_its_own_dates():
    table = pd.DataFrame({"a": [1, 1, 0, 0], "b": [np.nan, 1, 0, 1], "never": [0, 0, 0, 0]})
    found = concurrence(table)
    assert found.observations.at["a", "b"] == 3
    assert found.expected.at["a", "b"] == pytest.approx(1 * 2 / 3)
    assert np.isnan(found.t_values.at["a", "never"])


@pytest.mark.parametrize(("count", "confidence"), [(1, 0.9), (250, 0.99), (30_000, 0.95)])
def test_the_exact_test_agrees_with_scipy(count, confidence):
    for breaches in {0, 1, count // 25, count // 19, count}:
        expected = stats.binomtest(breaches, count, 1 - confidence).pvalue
        assert Coverage(confidence, count, breaches).p_value == pytest.approx(
            expected, rel=1e-8, abs=1e-300
        )
