"""`tests/promises` is never edited, and it imports `make_prices` from here."""

from tests.support.builders import make_prices

__all__ = ["make_prices"]
