import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from analytics import (
    AnalysisError,
    Settings,
    component_var,
    exposure_bands,
    fit_exposures,
    fit_period,
    half_life,
)
from tests.support.builders import FACTORS, make_returns


def wls(returns, target, columns, decay, **options):
    weights = decay ** np.arange(len(returns))[::-1]
    return sm.WLS(returns[target], sm.add_constant(returns[columns]), weights).fit(**options)


@pytest.mark.parametrize("decay", [0.9, 0.99, 1])
@pytest.mark.parametrize("row", [51, 140, 299])
def test_exposures_and_bands_agree_with_statsmodels(decay, row):
    returns = make_returns(300)
    settings = Settings(exposure_decay=decay, residual_market=False)
    bands = exposure_bands(fit_exposures(returns, "Acme", market="Market", settings=settings))
    expected = wls(returns[: row + 1], "Acme", FACTORS, decay, cov_type="HC3")
    date = returns.index[row]
    assert_allclose(bands.exposures.loc[date], expected.params[FACTORS], rtol=1e-9)
    assert_allclose(bands.standard_errors.loc[date], expected.bse[FACTORS], rtol=1e-8)
    assert_allclose(bands.lower.loc[date], expected.conf_int().loc[FACTORS, 0], rtol=1e-8)


def test_residual_market_agrees_with_two_regressions_wherever_its_column_stands():
    returns = make_returns()[["Market", "Oil", "Acme", "Euro"]]
    purged = returns.assign(Market=wls(returns, "Market", ["Oil", "Euro"], 0.99).resid)
    bands = exposure_bands(fit_exposures(returns, "Acme", market="Market"))
    expected = wls(purged, "Acme", FACTORS, 0.99, cov_type="HC3")
    assert_allclose(bands.exposures.iloc[-1][FACTORS], expected.params[FACTORS], rtol=1e-9)
    without_market = wls(returns, "Acme", ["Oil", "Euro"], 0.99, cov_type="HC3")
    errors = [*without_market.bse[["Oil", "Euro"]], expected.bse["Market"]]
    assert_allclose(bands.standard_errors.iloc[-1][FACTORS], errors, rtol=1e-8)


def test_specific_return_is_the_error_of_the_previous_fit():
    returns = make_returns()
    errors = fit_exposures(returns, "Acme", market="Market").specific_returns
    assert errors.index[0] == returns.index[26]
    fitted = wls(returns[:80], "Acme", FACTORS, 0.99).params
    expected = returns["Acme"].iloc[80] - fitted @ [1, *returns[FACTORS].iloc[80]]
    assert errors[returns.index[80]] == pytest.approx(expected, rel=1e-9)


def test_factor_returns_are_purged_with_the_previous_slopes():
    returns = make_returns()
    slopes = wls(returns[:80], "Market", ["Oil", "Euro"], 0.99).params[1:]
    found = fit_exposures(returns, "Acme", market="Market").factor_returns.iloc[80]
    row = returns.iloc[80]
    assert found["Market"] == pytest.approx(row["Market"] - slopes @ row[slopes.index], rel=1e-9)
    assert found["Oil"] == row["Oil"]


def test_a_known_exposure_path_is_recovered():
    path = np.tile([-0.6, 0.5, 1.0], (900, 1))
    path[450:, 0] = 0.2
    settings = Settings(exposure_decay=0.97)
    oil = fit_exposures(make_returns(900, 3, path), "Acme", settings=settings).exposures["Oil"]
    oil = oil.reindex(make_returns(900).index).to_numpy()
    assert oil[100:450].mean() == pytest.approx(-0.6, abs=0.05)
    assert oil[600:].mean() == pytest.approx(0.2, abs=0.05)
    assert oil[450 + round(half_life(0.97))] == pytest.approx(-0.2, abs=0.15)


@pytest.mark.parametrize("decay", [0.97, 0.99])
def test_bands_cover_the_truth_95_times_in_100(decay):
    truth = [-0.3 + 0.2 * 1.1, 0.5, 1.1]  # oil also acts through the market
    covered = []
    for seed in range(150):
        settings = Settings(exposure_decay=decay)
        fit = fit_exposures(make_returns(300, seed), "Acme", market="Market", settings=settings)
        bands = exposure_bands(fit)
        covered.append(((bands.lower <= truth) & (bands.upper >= truth)).mean())
    # 150 histories of a few independent stretches each leave about a point of sampling error.
    assert_allclose(np.mean(covered, axis=0), 0.95, atol=0.025)


@pytest.mark.parametrize(("factors", "first"), [(1, 52), (8, 52), (12, 76)])
def test_the_warm_up_grows_beyond_eight_factors(factors, first):
    values = np.random.default_rng(0).normal(0, 0.02, (100, factors + 1))
    returns = pd.DataFrame(values, make_returns(100).index).rename(columns=str)
    assert fit_exposures(returns, "0").dates[0] == returns.index[first - 1]


