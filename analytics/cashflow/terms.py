"""A budget's lines, prices, trades and policy, checked and put into the engine's units."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from analytics.cashflow.markets import Market
from analytics.cashflow.rows import Row, month_text
from analytics.cashflow.units import Quote, units_in

LINE_COLUMNS = ("line", "market", "direction", "unit", "margin", "price_unit", "pass_through")
PRICE_COLUMNS = ("market", "price_unit", "budget", "volatility")
TRADE_COLUMNS = (
    *("id", "market", "type", "side", "volume", "unit", "per", "first", "last"),
    *("strike", "strike2", "price_unit", "premium", "covers"),
)
POLICY_COLUMNS = ("market", "from_month", "to_month", "minimum", "maximum")
SWAPS = ("forward", "swap")
TYPES = (*SWAPS, "call", "put", "collar")

_MOST_VOLATILITY = 3.0
_MOST_RATE_VOLATILITY = 0.05
_MOST_COVER = 2.0


@dataclass(frozen=True)
class Line:
    name: str
    market: str
    sign: int
    """1 if the firm receives, and -1 if it pays."""
    volumes: Mapping[int, float]
    margin: float
    pass_through: float


@dataclass(frozen=True)
class Curve:
    place: str
    quote: Quote
    forwards: Mapping[int, float]
    """By month, and still as quoted, since that is how they are interpolated."""
    budget: float | None
    volatility: float | None


@dataclass(frozen=True)
class Trade:
    place: str
    id: str
    market: str
    type: str
    sign: int
    """1 if the firm buys, and -1 if it sells."""
    volume: float
    """In each month."""
    first: int
    last: int
    strikes: tuple[float, ...]
    """One strike, or a collar's cheaper and dearer one."""
    quote: Quote
    premium: float | None
    """Still as quoted."""
    covers: str | None
    unit: str = field(compare=False)
    """What it is listed in: a commodity's trade in its own unit, so that it fits its strike."""


@dataclass(frozen=True)
class Band:
    market: str
    from_month: int
    to_month: int
    minimum: float
    maximum: float


def read_line(row: Row, markets: Mapping[str, Market]) -> Line:
    market = markets[row.choice("market", markets)]
    sign = 1 if row.choice("direction", ("pay", "receive")) == "receive" else -1
    size = market.size_of(row)
    volumes = {month: size * amount for month, amount in row.by_month().items()}
    for month, volume in volumes.items():
        if volume < 0:
            raise row.fault(
                f"the amount for {month_text(month)} is negative. Write amounts without a sign, "
                "since the direction says which way they go."
            )
    if margin := row.number("margin", 0.0):
        quote = market.quote_of(row)
        if quote.inverted:
            raise row.fault(f"give a currency's margin in {market.currency}/{market.name}.")
        margin = quote.read(margin)
    pass_through = row.number("pass_through", 0.0)
    if not 0 <= pass_through <= 1:
        raise row.fault(f"pass_through is {pass_through:g}. Give a share from 0% to 100%.")
    return Line(row.text("line"), market.name, sign, volumes, margin, pass_through)


def last_planned(lines: Sequence[Line]) -> int:
    """The last month in which a line has an amount. Trades may run beyond it."""
    return max(month for line in lines for month, volume in line.volumes.items() if volume)


def read_curves(rows: Sequence[Row], markets: Mapping[str, Market]) -> dict[str, Curve]:
    curves: dict[str, Curve] = {}
    for row in rows:
        market = markets[row.choice("market", markets)]
        if market.name in curves:
            raise row.fault(f"{market.name} already has a row of prices. Join the two.")
        quote = market.quote_of(row)
        forwards = {month: market.price_in(row, month) for month in row.by_month()}
        budget = quote.read(market.price_in(row, "budget")) if "budget" in row.cells else None
        curves[market.name] = Curve(row.place, quote, forwards, budget, _volatility(row, market))
    return curves


