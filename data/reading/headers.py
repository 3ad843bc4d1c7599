"""The names of a table's columns. Studies store them, so these rules must not change."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from data.errors import DataError
from data.reading.amounts import is_gap, is_lettered, is_number
from data.reading.layout import Block
from data.reading.report import Report, quote
from data.reading.sections import subject
from data.reading.stamps import BARE, stamp
from data.reading.words import CONTINUED, is_date_header, is_identifier_up_to
from data.wording import listing

JOINT = " / "
_LONGEST = 200
_MOST_ROWS = 40
_MOST_EXTRA_LAYERS = 4
_SPLIT_NUMBER = re.compile(r"(?:^|,)-?[1-9]\d{0,2},\d{3}(?:\.\d+)?,")


@dataclass(frozen=True)
class Header:
    parts: dict[int, tuple[str, ...]]
    """For each column, the header cells that make its name, from top to bottom."""
    instruments: dict[int, str]
    """What a row headed "Ticker" or the like says of each column."""
    title: str
    """The nearest text above or beside the header, which tells this table from others."""
    preamble: dict[int, str]
    """For each column, all the text above it and above the dates."""
    heading: frozenset[str]
    """All that stands over the table besides the names."""


def clean(text: str) -> str:
    return " ".join(part.strip() for part in text.splitlines())[:_LONGEST].strip()


def numbered(names: Sequence[str]) -> list[str]:
    """Make names unique: a repeated name gets (2), then (3). The date column has taken "date"."""
    taken = {"date"}
    given = set(names)
    counts: Counter[str] = Counter()
    result = []
    for name in names:
        new = name
        while new in taken or (new != name and new in given):
            counts[name] += 1
            new = f"{name} ({counts[name] + 1})"
        taken.add(new)
        result.append(new)
    return result


def read_header(block: Block, values: list[int], report: Report) -> Header:
    """Name a table's columns from the rows above it. `values` are the columns of numbers."""
    sheet, cells = block.sheet, block.sheet.cells
    above = block.above[-_MOST_ROWS:]
    main = _main_row(block, above, values)
    label = _side_label(block)
    layers: dict[int, dict[int, str]] = {}
    if main is not None:
        shift = _shift(block, main, values, report)
        layers[main] = {c: clean(cells[main, max(c - shift, 0)]) for c in block.columns}
        _add_layers(block, layers, main, above, values)

    def name_parts(column: int) -> tuple[str, ...]:
        if written := [layers[row][column] for row in sorted(layers) if layers[row][column]]:
            return tuple(written)
        if label and column in values:
            # Under a header, an unnamed column before the ticker is an index, not its price.
            is_index = main is not None and column < block.date_column
            if not (is_index and report.allows_later_rule()):
                return (label,)
        return (f"Column {column + 1}",)

    parts = {column: name_parts(column) for column in block.columns}
    own = sorted([block.date_column, *block.columns])
    unused = [row for row in block.above if row not in layers and any(cells[row, own])]
    texts = {row: " ".join(filter(None, cells[row, own])) for row in unused}
    shown = [row for row in unused if not is_date_header(texts[row]) or any(cells[row, values])]
    if shown:
        lines = listing((f"{sheet.at(row)} ({quote(texts[row])})" for row in shown), 2)
        report.note(f"{sheet.name}: not read as data, above the table: {lines}.")
    tickers = [row for row in above if is_identifier_up_to(cells[row, block.date_column], "stock")]
    instruments = {c: clean(cells[tickers[-1], c]) for c in values} if tickers else {}
    title = label or next((clean(texts[row]) for row in reversed(shown)), "")
    preamble = {}
    if len(above) > 1:
        for column in values:
            overhead = cells[above][:, [block.date_column, column]]
            preamble[column] = " ".join(filter(None, overhead.ravel()))
    corners = (cells[row, block.date_column] for row in layers)
    heading = frozenset(filter(None, (label, *corners, *texts.values(), _title_across(block))))
    return Header(parts, instruments, title, preamble, heading)


def _title_across(block: Block) -> str:
    """The subject of the line over a row of dates, without its period or the word "continued"."""
    if not block.sheet.is_transposed or not block.date_column:
        return ""
    title, *rest = block.sheet.cells[:, block.date_column - 1]
    return "" if any(rest) else " ".join(word for word in subject(title) if word not in CONTINUED)


def is_name(cell: str) -> bool:
    found = stamp(cell)
    return bool(cell) and not is_number(cell) and not (found and found.form not in BARE)


