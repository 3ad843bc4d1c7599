"""New trades at today's prices, as rows of the Hedges table."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import Array, divide
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.policy import NO_VOLUME, TOLERANCE, bands_of, proxy_size, volumes_of
from analytics.cashflow.rows import month_name, month_number, month_text
from analytics.cashflow.terms import TRADE_COLUMNS, Trade
from analytics.cashflow.valuation import Pricer
from analytics.errors import AnalysisError
from analytics.settings import require_choice

INSTRUMENTS = ("swap", "option", "collar")
FEWEST_WHOLE_UNITS = 50
"""Smaller volumes are not rounded: a unit such as a million gallons is too coarse for that."""
_DIGITS = 7
_MOST_SHARE = 2.0
# How far from the forward a collar protects, unless its strike is given.
_COLLAR_REACH, _RATE_COLLAR_REACH = 0.1, 0.005


def new_trade(
    marks: Marks, market: str, column: int, kind: str, volume: float, strikes: Iterable[float] = ()
) -> Trade:
    """A trade for one month, by default at its forward. A negative volume is sold."""
    month, described = marks.book.months[column], marks.book.markets[market]
    if kind == "swap" and described.kind == "currency":
        kind = "forward"
    strikes = sorted(strikes) or [marks.expected[marks.book.row(market), column]]
    quote = described.shown_quote
    return Trade(
        place="",
        id="",
        market=market,
        type=kind,
        sign=1 if volume > 0 else -1,
        volume=abs(volume),
        first=month,
        last=month,
        strikes=tuple(quote.read(_rounded(quote.write(strike))) for strike in strikes),
        quote=quote,
        premium=None,
        covers=None,
        unit=described.shown_unit,
    )


def _rounded(value: float, digits: int = _DIGITS) -> float:
    return float(f"{value:.{digits}g}")


def ticket(marks: Marks, trades: Iterable[Trade]) -> pd.DataFrame:
    """The trades in the Hedges table's columns, with new ids and the model's premiums."""
    pricer, taken = Pricer(marks), {trade.id for trade in marks.trades}
    free_ids = (f"N{number}" for number in itertools.count(1) if f"N{number}" not in taken)
    rows: list[dict[str, Any]] = []
    for trade in trades:
        market = marks.book.markets[trade.market]
        strikes = sorted(_rounded(trade.quote.write(strike)) for strike in trade.strikes)
        premium = trade.premium
        if trade.type in ("call", "put"):
            premium = _rounded(
                pricer.value(trade).sum() / pricer.premium_per_quoted_unit(trade).sum()
            )
        rows.append(
            {
                "id": next(free_ids),
                "market": trade.market,
                "type": trade.type,
                "side": "buy" if trade.sign > 0 else "sell",
                "volume": _rounded(trade.volume / market.shown_size, 13),
                "unit": market.shown_unit,
                "per": "month",
                "first": month_text(trade.first),
                "last": month_text(trade.last),
                "strike": strikes[0],
                "strike2": strikes[1] if len(strikes) > 1 else np.nan,
                "price_unit": trade.quote.label,
                "premium": np.nan if premium is None else premium,
                "covers": trade.covers,
            }
        )
    return pd.DataFrame(rows, columns=list(TRADE_COLUMNS))


def propose(
    marked: MarkedBudget,
    market: str,
    share: float,
    instrument: str = "swap",
    *,
    strike: float | None = None,
    first: str | None = None,
    last: str | None = None,
    proxy: str | None = None,
) -> pd.DataFrame:
    """A ticket that covers a further ``share`` of each month's exposure to a market.

    The ``instrument`` is a "swap", the "option" that protects, or a "collar" that costs nothing.
    ``strike`` is in the traded market's price unit; a collar's is the one that protects. By default
    it is each month's forward, and for a collar 10% or half a point beyond it. The months are the
    window's open ones, unless ``first`` or ``last`` is given. With ``proxy`` that market is traded
    instead. A negative share takes cover off.
    """
    require_choice("instrument", instrument, INSTRUMENTS)
    if not abs(share) <= _MOST_SHARE:
        raise AnalysisError(f"The share to cover is {share:.0%}. Give one within 200% either way.")
    marks = marks_of(marked)
    book, volumes, pricer = marks.book, volumes_of(marks), Pricer(marks)
    row, traded_row = book.row(market), book.row(proxy or market)
    traded = book.markets[proxy or market]
    if strike is not None and not (math.isfinite(strike) and (strike > 0 or traded.is_rate)):
        raise AnalysisError(
            f"The strike is {strike:g}. Give a price in {traded.shown_quote.label}."
        )
    amounts = share * volumes.exposure[row] * _chosen_months(marks, first, last)
    if traded.name != market:
        amounts = divide(amounts, proxy_size(marks, traded.name, market), 0.0)
    trades = []
    for column in map(int, np.flatnonzero(amounts)):
        side, amount = volumes.side[row, column], amounts[column]
        forward = pricer.expected[traded_row, column]
        level = forward if strike is None else traded.shown_quote.read(strike)
        if instrument == "option":
            trade = new_trade(
                marks, traded.name, column, "call" if side > 0 else "put", amount, [level]
            )
        elif instrument == "swap":
            trade = new_trade(marks, traded.name, column, "swap", side * amount, [level])
        else:
            if strike is None:
                level += side * (_RATE_COLLAR_REACH if traded.is_rate else _COLLAR_REACH * forward)
            strikes = [level, _paying_strike(pricer, traded_row, column, level, side)]
            trade = new_trade(marks, traded.name, column, "collar", side * amount, strikes)
            trade = replace(trade, premium=0.0)
        trades.append(replace(trade, covers=market if traded.name != market else None))
    return ticket(marks, trades)


def _chosen_months(marks: Marks, first: str | None, last: str | None) -> np.ndarray:
    months = np.array(marks.book.months)
    ends = [months[marks.window][0], months[marks.window][-1]]
    for place, text in enumerate([first, last]):
        if text is not None:
            if (number := month_number(text)) is None:
                raise AnalysisError(f"{text!r} is not a month. Write it as 2026-01.")
            ends[place] = number
    if ends[0] > ends[1]:
        raise AnalysisError(
            f"The trade would end in {month_name(ends[1])}, before it starts. End it later."
        )
    return (ends[0] <= months) & (months <= ends[1]) & marks.is_open


def _paying_strike(pricer: Pricer, row: int, column: int, strike: float, side: float) -> float:
    """The strike at which a collar's sold option pays for the bought one."""
    bought, sold = ("call", "put") if side > 0 else ("put", "call")
    forward, is_rate = pricer.expected[row, column], pricer.book.history.is_rate[row]
    if side * (strike - forward) <= 0:
        quote = list(pricer.book.markets.values())[row].shown_quote
        beyond = "above" if (side > 0) != quote.inverted else "below"
        raise AnalysisError(
            f"No collar at that strike is free in {month_name(pricer.book.months[column])}. Give a "
            f"strike {beyond} that month's forward, {quote.write(forward):.5g} {quote.label}."
        )
    # Where the option is worth next to nothing, the other strike mirrors it.
    mirrored = 2 * forward - strike if is_rate else forward**2 / strike
    cost = pricer.unit_value(row, bought, strike)[column]
    if is_rate or cost < 1e-10 * forward:
        return mirrored

    def net(other: float) -> float:
        return pricer.unit_value(row, sold, other)[column] - cost

    return scipy.optimize.brentq(net, forward, forward * (1e-9 if side > 0 else 1e9), maxiter=500)


