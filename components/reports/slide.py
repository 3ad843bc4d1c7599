"""A slide, described once for the screen, the web page and PowerPoint."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from components.figures.base import Figure
from components.figures.explain import waterfall
from components.figures.palette import Theme
from components.figures.var_split import Scale, peer_bars, split_bars, stacked_history


@dataclass(frozen=True)
class Stat:
    title: str
    value: str
    note: str
    tone: str = "plain"


@dataclass(frozen=True, eq=False)
class Plot:
    """A slide's chart. All values in ``data`` are fractions.

    For ``bars`` and ``waterfall``, the data has one column, and each row has a colour and a text.
    For the other kinds, each column has a colour; ``stacked bars`` also have a text for each row.
    """

    kind: Literal["bars", "stacked bars", "history", "waterfall"]
    data: pd.DataFrame
    colours: Sequence[str]
    title: str
    texts: Sequence[str] = ()
    marked: Sequence[str] = ()
    """A waterfall's totals, or the row of stacked bars to stand out."""

    def figure(self, theme: Theme) -> Figure:
        scale, first = Scale(self.title), self.data.iloc[:, 0]
        if self.kind == "bars":
            colours = dict(zip(self.data.index, self.colours, strict=True))
            drawn = split_bars(first, None, self.texts, colours, scale, theme)
        elif self.kind == "waterfall":
            drawn = waterfall(first, self.marked, self.texts, self.colours, scale, theme)
        else:
            colours = dict(zip(self.data.columns, self.colours, strict=True))
            if self.kind == "history":
                drawn = stacked_history({"": self.data}, colours, scale, None, theme)
            else:
                drawn = peer_bars(self.data, self.texts, self.marked[0], colours, scale, theme)
        layout = drawn["layout"]
        layout["font"]["size"] = 17
        for name in layout:
            if "axis" in name:
                layout[name]["title"]["font"]["size"] = 15
        return drawn


@dataclass(frozen=True, eq=False)
class Slide:
    topic: str
    headline: str
    reading: str = ""
    footnote: str = ""
    stats: Sequence[Stat] = ()
    plot: Plot | None = None
    table: Sequence[Sequence[str]] = ()
    """The first row is the header."""
    notes: dict[str, str] = field(default_factory=dict)
    """Paragraphs, each under a short heading."""
