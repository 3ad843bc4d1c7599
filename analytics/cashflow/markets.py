"""The markets that a budget is exposed to, with their units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from analytics.cashflow.rows import Row, rows_of
from analytics.cashflow.units import RATE_SCALES, Quote, split_price_unit, split_unit, units_in
from analytics.errors import AnalysisError

KINDS = ("commodity", "currency", "rate")
MOST_MARKETS = 20
_COLUMNS = ("market", "kind", "price_unit", "barrels_per_tonne", "breaks")


@dataclass(frozen=True)
class Market:
    name: str
    kind: str
    currency: str
    """The currency that it settles in. For a currency, that is the reporting currency."""
    unit: str
    """What the engine counts volumes in. For a rate, that is the currency of the balances."""
    series_quote: Quote
    """How its history is quoted."""
    shown_quote: Quote
    """How results quote it: as the budget's prices do, or a currency's trades, or its history."""
    shown_unit: str
    """What results count volumes in: the unit of its first line, or else `unit`."""
    barrels_per_tonne: float | None = None
    breaks: tuple[pd.Timestamp, ...] = ()

    @property
    def is_rate(self) -> bool:
        return self.kind == "rate"

    @property
    def shown_size(self) -> float:
        """The engine's units in one `shown_unit`."""
        return self.size(self.shown_unit)

    def size(self, unit: str) -> float:
        """The engine's units in one of a unit that `size_of` has accepted."""
        return units_in(unit, self.unit, self.barrels_per_tonne) or 1.0

    def size_of(self, row: Row) -> float:
        """The engine's units in one of the row's ``unit``."""
        unit = row.text("unit")
        if (size := units_in(unit, self.unit, self.barrels_per_tonne)) is None:
            raise row.fault(self._cannot_convert(unit))
        return size

    def quote_of(self, row: Row) -> Quote:
        """The row's ``price_unit``."""
        label = row.text("price_unit")
        if self.is_rate:
            return Quote(label, RATE_SCALES[row.choice("price_unit", RATE_SCALES)])
        currency, step, unit = split_price_unit(label) or ("", 1.0, "")
        if self.kind == "currency":
            if currency == self.name.upper() and unit.upper() == self.currency.upper():
                return Quote(label, 1 / step, inverted=True)
            if currency != self.currency.upper() or unit.upper() != self.name.upper():
                raise row.fault(
                    f"{label!r} is no quote of {self.name} against {self.currency}. Use "
                    f"{self.name}/{self.currency} or {self.currency}/{self.name}, and enter a trade "
                    "between two foreign currencies as two trades."
                )
            return Quote(label, step)
        if currency != self.currency.upper():
            raise row.fault(
                f"{self.name} is priced in {self.currency}, and {label!r} is not. Give the price in "
                f"a unit such as {self.series_quote.label}."
            )
        if (size := units_in(unit, self.unit, self.barrels_per_tonne)) is None:
            raise row.fault(self._cannot_convert(unit))
        return Quote(label, step / size)

    def price_in(self, row: Row, column: str | int) -> float:
        """A price in the row, still as quoted."""
        price = row.number(column)
        if price <= 0 and not self.is_rate:
            raise row.fault(f"{self.name} has a price of {price:g}. Give one above zero.")
        return price

    def _cannot_convert(self, unit: str) -> str:
        cure = f"Use {self.unit}"
        if units_in(unit, self.unit, barrels_per_tonne=1.0):
            cure += ", or give the market its barrels_per_tonne"
        return f"{unit!r} cannot be converted to {self.unit}, the unit of {self.name}. {cure}."


def markets_in_use(
    table: pd.DataFrame, reporting: str, volumes: Sequence[Row], prices: Sequence[Row]
) -> dict[str, Market]:
    """The markets that the rows name and the currencies that those settle in, in order of kind.

    ``volumes`` are the lines and then the trades.
    """
    offered: dict[str, Market] = {}
    for row in rows_of(table, "markets", _COLUMNS):
        if row.text("market").casefold() in map(str.casefold, offered):
            raise row.fault(f"{row.text('market')!r} is listed twice. Remove one.")
        offered[row.text("market")] = _market(row, reporting)
    used = _with_units(offered, volumes)
    # A currency is shown as its prices are quoted, and else the way round that the firm deals it.
    deals = [row for row in volumes if "strike" in row.cells]
    deals = [row for row in deals if offered[row.choice("market", offered)].kind == "currency"]
    for row in [*reversed(deals), *prices]:
        name = row.choice("market", offered)
        market = used.get(name, offered[name])
        used[name] = replace(market, shown_quote=market.quote_of(row))
    currencies = {name.upper(): name for name, each in offered.items() if each.kind == "currency"}
    for market in list(used.values()):
        if market.currency.upper() == reporting.upper():
            continue
        if market.currency not in currencies:
            raise AnalysisError(
                f"{market.name} settles in {market.currency}, which has no exchange rate. Add that "
                "currency: in a study file, under [exchange_rates]."
            )
        name = currencies[market.currency]
        used.setdefault(name, offered[name])
    if len(used) > MOST_MARKETS:
        raise AnalysisError(
            f"The budget uses {len(used)} markets and currencies, and the limit is {MOST_MARKETS}. "
            "Leave out the smallest, or split the budget."
        )
    return {
        name: used[name]
        for kind in KINDS
        for name in offered
        if name in used and used[name].kind == kind
    }


def _with_units(offered: Mapping[str, Market], volumes: Sequence[Row]) -> dict[str, Market]:
    """The markets of these rows, each shown in the unit of the first row that names it."""
    used: dict[str, Market] = {}
    for row in volumes:
        market = offered[row.choice("market", offered)]
        if market.name in used:
            continue
        if market.is_rate:
            currency = split_unit(row.text("unit"))[1].upper()
            market = replace(market, currency=currency, unit=currency, shown_unit=currency)
        elif market.kind == "commodity":
            market = replace(market, shown_unit=row.text("unit"))
        used[market.name] = market
    for row in volumes:
        if "covers" in row.cells:
            name = row.choice("covers", offered)
            used.setdefault(name, offered[name])
    return used


def _market(row: Row, reporting: str) -> Market:
    name, kind = row.text("market"), row.choice("kind", KINDS)
    if name == "Total":
        raise row.fault("'Total' names the sum of the markets. Choose another name.")
    currency, unit, label = reporting, name, f"{reporting}/{name}"
    if kind == "rate":
        unit, label = reporting, "decimal"
    elif kind == "commodity":
        if (parts := split_price_unit(label := row.text("price_unit"))) is None:
            raise row.fault(f"{label!r} is no price unit. Write it as USD/bbl or EUR/MWh.")
        currency, _, unit = parts
    density = row.number("barrels_per_tonne") if "barrels_per_tonne" in row.cells else None
    if density is not None and density <= 0:
        raise row.fault(f"barrels_per_tonne is {density:g}. Give a number above zero.")
    breaks = tuple(pd.DatetimeIndex(row.cells.get("breaks", ())))
    market = Market(name, kind, currency, unit, Quote(label), Quote(label), unit, density, breaks)
    quote = market.quote_of(Row(row.place, {"price_unit": row.text("price_unit", label)}))
    shown = Quote("%", RATE_SCALES["%"]) if market.is_rate else quote
    return replace(market, series_quote=quote, shown_quote=shown)
