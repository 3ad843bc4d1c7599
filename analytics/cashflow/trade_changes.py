"""Which trades are new, amended, gone or matured from one version of a budget to the next."""

from collections import defaultdict
from collections.abc import Hashable

import pandas as pd

from analytics.cashflow.budget import first_open_month
from analytics.cashflow.marks import Marks
from analytics.cashflow.terms import SWAPS, Trade
from analytics.cashflow.valuation import described


def trade_changes(before: Marks, after: Marks) -> pd.DataFrame:
    """A row per trade that differs, with its ``change``. Only months that are not over count.

    Trades are matched by their terms, so neither a new id nor dropping a trade's settled months
    is a change. Of the others, those that share an id are one amended trade.
    """
    start = first_open_month(after.date)
    unmatched: dict[Hashable, list[Trade]] = defaultdict(list)
    for trade in before.trades:
        if trade.last >= start:
            unmatched[_terms(trade, start)].append(trade)
    added = []
    for trade in after.trades:
        if trade.last < start:
            continue
        if twins := unmatched[_terms(trade, start)]:
            twins.remove(next((twin for twin in twins if twin.id == trade.id), twins[0]))
        else:
            added.append(trade)
    removed = [trade for twins in unmatched.values() for trade in twins]
    amended = {_name(trade) for trade in added} & {_name(trade) for trade in removed}
    was_open = first_open_month(before.date)
    groups = {
        "new": (after, [trade for trade in added if _name(trade) not in amended]),
        "amended": (after, [trade for trade in added if _name(trade) in amended]),
        "gone": (before, [trade for trade in removed if _name(trade) not in amended]),
        "matured": (before, [trade for trade in before.trades if was_open <= trade.last < start]),
    }
    tables = [described(*group).assign(change=change) for change, group in groups.items()]
    table = pd.concat([each for each in tables if len(each)] or tables[:1], ignore_index=True)
    return table[["change", *table.columns[:-1]]]


def _name(trade: Trade) -> tuple[str, str]:
    return trade.id, trade.market


def _terms(trade: Trade, start: int) -> Hashable:
    """Numbers are rounded, since a total that is spread over fewer months divides differently."""
    kind = "swap" if trade.type in SWAPS else trade.type
    numbers = tuple(f"{number:.9g}" for number in (trade.volume, *trade.strikes))
    months = max(trade.first, start), trade.last
    return trade.market, kind, trade.sign, numbers, months, trade.covers
