"""Lines and trades as cash that depends on each month's price."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import Array
from analytics.cashflow.budget import Book
from analytics.cashflow.terms import SWAPS, Line, Trade

_DAYS_A_YEAR = 360
_FEW_STRIKES = 4


@dataclass(frozen=True, eq=False)
class Position:
    """Cash in each market's currency: ``slope * price + fixed``, plus the payoff of calls.

    A put is held as a call less a forward. Arrays are (markets, months).
    """

    slope: Array
    fixed: Array
    strikes: tuple[Array, ...]
    """For each market, the distinct strikes in ascending order."""
    calls: tuple[Array, ...]
    """For each market, the volumes (strikes, months)."""
    premium: Array
    """What is still to be paid, in the reporting currency."""

    def holds(self, row: int) -> bool:
        return bool(self.slope[row].any() or self.fixed[row].any() or self.calls[row].any())

    def cash(self, row: int, window: slice, prices: Array) -> Array:
        """One market's cash (months, scenarios) at prices of that shape."""
        cash = self.slope[row, window, None] * prices
        cash += self.fixed[row, window, None]
        for month, volumes in enumerate(self.calls[row][:, window].T):
            if (held := volumes != 0).any():
                cash[month] += _payoff(self.strikes[row][held], volumes[held], prices[month])
        return cash


def _payoff(strikes: Array, volumes: Array, prices: Array) -> Array:
    if len(strikes) <= _FEW_STRIKES:
        return volumes @ np.maximum(prices - strikes[:, None], 0)
    # Running sums over the strikes make a thousand calls cost little more than one.
    exercised = np.searchsorted(strikes, prices)
    volume, cost = (np.append(0, each.cumsum()) for each in (volumes, volumes * strikes))
    return volume[exercised] * prices - cost[exercised]


def accruals(book: Book) -> Array:
    """What a unit of volume pays per unit of price: 1, or actual/360 for a rate."""
    days = np.asarray(book.periods.days_in_month)
    return np.where(book.history.is_rate[:, None], days / _DAYS_A_YEAR, 1.0)


def legs(trade: Trade) -> list[tuple[str, float, int]]:
    """The trade as forwards, calls and puts: each with its strike, and 1 if bought or -1 if sold."""
    if trade.type == "collar":
        return [("call", trade.strikes[1], trade.sign), ("put", trade.strikes[0], -trade.sign)]
    return [("forward" if trade.type in SWAPS else trade.type, trade.strikes[0], trade.sign)]


def position_of_lines(book: Book, lines: Iterable[Line], budget_prices: Array) -> Position:
    empty = position_of_trades(book, ())
    slope, fixed = np.zeros((2, *empty.slope.shape))
    for line in lines:
        row = book.row(line.market)
        volumes = line.sign * np.array([line.volumes.get(month, 0.0) for month in book.months])
        slope[row] += volumes * (1 - line.pass_through)
        fixed[row] += volumes * (line.margin + line.pass_through * budget_prices[row])
    accrual = accruals(book)
    return replace(empty, slope=slope * accrual, fixed=fixed * accrual)


def position_of_trades(book: Book, trades: Iterable[Trade]) -> Position:
    accrual = accruals(book)
    slope, fixed, premium = np.zeros((3, *accrual.shape))
    by_strike: list[dict[float, Array]] = [{} for _ in book.markets]
    for trade in trades:
        row, columns = book.row(trade.market), book.columns(trade)
        for kind, strike, sign in legs(trade):
            volumes = sign * trade.volume * accrual[row, columns]
            if kind != "forward":
                by_strike[row].setdefault(strike, np.zeros(len(book.months)))[columns] += volumes
            if kind != "call":
                forward_volumes = volumes if kind == "forward" else -volumes
                slope[row, columns] += forward_volumes
                fixed[row, columns] -= forward_volumes * strike
    strikes = tuple(np.array(sorted(held), dtype=float) for held in by_strike)
    calls = tuple(
        np.array([held[strike] for strike in sorted(held)]).reshape(-1, len(book.months))
        for held in by_strike
    )
    return Position(slope, fixed, strikes, calls, premium)
