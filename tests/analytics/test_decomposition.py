from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from analytics import (
    SPECIFIC,
    AnalysisError,
    Settings,
    component_var,
    decompose,
    exposure_bands,
    fit_period,
    forecast,
    variance_ratio,
)
from analytics.model.euler import split
from analytics.model.profile import profile
from analytics.tails.laws import TAILS
from analytics.weighting import ew_mean
from tests.support.builders import FACTORS, make_returns

any_settings = st.builds(
    Settings,
    confidence=st.floats(0.9, 0.999),
    exposure_decay=st.floats(0.9, 1),
    variance_decay=st.floats(0.8, 1),
    mean=st.sampled_from(["zero", "ew"]),
    tail=st.sampled_from(list(TAILS)),
    residual_market=st.booleans(),
    horizon=st.integers(1, 52),
)
seeds = st.integers(0, 10_000)


def run(returns, settings):
    return component_var(returns, "Acme", market="Market", settings=settings)


@pytest.mark.parametrize("preset", ["calibrated", "paper"])
def test_the_last_date_agrees_with_a_plain_loop(preset):
    returns = make_returns(120)
    share, factors = returns["Acme"].to_numpy(), returns[FACTORS].to_numpy()

    def fit(target, columns):
        root = np.sqrt(0.99 ** np.arange(len(target))[::-1])
        design = np.column_stack([np.ones(len(target)), columns])
        return np.linalg.lstsq(design * root[:, None], target * root)[0]

    def moments(values):
        weights = 0.94 ** np.arange(len(values))[::-1]
        mean = np.average(values, axis=0, weights=weights)
        if preset != "paper":
            mean = np.zeros_like(mean)
        return mean, (values - mean).T * weights @ (values - mean) / weights.sum()

    errors = np.array(
        [share[t] - fit(share[:t], factors[:t]) @ [1, *factors[t]] for t in range(26, 120)]
    )
    purged = factors.copy()
    purged[:, 2] -= factors[:, :2] @ fit(factors[:, 2], factors[:, :2])[1:]
    constant, *slopes = fit(share, purged)
    covariance = np.zeros((4, 4))
    means, covariance[:3, :3] = moments(purged)
    mean_error, covariance[3, 3] = moments(errors)
    exposures = np.array([*slopes, 1])
    sigma = np.sqrt(exposures @ covariance @ exposures)
    k = stats.norm.ppf(0.95) if preset == "paper" else stats.t.ppf(0.95, 5) * np.sqrt(3 / 5)

    result = run(returns, Settings.preset(preset))
    assert_allclose(
        result.at().table["component_var"], k * exposures * (covariance @ exposures) / sigma
    )
    assert_allclose(result.model.covariance("2030"), covariance, atol=1e-15)
    expected = constant + means @ slopes + mean_error if preset == "paper" else 0
    assert result.model.expected_return.iloc[-1] == pytest.approx(expected, abs=1e-14)
    correlation = covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])
    assert result.model.correlation("Oil", "Euro").iloc[-1] == pytest.approx(correlation)
    assert result.model.correlations("2030").loc["Euro", "Oil"] == pytest.approx(correlation)


@given(seeds, any_settings)
def test_components_sum_to_a_var_that_is_below_es_and_a_total_loss(seed, settings):
    result = run(make_returns(90, seed), settings)
    assert_allclose(result.component_var.sum(axis=1), result.var, rtol=1e-12)
    assert_allclose(result.component_es.sum(axis=1), result.es, rtol=1e-12)
    assert_allclose(result.grouped({"Oil": "A", "Market": "A"}).sum(axis=1), result.var, rtol=1e-12)
    assert ((result.var > 0) & (result.var < result.es) & (result.es <= 1)).all()


@given(seeds, any_settings)
def test_the_purge_changes_the_split_and_never_the_total(seed, settings):
    on, off = (
        run(make_returns(90, seed), replace(settings, residual_market=x)) for x in (True, False)
    )
    assert_allclose(on.var, off.var, rtol=1e-9)
    assert_allclose(on.model.expected_return, off.model.expected_return, atol=1e-12)
    assert not np.allclose(on.component_var["Oil"], off.component_var["Oil"])


@given(seeds, any_settings)
def test_marginal_and_incremental_var_agree_with_recomputing(seed, settings):
    result = run(make_returns(70, seed), settings)
    table, covariance = result.at().table, result.model.covariance("2030").to_numpy()
    exposures, k = table["exposure"].to_numpy(), TAILS[settings.tail].quantile(settings.confidence)

    def var(b):
        return 1 - (1 - k * np.sqrt(b @ covariance @ b)) ** np.sqrt(settings.horizon)

    slopes = [(var(exposures + step) - var(exposures - step)) / 2e-5 for step in 1e-5 * np.eye(4)]
    assert_allclose(table["marginal_var"], slopes, atol=1e-8)
    savings = [var(exposures) - var(exposures * kept) for kept in 1 - np.eye(4)]
    assert_allclose(table["incremental_var"], savings, atol=1e-12)


