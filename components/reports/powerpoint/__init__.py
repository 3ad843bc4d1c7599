"""The deck as a 16:9 PowerPoint file, with real titles, tables and charts."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from components.core.view import View
from components.figures.palette import LIGHT
from components.reports.deck import deck
from components.reports.paging import CELL_WIDTH, lines_of, paged
from components.reports.plots import AnyPlot, Cover, Fan
from components.reports.powerpoint.chart_parts import Canvas
from components.reports.powerpoint.charts import add_plot
from components.reports.powerpoint.look import Look, printable
from components.reports.powerpoint.treasury_charts import add_cover, add_fan
from components.reports.slide import Slide, Stat
from components.text import formats as fmt

# In inches.
_WIDTH, _HEIGHT = 40 / 3, 7.5
_MARGIN = 0.65
_INNER = _WIDTH - 2 * _MARGIN
_BODY_TOP, _BODY_HEIGHT = 2.15, 4.65
_FOOTER_TOP = 6.95
_CARD_GAP = 0.2

_ACCENT = "#0A64A0"
_NAVY = "#12304D"
_GROUND = "#F4F6F9"
_WHITE = "#FFFFFF"
_PALE_BLUE = "#B9CBDD"
_TONES = {"good": "#0A7350", "bad": "#B63A00", "warn": "#855A00"}
# Characters that surely fit on a line, in whichever font stands in for the deck's.
_TITLE_LINE, _READING_LINE = 72, 125
# A line of notes holds about this many characters, divided by the font's size in points.
_NOTE_LINE_POINTS = 1800
_MOST_ROOMY_LINES = 7  # A table with more lines gets lower rows and smaller text.
# Places among the layouts of python-pptx's template.
_TITLE_SLIDE, _TITLE_ONLY = 0, 5
# PowerPoint's identifier of the table style "No Style, No Grid".
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"

_Box = tuple[int, int, int, int]
"""Left, top, width and height, in PowerPoint's own unit."""


class _Line(NamedTuple):
    """A paragraph of text. Its size is in points."""

    text: str
    size: int
    colour: str
    bold: bool = False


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


def _box(left: float, top: float, width: float, height: float) -> _Box:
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


def _write(frame: Any, *lines: _Line, align: Any = PP_ALIGN.LEFT) -> None:
    frame.word_wrap = True
    for place, line in enumerate(lines):
        paragraph = frame.paragraphs[0] if place == 0 else frame.add_paragraph()
        paragraph.alignment = align
        run = paragraph.add_run()
        run.text = printable(line.text)
        run.font.size = Pt(line.size)
        run.font.bold = line.bold
        run.font.color.rgb = rgb(line.colour)


def _place(shape: Any, box: _Box, anchor: Any, *lines: _Line, align: Any = PP_ALIGN.LEFT) -> None:
    """Move a shape to the box, and write the lines in it."""
    shape.left, shape.top, shape.width, shape.height = box
    frame = shape.text_frame
    frame.auto_size = MSO_AUTO_SIZE.NONE
    frame.vertical_anchor = anchor
    frame.margin_left = frame.margin_right = 0
    _write(frame, *lines, align=align)


def _text(page: Any, box: _Box, line: _Line, align: Any = PP_ALIGN.LEFT) -> None:
    """Add a text box, unless the line is empty."""
    if line.text:
        _place(page.shapes.add_textbox(*box), box, MSO_ANCHOR.TOP, line, align=align)


def _cover(page: Any, view: View) -> None:
    page.background.fill.solid()
    page.background.fill.fore_color.rgb = rgb(_NAVY)
    title, subtitle = page.placeholders
    name = _Line(view.firm, 48 if len(view.firm) < 60 else 32, _WHITE, bold=True)
    _place(title, _box(1, 1.5, _WIDTH - 2, 2.1), MSO_ANCHOR.BOTTOM, name)
    lines = [
        _Line("Where the risk in the share price comes from", 26, _WHITE),
        _Line(f"As of {fmt.day(view.date)}", 18, _PALE_BLUE),
    ]
    _place(subtitle, _box(1, 4.05, _WIDTH - 2, 1.3), MSO_ANCHOR.TOP, *lines)
    notice = _Line(view.study.spec.notice or "", 12, _PALE_BLUE)
    _text(page, _box(1, 6.6, _WIDTH - 2, 0.5), notice)
    _split_rule(page, view)


def _split_rule(page: Any, view: View) -> None:
    """A rule under the firm's name, four inches long, coloured by the sources' shares of VaR."""
    shares = view.now.table["share"].clip(lower=0)
    left = 1.0
    for source, share in shares.items():
        width = 4 * share / shares.sum()
        if width > 0.01:
            piece = page.shapes.add_shape(MSO_SHAPE.RECTANGLE, *_box(left, 3.75, width, 0.09))
            _flat(piece, view.colours[str(source)])
            left += width


def _flat(shape: Any, colour: str) -> None:
    shape.fill.solid()
    shape.fill.fore_color.rgb = rgb(colour)
    shape.line.fill.background()
    shape.element.remove(shape.element.find(qn("p:style")))  # the theme's shadow and gradient


