import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from analytics import AnalysisError, decompose_scenarios
from analytics.cashflow import (
    cash_flow_at_risk,
    cover,
    mark_to_market,
    sensitivities,
    simulate,
    stress,
)
from analytics.cashflow.episodes import named_episodes, worst_stretches
from analytics.cashflow.record import breach_counts, place_in_the_past, track_record
from analytics.cashflow.simulation import fan, paths_of, realised_path
from analytics.cashflow.volume_fall import after_fall, hedges_as_bets, risk_by_fall
from tests.analytics.cashflow.builders import (
    HISTORY,
    MONTHS,
    budget,
    curve,
    line,
    marked,
    risk,
    trade,
)

few = settings(max_examples=8)


@pytest.mark.parametrize(("confidence", "share"), [(0.95, 0.372), (0.99, 0.591)])
def test_twelve_equal_purchases_match_two_million_paths(confidence, share):
    assert risk(confidence=confidence).cfar / 8.4e6 == pytest.approx(share, abs=0.002)


def test_a_linear_budget_at_negative_rates_matches_its_closed_form():
    loan = line("Rate", 1e8, "USD", margin=1.5, price_unit="%")
    found = risk([loan], [curve("Rate", -0.4, "%", volatility=0.009)])
    weights = 1e8 * pd.PeriodIndex(MONTHS, freq="M").days_in_month.to_numpy() / 360
    months = np.arange(1, 13)
    covariance = (np.minimum.outer(months, months) - 1 / 2 - np.eye(12) / 6) / 12
    deviation = 0.009 * np.sqrt(weights @ covariance @ weights)
    assert found.budget_cash == pytest.approx(-0.011 * weights.sum())
    assert found.cfar == pytest.approx(norm.ppf(0.95) * deviation, rel=0.003)
    assert found.es == pytest.approx(norm.pdf(norm.ppf(0.95)) / 0.05 * deviation, rel=0.003)


@few
@given(st.floats(1, 1e6), st.floats(300, 1500), st.floats(0, 0.9))
def test_a_full_swap_leaves_no_risk(volume, strike, passed_on):
    hedged = volume * (1 - passed_on)
    lines, swap = [line(amount=volume, pass_through=passed_on)], trade(volume=hedged, strike=strike)
    found = risk(lines, hedges=[swap], months=3)
    assert abs(found.cfar) < 1e-9 * found.cfar_unhedged
    assert found.against_budget == pytest.approx(3 * hedged * (700 - strike), abs=1e-6 * volume)


@few
@given(st.floats(0.6, 0.995), st.floats(100, 2000))
def test_parts_add_up_and_match_the_split_of_all_paths(confidence, volume):
    lines = [line(), line("Rate", 1e8, "USD")]
    collar = trade("collar", volume=volume, strike=650, strike2=760)
    paths = simulate(marked(lines, hedges=[collar], currency="EUR", months=4))
    found, parts = cash_flow_at_risk(paths, confidence), paths_of(paths).hedged.by_market.T
    whole = decompose_scenarios(pd.DataFrame(parts - parts.mean(axis=0)), confidence=confidence)
    np.testing.assert_allclose(found.by_market["cfar"][:-1], whole.table["component_var"])
    np.testing.assert_allclose(found.by_quarter[:-1].sum(), found.by_market.loc["Total"], atol=1e-3)
    assert found.es == pytest.approx(whole.es)
    assert fan(paths, confidence)["low"].iloc[-1] == pytest.approx(found.bad_case, abs=1)


@few
@given(st.sampled_from(["forward", "call", "put"]), st.floats(0.75, 0.95), st.floats(600, 800))
def test_inverting_a_quote_or_changing_a_unit_changes_nothing(kind, rate, strike):
    def results(lines, prices, *hedges):
        at = marked(lines, prices, hedges, currency="EUR", months=3)
        table = cash_flow_at_risk(simulate(at)).by_market.join(sensitivities(at))
        return np.append(table.fillna(0), cover(at)["cover"])

    dollars, gallons = {"market": "USD", "volume": 4e5, "unit": "USD"}, 7.9 * 42
    plain = results(
        [line()],
        [curve(), curve("USD", 0.85, "EUR/USD")],
        trade(kind, **dollars, strike=rate, price_unit="EUR/USD"),
        trade("call", strike=strike),
    )
    turned = results(
        [line(amount=gallons, unit="Thousand gallons")],
        [curve(price=700 / 7.9, price_unit="usd/BBL"), curve("USD", 1 / 0.85, "USD/EUR")],
        trade(kind, **dollars, strike=1 / rate, price_unit="USD/EUR"),
        trade(
            "call",
            volume=12 * 7900,
            unit="bbl",
            per="total",
            strike=100 * strike / gallons,
            price_unit="USc/gal",
        ),
    )
    np.testing.assert_allclose(plain, turned, rtol=1e-6, atol=0.02)


def test_many_strikes_pay_what_a_plain_loop_gives():
    strikes = np.linspace(500, 900, 9)
    hedges = [trade(kind, strike=strike) for strike in strikes for kind in ("call", "put", "call")]
    found = stress(marked(hedges=hedges), {"Jet": 0.17}).loc["Total"]

    def paid(price):
        return sum(12_000 * (2 * max(price - k, 0) + max(k - price, 0)) for k in strikes)

    assert found["hedged"] - found["unhedged"] == pytest.approx(paid(819) - paid(700))


