"""What a column is, where the file says so: by a service's code, or by naming its unit."""

import re
from urllib.parse import unquote

from data.downloads.known import Known, recognise

# The Bank of England ends a long header with the series' code.
_CLOSING_CODE = re.compile(r"\s\(?([A-Z][A-Z0-9]{6,})\)?$")
# The ECB gives a series' key beside its values, and not in the header.
_KEY = re.compile(r"\b[A-Z]{2,3}(?:\.[A-Z0-9_]+){3,}")
# BP is also a firm, so the abbreviation counts only where it stands as a unit does.
_BASIS_POINTS = re.compile(
    r"""
    basis[ -]?p(oints?|unkten?)
    | [(\[] (?-i:bps?|[Bb]ps) [)\]]
    | \b(in|units?:?)\ (?-i:bps?|Bps|BPS)\b
    | \ (?-i:bps)\b
    | \b(yields?|yld|spreads?|rates?|swaps?|cds|oas|\d+\ ?(y|yr|m))\W+(in\ )?bps?\b(?![./])
    """,
    re.IGNORECASE | re.VERBOSE,
)


def known_series(instrument: str, stem: str, titles: str) -> Known | None:
    """The series that a header's code stands for, or else the file's name or titles.

    ``instrument`` is what the header names. Only if it is empty, as for "Close", do the others
    count. ``stem`` is the file's name without its ending.
    """
    in_header = [instrument, *_CLOSING_CODE.findall(instrument)]
    elsewhere = [stem, *_KEY.findall(titles)]
    codes = in_header if instrument else elsewhere
    return next(filter(None, (recognise(unquote(code)) for code in codes)), None)


def says_basis_points(text: str) -> bool:
    """Whether a header or a title gives basis points as the unit."""
    return bool(_BASIS_POINTS.search(text.replace("_", " ")))
