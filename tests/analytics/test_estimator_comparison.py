import pytest

from analytics import Hedge, Settings, component_var, outlook, simulated_scenarios
from analytics.whatif.estimator_comparison import compare_estimators
from analytics.whatif.estimators import ESTIMATORS
from tests.support.builders import make_returns


def test_the_comparison_matches_a_plain_loop_over_the_horizon():
    now = outlook(component_var(make_returns(), "Acme", settings=Settings(horizon=4)))
    scenarios = simulated_scenarios(now).iloc[:400]
    held = now.exposures * [0.5, 1, 1, 1]

    def one_period_var(source=None, scale=1):
        totals = [
            sum(move * held[name] * (scale if name == source else 1) for name, move in row.items())
            for row in scenarios.to_dict("records")
        ]
        return -sorted(totals)[19]  # The 20th worst of 400 is the VaR at 95%.

    found = compare_estimators(now, Hedge({"Oil": 0.5}), scenarios)
    var = 1 - (1 - one_period_var()) ** 2
    for source in held.index:
        slope = (one_period_var(source, 1.1) - one_period_var(source, 0.9)) / 0.2
        without = 1 - (1 - one_period_var(source, 0)) ** 2
        assert found.brute_force[source] == pytest.approx(slope * var / one_period_var())
        assert found.incremental_var[source] == pytest.approx(var - without)
    assert list(found.components.columns) == list(ESTIMATORS)
    assert found.component_es.sum() > var
    for key, parts in found.components.items():
        gaps = [abs(part - found.brute_force[source]) for source, part in parts.items()]
        assert sum(parts) == pytest.approx(var)
        assert found.largest_gaps[key] == pytest.approx(max(gaps))
