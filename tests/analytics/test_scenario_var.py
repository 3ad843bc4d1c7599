import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from analytics import (
    AnalysisError,
    Hedge,
    Settings,
    apply_hedge,
    brute_force_components,
    component_var,
    decompose_scenarios,
    historical_scenarios,
    outcomes,
    outlook,
    simulated_scenarios,
)
from analytics.whatif.estimators import ESTIMATORS
from benchmarks.published import strap_returns
from tests.support.builders import make_returns


@pytest.fixture(scope="module")
def strap():
    """Hallerbach (1999), section 5: each instrument's price, and its log returns over a day."""
    return strap_returns()


def weights(prices, **amounts):
    values = pd.Series({"C1": 2, "P1": 1} | amounts) * prices
    return values.fillna(0) / values.sum()


@pytest.mark.parametrize("estimator", ["conditional-mean", "rational", "local-ols"])
def test_the_strap_of_hallerbach_1999(strap, estimator):
    prices, returns = strap
    assert prices["C1"] == pytest.approx(4.51, abs=0.005)
    found = decompose_scenarios(returns, weights(prices), estimator=estimator)
    # The paper has only 1,000 draws: its VaR and marginals lie within 1% of the limit.
    assert found.var == pytest.approx(0.2473, rel=0.01)
    marginal = found.table["marginal_var"][["C1", "P1", "S", "P2", "C2"]]
    assert_allclose(marginal, [0.5630, -0.3892, 0.0415, -1.0464, 0.3850], rtol=0.01)
    assert found.var == pytest.approx(0.2463, abs=1e-4)


@pytest.mark.parametrize(
    ("trade", "actual", "estimated"),
    [({"S": 0.1}, 0.1600, 0.1599), ({"P2": 25}, 0.1318, 0.1306), ({"C2": -0.5}, 0.2041, 0.2048)],
)
def test_the_straps_added_trades(strap, trade, actual, estimated):
    """Table 3, within the sampling error of its 1,000 draws."""
    prices, returns = strap
    after = weights(prices, **trade)
    exact = decompose_scenarios(returns, after).var
    assert exact == pytest.approx(actual, abs=0.002)
    estimate = decompose_scenarios(returns, weights(prices)).table["marginal_var"] @ after
    assert estimate == pytest.approx(estimated, abs=0.002)


def test_the_regressions_agree_with_polyfit_and_the_global_one_misjudges_the_put(strap):
    prices, returns = strap
    total, put = returns @ weights(prices), returns["P1"]
    found = {
        e: decompose_scenarios(returns, weights(prices), estimator=e)
        for e in ("global-ols", "asymmetric")
    }
    var, marginal = (
        found["asymmetric"].var,
        {e: f.table["marginal_var"]["P1"] for e, f in found.items()},
    )
    assert marginal["global-ols"] == pytest.approx(-np.polyval(np.polyfit(total, put, 1), -var))
    kinked = np.column_stack([np.ones(len(total)), total, np.maximum(total - total.median(), 0)])
    assert marginal["asymmetric"] == pytest.approx(
        -np.linalg.lstsq(kinked, put)[0] @ [1, -var, 0], rel=1e-4
    )
    assert marginal["global-ols"] < 1.15 * -0.3892


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    "settings", [Settings(), Settings(tail="normal", confidence=0.99, horizon=13)]
)
def test_for_linear_positions_the_simulation_converges_to_the_closed_form(settings, estimator):
    now = outlook(component_var(make_returns(), "Acme", market="Market", settings=settings))
    hedge = Hedge({"Market": 0.6, "Euro": 1.5})
    exact = apply_hedge(now, hedge)
    table = outcomes(now, hedge, simulated_scenarios(now, 400_000))
    found = decompose_scenarios(table, None, settings.confidence, estimator)
    assert (found.var, found.es) == pytest.approx((exact.var_after, exact.es_after), rel=0.005)
    components = exact.table["component_var_after"]
    assert_allclose(found.table["component_var"], components, atol=0.01 * found.var)
    assert_allclose(
        found.table["component_es"], components * found.es / found.var, atol=0.01 * found.es
    )
    assert_allclose(
        brute_force_components(table, None, settings.confidence), components, atol=0.03 * found.var
    )


def test_scenarios_are_seeded_and_have_the_models_covariance():
    result = component_var(make_returns(), "Acme", market="Market")
    draws = simulated_scenarios(outlook(result), 200_000)
    assert draws.equals(simulated_scenarios(outlook(result), 200_000))
    assert not draws.equals(simulated_scenarios(outlook(result), 200_000, seed=1))
    covariance = result.model.covariance("2030")
    scale = np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    assert_allclose(draws.cov() / scale, covariance / scale, atol=0.03)


def test_historical_scenarios_end_at_the_date_and_give_the_models_moments():
    result = component_var(make_returns(400), "Acme", market="Market")
    past = historical_scenarios(outlook(result, "2016-06-01"))
    assert past.index[-1] == pd.Timestamp("2016-06-01")
    deviations = np.sqrt((past**2).ewm(alpha=0.06).mean().iloc[-1])
    assert_allclose(deviations, result.model.volatilities.loc["2016-06-01"], rtol=1e-6)


@given(
    st.integers(0, 999),
    st.integers(20, 300),
    st.sampled_from([0.9, 0.95]),
    st.sampled_from(list(ESTIMATORS)),
)
def test_the_split_adds_up_to_what_sorting_gives(seed, count, confidence, estimator):
    table = pd.DataFrame(np.random.default_rng(seed).standard_t(4, (count, 3)), columns=list("abc"))
    held = {"a": 2.0, "b": -1.0}
    found = decompose_scenarios(table, held, confidence, estimator)

    def var(total):
        return -np.quantile(total, round(1 - confidence, 9), method="inverted_cdf")

    total = 2 * table["a"] - table["b"]
    assert found.var == pytest.approx(var(total))
    assert found.es == pytest.approx(
        found.var + np.maximum(-total - found.var, 0).mean() / (1 - confidence)
    )
    assert found.table["component_var"].sum() == pytest.approx(found.var)
    assert found.table["incremental_var"]["a"] == pytest.approx(found.var - var(-table["b"]))


def test_an_empty_tail_is_refused_and_a_tenth_of_100_is_ten():
    table = pd.DataFrame({"a": -np.arange(1.0, 101)})
    with pytest.raises(AnalysisError, match="Needs at least 100 observations"):
        decompose_scenarios(table[:50], confidence=0.99)
    found = decompose_scenarios(table, confidence=0.9)
    assert (found.var, found.es) == pytest.approx((91, 95.5))
