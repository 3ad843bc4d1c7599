import itertools

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics.cashflow import cover, least_risk, restore_policy, simulate, trade_values, try_trades
from analytics.cashflow.basis import basis_risk, cross_hedge
from analytics.cashflow.share_view import months_reflected
from analytics.cashflow.tickets import propose
from analytics.cashflow.trials import cover_curve, with_trades
from analytics.whatif.options import black76
from tests.analytics.cashflow.builders import HISTORY, band, curve, line, marked, trade

KINDS = {"call": ql.Option.Call, "put": ql.Option.Put}


@settings(max_examples=15)
@given(st.sampled_from(list(KINDS)), st.integers(1, 12), st.floats(0.7, 1.4))
def test_options_match_quantlib(kind, month, moneyness):
    when = dict.fromkeys(["first", "last"], f"2026-{month:02}")
    rate = -0.4 * moneyness**3
    hedges = [
        trade(kind, strike=700 * moneyness, **when),
        trade(kind, market="Rate", volume=1e8, unit="USD", strike=rate, price_unit="%", **when),
    ]
    prices = [curve(volatility=0.35), curve("Rate", -0.4, "%", volatility=0.009)]
    root, discount = np.sqrt((month - 2 / 3) / 12), np.exp(-0.03 * month / 12)
    accrual = pd.Period(when["first"]).days_in_month / 360
    expected = [
        1000 * ql.blackFormula(KINDS[kind], 700 * moneyness, 700, 0.35 * root, discount),
        1e8
        * accrual
        * ql.bachelierBlackFormula(KINDS[kind], rate / 100, -0.004, 0.009 * root, discount),
    ]
    found = trade_values(marked(prices=prices, hedges=hedges), 0.03)["value"]
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_an_option_on_a_months_average_has_the_reference_values():
    hedges = [trade("call", first=month, last=month) for month in ("2026-01", "2026-03", "2026-12")]
    per_hundred = trade_values(marked(hedges=hedges))["value"] / 7000
    assert per_hundred.round(2).tolist() == [2.33, 6.15, 13.50]


def test_hulls_caplet_and_cross_hedge():
    caplet = 1e7 * 0.25 * np.exp(-0.069395 * 1.25) * black76(0.07, 0.08, 0.2, call=True)
    assert round(float(caplet)) == 5162
    assert round(cross_hedge(0.0263, 0.0313, 0.928)[0], 2) == 0.78


def test_cover_keeps_swaps_options_and_proxies_apart_and_sees_breaches_coming():
    hedges = [
        trade(volume=200, strike=650),
        trade("collar", volume=100, strike=600, strike2=800),
        trade("put", side="sell", strike=500),
        trade(
            market="Crude", volume=790, unit="bbl", strike=60, price_unit="USD/bbl", covers="jet"
        ),
    ]
    policy = [band(0.5, 0.8, months=(1, 3)), band(0.2, 0.6, months=(4, 12))]
    at = marked(hedges=hedges, policy=policy)
    table = cover(at)
    may = table.iloc[4]
    assert may[["swaps", "options", "proxies"]].tolist() == pytest.approx([0.2, 0.1, 0.1])
    assert may[["hedged_price", "blended_price"]].tolist() == pytest.approx([675, 690])
    assert table["status"].tolist() == ["below"] * 3 + ["within"] * 9
    assert may["breach_from"] == pd.Timestamp("2026-02-28")
    assert restore_policy(at)["volume"].tolist() == [100] * 3
    weekly = np.log(HISTORY.loc[:"2025", ["Jet", "Crude"]].resample("W-WED").last()).diff()[-260:]
    products = weekly.T @ weekly
    correlation = products.iloc[0, 1] / np.sqrt(np.diag(products).prod())
    basis = basis_risk(simulate(at)).iloc[0]
    assert basis["hedge_ratio"] == pytest.approx(
        correlation * 0.35 / np.sqrt(products.iloc[1, 1] / 5)
    )
    assert basis["cfar_left"] / basis["cfar_unhedged"] == pytest.approx(basis["risk_left"], abs=0.1)


