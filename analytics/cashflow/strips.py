"""A ticket as a treasurer deals it: one strip for each market, instrument and side."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.rows import rows_of
from analytics.cashflow.terms import TRADE_COLUMNS, Trade, read_trade
from analytics.cashflow.valuation import Pricer, described


def strips(marked: MarkedBudget, ticket: pd.DataFrame) -> pd.DataFrame:
    """The ticket's trades joined, in the columns that `trade_values` describes a trade with.

    ``volume`` is that of all the strip's ``months``, or for a rate their average balance. They lie
    from ``first`` to ``last``, perhaps with gaps. The strikes are averages by volume. ``cost`` is
    the premium of the months that are not over, in the reporting currency.
    """
    marks = marks_of(marked)
    groups: dict[Hashable, list[Trade]] = defaultdict(list)
    for row in rows_of(ticket, "trades", TRADE_COLUMNS):
        trade = read_trade(row, marks.book.markets)
        groups[trade.market, trade.type, trade.sign, trade.covers].append(trade)
    pricer = Pricer(marks)
    joined, months, costs = [], [], []
    for trades in groups.values():
        count = len({month for each in trades for month in range(each.first, each.last + 1)})
        strip = _joined(trades)
        if marks.book.markets[strip.market].is_rate:
            strip = replace(strip, volume=strip.volume / count)
        joined.append(strip)
        months.append(count)
        costs.append(sum(pricer.open_premium(each) for each in trades))
    return described(marks, joined).drop(columns="id").assign(months=months, cost=costs)


def _joined(trades: Sequence[Trade]) -> Trade:
    volumes = [each.volume * (each.last - each.first + 1) for each in trades]
    # In the engine's own prices, so that an inverted quote averages to the rate that is achieved.
    strikes = np.average([each.strikes for each in trades], axis=0, weights=volumes)
    return replace(
        trades[0],
        volume=sum(volumes),
        first=min(each.first for each in trades),
        last=max(each.last for each in trades),
        strikes=tuple(strikes),
    )
