"""Each month's price as it stands on a date: the part that is known, and the forward for the rest."""

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.budget import Book
from analytics.cashflow.rows import day_text, month_name
from analytics.errors import AnalysisError


def month_starts(book: Book, date: pd.Timestamp) -> Array:
    """The months from the close of the date to the start of each month: negative once it began."""
    now = date.to_period("M").ordinal + date.day / date.days_in_month
    return np.array(book.months) - now


def last_prices(book: Book, date: pd.Timestamp) -> Array:
    """Each market's last price up to the date."""
    prices = []
    for name, market in book.markets.items():
        past = book.history.prices[name].loc[:date].dropna()
        if past.empty:
            raise AnalysisError(f"{name} has no price up to {day_text(date)}. Add earlier prices.")
        if past.iloc[-1] <= 0 and not market.is_rate:
            raise AnalysisError(
                f"{name} has a price of {past.iloc[-1]:g} on {day_text(past.index[-1])}, from which "
                "no relative move can be measured. Choose another date, or leave that one out."
            )
        prices.append(past.iloc[-1])
    return np.array(prices)


def stated_forwards(book: Book) -> Array:
    """The forwards at the budget's own date. A market without any has that day's price."""
    forwards = np.repeat(last_prices(book, book.as_of)[:, None], len(book.months), axis=1)
    for name, curve in book.curves.items():
        if curve.forwards:
            quoted = np.interp(book.months, list(curve.forwards), list(curve.forwards.values()))
            forwards[book.row(name)] = curve.quote.read(quoted)
    return forwards


def budget_prices(book: Book, stated: Array) -> Array:
    """Each market's budget price by month. The ``stated`` forwards serve where it has none."""
    prices = stated.copy()
    for name, curve in book.curves.items():
        if curve.budget is not None:
            prices[book.row(name)] = curve.budget
    return prices


def rolled_forwards(book: Book, stated: Array, date: pd.Timestamp) -> Array:
    """The stated forwards, moved as far as the price now lies from what they implied for today.

    What they implied runs from the price on the budget's date through each forward at the middle of
    its month. So the curve keeps its shape and seasons, and a move that it foresaw changes nothing.
    """
    starts = month_starts(book, book.as_of)
    ahead = starts > -1
    middles = (np.maximum(starts, 0) + starts + 1)[ahead] / 2
    elapsed = starts[0] - month_starts(book, date)[0]
    implied = np.array(
        [
            np.interp(elapsed, np.append(0, middles), np.append(price, curve[ahead]))
            for price, curve in zip(last_prices(book, book.as_of), stated, strict=True)
        ]
    )
    surprise = book.history.moves(implied, last_prices(book, date))[:, None]
    return stated + surprise * np.where(book.history.is_rate[:, None], 1.0, stated)


def passed_averages(book: Book, date: pd.Timestamp) -> Array:
    """The average of each month's prices up to the date, and 0 for the months still to begin."""
    starts = month_starts(book, date)
    averages = np.zeros((len(book.markets), len(book.months)))
    if not (begun := starts < 0).any():
        return averages
    past = book.history.prices.loc[book.periods[0].start_time : date]
    found = past.groupby(pd.DatetimeIndex(past.index).to_period("M")).mean()
    averages[:, begun] = found.reindex(book.periods[begun]).to_numpy().T
    for row, column in np.argwhere(np.isnan(averages)):
        # A series that lags the others holds its last price, with a note. A hole in one is refused.
        if found.iloc[:, row].loc[book.periods[column] :].count():
            raise AnalysisError(
                f"{list(book.markets)[row]} has no price in {month_name(book.months[column])}, "
                "which has passed. Add its prices for that month."
            )
        averages[row, column] = last_prices(book, date)[row]
    return averages
