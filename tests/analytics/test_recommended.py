import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from analytics import (
    AnalysisError,
    Hedge,
    Option,
    apply_hedge,
    component_var,
    outlook,
    recommend_hedge,
    replay_hedge,
)
from analytics.whatif.wrong_way import WrongWay, sides_on_date, wrong_way_trades
from tests.support.builders import make_returns

RETURNS = make_returns(260, 0, (-0.8, 0.1, 1.1))
TRADED = ["Oil", "Euro"]


def look(returns=RETURNS, date=None, **more):
    return outlook(component_var(returns, "Acme", market="Market", **more), date)


NOW = look()


def weighted_covariance(table, decay):
    weights = decay ** np.arange(len(table))[::-1]
    return pd.DataFrame(np.cov(table.T, aweights=weights, ddof=0), table.columns, table.columns)


def test_the_rule_and_its_record_agree_with_a_plain_loop():
    """Each date sees only its own past, and SciPy solves the bounded problem."""
    forwards, signs = {}, []
    for date in NOW.result.dates:
        covariance = weighted_covariance(RETURNS[:date], 0.99)
        direct = np.linalg.solve(covariance.iloc[1:, 1:], covariance.iloc[1:, 0])[:2]
        signs.append(np.sign(direct))
        positive = (direct > 0) | (3 * (np.array(signs) > 0).sum(axis=0) >= 2 * len(signs))
        negative = (direct < 0) | (3 * (np.array(signs) < 0).sum(axis=0) >= 2 * len(signs))
        own = covariance.loc[TRADED, TRADED].to_numpy()
        root = np.linalg.cholesky(own + 0.5 * np.diag(np.diag(own))).T
        target = -np.linalg.solve(root.T, covariance["Acme"][TRADED])
        limits = np.where(negative, -1e-14, -np.inf), np.where(positive, 0, np.inf)
        forwards[date] = scipy.optimize.lsq_linear(root, target, limits, "bvls", 1e-16).x
    expected = pd.DataFrame(forwards, TRADED).T
    found = recommend_hedge(NOW)
    assert 0 < (found.forwards["Euro"] == 0).mean() < 1, "The limits must bind on some dates only."
    assert_allclose(found.forwards[TRADED], expected, atol=1e-9)
    assert not found.forwards["Market"].any()
    hedged = (RETURNS["Acme"] + (expected.shift() * RETURNS[TRADED]).sum(axis=1))[
        expected.index[1:]
    ]
    assert_allclose(found.record.returns["hedged"], hedged, atol=1e-9)
    assert_allclose(found.effect.table["forward"][TRADED], expected.iloc[-1], atol=1e-9)


def test_with_daily_returns_the_rule_shrinks_two_day_covariances_by_a_quarter():
    daily = make_returns(600, 1, (-0.8, 0.9, 1.1)) / 2
    daily.index = pd.bdate_range("2015-01-01", periods=600)
    weekly = (1 + daily).resample("W-WED").prod() - 1
    covariance = weighted_covariance(((1 + daily) * (1 + daily.shift()) - 1)[1:], 0.99**0.2)
    own = covariance.loc[TRADED, TRADED]
    expected = -np.linalg.solve(own + 0.25 * np.diag(np.diag(own)), covariance["Acme"][TRADED])
    assert_allclose(recommend_hedge(look(weekly, daily=daily)).forwards[TRADED].iloc[-1], expected)


def test_the_promise_is_the_mean_of_what_each_date_was_told_and_ignores_later_data():
    date = NOW.result.dates[8]
    found, cut = recommend_hedge(look(date=date)), recommend_hedge(look(RETURNS[:date]))
    assert_allclose(found.forwards, cut.forwards)
    effects = [recommend_hedge(outlook(NOW.result, each)).effect for each in NOW.result.dates[:8]]
    assert found.promised == pytest.approx(np.mean([e.change / e.var_before for e in effects]))
    assert (found.verdict, bool(found.hedge)) == ("too little data", False)


statements = st.sampled_from([None, "buys", "sells"])


