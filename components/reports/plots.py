"""A slide's chart. Each draws itself for the screen, and PowerPoint gets a native one of its data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from components.figures import cash_flow, hedge_book
from components.figures.base import Figure
from components.figures.explain import waterfall
from components.figures.palette import Theme
from components.figures.var_split import Scale, peer_bars, split_bars, stacked_history
from components.text.formats import Money, percent

_NARROWEST_WITH_TEXT = 0.06  # of the longest bar
_GUIDES = {
    "bars": "Each bar is measured from zero, and its figure is written beside it.",
    "stacked bars": (
        "Each row is one bar, and its colours are the parts that add up to it. "
        "A part to the left of zero reduces the total."
    ),
    "history": (
        "Time runs from left to right. The colours are stacked and add up to the line. "
        "A colour below zero reduces the total."
    ),
    "waterfall": (
        "Read from left to right. Each step starts where the one before it ended, "
        "and a total stands on zero."
    ),
}


@dataclass(frozen=True, eq=False)
class Plot:
    """A chart of fractions, or of amounts of money if it has a ``currency``.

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
    currency: str | None = None
    shows_shares: bool = False
    """Whether each part of a stacked bar has its share of the bar written in it."""

    @property
    def guide(self) -> str:
        return _GUIDES[self.kind]

    def scaled(self) -> tuple[pd.DataFrame, str]:
        """The data in the unit of the axis, and the axis' title, which names that unit."""
        if not self.currency:
            return self.data, self.title
        size, unit = Money(self.currency).axis_unit(self.data.abs().max().max())
        return self.data / size, f"{self.title}, {unit}"

    def shares(self) -> pd.DataFrame:
        """The texts for `shows_shares`. A part that is too narrow for its text has none."""
        shares = self.data.div(self.data.sum(axis=1), axis=0)
        has_room = self.data > _NARROWEST_WITH_TEXT * self.data.abs().sum(axis=1).max()
        return shares.map(lambda share: percent(share, 0)).where(has_room, "")

    def figure(self, theme: Theme) -> Figure:
        data, title = self.scaled()
        scale = Scale(title, ",~r", ",.1f") if self.currency else Scale(title)
        first = data.iloc[:, 0]
        if self.kind == "bars":
            colours = dict(zip(data.index, self.colours, strict=True))
            return _enlarged(split_bars(first, None, self.texts, colours, scale, theme))
        if self.kind == "waterfall":
            return _enlarged(waterfall(first, self.marked, self.texts, self.colours, scale, theme))
        colours = dict(zip(data.columns, self.colours, strict=True))
        if self.kind == "history":
            return _enlarged(stacked_history({"": data}, colours, scale, None, theme))
        bold = self.marked[0] if self.marked else ""
        drawn = peer_bars(data, self.texts, bold, colours, scale, theme)
        if self.shows_shares:
            for trace, (_, texts) in zip(drawn["data"], self.shares().items(), strict=False):
                inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
                trace |= {"text": texts.tolist(), **inside}
            drawn["layout"]["bargap"] = 0.3
            drawn["layout"]["xaxis"]["visible"] = False  # Each bar has its total written out.
        return _enlarged(drawn)


@dataclass(frozen=True, eq=False)
class Fan:
    """Cumulative cash against budget by month. The fields are as for `figures.cash_flow.fan`."""

    bands: pd.DataFrame
    realised: pd.Series
    expected_now: pd.Series | None
    confidence: float
    currency: str

    guide = (
        "Cash against budget is added up month by month, and zero is the budget. The line is what "
        "is expected. Half of all outcomes lie in the dark band, and most in the light one. The "
        "lower edge is the bad case."
    )

    @property
    def data(self) -> pd.DataFrame:
        return self.bands.assign(realised=self.realised, expected_now=self.expected_now)

    def figure(self, theme: Theme) -> Figure:
        money = Money(self.currency)
        return _enlarged(
            cash_flow.fan(
                self.bands, self.realised, self.expected_now, self.confidence, money, theme
            )
        )


@dataclass(frozen=True, eq=False)
class Cover:
    """Cover by market and month against the policy, as for `figures.hedge_book.cover_panels`."""

    months: pd.DataFrame
    colours: Mapping[str, str]
    window_end: pd.Timestamp

    guide = (
        "Each bar is the part of a month’s exposure that is hedged. The policy wants it to end "
        "between the minimum and the maximum. A diamond marks a month that is outside the policy, "
        "and a dot marks one that will be as the months roll on."
    )

    @property
    def data(self) -> pd.DataFrame:
        return self.months

    @property
    def markets(self) -> list[str]:
        return list(self.months["market"].unique())

    def figure(self, theme: Theme) -> Figure:
        drawn = hedge_book.cover_panels(self.months, self.colours, self.window_end, theme)
        layout = _enlarged(drawn, 14)["layout"]
        # A slide is low, so only the lowest panel of each column names the months.
        across = [layout[name] for name in layout if name.startswith("xaxis")]
        lowest = {axis["domain"][0]: axis for axis in across}
        for axis in across:
            axis["showticklabels"] = axis is lowest[axis["domain"][0]]
        return drawn


AnyPlot = Plot | Fan | Cover


def _enlarged(drawn: Figure, size: int = 17) -> Figure:
    """The figure with text that can be read across a room."""
    layout = drawn["layout"]
    layout["font"]["size"] = size
    for name in layout:
        if "axis" in name:
            layout[name]["title"]["font"]["size"] = size - 2
            layout[name]["ticklabelstandoff"] = 8
    for panel_title in layout.get("annotations", ()):
        panel_title["font"]["size"] = size
    return drawn
