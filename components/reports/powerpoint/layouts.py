"""Which of a template's layouts to use, and where it has room.

Layouts are judged by their placeholders and shapes, never by their names, which are anyone's choice.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER as Kind

from components.reports.powerpoint.boxes import Box, scale_of
from data import DataError

_TITLES = (Kind.TITLE, Kind.CENTER_TITLE)
_FOOTERS = (Kind.FOOTER, Kind.SLIDE_NUMBER, Kind.DATE)
_TEXTS = (Kind.BODY, Kind.SUBTITLE)
_CLEARANCE = 5  # points around a logo
_LEAST_WIDTH, _LEAST_HEIGHT = 380, 240  # of the room for content
# A shape is backdrop, not obstacle, if keeping clear of it would leave less than this of the room.
_LEAST_KEPT = 0.6


@dataclass(frozen=True)
class Frame:
    """A layout, and the room on it."""

    layout: Any
    scale: float
    title: Box
    content: Box
    holders: dict[str, Any] = field(default_factory=dict)
    """The layout's placeholders, by what goes into them. Any of them may be missing."""

    def box(self, role: str) -> Box:
        return Box.of(self.holders[role], self.scale)

    def is_bare(self, box: Box) -> bool:
        """Whether no logo, no rule and no edge of a band lies in the box."""
        shapes = (shape.grown(0.5) for _, shape in decorations(self.layout, self.scale))
        return not any(0 < (shape & box).area < 0.99 * box.area for shape in shapes)


def _kind(holder: Any) -> Any:
    return holder.placeholder_format.type


def _layouts(file: Any) -> Iterator[Any]:
    for master in file.slide_masters:
        yield from master.slide_layouts


def decorations(layout: Any, scale: float) -> list[tuple[Any, Box]]:
    """The logos, bands and fixed texts that a layout shows, and their boxes, from the back forwards."""
    shows_master = layout.element.get("showMasterSp") not in ("0", "false")
    shapes = [*(layout.slide_master.shapes if shows_master else ()), *layout.shapes]
    return [
        found
        for shape in shapes
        if not shape.is_placeholder
        for found in _ungrouped(shape, Box.of(shape, scale), scale)
    ]


def _ungrouped(shape: Any, box: Box, scale: float) -> Iterator[tuple[Any, Box]]:
    """The shape, or the members of a group. Those have coordinates of their own."""
    if shape.element.xpath("*/p:cNvPr[@hidden='1']"):
        return
    members = [(each, Box.of(each, scale)) for each in getattr(shape, "shapes", ())]
    if not members:
        quarter_turns = round(getattr(shape, "rotation", 0) / 90)
        yield shape, box.turned() if quarter_turns % 2 else box
        return
    extent = Box.around([place for _, place in members])
    for member, place in members:
        yield from _ungrouped(member, box.part(place.within(extent)), scale)


def _kept_clear(box: Box, obstacles: list[Box]) -> Box:
    least = _LEAST_KEPT * box.area
    for obstacle in obstacles:
        # A rule has no height, so it is given some. What merely touches the box is in nobody's way.
        if (box.grown(-2) & obstacle.grown(0.5)).area:
            clear = box.clear_of(obstacle.grown(_CLEARANCE))
            if clear.area >= least:
                box = clear
    return box


def _first(layout: Any, *kinds: Kind) -> Any:
    return next((each for each in layout.placeholders if _kind(each) in kinds), None)


