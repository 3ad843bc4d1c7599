"""A grid of cells, whatever file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from data import size_limits
from data.errors import DataError

Cells = NDArray[np.object_]
Integers = NDArray[np.int64]


class Exact(str):
    """A workbook's number cell: its point is a decimal point, whatever the text cells use."""

    __slots__ = ()


class Percent(Exact):
    """A workbook's number cell that is shown in percent, such as 0.6 for 60%."""

    __slots__ = ()


class Abridged(Exact):
    """A workbook's number cell that is shown in thousands or millions, such as 22 for 22,000."""

    __slots__ = ()


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    """What messages call the sheet."""
    cells: Cells
    """Trimmed text, rows by columns, without the empty rows."""
    lines: Integers
    """Each row's line in the file."""
    path: tuple[str, ...] = ()
    """The zip member and the workbook tab that the sheet came from, where there are any."""
    siblings: frozenset[str] = frozenset()
    """The names of the other tabs or zip members in the same file."""
    widths: Integers | None = None
    """For text, how many fields each row had."""
    plain: bool = False
    """Whether the file has bare numbers between commas, so that a point must be a decimal point."""
    spaced: bool = False
    """Whether the file was split at runs of spaces, so that an empty cell left no trace."""
    noun: str = "line"

    @property
    def is_transposed(self) -> bool:
        return self.noun == "column"

    def at(self, row: int) -> str:
        return f"{self.noun} {self.lines[row]}"

    def where(self, row: int) -> str:
        return f"{self.name}, {self.at(row)}"

    def text(self, row: int) -> str:
        return " ".join(filter(None, self.cells[row]))

    def transposed(self) -> "Sheet":
        kept = np.flatnonzero((self.cells != "").any(axis=0))
        return replace(self, cells=self.cells.T[kept], lines=kept + 1, widths=None, noun="column")


def check_cells(name: str, count: int) -> None:
    if count > size_limits.CELLS:
        raise DataError(
            f"{name} spans more than {size_limits.CELLS:,} cells. Remove what lies outside the table, "
            "or export only the series that you need."
        )


def make_sheet(name: str, rows: Sequence[list[str]], lines: Sequence[int]) -> Sheet:
    kept = [index for index, row in enumerate(rows) if any(row)]
    widths = np.array([len(rows[index]) for index in kept], dtype=np.int64)
    width = int(widths.max(initial=0))
    check_cells(name, width * len(kept))
    kept_rows = [rows[index] for index in kept]
    padded = (row if len(row) == width else row + [""] * (width - len(row)) for row in kept_rows)
    cells = np.fromiter(chain.from_iterable(padded), dtype=object, count=width * len(kept))
    numbers = np.asarray(lines, dtype=np.int64)[kept]
    return Sheet(name, cells.reshape(len(kept), width), numbers, widths=widths)


def column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
