"""The one error that the data layer raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches

from data.wording import listing

_NAMES_LISTED = 12


class DataError(ValueError):
    """A study, one of its files or a change to it cannot be used.

    The message is written for the user, and names the cause and the cure. It is a `ValueError`.
    """


def suggest(wrong: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists the names."""
    names = list(known)
    folded = {name.casefold(): name for name in names}
    if close := get_close_matches(wrong.casefold(), folded, n=1, cutoff=0.75):
        return f"Did you mean {folded[close[0]]!r}?"
    if not names:
        return "There are none to choose from."
    return f"Choose from: {listing(names, _NAMES_LISTED)}."
