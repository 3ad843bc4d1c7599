"""One slide of the file while it is being filled, with placeholders wherever its layout has them."""

import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from pptx.enum.shapes import MSO_SHAPE, PP_PLACEHOLDER
from pptx.enum.text import MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from components.reports.powerpoint.boxes import Box
from components.reports.powerpoint.colours import contrast, readable
from components.reports.powerpoint.look import Look, printable
from components.reports.powerpoint.measure import LINE_HEIGHT, Line
from components.reports.powerpoint.styles import Styles

# What a footer says while nobody has filled it in.
_PROMPT = re.compile(
    r"<.*>|(add a |sample )?footer( text)?|presentation title|fußzeile|pied de page", re.IGNORECASE
)
_LEGIBLE = 3  # A template's own colour is kept unless its contrast is below this.


def write(frame: Any, lines: Sequence[Line], look: Look, *, inherits: bool = False) -> None:
    """Fill a text frame. Text that ``inherits`` keeps its placeholder's font, weight and side."""
    frame.word_wrap = True
    for place, line in enumerate(lines):
        paragraph = frame.paragraphs[0] if place == 0 else frame.add_paragraph()
        paragraph.line_spacing = Pt(line.size * LINE_HEIGHT)
        paragraph.space_before, paragraph.space_after = Pt(0), Pt(line.space_after)
        run = paragraph.add_run()
        run.text = printable(" ".join(line.text.split()))
        run.font.size = Pt(line.size)
        if line.colour:
            look.paint(run.font.color, line.colour)
        if inherits:
            settings = paragraph._p.get_or_add_pPr()
            settings.attrib.update({"marL": "0", "indent": "0"})
            settings.append(parse_xml(f"<a:buNone {nsdecls('a')}/>"))
        else:
            paragraph.alignment = PP_ALIGN.LEFT
            run.font.bold, run.font.name = line.bold, look.font


