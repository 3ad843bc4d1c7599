from itertools import pairwise, product

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from analytics import (
    AnalysisError,
    Hedge,
    Option,
    Settings,
    apply_hedge,
    component_var,
    cost_frontier,
    hedge_cost,
    hedge_curve,
    minimum_var_ratios,
    outcomes,
    outlook,
    replay_hedge,
    simulated_scenarios,
)
from analytics.newey_west import mean_t_value
from analytics.whatif.options import black76, price_option
from tests.support.builders import FACTORS, make_returns


def look(seed=0, exposures=(-0.8, 0.5, 1.1), date=None, **settings):
    returns = make_returns(400, seed, exposures)
    return outlook(
        component_var(returns, "Acme", market="Market", settings=Settings(**settings)), date
    )


NOW = look()


def var_of(ratios):
    kept = NOW.exposures * [*(1 - ratios.get(name, 0) for name in FACTORS), 1]
    return stats.t.ppf(0.95, 5) * np.sqrt(0.6 * kept @ NOW.result.model.covariance(NOW.date) @ kept)


def option(kind="call", **changes):
    return Option(
        **{"factor": "Oil", "kind": kind, "notional": 0.6, "strike": 1.1, "maturity": 0.5} | changes
    )


def test_a_forward_scales_one_exposure():
    effect, before = apply_hedge(NOW, Hedge({"Oil": 0.7})), NOW.result.at()
    assert (effect.var_before, effect.es_before) == pytest.approx((before.var, before.es))
    assert effect.var_after == pytest.approx(var_of({"Oil": 0.7}))
    assert_allclose(effect.table["exposure_after"], before.table["exposure"] * [0.3, 1, 1, 1])
    assert effect.table["component_var_after"].sum() == pytest.approx(effect.var_after)
    assert effect.estimated_change == pytest.approx(-0.7 * before.table["component_var"]["Oil"])
    assert hedge_curve(NOW, "Oil", [0.7], {"Euro": 1}).item() == pytest.approx(
        var_of({"Oil": 0.7, "Euro": 1})
    )


@pytest.mark.parametrize("horizon", [1, 26])
def test_the_marginal_estimate_is_right_for_a_small_hedge(horizon):
    now = look(horizon=horizon)
    small = apply_hedge(now, Hedge({"Oil": 1e-5}))
    assert small.estimated_change == pytest.approx(small.change, rel=1e-4)
    small = apply_hedge(now, Hedge(option=option(notional=0.05, strike=1.0, maturity=1)))
    assert small.estimated_change == pytest.approx(small.change, rel=0.2)


def test_the_unbounded_minimum_is_the_regression_hedge_and_all_factors_reach_the_floor():
    covariance = NOW.result.model.covariance(NOW.date)
    slope = covariance["Oil"] @ NOW.exposures / covariance["Oil"]["Oil"]
    assert minimum_var_ratios(NOW, ["Oil"])["Oil"] == pytest.approx(slope / NOW.exposures["Oil"])
    assert var_of(minimum_var_ratios(NOW, FACTORS)) == pytest.approx(NOW.floor)


@given(st.floats(-0.5, 0.9), st.floats(0, 1), st.floats(0, 1))
def test_no_ratio_on_a_grid_beats_the_bounded_minimum(low, width, market):
    others = {"Market": market}
    best = minimum_var_ratios(NOW, ["Oil", "Euro"], (low, low + width), others)
    assert all(low <= ratio <= low + width for ratio in best.values())
    grid = np.linspace(low, low + width, 6)
    least = min(hedge_curve(NOW, "Oil", grid, others | {"Euro": euro}).min() for euro in grid)
    assert NOW.floor <= var_of(others | best) <= least + 1e-12


