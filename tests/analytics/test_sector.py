"""The sector is set apart from the firm-specific source, and nothing else changes."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import analytics
from analytics import (
    SECTOR,
    SPECIFIC,
    AnalysisError,
    Settings,
    fit_exposures,
    outlook,
    split_sector,
)
from analytics.model.profile import profile
from data import align, load_study
from tests.analytics.daily_returns import make_days, weeks_of
from tests.support.builders import FACTORS

DAYS = make_days(150)
WEEKS = weeks_of(DAYS)
OWN = [SECTOR, SPECIFIC]
each_preset = pytest.mark.parametrize("preset", ["calibrated", "paper", "refined"])


def make_peers():
    """Two peers that share the firm's news. One starts late, and in one week neither has a value."""
    own = fit_exposures(WEEKS, "Acme").specific_returns
    noise = np.random.default_rng(1).normal(0, 0.02, (len(own), 2))
    peers = pd.DataFrame(noise, own.index, ["Early", "Late"]).add(own, axis=0)
    peers.iloc[:40, 1] = peers.iloc[60] = np.nan
    return peers


PEERS = make_peers()


def result_of(preset="refined", peers=PEERS, weeks=WEEKS, **changes):
    choices = Settings.preset(preset, **changes)
    return analytics.component_var(
        weeks, "Acme", market="Market", settings=choices, daily=DAYS, peers=peers
    )


def regression(fit, date, start=None, decay=0.99):
    own, peers = fit.specific_returns.loc[start:date], PEERS.mean(axis=1).loc[start:date]
    return sm.WLS(own, peers, decay ** np.arange(len(own))[::-1], missing="drop").fit()


def merged(table):
    return table.drop(columns=SECTOR).assign(**{SPECIFIC: table[OWN].sum(axis=1)})


@each_preset
@pytest.mark.parametrize("horizon", [1, 8])
def test_the_sector_takes_its_r_squared_and_nothing_else_changes(preset, horizon):
    whole, split = (result_of(preset, peers, horizon=horizon) for peers in (None, PEERS))
    assert list(split.model.sources) == [*FACTORS, *OWN]
    assert_allclose(split.var, whole.var, rtol=1e-12)
    assert_allclose(merged(split.component_var), whole.component_var, rtol=1e-12)
    assert split.model.correlations("2012").equals(whole.model.correlations("2012"))
    for date in split.dates[[0, 50, -1]]:
        wanted = regression(whole.model.fit, date).rsquared * whole.component_var[SPECIFIC][date]
        table = split.at(date).table
        assert table["component_var"][SECTOR] == pytest.approx(wanted, rel=1e-10)
        assert list(table["exposure"][OWN]) == [1, 1]
        brief = profile(split.model, split.settings.tail).components(date, split.settings)
        assert_allclose(brief, table["component_var"])


@settings(max_examples=10)
@given(cut=st.integers(52, 149), preset=st.sampled_from(["calibrated", "refined"]))
def test_the_sector_does_not_look_ahead(cut, preset):
    last = WEEKS.index[cut - 1]
    part = result_of(preset, PEERS.loc[:last], WEEKS[:cut])
    assert_allclose(result_of(preset).component_var.loc[:last], part.component_var, rtol=1e-9)


def test_the_sector_is_zero_until_enough_periods_are_shared():
    result = result_of(peers=PEERS["Early"].loc[WEEKS.index[100] :])
    assert list(result.dates[result.component_var[SECTOR] != 0]) == list(WEEKS.index[125:])
    parts = analytics.attribute_return(result.model.fit, "2000", "2030").periods[SECTOR]
    assert list(parts.index[parts != 0]) == list(WEEKS.index[126:])
    assert (result_of(peers=PEERS[:0]).component_var[SECTOR] == 0).all()
    assert SECTOR not in result_of(peers=pd.DataFrame()).model.sources


@each_preset
def test_attribution_uses_the_slope_known_the_period_before(preset):
    fits = [result_of(preset, peers).model.fit for peers in (None, PEERS)]
    whole, split = (analytics.attribute_return(fit, *WEEKS.index[[80, 95]]) for fit in fits)
    assert_allclose(merged(split.cumulative), whole.cumulative, atol=1e-15)
    for before, date in zip(WEEKS.index[80:95], split.periods.index, strict=True):
        wanted = regression(fits[0], before).params.iloc[0] * PEERS.mean(axis=1).fillna(0)[date]
        assert split.periods[SECTOR][date] == pytest.approx(wanted)
    largest = split.largest_specific()
    assert_allclose(largest[["factors", "sector", "specific"]].sum(axis=1), largest["share"])
    assert_allclose(largest["factors"], split.periods.loc[largest.index, FACTORS].sum(axis=1))


