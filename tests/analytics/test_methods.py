import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from analytics import AnalysisError, Settings, component_var, forecast, outlook, portfolio_var
from analytics.methods.registry import METHODS, History
from analytics.methods.sample_length import by_sample_length
from analytics.tails.tsallis import fit_q, tsallis_law
from components.core.analysis import Analysis, open_study
from components.reports.tables import backtest_table
from tests.analytics.daily_returns import make_days, weeks_of
from tests.support.builders import FACTORS, make_prices, make_returns, write_study
from tests.support.serving import ROOT

every_method = pytest.mark.parametrize("method", METHODS)


def history_of(daily, choices=None):
    returns = weeks_of(daily)
    model = component_var(returns, "Acme", market="Market", settings=choices, daily=daily).model
    return History(returns["Acme"], model, returns[FACTORS], daily=daily["Acme"])


def series_of(values):
    return pd.Series(values, pd.bdate_range("2020-01-01", periods=len(values)), dtype=float)


def test_moosas_parametric_var():
    """Moosa and Al-Loughani (1998), portfolio A1, on 1,000,000. They print whole units."""
    scores = stats.zscore(np.random.default_rng(0).normal(size=1129), ddof=1)
    record = forecast(series_of(0.0006472 + 0.0065799 * scores), "normal", Settings(window=1129))
    # The paper rounds its quantiles to 2.33 and 1.96.
    for confidence, var in (
        (stats.norm.cdf(2.33), 14_684),
        (stats.norm.cdf(1.96), 12_249),
        (0.99, 14_660),
    ):
        assert 1e6 * record.ahead(None, confidence)[0] == pytest.approx(var, abs=0.5)


def test_moosas_two_positions_combine():
    """Their VaRs of 19,976 and 14,389 at a correlation of 0.08 make 25,536, in whole units."""
    returns = make_returns(120)
    views = []
    for firm, seed in ("A", 1), ("B", 2):
        frame = returns[FACTORS].assign(**{firm: make_returns(120, seed)["Acme"]})
        views.append(outlook(component_var(frame, firm)))
    found = portfolio_var(views, {"A": 1, "B": 1})
    one_each = found.by_holding["standalone_var"].to_numpy()
    deviations = np.sqrt(np.diag(found._covariance))
    held = found.by_holding.assign(holding=[19_976, 0] / one_each)
    first_only = replace(
        found,
        var=19_976,
        by_holding=held,
        _covariance=np.outer(deviations, deviations) * [[1, 0.08], [0.08, 1]],
    )
    assert 19_976 + first_only.trade("B", 14_389 / one_each[1])[1] == pytest.approx(25_536, abs=0.5)


def by_hand(method, sample, confidence):
    """VaR and ES of one sample, the slow way."""
    share, ages = round(1 - confidence, 9), np.arange(len(sample))[::-1]
    if method == "tail-median":
        worst = np.sort(sample)[: math.ceil(round(share * len(sample), 9))]
        return -np.median(worst), -worst[worst <= np.median(worst)].mean()
    if method.startswith("historical"):
        weights, left, total = (0.99 if "weighted" in method else 1.0) ** ages, share, 0
        for value, weight in sorted(zip(sample, weights / weights.sum(), strict=True)):
            total, left = total + value * min(weight, left), left - weight
            if left < 1e-12:
                return -value, -total / share
    mean, deviation = sample.mean(), sample.std(ddof=1)
    if method == "normal-weighted":
        deviation = math.sqrt(np.average((sample - mean) ** 2, weights=0.94**ages))
    law = tsallis_law(fit_q(sample) if method == "tsallis" else 1)
    return law.quantile(confidence) * deviation - mean, law.tail_mean(confidence) * deviation - mean


