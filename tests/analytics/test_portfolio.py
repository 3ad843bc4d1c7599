import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics import AnalysisError, Settings, component_var, outlook, portfolio_var
from tests.support.builders import FACTORS, make_returns


def outlooks(**settings):
    """Two firms whose specific returns have a correlation of 0.8, and a later third."""
    returns = make_returns(300)
    specific = returns["Acme"] - returns[FACTORS] @ [-0.3, 0.5, 1.1]
    noise = np.random.default_rng(1).normal(0, specific.std(), (2, 300))
    returns["Twin"] = returns[FACTORS] @ [0.4, 0, 0.7] + 0.8 * specific + 0.6 * noise[0]
    returns["Late"] = (returns["Market"] + noise[1])[100:]
    return [
        outlook(
            component_var(
                returns, firm, factors=FACTORS, market="Market", settings=Settings(**settings)
            )
        )
        for firm in ("Acme", "Twin", "Late")
    ]


@pytest.mark.parametrize("settings", [{}, {"mean": "ew", "horizon": 13}])
@pytest.mark.parametrize("amount", [200, -200])
def test_one_holding_has_its_firms_own_var(settings, amount):
    acme = outlooks(**settings)[0]
    found, own = portfolio_var([acme], {"Acme": amount}), acme.result.at()
    losses = np.array([own.var, own.es])
    if amount < 0 and "horizon" in settings:
        losses = 1 / (1 - losses) - 1
    assert (found.var, found.es, found.diversification) == pytest.approx((*200 * losses, 0))
    np.testing.assert_allclose(found.by_factor["component_var"], found.var * own.table["share"])


def test_specific_correlation_is_estimated_and_counts():
    pair = outlooks(variance_decay=0.995)[:2]
    long, spread = (portfolio_var(pair, {"Acme": 100, "Twin": twin}) for twin in (100, -100))
    assert long.specific_correlation["Acme"]["Twin"] == pytest.approx(0.8, abs=0.07)
    assert long.var > long.var_if_independent and spread.var < spread.var_if_independent
    errors = sum(100 * each.result.model.fit.specific_returns for each in pair)
    plain = make_returns(300)[FACTORS]
    slopes = [
        outlook(component_var(plain.assign(s=e.result.model.fit.returns), "s")).exposures[FACTORS]
        for e in pair
    ]
    variance = sum(
        (part**2).ewm(alpha=0.005).mean().iloc[-1] for part in (errors, plain @ (100 * sum(slopes)))
    )
    assert long.var == pytest.approx(1.5608498 * np.sqrt(variance))


THREE = {horizon: outlooks(horizon=horizon) for horizon in (1, 26)}
amounts = st.floats(10, 500) | st.floats(-500, -10)


@given(amounts, amounts, amounts, st.sampled_from([1, 26]))
def test_both_splits_add_up_and_a_small_trade_is_as_estimated(acme, twin, late, horizon):
    holdings = {"Acme": acme, "Twin": twin, "Late": late}
    found = portfolio_var(THREE[horizon], holdings)
    for table in found.by_holding, found.by_factor:
        assert (table["component_var"].sum(), table["component_es"].sum()) == pytest.approx(
            (found.var, found.es)
        )
    held = found.by_holding
    np.testing.assert_allclose(
        held["component_var"], held["holding"] * held["marginal_var"], atol=1e-9
    )
    assert horizon > 1 or found.diversification >= 0
    estimated, exact = found.trade("Twin", 1e-4)
    assert estimated == pytest.approx(exact, abs=1e-9)
    after = portfolio_var(THREE[horizon], holdings | {"Twin": twin + 50})
    assert found.trade("Twin", 50)[1] == pytest.approx(after.var - found.var)


def test_an_empty_portfolio_is_refused():
    with pytest.raises(AnalysisError, match="is empty"):
        portfolio_var(THREE[1], {"Acme": 0})


@pytest.mark.parametrize("estimator", ["plain", "refined"])
@pytest.mark.parametrize("horizon", [1, 13])
def test_one_holding_with_peers_has_its_firms_own_split(estimator, horizon):
    acme, twin, late = outlooks(estimator=estimator, horizon=horizon)
    peers = twin.result.model.fit.specific_returns
    result = component_var(
        make_returns(300), "Acme", market="Market", settings=acme.settings, peers=peers
    )
    own = result.at().table["component_var"]
    found = portfolio_var([outlook(result)], {"Acme": 200}).by_factor["component_var"]
    assert list(found.index) == list(own.index) and own["Sector"] > 0
    np.testing.assert_allclose(found, 200 * own)
    with_peers, without = (
        portfolio_var([late, each], {"Late": 100, "Acme": 200}) for each in (outlook(result), acme)
    )
    assert with_peers.by_factor["component_var"].sum() == pytest.approx(without.var)
