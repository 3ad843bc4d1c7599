"""Where the prices of a market can come from, and which of those is the likely one."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

from data.downloads.catalogue import CATALOGUE
from data.downloads.known import recognise
from data.downloads.known_codes import QUOTES
from data.downloads.services import SERVICES, series_table
from data.editing.budget.work import Work
from data.editing.currencies import CODES, Pair
from data.editing.proposals import propose
from data.editing.rate_tables import quotient_pair
from data.errors import DataError
from data.health.declarations import DOLLARS_PER_UNIT
from data.reading.words import fold
from data.study.schema import SeriesSpec

# These say too little to tell one market from another.
_COMMON_WORDS = {
    "fuel",
    "oil",
    "rate",
    "price",
    "spot",
    "yield",
    "euro",
    "year",
    "usd",
    "eur",
    "per",
}
_SYNONYMS = {
    "kerosene": "jet",
    "gasoil": "diesel",
    "ulsd": "diesel",
    "estr": "short",
    "str": "short",
}
_UNIT = re.compile(rf"\b({CODES})(?: per |/)([a-z]\w*)", re.IGNORECASE)


@dataclass(frozen=True)
class Offer:
    label: str
    name: str
    """What it is known as, which a market's name is compared with."""
    series: SeriesSpec
    needs_download: bool = False
    price_unit: str = ""
    pair: Pair | None = None
    """How the file quotes an exchange rate, if it says so."""
    latest: float = math.nan

    @property
    def key(self) -> str:
        series = self.series
        origin = "download" if self.needs_download else "file"
        return f"{origin}|{series.file}|{series.column}|{series.divided_by or ''}|{series.invert}"


def columns_at_hand(work: Work) -> list[Offer]:
    """The columns of the dropped price files and of the study's files, other than shares."""
    series = work.series
    shares = {firm.series for firm in work.saved.firms} if work.saved else set()
    taken = {(series[key].file, series[key].column) for key in shares}
    others = [each for key, each in series.items() if key not in shares]
    known = {(each.file, each.column): each for each in others if not each.divided_by}
    offers: list[Offer] = []
    for file in dict.fromkeys([*work.budget.price_files, *(each.file for each in others)]):
        with suppress(DataError):  # The page says what is wrong with a dropped file.
            offers += _columns_of(work, file, known)
    return [
        offer
        for offer in offers
        if (offer.series.file, offer.series.column) not in taken and offer.series.kind != "return"
    ]


def _columns_of(work: Work, file: str, known: dict[tuple[str, str], SeriesSpec]) -> Iterator[Offer]:
    table, label = work.history(file), work.label(file)
    for proposal in propose(table, label):
        column, name, pair = proposal.column, proposal.name, proposal.pair
        series = known.get((file, column))
        if series is None and not proposal.preferred:
            continue
        series = series or SeriesSpec(
            file=file, column=column, kind=proposal.kind, unit=proposal.unit
        )
        text = f"{column} in {label}"
        source = series.download
        if source and (found := recognise(source.id, source.service)):
            name, pair, text = found.name, found.pair, f"{found.name}, as downloaded before"
        latest = float(table.frame[column].dropna().iloc[-1])
        unit = _unit_of(work, series)
        yield Offer(
            f"{text} (latest {latest:,.5g}{f' {unit}' if unit else ''})",
            f"{name} {column}",
            series.model_copy(update={"invert": False}),
            price_unit=unit,
            pair=pair,
            latest=latest,
        )


def _unit_of(work: Work, series: SeriesSpec) -> str:
    """The unit that the study, the catalogue or the column's heading gives. It is never guessed."""
    if series.kind == "yield":
        return {"percent": "%", "basis-points": "bp"}.get(str(series.unit), "decimal")
    for market in work.markets.values():
        if work.series[market.series] == series:
            return market.price_unit or ""
    known = recognise(series.download.id if series.download else series.column)
    if known and known.name in QUOTES:
        return QUOTES[known.name][0]
    stated = _UNIT.search(series.column.replace("_", " ").replace("$", "USD").replace("€", "EUR"))
    return f"{stated[1].upper()}/{stated[2]}" if stated else ""


