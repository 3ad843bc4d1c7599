"""Company templates, made here from python-pptx's plain one."""

import io
import re
import zipfile

from PIL import Image
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.util import Pt

SECRET = "Project Falcon"
FOOTER = "Northwind · Confidential"
# The second and the third can hardly be told from the first, and the last not from a white slide.
ACCENTS = ("B3122E", "B81A35", "A8102A", "1F4E9E", "E8A200", "FAFAFA")


def picture(colour, size=(80, 40)):
    buffer = io.BytesIO()
    Image.new("RGB", size, colour).save(buffer, "PNG")
    return buffer


def rewritten(content, name, change):
    """A zip file with one member changed, or added."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        members = {each: old.read(each) for each in old.namelist()}
    members[name] = change(members.get(name, b""))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
        for each, part in members.items():
            new.writestr(each, part)
    return buffer.getvalue()


def _themed(theme):
    for number, colour in enumerate(ACCENTS, 1):
        slot = f'<a:accent{number}><a:srgbClr val="{colour}"/>'.encode()
        theme = re.sub(rb'<a:accent%d>\s*<a:srgbClr val="\w+"/>' % number, slot, theme)
    return theme.replace(b'typeface="Calibri"', b'typeface="Northwind Sans"')


def _on_master(file, slide, colour, box):
    """Put a picture on the master, behind its placeholders. The box is in fractions of the slide."""
    master, sizes = file.slide_master, [file.slide_width, file.slide_height] * 2
    place = [round(part * size) for part, size in zip(box, sizes, strict=True)]
    shape = slide.shapes.add_picture(picture(colour), *place)
    _, key = master.part.get_or_add_image_part(picture(colour))
    shape.element.blipFill[0].rEmbed = key
    master.shapes._spTree.insert(2, shape.element)


def company(size=(960, 540), ground=None, logo=(0.86, 0.78, 0.11, 0.12), keep=None, band=False):
    """A .potx with a logo, a footer and a slide of its own. Its layouts' names say nothing.

    ``size`` is in points, ``ground`` is "colour" or "picture" for a dark slide, ``keep`` lists the
    layouts to keep, and ``band`` puts the title in a low, dark band.
    """
    file = Presentation()
    across, down = Pt(size[0]) / file.slide_width, Pt(size[1]) / file.slide_height
    file.slide_width, file.slide_height = map(Pt, size)
    master = file.slide_master
    for page in master, *file.slide_layouts:
        for offset in page.element.xpath(".//a:xfrm/a:off"):
            offset.x, offset.y = round(offset.x * across), round(offset.y * down)
        for extent in page.element.xpath(".//a:xfrm/a:ext"):
            extent.cx, extent.cy = round(extent.cx * across), round(extent.cy * down)
    layouts = list(file.slide_layouts)
    slide = file.slides.add_slide(layouts[keep[0] if keep else 0])
    slide.shapes.add_textbox(0, 0, Pt(200), Pt(20)).text = SECRET
    slide.notes_slide.notes_text_frame.text = file.core_properties.subject = SECRET
    for place, layout in enumerate(layouts):
        layout.name = f"Folie {11 - place}"
        if keep and place not in keep:
            file.slide_layouts.remove(layout)
    master.placeholders[3].text = FOOTER
    _on_master(file, slide, "#E8A200", logo)
    if band:
        _on_master(file, slide, "#5A0A18", (0, 0, 1, 0.14))
        title = master.placeholders[0]
        title.top, title.height = round(0.02 * file.slide_height), round(0.1 * file.slide_height)
        master.element.xpath("p:txStyles/p:titleStyle//a:defRPr")[0].set("cap", "all")
    if ground == "picture":
        _on_master(file, slide, "#14202E", (0, 0, 1, 1))
    elif ground == "colour":
        master.background.fill.solid()
        master.background.fill.fore_color.rgb = RGBColor(0x14, 0x20, 0x2E)
    buffer = io.BytesIO()
    file.save(buffer)
    content = rewritten(buffer.getvalue(), "ppt/theme/theme1.xml", _themed)
    return rewritten(
        content,
        "[Content_Types].xml",
        lambda types: types.replace(b"presentation.main", b"template.main"),
    )


TEMPLATES = {
    "wide": {},
    "dark 4:3": {"size": (720, 540), "ground": "colour", "logo": (0.82, 0.03, 0.15, 0.1)},
    "small, on a picture": {"size": (720, 405), "ground": "picture", "keep": [5, 3]},
    "band": {"band": True},
    "blank": {"keep": [6], "logo": (0.03, 0.03, 0.1, 0.1)},
}
