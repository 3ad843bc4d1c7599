"""The slips of someone who starts from a DataFrame of prices, and what they are told."""

import inspect

import numpy as np
import pandas as pd
import pytest

import analytics
from analytics import AnalysisError, Hedge, Settings, cashflow, component_var, forecast, outlook


@pytest.fixture(scope="module")
def returns():
    oil, market, own = np.random.default_rng(0).normal(0, [0.04, 0.02, 0.005], (300, 3)).T
    columns = {"Airline": -0.3 * oil + 1.2 * market + own, "Oil": oil, "Market": market}
    return pd.DataFrame(columns, pd.date_range("2020-01-01", periods=300, freq="7D"))


@pytest.fixture(scope="module")
def result(returns):
    return component_var(returns, "Airline", market="Market")


@pytest.fixture(scope="module")
def tables(returns):
    line = {"line": "Fuel", "market": "Oil", "direction": "pay", "unit": "t", "2026-01": 1000}
    return {
        "currency": "USD",
        "as_of": returns.index[-1],
        "markets": pd.DataFrame([{"market": "Oil", "kind": "commodity", "price_unit": "USD/t"}]),
        "history": 700 * (1 + returns).cumprod(),
        "lines": pd.DataFrame([line]),
    }


def test_prices_in_place_of_returns_are_refused(returns):
    for prices in 50 * (1 + returns).cumprod(), 1 + returns:
        with pytest.raises(AnalysisError, match=r"Airline is always positive.*pct_change"):
            component_var(prices, "Airline")
        with pytest.raises(AnalysisError, match="holds prices or levels"):
            component_var(returns, "Airline", daily=prices)


def test_a_bill_that_always_earns_and_an_unused_price_are_not_refused(returns):
    bill = np.linspace(0.0001, 0.002, len(returns))
    table = returns.assign(Bill=bill, Price=50.0)
    assert 0 < component_var(table, "Airline", factors=["Oil", "Bill"]).at().var < 0.1


def test_a_table_of_another_shape_gets_its_cure(returns):
    for table, cure in (
        (returns.to_period("W"), "to_timestamp"),
        (returns.reset_index(), "set_index"),
        (pd.concat({"Close": returns}, axis=1), "several levels"),
    ):
        with pytest.raises(AnalysisError, match=cure):
            component_var(table, "Airline", market="Market")


def test_the_result_of_the_wrong_step_gets_its_cure(returns, result, tables):
    budget, hedge = cashflow.Budget(**tables), Hedge({"Oil": 0.5})
    for slip, cure in (
        (lambda: component_var(returns["Airline"], "Airline"), "a column for the share"),
        (lambda: component_var(returns, "Airline", settings="refined"), "Settings.preset"),
        (lambda: analytics.apply_hedge(result, hedge), "outlook(result)"),
        (lambda: analytics.apply_hedge(outlook(result), {"Oil": 0.5}), "Hedge({"),
        (lambda: analytics.replay_hedge(result, hedge), "outlook(result)"),
        (lambda: analytics.recommend_hedge(result), "outlook(result)"),
        (lambda: analytics.exposure_bands(result), "result.model.fit"),
        (lambda: analytics.coverage(result, 0.95), "forecast(result)"),
        (lambda: analytics.scorecard(result, 0.95), "forecast(result)"),
        (lambda: cashflow.cover(budget), "mark_to_market(budget)"),
        (lambda: cashflow.cash_flow_at_risk(budget), "simulate("),
        (lambda: cashflow.Budget(**tables | {"lines": [{"line": "Fuel"}]}), "DataFrame(rows)"),
    ):
        with pytest.raises(TypeError) as refusal:
            slip()
        assert cure in str(refusal.value)


def test_one_name_serves_for_a_list_of_one(returns, result):
    assert component_var(returns, "Airline", factors="Oil").model.fit.factors == ("Oil",)
    today = outlook(result)
    alone = analytics.recommend_hedge(today, "Oil", buys="Oil").hedge
    assert alone and alone == analytics.recommend_hedge(today, ["Oil"], buys=["Oil"]).hedge


def test_a_plain_date_finds_its_place_among_dates_with_a_time_zone(returns, result):
    zoned = returns.tz_localize("America/New_York")
    found, first, last = (
        component_var(zoned, "Airline", market="Market"),
        "2022-03-02",
        "2022-06-01",
    )
    assert found.at(first).var == result.at(first).var
    moves = [analytics.attribute_return(each.model.fit, first, last) for each in (found, result)]
    assert moves[0].total == moves[1].total
    episodes = [analytics.episode(each, first, last) for each in (zoned, returns)]
    assert episodes[0].moves == episodes[1].moves
    with pytest.raises(AnalysisError, match="'soon' is not a date"):
        result.at("soon")


def test_the_forecast_of_a_result_keeps_its_tail_law(returns):
    result = component_var(returns, "Airline", settings=Settings(tail="normal", confidence=0.99))
    np.testing.assert_allclose(-forecast(result).threshold(0.99), result.var.iloc[:-1])


def test_no_public_result_shows_itself_as_an_address():
    values = [getattr(module, name) for module in (analytics, cashflow) for name in module.__all__]
    classes = filter(inspect.isclass, values)
    assert [each.__name__ for each in classes if each.__repr__ is object.__repr__] == []


def test_a_summary_gives_single_values_and_names_the_rest(result):
    assert repr(outlook(result)) == (
        "<Outlook date=2025-09-24, periods_per_year=52, "
        "with result, exposures, factors, floor, settings>"
    )
    assert repr(forecast(result)) == "<Forecast of 248 periods, 2020-12-30 to 2025-09-24>"
