"""The deck as a 16:9 PowerPoint file, with real titles, tables and charts."""

import io
import math
from collections.abc import Sequence
from typing import Any

from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from components.core.view import View
from components.figures.palette import LIGHT
from components.reports.deck import deck
from components.reports.paging import lines_of, paged
from components.reports.powerpoint_charts import add_chart, printable, rgb
from components.reports.slide import Slide, Stat
from components.text import formats as fmt

# In inches.
_WIDTH, _HEIGHT, _MARGIN = 40 / 3, 7.5, 0.65
_INNER, _BODY_TOP, _BODY_HEIGHT = _WIDTH - 2 * _MARGIN, 2.15, 4.65
_ACCENT, _NAVY, _GROUND = "#0A64A0", "#12304D", "#F4F6F9"
_TONES = {"good": "#0A7350", "bad": "#B63A00", "warn": "#855A00"}
# Characters that surely fit on a line, in whichever font stands in for the deck's.
_TITLE_LINE, _READING_LINE = 72, 125
_TITLE_SLIDE, _TITLE_ONLY = 0, 5
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def powerpoint_report(view: View) -> bytes:
    slides, file = list(paged(deck(view))), Presentation()
    _widen(file)
    _cover(file.slides.add_slide(file.slide_layouts[_TITLE_SLIDE]), view)
    for number, slide in enumerate(slides, 2):
        _slide(file.slides.add_slide(file.slide_layouts[_TITLE_ONLY]), slide, view, number)
    properties = file.core_properties
    properties.title = printable(f"Share-price risk: {view.firm}")
    properties.author = properties.last_modified_by = "VaRprism"
    properties.comments = ""
    buffer = io.BytesIO()
    file.save(buffer)
    return buffer.getvalue()


def _box(left: float, top: float, width: float, height: float) -> tuple[int, int, int, int]:
    return Inches(left), Inches(top), Inches(width), Inches(height)


def _widen(file: Any) -> None:
    """The library's template is 4:3. Stretch its layouts, so that slides added later fit too."""
    stretch = Inches(_WIDTH) / file.slide_width
    file.slide_width, file.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    file.element.sldSz.attrib.pop("type", None)
    for layout in (file.slide_master, *file.slide_layouts):
        for offset in layout.element.xpath(".//a:xfrm/a:off"):
            offset.x = round(offset.x * stretch)
        for extent in layout.element.xpath(".//a:xfrm/a:ext"):
            extent.cx = round(extent.cx * stretch)


def _write(
    frame: Any, lines: Sequence[tuple[str, int, str, bool]], align: Any = PP_ALIGN.LEFT
) -> None:
    """Each line is its text, size, colour and whether it is bold."""
    frame.word_wrap = True
    for place, (text, size, colour, bold) in enumerate(lines):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        paragraph.alignment = align
        run = paragraph.add_run()
        run.text = printable(text)
        run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, rgb(colour)


def _place(
    shape: Any,
    box: tuple[int, int, int, int],
    anchor: Any,
    *lines: tuple[str, int, str, bool],
    align: Any = PP_ALIGN.LEFT,
) -> None:
    shape.left, shape.top, shape.width, shape.height = box
    frame = shape.text_frame
    frame.auto_size, frame.vertical_anchor = MSO_AUTO_SIZE.NONE, anchor
    frame.margin_left = frame.margin_right = 0
    _write(frame, lines, align)


def _text(
    page: Any,
    box: tuple[int, int, int, int],
    text: str,
    size: int,
    colour: str,
    *,
    bold: bool = False,
    align: Any = PP_ALIGN.LEFT,
) -> None:
    if text:
        _place(
            page.shapes.add_textbox(*box),
            box,
            MSO_ANCHOR.TOP,
            (text, size, colour, bold),
            align=align,
        )


def _cover(page: Any, view: View) -> None:
    page.background.fill.solid()
    page.background.fill.fore_color.rgb = rgb(_NAVY)
    title, subtitle = page.placeholders
    _place(
        title,
        _box(1, 1.5, _WIDTH - 2, 2.1),
        MSO_ANCHOR.BOTTOM,
        (view.firm, 48 if len(view.firm) < 60 else 32, "#FFFFFF", True),
    )
    lines = [
        ("Where the risk in the share price comes from", 26, "#FFFFFF", False),
        (f"As of {fmt.day(view.date)}", 18, "#B9CBDD", False),
    ]
    _place(subtitle, _box(1, 4.05, _WIDTH - 2, 1.3), MSO_ANCHOR.TOP, *lines)
    _text(page, _box(1, 6.6, _WIDTH - 2, 0.5), view.study.spec.notice or "", 12, "#B9CBDD")
    left = 1.0
    for source, share in view.now.table["share"].clip(lower=0).items():
        # The split itself, as a rule under the name.
        width = 4 * share / view.now.table["share"].clip(lower=0).sum()
        if width > 0.01:
            _flat(
                page.shapes.add_shape(MSO_SHAPE.RECTANGLE, *_box(left, 3.75, width, 0.09)),
                view.colours[str(source)],
            )
            left += width


