from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from analytics import (
    SPECIFIC,
    AnalysisError,
    Settings,
    attribute_return,
    compare_around,
    component_bands,
    component_var,
    exposure_bands,
    fit_exposures,
    fit_period,
    outlook,
    var_bridge,
)
from analytics.explain.influence import exposures_with_covariance
from analytics.model.estimates import estimates_of
from tests.support.builders import FACTORS, make_returns

RETURNS = make_returns(300)
RESULT = component_var(RETURNS, "Acme", market="Market")
FIT = RESULT.model.fit
rows = st.integers(51, 299)


@given(rows, rows)
def test_the_parts_of_a_move_sum_to_its_compounded_return_on_every_date(one, other):
    first, last = min(one, other, 298), max(one, other, min(one, other, 298) + 1)
    found = attribute_return(FIT, RETURNS.index[first], RETURNS.index[last])
    compounded = (1 + RETURNS["Acme"][first + 1 : last + 1]).cumprod() - 1
    assert_allclose(found.cumulative.sum(axis=1), [0, *compounded], atol=1e-12)


def test_attribution_agrees_with_a_plain_loop_on_exposures_known_beforehand():
    found = attribute_return(FIT, "2012-01-01", "2012-03-31")
    assert (found.first, found.last) == (pd.Timestamp("2012-01-04"), pd.Timestamp("2012-03-28"))
    value, oil = 1, 0
    for date in RETURNS["2012-01-11":"2012-03-28"].index:
        known = fit_exposures(RETURNS[: date - pd.Timedelta(days=1)], "Acme", market="Market")
        oil += value * known.exposures["Oil"].iloc[-1] * RETURNS["Oil"][date]
        value *= 1 + RETURNS["Acme"][date]
    assert found.parts["Oil"] == pytest.approx(oil)
    assert found.largest_specific(1).index[0] == found.periods[SPECIFIC].abs().idxmax()
    with pytest.raises(AnalysisError, match="from 2010-12-29"):
        attribute_return(FIT, "2010-01-01", "2010-06-01")


@given(rows, rows, st.sampled_from([1, 13]), st.sampled_from(["student-t", "fitted-q"]))
def test_a_bridge_joins_both_vars_exactly_and_runs_backwards_alike(one, other, horizon, tail):
    result = component_var(
        RETURNS, "Acme", market="Market", settings=Settings(horizon=horizon, tail=tail)
    )
    ends = [outlook(result, RETURNS.index[row]) for row in (one, other)]
    found = var_bridge(*ends)
    assert (found.start, found.end) == pytest.approx([result.var[end.date] for end in ends])
    assert found.steps.sum() == pytest.approx(found.end - found.start, abs=1e-14)
    assert_allclose(var_bridge(*ends[::-1]).steps, -found.steps, atol=1e-14)


def test_the_bridge_is_the_mean_over_all_orders():
    dates, model = ("2012-01-04", "2015-06-03"), RESULT.model
    states = [
        [
            RESULT.exposures.loc[d, FACTORS],
            model.volatilities.loc[d, FACTORS],
            model.correlations(d),
            model.volatilities.loc[d, SPECIFIC],
        ]
        for d in dates
    ]

    def var(b, deviations, correlations, specific):
        return 1.5608498 * np.sqrt((b * deviations) @ correlations @ (b * deviations) + specific**2)

    steps = np.zeros(4)
    for order in permutations(range(4)):
        state = list(states[0])
        for cause in order:
            before, state[cause] = var(*state), states[1][cause]
            steps[cause] += (var(*state) - before) / 24
    assert_allclose(var_bridge(*(outlook(RESULT, d) for d in dates)).steps, steps, rtol=1e-6)


def test_the_sandwich_covariance_agrees_with_the_bands_and_with_statsmodels():
    share, factors = RETURNS["Acme"].to_numpy(), RETURNS[FACTORS].to_numpy().T
    slopes, covariance = exposures_with_covariance(share, factors, [2], 0.99)
    assert_allclose(slopes, FIT.exposures.iloc[-1])
    assert_allclose(np.sqrt(np.diag(covariance)), exposure_bands(FIT).standard_errors.iloc[-1])
    expected = sm.OLS(share, sm.add_constant(factors.T)).fit(cov_type="HC3").cov_params()[1:, 1:]
    assert_allclose(exposures_with_covariance(share, factors, [], 1)[1], expected)


def test_component_bands_cover_the_components_of_the_true_exposures():
    covered = []
    for seed in range(100):
        now = outlook(component_var(make_returns(200, seed), "Acme"))
        truth = estimates_of(now).split(np.array([-0.3, 0.5, 1.1, 1]))
        bands = component_bands(now)
        covered.append(
            pd.Series(truth.shares * truth.var, bands.index).between(bands["lower"], bands["upper"])
        )
    # 400 trials leave about a point of sampling error.
    assert np.mean(covered) == pytest.approx(0.95, abs=0.03)


def test_an_event_test_finds_a_hedge_and_agrees_with_the_period_regressions():
    path = np.tile([-0.8, 0.5, 1.1], (300, 1))
    path[150:, 0] = -0.2
    returns = make_returns(300, 0, path)
    fit = fit_exposures(returns, "Acme", market="Market")
    found = compare_around(fit, returns.index[150], 104)
    assert found.p_value < 0.001 and found.exposures["p_value"]["Oil"] < 0.001
    assert found.shares["p_value"]["Oil"] < 0.001 and found.shares["after"].sum() == pytest.approx(
        1
    )
    period = fit_period(fit, found.after[0], found.after[-1])
    assert_allclose(found.exposures["after"], period.table["exposure"])
    assert found.shares["after"][SPECIFIC] == pytest.approx(1 - period.r_squared)
    after = returns.loc[found.after]
    oil = period.table["exposure"]["Oil"] * after["Oil"].cov(after["Acme"]) / after["Acme"].var()
    assert found.shares["after"]["Oil"] == pytest.approx(oil)
    with pytest.raises(AnalysisError, match="9 after it, and the test needs 26"):
        compare_around(fit, returns.index[290], 104)


def test_without_a_change_the_event_test_seldom_cries_wolf():
    fits = (fit_exposures(make_returns(209, seed), "Acme", market="Market") for seed in range(120))
    found = [compare_around(fit, RETURNS.index[104], 104) for fit in fits]
    for p_values in (
        [f.p_value for f in found],
        *([getattr(f, t)["p_value"] for f in found] for t in ("exposures", "shares")),
    ):
        assert np.mean(np.array(p_values) < 0.05) == pytest.approx(0.05, abs=0.04)
