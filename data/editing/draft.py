"""A study while it is being edited: a row per series and role, which may be incomplete."""

import re
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from data.editing.currencies import Pair, oriented, rate_name
from data.editing.draft_budget import BudgetDraft
from data.editing.rate_tables import RateTable
from data.study.schema import Answers, Category, Frequency, Weekday

Role = Literal["firm", "factor", "local", "exchange_rate", "shares", "risk_free", "unused"]
# A series' kind and unit, as one choice.
Measure = Literal[
    "price",
    "yield percent",
    "yield decimal",
    "yield basis-points",
    "return percent",
    "return decimal",
]


class Row(BaseModel):
    model_config = ConfigDict(validate_assignment=True)

    id: int
    file: str
    column: str
    divided_by: str = ""
    """Another column of the file, by which a cross rate divides the first."""
    name: str = ""
    role: Role = "unused"
    category: Category = "other"
    measure: Measure = "price"
    invert: bool = False
    country: str = ""
    """A firm's country, or those that a local factor stands for, between commas."""
    currency: str = ""
    """A firm's listing currency, or the one that an exchange rate converts."""
    pair: Pair | None = None
    """How the file quotes an exchange rate, if it says so."""
    foreign: str = ""
    """The currency that a rate from a table of rates is about, whatever the reporting currency."""
    automatic: bool = False
    """Whether the editor, and not the user, chose this rate to convert a share."""
    converts_into: str = ""
    """The reporting currency that a saved exchange rate was given for."""
    saved_pair: Pair | None = None
    """How the saved study took that rate to be quoted."""
    market_value: float | None = None
    valued_in: str = ""
    """The reporting currency that the market value was given in."""
    shares: float | None = None
    """A firm's shares outstanding, where they are one number."""
    owner: str = ""
    """The firm whose shares outstanding the series counts."""
    former_owner: str = ""
    scale: float = 1.0
    """How many shares one unit of that series stands for."""
    key: str = ""
    """The series' key, if the study already had it."""
    former_name: str = ""
    former_file: str = ""
    """The file that a newer one has replaced."""
    series: dict[str, Any] = {}
    """The series' other keys, such as remedies, which the editor passes through."""
    use: dict[str, Any] = {}
    """The firm's other keys, which the editor passes through."""

    @property
    def columns(self) -> list[str]:
        """The columns of the file that the series needs."""
        return [self.column, self.divided_by] if self.divided_by else [self.column]

    @property
    def source(self) -> str:
        """The series as its file has it: a column, or a quotient such as "USD ÷ JPY"."""
        return " ÷ ".join(self.columns)

    @property
    def is_exchange_rate(self) -> bool:
        """Whether the series' role lets it convert shares."""
        is_currency_factor = self.role == "factor" and self.category == "currency"
        return self.role == "exchange_rate" or is_currency_factor

    @property
    def converts(self) -> str:
        """The currency of the shares that this series converts, if it does."""
        return self.currency if self.is_exchange_rate else ""


class Draft(BaseModel):
    model_config = ConfigDict(validate_assignment=True)

    target: str = ""
    """The key of the study being edited, if any."""
    revision: str = ""
    name: str = "My study"
    currency: str = "USD"
    former_currency: str = ""
    """The saved study's reporting currency."""
    saved_codes: list[str] = []
    """All the currencies that the saved study names."""
    frequency: Frequency = "weekly"
    week_ends: Weekday = "Wednesday"
    files: dict[str, Answers] = {}
    other_files: dict[str, Answers] = {}
    """The answers on the files that hold no series, which the editor passes through."""
    replaced: dict[str, Answers] = {}
    """The files that newer ones have replaced."""
    labels: dict[str, str] = {}
    """The names that the files came under."""
    rate_tables: dict[str, RateTable] = {}
    """The exchange rates against one base that a file holds, by file."""
    rows: list[Row] = []
    rest: dict[str, Any] = {}
    """The study's other keys."""
    budget: BudgetDraft | None = None
    """What the budget editor works on. Such a draft has no rows."""

    def add_row(self, **fields: Any) -> Row:
        self.rows.append(Row(id=max((row.id for row in self.rows), default=0) + 1, **fields))
        return self.rows[-1]

    def orient(self, row: Row) -> None:
        """Turn a rate against the reporting currency so that it prices the other one."""
        if row.pair:
            row.invert = row.pair[0] == self.currency
            priced, _ = oriented(row.pair, row.invert)
            code = priced if self.currency in row.pair else ""
            taken = any(other.converts == code for other in self.rows if other is not row)
            row.currency = "" if taken else code
            name_rate(row)

    def name_apart(self, row: Row) -> None:
        """Number a proposed name that another row has already, as in "Brent (2)"."""
        taken = {other.name for other in self.rows if other is not row}
        name, number = row.name, 1
        while row.name in taken:
            number += 1
            row.name = f"{_unnumbered(name)} ({number})"

    def recall_pair(self, row: Row, pair: Pair | None) -> None:
        """Adopt the quotation that a saved rate's source gives, unless the study saved another."""
        if pair and row.saved_pair in (None, pair):
            row.pair = pair
            if row.role == "exchange_rate":
                row.name = rate_name(pair, row.invert)
            if self.currency in pair:
                self._tie_to_table(row)

    def _tie_to_table(self, row: Row) -> None:
        """Let a rate from a table of rates follow the reporting currency from now on."""
        table = self.rate_tables.get(row.file)
        if row.pair and table and all(map(table.code_of, row.columns)):
            priced, priced_in = oriented(row.pair, row.invert)
            row.foreign = priced_in if priced == self.currency else priced

    def remove_file(self, file: str) -> None:
        self.files.pop(file, None)
        self.rows = [row for row in self.rows if row.file != file]


def _unnumbered(name: str) -> str:
    return re.sub(r" \(\d+\)$", "", name)


def has_proposed_name(row: Row) -> bool:
    """Whether the row is an exchange rate to which the user has given no name of their own."""
    if not row.pair:
        return False
    return _unnumbered(row.name) in ("", rate_name(row.pair, False), rate_name(row.pair, True))


def name_rate(row: Row) -> None:
    """A proposed name follows the rate's direction. One that the user gave stays."""
    if row.pair and has_proposed_name(row):
        name = rate_name(row.pair, row.invert)
        if _unnumbered(row.name) != name:
            row.name = name


def measure(kind: str, unit: str | None) -> str:
    return kind if kind == "price" else f"{kind} {unit}"