def _volatility(row: Row, market: Market) -> float | None:
    if "volatility" not in row.cells:
        return None
    volatility = row.number("volatility")
    if market.is_rate and not 0 < volatility <= _MOST_RATE_VOLATILITY:
        raise row.fault(
            f"the volatility is {volatility:.1%}. A rate's is the yearly deviation of its level, "
            "above zero and up to 5%: write 90 basis points as 0.9%."
        )
    if not 0 < volatility <= _MOST_VOLATILITY:
        raise row.fault(f"the volatility is {volatility:.0%}. Write it as 35% or 0.35, above zero.")
    return volatility


def read_trade(row: Row, markets: Mapping[str, Market]) -> Trade:
    market = markets[row.choice("market", markets)]
    kind = row.choice("type", TYPES)
    first, last = row.month("first"), row.month("last")
    if first > last:
        raise row.fault("the first month is after the last. Swap them.")
    if kind != "collar" and "strike2" in row.cells:
        raise row.fault(f"a {kind} has one strike. Remove strike2, or make the trade a collar.")
    quote = market.quote_of(row)
    columns = ("strike", "strike2") if kind == "collar" else ("strike",)
    strikes = tuple(sorted(quote.read(market.price_in(row, column)) for column in columns))
    return Trade(
        place=row.place,
        id=row.text("id"),
        market=market.name,
        type=kind,
        sign=1 if row.choice("side", ("buy", "sell")) == "buy" else -1,
        volume=_monthly_volume(row, market, strikes, last - first + 1),
        first=first,
        last=last,
        strikes=strikes,
        quote=quote,
        premium=row.number("premium") if "premium" in row.cells else None,
        covers=_covered_market(row, market, markets),
        unit=row.text("unit") if market.kind == "commodity" else market.shown_unit,
    )


def _monthly_volume(row: Row, market: Market, strikes: tuple[float, ...], months: int) -> float:
    volume = row.number("volume")
    if volume <= 0:
        raise row.fault(f"the volume is {volume:g}. Give one above zero; the side says which way.")
    if months > 1 and row.choice("per", ("month", "total")) == "total":
        if market.is_rate:
            raise row.fault("a rate's volume is the balance in each month. Set per to month.")
        volume /= months
    in_reporting_currency = units_in(row.text("unit"), market.currency)
    if market.kind == "currency" and in_reporting_currency and len(strikes) == 1:
        return volume * in_reporting_currency / strikes[0]
    return volume * market.size_of(row)


def _covered_market(row: Row, market: Market, markets: Mapping[str, Market]) -> str | None:
    if "covers" not in row.cells:
        return None
    covered = markets[row.choice("covers", markets)]
    if covered.kind != market.kind:
        raise row.fault(f"a {market.kind} cannot stand in for a {covered.kind}. Empty 'covers'.")
    return None if covered.name == market.name else covered.name


def read_policy(rows: Sequence[Row], markets: Mapping[str, Market]) -> tuple[Band, ...]:
    bands: list[Band] = []
    for row in rows:
        market = row.choice("market", markets)
        first, last = row.number("from_month"), row.number("to_month")
        if not 1 <= first <= last or first % 1 or last % 1:
            raise row.fault(
                f"the months run from {first:g} to {last:g}. Count whole months from 1."
            )
        minimum, maximum = row.number("minimum", 0.0), row.number("maximum", math.inf)
        if not 0 <= minimum <= min(maximum, _MOST_COVER) or _MOST_COVER < maximum < math.inf:
            raise row.fault(
                f"the band runs from {minimum:.0%} to {maximum:.0%}. Write each end as 60% or 0.6, "
                "with the lower one as the minimum."
            )
        for band in bands:
            if band.market == market and band.from_month <= last and first <= band.to_month:
                raise row.fault(f"these months overlap another band of {market}. Shorten one.")
        bands.append(Band(market, int(first), int(last), minimum, maximum))
    return tuple(bands)
