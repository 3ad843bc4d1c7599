from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

from analytics import (
    Hedge,
    Settings,
    apply_hedge,
    component_var,
    forecast,
    outlook,
    portfolio_var,
    reverse_stress,
    simulated_scenarios,
)
from analytics.tail_rank import shortfall_weights
from analytics.whatif.scenario_var import sample_var
from tests.support.builders import make_returns

learnt = pytest.mark.parametrize("tail", ["fitted-q", "filtered"])


def run(returns, firm="Acme", **choices):
    return component_var(returns, firm, market="Market", settings=Settings(**choices))


@pytest.mark.parametrize("confidence", [0.9, 0.975, 0.99])
def test_filtered_var_is_the_quantile_of_the_errors_known_on_each_date(confidence):
    result = run(make_returns(300), tail="filtered", confidence=confidence, mean="ew")
    errors = forecast(result.model).standardised
    for date in result.dates[100:]:
        known, size = np.sort(errors[:date]), result.volatility[date]
        weights = shortfall_weights(len(known), confidence)
        assert result.var[date] == pytest.approx(size * sample_var(known, confidence))
        assert result.es[date] == pytest.approx(-size * weights @ known[: len(weights)])


@pytest.mark.parametrize("row", [100, 170, 248])
def test_fitted_q_is_the_likeliest_for_the_errors_known_on_the_date(row):
    result = run(make_returns(300), tail="fitted-q", confidence=0.99)
    errors = forecast(result.model).standardised[: result.dates[row]]

    def law(inverse):
        return stats.t(1 / inverse, scale=np.sqrt(1 - 2 * inverse))

    best = optimize.minimize_scalar(lambda x: -law(x).logpdf(errors).sum(), bounds=(1e-6, 0.42)).x
    assert result.var.iloc[row] == pytest.approx(
        law(best).ppf(0.99) * result.volatility.iloc[row], rel=1e-4
    )


@pytest.mark.parametrize(
    ("tail", "confidence", "early"),
    [("fitted-q", 0.995, 100), ("filtered", 0.95, 100), ("filtered", 0.995, 200)],
)
def test_early_dates_use_the_default_law(tail, confidence, early):
    own, default = (
        run(make_returns(300), tail=t, confidence=confidence) for t in (tail, "student-t")
    )
    assert_allclose(own.var[:early], default.var[:early])
    assert not np.isclose(own.var[early:], default.var[early:], rtol=1e-9).any()
    assert own.law(own.dates[early - 1]).degrees_of_freedom == 5


@learnt
@settings(max_examples=12)
@given(seed=st.integers(0, 999), cut=st.integers(150, 259), confidence=st.floats(0.9, 0.999))
def test_components_add_up_and_later_data_changes_nothing(tail, seed, cut, confidence):
    returns, choices = (
        make_returns(260, seed),
        {"tail": tail, "confidence": confidence, "horizon": 4},
    )
    whole, part = run(returns, **choices), run(returns[:cut], **choices)
    assert_allclose(whole.component_var.sum(axis=1), whole.var)
    assert_allclose(whole.component_es.sum(axis=1), whole.es)
    assert (whole.es >= whole.var - 1e-12).all()
    assert_allclose(whole.component_var[: part.dates[-1]], part.component_var)


@learnt
@pytest.mark.parametrize("row", [20, 149, -1])
def test_what_ifs_and_the_backtest_use_the_overviews_law(tail, row):
    result = run(make_returns(300), tail=tail, confidence=0.975)
    now = result.at(result.dates[row])
    view = outlook(result, now.date)
    assert_allclose(
        apply_hedge(view, Hedge()).table["component_var_before"], now.table["component_var"]
    )
    alone = portfolio_var([view], {"Acme": 1})
    assert (alone.var, alone.es) == pytest.approx((now.var, now.es))
    record = forecast(result.model, f"component-{tail}")
    assert record.ahead(now.date, 0.975) == pytest.approx((now.var, now.es))
    # Stratified draws miss a smooth quantile by half a step, 1/40,000 in probability.
    simulated = (simulated_scenarios(view) @ view.exposures).to_numpy()
    assert sample_var(simulated, 0.975) == pytest.approx(now.var, rel=1e-3)
    # A sample of n errors has probabilities in steps of 1/n.
    step = 1 / 149 if tail == "filtered" else 1e-9
    assert reverse_stress(view, now.var).probability == pytest.approx(0.025, abs=step)


@learnt
def test_in_a_portfolio_each_firm_keeps_its_own_law(tail):
    returns = make_returns(300)
    twin = returns.assign(Acme=returns["Market"] + make_returns(300, 1)["Acme"] / 2)
    results = [
        run(returns, tail=tail),
        run(twin.rename(columns={"Acme": "Twin"}), "Twin", tail=tail),
    ]
    views, held = [outlook(each) for each in results], pd.Series({"Acme": 3.0, "Twin": -1.0})
    both = portfolio_var(views, held.to_dict())
    assert_allclose(
        both.by_holding["standalone_var"], held.abs() * [each.at().var for each in results]
    )
    assert_allclose(both.by_holding["marginal_var"] * held, both.by_holding["component_var"])
    assert both.by_factor["component_var"].sum() == pytest.approx(both.var)
    assert both.trade("Twin", 1e-6)[0] == pytest.approx(both.trade("Twin", 1e-6)[1], rel=1e-4)
    swapped = portfolio_var(views[::-1], held.to_dict())
    assert (swapped.var, swapped.es) == pytest.approx((both.var, both.es))
    only = portfolio_var(views, {"Twin": 1})
    assert (only.var, only.es) == pytest.approx((results[1].at().var, results[1].at().es))


@learnt
def test_the_tail_setting_and_the_backtest_method_are_one(tail):
    model = run(make_returns(300)).model
    chosen = forecast(model, "component", replace(Settings(), tail=tail))
    assert chosen.threshold(0.99).equals(forecast(model, f"component-{tail}").threshold(0.99))
