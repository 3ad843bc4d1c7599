"""What a layout looks like. python-pptx does not follow inheritance, so the XML is read here."""

import colorsys
import io
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from PIL import Image, ImageColor, ImageStat
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import qn
from pptx.util import Pt

from components.reports.powerpoint.boxes import Box
from components.reports.powerpoint.layouts import Frame, decorations
from components.reports.powerpoint.look import hex_colour, mixed

ACCENTS = tuple(f"accent{number}" for number in range(1, 7))
_WHITE = "#FFFFFF"
_MOST_PIXELS = 50_000_000
_COVERS = 0.7  # A shape over this much of a box is what the box's text stands on.


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


class Styles:
    """The colours and text settings of a frame's layout. ``whole`` is the slide's box."""

    def __init__(self, frame: Frame, whole: Box) -> None:
        self.frame, self.whole = frame, whole
        self.layout, self.master = frame.layout, frame.layout.slide_master
        self._decorations = decorations(frame.layout, frame.scale)
        self._shrunk = cache(_shrunk)  # Every text on every slide asks what it stands on.

    @cached_property
    def _theme(self) -> Any:
        return parse_xml(self.master.part.part_related_by(RELATIONSHIP_TYPE.THEME).blob)

    @cached_property
    def scheme(self) -> dict[str, str]:
        """The theme's colours by the names that slides use, such as "tx1" and "accent1"."""
        slots = self._theme.find(f".//{qn('a:clrScheme')}")
        found = {_name(slot): self._colour(slot[0], {}) for slot in slots if len(slot)}
        colours = {name: colour for name, colour in found.items() if colour}
        # A dark layout swaps the colours of text and background in a mapping of its own.
        own = self.layout.element.xpath("p:clrMapOvr/a:overrideClrMapping")
        mapping = (own or self.master.element.xpath("p:clrMap"))[0]
        return colours | {name: colours[slot] for name, slot in mapping.items() if slot in colours}

    @property
    def slots(self) -> dict[str, MSO_THEME_COLOR]:
        names = [name for name in (*ACCENTS, "tx2", "bg1", "tx1") if name in self.scheme]
        return {self.scheme[name]: MSO_THEME_COLOR.from_xml(name) for name in names}

    def _colour(self, element: Any, scheme: dict[str, str]) -> str | None:
        """An element such as ``a:srgbClr``, with its lightening or darkening."""
        value = element.get("val")
        text = {
            "srgbClr": f"#{value}",
            "sysClr": f"#{element.get('lastClr') or ('FFFFFF' if value == 'window' else '000000')}",
            "schemeClr": scheme.get(value),
            "prstClr": value,
        }.get(_name(element))
        try:
            channels = ImageColor.getrgb(text or "")[:3]
        except ValueError:
            return None
        hue, light, saturation = colorsys.rgb_to_hls(*(each / 255 for each in channels))
        for change in element:
            if _name(change) in ("lumMod", "shade"):
                light *= _fraction(change)
            elif _name(change) == "lumOff":
                light += _fraction(change)
            elif _name(change) == "tint":
                light = 1 - (1 - light) * _fraction(change)
        changed = colorsys.hls_to_rgb(hue, min(max(light, 0), 1), saturation)
        return hex_colour(255 * each for each in changed)

    def _filled(self, fill: Any, part: Any, under: str, region: Box) -> str | None:
        """The average colour of a fill over the colour ``under`` it. None for an unreadable picture.

        ``region`` is the part of a picture that counts, in fractions of its size.
        """
        if (picture := fill.find(qn("a:blip"))) is not None:
            with suppress(Exception):  # A drawing, a link, or a format that Pillow does not read.
                blob = part.related_part(picture.get(qn("r:embed"))).blob
                return _average(self._shrunk(blob), under, region)
            return None
        colours = []
        for element in fill.iter(*map(qn, ("a:srgbClr", "a:schemeClr", "a:sysClr", "a:prstClr"))):
            if colour := self._colour(element, self.scheme):
                alpha = element.find(qn("a:alpha"))
                colours.append(mixed(colour, under, 1 if alpha is None else _fraction(alpha)))
        return mixed(colours[0], colours[-1], 0.5) if colours else under

    def ground(self, role: str, box: Box) -> str:
        """The colour behind the role's text, if that stands in the box."""
        own = "p:blipFill | p:spPr/a:solidFill | p:spPr/a:gradFill | p:spPr/a:blipFill"
        of_group = "p:spPr/a:grpFill/ancestor::p:grpSp[1]/p:grpSpPr/a:solidFill"
        by_style = "self::*[not(p:spPr/a:noFill)]/p:style/a:fillRef[@idx!='0']"
        layers = []  # from the back: a fill, the part of the file that has it, and its box
        for page in self.master, self.layout:
            if fills := page.element.xpath("p:cSld/p:bg/p:bgPr/*[1] | p:cSld/p:bg/p:bgRef"):
                layers = [(fills[0], page.part, self.whole)]
        for shape, place in self._decorations:
            if (place & box).area > _COVERS * box.area:
                fills = shape.element.xpath(f"{own} | {of_group}") or shape.element.xpath(by_style)
                layers += [(fill, shape.part, place) for fill in fills[:1]]
        fill = self._inherited(role, "p:spPr/a:solidFill | p:spPr/a:gradFill | p:spPr/a:noFill")
        if fill is not None:
            layers.append((fill, None, box))
        ground = self.scheme.get("bg1", _WHITE)
        for fill, part, place in layers:
            behind_the_text = (box & place).within(place)
            ground = self._filled(fill, part, ground, behind_the_text) or self._guess(role)
        return ground

    def _guess(self, role: str) -> str:
        """A ground that cannot be read is taken to suit the text that the designer put on it."""
        is_light = sum(bytes.fromhex(self.text_colour(role)[1:])) > 3 * 128
        return "#202020" if is_light else _WHITE

    def _inherited(self, role: str, in_shape: str, in_style: str = "") -> Any:
        """The first match in a placeholder, in the master's of its kind, or in the master's styles."""
        holder = self.frame.holders.get(role)
        shapes = [] if holder is None else [holder, holder._base_placeholder]
        for shape in filter(None, shapes):
            if found := shape.element.xpath(in_shape):
                return found[0]
        if not in_style or role == "footer":
            return None
        style = "titleStyle" if role == "title" else "bodyStyle"
        return next(iter(self.master.element.xpath(f"p:txStyles/p:{style}/{in_style}")), None)

    def text(self, role: str, path: str) -> Any:
        """A setting of a placeholder's text, such as "@sz". None if nothing sets it."""
        path = f"a:lvl1pPr/a:defRPr/{path}"
        return self._inherited(role, f"p:txBody/a:lstStyle/{path}", path)

    def size(self, role: str) -> int:
        """Of a placeholder's text, in points at the usual scale."""
        hundredths = self.text(role, "@sz")
        return max(1, round(int(hundredths) / 100 / self.frame.scale)) if hundredths else 18

    def text_colour(self, role: str) -> str:
        element = self.text(role, "a:solidFill/*")
        colour = None if element is None else self._colour(element, self.scheme)
        return colour or self.scheme.get("tx1", "#000000")

    def insets(self, role: str) -> tuple[float, float, float, float]:
        """A placeholder's left, top, right and bottom margins, in points."""
        usual = {"lIns": 91440, "tIns": 45720, "rIns": 91440, "bIns": 45720}
        left, top, right, bottom = (
            int(self._inherited(role, f"p:txBody/a:bodyPr/@{side}") or size) / Pt(1)
            for side, size in usual.items()
        )
        scale = self.frame.scale
        return left / scale, top / scale, right / scale, bottom / scale


def _fraction(element: Any) -> float:
    """A value in thousandths of a percent, or written with a percent sign."""
    value = element.get("val", "100000")
    return float(value[:-1]) / 100 if value.endswith("%") else float(value) / 100_000


def _shrunk(blob: bytes) -> Image.Image:
    """A picture at 100 by 100 pixels."""
    with Image.open(io.BytesIO(blob), formats=("PNG", "JPEG", "GIF", "BMP", "TIFF")) as picture:
        if picture.width * picture.height > _MOST_PIXELS:
            raise ValueError("The picture is too large to look at.")
        picture.draft("RGB", (200, 200))
        return picture.convert("RGBA").resize((100, 100))


def _average(small: Image.Image, under: str, region: Box) -> str:
    seen = Image.alpha_composite(Image.new("RGBA", small.size, under), small)
    edges = region.left, region.top, region.right, region.bottom
    left, top, right, bottom = (round(100 * edge) for edge in edges)
    return hex_colour(ImageStat.Stat(seen.crop((left, top, right, bottom))).mean[:3])
