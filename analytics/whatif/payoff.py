"""What the share and an option on one of its factors gain by the option's expiry."""

import pandas as pd

from analytics.arrays import Array
from analytics.whatif.options import PricedOption


def payoff_at_expiry(priced: PricedOption, exposure: float, moves: Array) -> pd.DataFrame:
    """The gain for each move of the option's factor, while the other sources hold still.

    Args:
        priced: The option, with its premium.
        exposure: The share's exposure to the factor, after any forwards.
        moves: The factor's returns from today to expiry, in decimals.

    Returns:
        Gains as fractions of market value, with a row per move. The columns are share, option
        (after its premium) and together.
    """
    index = pd.Index(moves, name="factor_move")
    table = pd.DataFrame({"share": exposure * moves}, index)
    table["option"] = priced.profit(moves, priced.option.maturity)
    table["together"] = table.sum(axis=1)
    return table
