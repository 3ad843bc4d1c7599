"""What further trades would change, on the same paths."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.cashflow.budget import MOST_TRADES, first_open_month
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.policy import volumes_of
from analytics.cashflow.position import position_of_trades
from analytics.cashflow.risk import CashFlowAtRisk, cash_flow_at_risk, cfar_and_shortfall, risk_of
from analytics.cashflow.rows import month_name, rows_of
from analytics.cashflow.simulation import Simulation, paths_of
from analytics.cashflow.terms import TRADE_COLUMNS, Trade, read_trade
from analytics.cashflow.tickets import propose
from analytics.cashflow.valuation import Pricer
from analytics.errors import AnalysisError
from analytics.summary import Summarised

_COVERS = np.arange(25) / 20


@dataclass(frozen=True, eq=False, repr=False)
class Trial(Summarised):
    """The effect of further trades, as `try_trades` returns it.

    Attributes
    ----------
    trades : pandas.DataFrame
        The trades that were tried.
    premium : float
        What they cost in all, in the reporting currency. It is negative if the firm receives it.
    before, after : CashFlowAtRisk
        The risk without and with them. ``after`` bears the premium of the window's months.
    outcomes : pandas.DataFrame
        A row per path, with the window's cash against budget ``before`` and ``after``.
    marked : MarkedBudget
        The budget with the trades, for `cover`, `sensitivities` and the like.
    """

    trades: pd.DataFrame
    premium: float
    before: CashFlowAtRisk
    after: CashFlowAtRisk
    outcomes: pd.DataFrame
    marked: MarkedBudget

    @property
    def cfar_change(self) -> float:
        """CFaR after less CFaR before, so that a negative change is less risk."""
        return self.after.cfar - self.before.cfar


def try_trades(simulation: Simulation, trades: pd.DataFrame, confidence: float = 0.95) -> Trial:
    """Add trades to the hedges, and measure the risk again on the same paths.

    Parameters
    ----------
    simulation : Simulation
        The result of `simulate`.
    trades : pandas.DataFrame
        A row per trade, in the columns of the hedges and on the budget's markets. An option without
        a ``premium`` costs what it is worth. Months that are over are left out of a trade.
    confidence : float, default 0.95
        The confidence of the CFaR.

    Returns
    -------
    Trial

    Raises
    ------
    AnalysisError
        If a row is faulty, or a trade runs beyond the budget's last month.
    """
    marked, paths = with_trades(simulation.marked, trades), paths_of(simulation)
    marks = marks_of(marked)
    added = marks.hedges[-1]
    hedged = paths.hedged + marks.cash(added, marks.prices_after(paths.moves))
    return Trial(
        trades=trades,
        premium=float(added.premium.sum()),
        before=cash_flow_at_risk(simulation, confidence),
        after=risk_of(marked, paths.unhedged, hedged, confidence),
        outcomes=pd.DataFrame({"before": simulation.outcomes["hedged"], "after": hedged.total}),
        marked=marked,
    )


def with_trades(marked: MarkedBudget, table: pd.DataFrame) -> MarkedBudget:
    """The budget with further trades, whose premiums are still to be paid."""
    marks = marks_of(marked)
    trades = _open_trades(marks, table)
    pricer, premium = Pricer(marks), np.zeros_like(marks.forwards)
    for trade in trades:
        premium[marks.book.row(trade.market)] += pricer.premium(trade)
    added = replace(position_of_trades(marks.book, trades), premium=premium)
    return replace(
        marked,
        _marks=replace(marks, trades=(*marks.trades, *trades), hedges=(*marks.hedges, added)),
    )


def _open_trades(marks: Marks, table: pd.DataFrame) -> list[Trade]:
    if len(table) > 2 * MOST_TRADES:
        raise AnalysisError(f"At most {2 * MOST_TRADES:,} trades can be tried at once. Try fewer.")
    book, start, trades = marks.book, first_open_month(marks.date), []
    for row in rows_of(table, "trades to try", TRADE_COLUMNS):
        trade = read_trade(row, book.markets)
        if trade.last > book.months[-1]:
            raise row.fault(
                f"the budget ends in {month_name(book.months[-1])}. End the trade by then."
            )
        if trade.last >= start:
            trades.append(replace(trade, first=max(trade.first, start)))
    return trades


def cover_curve(simulation: Simulation, market: str, confidence: float = 0.95) -> pd.DataFrame:
    """``cfar`` and ``es`` by the market's cover over the window, from 0% to 120%.

    Each point adds the same share, ``added``, of every open month's exposure in swaps, as `propose`
    does. ``is_now`` marks today's cover, and ``is_least`` the point with the least CFaR.
    """
    marks, paths = marks_of(simulation.marked), paths_of(simulation)
    volumes, row = volumes_of(marks), marks.book.row(market)
    if not (exposure := volumes.exposure[row, marks.ahead].sum()):
        raise AnalysisError(
            f"No exposure to {market} is left in the window. Choose another market."
        )
    now = volumes.hedged[row, marks.ahead].sum() / exposure
    swaps = position_of_trades(
        marks.book, _open_trades(marks, propose(simulation.marked, market, 1.0))
    )
    full_cover, total = marks.cash(swaps, marks.prices_after(paths.moves)).total, paths.hedged.total
    covers = np.union1d(_COVERS[~np.isclose(_COVERS, now)], [now])
    risks = [cfar_and_shortfall(total + (each - now) * full_cover, confidence) for each in covers]
    table = pd.DataFrame(risks, pd.Index(covers, name="cover"), ["cfar", "es"])
    is_least = np.arange(len(covers)) == table["cfar"].argmin()
    return table.assign(added=covers - now, is_now=covers == now, is_least=is_least)