class Sheet:
    def __init__(self, file: Any, styles: Styles, look: Look) -> None:
        self.styles, self.frame, self.look = styles, styles.frame, look
        self.page = file.slides.add_slide(self.frame.layout)
        self.number = len(file.slides)
        self.shapes, self.scale = self.page.shapes, self.frame.scale
        self._empty = {each.placeholder_format.idx: each for each in self.page.placeholders}

    def _take(self, role: str) -> Any:
        """The slide's placeholder for a role, if the layout has one and it is still empty."""
        if role not in self.frame.holders:
            return None
        return self._empty.pop(self.frame.holders[role].placeholder_format.idx, None)

    def text(self, role: str, box: Box, lines: Sequence[Line], *, margins: bool = False) -> None:
        """Write in the role's placeholder, or else in a text box. Empty lines are left out.

        With ``margins``, the placeholder keeps its own. Otherwise the text takes the whole box.
        """
        if not (lines := [line for line in lines if line.text]):
            return
        shape = self._take(role)
        inherits = shape is not None
        if not inherits:
            shape = self.shapes.add_textbox(*box.in_file(self.scale))
            shape.name = role.capitalize()
        elif box != self.frame.box(role):
            shape.left, shape.top, shape.width, shape.height = box.in_file(self.scale)
        frame = shape.text_frame
        frame.auto_size = MSO_AUTO_SIZE.NONE
        if not (inherits and margins):
            frame.margin_left = frame.margin_top = frame.margin_right = frame.margin_bottom = 0
        ground = self.styles.ground(role, box)
        usual = self.styles.text_colour(role) if inherits else None
        legible = [self._legible(line, usual, ground) for line in lines]
        write(frame, legible, self.look, inherits=inherits)

    def _legible(self, line: Line, usual: str | None, ground: str) -> Line:
        colour = line.colour or usual
        if colour and contrast(colour, ground) >= _LEGIBLE:
            return line
        return replace(line, colour=readable(ground, self.look.ink))

    def panel(self, box: Box, colour: str, lines: Sequence[Line] = (), margin: float = 0) -> None:
        """A flat rectangle, with text from its top."""
        shape = self.shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.in_file(self.scale))
        self.look.fill(shape.fill, colour)
        shape.line.fill.background()
        shape.element.remove(shape.element.find(qn("p:style")))  # the theme's shadow and gradient
        frame = shape.text_frame
        frame._txBody.bodyPr.set("anchor", "t")
        frame.margin_left = frame.margin_right = Pt(margin * self.scale)
        frame.margin_top = frame.margin_bottom = Pt(margin * self.scale / 2)
        write(frame, lines, self.look)

    def key(self, box: Box, entries: Sequence[tuple[str, str, str]], size: float) -> None:
        """A legend that several charts share. Each entry is a symbol, its colour and a name."""
        shape = self.shapes.add_textbox(*box.in_file(self.scale))
        shape.name, frame = "Legend", shape.text_frame
        frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
        frame.margin_left = frame.margin_top = frame.margin_right = frame.margin_bottom = 0
        paragraph = frame.paragraphs[0]
        paragraph.alignment, paragraph.line_spacing = PP_ALIGN.LEFT, Pt(size * LINE_HEIGHT)
        for symbol, colour, name in entries:
            for text, ink in (symbol, colour), (f"\N{NO-BREAK SPACE}{name}   ", self.look.ink):
                run = paragraph.add_run()
                run.text, run.font.size, run.font.name = text, Pt(size), self.look.font
                self.look.paint(run.font.color, ink)

    def hold(self, graphic: Any) -> Any:
        """Put a chart or a table in the content placeholder, if that is free and takes its kind."""
        own_kind = PP_PLACEHOLDER.CHART if graphic.has_chart else PP_PLACEHOLDER.TABLE
        holder = self.frame.holders.get("content")
        takes_it = holder is not None and holder.placeholder_format.type in (
            own_kind,
            PP_PLACEHOLDER.OBJECT,
        )
        if takes_it and (empty := self._take("content")) is not None:
            graphic.element.xpath("*/p:nvPr")[0].insert(0, deepcopy(empty.element.ph))
            empty.element.getparent().remove(empty.element)
        return graphic

    def footer(self, title: str) -> None:
        """The template's own footer, or else the deck's title, and the slide's number."""
        holders = self.frame.holders
        if "footer" in holders:
            own = holders["footer"].text_frame.text or self._masters_footer()
            if _PROMPT.fullmatch(own.strip()):
                own = ""
            size = self.styles.size("footer")
            fits = Line(title, size).width() < self.frame.box("footer").width - 15
            if own or fits:
                self._footer_shape("footer").text_frame.text = own or printable(title)
        if "number" in holders:
            paragraph = self._footer_shape("number").text_frame.paragraphs[0]._p
            paragraph.append(
                parse_xml(
                    f'<a:fld {nsdecls("a")} id="{{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}}" '
                    f'type="slidenum"><a:t>{self.number}</a:t></a:fld>'
                )
            )

    def _masters_footer(self) -> str:
        base = self.frame.holders["footer"]._base_placeholder
        return "" if base is None else str(base.text_frame.text)

    def _footer_shape(self, role: str) -> Any:
        # python-pptx leaves these placeholders off a new slide.
        self.shapes.clone_placeholder(self.frame.holders[role])
        shape = self.shapes[-1]
        # LibreOffice ignores the style of a footer that has no place of its own.
        shape.left, shape.top, shape.width, shape.height = self.frame.box(role).in_file(self.scale)
        return shape

    def speaker_notes(self, text: str) -> None:
        notes = self.page.notes_slide
        if notes.notes_text_frame is None:  # The template's notes master has no place for text.
            notes.shapes._spTree.add_placeholder(
                100, "Notes", PP_PLACEHOLDER.BODY, "horz", "full", 1
            )
        notes.notes_text_frame.text = printable(text)

    def finish(self) -> None:
        """Remove the placeholders that stayed empty, and bring all text to the slide's scale."""
        for holder in self._empty.values():
            holder.element.getparent().remove(holder.element)
        charts = [shape.chart._chartSpace for shape in self.shapes if shape.has_chart]
        for root in self.page.element, *charts:
            for path, name in ("a:rPr", "sz"), ("a:defRPr", "sz"), ("a:spcPts", "val"):
                for element in root.xpath(f".//{path}[@{name}]"):
                    element.set(name, str(round(int(element.get(name)) * self.scale)))