@pytest.mark.parametrize("method", [key for key, each in METHODS.items() if "window" in each.uses])
@pytest.mark.parametrize("confidence", [0.9, 0.975])
def test_windowed_methods_agree_with_a_plain_loop(method, confidence):
    returns = make_returns(160)["Acme"]
    choices = Settings(window=100, confidence=confidence)
    record = forecast(returns, method, choices)
    for known in 52, 77, 100, 101, 159:
        wanted = by_hand(method, returns.to_numpy()[:known][-100:], confidence)
        date = returns.index[known]
        found = -record.threshold(confidence)[date], -record.shortfall(confidence)[date]
        assert found == pytest.approx(wanted, rel=1e-6)
    table = by_sample_length(History(returns), choices, returns.index[130], [100, 60, 5000])
    assert list(table.index) == [60, 100]
    for length, var in table[method].items():
        assert var == pytest.approx(
            by_hand(method, returns.to_numpy()[:131][-length:], confidence)[0]
        )


def test_an_empty_tail_is_refused():
    returns = series_of(np.random.default_rng(0).permutation(np.arange(-50, 51)) / 1000)
    for method in "historical", "historical-weighted", "tail-median":
        short = forecast(returns[:50], method)
        assert short.breaches(0.99).empty
        with pytest.raises(AnalysisError, match=r"Needs at least 100 observations.*there are 50"):
            short.ahead(None, 0.99)
    with pytest.raises(AnalysisError, match=r"at least 100 observations.*window holds 50"):
        forecast(returns, "historical", Settings(window=50)).ahead(None, 0.99)
    record = forecast(returns, "historical")
    assert list(record.threshold(0.99).index) == [returns.index[100]]
    # The tenth worst of a hundred, although int(100 * (1 - 0.9)) is 9.
    assert record.ahead(returns.index[99], 0.9)[0] == -np.sort(returns[:100])[9]
    table = by_sample_length(History(returns), Settings(confidence=0.99), None, [50, 100])
    assert list(table["historical"].isna()) == [True, False]


@every_method
@settings(max_examples=4)
@given(
    seed=st.integers(0, 999),
    cut=st.integers(155, 189),
    preset=st.sampled_from(["calibrated", "paper", "refined"]),
)
def test_a_forecast_is_what_could_be_said_the_period_before(method, seed, cut, preset):
    days, choices = make_days(190, seed), Settings.preset(preset, window=120)
    returns = weeks_of(days)
    last, following = returns.index[cut - 1 : cut + 1]
    whole, part = (
        forecast(history_of(each, choices), method, choices) for each in (days, days.loc[:last])
    )
    pd.testing.assert_series_equal(whole.until(last).threshold(0.95), part.threshold(0.95))
    issued = -whole.threshold(0.95)[following], -whole.shortfall(0.95)[following]
    assert part.ahead(last, 0.95) == pytest.approx(issued)
    assert whole.ahead(last, 0.95) == pytest.approx(issued)
    assert (whole.shortfall(0.95) <= whole.threshold(0.95)).all()
    assert (whole.threshold(0.975) <= whole.threshold(0.95)[whole.threshold(0.975).index]).all()
    assert whole.until("2000").breaches(0.95).empty
    with pytest.raises(AnalysisError):
        whole.ahead(returns.index[5], 0.95)


@every_method
def test_a_method_depends_only_on_the_settings_that_it_names(method):
    other = {
        "confidence": 0.9,
        "exposure_decay": 0.97,
        "variance_decay": 0.9,
        "mean": "ew",
        "tail": "normal",
        "residual_market": False,
        "horizon": 4,
        "window": 60,
        "estimator": "refined",
    }
    unused = {name: value for name, value in other.items() if name not in METHODS[method].uses}
    first, second = (
        forecast(history_of(make_days(130), each), method, each).threshold(0.95)
        for each in (Settings(), Settings(**unused))
    )
    assert len(first) and first.equals(second)


@every_method
@pytest.mark.parametrize("values", [[], [0.01], [0.0] * 120, [0.01] * 120, [0.0] * 119 + [-0.5]])
def test_a_degenerate_series_gives_numbers_or_a_message(method, values):
    try:
        record = forecast(series_of(values), method)
        assert np.isfinite(record.threshold(0.95)).all()
        assert np.isfinite(record.ahead(None, 0.95)).all()
    except AnalysisError as error:
        assert "need" in str(error).lower()


