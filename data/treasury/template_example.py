"""The invented budget in the template workbook, in a study's own markets or in the catalogue's."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from data.downloads.known import recognise
from data.study import Study
from data.treasury.budgets import market_series
from data.treasury.tables import LAYOUTS

# Round figures for an example, and no quotes.
_PER_DOLLAR = {"EUR": 0.86, "GBP": 0.75, "CHF": 0.8, "SEK": 9.4, "NOK": 10.0, "JPY": 150.0}
_PER_DOLLAR |= {"CAD": 1.4, "AUD": 1.5, "CNY": 7.1}
_MONTHLY_COST, _MONTHLY_SALES, _LOAN = 2e6, 5e6, 50e6
_SEASONS = (0.9, 0.9, 1.0, 1.0, 1.1, 1.1, 1.2, 1.2, 1.0, 1.0, 0.9, 0.9)


@dataclass(frozen=True)
class ExampleMarket:
    name: str
    kind: str
    price_unit: str
    price: float | None
    currency: str
    """The currency that it settles in, or that its loan is in."""


def usual_markets(currency: str) -> list[ExampleMarket]:
    foreign, price = "USD", _PER_DOLLAR.get(currency)
    if currency == "USD":
        foreign, price = "EUR", 1 / _PER_DOLLAR["EUR"]
    return [
        ExampleMarket("Diesel", "commodity", "USD/gal", 2.3, "USD"),
        ExampleMarket(foreign, "currency", f"{currency}/{foreign}", price, currency),
        ExampleMarket("SOFR", "rate", "%", 3.8, "USD"),
    ]


def markets_of(study: Study, start: pd.Period) -> list[ExampleMarket]:
    """The study's markets that a budget can use, each with its last price before `start`."""
    spec, keys, found = study.spec, market_series(study.spec), []
    units = {market.name: market.price_unit or "" for market in spec.markets}
    for name, key in keys.items():
        levels = study.levels[key].dropna()
        before = levels[levels.index < start.start_time]
        price = float(before.iloc[-1] if len(before) else levels.iloc[0])
        if spec.series[key].kind == "yield":
            known = recognise(name) or recognise(spec.series[key].column)
            currency = known.currency if known and known.currency in keys else None
            found.append(ExampleMarket(name, "rate", "%", 100 * price, currency or spec.currency))
        elif name not in units:
            unit = f"{spec.currency}/{name}"
            found.append(ExampleMarket(name, "currency", unit, price, spec.currency))
        else:
            money = units[name].partition("/")[0].strip()
            currency = {"USc": "USD", "GBp": "GBP", "GBX": "GBP"}.get(money, money.upper())
            if price > 0 and currency in (spec.currency, *keys):
                found.append(ExampleMarket(name, "commodity", units[name], price, currency))
    return found


def example_tables(markets: list[ExampleMarket], start: pd.Period) -> dict[str, pd.DataFrame]:
    """A year's budget in the first market of each kind, with hedges that keep to its policy."""
    months = [str(start + ahead) for ahead in range(12)]
    rows: dict[str, list[dict[str, Any]]] = {table: [] for table in LAYOUTS}
    first_of_kind = {market.kind: market for market in reversed(markets)}
    commodity = first_of_kind.get("commodity")
    if commodity:
        _add_purchases(rows, commodity, months)
    if currency := first_of_kind.get("currency"):
        is_spent = commodity is not None and commodity.currency == currency.name
        _add_sales(rows, currency, months, _MONTHLY_COST if is_spent else 0)
    if rate := first_of_kind.get("rate"):
        _add_loan(rows, rate, months)
    for number, trade in enumerate(rows["hedges"], 1):
        trade["id"] = f"Example {number}"
    return {
        table: pd.DataFrame(
            rows[table], columns=[*layout.columns, *(months if layout.has_months else ())]
        )
        for table, layout in LAYOUTS.items()
    }


def _rounded(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def _add(
    rows: dict[str, list[dict[str, Any]]], table: str, market: ExampleMarket, **cells: Any
) -> None:
    rows[table].append({"market": market.name, **cells})


def _add_prices(
    rows: dict[str, list], market: ExampleMarket, months: list[str], price: float
) -> None:
    forwards = {months[0]: price, months[5]: 1.005 * price, months[11]: 1.01 * price}
    rounded = {month: _rounded(forward, 4) for month, forward in forwards.items()}
    _add(rows, "prices", market, price_unit=market.price_unit, budget=_rounded(price), **rounded)


def _add_trade(
    rows: dict[str, list], market: ExampleMarket, months: list[str], **cells: Any
) -> None:
    cells |= {"per": "month", "first": months[0], "last": months[-1]}
    _add(rows, "hedges", market, price_unit=market.price_unit, **cells)


def _add_purchases(rows: dict[str, list], market: ExampleMarket, months: list[str]) -> None:
    price, unit = market.price or 1.0, market.price_unit.partition("/")[2].strip()
    in_cents = market.price_unit.startswith(("USc", "GBp", "GBX"))
    usual = _rounded(_MONTHLY_COST / price * (100 if in_cents else 1))
    volumes = {month: _rounded(usual * _SEASONS[int(month[-2:]) - 1], 3) for month in months}
    margin = {"margin": _rounded(0.05 * price, 1), "price_unit": market.price_unit}
    _add(
        rows,
        "lines",
        market,
        line="Example: purchases",
        direction="pay",
        unit=unit,
        **margin,
        **volumes,
    )
    _add_prices(rows, market, months, price)
    bought = {"side": "buy", "unit": unit}
    swap = {"type": "swap", "volume": _rounded(0.45 * usual), "strike": _rounded(price, 3)}
    _add_trade(rows, market, months, **bought, **swap)
    strikes = {"strike": _rounded(0.9 * price, 3), "strike2": _rounded(1.12 * price, 3)}
    _add_trade(
        rows, market, months[:6], **bought, type="collar", volume=_rounded(0.2 * usual), **strikes
    )
    _add(rows, "policy", market, from_month=1, to_month=6, minimum=0.5, maximum=0.8)
    _add(rows, "policy", market, from_month=7, to_month=12, minimum=0.25, maximum=0.6)


def _add_sales(
    rows: dict[str, list], market: ExampleMarket, months: list[str], spent: float
) -> None:
    """Sales in a currency, of which the purchases may use up the amount `spent` each month."""
    sales, unit = dict.fromkeys(months, _MONTHLY_SALES / 1000), f"thousand {market.name}"
    _add(
        rows, "lines", market, line="Example: export sales", direction="receive", unit=unit, **sales
    )
    if market.price:
        _add_prices(rows, market, months, market.price)
        terms = {"volume": (_MONTHLY_SALES - spent) / 2, "strike": _rounded(market.price, 4)}
        _add_trade(rows, market, months, type="forward", side="sell", unit=market.name, **terms)
        _add(rows, "policy", market, from_month=1, to_month=12, minimum=0.3, maximum=0.8)


def _add_loan(rows: dict[str, list], market: ExampleMarket, months: list[str]) -> None:
    price, unit = market.price or 0.0, f"million {market.currency}"
    terms = {"margin": 1.5, "price_unit": "%"} | dict.fromkeys(months, _LOAN / 1e6)
    _add(rows, "lines", market, line="Example: floating loan", direction="pay", unit=unit, **terms)
    _add_prices(rows, market, months, price)
    swap = {"volume": 0.6 * _LOAN / 1e6, "strike": round(price, 2)}
    _add_trade(rows, market, months, type="swap", side="buy", unit=unit, **swap)
    _add(rows, "policy", market, from_month=1, to_month=12, minimum=0.5, maximum=0.8)
