import math
from itertools import combinations
from statistics import mean

import pytest

from analytics import component_var, outlook, portfolio_var
from analytics.whatif.holdings import assemble_portfolio
from tests.support.builders import FACTORS, make_returns

HELD = {"Acme": 100, "Twin": -40, "Third": 25}
RETURNS = make_returns().assign(
    Twin=make_returns(seed=1)["Acme"], Third=make_returns(seed=2)["Acme"]
)
RESULTS = {firm: component_var(RETURNS, firm, factors=FACTORS) for firm in HELD}
DATE = RETURNS.index[150]


def test_the_summary_matches_a_plain_loop_on_the_chosen_date():
    found = assemble_portfolio(RESULTS, HELD, DATE)
    risk = portfolio_var([outlook(result, DATE) for result in RESULTS.values()], HELD)
    alone = [abs(amount) * RESULTS[firm].var[DATE] for firm, amount in HELD.items()]
    pairs = [risk.specific_correlation[one][other] for one, other in combinations(HELD, 2)]
    assert found.risk.var == risk.var
    assert found.gross == 165
    assert found.standalone_var == pytest.approx(sum(alone))
    assert found.mean_specific_correlation == pytest.approx(mean(pairs))
    for shares, table in (
        (found.holding_shares, risk.by_holding),
        (found.source_shares, risk.by_factor),
    ):
        parts = table["component_var"]
        assert shares.to_dict() == pytest.approx(
            {name: parts[name] / sum(parts) for name in parts.index}
        )


def test_a_holding_without_a_result_is_left_out_and_one_holding_has_no_correlation():
    found = assemble_portfolio({"Twin": RESULTS["Twin"]}, HELD, DATE)
    assert found.gross == 40
    assert found.risk.var == pytest.approx(40 * RESULTS["Twin"].var[DATE])
    assert math.isnan(found.mean_specific_correlation)
