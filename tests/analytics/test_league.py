from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics import AnalysisError, Settings, component_var, fit_exposures, forecast
from analytics.backtests.league import league
from analytics.backtests.scoring import diebold_mariano, quantile_losses
from analytics.backtests.tuning import tune_decays
from tests.support.builders import make_returns
from tests.support.fixed_forecasts import fixed

RETURNS = np.random.default_rng(0).normal(0, 0.01, 2000)
GRID = {"exposure_decays": (0.9, 0.999), "variance_decays": (0.8, 0.99)}


def tuned(returns, chosen=None, until=None, **grid):
    def fit(tried):
        return fit_exposures(returns, "Acme", settings=tried)

    return tune_decays(fit, chosen or Settings(), until, **GRID | grid)


def test_diebold_mariano_agrees_with_statsmodels():
    first, second = (quantile_losses(fixed(RETURNS, v), 0.95).to_numpy() for v in (0.011, 0.01))
    fit = sm.OLS(first - second, np.ones(2000)).fit(cov_type="HAC", cov_kwds={"maxlags": 7})
    found = diebold_mariano(first, second, 0.95)
    assert (found.t_value, found.p_value) == pytest.approx((fit.tvalues[0], fit.pvalues[0]))


def test_the_true_model_leads_and_the_others_err_on_their_own_sides():
    volatilities = {"low": 0.006, "high": 0.016, "true": 0.01, "twin": 0.01}
    table = league({name: fixed(RETURNS, v) for name, v in volatilities.items()}, 0.95)
    assert {
        place.method: (
            place.rank == 1,
            place.scorecard.coverage.verdict,
            place.against_leader.standing,
        )
        for place in table.places
    } == {
        "true": (True, "consistent", "indistinguishable"),
        "twin": (True, "consistent", "indistinguishable"),
        "low": (False, "understates", "worse"),
        "high": (False, "overstates", "worse"),
    }


def test_methods_share_their_dates_and_a_very_short_record_cuts_no_other():
    starts = {"whole": 0, "late": 500, "short": 1900}
    table = league({name: fixed(RETURNS, 0.01, start) for name, start in starts.items()}, 0.95)
    assert table.left_out == {"short": 100}
    assert table.place("whole").scorecard == table.place("late").scorecard
    assert table.place("whole").scorecard.coverage.observations == 1500


def test_a_few_calm_periods_prove_nothing():
    table = league({"low": fixed(RETURNS[:9], 0.02), "high": fixed(RETURNS[:9], 0.03)}, 0.99)
    assert table.place("high").against_leader.standing == "too little data"
    with pytest.raises(AnalysisError, match="No forecast had come due"):
        league({"none": fixed(RETURNS[:0], 0.01)}, 0.95)


def test_each_cell_of_the_map_is_that_pairs_own_backtest():
    returns, chosen = make_returns(300), Settings.preset("paper", confidence=0.9)
    found = tuned(returns, chosen)
    assert len(found.losses) == 9 and found.best == found.losses["earlier"].idxmin()
    for (exposure, variance), row in found.losses.iterrows():
        tried = replace(chosen, exposure_decay=exposure, variance_decay=variance)
        model = component_var(returns, "Acme", settings=tried).model
        losses = quantile_losses(forecast(model, "component", tried), 0.9)
        assert row.tolist() == pytest.approx([losses.iloc[:124].mean(), losses.iloc[124:].mean()])
    assert found.outcome.excess == pytest.approx(found.excess["later"][found.best])


@settings(max_examples=8)
@given(st.integers(0, 999))
def test_the_later_half_has_no_say_in_the_choice(seed):
    returns = make_returns(300, seed)
    changed = returns.copy()
    first = tuned(returns)
    changed.loc[first.later[0] :] *= -3
    second = tuned(changed)
    assert second.best == first.best and second.losses["earlier"].equals(first.losses["earlier"])
    until = first.earlier[-1]
    assert tuned(changed, until=until).losses.equals(tuned(returns, until=until).losses)


def test_a_choice_that_stops_working_is_called_worse():
    returns = make_returns(3000)
    # Volatility is steady in the first half, and then swings.
    swings = np.where(np.arange(3000) < 1526, 1, 4.0 ** np.sin(np.arange(3000) / 25))
    grid = {"exposure_decays": (), "variance_decays": (0.995,)}
    found = tuned(returns.mul(swings, axis=0), Settings(variance_decay=0.8), **grid)
    assert (found.best, found.outcome.standing) == ((0.99, 0.995), "worse")


def test_impossible_decays_are_skipped_and_a_short_record_is_refused():
    found = tuned(make_returns(200), exposure_decays=(0.5, 0.9))
    assert set(found.losses.index.get_level_values("exposure_decay")) == {0.9, 0.99}
    with pytest.raises(AnalysisError, match="needs 100 past forecasts, and there are 48"):
        tuned(make_returns(100))
