"""What a series is, where its identifier gives that away. No service states it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from data.downloads import known_codes as codes
from data.study.schema import Category, Kind, Unit


@dataclass(frozen=True)
class Known:
    name: str
    category: Category = "other"
    kind: Kind = "price"
    unit: Unit | None = None
    is_firm: bool = False
    pair: tuple[str, str] | None = None
    """The currency priced and the currency it is priced in: ("EUR", "USD") is USD per EUR."""
    country: str | None = None
    """The country whose local market or bond the series is. The euro area is "EU"."""
    currency: str | None = None
    """The currency that a price is quoted in, or that a rate is paid on."""


def recognise(identifier: str, service: str | None = None) -> Known | None:
    """Say what a series is from its identifier, in any letter case.

    Parameters
    ----------
    identifier
        The service's identifier. Without a service it may also be a column's header or a file's
        name, such as ``DJFUELUSGULF (1).csv`` or Stooq's ``^spx_d.csv``.
    service
        A key of `SERVICES`, if the series comes from one.

    Returns
    -------
    Known or None
        None if the identifier does not say. Only a ticker at ``"yahoo"`` is ever taken for a firm:
        it is then its own name, and its currency is left to the download.
    """
    text = " ".join(identifier.upper().split())
    if service is None:
        return _in_a_file(text)
    if known := _at(service, text):
        return known
    if service == "yahoo" and text and not _NO_SHARE.search(text):
        return Known(text, is_firm=True)
    return None


# Yahoo marks indices with ^, futures and currencies with =, and coins with their currency.
_NO_SHARE = re.compile(r"^\^|=|-(USD|EUR|GBP)$")
# Without a service, these codes of FRED's may as well be a share's ticker or a rating.
_AMBIGUOUS = ("AAA", "BAA")
_CURRENCIES = "|".join(sorted({*codes.FRED_CURRENCIES.values(), "PLN", "CZK", "HUF", "TRY"}))
_NUMBER_WORDS = {
    "1": "one",
    "2": "two",
    "3": "three",
    "5": "five",
    "6": "six",
    "7": "seven",
    "10": "ten",
}


def _in_a_file(text: str) -> Known | None:
    # A browser numbers a second download, and Stooq adds the frequency to a file's name.
    text = re.sub(r"(_[DWMQ])?( ?\(\d+\))?(\.(CSV|TXT|TSV|XLSX?|ZIP))?$", "", text, count=1)
    if key := re.search(r"\b(EXR|YC|FM|IRS|EST)[./]([A-Z]\.[A-Z0-9_.]+)", text):
        return _at("ecb", f"{key[1]}/{key[2]}")
    if text in _AMBIGUOUS:
        return None
    stooq_code = text.replace("_", ".")
    found = (_at(service, text) for service in ("fred", "yahoo", "boe"))
    return next(filter(None, found), None) or _at("stooq", stooq_code)


def _at(service: str, code: str) -> Known | None:
    if known := _LISTED.get((service, code)):
        return known
    family = _FAMILIES.get(service)
    return family(code) if family else None


def _rate(name: str, country: str | None, currency: str | None = None) -> Known:
    currency = currency or {"US": "USD", "GB": "GBP", "EU": "EUR"}.get(country or "")
    return Known(name, "rates", "yield", "percent", country=country, currency=currency)


def _exchange_rate(priced: str, priced_in: str) -> Known:
    name = f"{priced} in {priced_in}"
    return Known(name, "currency", pair=(priced, priced_in), currency=priced_in)


def _term(count: str, period: str = "year") -> str:
    return f"{_NUMBER_WORDS.get(count, count)}-{period}"


def _fred(code: str) -> Known | None:
    if match := re.fullmatch(r"D?EX(US[A-Z]{2}|[A-Z]{2}US)", code):
        priced_in, priced = (
            codes.FRED_CURRENCIES.get(each) for each in (match[1][:2], match[1][2:])
        )
        if priced and priced_in and priced != priced_in:
            return _exchange_rate(priced, priced_in)
    if match := re.fullmatch(r"[DW]?GS(\d\d?)(MO?|YR)?", code):
        period = "month" if match[2] in ("M", "MO") else "year"
        return _rate(f"US {_term(match[1], period)} yield", "US")
    if match := re.fullmatch(r"[DW]?FII(\d\d?)", code):
        return _rate(f"US {_term(match[1])} real yield", "US")
    if match := re.fullmatch(r"(IRLTLT01|IR3TIB01)([A-Z]{2})[MQA]156N", code):
        country = "EU" if match[2] == "EZ" else match[2]
        what = "ten-year yield" if match[1] == "IRLTLT01" else "three-month rate"
        return _rate(f"{country} {what}", country)
    # Bills, slopes, break-even inflation, averages of SOFR, and corporate yields and spreads.
    others = (
        r"DTB\d\w*|TB\dMS|T\d+Y(\d+[YM]|IE|FF)|SOFR\d+DAYAVG|(AAA|BAA)10Y|BAML[CH]0A\w+(?<!TRIV)"
    )
    if re.fullmatch(others, code):
        return _rate(code, "US")
    if re.fullmatch(r"DTWEX[A-Z]+", code):
        return Known("Trade-weighted US dollar", "currency")
    return None


def _ecb(key: str) -> Known | None:
    if match := re.fullmatch(r"EXR/[A-Z]\.([A-Z]{3})\.EUR\.SP00\.[AE]", key):
        return _exchange_rate("EUR", match[1])
    if match := re.fullmatch(r"YC/.*\.(SR|PY|IF)_(\w+)", key):
        what = {"SR": "yield", "PY": "par yield", "IF": "forward rate"}[match[1]]
        return _rate(f"Euro area {_ecb_term(match[2])} {what}", "EU")
    if match := re.fullmatch(r"IRS/[A-Z]\.(\w\w)\.L\.L40\.CI\.0000\.([A-Z]{3})\..*", key):
        country = match[1] if match[1].isalpha() else "EU"
        return _rate(f"{country} ten-year yield", country, match[2])
    if match := re.fullmatch(r"FM/.*\.EURIBOR(\d+[MY])D_\.HST[AE]", key):
        return _rate(f"{_ecb_term(match[1]).capitalize()} Euribor", "EU")
    if re.fullmatch(r"FM/.*\.EI\.DJES50I\.HST[AE]", key):
        return _LISTED["yahoo", "^STOXX50E"]
    # Bond yields, money-market rates and the levels of policy rates.
    rates = r"FM/[A-Z]\.(\w\w)\.([A-Z]{3})\.\w+\.(\w+\.\w+\.YLD[AE]?|MM\.\w+\.HST[AE]|KR\.\w+\.LEV)"
    if match := re.fullmatch(rates, key):
        return _rate(key, match[1] if match[1].isalpha() else "EU", match[2])
    if re.fullmatch(r"EST/.*\.(WT|CR|R25|R75)", key):
        return _rate(key, "EU")
    return None


def _ecb_term(text: str) -> str:
    """Words for a maturity such as 5Y. One such as 5Y6M stays as it is."""
    match = re.fullmatch(r"(\d+)([YM])", text)
    return _term(match[1], "year" if match[2] == "Y" else "month") if match else text


def _bank_of_england(code: str) -> Known | None:
    if match := re.fullmatch(r"XU(?:DL|ML|MA)(\w+)", code):
        for currency, endings in codes.BANK_OF_ENGLAND_CURRENCIES.items():
            if match[1] in endings:
                return _exchange_rate("GBP" if match[1] == endings[0] else "USD", currency)
    # SONIA's compounded index and its volume are filed among the interest rates.
    if re.fullmatch(r"IU[DMQA][A-Z0-9]{4,5}", code) and code not in ("IUDZOS2", "IUDZLT2"):
        return _rate(code, "GB")
    return None


def _french(identifier: str) -> Known | None:
    data_set, _, column = identifier.partition("/")
    column = column.strip()
    if column == "MKT-RF" and data_set.startswith("F-F_"):
        name = "US market (Fama-French)"
        return Known(name, "market", "return", "percent", country="US", currency="USD")
    if column == "MKT-RF":
        region = re.split(r"_\d", data_set)[0].replace("_", " ").title().replace("Ex Us", "ex US")
        return Known(
            f"{region} market (Fama-French)", "market", "return", "percent", currency="USD"
        )
    if column in codes.FRENCH_FACTORS:
        return Known(f"{codes.FRENCH_FACTORS[column]} (Fama-French)", "other", "return", "percent")
    return None


def _yahoo(ticker: str) -> Known | None:
    # Yahoo leaves out the priced currency if it is the US dollar: JPY=X is yen per dollar.
    match = re.fullmatch(r"([A-Z]{3})?([A-Z]{3})=X", ticker)
    return _exchange_rate(match[1] or "USD", match[2]) if match else None


def _stooq(code: str) -> Known | None:
    match = re.fullmatch(f"({_CURRENCIES})({_CURRENCIES})", code)
    return _exchange_rate(match[1], match[2]) if match else None


def _listed() -> Iterator[tuple[Known, codes.Codes]]:
    for name, country, currency, listed in codes.MARKETS:
        yield Known(name, "market", country=country, currency=currency), listed
    for name, listed in codes.COMMODITIES.items():
        yield Known(name, "commodity", currency="USD"), listed
    for country, rates in {
        "US": codes.US_RATES,
        "GB": codes.UK_RATES,
        "EU": codes.EURO_RATES,
    }.items():
        for name, listed in rates.items():
            yield _rate(name, country), listed
    for ticker, name in codes.US_BOND_FUTURES.items():
        yield Known(name, "rates", country="US", currency="USD"), {"yahoo": ticker}
    for ticker, currency in codes.CURRENCY_FUTURES.items():
        yield _exchange_rate(currency, "USD"), {"yahoo": ticker}
    yield Known("Dutch gas future", "commodity", currency="EUR"), {"yahoo": "TTF=F"}
    yield Known("US dollar index", "currency"), {"yahoo": "DX-Y.NYB DX=F"}
    yield Known("VIX"), {"yahoo": "^VIX", "fred": "VIXCLS"}


_LISTED = {
    (service, code): known
    for known, listed in _listed()
    for service, spaced_codes in listed.items()
    for code in spaced_codes.split()
}
_FAMILIES: dict[str, Callable[[str], Known | None]] = {
    "fred": _fred,
    "ecb": _ecb,
    "boe": _bank_of_england,
    "french": _french,
    "yahoo": _yahoo,
    "stooq": _stooq,
}
