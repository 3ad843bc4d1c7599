"""The colours that slides are drawn in, and how one is written into the file."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR


def printable(text: str) -> str:
    """The text with a space for each control character, since XML does not allow them."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", text)


def hex_colour(channels: Iterable[float]) -> str:
    """Red, green and blue from 0 to 255 as "#RRGGBB"."""
    return "#" + bytes(round(each) for each in channels).hex().upper()


def mixed(colour: str, ground: str, strength: float) -> str:
    """The colour as it looks on the ground at an opacity from 0 to 1."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(ground[1:]), strict=True)
    return hex_colour(strength * a + (1 - strength) * b for a, b in pairs)


@dataclass(frozen=True)
class Look:
    """Colours are written as "#RRGGBB"."""

    ink: str
    muted: str
    surface: str
    accent: str
    font: str | None
    """None for the theme's."""
    slots: Mapping[str, MSO_THEME_COLOR]
    """The theme's colours. One of these is written by its slot, so it follows a change of theme."""
    sources: Mapping[tuple[str, str], str]
    """The colour of a source of risk in this deck, by its name and its colour on the screen."""

    @property
    def grid(self) -> str:
        return self.tint(self.ink, 0.13)

    def tint(self, colour: str, strength: float) -> str:
        return mixed(colour, self.surface, strength)

    def of_source(self, name: object, colour: str) -> str:
        """A bar's colour in this deck. Its name may go on after the source's, as "Oil +10%" does."""
        for (source, on_screen), in_deck in self.sources.items():
            if colour == on_screen and f"{name} ".startswith(f"{source} "):
                return in_deck
        return colour

    def paint(self, target: Any, colour: str) -> None:
        """Set one of python-pptx's colour formats."""
        if colour in self.slots:
            target.theme_color = self.slots[colour]
        else:
            target.rgb = RGBColor.from_string(colour[1:])

    def fill(self, target: Any, colour: str) -> None:
        """Set one of python-pptx's fill formats."""
        target.solid()
        self.paint(target.fore_color, colour)
