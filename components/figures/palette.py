"""Colours. A factor has one everywhere, from Okabe and Ito's and Paul Tol's colour-blind-safe sets.

Two of their colours are lightened or darkened, so that each shows on the light and the dark theme.
Each set is safe alone, but a mixture is not: only the colours that are handed out first stay
distinct for every reader.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from analytics import SECTOR, SPECIFIC
from data.study.schema import FactorSpec

GREY = "#939CAB"
# The sector is part of what the factors leave unexplained, so it is a second, warmer grey.
STONE = "#BFB8A8"
ALERT = "#D55E00"
RELIEF = "#1B9E9E"
_TOTAL = "#55688A"
EVENT = "#8A63D2"
ACCENT = "#0072B2"
CATEGORIES = {
    "commodity": "Commodities",
    "currency": "Currencies",
    "rates": "Interest rates",
    "market": "Stock market",
    "sector": "Sector, in place of peers",
    "other": "Other factors",
}
_PREFERRED = {
    "commodity": ("#E69F00", "#D55E00", "#DDCC77"),
    "currency": ("#009E73", "#56B4E9", "#44AA99", "#117733"),
    "rates": ("#AA3377", "#CC79A7", "#AA4499"),
    "market": ("#0072B2", "#6A5FD0"),
    "other": ("#999933", "#CC6677", "#C9B800"),
}
_SPARE = ("#88CCEE", "#EE8866", "#BBCC33", "#FFAABB", "#997700")
_ALL = (*(colour for colours in _PREFERRED.values() for colour in colours), *_SPARE)
# For firms and methods. Lines also differ by dash once these run out.
SERIES = ("#EE7733", "#33BBEE", "#EE3377", "#009988", "#AA4499", "#999933", "#CC3311", "#6699CC")


@dataclass(frozen=True)
class Theme:
    ink: str
    muted: str
    grid: str
    surface: str


LIGHT = Theme(ink="#1A2233", muted="#586377", grid="#E6E9EF", surface="#FFFFFF")
DARK = Theme(ink="#E8ECF4", muted="#A2ADC0", grid="#2C3546", surface="#1A2130")


def free_colour(category: str, taken: Collection[str]) -> str:
    """The category's first colour that is not taken, else any that is free."""
    choices = (*_PREFERRED[category], *reversed(_ALL))
    return next((colour for colour in choices if colour not in taken), choices[0])


def factor_colours(factors: Iterable[FactorSpec], *, with_sector: bool = False) -> dict[str, str]:
    """A colour per source."""
    colours: dict[str, str] = {}
    for factor in factors:
        colours[factor.name] = free_colour(factor.category, colours.values())
    if with_sector:
        colours[SECTOR] = STONE
    return colours | {SPECIFIC: GREY}


def category_colours() -> dict[str, str]:
    colours = {CATEGORIES[key]: each[0] for key, each in _PREFERRED.items()}
    return colours | {SECTOR: STONE, SPECIFIC: GREY}


def step_colours(steps: pd.Series, totals: Sequence[str]) -> list[str]:
    """For a waterfall of risk: its ends, the steps that add risk, and those that remove it."""
    colours = []
    for name, step in steps.items():
        if name in totals:
            colours.append(_TOTAL)
        elif step > 0:
            colours.append(ALERT)
        else:
            colours.append(RELIEF)
    return colours


def diverging_scale() -> list[list[float | str]]:
    """A heat map's colours, from blue through grey to orange.

    They are translucent, so that the figures in the cells are legible on light and on dark.
    """
    return [
        [0, translucent(ACCENT, 0.7)],
        [0.5, "rgba(150,155,165,0.1)"],
        [1, translucent(ALERT, 0.7)],
    ]


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