@given(seeds, any_settings, st.integers(53, 89))
def test_later_data_never_changes_an_earlier_result(seed, settings, cut):
    returns = make_returns(90, seed)
    changed = pd.concat([returns[:cut], make_returns(90, seed + 1)[cut:] * 2])
    last = returns.index[cut - 1]
    first, second = run(returns, settings), run(changed, settings)
    assert first.component_var[:last].equals(second.component_var[:last])
    assert not first.var.equals(second.var)
    assert_allclose(
        *(exposure_bands(r.model.fit).upper[:last] for r in (first, second)), rtol=1e-10
    )
    for method in "component", "riskmetrics":
        lines = [
            forecast(r.model, method).threshold(0.99)[: returns.index[cut]] for r in (first, second)
        ]
        assert lines[0].equals(lines[1])


def test_component_is_not_taken_for_incremental():
    covariance = np.array([[4e-4, 1e-4], [1e-4, 1e-4]])
    parts = split(np.ones(2), covariance, Settings(confidence=0.99, tail="normal"))
    assert parts.var == pytest.approx(0.06155, abs=5e-6)
    assert_allclose(parts.shares * parts.var, [0.04396, 0.01759], atol=5e-6)
    assert_allclose(parts.incremental, [0.03829, 0.01502], atol=5e-6)


def test_es_does_not_fall_back_to_var():
    parts = split(np.ones(1), np.array([[1e-4]]), Settings(tail="normal"))
    assert_allclose([parts.var, parts.es], [0.01645, 0.02063], atol=5e-6)


@pytest.mark.parametrize("confidence", [0.9, 0.99])
def test_student_t_has_unit_variance_and_the_tail_mean_of_its_integral(confidence):
    law, reference = TAILS["student-t"], stats.t(5, scale=np.sqrt(0.6))
    assert reference.var() == pytest.approx(1)
    edge = reference.ppf(confidence)
    assert law.quantile(confidence) == pytest.approx(edge)
    assert law.cdf(np.array([edge])) == pytest.approx([confidence])
    assert law.tail_mean(confidence) == pytest.approx(reference.expect(lb=edge, conditional=True))


def test_factors_make_up_r_squared_of_var_when_all_weights_are_equal():
    """Hallerbach and Menkveld (1999), appendix: it holds with in-sample residuals."""
    returns = make_returns()
    result = run(returns, Settings(exposure_decay=1, variance_decay=1, mean="ew"))
    r_squared = fit_period(result.model.fit).r_squared
    covariance = result.model.covariance("2030")
    covariance.loc[SPECIFIC, SPECIFIC] = (1 - r_squared) * returns["Acme"].var(ddof=0)
    parts = split(result.exposures.iloc[-1].to_numpy(), covariance.to_numpy(), result.settings)
    assert parts.shares[:-1].sum() == pytest.approx(r_squared, rel=1e-10)


@pytest.mark.parametrize("horizon", [1, 52])
def test_no_loss_passes_the_whole_value(horizon):
    parts = split(np.ones(1), np.array([[0.25]]), Settings(confidence=0.995, horizon=horizon))
    assert parts.var == parts.es == 1


def test_a_result_carries_the_settings_that_made_it():
    settings = Settings(exposure_decay=0.97, variance_decay=0.9, mean="ew")
    again = decompose(run(make_returns(), settings).model, Settings(horizon=4))
    assert again.at().settings == replace(settings, horizon=4)


def test_a_date_takes_the_last_result_up_to_it():
    result = run(make_returns(), Settings())
    assert result.at("2012-01-10").date == pd.Timestamp("2012-01-04")
    with pytest.raises(AnalysisError, match="Choose 2010-12-29 or later"):
        result.at("2010-06-01")


def test_variance_ratio_finds_a_known_autocorrelation_and_no_other():
    noise = np.random.default_rng(0).normal(0, 0.01, 20_001)
    # A moving average with first autocorrelation 0.4, so a two-period ratio of 1.4.
    trending = variance_ratio(pd.Series(noise[1:] + 0.5 * noise[:-1]), 2)
    assert trending.serially_correlated and trending.ratio == pytest.approx(1.4, abs=0.02)
    z_values = [variance_ratio(pd.Series(part), 4).z_value for part in noise[1:].reshape(100, -1)]
    assert np.std(z_values) == pytest.approx(1, abs=0.2)
    assert not variance_ratio(pd.Series(noise), 1).serially_correlated


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"confidence": 95}, "such as 0.95"),
        ({"confidence": float("nan")}, "Confidence is nan"),
        ({"variance_decay": 1.2}, "Variance decay is 1.2"),
        ({"tail": "cauchy"}, "student-t, normal"),
        ({"horizon": 1.5}, "whole number"),
    ],
)
def test_impossible_settings_are_refused(changes, message):
    with pytest.raises(AnalysisError, match=message):
        Settings(**changes)


@pytest.mark.parametrize("decay", [0.5, 0.94, 1])
def test_weighted_means_agree_with_pandas_over_many_stretches(decay):
    values = pd.Series(np.random.default_rng(0).lognormal(0, 3, 30_000))
    expected = (values.expanding() if decay == 1 else values.ewm(alpha=1 - decay)).mean()
    assert_allclose(ew_mean(values.to_numpy(), decay), expected, rtol=1e-11)


@given(seeds, any_settings)
def test_a_profile_gives_the_same_components_as_the_whole_result(seed, settings):
    result = run(make_returns(170, seed), settings)
    brief = profile(result.model, settings.tail).components(result.dates[-3], settings)
    assert_allclose(brief, result.component_var.iloc[-3], rtol=1e-9)
