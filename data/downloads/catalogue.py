"""The usual factors by name, and the paper's study built from them."""

import datetime
from dataclasses import dataclass
from typing import Any

from data.downloads.services import SERVICES, series_table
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


def _offer(
    name: str,
    category: Category,
    service: str,
    identifier: str,
    country: str | None = None,
    pair: tuple[str, str] | None = None,
) -> Offer:
    kind, unit = SERVICES[service].measure(identifier)
    return Offer(name, category, service, identifier, kind, unit, country, pair)


def _currency(name: str, service: str, identifier: str, priced: str, priced_in: str) -> Offer:
    label = f"{name} ({priced_in} per {priced})"
    return _offer(label, "currency", service, identifier, pair=(priced, priced_in))


def _per_euro(code: str) -> Offer:
    return _currency("Euro", "ecb", f"EXR/D.{code}.EUR.SP00.A", "EUR", code)


_FAMA_FRENCH = "F-F_Research_Data_Factors_daily"
_OFFERS = (
    _offer("Jet fuel", "commodity", "fred", "DJFUELUSGULF"),
    _offer("Brent", "commodity", "fred", "DCOILBRENTEU"),
    _offer("WTI", "commodity", "fred", "DCOILWTICO"),
    _offer("Natural gas", "commodity", "fred", "DHHNGSP"),
    _currency("Euro", "fred", "DEXUSEU", "EUR", "USD"),
    _currency("Pound", "fred", "DEXUSUK", "GBP", "USD"),
    _currency("Australian dollar", "fred", "DEXUSAL", "AUD", "USD"),
    _currency("US dollar", "fred", "DEXJPUS", "USD", "JPY"),
    _currency("US dollar", "fred", "DEXSZUS", "USD", "CHF"),
    _currency("US dollar", "fred", "DEXCAUS", "USD", "CAD"),
    _currency("US dollar", "fred", "DEXCHUS", "USD", "CNY"),
    *map(_per_euro, ("GBP", "JPY", "CHF", "SEK", "NOK")),
    _offer("US five-year yield", "rates", "fred", "DGS5", "US"),
    _offer("Euro area five-year yield", "rates", "ecb", "YC/B.U2.EUR.4F.G_N_A.SV_C_YM.SR_5Y", "EU"),
    _offer("UK five-year yield", "rates", "boe", "IUDSNPY", "GB"),
    _offer("S&P 500", "market", "yahoo", "^GSPC", "US"),
    _offer("DAX", "market", "yahoo", "^GDAXI", "DE"),
    _offer("CAC 40", "market", "yahoo", "^FCHI", "FR"),
    _offer("FTSE 100", "market", "yahoo", "^FTSE", "GB"),
    _offer("Euro Stoxx 50", "market", "yahoo", "^STOXX50E", "EU"),
    _offer("Nikkei 225", "market", "yahoo", "^N225", "JP"),
    _offer("US market (Fama-French)", "market", "french", f"{_FAMA_FRENCH}/Mkt-RF", "US"),
    _offer("Size (Fama-French)", "other", "french", f"{_FAMA_FRENCH}/SMB"),
    _offer("Value (Fama-French)", "other", "french", f"{_FAMA_FRENCH}/HML"),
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
            {"name": name, "series": key, "country": country, "currency": currency}
            for name, key, _, country, currency in _PAPER_FIRMS
        ],
    }