@given(st.integers(0, 3), statements, statements, st.floats(-1, 0.5), st.floats(0, 2))
def test_the_rule_never_draws_its_own_warning(seed, oil, euro, low, width):
    now = look(make_returns(120, seed, (-0.15, 0.05, 1.1)))
    buys, sells = (
        [name for name, said in zip(TRADED, (oil, euro), strict=True) if said == verb]
        for verb in ("buys", "sells")
    )
    found = recommend_hedge(now, buys=buys, sells=sells, bounds=(low, low + width))
    assert wrong_way_trades(now, found.effect.hedge, sides_on_date(now, buys, sells)) == []
    assert (found.forwards[buys] >= 0).all(axis=None) and (found.forwards[sells] <= 0).all(
        axis=None
    )
    for ratio in found.effect.hedge.ratios.values():
        assert low - 1e-9 <= ratio <= low + width + 1e-9


def test_a_rule_that_delivered_nothing_proposes_no_trade():
    assert recommend_hedge(NOW).verdict == "recommended"
    assert apply_hedge(NOW, recommend_hedge(NOW).hedge).change < 0
    found = recommend_hedge(NOW, ["Euro"])
    assert found.promised < 0 and (found.verdict, bool(found.hedge)) == ("not delivered", False)


def test_a_forward_and_an_option_on_the_wrong_side_are_found():
    put = Option(factor="Oil", kind="put", notional=0.1, strike=0.9, maturity=1)
    hedge = Hedge({"Oil": 1}, put)
    assert wrong_way_trades(NOW, hedge, sides_on_date(NOW, (), ())) == [
        WrongWay("Oil", "option", gains_on_a_rise=False)
    ]
    assert wrong_way_trades(NOW, hedge, sides_on_date(NOW, (), ["Oil"])) == [
        WrongWay("Oil", "forward", gains_on_a_rise=True)
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"factors": ["Market"]}, "a firm does not hedge"),
        ({"buys": ["Gold"]}, "no factor 'Gold'"),
        ({"buys": ["Oil"], "sells": ["Oil"]}, "both bought and sold"),
        ({"bounds": (1, 0)}, "Swap them"),
        ({"interest": RETURNS[["Oil"]][:100]}, "interest has gaps"),
    ],
)
def test_impossible_requests_are_refused(arguments, message):
    with pytest.raises(AnalysisError, match=message):
        recommend_hedge(NOW, **arguments)


def test_no_replay_earns_the_interest_of_a_bond_that_was_not_paid_for():
    """Interest that never changes leaves the exposures alone, so the replays must be equal."""
    interest = pd.DataFrame({"Oil": 0.001}, RETURNS.index)
    earning = look(RETURNS.assign(Oil=RETURNS["Oil"] + 0.001))
    hedge = Hedge({"Oil": 1, "Market": 0.5})
    expected = replay_hedge(NOW, hedge).returns
    assert_allclose(replay_hedge(earning, hedge, interest=interest).returns, expected)
    assert not np.allclose(replay_hedge(earning, hedge).returns, expected)
    found = recommend_hedge(earning, interest=interest).record
    assert_allclose(found.returns, recommend_hedge(NOW).record.returns)


def test_no_trade_is_larger_than_the_firm():
    calm = RETURNS.assign(Oil=RETURNS["Oil"] / 20)  # Its exposure is then about -6.
    now = outlook(component_var(calm, "Acme", market="Market"))
    assert now.exposures["Oil"] < -1 and recommend_hedge(now).forwards["Oil"].max() == 1


def test_trades_far_larger_than_their_gain_are_not_recommended():
    usual = recommend_hedge(NOW, ["Oil"])
    # The same link to a factor that is so calm that the largest trade hedges little of it.
    calm = recommend_hedge(look(RETURNS.assign(Oil=RETURNS["Oil"] / 25)), ["Oil"])
    assert usual.verdict == "recommended" and calm.record.verdict == "helped"
    assert calm.size == 1 and 0.01 < -calm.effect.change / calm.effect.var_before < 0.05
    assert (calm.verdict, bool(calm.hedge)) == ("too large", False)