def test_the_bridge_splits_only_the_firm_specific_step():
    dates = WEEKS.index[[60, 140]]
    whole, split = (result_of(peers=peers) for peers in (None, PEERS))
    ends = [outlook(split, date) for date in dates]
    before = analytics.var_bridge(*(outlook(whole, date) for date in dates)).steps
    found = analytics.var_bridge(*ends)
    assert_allclose(found.steps[:3], before[:3])
    assert found.steps.sum() == pytest.approx(found.end - found.start)

    def var(changed):
        exposures, deviations, correlations, sector, own = (
            dates[int(n in changed)] for n in range(5)
        )
        loadings = split.exposures.loc[exposures, FACTORS]
        loadings *= split.model.volatilities.loc[deviations, FACTORS]
        variance = loadings @ split.model.correlations(correlations) @ loadings
        variances = split.model.volatilities**2
        variance += variances[SECTOR][sector] + variances[SPECIFIC][own]
        return split.law().quantile(0.95) * np.sqrt(variance)

    orders = [each for each in permutations(range(5)) if abs(each.index(3) - each.index(4)) == 1]
    effects = [var(each[: each.index(3) + 1]) - var(each[: each.index(3)]) for each in orders]
    assert found.steps["Sector risk"] == pytest.approx(np.mean(effects))
    # Peers at one end only move risk from one step to the other.
    steps = analytics.var_bridge(outlook(whole), outlook(split)).steps
    assert 0 < steps["Sector risk"] == pytest.approx(-steps["Firm-specific risk"])


@each_preset
def test_an_outlook_and_its_scenarios_have_the_sector(preset):
    date = WEEKS.index[120]
    whole, split = (outlook(result_of(preset, peers), date) for peers in (None, PEERS))
    assert split.factors == whole.factors
    assert split.floor == pytest.approx(whole.floor)
    past = analytics.historical_scenarios(split)
    assert_allclose(merged(past), analytics.historical_scenarios(whole), atol=1e-15)
    fitted = regression(whole.result.model.fit, date).fittedvalues
    assert_allclose(past[SECTOR], fitted.reindex(past.index, fill_value=0), atol=1e-15)
    drawn = analytics.decompose_scenarios(analytics.simulated_scenarios(split), split.exposures)
    wanted = split.result.at(date).table["component_var"]
    assert_allclose(drawn.table["component_var"], wanted, atol=0.02 * wanted.sum())
    bands = analytics.component_bands(split)
    assert_allclose(bands["component_var"], wanted)
    assert_allclose(merged(bands.T).T, analytics.component_bands(whole))


@each_preset
@pytest.mark.parametrize("method", ["component", "monte-carlo", "monte-carlo-quadratic"])
def test_peers_change_no_forecast(preset, method):
    models = (result_of(preset, peers).model for peers in (None, PEERS))
    assert_allclose(*(analytics.forecast(model, method).threshold(0.95) for model in models))


def test_an_event_splits_each_sides_specific_share():
    fits = [result_of(peers=peers).model.fit for peers in (None, PEERS)]
    whole, split = (analytics.compare_around(fit, WEEKS.index[90], 50) for fit in fits)
    assert split.exposures.equals(whole.exposures)
    assert split.shares.loc[FACTORS].equals(whole.shares.loc[FACTORS])
    for side, dates in ("before", split.before), ("after", split.after):
        r_squared = regression(fits[0], dates[-1], dates[0], 1.0).rsquared
        wanted = whole.shares[side][SPECIFIC] * np.array([r_squared, 1 - r_squared])
        assert_allclose(split.shares[side][OWN], wanted)


@pytest.mark.parametrize(
    ("peers", "message"),
    [
        (PEERS.reset_index(drop=True), "need dates"),
        (pd.concat([PEERS, PEERS]), "without repeats"),
        (PEERS.assign(Acme=0.0), "among its own peers"),
        (PEERS.assign(Late="high"), "must be numbers"),
        (PEERS.assign(Late=np.inf), "infinite"),
    ],
)
def test_faulty_peers_are_refused(peers, message):
    with pytest.raises(AnalysisError, match=message):
        result_of(peers=peers)


def test_a_factor_may_be_named_like_the_sector_only_without_peers():
    fit = fit_exposures(WEEKS.rename(columns={"Market": SECTOR}), "Acme")
    assert "sector" not in analytics.attribute_return(fit, "2000", "2030").largest_specific()
    with pytest.raises(AnalysisError, match="Rename that factor"):
        split_sector(fit, PEERS)


@each_preset
def test_an_industry_fund_serves_as_a_peer_whatever_it_holds_of_the_factors(preset):
    news = (DAYS["Acme"] - DAYS[FACTORS] @ [-0.3, 0.5, 1.1]) / 4
    noise = np.random.default_rng(2).normal(0, news.std(), len(news))
    days = DAYS.assign(Fund=DAYS[FACTORS] @ [0.4, -1, 1] + news + noise)
    fund = fit_exposures(
        weeks_of(days), "Fund", factors=FACTORS, settings=Settings.preset(preset), daily=days
    )
    parts = result_of(preset, fund.specific_returns).component_var[OWN].iloc[-1]
    # The fund's own return is half news and half noise.
    assert parts[SECTOR] / parts.sum() == pytest.approx(0.5, abs=0.15)


def test_the_us_airlines_share_much_of_their_specific_risk(shared):
    study = load_study(shared / "data" / "airlines.toml")
    fits = {name: fit_exposures(align(study, name).returns, name) for name in study.firms[:6]}
    specific = pd.DataFrame({name: fit.specific_returns for name, fit in fits.items()})
    delta = split_sector(fits["Delta"], specific.drop(columns="Delta"))
    parts = analytics.decompose(analytics.estimate_risk(delta)).component_var.loc["2024-03-06"]
    assert parts[SECTOR] / parts[OWN].sum() == pytest.approx(0.77, abs=0.005)
