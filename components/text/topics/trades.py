"""A trade as a treasurer would say it to a bank. A trade is a row in the Hedges table's columns."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from analytics.cashflow import MarkedBudget
from analytics.cashflow.strips import strips
from analytics.cashflow.units import RATE_SCALES, split_price_unit
from components.text import formats as fmt

Trade = Mapping[Any, Any]
_FIGURES = 5
_RATE_OPTIONS = {"call": "cap", "put": "floor"}


def figure(value: float, digits: int = _FIGURES) -> str:
    """A number to so many significant figures, and never fewer than its whole part has."""
    if not math.isfinite(value):
        return fmt.MISSING
    whole_digits = math.floor(math.log10(abs(value))) + 1 if value else 1
    written = fmt.number(value, max(0, digits - whole_digits))
    return written.rstrip("0").rstrip(".") if "." in written else written


def price(value: float, unit: str) -> str:
    """Such as "642.67 USD/t" or "3.55%"."""
    if not math.isfinite(value):
        return fmt.MISSING
    return f"{figure(value)}%" if unit == "%" else f"{figure(value)} {unit}"


def volume(amount: float, unit: str) -> str:
    return f"{figure(amount, 4)} {unit}"


def rough_volume(amount: float, unit: str, kind: str) -> str:
    """To three figures, for a market of this ``kind``: "720,000 t", or "$640m" if it is money."""
    if kind == "commodity":
        return volume(float(f"{amount:.3g}"), unit)
    return fmt.Money(unit).amount(amount)


def month(value: str | pd.Period) -> str:
    return pd.Period(value, "M").strftime("%b %Y")


def months(first: str | pd.Period, last: str | pd.Period) -> str:
    return month(first) if first == last else f"{month(first)} to {month(last)}"


def deal(trade: Trade) -> str:
    """The side, the type and the market, such as "Buy a call on Brent, for Jet fuel"."""
    kind, market, buys = trade["type"], trade["market"], trade["side"] == "buy"
    side = "Buy" if buys else "Sell"
    if _is_rate(trade) and kind in ("swap", "forward"):
        said = f"{'Pay' if buys else 'Receive'} fixed in a swap on {market}"
    elif kind == "forward":
        said = f"{side} {market} forward"
    else:
        said = f"{side} a {_instrument(trade, kind)} on {market}"
    return said if pd.isna(trade["covers"]) else f"{said}, for {trade['covers']}"


def amount(trade: Trade) -> str:
    """The volume, and whether it is that of each month where there are several."""
    said = volume(trade["volume"], trade["unit"])
    is_money = _is_rate(trade) or trade["unit"].upper() == trade["market"].upper()
    # A unit such as "million USD" is no currency's code.
    if is_money and len(trade["unit"]) == 3 and trade["volume"] == float(f"{trade['volume']:.3g}"):
        said = fmt.Money(trade["unit"].upper()).amount(trade["volume"])  # No digit is lost.
    if trade["first"] == trade["last"] or _is_rate(trade):  # A rate's volume is a balance.
        return said
    return f"{said} in all" if trade.get("per") == "total" else f"{said} a month"


def strip_table(marked: MarkedBudget, ticket: pd.DataFrame) -> list[list[str]]:
    """The ticket with a row per strip, under a header. Premiums get a column if there are any."""
    found, money = strips(marked, ticket), fmt.Money(marked.currency)
    table = [["Strip", "Months", "Volume", "Average strike"]]
    for strip in found.to_dict("records"):
        table.append(_strip_cells(strip, marked.markets["kind"][strip["market"]]))
    if found["cost"].any():
        premiums = ["Premium", *(premium(cost, money) for cost in found["cost"])]
        return [[*row, cell] for row, cell in zip(table, premiums, strict=True)]
    return table


def _strip_cells(strip: Trade, kind: str) -> list[str]:
    """A row of `strips` in words: the deal, its months, volume and strikes."""
    first, last = strip["first"], strip["last"]
    when, size = months(first, last), rough_volume(strip["volume"], strip["unit"], kind)
    if strip["months"] < len(pd.period_range(first, last, freq="M")):
        when = f"{strip['months']} months, {when}"
    if strip["months"] > 1:
        size += " on average" if kind == "rate" else " in all"
    return [deal(strip), when, size, ", ".join(strikes(strip))]


def strikes(trade: Trade) -> list[str]:
    """The strike in the trade's own quote, or a collar's two legs with the bought one first."""
    unit = trade["price_unit"]
    if trade["type"] != "collar":
        return [price(trade["strike"], unit)]
    put, call = sorted([trade["strike"], trade["strike2"]])
    if _is_inverted(trade):  # The dearer price is then the smaller number.
        put, call = call, put
    legs = [("call", call), ("put", put)]
    if trade["side"] == "sell":
        legs.reverse()
    return [
        f"{side} {_instrument(trade, kind)} {price(strike, unit)}"
        for side, (kind, strike) in zip(("buy", "sell"), legs, strict=True)
    ]


def premium(cost: float, money: fmt.Money) -> str:
    if not cost:
        return "Nil"
    return f"{'pay' if cost > 0 else 'receive'} {money.amount(abs(cost))}"


def _instrument(trade: Trade, kind: str) -> str:
    return _RATE_OPTIONS.get(kind, kind) if _is_rate(trade) else kind


def _is_rate(trade: Trade) -> bool:
    return trade["price_unit"].casefold() in RATE_SCALES


def _is_inverted(trade: Trade) -> bool:
    """Whether a currency is quoted in its own units, as the dollar is in USD/EUR."""
    parts = split_price_unit(trade["price_unit"])
    return parts is not None and parts[0] == trade["market"].upper()
