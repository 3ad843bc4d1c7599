"""The template of a deck without a company's own: python-pptx's, in 16:9 and in the app's colours."""

from copy import deepcopy
from typing import Any

from pptx import Presentation
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.opc.oxml import serialize_part_xml
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from components.figures import palette
from components.reports.powerpoint.boxes import Box

_WIDTH, _HEIGHT = 960, 540
_LEFT, _RIGHT = 46, 914
_SCHEME = {
    "dk1": palette.LIGHT.ink,
    "lt1": palette.LIGHT.surface,
    "dk2": "#12304D",
    "lt2": "#B9CBDD",
    "accent1": palette.ACCENT,
    "accent2": "#E69F00",
    "accent3": "#009E73",
    "accent4": "#AA3377",
    "accent5": "#56B4E9",
    "accent6": palette.ALERT,
}
COVER_RULE = Box(72, 270, 360, 276)


def house_template() -> Any:
    file = Presentation()
    file.slide_width, file.slide_height = Pt(_WIDTH), Pt(_HEIGHT)
    file.element.sldSz.attrib.pop("type", None)
    cover, content, *others = file.slide_layouts
    for layout in others:
        file.slide_layouts.remove(layout)
    _colour_theme(file.slide_master)
    title, body, date, footer, number = file.slide_master.placeholders
    _style(title, Box(_LEFT, 44, _RIGHT, 108), 26, "tx1", bold=True)
    _style(body, Box(_LEFT, 112, _RIGHT, 508), 16, "tx1")
    _style(footer, Box(_LEFT, 512, 700, 530), 10, "tx1")
    _style(date, Box(710, 512, 850, 530), 10, "tx1")
    _style(number, Box(860, 512, _RIGHT, 530), 10, "tx1", align="r")

    _style(content.placeholders[1], Box(_LEFT, 150, _RIGHT, 492), 16, "tx1")
    for index, name, box, size, colour in (
        (13, "Topic", Box(_LEFT, 22, _RIGHT, 42), 13, "accent1"),
        (14, "How to read it", Box(_LEFT, 110, _RIGHT, 148), 16, "tx1"),
        (15, "Settings", Box(_LEFT, 494, _RIGHT, 510), 10, "tx1"),
    ):
        _style(_add_text_holder(content, index, name), box, size, colour, bold=name == "Topic")

    cover.background.fill.solid()
    cover.background.fill.fore_color.theme_color = MSO_THEME_COLOR.TEXT_2
    _style(cover.placeholders[0], Box(72, 100, 888, 258), 48, "bg1", bold=True, anchor="b")
    _style(cover.placeholders[1], Box(72, 292, 888, 480), 26, "bg1")
    return file


def _colour_theme(master: Any) -> None:
    part = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme = parse_xml(part.blob)
    for name, colour in _SCHEME.items():
        slot = theme.find(f".//{qn('a:clrScheme')}/{qn(f'a:{name}')}")
        slot[:] = [parse_xml(f'<a:srgbClr {nsdecls("a")} val="{colour[1:]}"/>')]
    part.blob = serialize_part_xml(theme)


def _add_text_holder(layout: Any, index: int, name: str) -> Any:
    element = deepcopy(layout.placeholders[1].element)
    layout.shapes._spTree.insert_element_before(element, "p:extLst")
    element.ph.set("type", "body")
    element.ph.set("idx", str(index))
    element.nvSpPr.cNvPr.set("id", str(100 + index))
    holder = layout.placeholders.get(idx=index)
    holder.name = holder.text_frame.text = name
    return holder


def _style(
    holder: Any,
    box: Box,
    size: int,
    colour: str,
    *,
    bold: bool = False,
    align: str = "l",
    anchor: str = "t",
) -> None:
    """Place a placeholder, and set the text that slides inherit from it."""
    holder.left, holder.top, holder.width, holder.height = box.in_file(1)
    body = holder.element.txBody
    body.bodyPr.attrib.update(
        {"anchor": anchor, "lIns": "0", "tIns": "0", "rIns": "0", "bIns": "0"}
    )
    body.find(qn("a:lstStyle"))[:] = [
        parse_xml(
            f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="{align}"><a:buNone/>'
            f'<a:defRPr sz="{100 * size}" b="{int(bold)}">'
            f'<a:solidFill><a:schemeClr val="{colour}"/></a:solidFill></a:defRPr></a:lvl1pPr>'
        )
    ]