def test_period_fit_agrees_with_the_normal_equations():
    returns = make_returns()
    found = fit_period(fit_exposures(returns, "Acme", market="Market"), "2011-01-01", "2012-12-31")
    rows = returns.loc["2011":"2012"]
    design = np.column_stack([np.ones(len(rows)), rows[FACTORS]])
    design[:, 3] -= design[:, :3] @ np.linalg.lstsq(design[:, :3], design[:, 3])[0]
    slopes, (squares,), *_ = np.linalg.lstsq(design, rows["Acme"])
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * squares / (len(rows) - 4))
    assert found.observations == 104
    assert_allclose(found.table["exposure"], slopes[1:])
    assert_allclose([found.constant["t_value"], *found.table["t_value"]], slopes / errors)
    assert found.r_squared == pytest.approx(1 - squares / rows["Acme"].var(ddof=0) / len(rows))


def test_a_period_that_is_too_short_says_what_would_do():
    with pytest.raises(AnalysisError, match=r"has 4 returns in this period.*needs 8"):
        fit_period(fit_exposures(make_returns(), "Acme"), "2010-01-01", "2010-01-31")


@pytest.mark.parametrize("wobble", [0, 1e-6])
def test_a_pegged_currency_is_named_and_left_out_until_it_floats(wobble):
    returns = make_returns()
    returns.loc[: returns.index[119], "Euro"] *= wobble
    result = component_var(returns, "Acme", market="Market")
    assert result.exposures["Euro"][:"2012-04-18"].isna().all()
    assert result.exposures["Euro"]["2012-06-01":].notna().all()
    assert result.exposures.abs().max().max() < 5
    assert result.model.fit.notes[0].startswith(
        "Euro is left out of the fit from 2010-12-29 to 2012-04"
    )
    without = component_var(returns.drop(columns="Euro"), "Acme", market="Market")
    assert_allclose(result.var[:"2012-04-18"], without.var[:"2012-04-18"])
    assert np.isnan(fit_period(result.model.fit, None, "2011").table["exposure"]["Euro"])


@pytest.mark.parametrize("noise", [0, 1e-4])
def test_a_factor_given_twice_is_named_and_counted_once(noise):
    returns = make_returns()
    twice = returns.assign(Brent=returns["Oil"] + np.random.default_rng(1).normal(0, noise, 200))
    result = component_var(twice, "Acme", market="Market")
    (note,) = result.model.fit.notes
    assert note.startswith("Brent is left out") and "chiefly Oil" in note
    once = component_var(returns, "Acme", market="Market")
    assert_allclose(result.component_var.drop(columns="Brent"), once.component_var, atol=1e-12)
    assert np.isfinite(exposure_bands(result.model.fit).upper[FACTORS]).all(axis=None)


def test_a_suspended_share_has_no_result_on_those_dates_only():
    returns = make_returns()
    returns.iloc[100:120, 0] = 0
    result = component_var(returns, "Acme")
    assert list(returns.index[51:].difference(result.dates)) == list(returns.index[104:120])
    assert "Acme has no result from 2012-01-04 to 2012-04-18" in result.model.fit.notes[0]


def test_gaps_leave_one_shared_set_of_rows():
    returns = make_returns()
    holed = returns.copy()
    holed.iloc[60, 1] = holed.iloc[70, 2] = np.nan
    fit = fit_exposures(holed, "Acme")
    assert fit.exposures.equals(
        fit_exposures(returns.drop(returns.index[[60, 70]]), "Acme").exposures
    )
    assert fit.notes == ("2 dates are left out because a series has a gap.",)


def test_series_that_overlap_only_in_pairs_get_a_message():
    returns = make_returns(300)[["Acme", "Oil", "Euro"]]
    for column in range(3):
        returns.iloc[100 * column : 100 * column + 100, column] = np.nan
    with pytest.raises(AnalysisError, match="0 returns on dates shared"):
        fit_exposures(returns, "Acme")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: r * 100, "divide percentages by 100"),
        (lambda r: r[::-1], "must rise"),
        (lambda r: r.reset_index(drop=True), "dates as their index"),
        (lambda r: r[:51], "has 51 returns.*needs 52"),
        (lambda r: r[["Acme"]], "no factor"),
        (lambda r: r.assign(Oil="high"), "must be numbers"),
        (lambda r: r.assign(Oil=np.inf), "Oil has a return of inf on 2010-01-06"),
        (lambda r: r.assign(Acme=0.0), "price had not moved"),
        (lambda r: r.rename(columns={"Acme": "Other"}), "no column 'Acme'"),
    ],
)
def test_bad_returns_are_refused(spoil, message):
    with pytest.raises(AnalysisError, match=message):
        fit_exposures(spoil(make_returns()), "Acme")


def test_a_decay_too_short_for_the_factors_is_refused_with_one_that_works():
    with pytest.raises(AnalysisError, match=r"Raise it to 0\.778"):
        fit_exposures(make_returns(), "Acme", settings=Settings(exposure_decay=0.7))
    assert fit_exposures(make_returns(), "Acme", settings=Settings(exposure_decay=0.778)).dates.size
