"""Numbers as people type them, with either decimal mark. Every field and option is read here."""

import re

from data import DataError

# The browser checks a field with these same patterns, so they use only what JavaScript shares.
PATTERNS = {
    # Spaces and apostrophes only ever group thousands.
    "spacing": r"[\s'’]+",
    "plain": r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?",
    # One mark before three digits is a thousands mark in one country and a decimal one in the next.
    "ambiguous": r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}",
    # The sign, the whole part, the mark between its groups, and the fraction after the other mark.
    "marked": (
        r"([-+]?)([0-9]*|[1-9][0-9]{0,2}([., ])(?:[0-9]{2,3}\3)*[0-9]{3})"
        r"(?:[.,]([0-9]*))?"
    ),
}


class AmbiguousNumber(DataError):
    """The text is one number in some countries, and a thousandth of it in others."""

    def __init__(self, text: str) -> None:
        larger = text[:-4] + text[-3:]
        smaller = unambiguous(text.replace(",", ".").rstrip("0").rstrip("."))
        super().__init__(
            f"“{text}” can be read in two ways. Write {larger} for the larger amount, "
            f"or {smaller} for the smaller."
        )


def read_number(typed: str, *, doubt_point: bool = False) -> float | None:
    """The number in a text such as 7850.5, 7850,5, 7.850,5 or 7 850. None if it holds none.

    ``7,850`` raises `AmbiguousNumber`. So does ``7.850`` with ``doubt_point``. Without that, a
    lone point is a decimal point, since links hold their numbers in that form.
    """
    text = re.sub(PATTERNS["spacing"], " ", typed).strip().replace("−", "-")
    if _is_ambiguous(text) and (doubt_point or "," in text):
        raise AmbiguousNumber(text)
    if re.fullmatch(PATTERNS["plain"], text):
        return float(text)
    if not (match := re.fullmatch(PATTERNS["marked"], text)):
        return None
    sign, whole, group_mark, fraction = match.groups()
    if not (whole or fraction):
        return None
    if group_mark and group_mark in text.removeprefix(sign + whole):
        return None  # One mark cannot both group the thousands and begin the fraction.
    digits = whole.replace(group_mark, "") if group_mark else whole
    return float(f"{sign}0{digits}.{fraction or 0}")


def unambiguous(text: str) -> str:
    """A number with a decimal point, given a further zero if it could be read in two ways."""
    return f"{text}0" if _is_ambiguous(text) else text


def _is_ambiguous(text: str) -> bool:
    return re.fullmatch(PATTERNS["ambiguous"], text) is not None