def test_no_affordable_hedge_on_a_grid_beats_the_frontier():
    costs = {"Oil": 0.005, "Euro": 0.001, "Market": 0.002}
    frontier = cost_frontier(NOW, FACTORS, costs, (-0.2, 1))
    assert frontier["var"].is_monotonic_decreasing and frontier["cost"].is_monotonic_increasing
    assert frontier["var"].iloc[[0, -1]].tolist() == pytest.approx([var_of({}), NOW.floor])
    for ratios in product(np.linspace(0, 1, 5), repeat=3):
        hedge = dict(zip(FACTORS, ratios, strict=True))
        dearer = frontier[frontier["cost"] >= hedge_cost(NOW, hedge, costs) - 1e-12]
        assert dearer["var"].iloc[0] <= var_of(hedge) + 1e-8


@pytest.mark.parametrize(("call", "strike"), [(True, 1.2), (False, 0.9)])
def test_black76_is_the_mean_payoff(call, strike):
    law = stats.lognorm(0.3, scale=1.05 * np.exp(-0.045))
    limits = {"lb": strike} if call else {"ub": strike}
    assert black76(1.05, strike, 0.3, call=call) == pytest.approx(
        law.expect(lambda x: abs(x - strike), **limits)
    )
    assert black76(np.array([0.5, 1.5]), strike, 0, call=call).max() == pytest.approx(
        0.3 if call else 0.4
    )


@given(st.floats(0.7, 1.4), st.floats(0.1, 1), st.floats(0.25, 3))
def test_a_collar_costs_nothing_and_gives_up_the_other_side(strike, volatility, maturity):
    collar = price_option(option("collar", strike=strike, maturity=maturity), volatility)
    assert collar.profit(0) == pytest.approx(0, abs=1e-10)
    assert (collar.sold_strike - 1) * (strike - 1) <= 0
    assert (collar.profit(-0.999, maturity) < 0) == (strike >= 1)


def test_a_deep_call_is_a_forward_and_a_worthless_one_is_nothing():
    forward = apply_hedge(NOW, Hedge({"Oil": 0.7}))
    deep = apply_hedge(
        NOW, Hedge(option=option(strike=0.05, notional=forward.table["forward"]["Oil"]))
    )
    assert deep.var_before == pytest.approx(forward.var_before, rel=0.001)
    assert deep.var_after == pytest.approx(forward.var_after, rel=0.015)
    assert deep.table["component_var_after"].sum() == pytest.approx(deep.var_after)
    assert apply_hedge(NOW, Hedge(option=option(strike=50))).change == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("horizon", [1, 13, 52])
def test_a_collar_at_the_money_is_a_forward_at_every_horizon(horizon):
    now = look(horizon=horizon, confidence=0.99)
    forward = apply_hedge(now, Hedge({"Oil": 1}))
    collar = option("collar", strike=1.0, maturity=1, notional=forward.table["forward"]["Oil"])
    found = apply_hedge(now, Hedge(option=collar))
    assert (found.var_after, found.es_after) == pytest.approx(
        (forward.var_after, forward.es_after), rel=0.03
    )
    assert found.table["component_var_after"].sum() == pytest.approx(found.var_after)
    scenarios = simulated_scenarios(now, 500)
    paid, hedged = (outcomes(now, each.hedge, scenarios).sum(axis=1) for each in (found, forward))
    assert_allclose(paid, hedged, atol=1e-9)


@pytest.mark.parametrize("settings", [{}, {"horizon": 26, "tail": "filtered"}])
def test_an_option_of_no_size_changes_nothing(settings):
    now = look(**settings)
    plain, found = (
        apply_hedge(now, Hedge({"Euro": 1}, each)) for each in (None, option(notional=0))
    )
    assert (found.es_before, found.es_after) == pytest.approx((plain.es_before, plain.es_after))
    assert_allclose(found.table, plain.table, atol=1e-12)


