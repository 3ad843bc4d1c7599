"""Amounts as they are typed in the editor, with either decimal mark."""

import math
import re

import numpy as np

from data import DataError

_SPACES = re.compile(r"[\s'’]+")
# One mark before three digits is a thousands mark in one country and a decimal one in the next.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN = re.compile(
    r"(?P<whole>\d*|[1-9]\d{0,2}(?P<group>[., ])(?:\d{2,3}(?P=group))*\d{3})"
    r"(?:(?!(?P=group))[.,](?P<fraction>\d*))?",
    re.ASCII,
)


def write_millions(value: float | None) -> str:
    """Text that `read_millions` takes back without a question."""
    if not value:
        return ""
    text = np.format_float_positional(value / 1e6, 15, fractional=False, trim="-")
    return f"{text}0" if _AMBIGUOUS.fullmatch(text) else text


def read_millions(typed: object, before: float | None, what: str) -> float | None:
    """The amount in units. ``before`` is the one that the field showed."""
    if isinstance(typed, int | float):
        value, text = typed, str(typed)
    elif text := _SPACES.sub(" ", str(typed or "")).strip():
        value = _number(text, what)
    else:
        return None
    if not 0 < value < 1e12:
        raise DataError(
            f"The {what} must be a number of millions above zero, such as 7850.5, and not "
            f"“{text[:30]}”."
        )
    # Unless it was changed, keep the exact figure that the millions were rounded from.
    unchanged = before and math.isclose(before, value * 1e6, rel_tol=1e-12)
    return before if unchanged else value * 1e6


def _number(text: str, what: str) -> float:
    if _AMBIGUOUS.fullmatch(text):
        whole, small = text[:-4] + text[-3:], float(text.replace(",", "."))
        raise DataError(
            f"The {what}, “{text}”, can be read in two ways. Write {whole} for the larger amount, "
            f"or {write_millions(small * 1e6)} for the smaller."
        )
    if not (match := _WRITTEN.fullmatch(text)):
        return math.nan
    return float(f"0{re.sub('[., ]', '', match['whole'])}.{match['fraction'] or 0}")
