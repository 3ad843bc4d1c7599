"""What every service is, returns and raises."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from data.errors import DataError
from data.study.schema import Kind, Unit

COLUMN = "value"
START = datetime.date(1990, 1, 1)

Measure = tuple[Kind, Unit | None]
PRICE: Measure = ("price", None)
YIELD: Measure = ("yield", "percent")
RETURN: Measure = ("return", "percent")


class UnavailableError(DataError):
    """The whole service is out of reach, so asking it for another series would only waste time."""


@dataclass(frozen=True, eq=False)
class Reply:
    values: pd.Series
    currency: str | None = None


@dataclass(frozen=True)
class Service:
    label: str
    example: str
    pattern: str
    """A whole identifier must match this pattern. No other text from the user enters an address."""
    fetch: Callable[[str], Reply]
    """Raises a `DataError` with the cause and the cure; `download` adds the series' name."""
    measure: Callable[[str], Measure]
    """The kind and unit that an identifier suggests. No service states them."""
    notice: str = ""
    case_sensitive: bool = False


@dataclass(frozen=True, eq=False)
class Download:
    values: pd.Series
    """Finite floats by ascending date."""
    currency: str | None
    kind: Kind
    unit: Unit | None

    def to_csv(self) -> bytes:
        table = self.values.rename(COLUMN).rename_axis("date")
        return table.to_csv(date_format="%Y-%m-%d", lineterminator="\n").encode()
