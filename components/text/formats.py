"""Numbers, money and dates as every page writes them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from data.wording import count as count
from data.wording import listing as listing

# Browsers may break a line between a sign and a currency symbol, and a loss then reads as a gain.
SIGNED_AMOUNT = re.compile(r"([−+][$€£¥][\d,.]*\d[a-z]*)")
MISSING = "–"
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}
_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k"))
_ORDINAL_SUFFIXES = {1: "st", 2: "nd", 3: "rd"}


def number(value: float, digits: int = 2, *, signed: bool = False) -> str:
    if not math.isfinite(value):
        return MISSING
    rounded = round(value, digits)
    return f"{_sign(rounded, signed)}{abs(rounded):,.{digits}f}"


def percent(value: float, digits: int = 1, *, signed: bool = False) -> str:
    return f"{number(100 * value, digits, signed=signed)}%" if math.isfinite(value) else MISSING


def percent_parts(parts: Sequence[float]) -> list[str]:
    """Signed percentages that add up to their rounded total as written. The last takes the slack."""
    tenths = [round(100 * part, 1) for part in parts[:-1]]
    tenths.append(round(100 * sum(parts), 1) - sum(tenths))
    return [percent(each / 100, signed=True) for each in tenths]


def level(confidence: float) -> str:
    return f"{100 * confidence:g}%"


def p_value(value: float) -> str:
    return "under 0.001" if value < 0.001 else number(value, 3)


def day(date: pd.Timestamp) -> str:
    return f"{date.day} {date.month_name()[:3]} {date.year}"


def ordinal(place: int) -> str:
    if 11 <= place % 100 <= 13:
        return f"{place}th"
    return f"{place}{_ORDINAL_SUFFIXES.get(place % 10, 'th')}"


def possessive(name: str) -> str:
    return f"{name}’" if name.endswith("s") else f"{name}’s"


@dataclass(frozen=True)
class Money:
    """Writes fractions of a firm's market value as money. Without one, they are of a billion."""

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
        """What the amounts refer to, in words that can follow an amount."""
        if self.market_value:
            return f"on a market value of {self.amount(self.base)}"
        return f"per {self.symbol}1bn of market value"

    def of(self, fraction: float, *, signed: bool = False) -> str:
        """A fraction of the base, as money.

        Small amounts take the unit of 1% of the base, and only the decimals that a ten-thousandth
        of the base needs, so that the amounts in a column line up.
        """
        if not math.isfinite(fraction):
            return MISSING
        scale, suffix = _scale(max(abs(fraction), 0.01) * self.base)
        finest_step = self.base * 1e-4 / scale
        # The small allowance keeps rounding error from adding a decimal at an exact power of ten.
        most_digits = max(0, math.ceil(-math.log10(finest_step) - 1e-9))
        scaled = fraction * self.base / scale
        return self._written(scaled, min(_digits(scaled), most_digits), suffix, signed)

    def brief(self, fraction: float, *, signed: bool = False) -> str:
        """A fraction for a headline: money, or percent where the market value is unknown."""
        if self.market_value:
            return self.of(fraction, signed=signed)
        return percent(fraction, 2 if abs(fraction) < 0.00995 else 1, signed=signed)

    def in_full(self, fraction: float) -> str:
        """The first figure of a headline: "$75.5m (7.6%)", or "7.6% of market value"."""
        if self.market_value:
            return f"{self.of(fraction)} ({percent(fraction)})"
        return f"{self.brief(fraction)} of market value"

    def pair(self, fraction: float, *, signed: bool = False) -> tuple[str, str]:
        """Money and then percent. Where the market value is unknown, percent comes first."""
        money = self.of(fraction, signed=signed)
        share = percent(fraction, signed=signed)
        return (money, share) if self.market_value else (share, money)

    @property
    def of_value(self) -> str:
        """What follows a `brief` figure to say what its percent is of. Money needs nothing."""
        return "" if self.market_value else " of market value"

    @property
    def explained(self) -> str:
        """A sentence on what `brief` figures refer to."""
        if self.market_value:
            return f"Money is {self.basis}."
        return "Gains, losses and VaR are in percent of market value."

    def amount(self, value: float, *, signed: bool = False) -> str:
        """An amount to three figures."""
        if not math.isfinite(value):
            return MISSING
        scale, suffix = _scale(abs(value))
        digits = _digits(value / scale) if value else 0
        return self._written(value / scale, digits, suffix, signed)

    def rounded(self, value: float) -> str:
        """An amount for a headline: no decimal from ten of its unit upwards, and one below."""
        scale, suffix = _scale(abs(value))
        digits = 1 if suffix and abs(value / scale) < 9.95 else 0
        return self._written(value / scale, digits, suffix, signed=False)

    def axis_unit(self, largest: float) -> tuple[float, str]:
        """What to divide a chart's amounts by, and the name of that unit, such as "€m"."""
        scale, suffix = _scale(abs(largest) / 2)
        return scale, f"{self.symbol}{suffix}".strip()

    def _written(self, scaled: float, digits: int, suffix: str, signed: bool) -> str:
        sign = _sign(round(scaled, digits), signed)
        return f"{sign}{self.symbol}{abs(scaled):,.{digits}f}{suffix}"


def _scale(size: float) -> tuple[float, str]:
    """The unit to write an amount in, and the unit's suffix."""
    for scale, suffix in _SCALES:
        if size >= 0.9995 * scale:  # 999.5m rounds to 1.00bn
            return scale, suffix
    return 1, ""


def _digits(scaled: float) -> int:
    """The decimals that leave three figures after rounding."""
    if abs(scaled) >= 99.95:
        return 0
    if abs(scaled) >= 9.995:
        return 1
    return 2


def _sign(value: float, signed: bool) -> str:
    if value < 0:
        return "−"
    if signed and value > 0:
        return "+"
    return ""
