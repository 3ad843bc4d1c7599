import math

import pandas as pd
import pytest

from analytics import SPECIFIC, Episode, Hedge, Stress, component_var, outlook, reverse_stress
from analytics.whatif.stress_findings import (
    chief_cause,
    costliest,
    covered_episodes,
    effect_by_hedge,
    leading_moves,
    repeat_episodes,
)
from tests.support.builders import FACTORS, make_returns

RETURNS = make_returns(300)  # 2010 to 2015
NOW = outlook(component_var(RETURNS, "Acme"))


def stress_of(*effects):
    """A stress in which each source's move is twice its effect."""
    table = pd.DataFrame({"unhedged": effects, "hedged": 0.0}, [*FACTORS, SPECIFIC])
    return Stress(table.assign(move=2 * table["unhedged"]), capped=False)


def test_only_the_episodes_within_the_history_are_given():
    found = covered_episodes(RETURNS[FACTORS])
    assert list(found) == ["Oil price fall, 2014"]
    growth = math.prod(1 + move for move in RETURNS["Oil"]["2014-06-20":"2015-01-28"])
    assert found["Oil price fall, 2014"].moves["Oil"] == pytest.approx(growth - 1)


def test_the_costliest_episode_is_that_of_a_plain_loop_whatever_the_hedge():
    moves = {"Rally": {"Market": 0.4}, "Crash": {"Market": -0.2, "Oil": 0.1}, "Oil": {"Oil": 0.2}}
    episodes = {name: Episode(NOW.date, NOW.date, each) for name, each in moves.items()}
    found = repeat_episodes(NOW, episodes, Hedge({"Market": 1}))
    effects = {
        name: sum(NOW.exposures[factor] * size for factor, size in each.items())
        for name, each in moves.items()
    }
    assert {name: each.unhedged for name, each in found.items()} == pytest.approx(effects)
    assert found["Crash"].hedged == pytest.approx(0.1 * NOW.exposures["Oil"])
    assert found["Oil"].hedged < found["Crash"].hedged
    assert costliest(found) == min(effects, key=effects.get) == "Crash"


def test_the_chief_cause_is_a_factor_on_the_side_of_the_total():
    assert chief_cause(stress_of(0.2, -0.1, -0.05, -0.5)) == "Euro"
    assert chief_cause(stress_of(-0.2, 0.05, 0.1, 0.5)) == "Market"


def test_leading_moves_are_the_costliest_few_that_matter():
    stress = stress_of(-0.02, -0.004, 0.004, -0.08)
    assert list(leading_moves(stress, 0.1).items()) == [(SPECIFIC, -0.16), ("Oil", -0.04)]
    assert list(leading_moves(stress, 0.1, most=1).index) == [SPECIFIC]


def test_a_hedge_removes_its_share_of_a_factor_and_leaves_the_firms_own_move():
    stress = reverse_stress(NOW, 0.15).stress
    hedges = {"Half": Hedge({"Oil": 0.5}), "All": Hedge(dict.fromkeys(FACTORS, 1))}
    found = effect_by_hedge(NOW, stress, hedges | {"Unknown": Hedge({"Gold": 1})})
    for name, hedge in hedges.items():
        parts = stress.table["unhedged"].items()
        expected = sum(part * (1 - hedge.ratios.get(source, 0)) for source, part in parts)
        assert found[name] == pytest.approx(expected)
    assert math.isnan(found["Unknown"])
