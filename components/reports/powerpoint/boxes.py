"""Places on a slide.

They are in points on a slide that is 540 high, as PowerPoint's own are. A template of another size
has a scale, so that the same layout serves them all.
"""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import Any

from pptx.util import Pt

_USUAL_WIDTH, _USUAL_HEIGHT = Pt(720), Pt(540)


def scale_of(file: Any) -> float:
    """How much larger than usual the file's slides are. An upright one goes by its width."""
    return float(min(file.slide_width / _USUAL_WIDTH, file.slide_height / _USUAL_HEIGHT))


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def of(cls, shape: Any, scale: float) -> "Box":
        """A shape that has no place, of its own or inherited, gets an empty box."""
        sizes = shape.left, shape.top, shape.width, shape.height
        left, top, width, height = ((size or 0) / Pt(1) / scale for size in sizes)
        return cls(left, top, left + width, top + height)

    @classmethod
    def whole(cls, file: Any) -> "Box":
        unit = Pt(1) * scale_of(file)
        return cls(0, 0, file.slide_width / unit, file.slide_height / unit)

    @classmethod
    def around(cls, boxes: Sequence["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*map(astuple, boxes), strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def width(self) -> float:
        return max(0, self.right - self.left)

    @property
    def height(self) -> float:
        return max(0, self.bottom - self.top)

    @property
    def area(self) -> float:
        return self.width * self.height

    def in_file(self, scale: float) -> list[int]:
        """Left, top, width and height, in PowerPoint's own unit."""
        sizes = self.left, self.top, self.width, self.height
        return [round(size * scale * Pt(1)) for size in sizes]

    def __and__(self, other: "Box") -> "Box":
        return Box(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )

    def within(self, outer: "Box") -> "Box":
        """This box in fractions of the other's width and height."""
        left, right = ((x - outer.left) / (outer.width or 1) for x in (self.left, self.right))
        top, bottom = ((y - outer.top) / (outer.height or 1) for y in (self.top, self.bottom))
        return Box(left, top, right, bottom)

    def part(self, fractions: "Box") -> "Box":
        """The reverse of `within`."""
        left, right = (self.left + x * self.width for x in (fractions.left, fractions.right))
        top, bottom = (self.top + y * self.height for y in (fractions.top, fractions.bottom))
        return Box(left, top, right, bottom)

    def turned(self) -> "Box":
        """By a quarter, about its middle."""
        by = (self.width - self.height) / 2
        return Box(self.left + by, self.top - by, self.right - by, self.bottom + by)

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def first(self, height: float) -> "Box":
        return replace(self, bottom=self.top + height)

    def last(self, height: float) -> "Box":
        return replace(self, top=self.bottom - height)

    def below(self, edge: float) -> "Box":
        return replace(self, top=max(self.top, edge))

    def above(self, edge: float) -> "Box":
        return replace(self, bottom=min(self.bottom, edge))

    def clear_of(self, other: "Box") -> "Box":
        """The largest part of this box that lies on one side of the other."""
        if not (self & other).area:
            return self
        left, right = replace(self, right=other.left), replace(self, left=other.right)
        parts = self.above(other.top), self.below(other.bottom), left, right
        return max(parts, key=lambda part: part.area)

    def cells(self, count: int, columns: int, gap: float) -> list["Box"]:
        """Equal boxes that fill this one, row by row."""
        rows = math.ceil(count / columns)
        across, down = (self.width + gap) / columns, (self.height + gap) / rows
        boxes = []
        for place in range(count):
            row, column = divmod(place, columns)
            left, top = self.left + column * across, self.top + row * down
            boxes.append(Box(left, top, left + across - gap, top + down - gap))
        return boxes
