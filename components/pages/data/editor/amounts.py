"""The editor's amounts, which are typed and shown in millions."""

import math

import numpy as np

from components.text.typed_numbers import AmbiguousNumber, read_number, unambiguous
from data import DataError


def write_millions(value: float | None) -> str:
    """Text that `read_millions` takes back without a question."""
    if not value:
        return ""
    return unambiguous(np.format_float_positional(value / 1e6, 15, fractional=False, trim="-"))


def read_millions(typed: object, before: float | None, what: str) -> float | None:
    """The amount in units, or None for an empty field. ``before`` is the amount that the field showed."""
    text = "" if typed is None else str(typed).strip()
    if not text:
        return None
    try:
        millions = read_number(text, doubt_point=isinstance(typed, str))
    except AmbiguousNumber as error:
        raise DataError(f"The {what}: {error}") from None
    if millions is None or not 0 < millions < 1e12:
        raise DataError(
            f"The {what} must be a number of millions above zero, such as 7850.5, and not "
            f"“{text[:30]}”."
        )
    # If the field is unchanged, keep the exact figure that the millions were rounded from.
    if before and math.isclose(before, millions * 1e6, rel_tol=1e-12):
        return before
    return millions * 1e6
