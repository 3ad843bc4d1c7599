import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from analytics import AnalysisError
from analytics.tails.shape import normality, serial_correlation, shape
from tests.support.builders import make_returns

# Moosa and Al-Loughani (1998), 1,129 returns. Table 3: skewness and excess kurtosis.
# Table 4: the skewness, kurtosis, Bowman-Shenton and Doornik-Hansen statistics.
KUWAIT = {
    "A1": (0.05, 4.26, 0.5, 852.5, 853.0, 378.4),
    "A2": (1.02, 86.61, 197.1, 352830.0, 353030.0, 11435.0),
    "A3": (0.36, 5.15, 24.5, 1245.5, 1270.0, 445.9),
    # Printed as 19437, a misprint: the next figure is the sum, and 19433 less 6.1 is 19427.
    "A4": (-0.18, 20.32, 6.1, 19427.0, 19433.0, 2657.7),
    "A5": (-0.03, 9.54, 0.1, 4278.6, 4278.7, 1107.3),
    "A6": (0.78, 2.95, 113.3, 409.9, 523.2, 127.6),
    "A7": (-0.07, 32.65, 1.0, 50147.0, 50148.0, 4410.0),
    "A8": (0.53, 4.69, 53.2, 1036.2, 1089.4, 341.3),
    "A9": (0.71, 7.14, 93.5, 2399.6, 2493.1, 560.1),
    "A10": (0.82, 7.90, 125.6, 2935.7, 3061.3, 589.1),
}


@pytest.mark.parametrize("portfolio", KUWAIT)
def test_doornik_hansen_reproduces_moosa_and_al_loughani(portfolio):
    skewness, excess, *_, printed = KUWAIT[portfolio]
    # The moments are printed to two decimals, which is worth up to 0.6% of the statistic.
    found = normality(1129, skewness, excess + 3).doornik_hansen
    assert found.statistic == pytest.approx(printed, rel=0.006)
    assert found.rejects


@pytest.mark.parametrize("portfolio", KUWAIT)
def test_their_other_statistics_lie_within_the_rounding_of_the_moments(portfolio):
    skewness, excess, *printed, _ = KUWAIT[portfolio]
    low, high = (normality(1129, abs(skewness) + by, excess + 3 + by) for by in (-0.005, 0.005))
    for name, figure in zip(("skewness", "kurtosis", "jarque_bera"), printed, strict=True):
        # Table 4 has one decimal, and five figures at most.
        slack = max(0.05, figure * 5e-5)
        assert (
            getattr(low, name).statistic - slack <= figure <= getattr(high, name).statistic + slack
        )


def test_doornik_hansen_rejects_a_twentieth_of_short_normal_samples():
    samples = np.random.default_rng(0).normal(size=(4000, 50))
    pairs = zip(stats.skew(samples, 1), stats.kurtosis(samples, 1, fisher=False), strict=True)
    rate = np.mean([normality(50, *pair).doornik_hansen.rejects for pair in pairs])
    assert rate == pytest.approx(0.05, abs=0.01)  # three standard errors


@given(st.integers(0, 1000), st.integers(20, 400))
def test_the_statistics_agree_with_scipy_and_statsmodels(seed, length):
    returns = make_returns(length, seed)["Acme"]
    found = shape(returns)
    assert found.moments.skewness == pytest.approx(stats.skew(returns))
    assert found.moments.kurtosis == pytest.approx(stats.kurtosis(returns, fisher=False))
    test = found.normality.jarque_bera
    assert (test.statistic, test.p_value) == pytest.approx(tuple(stats.jarque_bera(returns)))
    squares = (returns - returns.mean()) ** 2
    cases = (found.serial[1], returns), (found.serial[10], returns), (found.clustering, squares)
    for ours, values in cases:
        test = ours.box_pierce
        theirs = acorr_ljungbox(values, [test.degrees_of_freedom], boxpierce=True).iloc[0]
        assert (test.statistic, test.p_value) == pytest.approx((theirs.bp_stat, theirs.bp_pvalue))


def test_spells_of_volatility_fool_the_plain_test_but_not_the_robust_one():
    volatility = np.repeat([1, 1, 5, 1, 1], 200)
    samples = np.random.default_rng(1).normal(size=(600, 1000)) * volatility
    found = [serial_correlation(sample, 10) for sample in samples]
    assert np.mean([each.box_pierce.rejects for each in found]) > 0.5
    # Three standard errors of a rate from 600 samples.
    assert np.mean([each.robust.rejects for each in found]) == pytest.approx(0.05, abs=0.027)


def test_the_robust_test_finds_true_correlation():
    noise = np.random.default_rng(2).normal(size=1001)
    found = serial_correlation(noise[1:] + 0.3 * noise[:-1], 1)
    assert found.robust.rejects and found.correlations[0] > 0.2


def test_moves_of_one_size_have_no_spells():
    found = shape(pd.Series([0.01, -0.01] * 50))
    assert found.serial[1].robust.rejects
    assert not found.clustering.box_pierce.rejects


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([0.01, 0.02] * 5, "at least 20"),
        ([0.01] * 30, "never vary"),
        ([0, np.inf] * 15, "infinite"),
    ],
)
def test_returns_without_a_shape_say_why(values, message):
    with pytest.raises(AnalysisError, match=message):
        shape(pd.Series(values))
