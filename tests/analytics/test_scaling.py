import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analytics import AnalysisError
from analytics.tails.distribution import distribution, horizon_returns
from analytics.tails.scaling import losses_by_horizon, q_by_horizon, scaling
from tests.support.builders import make_returns

RETURNS = make_returns(600)["Acme"]


def simple(logs):
    return pd.Series(np.expm1(logs))


def student(found):
    freedom = (3 - found.q) / (found.q - 1)
    return stats.t(freedom, scale=np.sqrt(1 - 2 / freedom))


def test_horizon_returns_are_log_changes_of_the_price():
    prices = np.append(1, (1 + RETURNS).cumprod())
    np.testing.assert_allclose(horizon_returns(RETURNS, 4), np.log(prices[4:] / prices[:-4]))


def test_the_histogram_and_the_cumulative_shares_agree_with_scipy():
    found = distribution(RETURNS)
    bins, steps = found.histogram(), found.cumulative()
    for name, law in ("normal", stats.norm), ("tsallis", student(found)):
        expected = law.cdf(bins.index + 0.25) - law.cdf(bins.index - 0.25)
        np.testing.assert_allclose(bins[name], expected, atol=1e-14)
        np.testing.assert_allclose(steps[name], law.cdf(steps.index))
    scores = stats.zscore(np.log1p(RETURNS))
    assert bins["observed"][-1.0] == np.mean(np.abs(scores + 1) < 0.25)
    np.testing.assert_allclose(steps["observed"], stats.ecdf(scores).cdf.probabilities)


def test_losses_agree_with_sorting_and_with_scipy():
    found, logs = distribution(RETURNS), np.log1p(RETURNS.to_numpy())
    row = found.losses([0.99]).iloc[0]
    assert row["observed"] == pytest.approx(-RETURNS.nsmallest(6).iloc[-1])
    for name, law in ("normal", stats.norm), ("tsallis", student(found)):
        loss = 1 - np.exp(logs.mean() + logs.std() * law.ppf(0.01))
        assert (row[name], row[f"{name}_gap"]) == pytest.approx((loss, row["observed"] - loss))
        assert found.coverage(name, 0.99).breaches == RETURNS.lt(-loss).sum()


def test_a_loss_rarer_than_the_history_is_not_observed():
    assert np.isnan(distribution(RETURNS[:99]).observed_loss(0.99))
    assert distribution(RETURNS[:100]).observed_loss(0.99) == pytest.approx(-RETURNS[:100].min())
    # 594 overlapping returns, but only 85 that are separate.
    assert np.isnan(distribution(RETURNS, 7).observed_loss(0.99))


def test_on_fat_tails_the_normal_law_errs_both_ways_and_the_tsallis_law_does_not():
    found = distribution(simple(0.01 * np.random.default_rng(0).standard_t(5, 20_000)))
    assert found.q == pytest.approx(4 / 3, abs=0.03)
    verdicts = [found.coverage(law, level).verdict for law in found.laws for level in (0.9, 0.995)]
    assert verdicts == ["overstates", "understates", "consistent", "consistent"]


@given(st.integers(0, 1000), st.integers(1, 5))
def test_every_return_is_in_a_bin_and_losses_rise_with_confidence(seed, periods):
    found = distribution(make_returns(200, seed)["Acme"], periods)
    assert found.histogram()["observed"].sum() == pytest.approx(1)
    losses = found.losses([0.9, 0.95, 0.975])[["observed", "normal", "tsallis"]]
    assert (losses.diff().iloc[1:] >= 0).all(axis=None) and (losses < 1).all(axis=None)


def test_moments_and_exponents_agree_with_rolling_sums_and_scipy():
    horizons = [1, 2, 4, 8]
    found = scaling(RETURNS, [*horizons, 31])  # 31 leaves fewer than 20 stretches
    sums = [np.log1p(RETURNS).rolling(periods).sum().dropna() for periods in horizons]
    expected = np.array([(s.mean(), s.var(ddof=0), stats.kurtosis(s, fisher=False)) for s in sums])
    np.testing.assert_allclose(found.moments, expected)
    slopes = [stats.linregress(np.log(horizons), np.log(abs(each))).slope for each in expected.T]
    np.testing.assert_allclose(found.exponents, slopes)
    kurtosis, q = expected[0, 2] * 2 ** slopes[2], found.carried_q(2)
    assert (15 - 9 * q) / (7 - 5 * q) == pytest.approx(kurtosis)


def test_independent_returns_scale_linearly_and_become_normal():
    returns = simple(0.001 + 0.01 * np.random.default_rng(0).laplace(size=20_000))
    found = scaling(returns, [2, 5, 10])
    # Sampling error of the variance ratio at ten periods is 2.5%, or 0.01 in the exponent.
    np.testing.assert_allclose(found.exponents[["mean", "variance"]], 1, atol=0.03)
    assert found.carried_q(250) == 1
    weights = q_by_horizon(returns, found)
    assert weights["fitted"].is_monotonic_decreasing and weights["carried"].is_monotonic_decreasing


@pytest.mark.parametrize("echo", [0, 0.5, -0.5])
def test_the_square_root_rule_misses_by_the_variance_ratio_and_the_carried_law_does_not(echo):
    noise = 0.005 * np.random.default_rng(3).normal(size=20_001)
    noise -= noise.mean()
    returns = simple(noise[1:] + echo * noise[:-1])
    row = losses_by_horizon(returns, scaling(returns, [2]), [2], 0.95).loc[2]
    ratio = 1 + echo / (1 + echo**2)
    # A 5% quantile of 20,000 returns has a standard error of about 1%.
    assert row["variance_ratio"] == pytest.approx(ratio, rel=0.03)
    assert row["observed"] / row["square_root"] == pytest.approx(np.sqrt(ratio), rel=0.03)
    assert row["observed"] == pytest.approx(row["tsallis_carried"], rel=0.03)
    assert row["serially_correlated"] == (echo != 0)


def test_a_mean_that_changes_sign_has_no_exponent():
    logs = np.log1p(RETURNS.to_numpy())
    logs[0] = 0.2  # The first return is in fewer runs than the others.
    found = scaling(simple(logs - logs.mean() + 1e-6), [2, 4])
    assert list(found.exponents.isna()) == [True, False, False]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: distribution(RETURNS, 31), "1 to 30 periods"),
        (lambda: distribution(RETURNS * 100), "decimals"),
        (lambda: distribution(RETURNS, 2).coverage("normal", 0.95), "Overlapping"),
        (lambda: scaling(RETURNS[:39], [2, 4]), "second horizon"),
    ],
)
def test_bad_input_says_why(call, message):
    with pytest.raises(AnalysisError, match=message):
        call()
