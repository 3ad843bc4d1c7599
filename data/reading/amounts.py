"""One cell to the numbers that it could mean."""

import math
import re
import unicodedata

from data.reading.sheet import Exact
from data.reading.words import visible

NAN = math.nan

GAPS = frozenset(
    spelling
    for gap in (
        *("", ".", "..", "...", "…", "-", "--", "---", "–", "—", "−", ":", "?", "<na>", "nat"),
        *("na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nil", "missing", "nd", "n/d", "n.d."),
        *("nc", "n.c.", "k.a.", "n.v.", "#n/a", "#n/a n/a", "#na", "#nv", "#n/d", "#n/b"),
    )
    for spelling in (gap, gap.upper(), "NaN")
)
# #NUM!, #WERT!, #¡VALOR! and their like in any language, LibreOffice's Err:502, Datastream's $$ER,
# and the #### or **** of a number that is too wide for its column.
_ERROR = re.compile(r"#(?!\d).*|\*{2,}(?:[.,]\*+)?|(?:Err|Fehler|Errore?) ?: ?\d{3}|\$\$ER:.*")
_POWERS = {
    "k": 3,
    "tsd": 3,
    "m": 6,
    "mn": 6,
    "mio": 6,
    "mln": 6,
    "b": 9,
    "bn": 9,
    "mrd": 9,
    "t": 12,
}
_CODES = (
    "USD EUR GBP GBp GBX CHF JPY CNY CAD AUD NZD HKD SGD SEK NOK DKK ISK PLN CZK HUF RON TRY RUB "
    "INR KRW BRL MXN ZAR ILS"
)
_MONEY = rf"(?:[A-Z]{{0,2}}[$€£¥₹₩₽₺₪¢]|{_CODES.replace(' ', '|')}|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?)"
_CELL = re.compile(
    rf"(?P<before>[-+(]?) ?{_MONEY}? ?(?P<sign>[-+(]?) ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?:[eE](?P<exponent>[-+]?\d{{1,3}}))? ?(?P<power>(?i:{'|'.join(_POWERS)})\.?)? ?"
    rf"(?P<after>[-)]?) ?(?:(?P<percent>%)|{_MONEY}|p)? ?(?P<close>\)?)",
    re.ASCII,
)
# Basis points, and the flag for a break in official statistics, are not billions.
_NOT_BILLIONS = re.compile(r"[bB] ?p\)?$| b$")
# 9201.T is a ticker.
_EXCHANGE = re.compile(r"\d\.[A-Za-z]")
_LETTER = re.compile(r"(?![eE][-+]?\d)[^\W\d_]")
UNIT = re.compile(rf"%|{_MONEY}|p$")
_MARKS = str.maketrans({"−": "-", "–": "-", "\u2011": "-", "’": "'"})


def _style(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(\d*|{grouped})(?:[{decimal}](\d*))?")


_STYLES = (_style(".", ","), _style(",", "."))
_LONGEST_NUMBER = 60


def is_gap(cell: str) -> bool:
    return cell in GAPS or cell.lower() in GAPS or cell.startswith("#N/A")


def is_error(cell: str) -> bool:
    """Whether the cell is what a program writes in place of a number that it cannot give."""
    return bool(_ERROR.fullmatch(cell))


def readings(cell: str) -> tuple[float, float]:
    """The cell's value with a decimal point and with a decimal comma; NaN where it has none."""
    if isinstance(cell, Exact):
        return float(cell), float(cell)
    if len(cell) > _LONGEST_NUMBER:
        return NAN, NAN
    if not cell.isascii():
        # Superscripts are footnote marks, and must not become digits.
        plain = (
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        )
        cell = visible("".join(plain)).translate(_MARKS)
    match = _CELL.fullmatch(cell.removeprefix("'"))
    if not match or _NOT_BILLIONS.search(cell):
        return NAN, NAN
    if match["power"] and _EXCHANGE.search(cell):
        return NAN, NAN
    signs = match["before"] + match["sign"] + match["after"] + match["close"]
    if signs not in ("", "+", "-", "()"):
        return NAN, NAN
    sign = "-" if signs in ("-", "()") else ""
    power = int(match["exponent"] or 0) + _POWERS.get((match["power"] or "").lower().strip("."), 0)
    values = []
    for style in _STYLES:
        parts = style.fullmatch(match["digits"])
        whole = re.sub(r"\D", "", parts[1]) if parts else ""
        value = float(f"{sign}0{whole}.{parts[2] or ''}e{power}") if parts else NAN
        values.append(value if math.isfinite(value) else NAN)
    return values[0], values[1]


def is_number(cell: str) -> bool:
    return bool(cell) and not all(map(math.isnan, readings(cell)))


def is_lettered(cell: str) -> bool:
    """Whether the cell has a letter other than an exponent's. 3M and 1 EUR may be names."""
    return bool(_LETTER.search(cell))
