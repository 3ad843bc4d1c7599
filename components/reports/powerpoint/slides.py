"""A `Slide` on a layout. Each text is measured, and what follows it starts below it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from components.reports.plots import AnyPlot, Cover, Fan
from components.reports.powerpoint import tables
from components.reports.powerpoint.boxes import Box
from components.reports.powerpoint.chart_parts import Canvas
from components.reports.powerpoint.charts import add_plot
from components.reports.powerpoint.colours import readable
from components.reports.powerpoint.measure import Line, fitted, height_of
from components.reports.powerpoint.sheet import Sheet
from components.reports.powerpoint.treasury_charts import add_cover, add_fan, cover_key
from components.reports.slide import Slide, Stat

# In points.
_GAP = 8
_PADDING = 12
_LARGEST_HEADLINE, _SMALL_HEADLINE, _SMALLEST_HEADLINE = 28, 16, 11
_LEAST_PLOT = 95
# For a light slide and for a dark one.
_TONES = {
    "good": ("#0A7350", "#5FD3A5"),
    "bad": ("#B63A00", "#FF9D6E"),
    "warn": ("#855A00", "#F0C24B"),
}


def add_slide(new_sheet: Callable[[], Sheet], slide: Slide) -> list[Sheet]:
    """The slide on one sheet, or on several if its table or its notes need them."""
    sheets = [new_sheet()]
    whole_room = _surround(sheets[0], slide)
    room = _stats(sheets[0], slide.stats, whole_room)
    blocks: list[tuple[Sequence[str] | None, Sequence[Sequence[str]]]] = []
    if len(slide.table) > 1:
        blocks.append((slide.table[0], slide.table[1:]))
    if slide.notes:
        blocks.append((None, list(slide.notes.items())))
    if slide.plot and slide.stats and room.height < _LEAST_PLOT:
        sheets.append(new_sheet())
        room = _surround(sheets[-1], slide)
    if slide.plot:
        # A table or notes may share the sheet if the chart keeps the room that it needs.
        spare = room.below(room.top + 1.3 * _LEAST_PLOT)
        wanted = sum(tables.measured(*block, spare.first(0)).height + _GAP for block in blocks)
        foot = room.bottom - wanted if wanted <= spare.height else room.bottom
        _plot(sheets[-1], slide.plot, room.above(foot))
        room = room.below(foot + _GAP - 0.01)
    for block in blocks:
        # With no height to fill, a grid is set tightly, which leaves room for the other.
        shares_its_sheet = slide.plot is not None or len(blocks) > 1
        sized = tables.measured(*block, room.first(0) if shares_its_sheet else room)
        rest: tables.Grid | None = tables.with_short_rows(sized, whole_room.height)
        while rest:
            first, later = tables.split(rest, room.height)
            if not first and room == whole_room:  # Not even one line fits, so it runs over.
                first, later = rest, None
            if first:
                tables.add_grid(sheets[-1], first, room)
                room = room.below(room.top + first.height + _GAP)
            if rest := later:
                sheets.append(new_sheet())
                room = _surround(sheets[-1], slide)
    return sheets


def add_title(sheet: Sheet, text: str, largest: float) -> float:
    """Write the title in the largest text that fits, and return where it ends."""
    styles, box = sheet.styles, sheet.frame.title
    left, top, right, bottom = styles.insets("title") if "title" in sheet.frame.holders else [0] * 4
    size = min(largest, styles.size("title")) if styles.text("title", "@sz") else largest
    in_capitals = styles.text("title", "@cap") in ("all", "small")
    is_bold = styles.text("title", "@b") in ("1", "true") or "title" not in sheet.frame.holders
    # Letters may be spaced out, by hundredths of a point.
    spacing = max(0, int(styles.text("title", "@spc") or 0)) / 100 / sheet.scale
    width = (box.width - left - right) / (1 + 2 * spacing / _SMALL_HEADLINE)
    shown = Line(text.upper() if in_capitals else text, size, bold=is_bold)
    # A title may take some of the room below it, unless it would cross a rule or leave its band.
    below = replace(box, top=box.bottom - 4, bottom=box.bottom + 40)
    smallest = _SMALL_HEADLINE if sheet.frame.is_bare(below) else _SMALLEST_HEADLINE
    (shown,) = fitted([shown], width, box.height - top - bottom, smallest)
    box = box.first(max(box.height, shown.height(width) + top + bottom))
    if box.height - sheet.frame.title.height < 0.01:
        box = sheet.frame.title
    sheet.text("title", box, [replace(shown, text=text)], margins=True)
    return box.bottom


def _surround(sheet: Sheet, slide: Slide) -> Box:
    """Write the texts above and below the slide's content, and return the room between them."""
    frame, look, holders = sheet.frame, sheet.look, sheet.frame.holders
    title_end = add_title(sheet, slide.headline, _LARGEST_HEADLINE)
    room, small_print = frame.content, [slide.footnote]
    if "content" in holders:
        left, _, right, _ = sheet.styles.insets("content")
        room = replace(room, left=room.left + left, right=room.right - right)
    if not _eyebrow(sheet, slide.eyebrow):
        small_print.insert(0, slide.eyebrow)
    if "reading" in holders:
        room = replace(room, top=min(room.top, frame.box("reading").top))
    if "footnote" in holders:
        room = replace(room, bottom=frame.box("footnote").bottom)
    room = room.below(title_end + 6)

    reading = fitted([Line(slide.reading, 16, look.muted)], room.width, 0.13 * room.height, 12)
    if height := height_of(reading, room.width):
        sheet.text("reading", room.first(height), reading)
        room = room.below(room.top + height + _GAP)
    footnote = [Line(" · ".join(filter(None, small_print)), 10, look.muted)]
    footnote = fitted(footnote, room.width, 25, 8)
    if height := height_of(footnote, room.width):
        sheet.text("footnote", room.last(height), footnote)
        room = room.above(room.bottom - height - _GAP)
    return _comment(sheet, slide.comment, room) if slide.comment else room


