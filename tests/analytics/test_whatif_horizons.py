"""Beyond one period: short holdings, and premiums that are certain to be lost."""

import numpy as np
import pytest

from analytics import AnalysisError, Hedge, Option, apply_hedge, outcomes, simulated_scenarios
from analytics.whatif.estimator_comparison import compare_estimators
from analytics.whatif.long_and_short import money_loss
from tests.analytics.test_hedging import look


@pytest.mark.parametrize(
    ("held", "within"),
    [((1, 0), 0.06), ((-1, 0), 0.06), ((-1, -2), 0.06), ((1, -3), 0.12), ((3, -1), 0.12)],
)
def test_a_years_var_is_that_of_simulated_prices(held, within):
    """Log prices wander without drift, and the holdings are left alone for 52 periods."""
    held, covariance = np.array(held, float), 0.03**2 * np.array([[1, 0.4], [0.4, 1]])
    logs = np.random.default_rng(0).multivariate_normal([0, 0], 52 * covariance, 200_000)
    simulated = -np.quantile(np.expm1(logs) @ held, 0.01)
    assert money_loss(held, covariance, 2.326, 52)[0] == pytest.approx(simulated, rel=within)


def test_a_short_loss_without_bound_is_refused():
    with pytest.raises(AnalysisError, match="Shorten the horizon"):
        money_loss(np.array([-1.0]), np.array([[0.25]]), 2.326, 2)


@pytest.mark.parametrize("horizon", [13, 52])
@pytest.mark.parametrize("confidence", [0.95, 0.995])
def test_a_worthless_option_adds_its_whole_premium(horizon, confidence):
    now = look(horizon=horizon, confidence=confidence)
    terms = {"notional": 0.2, "strike": 5, "maturity": horizon / 52, "volatility": 2}
    hedge = Hedge(option=Option(factor="Euro", kind="call", **terms))
    found = apply_hedge(now, hedge)
    premium = found.option.premium
    assert premium > 0.005
    changes = found.change, found.es_after - found.es_before, found.estimated_change
    assert changes == pytest.approx([premium] * 3)
    assert found.table["component_var_after"].sum() == pytest.approx(found.var_after)
    scenarios = simulated_scenarios(now, 2000)
    assert outcomes(now, hedge, scenarios).iloc[:, -1].to_numpy() == pytest.approx(-premium)
    compared = compare_estimators(now, hedge, scenarios)
    assert compared.components.iloc[-1].to_numpy() == pytest.approx(premium)
    assert compared.incremental_var.iloc[-1] == pytest.approx(premium)


def test_no_premium_takes_the_loss_beyond_everything():
    dear = Option(factor="Euro", kind="call", notional=50, strike=5, maturity=1, volatility=2)
    found = apply_hedge(look(horizon=52), Hedge(option=dear))
    assert (found.var_after, found.es_after) == pytest.approx((1, 1))
    assert found.table["component_var_after"].sum() == pytest.approx(1)