def _online(name: str, service: str, identifier: str, unit: str) -> Offer:
    series = SeriesSpec(**series_table(service, identifier))
    label = f"Download {name} from {SERVICES[service].label}, in {unit}"
    return Offer(label, name, series, needs_download=True, price_unit=unit)


def market_offers(at_hand: Iterable[Offer]) -> list[Offer]:
    """What a commodity or an interest rate can be given."""
    online = [
        _online(each.name, each.service, each.identifier, each.price_unit or "%")
        for each in CATALOGUE.values()
        if each.price_unit or each.kind == "yield"
    ]
    return [*(offer for offer in at_hand if not offer.pair), *online]


def likely_offer(market: str, offers: Iterable[Offer]) -> Offer | None:
    """The first offer that shares most of the market's name, if any shares a word of it."""
    if _telling_words(market) == {"crude"}:
        market = "Brent or WTI"
    best = max(offers, key=lambda offer: likeness(market, offer.name), default=None)
    return best if best and likeness(market, best.name) else None


def likeness(name: str, other: str) -> int:
    """How many telling words two names share."""
    return len(_telling_words(name) & _telling_words(other))


def _telling_words(name: str) -> set[str]:
    words = re.findall("[a-z]{3,}", fold(name))
    return {_SYNONYMS.get(word, word) for word in words} - _COMMON_WORDS


def usual_density(name: str) -> float | None:
    """The barrels in a tonne of the catalogue's oil product that has such a name."""
    products = [each for each in CATALOGUE.values() if each.barrels_per_tonne]
    return next((each.barrels_per_tonne for each in products if likeness(name, each.name)), None)


def rate_offers(at_hand: list[Offer], code: str, home: str) -> list[Offer]:
    """The series that give ``home`` per unit of ``code``, the likeliest first."""
    prices = [offer for offer in at_hand if offer.series.kind == "price"]
    known = [each for each in prices if each.pair and set(each.pair) == {code, home}]
    open_ways = [
        replace(offer, pair=pair)
        for offer in prices
        if not offer.pair and not offer.price_unit and offer.latest > 0
        for pair in sorted([(code, home), (home, code)], key=lambda way: _misfit(offer, way))
    ]
    named = [offer for offer in open_ways if code in offer.name.upper()]
    others = [offer for offer in open_ways if offer not in named]
    ranked = [*known, *_crosses(prices, code, home), *named, *_online_rates(code, home), *others]
    return [_turned(offer, home) for offer in ranked]


def _misfit(offer: Offer, pair: Pair) -> float:
    """How far the column's level is from where a rate that is quoted so usually stands."""
    priced, priced_in = (DOLLARS_PER_UNIT.get(code) for code in pair)
    return abs(math.log(offer.latest * priced_in / priced)) if priced and priced_in else 0.0


def _turned(offer: Offer, home: str) -> Offer:
    assert offer.pair
    priced, priced_in = offer.pair
    label = offer.label if offer.needs_download else f"{offer.label}, as {priced_in} per {priced}"
    series = offer.series.model_copy(update={"invert": priced == home})
    return replace(offer, label=label, series=series)


def _crosses(prices: list[Offer], code: str, home: str) -> Iterator[Offer]:
    """The quotients of two rates in one file whose third currency cancels."""
    rates = [offer for offer in prices if offer.pair and {code, home} & set(offer.pair)]
    for above, below in permutations(rates, 2):
        is_one_file = above.series.file == below.series.file
        if is_one_file and quotient_pair(above.pair, below.pair) == (code, home):
            series = SeriesSpec(
                file=above.series.file, column=above.series.column, divided_by=below.series.column
            )
            yield Offer(f"{series.column} ÷ {below.label}", code, series, pair=(code, home))


def _online_rates(code: str, home: str) -> Iterator[Offer]:
    sources = {
        (each.service, each.identifier): each.pair
        for each in CATALOGUE.values()
        if each.pair and set(each.pair) == {code, home}
    }
    if "EUR" in (code, home):
        other = home if code == "EUR" else code
        sources["ecb", f"EXR/D.{other}.EUR.SP00.A"] = "EUR", other
    sources["yahoo", f"{code}{home}=X"] = code, home
    for (service, identifier), pair in sources.items():
        offer = _online("the rate", service, identifier, f"{pair[1]} per {pair[0]}")
        yield replace(offer, pair=pair)
