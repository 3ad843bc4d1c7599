"""The room that text takes, whichever font the reader's computer puts in place of the deck's.

Widths are those of the widest common fonts, Verdana and DejaVu Sans, rounded up. Lines are spaced
in points, so their height does not depend on the font.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

LINE_HEIGHT = 1.2  # times the text's size
# In units of the text's size.
_WIDTHS = {
    letter: width
    for letters, width in (
        ("il'’", 0.32),
        ("jf .,·", 0.37),
        ("tr:;!()[]/\\|-IJ", 0.45),
        ('csz“”"?L', 0.57),
        ("abdeghknopquvxy0123456789$€£¥–EFPTY", 0.645),
        ("ABCKRSVXZ", 0.71),
        ("DGHNOQU&", 0.8),
        ("wM+−=<>#~÷×", 0.87),
    )
    for letter in letters
}
_WIDEST = 1.08
_BOLD = 1.15


@dataclass(frozen=True)
class Line:
    """A paragraph of text. Its size is in points."""

    text: str
    size: float
    colour: str | None = None
    """None for that of its placeholder."""
    bold: bool = False
    space_after: float = 0

    def width(self) -> float:
        """Without wrapping."""
        return _width(self.text) * self.size * (_BOLD if self.bold else 1)

    def wrapped(self, width: float) -> list[str]:
        return list(_wrapped(self.text, width / self.size / (_BOLD if self.bold else 1)))

    def height(self, width: float) -> float:
        return len(self.wrapped(width)) * self.size * LINE_HEIGHT


@lru_cache(maxsize=4096)
def _width(text: str) -> float:
    # An accent takes no room of its own.
    letters = (
        each for each in unicodedata.normalize("NFD", text) if not unicodedata.combining(each)
    )
    return sum(_WIDTHS.get(letter, _WIDEST) for letter in letters)


def _wrapped(text: str, room: float) -> Iterator[str]:
    line, used = "", 0.0
    for word in text.split():
        if line and used + _width(f" {word}") > room:
            yield line
            line, used = "", 0.0
        for letter in f" {word}" if line else word:
            if line and used + _width(letter) > room:  # a word that is longer than a line
                yield line
                line, used = "", 0.0
            line, used = line + letter, used + _width(letter)
    if line:
        yield line


def height_of(lines: Sequence[Line], width: float) -> float:
    return sum(line.height(width) + line.space_after for line in lines)


def fitted(lines: Sequence[Line], width: float, height: float, smallest: float) -> list[Line]:
    """The lines, shrunk together until they fit or the largest is down to ``smallest``."""
    largest = size = max(line.size for line in lines)
    shrunk = list(lines)
    while height_of(shrunk, width) > height and size > smallest:
        size -= 1
        least = min(smallest, 10)
        shrunk = [
            replace(line, size=max(least, round(line.size * size / largest))) for line in lines
        ]
    return shrunk
