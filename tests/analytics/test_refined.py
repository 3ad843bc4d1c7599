"""The refined estimator against a plain loop, and what must hold whatever the data."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import analytics
from analytics import SPECIFIC, AnalysisError, Settings, component_var, fit_exposures, outlook
from analytics.explain.influence import exposures_with_covariance
from analytics.methods.all_methods import var_by_method
from analytics.model.estimates import estimates_of
from analytics.model.profile import profile
from tests.analytics.daily_returns import make_days, weeks_of
from tests.support.builders import FACTORS

DAYS = make_days()
WEEKS = weeks_of(DAYS)
REFINED = Settings.preset("refined")


def refined(weeks=WEEKS, daily=DAYS, market="Market", **changes):
    choices = Settings.preset("refined", **changes)
    return component_var(weeks, "Acme", market=market, settings=choices, daily=daily)


def weights(count, decay):
    return decay ** np.arange(count)[::-1]


def ew(values, decay):
    return np.average(values, axis=0, weights=weights(len(values), decay))


def two_day(days):
    return ((1 + days) * (1 + days.shift()) - 1).iloc[1:]


def slopes(rows, decay, of="Acme", on=FACTORS):
    fit = sm.WLS(rows[of], sm.add_constant(rows[on]), weights(len(rows), decay)).fit()
    return fit.params[on]


def by_loop(weeks, days, horizon, slow=0.98, quick=0.9):
    """Component VaR on the last week, written out from docs/method.md."""

    def known(date):
        if days is None:
            return weeks.loc[:date], slow
        return two_day(days.loc[:date]), slow ** (1 / 5)

    def with_errors(rows):
        errors = {}
        for date, row in rows[rows.index > weeks.index[25]].iterrows():
            last_finished = weeks.index[weeks.index < date][-1]
            errors[date] = row["Acme"] - row[FACTORS] @ exposures[last_finished]
        return rows[FACTORS].assign(**{SPECIFIC: pd.Series(errors)})

    exposures = {date: slopes(*known(date)) for date in weeks.index[25:]}
    by_week = with_errors(weeks)
    by_day = by_week if days is None else with_errors(days)
    emphasis = pd.Series(np.where(by_day["Market"] < 0, 1.8, 0.2), by_day.index)
    variances = []
    for name in by_week:
        week, day = by_week[name].dropna() ** 2, by_day[name].dropna() ** 2
        stressed = emphasis[day.index] * day
        if days is None:
            variances.append(0.5 * ew(stressed, quick**3.6) + 0.5 * ew(week, quick ** (1 / 3)))
        else:
            fast = ew(stressed, quick**1.6) * ew(week, slow) / ew(day, slow ** (1 / 5))
            variances.append(0.6 * fast + 0.4 * ew(week, quick ** (1 / 3)))
    products = np.array([np.outer(row, row) for row in weeks[FACTORS].to_numpy()])
    correlations, plain = np.eye(4), np.zeros((4, 4))
    correlations[:3, :3] = sm.stats.moment_helpers.cov2corr(ew(products, slow))
    plain[:3, :3], plain[3, 3] = ew(products, quick), ew(by_week[SPECIFIC].dropna() ** 2, quick)
    lasting = np.mean([0.8**step for step in range(horizon)])
    quoted = lasting * correlations * np.sqrt(np.outer(variances, variances))
    quoted += (1 - lasting) * plain

    purge = np.eye(4)
    purge[2, :2] = -slopes(*known(weeks.index[-1]), "Market", FACTORS[:2])
    held = np.append(exposures[weeks.index[-1]], 1) @ np.linalg.inv(purge)
    parts = held * (purge @ quoted @ purge.T @ held)
    one_week = stats.t.ppf(0.95, 5) * np.sqrt(3 / 5 * parts.sum())
    return parts / parts.sum() * (1 - (1 - one_week) ** np.sqrt(horizon))


@pytest.mark.parametrize(
    ("has_days", "week", "horizon"), [(True, 51, 1), (True, 90, 6), (False, 60, 1), (False, 70, 3)]
)
def test_the_split_agrees_with_a_plain_loop(has_days, week, horizon):
    date, daily = WEEKS.index[week], DAYS if has_days else None
    wanted = by_loop(WEEKS.loc[:date], DAYS.loc[:date] if has_days else None, horizon)
    result = refined(daily=daily, horizon=horizon, exposure_decay=0.98, variance_decay=0.9)
    assert_allclose(result.component_var.loc[date], wanted, rtol=1e-9)
    brief = profile(result.model, "student-t").components(date, result.settings)
    assert_allclose(brief, wanted, rtol=1e-9)
    bands = analytics.component_bands(outlook(result, date))
    assert_allclose(bands["component_var"], wanted, rtol=1e-9)


@settings(max_examples=12)
@given(
    cut=st.integers(52, 129),
    first_day=st.sampled_from([0, 3, 200]),
    horizon=st.sampled_from([1, 13]),
    mean=st.sampled_from(["zero", "ew"]),
    market=st.sampled_from([None, "Market", FACTORS[1:]]),
)
def test_nothing_looks_ahead_and_the_split_is_exact(cut, first_day, horizon, mean, market):
    days, weeks = DAYS[first_day:], WEEKS[:cut]
    last, choices = weeks.index[-1], {"market": market, "horizon": horizon, "mean": mean}
    whole, part = refined(WEEKS, days, **choices), refined(weeks, days.loc[:last], **choices)
    assert_allclose(whole.component_var.loc[:last], part.component_var, rtol=1e-9)
    assert_allclose(whole.model.expected_return.loc[:last], part.model.expected_return)
    errors = [analytics.exposure_bands(each.model.fit).standard_errors for each in (whole, part)]
    assert_allclose(errors[0].loc[:last], errors[1], rtol=1e-9)
    assert_allclose(*(analytics.component_bands(outlook(each, last)) for each in (whole, part)))
    assert_allclose(whole.component_var.sum(axis=1), whole.var)
    # Neither the purge nor the days of an unfinished week change the total.
    assert_allclose(refined(weeks, days, residual_market=False, **choices).var, part.var)


def test_the_plain_estimator_ignores_daily_returns():
    with_days, without = (component_var(WEEKS, "Acme", daily=each) for each in (DAYS, None))
    assert with_days.component_var.equals(without.component_var)
    assert analytics.decompose(refined().model).settings == REFINED


@pytest.mark.parametrize("periods", [DAYS, WEEKS.set_axis(pd.date_range("2001", None, 130, "ME"))])
def test_periods_other_than_weeks_use_no_daily_returns(periods):
    assert refined(periods, DAYS).var.equals(refined(periods, None).var)


def test_weekly_returns_stand_in_where_daily_ones_are_missing():
    start, end = WEEKS.index[[40, 110]]
    late = DAYS[(DAYS.index > start) & (DAYS.index <= end)]
    result, weekly = refined(daily=late), refined(daily=None)
    same = np.isclose(result.exposures, weekly.exposures, rtol=1e-9).all(axis=1)
    # The 156th day, which makes three a week over a year, falls in the 33rd week of daily values.
    assert list(result.dates[~same]) == list(WEEKS.index[73:111])
    assert_allclose(result.var.loc[: WEEKS.index[72]], weekly.var.loc[: WEEKS.index[72]])
    assert "too few daily values from 2011-01-05 to 2011-06-01" in result.model.fit.notes[0]
    # Weekly values at the head of a daily file are not taken for days.
    assert refined(daily=pd.concat([WEEKS.loc[:start], late])).var.equals(result.var)
    assert refined(daily=DAYS[:0]).var.equals(weekly.var)


def test_a_pegged_or_repeated_factor_is_left_out_and_changes_nothing():
    days = DAYS.assign(Peg=0.0, Twin=DAYS[FACTORS[0]])
    result = refined(weeks_of(days), days, horizon=4)
    assert result.exposures[["Peg", "Twin"]].isna().all(axis=None)
    assert_allclose(result.var, refined(horizon=4).var)
    assert [note.split()[0] for note in result.model.fit.notes] == ["Peg", "Twin"]


def test_faulty_daily_returns_are_named():
    with pytest.raises(AnalysisError, match=r"daily returns cannot be used.*no column 'Market'"):
        refined(daily=DAYS.drop(columns="Market"))
    with pytest.raises(AnalysisError, match="time zone"):
        refined(daily=DAYS.tz_localize("UTC"))
    with pytest.raises(AnalysisError, match="Choose from: plain, refined"):
        Settings(estimator="daily")


def overlapping_covariance(rows, on, decay):
    """statsmodels' sum over one lag, of residuals that are corrected for leverage."""
    fit = sm.WLS(rows["Acme"], sm.add_constant(rows[on]), weights(len(rows), decay)).fit()
    design, inverse = fit.model.wexog, np.asarray(fit.normalized_cov_params)
    leverage = (design @ inverse * design).sum(axis=1)
    scores = design * (np.asarray(fit.wresid) / (1 - leverage))[:, None]
    sandwich = sm.stats.sandwich_covariance
    meat = sandwich.S_hac_simple(scores, nlags=1, weights_func=sandwich.weights_uniform)
    return (inverse @ meat @ inverse)[1:, 1:]