def room_in_policy(marks: Marks) -> tuple[Array, Array]:
    """The least and the most volume that may be added to each month's hedges. NaN without a band."""
    volumes, (minimum, maximum) = volumes_of(marks), bands_of(marks)
    most = maximum.copy()
    has_maximum = np.isfinite(maximum)
    most[has_maximum] *= volumes.exposure[has_maximum]
    return minimum * volumes.exposure - volumes.hedged, most - volumes.hedged


def whole_volume(volume: float, least: float, most: float, size: float) -> float:
    """The nearest whole number of units within the bounds, or the volume itself if none is."""
    low, high = np.ceil(least / size - 1e-7), np.floor(most / size + 1e-7)
    if low > high or abs(volume) < FEWEST_WHOLE_UNITS * size:
        return volume
    return float(np.clip(round(volume / size), low, high) * size)


def smallest_changes(marks: Marks) -> Array:
    """The volume nearest to zero that brings each month within its band."""
    least, most = room_in_policy(marks)
    exposure = volumes_of(marks).exposure
    slack = np.where(exposure > 0, TOLERANCE * exposure, NO_VOLUME)
    return np.select([(least > slack) & (exposure > 0), most < -slack], [least, most], 0.0)


def restore_policy(marked: MarkedBudget) -> pd.DataFrame:
    """Find the smallest trades that bring every month within its band.

    They are swaps or forwards at each month's forward price. A month above its band is brought down
    by an opposite trade.

    Parameters
    ----------
    marked : MarkedBudget
        The result of `mark_to_market`. The window plays no part.

    Returns
    -------
    pandas.DataFrame
        A ticket: a row per trade, in the columns of the hedges. It is empty if all is in order.
    """
    marks = marks_of(marked)
    changes, (least, most) = smallest_changes(marks), room_in_policy(marks)
    side, markets, trades = volumes_of(marks).side, list(marks.book.markets.values()), []
    for row, column in np.argwhere(changes):
        at, market = (row, column), markets[row]
        volume = whole_volume(changes[at], least[at], most[at], market.shown_size)
        trades.append(new_trade(marks, market.name, column, "swap", side[at] * volume))
    return ticket(marks, trades)
