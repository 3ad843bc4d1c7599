"""Tables and notes as native tables, in the largest text that fits, over as many slides as they need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from pptx.enum.text import MSO_ANCHOR
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from components.reports.powerpoint.boxes import Box
from components.reports.powerpoint.measure import LINE_HEIGHT, Line
from components.reports.powerpoint.sheet import Sheet, write

# In points. A table that is too long even in the last size goes on over several slides.
_TABLE_SIZES, _NOTE_SIZES = (18, 16, 14, 13, 12), (16, 14, 13, 12, 11)
_STILL_LARGE = 14
_SMALLEST = 8  # for a table of many columns
_GAP = 12  # between columns
_SHORT_CELL = 12  # A cell with fewer characters stays on one line.
# PowerPoint's identifier of the table style "No Style, No Grid".
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


@dataclass(frozen=True)
class Grid:
    """Rows of text, measured. Notes are a grid without a header."""

    header: Sequence[str] | None
    rows: Sequence[Sequence[str]]
    size: float
    widths: Sequence[float] = ()
    air: float = 0
    """What each row gains in height where there is room to spare."""

    def lines(self) -> list[list[Line]]:
        body = [
            [Line(text, self.size, bold=column == 0) for column, text in enumerate(row)]
            for row in self.rows
        ]
        if not self.header:
            return body
        return [[Line(text, min(self.size, 14), bold=True) for text in self.header], *body]

    def heights(self) -> list[float]:
        padding = self.size * (0.8 if self.header else 0.4) + self.air
        heights = []
        for row in self.lines():
            cells = [
                line.height(width - _GAP) for line, width in zip(row, self.widths, strict=True)
            ]
            heights.append(padding + max(self.size * LINE_HEIGHT, *cells))
        return heights

    @property
    def height(self) -> float:
        return sum(self.heights())

    @property
    def wraps(self) -> bool:
        """Whether any cell below the header takes more than one line."""
        return any(
            line.width() > width - _GAP
            for row in self.lines()[-len(self.rows) :]
            for line, width in zip(row, self.widths, strict=True)
        )


def _needs(column: Sequence[Line], has_header: bool) -> tuple[float, float]:
    """The width that keeps a column's words and amounts whole, and the width without any wrapping."""
    pieces = [
        replace(line, text=piece)
        for line in column
        for piece in ([line.text] if len(line.text) < _SHORT_CELL else line.text.split())
    ]
    least = min(max((piece.width() for piece in pieces), default=0), 13 * column[-1].size)
    cells = column[1:] if has_header and len(column) > 1 else column
    return least + _GAP + 1, max(least, *(line.width() for line in cells)) + _GAP + 1


def _spread(grid: Grid, width: float) -> Grid | None:
    """The grid with its columns' widths, or None if its words are too wide for that."""
    needs = [_needs(column, bool(grid.header)) for column in zip(*grid.lines(), strict=True)]
    if sum(least for least, _ in needs) > width:
        return None
    # All columns grow alike until they need no more, so that only the long texts wrap.
    widths = [least for least, _ in needs]
    for _ in needs:
        short = [place for place, (_, most) in enumerate(needs) if widths[place] < most]
        spare = width - sum(widths)
        for place in short:
            widths[place] = min(needs[place][1], widths[place] + spare / len(short))
    spare = (width - sum(widths)) / len(widths)
    return replace(grid, widths=[each + spare for each in widths])


def measured(header: Sequence[str] | None, rows: Sequence[Sequence[str]], room: Box) -> Grid:
    """The grid in the largest text that fits the room, or else in the smallest that is usual."""
    sizes = _TABLE_SIZES if header else _NOTE_SIZES
    grids = [grid for size in sizes if (grid := _spread(Grid(header, rows, size), room.width))]
    if fitting := [grid for grid in grids if grid.height <= room.height]:
        # Rows of one line read better than larger text.
        unwrapped = (each for each in fitting if each.size >= _STILL_LARGE and not each.wraps)
        best = next(unwrapped, fitting[0])
        spare = max(0, room.height - best.height - 1) / len(best.lines())
        return replace(best, air=min(spare, 0.6 * best.size))
    for size in range(sizes[-1], _SMALLEST - 1, -1):
        if grid := _spread(Grid(header, rows, size), room.width):
            return grid
    return Grid(header, rows, _SMALLEST, [room.width / len(rows[0])] * len(rows[0]))


def split(grid: Grid, height: float) -> tuple[Grid | None, Grid | None]:
    """The rows that fit in the height, and the others. Either may be none."""
    heights = grid.heights()
    header_height = heights.pop(0) if grid.header else 0
    count = sum(header_height + bottom <= height for bottom in accumulate(heights))
    first, rest = grid.rows[:count], grid.rows[count:]
    return replace(grid, rows=first) if first else None, replace(grid, rows=rest) if rest else None


def with_short_rows(grid: Grid, height: float) -> Grid:
    """The grid with each row that is higher than ``height`` cut into several."""
    header_height = grid.heights()[0] if grid.header else 0
    most = max(1, int((height - header_height - grid.size - grid.air) / (grid.size * LINE_HEIGHT)))

    def pieces(row: Sequence[Line]) -> Iterator[list[str]]:
        cells = [line.wrapped(width - _GAP) for line, width in zip(row, grid.widths, strict=True)]
        if max(map(len, cells)) <= most:
            yield [line.text for line in row]
            return
        for first in range(0, max(map(len, cells)), most):
            yield [" ".join(cell[first : first + most]) for cell in cells]

    body = grid.lines()[1:] if grid.header else grid.lines()
    return replace(grid, rows=[piece for row in body for piece in pieces(row)])


def add_grid(sheet: Sheet, grid: Grid, box: Box) -> None:
    lines, look, unit = grid.lines(), sheet.look, Pt(1) * sheet.scale
    place = box.first(grid.height).in_file(sheet.scale)
    table = sheet.hold(sheet.shapes.add_table(len(lines), len(grid.widths), *place)).table
    table._tbl.tblPr.find(qn("a:tableStyleId")).text = _NO_STYLE
    table.first_row, table.horz_banding = bool(grid.header), False
    for column, width in zip(table.columns, grid.widths, strict=True):
        column.width = round(width * unit)
    rows = zip(table.rows, lines, grid.heights(), strict=True)
    for number, (row, texts, height) in enumerate(rows):
        row.height = round(height * unit)
        is_header = bool(grid.header) and number == 0
        for cell, line in zip(row.cells, texts, strict=True):
            cell.margin_left = cell.margin_top = cell.margin_bottom = 0
            cell.margin_right = round(_GAP * unit)
            colour = look.muted if is_header else look.ink
            write(cell.text_frame, [replace(line, colour=colour)], look)
            if grid.header:
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                _underline(cell, look.ink if is_header else look.grid)


def _underline(cell: Any, colour: str) -> None:
    """Give a cell a bottom border. python-pptx has no call for that, so the XML is written here."""
    fill = f'<a:solidFill><a:srgbClr val="{colour[1:]}"/></a:solidFill>'
    rule = f'<a:lnB {nsdecls("a")} w="{Pt(0.75)}">{fill}</a:lnB>'
    cell._tc.get_or_add_tcPr().append(parse_xml(rule))
