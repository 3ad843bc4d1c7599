"""The usual factors by name, and the paper's study built from them."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from data.downloads.known import recognise
from data.downloads.known_codes import QUOTES
from data.downloads.services import series_table
from data.study.schema import FORMAT, Category, Kind, Unit


@dataclass(frozen=True)
class Offer:
    name: str
    category: Category
    service: str
    identifier: str
    kind: Kind
    unit: Unit | None
    country: str | None = None
    """The country whose local market or bond the series is. The euro area is "EU"."""
    pair: tuple[str, str] | None = None
    """The currency priced and the currency it is priced in: ("EUR", "USD") is USD per EUR."""
    price_unit: str | None = None
    """How a commodity is quoted, as a study's market states it."""
    barrels_per_tonne: float | None = None


_CURRENCY_NAMES = {"EUR": "Euro", "GBP": "Pound", "AUD": "Australian dollar", "USD": "US dollar"}


def _offers(service: str, *identifiers: str) -> Iterator[Offer]:
    for identifier in identifiers:
        known = recognise(identifier, service)
        assert known is not None, identifier
        name = known.name
        if known.pair:
            priced, priced_in = known.pair
            name = f"{_CURRENCY_NAMES[priced]} ({priced_in} per {priced})"
        yield Offer(
            name,
            known.category,
            service,
            identifier,
            known.kind,
            known.unit,
            known.country,
            known.pair,
            *QUOTES.get(name, (None, None)),
        )


_FAMA_FRENCH = "F-F_Research_Data_Factors_daily"
_OFFERS = (
    *_offers("fred", "DJFUELUSGULF", "DCOILBRENTEU", "DCOILWTICO", "DHHNGSP"),
    *_offers("fred", "DDFUELUSGULF", "DHOILNYH"),
    *_offers("fred", "DEXUSEU", "DEXUSUK", "DEXUSAL", "DEXJPUS", "DEXSZUS", "DEXCAUS", "DEXCHUS"),
    *_offers("ecb", *(f"EXR/D.{code}.EUR.SP00.A" for code in ("GBP", "JPY", "CHF", "SEK", "NOK"))),
    *_offers("fred", "DGS5"),
    *_offers("ecb", "YC/B.U2.EUR.4F.G_N_A.SV_C_YM.SR_5Y"),
    *_offers("boe", "IUDSNPY"),
    *_offers("fred", "SOFR"),
    *_offers("ecb", "EST/B.EU000A2X2A25.WT"),
    *_offers("boe", "IUDSOIA"),
    *_offers("yahoo", "^GSPC", "^GDAXI", "^FCHI", "^FTSE", "^STOXX50E", "^N225"),
    *_offers("french", *(f"{_FAMA_FRENCH}/{column}" for column in ("Mkt-RF", "SMB", "HML"))),
)
CATALOGUE: dict[str, Offer] = {offer.name: offer for offer in _OFFERS}

_PAPER_FACTORS = {
    "jet": "Jet fuel",
    "eur": "Euro (USD per EUR)",
    "gbp": "Pound (USD per GBP)",
    "us5y": "US five-year yield",
    "eu5y": "Euro area five-year yield",
    "uk5y": "UK five-year yield",
    "sp500": "S&P 500",
    "dax": "DAX",
    "cac40": "CAC 40",
    "ftse100": "FTSE 100",
}
_PAPER_FIRMS = (
    ("Air France-KLM", "afklm", "AF.PA", "FR", "EUR"),
    ("IAG", "iag", "IAG.L", "GB", "GBP"),
    ("Lufthansa", "lha", "LHA.DE", "DE", "EUR"),
    ("American", "aal", "AAL", "US", "USD"),
    ("United", "ual", "UAL", "US", "USD"),
    ("Delta", "dal", "DAL", "US", "USD"),
)


def paper_study() -> dict[str, Any]:
    """The study file of the paper's airlines. `refresh.download_all` fetches its series."""
    offers = {key: CATALOGUE[name] for key, name in _PAPER_FACTORS.items()}
    series = {key: series_table(offer.service, offer.identifier) for key, offer in offers.items()}
    series |= {key: series_table("yahoo", ticker) for _, key, ticker, _, _ in _PAPER_FIRMS}
    # Yahoo's adjusted price is negative for a year before this date.
    series["afklm"]["start"] = datetime.date(2005, 7, 18)
    bonds = {"US": "us5y", "DE": "eu5y", "FR": "eu5y", "GB": "uk5y"}
    markets = {"US": "sp500", "DE": "dax", "FR": "cac40", "GB": "ftse100"}
    return {
        "format": FORMAT,
        "name": "The paper's airlines",
        "currency": "USD",
        "frequency": "weekly",
        "preset": "refined",
        "series": series,
        "exchange_rates": {"EUR": "eur", "GBP": "gbp"},
        "factors": [
            {"name": "Jet fuel", "category": "commodity", "series": "jet"},
            {"name": "Euro", "category": "currency", "series": "eur"},
            {"name": "Pound", "category": "currency", "series": "gbp"},
            {"name": "Government bond", "category": "rates", "series": bonds},
            {"name": "Market", "category": "market", "series": markets},
        ],
        "firms": [
            {
                "name": name,
                "series": key,
                "country": country,
                "currency": currency,
                "sector": "Airlines",
            }
            for name, key, _, country, currency in _PAPER_FIRMS
        ],
    }