@pytest.mark.parametrize("confidence", [0.9, 0.9637, 0.99])
def test_linear_monte_carlo_nears_the_normal_closed_form(confidence):
    history = history_of(make_days(200), Settings.preset("paper"))
    for source, exact in (history, "component"), (history.returns, "riskmetrics"):
        drawn, wanted = (
            forecast(source, key, Settings.preset("paper")) for key in ("monte-carlo", exact)
        )
        # Two standard errors of a 1% quantile of 10,000 random draws are 3%.
        assert_allclose(drawn.threshold(confidence), wanted.threshold(confidence), rtol=0.03)
        assert_allclose(drawn.shortfall(confidence), wanted.shortfall(confidence), rtol=0.03)


def test_quadratic_monte_carlo_finds_the_skew_of_a_short_option():
    random = np.random.default_rng(0)
    oil, euro = random.normal(0, 0.03, (2, 300))
    share = 0.2 * oil - 10 * oil**2 + 0.1 * euro + random.normal(0, 0.002, 300)
    frame = pd.DataFrame({"Acme": share, "Oil": oil, "Euro": euro}, series_of(oil).index)
    model = component_var(frame, "Acme").model
    covariance = model.covariance("2030").to_numpy()[:2, :2]
    x, y = random.multivariate_normal([0, 0], covariance, 400_000).T
    true = 0.2 * x - 10 * x**2 + 0.1 * y + random.normal(0, 0.002, len(x))
    wanted = true.mean() - np.quantile(true, 0.01)
    # Allows for the error of the fitted slopes as well as that of the draws.
    assert forecast(model, "monte-carlo-quadratic").ahead(None, 0.99)[0] == pytest.approx(
        wanted, rel=0.05
    )
    assert forecast(model, "monte-carlo").ahead(None, 0.99)[0] < 0.8 * wanted


@pytest.mark.parametrize("mean", ["zero", "ew"])
def test_garch_equals_archs_own_forecasts_from_the_years_first_fit(mean):
    from arch import arch_model

    random, values, variance = np.random.default_rng(0), [], 1e-3
    for _ in range(400):
        values.append(math.sqrt(variance * 0.6) * random.standard_t(5))
        variance = 1e-4 + 0.15 * values[-1] ** 2 + 0.75 * variance
    returns = pd.Series(values, make_returns(400).index)
    first = returns["2016":].index[0]
    known = len(returns[:first])
    model = arch_model(100 * returns, mean="Zero" if mean == "zero" else "Constant", dist="t")
    fit = model.fit(last_obs=known, disp="off")
    ahead = fit.forecast(start=known - 1)
    wanted = ahead.mean["h.1"] + np.sqrt(ahead.variance["h.1"]) * model.distribution.ppf(
        0.01, fit.params["nu"]
    )
    found = forecast(returns, "garch", Settings(mean=mean)).threshold(0.99).shift(-1)
    # The two fits are on different scales, and the optimiser stops within its own tolerance.
    assert_allclose(found.loc["2016"], wanted.loc["2016"] / 100, rtol=1e-3)


def test_arch_is_not_imported_until_it_is_used():
    code = "import sys, components.core.analysis; sys.exit('arch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_every_method_backtests_a_study_and_is_cached_on_what_it_uses(tmp_path):
    study = open_study(write_study(tmp_path, make_prices(260)))
    first, second = (
        Analysis(study, Settings()),
        Analysis(study, Settings(window=100, confidence=0.9)),
    )
    table = backtest_table(first, "Acme", list(METHODS))
    assert list(table["model"].unique()) == list(METHODS) and (table["observations"] > 0).all()
    assert first.forecast("Acme", "garch") is second.forecast("Acme", "garch")
    assert first.forecast("Acme", "historical") is not second.forecast("Acme", "historical")
    with pytest.raises(AnalysisError, match="Choose from: component"):
        first.forecast("Acme", "astrology")


@pytest.mark.parametrize("window", [0, 9, -5, 52.5])
def test_an_impossible_window_is_refused(window):
    with pytest.raises(AnalysisError, match="whole number of periods, 10 or more"):
        Settings(window=window)
