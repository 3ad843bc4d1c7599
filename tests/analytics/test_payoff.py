import numpy as np
import pytest

from analytics.whatif.options import Option, price_option
from analytics.whatif.payoff import payoff_at_expiry


def test_a_put_pays_below_its_strike_and_costs_its_premium():
    put = price_option(Option(factor="Oil", kind="put", notional=0.4, strike=0.9, maturity=1), 0.3)
    moves = [-0.5, -0.2, -0.05, 0.0, 0.3]
    found = payoff_at_expiry(put, 0.6, np.array(moves))
    for move in moves:
        share = 0.6 * move
        option = 0.4 * max(0.9 - (1 + move), 0) - put.premium
        expected = {"share": share, "option": option, "together": share + option}
        assert found.loc[move].to_dict() == pytest.approx(expected)
