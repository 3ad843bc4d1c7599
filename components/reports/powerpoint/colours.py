"""A template's colours for the text and the sources of risk, as far as they can be read and told apart."""

import math
from collections.abc import Mapping

import numpy as np

from components.figures import palette
from components.reports.powerpoint.look import Look, mixed
from components.reports.powerpoint.styles import ACCENTS, Styles

READABLE = 4.5  # WCAG's least contrast for text
_VISIBLE = 1.8  # the least contrast of a bar with the slide
_DISTINCT = 0.11  # the least distance between two sources, in Oklab
_NEUTRALS = (palette.GREY, palette.STONE)
_LUMINANCE = (0.2126, 0.7152, 0.0722)  # of linear red, green and blue
# Machado, Oliveira and Fernandes (2009): linear red, green and blue as a deuteranope sees them.
_DEUTERANOPIA = ((0.367, 0.861, -0.228), (0.280, 0.673, 0.047), (-0.012, 0.043, 0.969))
_TO_CONES = ((0.4122, 0.5363, 0.0514), (0.2119, 0.6807, 0.1074), (0.0883, 0.2817, 0.6300))
_TO_OKLAB = ((0.2105, 0.7936, -0.0041), (1.9780, -2.4286, 0.4506), (0.0259, 0.7828, -0.8087))


def _linear(colour: str) -> np.ndarray:
    """Red, green and blue from 0 to 1, without sRGB's gamma."""
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)


def _oklab(linear: np.ndarray) -> np.ndarray:
    return _TO_OKLAB @ np.cbrt(_TO_CONES @ linear)


def contrast(one: str, other: str) -> float:
    """WCAG's ratio, from 1 to 21."""
    dark, light = sorted(float(_linear(each) @ _LUMINANCE) for each in (one, other))
    return (light + 0.05) / (dark + 0.05)


def distance(one: str, other: str) -> float:
    """How different two colours look. One that only most readers see counts for less."""
    first, second = _linear(one), _linear(other)
    usual = math.dist(_oklab(first), _oklab(second))
    red_green_blind = math.dist(_oklab(_DEUTERANOPIA @ first), _oklab(_DEUTERANOPIA @ second))
    return min(usual, 2 * red_green_blind)


def readable(ground: str, *choices: str) -> str:
    """The first choice that can be read on the ground, or else black or white."""
    plain = max("#000000", "#FFFFFF", key=lambda colour: contrast(colour, ground))
    return next((each for each in choices if contrast(each, ground) >= READABLE), plain)


def look_of(styles: Styles, sources: Mapping[str, str]) -> Look:
    """``sources`` are the colours on the screen, by name, of those that may take the theme's."""
    scheme, surface = styles.scheme, styles.ground("content", styles.frame.content)
    of_theme = [scheme[name] for name in ("tx1", "bg1") if name in scheme]
    ink = readable(surface, styles.text_colour("content"), *of_theme)
    accents = [scheme[name] for name in ACCENTS if name in scheme]
    accents = [each for each in accents if contrast(each, surface) >= _VISIBLE]
    changes = _recoloured(sources, accents, surface)
    font = styles.text("content", "a:latin/@typeface")
    return Look(
        ink=ink,
        muted=readable(surface, mixed(ink, surface, 0.72), ink),
        surface=surface,
        accent=accents[0] if accents else ink,
        font=font if font and not font.startswith("+") else None,
        slots=styles.slots,
        sources={(name, colour): changes[colour] for name, colour in sources.items()},
    )


def _recoloured(sources: Mapping[str, str], accents: list[str], surface: str) -> dict[str, str]:
    """Each colour's stand-in: the next accent that differs enough, or else one of the app's own."""
    changes = {colour: colour for colour in sources.values() if colour in _NEUTRALS}
    # The colour of alerts would hide the marks on a chart of cover.
    own = [each for each in (*sources.values(), *palette.SERIES) if each != palette.ALERT]
    for colour in sources.values():
        if colour in changes:
            continue
        choices = [each for each in (*accents, *own) if contrast(each, surface) >= _VISIBLE]
        gaps = {
            each: min((distance(each, taken) for taken in changes.values()), default=1.0)
            for each in choices or [colour]
        }
        distinct = (each for each, gap in gaps.items() if gap >= _DISTINCT)
        changes[colour] = next(distinct, max(gaps, key=gaps.__getitem__))
    return changes
