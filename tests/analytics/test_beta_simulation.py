from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from analytics import SPECIFIC, AnalysisError
from analytics.methods.beta.outlook import beta_outlook
from analytics.methods.beta.simulation import Recipe, simulate
from benchmarks.semenov import PUBLISHED, read_returns, reproduce
from tests.support.builders import FACTORS, make_returns

recipes = st.builds(
    Recipe,
    decay=st.sampled_from([1.0, 0.99, 0.8]),
    window=st.sampled_from([12, 30]),
    horizon=st.sampled_from([1, 3]),
    specific=st.booleans(),
    depth=st.sampled_from([None, 60]),
)


def inputs(length=400, own=200, seed=0):
    """A firm that is younger than its factors, and a risk-free return."""
    table = make_returns(length, seed)
    rate = pd.Series(np.linspace(0.002, 0.0001, length), table.index)
    return table["Acme"].iloc[-own:], table[FACTORS], rate


@pytest.fixture(scope="module")
def french(shared):
    return read_returns(shared / "data" / "fama-french-1963-2004.csv")


def test_semenovs_tables_two_and_three(french):
    """French has revised the data since 2005, which is what the tolerances allow for."""
    ours = reproduce(french, 1)
    gaps = {name: (table - PUBLISHED[name]).abs().to_numpy() for name, table in ours.items()}
    assert gaps["II"].max() <= 0.5
    assert gaps["III"].max() <= 1.25 and gaps["III"].mean() <= 0.25
    # From a separate computation on this very data, so to the last digit.
    row = ours["II"].loc["downside", 0.99].round(2).tolist()
    assert row == [1.40, 1.40, 1.13, 1.37, 1.33, 1.47, 1.37]


def test_semenovs_tables_four_and_five(french):
    """The data's revision may move a cell by two standard errors of a rate over 500 periods."""
    ours = reproduce(french, 10)
    for name, level in ("IV", 0.01), ("V", 0.05):
        error = 100 * np.sqrt(level * (1 - level) / 500)
        gaps = (ours[name] - PUBLISHED[name]).abs().to_numpy()
        assert gaps.max() <= 2 * error and gaps.mean() <= error / 2


def test_ten_day_periods_are_those_of_table_one(french):
    """The S&P 500 is never revised: the paper's mean is 0.3231% and its variance 9.6265."""
    returns = 100 * simulate(french["SP500"], french[["SMB"]], Recipe(horizon=10)).returns
    assert returns.mean() == pytest.approx(0.3231, abs=1e-4)
    assert returns.var() == pytest.approx(9.6265, abs=0.005)


def by_hand(share, factors, rate, date, decay, level):
    """One date's forecast, from statsmodels and plain loops."""
    share, factors = share.loc[:date], factors.loc[:date]
    excess, moves = (share - rate).dropna(), factors.loc[share.index]

    def fit(stop):
        rows = slice(stop - 50, stop)
        return sm.OLS(excess.iloc[rows], sm.add_constant(moves.iloc[rows])).fit().params[FACTORS]

    errors = [
        (excess.iloc[row] - fit(max(row, 50)) @ moves.iloc[row])
        * (1 if row >= 50 else (53 / 47) ** 0.5)
        for row in range(len(share))
    ]
    older = len(factors) - len(share)
    turns = sorted(range(len(errors)), key=lambda row: (0.5 + row * 0.6180339887) % 1)
    specific = [errors[turns[row % len(errors)]] for row in range(older)] + errors
    values = rate.loc[:date] + factors @ fit(len(share)) + specific
    weights = decay ** np.arange(len(values))[::-1]

    def tail(sign):
        reached = total = 0
        for value, weight in sorted(zip(sign * values, weights / weights.sum(), strict=True)):
            if reached + weight >= level - 1e-12:
                return sign * value, (total + (level - reached) * value) / level
            reached, total = reached + weight, total + weight * value
        raise AssertionError

    return [*tail(1), tail(-1)[0]]


@pytest.mark.parametrize("decay", [1.0, 0.97])
def test_forecasts_agree_with_a_plain_loop(decay):
    share, factors, rate = inputs(300, 70)
    run = simulate(share, factors, Recipe(decay=decay), risk_free=rate)
    bounds = run.bounds([0.95])[0.95]
    assert list(bounds.index) == list(share.index[49:])
    # On the last date, 5% of 300 scenarios is a whole number.
    for date in share.index[[49, -1]]:
        np.testing.assert_allclose(
            bounds.loc[date], by_hand(share, factors, rate, date, decay, 0.05)
        )
    record = run.outcomes(bounds)
    assert list(record.index) == list(share.index[50:])
    np.testing.assert_array_equal(record["lower"], bounds["lower"].iloc[:-1])


@given(recipes, st.integers(0, 9), st.integers(300, 398))
def test_later_data_changes_no_forecast(recipe, seed, stop):
    share, factors, rate = inputs(seed=seed)
    date = factors.index[stop]
    whole = simulate(share, factors, recipe, risk_free=rate, anchor=date).bounds([0.9])[0.9]
    cut = simulate(share.loc[:date], factors.loc[:date], recipe, risk_free=rate.loc[:date])
    assert date in whole.index
    pd.testing.assert_frame_equal(cut.bounds([0.9])[0.9], whole.loc[:date], rtol=1e-10)


