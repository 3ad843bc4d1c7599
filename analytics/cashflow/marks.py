"""The arrays behind a marked budget, and the cash that they give at any prices."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array, Mask, divide
from analytics.cashflow import forwards
from analytics.cashflow.budget import Book
from analytics.cashflow.history import LEAST_WEEKS
from analytics.cashflow.position import Position, position_of_lines, position_of_trades
from analytics.cashflow.rows import day_text
from analytics.cashflow.terms import Trade
from analytics.errors import AnalysisError

Prices = Callable[[int], Array]
"""Gives the prices (months of the window, scenarios) of the market in a row."""


@dataclass(frozen=True, eq=False)
class Cash:
    """Cash in the reporting currency, in two splits of one total. Scenarios run along the last axis."""

    by_market: Array
    by_month: Array

    @property
    def total(self) -> Array:
        return self.by_market.sum(axis=0)

    def __add__(self, other: "Cash") -> "Cash":
        return Cash(self.by_market + other.by_market, self.by_month + other.by_month)

    def __sub__(self, other: "Cash") -> "Cash":
        return Cash(self.by_market - other.by_market, self.by_month - other.by_month)


@dataclass(frozen=True, eq=False)
class Marks:
    """The arrays behind a `MarkedBudget`. Prices are (markets, months of the book)."""

    book: Book
    date: pd.Timestamp
    window: slice
    year_end: int | None
    starts: Array
    """The months from the date to each month's start."""
    passed: Array
    """The average price of each month's days that have passed."""
    forwards: Array
    """The mean price of the days that have not."""
    budget_prices: Array
    covariance: Array
    lines: Position
    trades: tuple[Trade, ...]
    hedges: tuple[Position, ...]
    """The trades that are done, and then any that are being tried."""

    @property
    def open_share(self) -> Array:
        """The part of each month that is still to come."""
        return np.clip(self.starts + 1, 0, 1)

    @property
    def is_open(self) -> Mask:
        """Whether each month is not over."""
        return self.open_share > 0

    @property
    def ahead(self) -> Mask:
        """Whether each month is in the window and not over."""
        inside = np.zeros(len(self.starts), dtype=bool)
        inside[self.window] = True
        return inside & self.is_open

    @property
    def expected(self) -> Array:
        return (1 - self.open_share) * self.passed + self.open_share * self.forwards

    @property
    def exchange(self) -> Array:
        """The expected rate at which each market's cash is converted."""
        expected, rates = self.expected, np.ones_like(self.forwards)
        for row, market in enumerate(self.book.markets.values()):
            if (currency := self.book.currency_row(market)) is not None:
                rates[row] = expected[currency]
        return rates

    @property
    def volatility(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def window_sizes(self) -> Array:
        """What divides a market's volumes, summed over the months ahead, to give the one shown.

        That is the size of its unit, or for a rate the number of months, which gives the average.
        """
        months, markets = max(self.ahead.sum(), 1), self.book.markets.values()
        return np.array([months if market.is_rate else market.shown_size for market in markets])

    def prices_at_forwards(self) -> Prices:
        return self.prices_after(np.zeros((len(self.forwards), 1, 1)))

    def prices_after(self, moves: Array) -> Prices:
        """The prices when the forwards move: relatively, or by a difference for a rate.

        ``moves`` are (markets, months of the window or 1, scenarios). Passed days stay as they were.
        """
        expected = self.expected
        reach = self.open_share * np.where(self.book.history.is_rate[:, None], 1.0, self.forwards)

        def prices(row: int) -> Array:
            return expected[row, self.window, None] + reach[row, self.window, None] * moves[row]

        return prices

    def cash(self, position: Position, prices: Prices) -> Cash:
        """A foreign market's part is taken at the expected exchange rate; the rest is the currency's."""
        book, window, exchange = self.book, self.window, self.exchange
        scenarios = prices(0).shape[-1]
        premium = position.premium[:, window]
        by_market = np.repeat(-premium.sum(axis=1)[:, None], scenarios, axis=1)
        by_month = np.repeat(-premium.sum(axis=0)[:, None], scenarios, axis=1)
        for row, market in enumerate(book.markets.values()):
            if not position.holds(row):
                continue
            cash = position.cash(row, window, prices(row))
            own_part = exchange[row, window] @ cash
            by_market[row] += own_part
            if (currency := book.currency_row(market)) is not None:
                cash *= prices(currency)
                by_market[currency] += cash.sum(axis=0) - own_part
            by_month += cash
        return Cash(by_market, by_month)

    def unhedged_and_hedged(self, prices: Prices) -> tuple[Cash, Cash]:
        unhedged = hedged = self.cash(self.lines, prices)
        for position in self.hedges:
            hedged += self.cash(position, prices)
        return unhedged, hedged

    def budget_cash(self) -> Cash:
        """The unhedged lines at the budget prices."""
        return self.cash(self.lines, lambda row: self.budget_prices[row, self.window, None])


def mark(book: Book, date: pd.Timestamp, window: slice, year_end: int | None) -> Marks:
    covariance = covariance_of(book, date)
    stated = forwards.stated_forwards(book)
    budget_prices = forwards.budget_prices(book, stated)
    return Marks(
        book=book,
        date=date,
        window=window,
        year_end=year_end,
        starts=forwards.month_starts(book, date),
        passed=forwards.passed_averages(book, date),
        forwards=forwards.rolled_forwards(book, stated, date),
        budget_prices=budget_prices,
        covariance=covariance,
        lines=position_of_lines(book, book.lines, budget_prices),
        trades=book.trades,
        hedges=(position_of_trades(book, book.trades),),
    )


def covariance_of(book: Book, date: pd.Timestamp) -> Array:
    """The markets' own covariance, with stated volatilities in place of theirs."""
    if (covariance := book.history.covariance(date)) is None:
        counts = book.history.prices.loc[:date].count()
        raise AnalysisError(
            f"The markets share {len(book.history.weekly_changes.loc[:date])} weekly changes up to "
            f"{day_text(date)}, and {LEAST_WEEKS} are needed. {counts.idxmin()} has the fewest "
            "prices: give it a longer history of daily or weekly ones."
        )
    volatility = np.sqrt(np.diag(covariance))
    correlation = correlation_of(covariance)
    for name, curve in book.curves.items():
        if curve.volatility is not None:
            volatility[book.row(name)] = curve.volatility
    return correlation * np.outer(volatility, volatility)


def correlation_of(covariance: Array) -> Array:
    """A market that never moved, such as a pegged currency, is correlated with no other."""
    volatility = np.sqrt(np.diag(covariance))
    correlation = divide(covariance, np.outer(volatility, volatility), 0.0)
    np.fill_diagonal(correlation, 1.0)
    return correlation
