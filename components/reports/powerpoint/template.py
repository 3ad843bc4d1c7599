"""Opening a company's template: it is checked, and nothing of its own slides stays."""

import io
import zipfile
from itertools import count
from typing import Any

from pptx import Presentation
from pptx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE

from components.reports.powerpoint.boxes import Box
from components.reports.powerpoint.colours import look_of
from components.reports.powerpoint.layouts import content_frame, cover_frame
from components.reports.powerpoint.styles import Styles
from data import DataError, size_limits

_SAVE_AGAIN = "In PowerPoint, save it as a .potx or .pptx file"
_TYPES = "[Content_Types].xml"
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"  # how such a file starts
# XML takes many times its size in memory, and no real layout or slide comes near this.
_MOST_XML_BYTES = 40 * 10**6
_MOST_PARTS = 10_000
# What tells of the template's own slides: their previews, titles, reviewers and history.
_LEFTOVERS = (
    *("slide", "thumbnail", "core-properties", "extended-properties", "viewProps"),
    *("commentAuthors", "authors", "revisionInfo", "changesInfo"),
)


def without_slides(content: bytes, name: str) -> bytes:
    """A template as a .pptx file without slides, which is what a study keeps of it."""
    buffer = io.BytesIO()
    open_template(content, name).save(buffer)
    return buffer.getvalue()


def open_template(content: bytes, name: str) -> Any:
    """The presentation in a .pptx or .potx file, without slides.

    A `DataError` says why the file cannot be used. ``name`` is what it calls the file.
    """
    if len(content) > size_limits.FILE_BYTES:
        raise _too_large(name)
    if content.startswith(_OLD_OR_ENCRYPTED):
        raise DataError(
            f"{name} is encrypted, or in the format of PowerPoint 2003. {_SAVE_AGAIN} without a "
            "password or a label that encrypts it."
        )
    try:
        file = Presentation(_as_presentation(content, name))
        _drop_slides(file)
        _number_placeholders(file)
        for frame in content_frame(file), cover_frame(file):
            look_of(Styles(frame, Box.whole(file)), {})  # A fault shows now, and not at an export.
    except DataError as error:
        raise DataError(str(error).replace("The template", name, 1)) from None
    except Exception:  # Each library below has errors of its own for a damaged file.
        raise DataError(f"{name} is damaged, or is no PowerPoint file. {_SAVE_AGAIN}.") from None
    return file


def _too_large(name: str) -> DataError:
    return DataError(
        f"{name} is too large for a template: the limit is {size_limits.FILE_BYTES // 10**6} MB, "
        f"and {size_limits.UNPACKED_BYTES // 10**6} MB unpacked. Delete its slides, compress its "
        "pictures and save it again."
    )


def _as_presentation(content: bytes, name: str) -> io.BytesIO:
    """The checked file. python-pptx opens no .potx, which differs only in the type it declares."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as given, zipfile.ZipFile(buffer, "w") as made:
        members = given.infolist()
        xml = [each for each in members if each.filename.lower().endswith((".xml", ".rels"))]
        if (
            len(members) > _MOST_PARTS
            or sum(each.file_size for each in members) > size_limits.UNPACKED_BYTES
            or sum(each.file_size for each in xml) > _MOST_XML_BYTES
        ):
            raise _too_large(name)
        for member in members:
            with given.open(member) as stream:
                part = stream.read(member.file_size)  # no more than was declared
            if member.filename == _TYPES:
                part = _declared_as_presentation(part, name)
            made.writestr(member.filename, part)
    return buffer


def _declared_as_presentation(types: bytes, name: str) -> bytes:
    has_code = b"macroEnabled.main" in types or b"vbaProject" in types or b"activeX" in types
    if has_code and b"presentationml" in types:
        raise DataError(
            f"{name} has macros or ActiveX controls, which would go out with every deck. "
            f"{_SAVE_AGAIN} without them."
        )
    for kind in CONTENT_TYPE.PML_TEMPLATE_MAIN, CONTENT_TYPE.PML_SLIDESHOW_MAIN:
        types = types.replace(kind.encode(), CONTENT_TYPE.PML_PRESENTATION_MAIN.encode())
    return types


def _number_placeholders(file: Any) -> None:
    """A slide finds a layout's placeholder by its index. LibreOffice gives them all the title's."""
    for master in file.slide_masters:
        for layout in master.slide_layouts:
            holders = layout.element.xpath(".//p:ph[not(@type='title' or @type='ctrTitle')]")
            taken = {0}
            for holder in holders:
                if holder.idx in taken:
                    in_use = {each.idx for each in holders}
                    holder.idx = next(index for index in count(1) if index not in in_use)
                taken.add(holder.idx)


def _drop_slides(file: Any) -> None:
    """A part that nothing refers to is not saved, so notes, charts and pictures go with a slide."""
    lists = "p:sldIdLst/* | p:custShowLst | p:extLst/p:ext[*[local-name()='sectionLst']]"
    for element in file.element.xpath(lists):
        element.getparent().remove(element)
    package = file.part.package
    for key, link in list(package._rels.items()):
        if link.reltype.rpartition("/")[2] in _LEFTOVERS:
            package._rels.pop(key)
    for part in list(package.iter_parts()):
        for key, link in list(part.rels.items()):
            if link.reltype.rpartition("/")[2] not in _LEFTOVERS:
                continue
            part.rels.pop(key)
            if link.reltype == RELATIONSHIP_TYPE.SLIDE and hasattr(part, "_element"):
                # A layout may have a button that jumps to a slide.
                for jump in part._element.xpath(".//a:hlinkClick | .//a:hlinkMouseOver"):
                    if key in jump.attrib.values():
                        jump.getparent().remove(jump)