def _frame(file: Any, layout: Any) -> Frame:
    scale, whole = scale_of(file), Box.whole(file)
    placed = [each for each in layout.placeholders if (Box.of(each, scale) & whole).area]
    holders: dict[str, Any] = {}
    for role, kinds in (
        ("title", _TITLES),
        ("footer", [Kind.FOOTER]),
        ("number", [Kind.SLIDE_NUMBER]),
    ):
        if found := [each for each in placed if _kind(each) in kinds]:
            holders[role] = found[0]
    others = [each for each in placed if _kind(each) not in (*_TITLES, *_FOOTERS)]
    shapes = [box for _, box in decorations(layout, scale)]
    shapes += [Box.of(holders[role], scale) for role in ("footer", "number") if role in holders]

    title = Box(36, 24, whole.right - 36, 92)
    if "title" in holders:
        title = Box.of(holders["title"], scale) & whole
    title = _kept_clear(title, shapes)
    margin = min(max(title.left, 24), 72)
    content = Box(margin, title.bottom, whole.right - margin, whole.bottom - 24)
    for each in others:
        is_large = Box.of(each, scale).area > 0.35 * whole.area
        if is_large and _kind(each) in (Kind.OBJECT, Kind.BODY, Kind.CHART, Kind.TABLE):
            holders["content"], content = each, Box.of(each, scale) & whole
    content = _kept_clear(content.clear_of(title), shapes)
    return Frame(layout, scale, title, content, holders | _lines(others, title, content, scale))


def _lines(placeholders: list[Any], title: Box, content: Box, scale: float) -> dict[str, Any]:
    """The wide, low placeholders for text, by the role that their place gives them."""
    holders: dict[str, Any] = {}
    for each in placeholders:
        box = Box.of(each, scale)
        is_line = _kind(each) in _TEXTS and box.width > content.width / 2 and box.height < 80
        if not is_line:
            continue
        if box.bottom <= title.top + _CLEARANCE:
            holders.setdefault("eyebrow", each)
        elif box.top >= content.bottom - _CLEARANCE:
            holders.setdefault("footnote", each)
        elif box.top >= title.bottom - _CLEARANCE and box.top < content.top + 30:
            holders.setdefault("reading", each)
    return holders


def content_frame(file: Any) -> Frame:
    """The layout that is most like "Title and Content". Among equals, the first."""

    def merits(frame: Frame) -> tuple[bool, ...]:
        layout, holders = frame.layout, frame.holders
        unused = [
            each
            for each in layout.placeholders
            if _kind(each) not in _FOOTERS and each not in holders.values()
        ]
        takes_charts = "content" in holders and _kind(holders["content"]) == Kind.OBJECT
        is_upright = not layout.element.xpath(".//p:ph[@orient='vert']")
        has_heading = "title" in holders and frame.title.top < 0.2 * Box.whole(file).height
        return (
            has_heading,
            is_upright,
            not unused,
            frame.is_bare(frame.content.grown(-2)),
            takes_charts,
            "content" in holders,
        )

    frames = [_frame(file, layout) for layout in _layouts(file)]
    roomy = [
        frame
        for frame in frames
        if frame.content.width >= _LEAST_WIDTH and frame.content.height >= _LEAST_HEIGHT
    ]
    if not roomy:
        raise DataError(
            "The template has no layout with room for a chart. In PowerPoint’s Slide Master view, "
            "add a layout such as Title and Content."
        )
    return max(roomy, key=merits)


def cover_frame(file: Any) -> Frame:
    """The layout of a title slide, or else the `content_frame`. Its content is the subtitle."""

    def merits(layout: Any) -> tuple[bool, bool]:
        has_kinds = _first(layout, Kind.CENTER_TITLE, Kind.SUBTITLE) is not None
        return layout.element.get("type") == "title", has_kinds

    scale, whole = scale_of(file), Box.whole(file)
    titled = [
        layout
        for layout in _layouts(file)
        if any(merits(layout))
        and (title := _first(layout, *_TITLES)) is not None
        and (Box.of(title, scale) & whole).area
    ]
    if not titled:
        return content_frame(file)
    layout = max(titled, key=merits)
    holders = {"title": _first(layout, *_TITLES)}
    shapes = [box for _, box in decorations(layout, scale)]
    title = _kept_clear(Box.of(holders["title"], scale) & whole, shapes)
    content = Box(title.left, title.bottom + 8, title.right, title.bottom + 110) & whole
    for holder in _first(layout, Kind.BODY), _first(layout, Kind.SUBTITLE):
        if holder is not None and (box := Box.of(holder, scale) & whole).area:
            holders["content"], content = holder, box
    return Frame(layout, scale, title, _kept_clear(content.clear_of(title), shapes), holders)