@pytest.mark.parametrize("decay", [0.99, 0.9])
def test_bands_allow_for_the_overlap(decay):
    errors = analytics.exposure_bands(refined(exposure_decay=decay).model.fit).standard_errors
    for date in errors.index[[0, 37, 55]]:
        rows = two_day(DAYS.loc[:date])
        others, whole = (
            np.diag(overlapping_covariance(rows, on, decay**0.2)) for on in (FACTORS[:2], FACTORS)
        )
        assert_allclose(errors.loc[date] ** 2, [*others, whole[2]], rtol=1e-9)
        share, factors = rows["Acme"].to_numpy(), rows[FACTORS].to_numpy().T
        _, joint = exposures_with_covariance(share, factors, [2], decay**0.2, overlapping=True)
        assert_allclose(np.diag(joint), [*others, whole[2]], rtol=1e-9)


@pytest.mark.parametrize("decay", [0.99, 1.0])
def test_bands_hardly_suffer_from_old_days_keeping_their_leverage(decay):
    days = make_days(400)
    fit = refined(weeks_of(days), days, market=None, exposure_decay=decay).model.fit
    wanted = np.sqrt(np.diag(overlapping_covariance(two_day(days), FACTORS, decay**0.2)))
    found = analytics.exposure_bands(fit).standard_errors.iloc[-1]
    assert_allclose(found, wanted, rtol=0.01)


