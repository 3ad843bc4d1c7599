"""What a ticker or a header says about currencies: where a share is listed, and how a rate is quoted."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from data.health.declarations import DOLLARS_PER_UNIT

# The currency priced and the one it is priced in: ("EUR", "USD") is dollars per euro.
Pair = tuple[str, str]

CODES = (
    "usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|hkd|sgd|sek|nok|dkk|pln|czk|huf|try|inr|krw|brl|mxn|zar"
    "|bgn|ron|isk|rub|idr|ils|myr|php|thb"
)
# Bloomberg's exchange codes, then the suffixes of Yahoo and Refinitiv.
_EXCHANGES = {
    "USD": ("US UN UW UQ", "N O OQ US"),
    "EUR": ("FH FP GR GY NA BB IM SM SQ PL ID AV GA", "HE PA DE F AS BR MI MC LS IR VI AT"),
    "GBP": ("LN", "L UK"),
    "CHF": ("SW SE VX", "SW"),
    "SEK": ("SS", "ST"),
    "NOK": ("NO", "OL"),
    "DKK": ("DC", "CO"),
    "PLN": ("PW", "WA"),
    "JPY": ("JP JT", "T"),
    "HKD": ("HK", "HK"),
    "CAD": ("CN CT", "TO"),
    "AUD": ("AU AT", "AX"),
    "SGD": ("SP", "SI"),
    "KRW": ("KS", "KS"),
    "INR": ("IN IS IB", "NS BO"),
    "BRL": ("BZ", "SA"),
}
HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ZAC": "ZAR", "ILA": "ILS"}
_NAMES = {
    "EUR": "€ EURO EUROS",
    "USD": "$ US$ DOLLAR DOLLARS",
    "GBP": "£ POUND POUNDS STERLING STG PENCE",
    "JPY": "¥ YEN",
    "CNY": "RMB YUAN",
    "CHF": "SFR FRANC FRANCS",
}
_BASES = "EUR", "USD", "GBP"
_FEWEST_RATES = 3
_NEAR = 0.15  # in logarithms


def typed_code(text: str) -> str:
    """Three letters in capitals, unless their case matters: GBp is not GBP."""
    return text.upper() if re.fullmatch("[A-Za-z]{3}", text) and text not in HUNDREDTHS else text


def code_problem(code: str) -> str:
    """Why this is no currency code and what to enter, or "" if it is one. Old codes like NLG pass."""
    if code in HUNDREDTHS:
        return f"“{code}” stands for hundredths of {HUNDREDTHS[code]}. Enter {HUNDREDTHS[code]}."
    meant = next((each for each, names in _NAMES.items() if code.upper() in names.split()), "")
    if not meant and re.fullmatch("[A-Z]{3}", code):
        return ""
    cure = meant or "its three letters, such as EUR or USD"
    return f"“{code[:30]}” is not a currency code. Enter {cure}."


def currency_named(name: str, home: str) -> str:
    """The currency that a market's name stands for, as "US dollars" or "EUR/USD" do, or ""."""
    if (pair := quoted_pair(name)) and home in pair:
        return pair[1] if pair[0] == home else pair[0]
    text = name.upper()
    if text in DOLLARS_PER_UNIT or re.fullmatch(CODES, text, re.IGNORECASE):
        return text
    text = re.sub(r"^(US|BRITISH|POUNDS?|JAPANESE|SWISS|CHINESE) ", "", text)
    return next((code for code, names in _NAMES.items() if text in names.split()), "")


def listing_currency(ticker: str, titles: str = "") -> str:
    """The currency that the file states, or else that of the ticker's exchange, or nothing."""
    if stated := re.search(rf"\bCurrency:? ({CODES})\b", titles, re.IGNORECASE):
        return stated[1].upper()
    bloomberg = re.fullmatch(r"\S+ ([A-Z]{2}) (?i:equity)", ticker)
    suffixed = re.fullmatch(r"[A-Z0-9-]+\.([A-Z]{1,2})", ticker)
    for code, exchanges in _EXCHANGES.items():
        for match, known in zip((bloomberg, suffixed), exchanges, strict=True):
            if match and match[1] in known.split():
                return code
    return ""


def quoted_pair(header: str, titles: str = "") -> Pair | None:
    """From a ticker such as EURUSD, words such as USD per EUR, or a key such as EXR.D.USD.EUR."""
    if worded := re.fullmatch(rf"({CODES})[ _]per[ _]({CODES})", header, re.IGNORECASE):
        return worded[2].upper(), worded[1].upper()
    if market := re.fullmatch(rf"({CODES})/?({CODES})(=X| Curncy)?", header, re.IGNORECASE):
        return market[1].upper(), market[2].upper()
    key = re.search(r"\b(?:EXR|BBEX3)\.[DMQA]\.([A-Z]{3})\.EUR\.", f"{header} {titles}")
    return ("EUR", key[1]) if key else None


def table_pairs(columns: Mapping[str, pd.Series]) -> dict[str, Pair]:
    """How each rate is quoted, in a table whose headers are bare currency codes.

    Such a table omits its base currency, so the base is inferred from the rates' levels.
    """
    codes = [name for name in columns if re.fullmatch("[A-Z]{3}", name)]
    known = [code for code in codes if code in DOLLARS_PER_UNIT and columns[code].median() > 0]
    if len(known) < _FEWEST_RATES:
        return {}
    levels = np.log([columns[code].median() for code in known])
    dollars = np.log([DOLLARS_PER_UNIT[code] for code in known])
    misfits = {
        (base, sign): np.median(np.abs(sign * levels + dollars - np.log(DOLLARS_PER_UNIT[base])))
        for base in _BASES
        if base not in codes
        for sign in (1, -1)
    }
    fitting = [each for each, misfit in misfits.items() if misfit < _NEAR]
    if not fitting:
        return {}
    base, sign = min(fitting, key=misfits.__getitem__)
    return {code: (base, code) if sign > 0 else (code, base) for code in codes}


def oriented(pair: Pair, invert: bool) -> Pair:
    """The currency priced and the one it is priced in, once the rate is inverted or not."""
    priced, priced_in = pair
    return (priced_in, priced) if invert else (priced, priced_in)


def rate_name(pair: Pair, invert: bool) -> str:
    """A name that starts with the priced currency, since a fall in the rate is a fall in that one."""
    priced, priced_in = oriented(pair, invert)
    return f"{priced} in {priced_in}"
