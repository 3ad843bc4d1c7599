"""The markets that a budget's tables name and its study lacks, and giving them their prices."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from data.downloads.services import Download, series_table
from data.editing.budget import files, offers
from data.editing.budget.offers import Offer
from data.editing.budget.work import Work
from data.editing.currencies import currency_named
from data.errors import DataError
from data.storage.library import slug
from data.study.fields import LONGEST_NAME
from data.study.schema import SeriesSpec
from data.study.treasury_schema import MarketSpec
from data.treasury.parts import table_of
from data.treasury.reading import Query

SAME = "same|"
"""Begins the key of a choice that takes a name for another market's."""
_MARKET_COLUMNS = ["market", "covers"]
_RATE_UNITS = {"%": "percent", "percent": "percent", "bp": "basis-points", "decimal": "decimal"}


@dataclass(frozen=True)
class Need:
    """A market that has no prices yet."""

    name: str
    """As the tables write it."""
    code: str
    """The currency that it is, or ""."""
    reason: str
    offers: list[Offer]
    others: list[str]
    """The markets that it may be another name for."""
    suggested: str | None
    """The key of the likely choice."""

    def offer(self, key: str) -> Offer | None:
        return next((offer for offer in self.offers if offer.key == key), None)


def market_in(query: Query) -> str:
    """The name that a question asks about, if it asks which market that is."""
    return query.subject[1] if query.key == "values" and query.subject[0] == "market" else ""


def _unknown_names(
    work: Work, tables: Mapping[str, pd.DataFrame], queries: Iterable[Query]
) -> dict[str, str]:
    """The names that are no market yet, each with the first table that has it."""
    named = [(market_in(query), query.table) for query in queries]
    # The reader asks nothing about a table from the grid.
    for table, frame in tables.items():
        if work.budget.sources[table].reading.edited:
            cells = frame.filter(_MARKET_COLUMNS).to_numpy().ravel()
            named += [(cell, table) for cell in cells if isinstance(cell, str)]
    unknown: dict[str, str] = {}
    for name, table in named:
        if name and name.casefold() not in map(str.casefold, [*work.kinds, *unknown]):
            unknown[name] = table
    return unknown


def take_for(
    work: Work, name: str, market: str, tables: Mapping[str, pd.DataFrame], queries: Iterable[Query]
) -> None:
    """Let a name in the tables stand for a market that is called otherwise."""
    for query in queries:
        if market_in(query).casefold() == name.casefold():
            files.answer(work, replace(query, choices={}), market)  # It may be a new market.
    for table in tables:
        if not work.budget.sources[table].reading.edited:
            continue
        frame = files.read(work, table).tables[table]
        renamed = frame.replace({column: {name: market} for column in _MARKET_COLUMNS})
        if not renamed.equals(frame):
            files.use_typed(work, table, renamed)
            work.budget.typed.pop(table, None)


def find_needs(
    work: Work,
    tables: Mapping[str, pd.DataFrame],
    queries: Iterable[Query],
    settled_in: Mapping[str, str],
) -> list[Need]:
    """``settled_in`` has the currencies that other markets are paid in, each with its reason."""
    unknown = _unknown_names(work, tables, queries)
    names = [*unknown, *work.budget.reopened]
    codes = {name: _code_of(work, name) for name in names}
    unnamed = settled_in.keys() - {*work.kinds, *codes.values()}
    codes |= {code: code for code in sorted(unnamed)}
    if not codes:
        return []
    at_hand, needs = offers.columns_at_hand(work), []
    others = list(work.markets)
    for name, code in codes.items():
        if code:
            needs.append(_currency_need(work, name, code, settled_in.get(code, ""), at_hand))
            continue
        is_budgeted = table_of(unknown.get(name, "lines")) == "lines"
        needs.append(_market_need(work, name, others, at_hand, is_budgeted=is_budgeted))
        others = list(dict.fromkeys([*others, name]))
    return needs


def _code_of(work: Work, name: str) -> str:
    if name in work.markets:
        return ""
    return name if name in work.exchange_rates else currency_named(name, work.currency)


def _currency_need(work: Work, name: str, code: str, reason: str, at_hand: list[Offer]) -> Need:
    if code in work.kinds and name not in work.budget.reopened:
        return Need(name, code, "", [], [code], SAME + code)
    if work.saved and any(firm.currency == code for firm in work.saved.firms):
        reason = f"{reason} This rate also converts the shares that are listed in {code}.".strip()
    rates = offers.rate_offers(at_hand, code, work.currency)
    return Need(name, code, reason, rates, [], (_present(work, name, rates) or rates[0]).key)


def _market_need(
    work: Work, name: str, others: list[str], at_hand: list[Offer], *, is_budgeted: bool
) -> Need:
    choices = offers.market_offers(at_hand)
    likely = _present(work, name, choices) or offers.likely_offer(name, choices)
    suggested = likely.key if likely else None
    if name in work.markets:
        return Need(name, "", "", choices, [], suggested)
    alike = [other for other in others if offers.likeness(name, other)]
    # Two names among the lines are more likely two markets than two spellings of one.
    if alike and (not is_budgeted or not likely):
        suggested = SAME + alike[0]
    return Need(name, "", "", choices, others, suggested)


def _present(work: Work, name: str, choices: list[Offer]) -> Offer | None:
    """The offer that a market has now, if it is being chosen again."""
    series = work.series.get(work.market_series.get(name, ""))
    return next((offer for offer in choices if offer.series == series), None)


def supply(
    work: Work, need: Need, series: SeriesSpec, price_unit: str, density: float | None
) -> None:
    """Make the series the prices of a market. The unit says whether it is an interest rate."""
    budget = work.budget
    if need.code:
        budget.exchange_rates[need.code] = _key_of(work, need.code, series)
        return
    if len(need.name) > LONGEST_NAME:
        raise DataError(f"A market’s name has at most {LONGEST_NAME} characters. Shorten it.")
    if rate_unit := _RATE_UNITS.get(price_unit.casefold()):
        measure, terms = {"kind": "yield", "unit": rate_unit, "duration": None}, {}
    elif re.fullmatch(r"[A-Za-z]{3} ?/ ?\w[\w ]{0,30}", price_unit):
        measure = {"kind": "price", "unit": None}
        terms = {"price_unit": price_unit, "barrels_per_tonne": density}
    else:
        raise DataError(
            f"Type the unit of the prices of {need.name}, such as USD/gal or EUR/MWh, or % for an "
            "interest rate."
        )
    key = _key_of(work, need.name, series.model_copy(update=measure))
    budget.markets[need.name] = MarketSpec.model_validate(
        {"name": need.name, "series": key} | terms
    )


def _key_of(work: Work, name: str, series: SeriesSpec) -> str:
    """The key of this series in the study. It is added if the study lacks it."""
    known = work.series
    if key := next((key for key, each in known.items() if each == series), ""):
        return key
    key, number = slug(name), 1
    while key in known:
        number += 1
        key = f"{slug(name)}-{number}"
    work.budget.series[key] = series
    return key


def downloaded(work: Work, series: SeriesSpec, download: Download) -> SeriesSpec:
    """Keep a download in the draft, and give the series that reads it."""
    assert series.download
    name = series_table(series.download.service, series.download.id)["file"]
    return series.model_copy(update={"file": work.bench.add_file(name, download.to_csv())})