def test_bands_cover_the_true_exposures():
    covered = []
    for seed in range(200):
        days = make_days(60, seed)
        fit = fit_exposures(weeks_of(days), "Acme", settings=REFINED, daily=days)
        bands, truth = analytics.exposure_bands(fit), [-0.3, 0.5, 1.1]
        covered.extend((bands.lower.iloc[-1] < truth) & (bands.upper.iloc[-1] > truth))
    assert 0.925 < np.mean(covered) < 0.975


def test_an_event_is_tested_on_the_days_of_each_side():
    found = analytics.compare_around(refined(market=None).model.fit, WEEKS.index[65], 40)
    sides = [
        two_day(DAYS[(DAYS.index > dates[0] - pd.Timedelta(days=7)) & (DAYS.index <= dates[-1])])
        for dates in (found.before, found.after)
    ]
    before, after = (slopes(side, 1.0) for side in sides)
    errors = np.sqrt(sum(np.diag(overlapping_covariance(side, FACTORS, 1.0)) for side in sides))
    wanted = [before, after, 2 * stats.norm.sf(abs(after - before) / errors)]
    assert_allclose(found.exposures.T, wanted, rtol=1e-8)


@pytest.mark.parametrize("preset", ["calibrated", "refined"])
@pytest.mark.parametrize("has_days", [True, False])
def test_the_covariance_that_sizes_a_hedge(preset, has_days):
    daily, choices = DAYS if has_days else None, Settings.preset(preset)
    result = component_var(WEEKS, "Acme", market="Market", settings=choices, daily=daily)
    estimates, today = estimates_of(result.model), estimates_of(outlook(result, WEEKS.index[80]))
    found, of_two_days = estimates.comovement(np.array([today.period]))
    rows, decay = (two_day(DAYS), 0.99**0.2) if has_days else (WEEKS, 0.99)
    rows = rows.loc[: WEEKS.index[80], [*FACTORS, "Acme"]]
    assert_allclose(found[..., 0], np.cov(rows.T, aweights=weights(len(rows), decay), ddof=0))
    assert list(of_two_days) == [has_days]
    assert_allclose(today.direct_exposures[:3], estimates.direct_exposures[:, 80])


def test_what_ifs_and_explanations_start_from_the_same_var():
    result = refined(horizon=8, tail="filtered")
    before, after = outlook(result, WEEKS.index[70]), outlook(result)
    bridge = analytics.var_bridge(before, after)
    assert_allclose([bridge.start, bridge.end], result.var[[before.date, after.date]])
    drawn = analytics.outcomes(after, analytics.Hedge(), analytics.simulated_scenarios(after))
    assert analytics.decompose_scenarios(drawn).var == pytest.approx(bridge.end, rel=1e-3)
    own = np.sqrt(np.diag(estimates_of(after).covariance))
    assert_allclose(result.at().table["volatility"], own)
    parts = analytics.attribute_return(result.model.fit, before.date, after.date).periods
    assert_allclose(parts[SPECIFIC], result.model.fit.specific_returns[parts.index])


@pytest.mark.parametrize(
    ("method", "tolerance"),
    [("component", 1e-9), ("monte-carlo", 0.02), ("monte-carlo-quadratic", 0.15)],
)
def test_forecasts_follow_the_refined_var(method, tolerance):
    """The share is linear in its factors, so the squares add only their sampling error."""
    result = refined(tail="normal")
    issued = -analytics.forecast(result.model, method, result.settings).threshold(0.95)
    assert_allclose(issued, result.var[:-1], rtol=tolerance)


def test_the_methods_side_by_side_agree_with_the_model_over_a_horizon():
    result, date = refined(horizon=13), WEEKS.index[80]
    found = var_by_method(lambda key, _: analytics.forecast(result.model, key), date, 0.95)
    table, now = found.over(13, result.model), result.at(date)
    assert list(table.loc["component", ["var", "es"]]) == pytest.approx([now.var, now.es])
    assert table["var"]["riskmetrics"] == found.over(13)["var"]["riskmetrics"]


def test_decays_are_tuned_under_the_refined_estimator():
    days = make_days(170)
    weeks = weeks_of(days)
    tuning = analytics.tune_decays(
        lambda tried: fit_exposures(weeks, "Acme", market="Market", settings=tried, daily=days),
        REFINED,
        exposure_decays=[0.95],
        variance_decays=[0.8],
    )
    var = refined(weeks, days, exposure_decay=0.95, variance_decay=0.8).var
    margin = (weeks["Acme"] + var.shift())[tuning.later]
    wanted = (margin * (0.05 - (margin < 0))).mean()
    assert tuning.losses.loc[(0.95, 0.8), "later"] == pytest.approx(wanted)