@pytest.mark.parametrize("bounds", [(0, 1), (-np.inf, np.inf)])
def test_no_ratio_on_a_grid_beats_the_minimum_beside_an_option(bounds):
    call = option(strike=0.95)

    def var(ratios):
        return apply_hedge(NOW, Hedge(ratios, call)).var_after

    best = minimum_var_ratios(NOW, ["Oil"], bounds, option=call)
    assert var(best) <= 1.003 * min(var({"Oil": ratio}) for ratio in np.linspace(0, 1, 11))
    assert var(best) < 0.98 * var(minimum_var_ratios(NOW, ["Oil"], bounds))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: apply_hedge(NOW, Hedge({"Gold": 1})), "Oil, Euro, Market"),
        (lambda: apply_hedge(NOW, Hedge({"Oil": np.nan})), "Give a number"),
        (lambda: apply_hedge(NOW, Hedge(option=option(maturity=0.01))), "expires before"),
        (lambda: option(strike=-1), "strike is -1"),
        (lambda: minimum_var_ratios(NOW, ["Oil"], (1, 0)), "Swap them"),
    ],
)
def test_impossible_hedges_are_refused(attempt, message):
    with pytest.raises(AnalysisError, match=message):
        attempt()


def test_the_replay_agrees_with_a_plain_loop():
    returns, oil = make_returns(400, 0, (-0.8, 0.5, 1.1)), NOW.result.exposures["Oil"]
    volatility = NOW.result.model.volatilities["Oil"] * np.sqrt(52)
    expected = []
    for step, (known, date) in enumerate(zip(oil.index, oil.index[1:], strict=False)):
        if step % 13 == 0:
            collar, level = price_option(option("collar", maturity=0.25), volatility[known]), 1
        opening = collar.profit(level - 1, step % 13 / 52)
        level *= 1 + returns["Oil"][date]
        gain = collar.profit(level - 1, (step % 13 + 1) / 52) - opening
        expected.append(returns["Acme"][date] - 0.5 * oil[known] * returns["Oil"][date] + gain)
    found = replay_hedge(NOW, Hedge({"Oil": 0.5}, option("collar", maturity=0.25)))
    assert_allclose(found.returns["hedged"], expected, atol=1e-12)
    assert found.summary["hedged"]["volatility"] == pytest.approx(np.std(expected, ddof=1))
    assert found.summary["hedged"]["worst_loss"] == pytest.approx(-min(expected))


def test_the_replay_prices_an_option_on_the_market_at_its_volatility_as_quoted():
    """The purge must be undone: the reference is the raw column's own weighted volatility."""
    returns = make_returns(400, 0, (-0.8, 0.5, 1.1))
    market, dates = returns["Market"], NOW.result.dates
    volatility = np.sqrt(52 * (market**2).ewm(alpha=1 - 0.94).mean())
    terms = option("put", factor="Market", strike=0.95, maturity=0.25)
    expected = []
    for step, (known, date) in enumerate(pairwise(dates)):
        if step % 13 == 0:
            put, level = price_option(terms, volatility[known]), 1
        opening = put.profit(level - 1, step % 13 / 52)
        level *= 1 + market[date]
        closing = put.profit(level - 1, (step % 13 + 1) / 52)
        expected.append(returns["Acme"][date] + closing - opening)
    found = replay_hedge(NOW, Hedge(option=terms))
    assert_allclose(found.returns["hedged"], expected, atol=1e-12)


def test_the_replay_can_say_no():
    assert replay_hedge(NOW, Hedge({"Oil": 1})).verdict == "helped"
    assert replay_hedge(NOW, Hedge({"Oil": -1})).verdict == "hurt"
    assert (
        replay_hedge(look(exposures=(-0.8, 0, 1.1)), Hedge({"Euro": 1})).verdict
        == "no clear difference"
    )
    early = replay_hedge(look(date="2011-03-01"), Hedge({"Oil": 1}))
    assert (early.verdict, len(early.returns)) == ("too little data", 8)


def test_the_robust_t_value_agrees_with_statsmodels():
    values = make_returns(400)["Acme"].abs().rolling(3).mean().dropna().to_numpy()
    fit = sm.OLS(values, np.ones(398)).fit(cov_type="HAC", cov_kwds={"maxlags": 5})
    assert mean_t_value(values) == pytest.approx(fit.tvalues[0])
