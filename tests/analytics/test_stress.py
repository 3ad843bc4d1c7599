from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analytics import (
    AnalysisError,
    Hedge,
    Option,
    Settings,
    component_var,
    episode,
    outlook,
    reverse_stress,
    stress_test,
    worst_stretches,
)
from tests.support.builders import FACTORS, make_returns

RETURNS = make_returns()
NOW = outlook(component_var(RETURNS, "Acme", market="Market"))
PLAIN = outlook(component_var(RETURNS, "Acme"))


def test_a_shock_with_the_others_held_uses_the_exposure_with_the_market_fixed():
    found = stress_test(NOW, {"Oil": -0.3}, Hedge({"Oil": 0.5}))
    assert_allclose(found.table["unhedged"], [-0.3 * PLAIN.exposures["Oil"], 0, 0, 0], atol=1e-12)
    assert found.hedged - found.unhedged == pytest.approx(0.15 * NOW.exposures["Oil"])


def test_the_others_follow_by_a_weighted_regression_on_the_shocked():
    root = np.sqrt(0.94 ** np.arange(200)[::-1])
    slopes = np.linalg.lstsq(RETURNS[["Oil", "Euro"]].mul(root, axis=0), RETURNS["Market"] * root)[
        0
    ]
    found = stress_test(NOW, {"Oil": -0.3, "Euro": 0.0}, follow=True)
    assert_allclose(found.table["move"], [-0.3, 0, -0.3 * slopes[0], 0], atol=1e-12)


def test_a_put_stops_the_loss_beyond_its_strike():
    put = Option(
        factor="Market", kind="put", notional=PLAIN.exposures["Market"], strike=0.95, maturity=0.02
    )
    deep, deeper = (stress_test(NOW, {"Market": fall}, Hedge(option=put)) for fall in (-0.3, -0.5))
    assert deeper.unhedged < deep.unhedged and deeper.hedged == pytest.approx(deep.hedged)


def test_no_stress_loses_more_than_everything():
    found = stress_test(NOW, {"Market": -0.9, "Oil": 2})
    assert found.capped and found.unhedged == pytest.approx(-1)


def test_a_full_hedge_of_a_loss_that_is_cut_gains_nothing():
    found = stress_test(PLAIN, {"Market": -1}, Hedge({"Market": 1}))
    assert found.capped and (found.unhedged, found.hedged) == pytest.approx((-1, 0))


def test_an_episode_compounds_the_periods_that_cover_it():
    found = episode(RETURNS[FACTORS], "2011-01-07", "2011-01-24")
    assert (str(found.first.date()), str(found.last.date())) == ("2011-01-05", "2011-01-26")
    assert found.moves["Oil"] == pytest.approx(
        (1 + RETURNS["Oil"]["2011-01-12":"2011-01-26"]).prod() - 1
    )
    with pytest.raises(AnalysisError, match="does not cover"):
        episode(RETURNS[FACTORS], "2009-01-01", "2011-01-01")
    with pytest.raises(AnalysisError, match="has a gap"):
        episode(RETURNS[FACTORS].drop(RETURNS.index[53:58]), "2011-01-01", "2011-03-01")


def test_the_worst_stretch_is_the_worst_of_all_and_none_overlap():
    found = worst_stretches(NOW, RETURNS[FACTORS], 4)
    every = [
        episode(RETURNS[FACTORS], a, b)
        for a, b in zip(RETURNS.index, RETURNS.index[4:], strict=False)
    ]
    assert (
        found[0].first == min(every, key=lambda each: stress_test(NOW, each.moves).unhedged).first
    )
    ordered = sorted(found, key=lambda each: each.first)
    assert len(found) == 5 and all(a.last <= b.first for a, b in pairwise(ordered))


@pytest.mark.parametrize("horizon", [1, 13])
def test_reverse_stress_at_the_var_gives_back_its_components_and_its_chance(horizon):
    result = component_var(RETURNS, "Acme", settings=Settings(horizon=horizon))
    found = reverse_stress(outlook(result), result.at().var)
    assert_allclose(-found.stress.table["unhedged"], result.at().table["component_var"])
    assert found.probability == pytest.approx(0.05)


def test_no_other_factor_moves_with_that_loss_are_likelier():
    found = reverse_stress(NOW, 0.1, factors_only=True).stress
    assert (found.unhedged, found.table["move"].iloc[-1]) == pytest.approx((-0.1, 0))
    inverse = np.linalg.inv(PLAIN.result.model.covariance("2030").iloc[:3, :3])
    best, exposures = found.table["move"].to_numpy()[:3], PLAIN.exposures.to_numpy()[:3]
    for step in np.random.default_rng(0).normal(0, 0.003, (50, 3)):
        other = best + step - exposures * (step @ exposures) / (exposures @ exposures)
        assert other @ inverse @ other > best @ inverse @ best
