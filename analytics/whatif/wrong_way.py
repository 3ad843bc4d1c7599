"""Trades that add to a firm's own exposure to a factor."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from analytics.model.estimates import estimates_of
from analytics.whatif.hedge_rule import hedging_sides
from analytics.whatif.hedges import Hedge, forward_notionals
from analytics.whatif.outlook import Outlook


@dataclass(frozen=True)
class WrongWay:
    """A forward or an option that is on the wrong side of its factor."""

    factor: str
    instrument: Literal["forward", "option"]
    gains_on_a_rise: bool


def sides_on_date(outlook: Outlook, buys: Collection[str], sells: Collection[str]) -> pd.DataFrame:
    """`hedging_sides` on the outlook's date: by factor, may_buy, may_sell and usual."""
    estimates, today = estimates_of(outlook.result.model), estimates_of(outlook)
    sides = hedging_sides(estimates, today.rows(buys), today.rows(sells))
    position = estimates.position(outlook.date)
    columns = {name: values[:, position] for name, values in vars(sides).items()}
    return pd.DataFrame(columns, list(outlook.factors))


def wrong_way_trades(outlook: Outlook, hedge: Hedge, sides: pd.DataFrame) -> list[WrongWay]:
    """The hedge's forwards and option that ``sides``, from `sides_on_date`, does not allow."""
    amounts = forward_notionals(outlook, hedge)
    trades = [
        WrongWay(factor, "forward", bool(amounts[row] > 0))
        for row, factor in enumerate(outlook.factors)
        if amounts[row]
    ]
    if hedge.option and hedge.option.notional:
        trades.append(WrongWay(hedge.option.factor, "option", hedge.option.buys_call))
    return [
        trade
        for trade in trades
        if not sides["may_buy" if trade.gains_on_a_rise else "may_sell"][trade.factor]
    ]
