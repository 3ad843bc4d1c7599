"""What a study file may say about markets and budgets. docs/study-file.md describes each key."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, StringConstraints, model_validator

from data.size_limits import TRADES
from data.study.fields import Name, Number, Positive, Spec, Text

TableName = Literal["lines", "prices", "hedges", "policy"]
TABLES: tuple[str, ...] = get_args(TableName)

Fillable = Literal[
    "market", "direction", "unit", "price_unit", "type", "side", "per", "first", "last", "covers"
]
Month = Annotated[str, StringConstraints(pattern=r"^[12]\d{3}-(0[1-9]|1[0-2])$")]


class MarketSpec(Spec):
    """A commodity, or an interest rate if its series is a yield."""

    name: Name
    series: Name
    price_unit: Name | None = None
    barrels_per_tonne: Positive | None = None


class TradeSpec(Spec):
    """A row of the Hedges table."""

    id: Name
    market: Name
    type: Literal["forward", "swap", "call", "put", "collar"]
    side: Literal["buy", "sell"]
    volume: Positive
    unit: Name
    per: Literal["month", "total"]
    first: Month
    last: Month
    strike: Number
    strike2: Number | None = None
    price_unit: Name
    premium: Number | None = None
    covers: Name | None = None


class TicketSpec(Spec):
    """Trades that are being considered, kept under a name."""

    name: Name
    trades: Annotated[tuple[TradeSpec, ...], Field(min_length=1, max_length=TRADES)]


class ReadingSpec(Spec):
    """How to read one of a budget's tables, where its file leaves that open."""

    edited: bool = False
    """Whether the file is a tidy one from the grid. The other keys then wait for the next upload."""
    sheet: Text | None = None
    columns: dict[Text, Name] = {}
    """By heading, the column that it stands for, or "leave out"."""
    only: dict[Text, Text] = {}
    """By heading, the value that a row must have there to be read."""
    values: dict[Literal["market", "direction", "type", "side", "per"], dict[Text, Name]] = {}
    """By column, what the words in it mean."""
    fill: dict[Fillable, Name] = {}
    """By a column that the table lacks, the value of all its rows."""
    fill_for: dict[Text, dict[Fillable, Name]] = {}
    """The same for the rows of one line or market, by its name."""
    totals: dict[Text, Literal["count", "leave out"]] = {}
    """By its name, what to do with a row that may be a total."""
    negative: Literal["pay", "receive", "buy", "sell"] | None = None
    """What an amount below zero means."""
    scale: Literal["ones", "thousand", "million", "billion"] | None = None
    """What the amounts are counted in, where a title leaves that open."""
    year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    """The year of the first month, where the headings name none."""
    year_ends: Annotated[int, Field(ge=1, le=12)] | None = None
    """The last month of the fiscal year."""
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None

    @property
    def in_force(self) -> "ReadingSpec":
        """The answers that apply to the present file."""
        return ReadingSpec(edited=True) if self.edited else self


class FurtherSheetSpec(Spec):
    """More rows of a budget's table, on a sheet or in a file of their own."""

    table: Literal["lines", "hedges"]
    file: Text
    reading: ReadingSpec = ReadingSpec()


class BudgetSpec(Spec):
    name: Name
    as_of: datetime.date
    firm: Name | None = None
    lines: Text | None = None
    prices: Text | None = None
    hedges: Text | None = None
    policy: Text | None = None
    workbook: Text | None = None
    reading: dict[TableName, ReadingSpec] = {}
    further: tuple[FurtherSheetSpec, ...] = ()
    reviewed: bool = False
    """Whether the notes on reading the tables were shown before saving, and need no repeating."""
    scenarios: tuple[TicketSpec, ...] = ()
    previous: Name | None = None
    """The budget that this one is the next version of."""

    @property
    def table_files(self) -> dict[str, str]:
        """The file of each table that has one of its own."""
        return {table: getattr(self, table) for table in TABLES if getattr(self, table)}

    @property
    def file_names(self) -> set[str]:
        first = {self.workbook} if self.workbook else set(self.table_files.values())
        return first | {each.file for each in self.further}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.workbook and self.table_files:
            raise ValueError(
                f"a workbook holds all the tables. Remove workbook, or {', '.join(self.table_files)}"
            )
        if not self.workbook and not self.lines:
            raise ValueError('the lines are missing. Add lines = "budget.csv", or a workbook')
        if problem := next(repeated((each.name for each in self.scenarios), "scenarios"), None):
            raise ValueError(problem)
        return self


def repeated(names: Iterable[str], kind: str) -> Iterator[str]:
    """A sentence on each name that is used twice. Tables may write a name in any letter case."""
    listed = list(names)
    counts = Counter(name.casefold() for name in listed)
    for name in listed:
        if (count := counts[name.casefold()]) > 1:
            yield f"{name!r} names {count} {kind}. Give each its own name"