def _main_row(block: Block, above: list[int], values: list[int]) -> int | None:
    """The row that holds the columns' names, or None if the table has no header."""
    cells, corner = block.sheet.cells, block.sheet.cells[:, block.date_column]
    named = [row for row in above if 2 * sum(map(is_name, cells[row, values])) >= len(values)]
    for row in reversed(above):
        names = [cell for cell in cells[row, values] if is_name(cell) or is_number(cell)]
        if names and is_date_header(corner[row]) and (row >= max(named, default=0) or row in named):
            return row
    # Rows of remarks may follow the names; the names are then the first with nothing to their left.
    run: list[int] = []
    for row in reversed(above):
        if run and not any(cells[row, values]):
            break
        if row in named:
            run.append(row)
    if blank := [row for row in run if not corner[row]]:
        return blank[-1]
    if run:
        return next((row for row in run if len(set(cells[row, values])) == len(values)), run[0])
    # Maturities and some tickers are whole numbers.
    if above and all(cell.isdigit() for cell in cells[above[-1], values]):
        return above[-1]
    # 1 EUR and 3M are names, unless the values below are written like them.
    if above and all(cell.isdigit() or is_lettered(cell) for cell in cells[above[-1], values]):
        return None if all(map(is_lettered, cells[block.rows[0], values])) else above[-1]
    return None


def _shift(block: Block, main: int, values: list[int], report: Report) -> int:
    """How many columns too far left the names stand: 1 if no cell heads the dates, otherwise 0.

    Rows that are longer or shorter than the header for any other reason are refused or noted.
    """
    sheet = block.sheet
    if sheet.widths is None:
        return 0
    width, widths = sheet.widths[main], sheet.widths[block.rows]
    corner = sheet.cells[main, block.date_column]
    if values[-1] == width and (widths == width + 1).all() and not is_date_header(corner):
        report.note(f"{sheet.name}: the header is one cell short, and is taken to omit the date.")
        return 1
    few_are_long = 2 * (widths > width).sum() < len(widths)
    for row in block.rows[widths > width]:
        # An unquoted 1,234 makes two cells. If the row ends in an empty cell, only that empty
        # cell is pushed beyond the header, so the split number itself must be looked for.
        split = few_are_long and sheet.plain and _SPLIT_NUMBER.search(",".join(sheet.cells[row]))
        if split or any(map(is_number, sheet.cells[row, width:])):
            raise DataError(
                f"{sheet.where(row)}, has more cells than the header. If a number has a comma in "
                "it, put it in quotation marks; otherwise give every column a name."
            )
    short = block.rows[widths <= values[-1]]
    if len(short):
        unsure = short[sheet.widths[short] > values[0]]
        if sheet.spaced and len(unsure):
            raise DataError(
                f"{sheet.where(unsure[0])}, lacks a value, and spaces do not show which. Write NA "
                "in its place, or save the file with commas or tabs."
            )
        report.note(
            f"{sheet.name}: the last cells are missing, and taken as empty, on "
            f"{listing(map(sheet.at, short), 3)}."
        )
    return 0


def _add_layers(
    block: Block, layers: dict[int, dict[int, str]], main: int, above: list[int], values: list[int]
) -> None:
    """While names repeat, add the nearest rows that tell the columns apart."""

    def distinct(rows: list[dict[int, str]]) -> int:
        return len({tuple(row[column] for row in rows) for column in values})

    def spread(row: int) -> dict[int, str]:
        layer, last = {}, ""
        for column in block.columns:  # a merged cell has its text in the first column only
            last = clean(block.sheet.cells[row, column]) or last
            layer[column] = last
        return layer

    _, *nearest = sorted(above, key=lambda row: abs(row - main))
    for row in nearest[:_MOST_EXTRA_LAYERS]:
        now = distinct(list(layers.values()))
        if now == len(values):
            return
        if distinct([*layers.values(), spread(row)]) > now:
            if row > main and not all(layers[main][column] for column in values):
                layers[main] = spread(main)
            layers[row] = spread(row)


def _side_label(block: Block) -> str:
    """The one text just before the dates, as in a table pasted without a header."""
    column = block.date_column - 1
    if column not in block.columns:
        return ""
    texts = {cell for cell in set(block.sheet.cells[block.rows, column]) if not is_gap(cell)}
    if len(texts) != 1:
        return ""
    text = texts.pop()
    return clean(text) if is_name(text) else ""