def _slide(page: Any, slide: Slide, view: View, number: int) -> None:
    context = _Line(f"{slide.topic} · {view.firm} · {fmt.day(view.date)}", 13, _ACCENT, bold=True)
    _text(page, _box(_MARGIN, 0.35, _INNER, 0.35), context)
    size = 26 if len(slide.headline) <= 2 * _TITLE_LINE else 20
    headline = _Line(slide.headline, size, LIGHT.ink, bold=True)
    _place(page.shapes.title, _box(_MARGIN, 0.65, _INNER, 1), MSO_ANCHOR.TOP, headline)
    below_title = 1.62 if len(slide.headline) > _TITLE_LINE else 1.2
    _text(page, _box(_MARGIN, below_title, _INNER, 0.45), _Line(slide.reading, 16, LIGHT.muted))
    for place, stat in enumerate(slide.stats):
        step = (_INNER + _CARD_GAP) / len(slide.stats)
        _stat(page, _box(_MARGIN + place * step, _BODY_TOP + 0.25, step - _CARD_GAP, 2), stat)
    if slide.plot:
        top = below_title + (0.5 if len(slide.reading) <= _READING_LINE else 0.8)
        height = _BODY_TOP + _BODY_HEIGHT - top
        add_chart(page.shapes, slide.plot, _box(_MARGIN, top, _INNER, height))
    if slide.table:
        _table(page, slide.table)
    if slide.notes:
        _notes(page, slide)
    footnote = _Line(slide.footnote, 10, LIGHT.muted)
    _text(page, _box(_MARGIN, _FOOTER_TOP, _INNER - 0.6, 0.4), footnote)
    corner = _box(_WIDTH - _MARGIN - 0.5, _FOOTER_TOP, 0.5, 0.3)
    _text(page, corner, _Line(str(number), 10, LIGHT.muted), align=PP_ALIGN.RIGHT)


def _stat(page: Any, box: _Box, stat: Stat) -> None:
    card = page.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box)
    _flat(card, _GROUND)
    value_size = 34 if len(stat.value) <= 12 else 22
    lines = [
        _Line(stat.title, 16, LIGHT.muted, bold=True),
        _Line(stat.value, value_size, _TONES.get(stat.tone, LIGHT.ink), bold=True),
        _Line(stat.note, 14, LIGHT.muted),
    ]
    _place(card, box, MSO_ANCHOR.TOP, *lines)
    frame = card.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = Inches(0.22)


def _grid(page: Any, widths: Sequence[float], heights: Sequence[float], top: float) -> Any:
    """Add an empty table. The widths are relative to each other, and the heights are in inches."""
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


def _column_width(heading: str, cells: Sequence[str]) -> int:
    """A column's width in characters, with its margin."""
    # A heading may wrap, and an amount must not: short columns get the more generous margin.
    longest = max(len(text) for text in [*heading.split(), *cells])
    margin = 8 if longest < 12 else 5
    return min(longest, CELL_WIDTH) + margin


def _table(page: Any, rows: Sequence[Sequence[str]]) -> None:
    widths = [_column_width(heading, cells) for heading, *cells in zip(*rows, strict=True)]
    roomy = sum(map(lines_of, rows)) <= _MOST_ROOMY_LINES
    first_line_height = 0.62 if roomy else 0.46
    heights = [first_line_height + 0.26 * (lines_of(row) - 1) for row in rows]
    table = _grid(page, widths, heights, _BODY_TOP)
    for down, row in enumerate(rows):
        for across, text in enumerate(row):
            cell = table.cell(down, across)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            if down == 0:
                _write(cell.text_frame, _Line(text, 14, LIGHT.muted, bold=True))
                _underline(cell, LIGHT.ink)
            else:
                size = 18 if roomy else 16
                _write(cell.text_frame, _Line(text, size, LIGHT.ink, bold=across == 0))
                _underline(cell, LIGHT.grid)


def _underline(cell: Any, colour: str) -> None:
    """Give a cell a bottom border. python-pptx has no call for that, so the XML is written here."""
    fill = f'<a:solidFill><a:srgbClr val="{rgb(colour)}"/></a:solidFill>'
    rule = f'<a:lnB {nsdecls("a")} w="{Pt(0.75)}">{fill}</a:lnB>'
    cell._tc.get_or_add_tcPr().append(parse_xml(rule))


def _notes(page: Any, slide: Slide) -> None:
    size, top = (18, 4.8) if slide.stats else (14, 1.4)
    line_height = size / 60  # 1.2 times the font's size, at 72 points to the inch
    lines = [math.ceil(len(text) * size / _NOTE_LINE_POINTS) for text in slide.notes.values()]
    heights = [0.16 + line_height * count for count in lines]
    table = _grid(page, [1, 6], heights, top)
    table.first_row = False
    for row, (heading, text) in enumerate(slide.notes.items()):
        _write(table.cell(row, 0).text_frame, _Line(heading, size, LIGHT.ink, bold=True))
        _write(table.cell(row, 1).text_frame, _Line(text, size, LIGHT.ink))


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])


def add_chart(shapes: Any, plot: AnyPlot, box: _Box) -> None:
    def canvas(left: int, top: int, width: int, height: int) -> Canvas:
        def add(kind: Any, data: Any) -> Any:
            return shapes.add_chart(kind, left, top, width, height, data)

        return Canvas(add, Look(), width / Pt(1), height / Pt(1))

    if isinstance(plot, Fan):
        add_fan(canvas(*box), plot)
    elif isinstance(plot, Cover):
        width = box[2] // len(plot.markets)
        for place, market in enumerate(plot.markets):
            add_cover(canvas(box[0] + place * width, box[1], width, box[3]), plot, market)
    else:
        add_plot(canvas(*box), plot)
