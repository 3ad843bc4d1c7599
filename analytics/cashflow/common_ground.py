"""Two versions of a budget on the markets and months of both, so that their inputs can be mixed."""

from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import Array, divide
from analytics.cashflow import forwards
from analytics.cashflow.budget import Book
from analytics.cashflow.markets import KINDS, Market
from analytics.cashflow.marks import Marks, correlation_of, covariance_of, mark
from analytics.cashflow.position import position_of_lines, position_of_trades
from analytics.errors import AnalysisError


@dataclass(frozen=True, eq=False)
class Quotes:
    """One version's prices (markets, months of both), as they would stand on the later date."""

    passed: Array
    forwards: Array
    stated: Array
    """The forwards of the budget's own date, which serve where it has no budget price."""


@dataclass(frozen=True, eq=False)
class Inputs:
    """What CFaR depends on, apart from the date and the window."""

    quotes: Quotes
    covariance: Array
    forecast: Marks
    """The version whose lines and budget prices count."""
    trades: Marks
    """The version whose trades count."""


class CommonGround:
    """The later date and window. A market that a version lacks takes the other version's figures."""

    def __init__(self, before: Marks, after: Marks) -> None:
        old, new = before.book, after.book
        markets = _markets_of_both(before, after)
        is_rate = np.array([market.is_rate for market in markets.values()])
        months = range(
            min(old.months.start, new.months.start), max(old.months.stop, new.months.stop)
        )
        self.book = replace(
            new, markets=markets, months=months, history=replace(new.history, is_rate=is_rate)
        )
        self.before, self.after = before, after
        self.starts = forwards.month_starts(self.book, after.date)
        window = new.months[after.window]
        if window.stop == new.months.stop:
            # The window stops short because the forecast does. That is no effect of time.
            window = range(window.start, max(window.stop, old.months[before.window].stop))
        self.months = window
        self.window = slice(window.start - months.start, window.stop - months.start)
        self.earlier = Inputs(
            self._quotes(before, after), self._covariance(before, after), before, before
        )
        self.later = Inputs(
            self._quotes(after, before), self._covariance(after, before), after, after
        )

    def marks(self, inputs: Inputs) -> Marks:
        book = self.book
        with_curves = replace(book, curves=inputs.forecast.book.curves)
        budget_prices = forwards.budget_prices(with_curves, inputs.quotes.stated)
        return replace(
            self.after,
            book=book,
            window=self.window,
            starts=self.starts,
            passed=inputs.quotes.passed,
            forwards=inputs.quotes.forwards,
            budget_prices=budget_prices,
            covariance=inputs.covariance,
            lines=position_of_lines(book, inputs.forecast.book.lines, budget_prices),
            trades=inputs.trades.trades,
            hedges=(position_of_trades(book, inputs.trades.trades),),
        )

    def covariances_on_same_dates(self) -> list[Array]:
        """The earlier and the later covariance, each from the dates that all markets of both share.

        The list is empty if those are too few.
        """
        versions = []
        for own, other in (self.before, self.after), (self.after, self.before):
            history = own.book.history.on_dates_of(other.book.history)
            if history.covariance(own.date) is None:
                return []
            covariance = covariance_of(replace(own.book, history=history), own.date)
            versions.append(replace(own, covariance=covariance))
        before, after = versions
        return [self._covariance(before, after), self._covariance(after, before)]

    def _quotes(self, own: Marks, other: Marks) -> Quotes:
        grids = np.zeros((3, len(self.book.markets), len(self.book.months)))
        for version in other, own:
            grids[:, _rows(self.book, version)] = self._on_all_months(version)
        return Quotes(*grids)

    def _on_all_months(self, version: Marks) -> Array:
        """The arrays of `Quotes`. The days up to the later date pass at the version's forwards."""
        months = range(version.book.months.start, self.book.months.stop)
        longer = replace(version.book, months=months)
        marks = mark(longer, version.date, version.window, version.year_end)
        still_open = np.clip(self.starts[-len(months) :] + 1, 0, 1)
        newly_passed = divide(marks.open_share - still_open, 1 - still_open, 0.0)
        passed = marks.passed + newly_passed * (marks.forwards - marks.passed)
        grids = np.array([passed, marks.forwards, forwards.stated_forwards(longer)])
        # Months before a version's first are over, so their price cannot change the risk.
        earlier = len(self.book.months) - len(months)
        return np.pad(grids, [(0, 0), (0, 0), (earlier, 0)], mode="edge")

    def _covariance(self, own: Marks, other: Marks) -> Array:
        """A market that only ``other`` has keeps its volatility and its slopes on the shared ones."""
        own_rows, other_rows = _rows(self.book, own), _rows(self.book, other)
        size = len(self.book.markets)
        if len(own_rows) == size and own_rows == sorted(own_rows):
            return own.covariance
        shared = [row for row in other_rows if row in own_rows]
        extra = [row for row in other_rows if row not in own_rows]
        mine, theirs = np.zeros((2, size, size))
        mine[np.ix_(own_rows, own_rows)] = correlation_of(own.covariance)
        theirs[np.ix_(other_rows, other_rows)] = correlation_of(other.covariance)
        slopes = theirs[np.ix_(extra, shared)] @ np.linalg.pinv(theirs[np.ix_(shared, shared)])
        loadings = np.eye(size)
        loadings[np.ix_(extra, shared)] = slopes
        unexplained = theirs[np.ix_(extra, extra)] - slopes @ theirs[np.ix_(shared, extra)]
        mine[np.ix_(extra, extra)] = unexplained
        volatility = np.zeros(size)
        volatility[other_rows] = other.volatility
        volatility[own_rows] = own.volatility
        return correlation_of(loadings @ mine @ loadings.T) * np.outer(volatility, volatility)


def _rows(book: Book, version: Marks) -> list[int]:
    return [book.row(name) for name in version.book.markets]


def _markets_of_both(before: Marks, after: Marks) -> dict[str, Market]:
    markets = dict(after.book.markets)
    for name, old in before.book.markets.items():
        new = markets.setdefault(name, old)
        if (old.kind, old.unit, old.currency) == (new.kind, new.unit, new.currency):
            continue
        # A rate takes its currency from its lines and trades, so an idle one has none of its own.
        if old.is_rate and new.is_rate and not _is_used(after, name):
            markets[name] = old
        elif not (old.is_rate and new.is_rate) or _is_used(before, name):
            raise AnalysisError(
                f"{name} is a {old.kind} in {old.currency} per {old.unit} in the earlier version, "
                f"and a {new.kind} in {new.currency} per {new.unit} in the later one. Describe it "
                "alike in both, or give it another name in one."
            )
    return dict(sorted(markets.items(), key=lambda item: KINDS.index(item[1].kind)))


def _is_used(version: Marks, market: str) -> bool:
    lines = {line.market for line in version.book.lines}
    return market in lines | {trade.market for trade in version.trades}
