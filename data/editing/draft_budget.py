"""A budget while it is being brought in: only what it adds to its study, which may be incomplete."""

import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict

from data.study.schema import SeriesSpec
from data.study.treasury_schema import BudgetSpec, MarketSpec, ReadingSpec


class Source(BaseModel):
    """Where one of the four tables comes from, or a further part of one."""

    model_config = ConfigDict(frozen=True)

    file: str
    reading: ReadingSpec
    origin: Literal["dropped", "carried", "typed"]


class BudgetDraft(BaseModel):
    model_config = ConfigDict(validate_assignment=True)

    name: str = "Budget"
    as_of: datetime.date | None = None
    firm: str = ""
    former: BudgetSpec | None = None
    """The saved version that this one follows."""
    carried: dict[str, Source] = {}
    """That version's tables."""
    sources: dict[str, Source] = {}
    """By table, or by part of a table as `data.treasury.parts` names it."""
    table_files: list[str] = []
    price_files: list[str] = []
    typed: dict[str, list[dict[str, str]]] = {}
    """The rows of each table that was changed in the grid, as they were typed."""
    edited_sheets: list[str] = []
    """The dropped sheets whose rows now live on in the grid."""
    editing: str = ""
    """The table whose grid is open."""
    decimal: str = ""
    """The decimal mark of the numbers that are typed or pasted, once one has left it open."""
    series: dict[str, SeriesSpec] = {}
    markets: dict[str, MarketSpec] = {}
    exchange_rates: dict[str, str] = {}
    reopened: list[str] = []
    """The markets whose prices the user wants to choose again."""
    entered: dict[str, str] = {}
    """What was entered for the questions and markets that are not settled yet."""
    accepted: list[str] = []
    """The doubts about which the user has said that all is as meant."""

    @property
    def readings(self) -> dict[str, ReadingSpec]:
        """How each table is read, or was read in the former version."""
        return {table: source.reading for table, source in (self.carried | self.sources).items()}
