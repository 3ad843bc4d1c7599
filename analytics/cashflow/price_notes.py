"""What was assumed about a budget's prices, and which of them look like a slip of the unit."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.budget import Book
from analytics.cashflow.forwards import last_prices, stated_forwards
from analytics.cashflow.history import FRESH
from analytics.cashflow.rows import day_text

_FAR_RATIO = 3.0
_FAR_RATE = 0.05
_FAR_RATE_MARGIN = 0.25
# In logarithms. Nearer to the market than this, a quote and its inverse cannot be told apart.
_LEAST_GAP = 0.06
_MOST_NOTES_ALIKE = 3


def price_notes(book: Book, date: pd.Timestamp) -> list[str]:
    spot = last_prices(book, book.as_of)
    notes = [
        *_odd_curves(book, spot),
        *_odd_strikes(book, spot),
        *_odd_margins(book, spot),
        *_odd_volatilities(book, date),
        *_stale_prices(book, date),
        *_missing_prices(book),
    ]
    if date > book.as_of:
        notes.append(
            f"The forwards of {day_text(book.as_of)} are moved in step with each market’s price "
            f"up to {day_text(date)}. For the market’s own curve, bring in that day’s forwards."
        )
    return notes


def is_far(book: Book, row: int, price: float, market_price: float) -> bool:
    """Whether a price is so far from the market's that it was probably meant in another unit."""
    if book.history.is_rate[row]:
        is_a_hundredth = market_price > 0.01 and 0 < price < market_price / 50
        return is_a_hundredth or abs(price - market_price) > _FAR_RATE
    return not 1 / _FAR_RATIO < price / market_price < _FAR_RATIO


def is_inverted(book: Book, market: str, price: float, market_price: float) -> bool:
    """Whether a currency's price lies much nearer to the market's when it is turned round."""
    if book.markets[market].kind != "currency":
        return False
    gap = abs(math.log(price / market_price))
    return gap > _LEAST_GAP and abs(math.log(price * market_price)) < gap / 2


def _odd_curves(book: Book, spot: Array) -> Iterator[str]:
    for name, curve in book.curves.items():
        row = book.row(name)
        stated = {
            "the forwards are": [curve.quote.read(each) for each in curve.forwards.values()],
            "the budget is": [] if curve.budget is None else [curve.budget],
        }
        for subject, prices in stated.items():
            # Far forwards may lie well off the spot price, so only the first tells the way round.
            if prices and is_inverted(book, name, prices[0], spot[row]):
                yield f"{curve.place}: {subject} {_other_way_round(curve.quote.label)}"
            elif any(is_far(book, row, price, spot[row]) for price in prices):
                yield f"{curve.place}: {subject} far from {name}'s price. Check the unit."


def _other_way_round(price_unit: str) -> str:
    money, _, unit = price_unit.partition("/")
    return f"likely the other way round. Check it: {price_unit} is read as {money} per {unit}."


def _odd_strikes(book: Book, spot: Array) -> Iterator[str]:
    forwards = stated_forwards(book)[:, 0]
    places: dict[str, list[str]] = {}
    for trade in book.trades:
        row = book.row(trade.market)
        if all(is_inverted(book, trade.market, strike, spot[row]) for strike in trade.strikes):
            places.setdefault(_other_way_round(trade.quote.label), []).append(trade.place)
        elif any(is_far(book, row, strike, forwards[row]) for strike in trade.strikes):
            places.setdefault("far from the market. Check its unit.", []).append(trade.place)
    for fault, found in places.items():
        if len(found) > _MOST_NOTES_ALIKE:
            found = [f"{found[0]} and {len(found) - 1:,} more trades"]
        yield from (f"{place}: the strike is {fault}" for place in found)


def _odd_margins(book: Book, spot: Array) -> Iterator[str]:
    for line in book.lines:
        if book.markets[line.market].is_rate:
            largest = _FAR_RATE_MARGIN
        else:
            largest = _FAR_RATIO * spot[book.row(line.market)]
        if abs(line.margin) > largest:
            yield f"The margin of {line.name} is far larger than {line.market}. Check its unit."


def _odd_volatilities(book: Book, date: pd.Timestamp) -> Iterator[str]:
    if (covariance := book.history.covariance(date)) is None:
        return
    for name, own in zip(book.markets, np.sqrt(np.diag(covariance)), strict=True):
        curve = book.curves.get(name)
        # A slip between percent and decimals is a factor of 100, and a view is seldom one of 10.
        if curve and curve.volatility and own and not 0.1 < curve.volatility / own < 10:
            yield (
                f"{curve.place}: the volatility is {curve.volatility:.2%}, and that of {name}'s "
                f"past prices {own:.2%}. Check its unit."
            )


def _stale_prices(book: Book, date: pd.Timestamp) -> Iterator[str]:
    for name, prices in book.history.prices.loc[:date].items():
        if date - (last := prices.dropna().index[-1]) > FRESH:
            yield f"The last price of {name} is from {day_text(last)}, and is taken to hold."


def _missing_prices(book: Book) -> Iterator[str]:
    with_forwards = {name for name, curve in book.curves.items() if curve.forwards}
    with_budget = {name for name, curve in book.curves.items() if curve.budget is not None}
    in_lines = {line.market for line in book.lines}
    if names := [name for name in book.markets if name not in with_forwards]:
        yield _about(
            names,
            "has no forwards, so its price on the budget's date is used",
            "have no forwards, so their prices on the budget's date are used",
        )
    if names := [name for name in book.markets if name in in_lines - with_budget]:
        yield _about(
            names,
            "has no budget price, so its forwards serve as one",
            "have no budget prices, so their forwards serve as those",
        )


def _about(names: list[str], of_one: str, of_several: str) -> str:
    """One note for all, since twenty alike would push a page's content out of sight."""
    if len(names) == 1:
        return f"{names[0]} {of_one}."
    return f"{', '.join(names[:-1])} and {names[-1]} {of_several}."
