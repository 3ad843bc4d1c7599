"""Numbers, money and dates as every page writes them."""

import math
import re
from dataclasses import dataclass

import pandas as pd

from data.wording import count as count
from data.wording import listing as listing

# Browsers may break a line between a sign and a currency symbol, and a loss then reads as a gain.
SIGNED_AMOUNT = re.compile(r"([−+][$€£¥][\d,.]*\d[a-z]*)")
MISSING = "–"
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}
_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))


def number(value: float, digits: int = 2, *, signed: bool = False) -> str:
    if not math.isfinite(value):
        return MISSING
    rounded = round(value, digits)
    return f"{_sign(rounded, signed)}{abs(rounded):,.{digits}f}"


def percent(value: float, digits: int = 1, *, signed: bool = False) -> str:
    return f"{number(100 * value, digits, signed=signed)}%" if math.isfinite(value) else MISSING


def level(confidence: float) -> str:
    return f"{100 * confidence:g}%"


def p_value(value: float) -> str:
    return "under 0.001" if value < 0.001 else number(value, 3)


def day(date: pd.Timestamp) -> str:
    return f"{date.day} {date.month_name()[:3]} {date.year}"


def ordinal(place: int) -> str:
    suffix = "th" if 11 <= place % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{suffix}"


def possessive(name: str) -> str:
    return f"{name}’" if name.endswith("s") else f"{name}’s"


@dataclass(frozen=True)
class Money:
    """Turns fractions of a share's value into money: its market value, or else a billion."""

    currency: str
    market_value: float | None = None

    @property
    def base(self) -> float:
        return self.market_value or 1e9

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.currency, f"{self.currency} ")

    @property
    def basis(self) -> str:
        """What the amounts refer to, as words to follow one."""
        if self.market_value:
            return f"on a market value of {self.amount(self.base)}"
        return f"per {self.symbol}1bn of market value"

    def of(self, fraction: float, *, signed: bool = False) -> str:
        """A fraction of the base, to a ten-thousandth of it at the finest, so columns line up."""
        if not math.isfinite(fraction):
            return MISSING
        scale, suffix = _scale(max(abs(fraction), 0.01) * self.base)
        finest = max(0, math.ceil(-math.log10(self.base * 1e-4 / scale) - 1e-9))
        scaled = fraction * self.base / scale
        return self._written(scaled, min(_digits(scaled), finest), suffix, signed)

    def amount(self, value: float, *, signed: bool = False) -> str:
        """An amount to three figures."""
        if not math.isfinite(value):
            return MISSING
        scale, suffix = _scale(abs(value))
        return self._written(value / scale, _digits(value / scale) if value else 0, suffix, signed)

    def _written(self, scaled: float, digits: int, suffix: str, signed: bool) -> str:
        sign = _sign(round(scaled, digits), signed)
        return f"{sign}{self.symbol}{abs(scaled):,.{digits}f}{suffix}"


def _scale(size: float) -> tuple[float, str]:
    return next(((scale, suffix) for scale, suffix in _SCALES if size >= 0.9995 * scale), (1, ""))


def _digits(scaled: float) -> int:
    return 0 if abs(scaled) >= 99.95 else 1 if abs(scaled) >= 9.995 else 2


def _sign(value: float, signed: bool) -> str:
    return "−" if value < 0 else "+" if signed and value > 0 else ""
