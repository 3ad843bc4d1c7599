"""Units of volume, and the ways in which a price can be quoted."""

from dataclasses import dataclass
from typing import Any

_LITRE = 1 / 158.987294928
_MMBTU = 0.29307107017
# Each unit's dimension, and its size in barrels, tonnes or megawatt hours.
_UNITS = {
    "bbl": ("liquid", 1.0),
    "gal": ("liquid", 1 / 42),
    "l": ("liquid", _LITRE),
    "m3": ("liquid", 1000 * _LITRE),
    "t": ("mass", 1.0),
    "kt": ("mass", 1000.0),
    "kg": ("mass", 1e-3),
    "lb": ("mass", 0.45359237e-3),
    "oz": ("mass", 31.1034768e-6),
    "mwh": ("energy", 1.0),
    "kwh": ("energy", 1e-3),
    "gwh": ("energy", 1e3),
    "gj": ("energy", 1 / 3.6),
    "mmbtu": ("energy", _MMBTU),
    "therm": ("energy", _MMBTU / 10),
}
NOUNS = {"bbl": "barrel", "gal": "gallon", "l": "litre", "t": "tonne", "lb": "pound"}
_SPELLINGS = {noun: unit for unit, noun in NOUNS.items()} | {"mt": "t", "liter": "l", "usg": "gal"}
_MULTIPLES = {"thousand": 1e3, "k": 1e3, "million": 1e6, "m": 1e6, "billion": 1e9, "bn": 1e9}
_HUNDREDTHS = {"USC": "USD", "USd": "USD", "GBX": "GBP", "GBp": "GBP"}
RATE_SCALES = {"%": 0.01, "percent": 0.01, "bp": 1e-4, "bps": 1e-4, "decimal": 1.0}


def split_unit(text: str) -> tuple[float, str]:
    """Such as 1000 and "gal" for "Thousand gallons"."""
    words = text.casefold().split()
    multiple = 1.0
    if len(words) > 1 and words[0].removesuffix("s") in _MULTIPLES:
        multiple = _MULTIPLES[words.pop(0).removesuffix("s")]
    name = " ".join(words)
    singular = name.removesuffix("s")
    if singular in _UNITS or singular in _SPELLINGS:
        name = _SPELLINGS.get(singular, singular)
    return multiple, name


def units_in(unit: str, target: str, barrels_per_tonne: float | None = None) -> float | None:
    """How many of ``target`` make one ``unit``; None if the two cannot be converted."""
    sizes = []
    for multiple, name in split_unit(unit), split_unit(target):
        dimension, size = _UNITS.get(name, (f"other {name}", 1.0))
        if dimension == "mass" and barrels_per_tonne:
            dimension, size = "liquid", size * barrels_per_tonne
        sizes.append((dimension, multiple * size))
    (dimension, size), (target_dimension, target_size) = sizes
    return size / target_size if dimension == target_dimension else None


def split_price_unit(text: str) -> tuple[str, float, str] | None:
    """The currency, the worth in it of one step of the price, and the unit that is priced."""
    money, _, unit = (part.strip() for part in text.partition("/"))
    if not money or not unit:
        return None
    code = money if money in _HUNDREDTHS else money.upper()
    if code in _HUNDREDTHS:
        return _HUNDREDTHS[code], 0.01, unit
    return code, 1.0, unit


@dataclass(frozen=True)
class Quote:
    """A way to write a market's price.

    The engine's own price is per the market's own unit for a commodity, in the reporting currency
    for a currency, and in decimals for a rate.
    """

    label: str
    scale: float = 1.0
    inverted: bool = False

    def read(self, quoted: Any) -> Any:
        return self.scale / quoted if self.inverted else self.scale * quoted

    def write(self, price: Any) -> Any:
        return self.scale / price if self.inverted else price / self.scale
