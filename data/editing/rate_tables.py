"""A file's exchange rates against one base currency, and the cross rates that they give."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from pydantic import BaseModel

from data.editing.currencies import Pair

_FEWEST_RATES = 2
_MOST_RATES_LISTED = 6


class Quote(NamedTuple):
    """Where a file has a rate: in one column, or in the quotient of two."""

    column: str
    divided_by: str
    pair: Pair
    """How that column or quotient is quoted."""


class RateTable(BaseModel):
    base: str
    per_base: bool
    """Whether a column is units of its currency per unit of the base, as the ECB's are."""
    columns: dict[str, str]
    """Each currency's column. The base has none."""

    @property
    def codes(self) -> list[str]:
        return sorted({self.base, *self.columns})

    @property
    def is_folded(self) -> bool:
        """Whether the currencies are too many for a row each, so that the user picks among them."""
        return len(self.columns) > _MOST_RATES_LISTED

    def code_of(self, column: str) -> str:
        """The currency that a column quotes against the base, or "" for any other column."""
        return next((code for code, each in self.columns.items() if each == column), "")

    def quote(self, foreign: str, home: str) -> Quote:
        """The rate between two different currencies of `codes`.

        A cross rate is in ``home`` per ``foreign``. A rate against the base is as the file has it.
        """
        if self.base in (foreign, home):
            code = home if foreign == self.base else foreign
            pair = (self.base, code) if self.per_base else (code, self.base)
            return Quote(self.columns[code], "", pair)
        above, below = (home, foreign) if self.per_base else (foreign, home)
        return Quote(self.columns[above], self.columns[below], (foreign, home))


def find_rate_table(pairs: Mapping[str, Pair]) -> RateTable | None:
    """The columns that are quoted the same way round against one currency, if all or many are.

    ``pairs`` tells how each of a file's exchange rates is quoted, by its column.
    """
    groups: dict[tuple[str, bool], dict[str, str]] = defaultdict(dict)
    for column, (priced, priced_in) in pairs.items():
        if priced != priced_in:
            groups[priced, True].setdefault(priced_in, column)
            groups[priced_in, False].setdefault(priced, column)
    if not groups:
        return None
    (base, per_base), columns = max(groups.items(), key=lambda group: len(group[1]))
    table = RateTable(base=base, per_base=per_base, columns=columns)
    # A few rates that are quoted in several ways were picked one by one, and are taken as they are.
    is_uniform = len(columns) == len(pairs) >= _FEWEST_RATES
    return table if is_uniform or table.is_folded else None


def quotient_pair(above: Pair | None, below: Pair | None) -> Pair | None:
    """How one rate divided by another is quoted, if the currency that they share cancels."""
    if not above or not below:
        return None
    if above[0] == below[0]:
        return below[1], above[1]
    if above[1] == below[1]:
        return above[0], below[0]
    return None
