"""Units as people write them, such as '000 t or $m, to the spellings that the engine takes."""

import re
from functools import lru_cache
from typing import NamedTuple

from data.reading.words import visible

SCALES = ("thousand", "million", "billion")
_SCALE_WORDS = {
    "thousand": r"thousands?|thous?\.?|milliers|tausend|tsd\.?|ths|['’]?000['’]?s?|1[,.' ]?000s?",
    "million": r"millions?|mill?\.?|millionen|mio\.?|mln|mn|mm",
    "billion": r"billions?|milliards?|bn|mrd\.?",
}
_SCALE_LETTERS = {"k": "thousand", "m": "million"}
_SIGNS = {"US$": "USD", "$": "USD", "€": "EUR", "£": "GBP"}
_HUNDREDTHS = {"GBp": "GBX", "USd": "USc"}
"""Price screens tell pence and cents from pounds and dollars by the letter case alone."""
_CODES = "USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|HKD|SGD|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|INR|KRW|BRL|MXN|ZAR"
_MEASURES = {
    "t": r"t|mt|tonnes?|metric (?:tons?|tonnes?)|tonnen",
    "gal": r"gals?|usg|(?:us )?gallons?|us gal",
    "bbl": r"bbls?|barrels?",
    "l": r"l|ltrs?|litres?|liters?",
    "m3": r"m3|m³|cbm|cubic met(?:re|er)s?",
    "USD": r"us dollars?",
    "EUR": r"euros?",
}
_OTHER_MEASURES = rf"{_CODES}|kt|kg|lbs?|oz|[kmg]wh|gj|mmbtu|therms?"
_RATE_UNITS = {
    "%": r"%|% ?p\.? ?a\.?|pct|per ?cent",
    "bp": r"bps?|basis points?",
    "decimal": "decimal",
}
RATE_SIZES = {"%": 0.01, "bp": 1e-4, "decimal": 1.0}
# Only these take a scale without a space. In MWh, mt and Mbbl the letter means something else.
_JOINED = rf"(?i)\b(k|mm)(bbl|gal)s?\b|\b([km])({_CODES})\b|\b({_CODES})(k|mm?|mn|bn|000s?)\b"


class Unit(NamedTuple):
    scale: str = ""
    """One of SCALES, or empty."""
    name: str = ""

    def __str__(self) -> str:
        return f"{self.scale} {self.name}".strip()

    @property
    def is_known(self) -> bool:
        """Whether the name is that of a currency or a measure."""
        return self.name in _MEASURES or bool(re.fullmatch(_OTHER_MEASURES, self.name, re.I))


def _spaced(text: str) -> str:
    """The text with a currency's sign as its code, and with a space between a scale and its unit."""
    text = visible(text)
    for sign, code in _SIGNS.items():
        text = re.sub(rf"(?<![A-Z]){re.escape(sign)}", f" {code} ", text)
    text = re.sub(r"(?i)(?:\bx|×) ?1[,.' ]?000\b(?![,.']\d)", " thousand", text)
    text = re.sub(rf"\bT({_CODES})\b", r"k \1", text)
    text = re.sub(_JOINED, lambda found: " ".join(filter(None, found.groups())), text)
    return " ".join(re.sub(r"[()\[\]]|(?<=[A-Za-z])['’](?=000)", " ", text).split())


def _scale_of(word: str) -> str:
    for scale, spellings in _SCALE_WORDS.items():
        if re.fullmatch(spellings, word, re.I):
            return scale
    return _SCALE_LETTERS.get(word.lower(), "")


def _measure(name: str) -> str:
    for measure, spellings in _MEASURES.items():
        if re.fullmatch(spellings, name, re.I):
            return measure
    return name.upper() if re.fullmatch(_CODES, name, re.I) else name


@lru_cache(maxsize=1024)
def read_unit(text: str) -> Unit:
    """Such as thousand and gal for "Gallons ('000)"."""
    parts = [word for word in _spaced(text).split() if word.lower() not in ("in", "of")]
    scales = [word for word in parts if _scale_of(word)]
    if len(scales) != 1:
        return Unit("", _measure(" ".join(parts)))
    parts.remove(scales[0])
    return Unit(_scale_of(scales[0]), _measure(" ".join(parts)))


@lru_cache(maxsize=1024)
def tidy_unit(text: str) -> str:
    """The unit as the engine takes it. One that is not known stays, as it may be the market's own."""
    unit = read_unit(text)
    return str(unit) if unit.is_known or (unit.scale and unit.name) else text


@lru_cache(maxsize=1024)
def tidy_price_unit(text: str) -> str:
    """Such as USD/bbl for "$ per barrel", and USD/EUR for the dealers' EURUSD."""
    text = visible(text)
    for unit, spellings in _RATE_UNITS.items():
        if re.fullmatch(spellings, text, re.I):
            return unit
    if pair := re.fullmatch(rf"({_CODES}) ?({_CODES})", text, re.I):
        return f"{pair[2]}/{pair[1]}".upper()
    parts = re.split(r" ?/ ?| per ", text, maxsplit=1, flags=re.I)
    if len(parts) < 2:
        return text
    money = "USc" if re.fullmatch(r"us cents?", parts[0], re.I) else _SIGNS.get(parts[0], parts[0])
    return f"{_HUNDREDTHS.get(money) or _measure(money)}/{tidy_unit(parts[1])}"


@lru_cache(maxsize=1024)
def is_price_unit(text: str) -> bool:
    unit = tidy_price_unit(text)
    return unit in RATE_SIZES or bool(re.fullmatch(r"[A-Za-z]{3}/.+", unit))


def currency_in(cell: str) -> str | None:
    """The currency that is written beside a number. A dollar sign may be any country's."""
    found = re.search(rf"€|£|{_CODES}", cell)
    return _SIGNS.get(found[0], found[0]) if found else None


def currency_of_amounts(title: str) -> str | None:
    """The currency into which a title says that the amounts are converted."""
    pattern = rf"\b(?:[Ii]n|[Ii]nto|[Cc]onverted to) ({_CODES})\b|\b({_CODES})[ -](?i:equiv)"
    found = re.search(pattern, title)
    return found[1] or found[2] if found else None


def stated_scales(text: str) -> list[Unit]:
    """The scales that a title states, each with the unit that it is said of, if there is one."""
    parts = re.sub(r"[,;:.](?= |$)", " ;", _spaced(text)).split()
    parts = ["", *(word for word in parts if word.lower() not in ("in", "of", "us", "metric")), ""]
    found = []
    for before, word, after in zip(parts, parts[1:], parts[2:], strict=False):
        # In "a bill of 424 million" and "up to 1,000 t", the scale is part of a number.
        is_number = re.fullmatch(r"[\d.,]+", before) and not re.fullmatch(r"20\d\d", before)
        if not (scale := _scale_of(word)) or is_number:
            continue
        units = [Unit(scale, _measure(name)) for name in (after, before)]
        unit = next((each for each in units if each.is_known), None)
        if word[0] == "1" and not re.search(r"(?i)(?:\bin |\()\S{0,4} ?1[,.' ]?000", text):
            continue
        # A mere letter is a scale beside a unit, or as in "Amounts in k" and "Notional (m)".
        is_letter = word.lower() in ("k", "m", "mm", "mn")
        if unit or not is_letter or re.search(rf"(?i)(?:\bin |\(){word}(?:[),;.]|$)", text):
            found.append(unit or Unit(scale))
    return found