def _flat(shape: Any, colour: str) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(colour)
    shape.line.fill.background()
    shape.element.remove(shape.element.find(qn("p:style")))  # the theme's shadow and gradient


def _slide(page: Any, slide: Slide, view: View, number: int) -> None:
    _text(
        page,
        _box(_MARGIN, 0.35, _INNER, 0.35),
        f"{slide.topic} · {view.firm} · {fmt.day(view.date)}",
        13,
        _ACCENT,
        bold=True,
    )
    size = 26 if len(slide.headline) <= 2 * _TITLE_LINE else 20
    _place(
        page.shapes.title,
        _box(_MARGIN, 0.65, _INNER, 1),
        MSO_ANCHOR.TOP,
        (slide.headline, size, LIGHT.ink, True),
    )
    below_title = 1.62 if len(slide.headline) > _TITLE_LINE else 1.2
    _text(page, _box(_MARGIN, below_title, _INNER, 0.45), slide.reading, 16, LIGHT.muted)
    for place, stat in enumerate(slide.stats):
        width = (_INNER + 0.2) / len(slide.stats)
        _stat(page, _box(_MARGIN + place * width, _BODY_TOP + 0.25, width - 0.2, 2), stat)
    if slide.plot:
        top = below_title + (0.5 if len(slide.reading) <= _READING_LINE else 0.8)
        add_chart(
            page.shapes, slide.plot, _box(_MARGIN, top, _INNER, _BODY_TOP + _BODY_HEIGHT - top)
        )
    if slide.table:
        _table(page, slide.table)
    if slide.notes:
        _notes(page, slide)
    _text(page, _box(_MARGIN, 6.95, _INNER - 0.6, 0.4), slide.footnote, 10, LIGHT.muted)
    _text(
        page,
        _box(_WIDTH - _MARGIN - 0.5, 6.95, 0.5, 0.3),
        str(number),
        10,
        LIGHT.muted,
        align=PP_ALIGN.RIGHT,
    )


def _stat(page: Any, box: tuple[int, int, int, int], stat: Stat) -> None:
    card = page.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box)
    _flat(card, _GROUND)
    value = stat.value, 34 if len(stat.value) <= 12 else 22, _TONES.get(stat.tone, LIGHT.ink), True
    _place(
        card,
        box,
        MSO_ANCHOR.TOP,
        (stat.title, 16, LIGHT.muted, True),
        value,
        (stat.note, 14, LIGHT.muted, False),
    )
    frame = card.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = Inches(0.22)


def _grid(page: Any, widths: Sequence[float], heights: Sequence[float], top: float) -> Any:
    table = page.shapes.add_table(
        len(heights), len(widths), *_box(_MARGIN, top, _INNER, sum(heights))
    ).table
    table._tbl.tblPr.find(qn("a:tableStyleId")).text = _NO_STYLE
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(_INNER * width / sum(widths))
    for row, height in zip(table.rows, heights, strict=True):
        row.height = Inches(height)
        for cell in row.cells:
            cell.margin_left, cell.margin_right = 0, Inches(0.2)
    return table


def _table(page: Any, rows: Sequence[Sequence[str]]) -> None:
    # A heading may wrap, and an amount must not: short columns get the more generous margin.
    longest = [
        max(map(len, [*heading.split(), *cells])) for heading, *cells in zip(*rows, strict=True)
    ]
    widths = [min(length, 52) + (8 if length < 12 else 5) for length in longest]
    roomy = sum(map(lines_of, rows)) <= 7
    table = _grid(
        page,
        widths,
        [(0.62 if roomy else 0.46) + 0.26 * (lines_of(row) - 1) for row in rows],
        _BODY_TOP,
    )
    for down, row in enumerate(rows):
        for across, text in enumerate(row):
            cell = table.cell(down, across)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            look = (
                (18 if roomy else 16, LIGHT.ink, across == 0) if down else (14, LIGHT.muted, True)
            )
            _write(cell.text_frame, [(text, *look)])
            colour = (LIGHT.grid if down else LIGHT.ink)[1:]
            fill = f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'
            rule = f'<a:lnB {nsdecls("a")} w="9525">{fill}</a:lnB>'
            cell._tc.get_or_add_tcPr().append(parse_xml(rule))


def _notes(page: Any, slide: Slide) -> None:
    size, top = (18, 4.8) if slide.stats else (14, 1.4)
    heights = [
        0.16 + size / 60 * math.ceil(len(text) * size / 1800) for text in slide.notes.values()
    ]
    table = _grid(page, [1, 6], heights, top)
    table.first_row = False
    for row, (heading, text) in enumerate(slide.notes.items()):
        _write(table.cell(row, 0).text_frame, [(heading, size, LIGHT.ink, True)])
        _write(table.cell(row, 1).text_frame, [(text, size, LIGHT.ink, False)])
