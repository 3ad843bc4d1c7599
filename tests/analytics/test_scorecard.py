import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics import riskmetrics
from analytics.backtests.breach_tests import Transitions, kupiec, traffic_light
from analytics.backtests.scorecard import scorecard
from analytics.backtests.scoring import acerbi_szekely, quantile_losses
from analytics.tails.laws import TAILS
from benchmarks.published import matlab_breaches
from tests.support.builders import make_returns
from tests.support.fixed_forecasts import breaching, fixed


def test_matlabs_varbacktest_example():
    card = scorecard(breaching(matlab_breaches()), 0.95)
    assert (card.coverage.observations, card.coverage.breaches, card.first_breach) == (1043, 57, 58)
    assert card.transitions == Transitions(932, 53, 53, 4)
    tests = card.kupiec, card.independence, card.conditional_coverage, card.time_to_first_failure
    # MATLAB prints five significant digits.
    assert [f"{test.value:.5g}" for test in tests] == ["0.46147", "0.25866", "0.72013", "1.7354"]
    assert [f"{t.p_value:.5g}" for t in tests] == ["0.49694", "0.61104", "0.69763", "0.18773"]


def test_the_basel_zones():
    zones = [traffic_light(250, breaches, 0.99) for breaches in range(12)]
    assert zones == ["green"] * 5 + ["amber"] * 5 + ["red"] * 2
    assert traffic_light(3, 0, 0.99) == "green"


def test_the_traffic_light_forgets_what_is_over_250_periods_old():
    assert scorecard(breaching(np.arange(270) < 20), 0.99).traffic_light == "green"
    assert scorecard(breaching(np.arange(260) < 20), 0.99).traffic_light == "red"


def test_no_breaches_in_250_days():
    card = scorecard(breaching(np.zeros(250, bool)), 0.99)
    assert card.kupiec.value == pytest.approx(5.025, abs=5e-4)
    assert card.coverage.p_value == pytest.approx(0.19, abs=0.005)
    untestable = card.independence, card.conditional_coverage, card.time_to_first_failure
    assert not any(test.testable for test in untestable)
    assert (card.acerbi_szekely.value, card.shortfall_verdict) == (1, "too little data")
    assert card.acerbi_szekely.p_value == pytest.approx(2 * 0.99**250)


def test_a_long_sample_does_not_underflow():
    test = kupiec(5000, 250, 0.95)
    assert (test.value, test.p_value) == (0, 1)


def test_a_forecast_is_scored_without_seeing_its_own_day():
    returns = pd.Series([0.01, -0.01] * 50 + [-0.025], pd.bdate_range("2024-01-01", periods=101))
    record = riskmetrics(returns)
    assert scorecard(record, 0.99).first_breach == 49
    assert quantile_losses(record, 0.99).iloc[-1] == pytest.approx(0.99 * (0.025 - 0.0232635), 1e-4)


def test_clusters_are_told_from_even_spacing():
    periods = np.arange(2000)
    clustered, even = (scorecard(breaching(b), 0.9) for b in (periods % 50 < 5, periods % 10 == 0))
    assert clustered.clustered and clustered.coverage.verdict == "consistent"
    assert even.independence.p_value < 0.001 and not even.clustered


@given(st.lists(st.booleans(), max_size=40), st.sampled_from([0.9, 0.95, 0.995]))
def test_any_run_of_breaches_agrees_with_scipys_g_tests(run, confidence):
    card = scorecard(breaching(np.array(run, bool)), confidence)
    assert card.kupiec.testable == card.acerbi_szekely.testable == bool(run)
    if run:
        expected = len(run) * np.array([confidence, 1 - confidence])
        rate = stats.power_divergence([run.count(False), sum(run)], expected, lambda_=0)
        assert card.kupiec.value == pytest.approx(rate.statistic, abs=1e-9)
        assert 0 <= card.acerbi_szekely.p_value <= 1
    table = pd.crosstab(np.array(run[:-1]), np.array(run[1:]))
    assert card.independence.testable == (table.shape == (2, 2))
    if card.independence.testable:
        pairs = stats.chi2_contingency(table, correction=False, lambda_=0)
        assert card.independence.value == pytest.approx(pairs.statistic, abs=1e-9)


def test_loss_and_shortfall_statistic_agree_with_a_loop():
    record = riskmetrics(make_returns(400)["Acme"])
    rows = list(zip(record.returns, record.threshold(0.95), record.shortfall(0.95), strict=True))
    loss = sum(0.95 * (edge - r) if r < edge else 0.05 * (r - edge) for r, edge, _ in rows)
    z = 1 + sum(r / -mean for r, edge, mean in rows if r < edge) / (0.05 * len(rows))
    card = scorecard(record, 0.95)
    assert (card.quantile_loss, card.acerbi_szekely.value) == pytest.approx((loss / len(rows), z))


@pytest.mark.parametrize("tail", ["normal", "student-t"])
@pytest.mark.parametrize(("count", "confidence"), [(250, 0.975), (900, 0.95), (900, 0.99)])
def test_the_shortfall_p_value_agrees_with_simulating_the_true_law(tail, count, confidence):
    law, random = TAILS[tail], np.random.default_rng(0)
    edge, mean = -law.quantile(confidence), -law.tail_mean(confidence)
    breaches = random.binomial(count, 1 - confidence, 10_000)
    losses = law.quantiles((1 - random.random(breaches.sum())) * (1 - confidence))
    histories = np.repeat(np.arange(len(breaches)), breaches)
    order = np.argsort(np.bincount(histories, losses, len(breaches)))
    for share in 0.025, 0.1, 0.9, 0.975:
        tail_losses = losses[histories == order[int(share * len(order))]]
        returns = np.concatenate([tail_losses, np.zeros(count - len(tail_losses))])
        test = acerbi_szekely(returns, np.full(count, edge), np.full(count, mean), confidence)
        # Each side's share is simulated to 0.3 points at worst; this allows three such errors.
        assert test.p_value / 2 == pytest.approx(min(share, 1 - share), abs=0.01)


@pytest.mark.parametrize(
    ("scale", "verdict"), [(0.8, "understates"), (1, "consistent"), (1.25, "overstates")]
)
def test_the_shortfall_verdict_has_a_side(scale, verdict):
    returns = 0.01 * stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    assert scorecard(fixed(returns, 0.01 * scale), 0.95).shortfall_verdict == verdict


def test_the_right_count_of_too_deep_breaches_fails_only_the_shortfall_test():
    card = scorecard(fixed(np.where(np.arange(1000) % 20, 0, -0.05), 0.01), 0.95)
    assert (card.coverage.verdict, card.shortfall_verdict) == ("consistent", "understates")
    assert (card.breach_loss, card.breach_shortfall) == pytest.approx((0.05, 0.02063), abs=5e-6)


def test_an_empty_record_has_no_figures():
    card = scorecard(breaching(np.zeros(0, bool)), 0.95)
    assert math.isnan(card.quantile_loss) and card.traffic_light is None
