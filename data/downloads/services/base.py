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
RETURN: Measure = ("return", "percent")


class UnavailableError(DataError):
    """The whole service is out of reach, so asking it for another series would only waste time."""


class FaultError(DataError):
    """The service failed or refused, which may concern this series alone or every series."""


class PassingError(Exception):
    """A failure that may not recur, with the error to raise if it does."""

    def __init__(self, final: DataError) -> None:
        self.final = final


@dataclass(frozen=True, eq=False)
class Reply:
    values: pd.Series
    currency: str | None = None
    instrument: str | None = None
    """What the service calls the series, such as Yahoo's "EQUITY", "INDEX" or "FUTURE"."""


@dataclass(frozen=True)
class Service:
    label: str
    example: str
    pattern: str
    """A whole identifier must match this pattern. No other text from the user enters an address."""
    fetch: Callable[[str], Reply]
    """Raises a `DataError` with the cause and the cure; `download` adds the series' name."""
    measure: Measure = PRICE
    """The kind and unit of a series that `known.recognise` does not know."""
    notice: str = ""
    case_sensitive: bool = False
    delay: str = ""
    """A sentence for whoever waits, if the service is known to be slow."""


@dataclass(frozen=True, eq=False)
class Download:
    values: pd.Series
    """Finite floats by ascending date."""
    currency: str | None
    kind: Kind
    unit: Unit | None
    instrument: str | None = None

    def to_csv(self) -> bytes:
        return to_csv(self.values)


def to_csv(values: pd.Series) -> bytes:
    """A series in the form that downloads are saved in."""
    table = values.rename(COLUMN).rename_axis("date")
    return table.to_csv(date_format="%Y-%m-%d", lineterminator="\n").encode()