def test_passed_days_are_fixed_and_the_forwards_follow_the_price():
    jet = HISTORY["Jet"]
    later = mark_to_market(budget(), "2026-03-16")
    march = 16 / 31 * jet["2026-03-01":"2026-03-16"].mean() + 15 / 31 * jet["2026-03-16"]
    expected = [jet["2026-01"].mean(), jet["2026-02"].mean(), march, *[jet["2026-03-16"]] * 9]
    np.testing.assert_allclose(later.prices["Jet"], expected)
    path = realised_path(simulate(marked()), later)["hedged"]
    np.testing.assert_allclose(path, np.cumsum(1000 * (700 - np.array(expected[:2]))))
    over = cash_flow_at_risk(simulate(mark_to_market(budget(), "2026-06-30", months=6)))
    assert over.cfar == pytest.approx(0, abs=1e-3)


def test_a_move_that_the_curve_foresaw_leaves_the_forwards_alone():
    history = HISTORY.copy()
    history.loc["2026-02-14", "Jet"] = 750
    rising = budget(prices=[curve(**{"2026-03": 800, "2026-12": 900})], history=history)
    later = mark_to_market(rising, "2026-02-14")
    assert later.prices["Jet"].iloc[[2, 11]].tolist() == pytest.approx([800, 900])


def test_a_fiscal_year_ends_in_any_month():
    months = pd.period_range("2025-10", "2026-12", freq="M")
    year = mark_to_market(budget([line(months=months)]), year_end=9)
    quarters = cash_flow_at_risk(simulate(year)).by_quarter
    assert year.label == "Oct 2025 to Sep 2026"
    assert quarters.loc["FY2026 Q1", "cfar"] == pytest.approx(0, abs=1e-3)


def test_hedges_turn_into_bets_where_volumes_fall_below_them():
    at = marked(hedges=[trade(volume=700)])
    bets = hedges_as_bets(at, 0.5).loc["Jet"]
    assert (bets["turning_point"], bets["excess"]) == pytest.approx((0.3, 2400))
    assert stress(after_fall(at, 0.5), {"Jet": -0.1}).loc["Total", "hedged"] == pytest.approx(
        -168_000
    )
    assert bets["excess_at_stake"] == pytest.approx(168_000)
    assert risk_by_fall(simulate(at)).loc[0.3, "cfar"] == pytest.approx(0, abs=1e-3)


def test_the_past_is_replayed_as_a_plain_loop_would():
    jet, at = HISTORY["Jet"][:"2025"], marked()
    pandemic = named_episodes(at).table.loc["Pandemic, 2020", "hedged"]
    assert pandemic == pytest.approx(-8.4e6 * (jet["2020-03-18"] / jet["2020-02-19"] - 1))
    means, ends = jet.resample("ME").mean(), jet.resample("ME").last()
    costs = (8.4e6 * (means.rolling(12).mean().shift(-12) / ends - 1)).dropna()
    assert worst_stretches(at).table["hedged"].iloc[0] == pytest.approx(-costs.max())
    record = track_record(place_in_the_past(at))
    np.testing.assert_allclose(record.table["shortfall"], costs["2020-12":], atol=5000)
    assert record.verdict == "too little data to tell"


def test_a_past_forecast_uses_no_later_price():
    wilder = HISTORY.copy()
    wilder.loc["2024":, "Jet"] *= np.exp(
        np.random.default_rng(0).normal(0, 0.2, len(wilder["2024":]))
    )
    calm, wild = (
        track_record(place_in_the_past(marked(history=each, months=2))).table["cfar"]
        for each in (HISTORY, wilder)
    )
    np.testing.assert_array_equal(calm[:"2023"], wild[:"2023"])
    assert (wild["2024-06":] > 1.5 * calm["2024-06":]).all()


def test_overlap_widens_the_range_of_breaches_and_keeps_their_mean():
    apart, overlapping = breach_counts(300, 1, 0.95), breach_counts(300, 12, 0.95)
    assert (apart.mean(), overlapping.mean()) == pytest.approx((15, 15), rel=0.04)
    assert apart.var() == pytest.approx(300 * 0.05 * 0.95, rel=0.1)
    assert overlapping.var() > 4 * apart.var()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: marked(months=37), "from 1 to 36"),
        (lambda: budget([line()] * 201), "limit is 200"),
        (lambda: budget(hedges=[trade()] * 2001), "limit is 2,000"),
        (lambda: budget(hedges=[trade(last="2036-01")]), "limit is 120 months"),
        (lambda: budget([line(unit="MWh")]), "row 0: 'MWh' cannot be converted to t"),
        (lambda: budget([line(amount=-5)]), "without a sign"),
        (lambda: budget(prices=[curve(volatility=35)]), "35% or 0.35"),
        (lambda: budget(currency="EUR", markets=budget().markets.drop(2)), "no exchange rate"),
        (lambda: marked(history=HISTORY["2025-06":]), "52 are needed"),
        (lambda: mark_to_market(budget(), "2025-06-30"), "that date or a later one"),
        (lambda: mark_to_market(budget(), "2027-01-01"), "prices end on 30 Jun 2026"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cure(build, message):
    with pytest.raises(AnalysisError, match=message):
        build()