@settings(max_examples=15)
@given(
    st.floats(1, 2500), st.floats(0, 0.9), st.floats(0, 0.3), st.sampled_from(["pay", "receive"])
)
def test_the_policy_is_restored_to_its_nearest_edge(volume, minimum, width, direction):
    lines, hedges = [line(direction=direction)], [trade(volume=volume)]
    at = marked(lines, hedges=hedges, policy=[band(minimum, minimum + width)])
    after = cover(with_trades(at, restore_policy(at)))
    assert set(after["status"]) == {"within"}
    nearest = cover(at)["cover"].clip(minimum, minimum + width)
    np.testing.assert_allclose(after["cover"], nearest, atol=1e-3)


@pytest.fixture(scope="module")
def paths():
    lines = [line(), line("Rate", 1e8, "USD")]
    prices = [curve(volatility=0.35), curve("USD", 1.18, "USD/EUR"), curve("Rate", -0.4, "%")]
    policy = [band(0.2, 0.7), band(0.1, 0.6, "USD"), band(0.3, 0.5, "Rate")]
    return simulate(marked(lines, prices, policy=policy, currency="EUR", months=4))


@pytest.mark.parametrize("market", ["Jet", "USD", "Rate"])
def test_a_proposed_option_costs_its_mean_payoff_and_a_collar_nothing(paths, market):
    option = try_trades(paths, propose(paths.marked, market, 0.5, "option"))
    assert option.premium == pytest.approx(trade_values(option.marked)["value"].sum(), rel=1e-6)
    assert abs(option.after.against_budget - option.before.against_budget) < 0.02 * option.premium
    collar = try_trades(paths, propose(paths.marked, market, 0.5, "collar"))
    assert collar.premium == 0
    assert abs(trade_values(collar.marked)["value"].sum()) < 1e-4 * option.premium
    assert cover(collar.marked).query("market == @market")["options"].iloc[0] == pytest.approx(0.5)


def test_the_curve_passes_through_each_trial(paths):
    trial = try_trades(paths, propose(paths.marked, "Jet", 0.7))
    assert cover_curve(paths, "Jet").loc[0.7, "cfar"] == pytest.approx(trial.after.cfar)


@pytest.mark.parametrize("premium_budget", [0, 20_000])
def test_the_least_risk_is_within_policy_and_beats_every_corner_of_it(paths, premium_budget):
    best = try_trades(paths, least_risk(paths, premium_budget=premium_budget))
    assert set(cover(best.marked)["status"]) == {"within"} and best.premium <= premium_budget
    for shares in itertools.product((0.2, 0.7), (0.1, 0.6), (0.3, 0.5)):
        parts = [
            propose(paths.marked, *each)
            for each in zip(("Jet", "USD", "Rate"), shares, strict=True)
        ]
        assert best.after.cfar <= 1.002 * try_trades(paths, pd.concat(parts)).after.cfar


def test_a_share_reflects_months_of_the_bill():
    exposures = pd.DataFrame({"exposure": -0.21, "lower": -0.49, "upper": 0.07}, ["Jet"])
    found = months_reflected(marked(), exposures, market_value=1e7).loc["Jet"]
    assert found[["low", "months", "high"]].tolist() == pytest.approx([-1, 3, 7])


def test_the_optimiser_spends_a_premium_where_the_policy_forces_too_much_cover():
    # Swaps beyond the exposure are a bet, while calls beyond it can lose only their premium.
    paths = simulate(marked(policy=[band(1.5, 1.6)], months=3))
    free, paid = (try_trades(paths, least_risk(paths, premium_budget=most)) for most in (0, 30_000))
    assert 0 < paid.premium <= 30_000 and paid.after.cfar < 0.9 * free.after.cfar
    assert set(cover(paid.marked)["status"]) == {"within"}