def _eyebrow(sheet: Sheet, text: str) -> bool:
    """Write the line above the headline if the layout has room for it, and say whether it has."""
    if "eyebrow" not in sheet.frame.holders:
        return False
    box = sheet.frame.box("eyebrow")
    lines = fitted([Line(text, 13, bold=True)], box.width, box.height, 9)
    if height_of(lines, box.width) > box.height:
        return False
    sheet.text("eyebrow", box, lines)
    return True


def _comment(sheet: Sheet, text: str, room: Box) -> Box:
    look, width = sheet.look, room.width - 2 * _PADDING
    lines = fitted([Line(text, 16, look.ink)], width, 0.14 * room.height, 11)
    box = room.last(height_of(lines, width) + _PADDING)
    sheet.panel(box, look.tint(look.ink, 0.06), lines, _PADDING)
    sheet.panel(replace(box, right=box.left + 4), look.accent)
    return room.above(box.top - _GAP)


def _stats(sheet: Sheet, stats: Sequence[Stat], room: Box) -> Box:
    """A row of cards at the top of the room. Returns the room below it."""
    if not stats:
        return room
    look = sheet.look
    ground = look.tint(look.ink, 0.06)
    width = room.cells(len(stats), len(stats), _GAP)[0].width - 2 * _PADDING
    titles = [Line(stat.title, 14, look.muted, bold=True) for stat in stats]
    tones = [readable(ground, *_TONES.get(stat.tone, ()), look.ink) for stat in stats]
    values = [
        Line(stat.value, 28, tone, bold=True, space_after=4)
        for stat, tone in zip(stats, tones, strict=True)
    ]
    notes = [Line(stat.note, 12, look.muted) for stat in stats]
    rows = _alike(titles, width, 1, 10), _alike(values, width, 1, 16), _alike(notes, width, 3, 10)
    cards = list(zip(*rows, strict=True))
    height = max(height_of(card, width) for card in cards) + _PADDING
    boxes = room.first(height).cells(len(cards), len(cards), _GAP)
    for card, box in zip(cards, boxes, strict=True):
        sheet.panel(box, ground, card, _PADDING)
    return room.below(room.top + height + _GAP)


def _alike(lines: list[Line], width: float, most_lines: int, smallest: float) -> list[Line]:
    """The texts in one size: the largest at which none has more than so many lines."""
    while lines[0].size > smallest and any(len(line.wrapped(width)) > most_lines for line in lines):
        lines = [replace(line, size=line.size - 1) for line in lines]
    return lines


def _plot(sheet: Sheet, plot: AnyPlot, room: Box) -> None:
    def canvas(box: Box, size: float = 14) -> Canvas:
        def add(kind: Any, data: Any) -> Any:
            chart = sheet.shapes.add_chart(kind, *box.in_file(sheet.scale), data)
            chart.element.xpath("*/p:cNvPr")[0].set("descr", plot.guide)  # for screen readers
            return sheet.hold(chart)

        return Canvas(add, sheet.look, box.width, box.height, size)

    if isinstance(plot, Fan):
        add_fan(canvas(room), plot)
    elif isinstance(plot, Cover):
        key, count = cover_key(plot, sheet.look), len(plot.markets)
        # Wide letters stand in for each entry's symbol and for the space after it.
        key_height = Line("".join(f"WW {name} W " for _, _, name in key), 12).height(room.width)
        sheet.key(room.first(key_height), key, 12)
        room = room.below(room.top + key_height)
        columns = 3 if count == 3 and room.width > 800 else min(count, 2)
        cells = room.cells(count, columns, gap=2)
        for market, box in zip(plot.markets, cells, strict=True):
            add_cover(canvas(box, 14 if count == 1 else 11), plot, market)
    else:
        add_plot(canvas(room), plot)
