"""How the fair value of the hedges alone moves with each market, without what they hedge."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.shocks import PRICE_STEP, RATE_STEP
from analytics.cashflow.terms import Trade
from analytics.cashflow.valuation import Pricer


def fair_value_changes(marked: MarkedBudget) -> pd.DataFrame:
    """Move one market's forwards by 10%, or by 100 basis points, and value the trades again.

    There is a row per market that an open trade is on or settles in. ``value`` is that of the
    trades on it. ``up`` and ``down`` are changes in the whole book's value, so a currency's include
    the conversion of trades that settle in it. All open months count, whatever the window. Options
    keep their volatility and their time value, and nothing is discounted.
    """
    marks, rows = marks_of(marked), {}
    book, is_open = marks.book, marks.is_open
    trades = [trade for trade in marks.trades if is_open[book.columns(trade)].any()]
    for row, (name, market) in enumerate(book.markets.items()):
        own = [trade for trade in trades if trade.market == name]
        converted = [each for each in trades if book.currency_row(book.markets[each.market]) == row]
        if not (touched := own + converted):
            continue
        now, changes = _value(marks, touched), []
        for sign in 1, -1:
            forwards = marks.forwards.copy()
            forwards[row] += sign * (RATE_STEP if market.is_rate else PRICE_STEP * forwards[row])
            changes.append(_value(replace(marks, forwards=forwards), touched) - now)
        rows[name] = [len(own), _value(marks, own), *changes]
    index = pd.Index(list(rows), name="market")
    return pd.DataFrame(list(rows.values()), index, ["trades", "value", "up", "down"])


def _value(marks: Marks, trades: Sequence[Trade]) -> float:
    pricer, is_open = Pricer(marks), marks.is_open
    return float(sum(pricer.value(trade) @ is_open for trade in trades))