@given(recipes, st.integers(0, 9), st.integers(-20, -1), st.sampled_from([0.9, 0.95, 0.975]))
def test_one_dates_outlook_equals_the_batch_and_adds_up(recipe, seed, row, confidence):
    share, factors, rate = inputs(seed=seed)
    run = simulate(share, factors, recipe, risk_free=rate)
    bounds = run.bounds([confidence])[confidence].iloc[row]
    found = beta_outlook(run, bounds.name, confidence)
    np.testing.assert_allclose([-found.var, -found.es, found.gain], bounds, atol=1e-7)
    assert found.es >= found.var - 1e-12
    assert found.sources.sum() == pytest.approx(found.es)
    assert found.histogram()["weight"].sum() == pytest.approx(1)


def test_a_single_firm_needs_its_specific_scenarios():
    table = make_returns(3000, exposures=(0.1, 0, 0.3))

    def breached(specific):
        run = simulate(table["Acme"], table[FACTORS], Recipe(specific=specific))
        return run.outcomes(run.bounds([0.95])[0.95])[["downside", "upside"]].mean()

    # Three standard errors of a 5% rate over 2,950 periods.
    np.testing.assert_allclose(breached(True), 0.05, atol=0.012)
    assert (breached(False) > 0.15).all()


def test_a_crash_from_before_the_firms_history_is_a_scenario():
    share, factors, _ = inputs(400, 50)
    crashed = factors.copy()
    crashed.iloc[10:15, 2] = -0.3
    calm, found = (
        beta_outlook(simulate(share, each), share.index[-1], 0.99) for each in (factors, crashed)
    )
    assert len(found.scenarios) == 400 and found.var > 2 * calm.var


def test_a_wild_first_year_is_not_lent_to_all_the_older_scenarios():
    share, factors, _ = inputs(400, 300)
    share = share * np.where(np.arange(300) < 100, 3, 1)
    whole, own = (
        beta_outlook(simulate(share, each), share.index[-1], 0.95).specific_volatility
        for each in (factors, factors.iloc[100:])
    )
    # Lending the first hundred would raise it by about 16%.
    assert whole == pytest.approx(own, rel=0.05)


def test_typed_betas_stand_in_for_a_history():
    _, factors, _ = inputs()
    run, date = simulate(None, factors), factors.index[-1]
    found = beta_outlook(run, date, 0.99, {"Market": 1.5})
    assert found.estimated is None and found.sources[SPECIFIC] == 0
    assert found.var == pytest.approx(-1.5 * factors["Market"].nsmallest(4).iloc[-1])
    assert found.es == pytest.approx(-1.5 * factors["Market"].nsmallest(4).mean())
    assert found.gain == pytest.approx(1.5 * factors["Market"].nlargest(4).iloc[-1])
    alone = beta_outlook(run, date, 0.95, {"Market": 0}, specific_volatility=0.02)
    # The unit-variance Student-t quantile; 400 points place it within a few percent.
    assert alone.var == pytest.approx(1.5608 * 0.02, rel=0.05)


def test_a_typed_beta_replaces_only_its_own_estimate():
    share, factors, _ = inputs()
    run = simulate(share, factors)
    before, after = (beta_outlook(run, share.index[-1], 0.95, t) for t in ({}, {"Oil": 2}))
    moved = after.scenarios["return"] - before.scenarios["return"]
    np.testing.assert_allclose(moved, (2 - before.betas["Oil"]) * factors["Oil"], atol=1e-15)
    resized = beta_outlook(run, share.index[-1], 0.95, specific_volatility=0.1)
    assert resized.specific_volatility == pytest.approx(0.1)


def test_no_loss_passes_everything():
    _, factors, _ = inputs()
    found = beta_outlook(simulate(None, factors), factors.index[-1], 0.99, {"Oil": 20})
    assert found.var == found.es == 1 and found.sources.sum() == pytest.approx(1)


def test_long_periods_are_compounded_and_skip_a_gap():
    share, factors, _ = inputs(100, 95)
    run = simulate(share.drop(share.index[50:54]), factors, Recipe(horizon=10))
    assert list(run.returns.index) == list(factors.index[[19, 29, 39, 49, 69, 79, 89, 99]])
    assert run.returns.iloc[-1] == pytest.approx((1 + share.iloc[-10:]).prod() - 1)


def test_pegged_and_repeated_factors_get_no_beta_and_a_suspended_share_no_forecast():
    share, factors, _ = inputs()
    plain = simulate(share, factors).betas
    odd = simulate(share, factors.assign(Peg=0.0, Again=factors["Oil"])).betas
    np.testing.assert_allclose(odd[FACTORS], plain)
    assert not odd[["Peg", "Again"]].any(axis=None)
    halted = simulate(share.mask(share.index >= share.index[-8], 0), factors)
    assert halted.betas.index[-1] == share.index[-5]


def test_mistakes_name_their_cure():
    share, factors, rate = inputs(80, 60)
    run, date = simulate(share, factors), share.index[-1]
    assert run.bounds([0.99])[0.99].empty
    mistakes = {
        "at least 100 observations": lambda: beta_outlook(run, date, 0.99),
        "Betas need 50 returns": lambda: beta_outlook(run, share.index[10], 0.9),
        "no factor 'Gold'": lambda: beta_outlook(run, date, 0.9, {"Gold": 1}),
        "not a number": lambda: beta_outlook(run, date, 0.9, {"Oil": np.nan}),
        "zero or more": lambda: beta_outlook(run, date, 0.9, specific_volatility=-1),
        "Confidence is 99": lambda: run.bounds([99]),
        "decay is 99": lambda: Recipe(decay=99),
        "horizon is 0": lambda: replace(run.recipe, horizon=0),
        "at least one factor": lambda: simulate(share, factors[[]]),
        "covers them": lambda: simulate(share, factors, risk_free=rate * np.nan),
        "divide percentages": lambda: simulate(100 * share, factors),
    }
    for message, mistake in mistakes.items():
        with pytest.raises(AnalysisError, match=message):
            mistake()
