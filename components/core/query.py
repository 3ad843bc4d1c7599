"""Reading a URL's query. Anyone can edit one, so nonsense gives the default and a notice."""

import re
from collections.abc import Collection
from contextlib import suppress
from urllib.parse import parse_qsl

import pandas as pd

from components.text.typed_numbers import AmbiguousNumber, read_number

LATEST = "latest"
"""On the command line, the last date on which a budget's markets have prices."""


class Query:
    def __init__(self, text: object = "") -> None:
        # JSON can carry half of a surrogate pair, which could not be written out again.
        whole = text.encode(errors="replace").decode() if isinstance(text, str) else ""
        self.values = dict(parse_qsl(whole.lstrip("?"), keep_blank_values=True))
        self.notices: list[str] = []
        self.errors: dict[str, str] = {}
        """What is wrong with typed entries, by parameter."""
        self.extra: dict[str, object] = {}
        """Anything else that a page's script needs."""
        self.props: dict[str, dict[str, object]] = {}
        """Properties to set on the inputs, by parameter, such as a placeholder that is computed."""

    def text(self, name: str, default: str = "") -> str:
        return self.values.get(name, default)

    def items(self, name: str) -> list[str]:
        """A list, as the browser writes one: its entries joined by a line break."""
        return [item for item in self.text(name).split("\n") if item]

    def choice(self, name: str, choices: Collection[str], default: str | None = None) -> str:
        default = next(iter(choices)) if default is None else default
        value = self.text(name, default)
        if value == default or value in choices:
            return value
        self.reject(name, "is not on offer here")
        return default

    def choices(self, name: str, choices: Collection[str], default: list[str]) -> list[str]:
        if name not in self.values:
            return default
        if set(chosen := list(dict.fromkeys(self.items(name)))) <= set(choices):
            return chosen
        self.reject(name, "is not on offer here")
        return default

    def number(self, name: str, default: float, low: float, high: float) -> float:
        if name not in self.values:
            return default
        with suppress(AmbiguousNumber):
            value = read_number(self.values[name])
            if value is not None and low <= value <= high:
                return value
        self.reject(name, f"is not a number from {low:g} to {high:g}")
        return default

    def entry(
        self, name: str, low: float, high: float, default: float | None = None
    ) -> float | None:
        """A number that the user types. None if it was emptied; the default if it is impossible."""
        if name not in self.values:
            return default
        if not self.values[name]:
            return None
        try:
            value = read_number(self.values[name])
        except AmbiguousNumber as error:
            self.refuse(name, str(error))
            return default
        if value is not None and low <= value <= high:
            return value
        self.refuse(name, f"Enter a number from {low:,.10g} to {high:,.10g}.".replace("-", "−"))
        return default

    def refuse(self, name: str, message: str) -> None:
        """Put a message beside a field. The page then keeps its last good result."""
        self.errors.setdefault(name, message)

    def whole(self, name: str, default: int, low: int, high: int) -> int:
        if (value := self.number(name, default, low, high)) == int(value):
            return int(value)
        self.reject(name, "is not a whole number")
        return default

    def date(self, name: str) -> pd.Timestamp | None:
        if name not in self.values:
            return None
        if (date := parse_date(self.values[name])) is None:
            self.reject(name, "is not a date such as 2015-06-30")
        return date

    def reject(self, name: str, why: str) -> None:
        shown = self.text(name)[:60]
        self.notify(
            f"The link’s {re.sub('[_.]', ' ', name)} “{shown}” {why}, so the default is used."
        )

    def notify(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)


def parse_date(text: str) -> pd.Timestamp | None:
    if re.fullmatch(r"(1[89]|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}", text):
        try:
            return pd.Timestamp(text)
        except ValueError:
            pass
    return None
