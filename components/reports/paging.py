"""What is too much for one sheet goes on over several."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from textwrap import wrap
from typing import TypeVar

from components.reports.plots import Cover
from components.reports.slide import Slide

T = TypeVar("T")
# The lines that fit on a sheet, and the characters that fit on a line.
_TABLE_LINES, _CELL_WIDTH = 12, 52
_NOTE_LINES, _NOTE_WIDTH = 19, 125
# The space around a table's row and around a note, in lines.
_ROW_SPACING = 0.5
_NOTE_SPACING = 0.6
_MOST_PANELS = 4


def _lines_of(row: Sequence[str]) -> int:
    """About how many lines a table's row takes."""
    return max(math.ceil(len(cell) / _CELL_WIDTH) for cell in row) or 1


def with_few_panels(slides: Iterable[Slide]) -> Iterator[Slide]:
    """The slides, with the cover of many markets dealt to several."""
    for slide in slides:
        if not isinstance(cover := slide.plot, Cover):
            yield slide
            continue
        for first in range(0, len(cover.markets), _MOST_PANELS):
            is_shown = cover.months["market"].isin(cover.markets[first : first + _MOST_PANELS])
            yield replace(slide, plot=replace(cover, months=cover.months[is_shown]))


def paged(slides: Iterable[Slide]) -> Iterator[Slide]:
    """The sheets of the web page. PowerPoint measures its own, since templates differ in room."""
    for slide in with_few_panels(slides):
        if slide.table:
            header, *rows = slide.table
            sized_rows = [(row, _lines_of(row) + _ROW_SPACING) for row in rows]
            for part in _filled(sized_rows, _TABLE_LINES):
                yield replace(slide, table=[header, *part])
        elif slide.notes and not slide.stats:
            for notes in _filled(_sized_notes(slide.notes), _NOTE_LINES):
                yield replace(slide, notes=dict(notes))
        else:
            yield slide


def _sized_notes(notes: dict[str, str]) -> list[tuple[tuple[str, str], float]]:
    """Each heading and text, with the lines that they take. A text too long for a sheet is cut up."""
    sized = []
    for heading, text in notes.items():
        for place, piece in enumerate(wrap(text, (_NOTE_LINES - 2) * _NOTE_WIDTH)):
            title = heading if place == 0 else f"{heading} (continued)"
            lines = math.ceil(len(piece) / _NOTE_WIDTH) + _NOTE_SPACING
            sized.append(((title, piece), lines))
    return sized


def _filled(sized: Sequence[tuple[T, float]], room: float) -> list[list[T]]:
    """Deal items to pages in order, starting a new page when the next item does not fit."""
    pages: list[list[T]] = [[]]
    used = 0.0
    for item, size in sized:
        if pages[-1] and used + size > room:
            pages.append([])
            used = 0
        pages[-1].append(item)
        used += size
    return pages
