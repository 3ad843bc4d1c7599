"""The one way to build a page: its answer, then blocks that each draw from a `View`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from components.core.actions import Action
from components.core.view import View
from components.figures.base import Figure
from data import DataError

# A Dash component, text, or a list of them. Dash's own alias is private.
Node = Any


@dataclass(frozen=True)
class Answer:
    """What a page opens with."""

    headline: str
    detail: str = ""
    topic: str = ""
    """What the line above the headline starts with, if not the page's title."""


@dataclass(frozen=True)
class Content:
    """What a block shows."""

    body: Figure | Node
    data: pd.DataFrame | Callable[[], pd.DataFrame] | None = None
    """The numbers behind it, for download; a function if they are costly to put together."""
    footnote: str = ""
    """The settings that it used."""
    legend: Node = None
    """For a figure, what stands above it in place of the plain legend."""

    def table(self) -> pd.DataFrame | None:
        return self.data() if callable(self.data) else self.data


def _nothing(view: View) -> Content:
    return Content(None)


@dataclass(frozen=True)
class Block:
    """A framed panel. Its controls are built once a visit, its content on every change."""

    key: str
    title: str
    reading: str
    """One line on how to read it."""
    build: Callable[[View], Content] = _nothing
    controls: Callable[[View], Node] | None = None
    half: bool = False
    """Whether it takes half a row where there is room."""
    downloads: bool = True
    """Whether its content comes with data."""
    tab: str = ""
    """The key of the tab that it belongs to. It is built only while that tab is chosen."""


@dataclass(frozen=True)
class Chart(Block):
    """A block whose body is a figure."""

    dated: bool = False
    """Whether it runs through time, so that a click sets the as-of date."""


@dataclass(frozen=True)
class Figures:
    """A row of headline figures, without a frame."""

    key: str
    build: Callable[[View], Content]
    tab: str = ""
    """As for a `Block`."""


@dataclass(frozen=True)
class Tabs:
    """A choice between groups of the blocks that follow: titles by key, the default first."""

    titles: Mapping[str, str]
    for_analysts: Sequence[str] = ()
    """The keys of those that stand aside as links."""


@dataclass(frozen=True)
class Page:
    path: str
    title: str
    group: str
    answer: Callable[[View], Answer]
    parts: Sequence[Block | Figures | Tabs]
    actions: Mapping[str, Action] = field(default_factory=dict)
    """What its buttons do, by the names that they carry."""
    needs: Literal["shares", "budget", "either", "nothing"] = "shares"
    """What the study must have. Without it, the page says so and how to go on."""
    about_firm: bool = True
    """Whether the heading names the chosen firm and what was left out of its result."""
    per_firm: bool = False
    """Whether its controls depend on the firm, so that choosing another draws them again."""
    carried: Sequence[str] = ()
    """Its URL parameters that links take to other pages, so that the deck shows that work and it
    is there on return. A name that ends in a dot stands for all that begin with it."""
    of_one_firm: Sequence[str] = ()
    """Its URL parameters that are dropped when another firm is chosen."""

    def lack(self, view: View) -> str | None:
        """What the page needs and the study does not have. One that does not open lacks nothing."""
        try:
            spec = view.study.spec
        except DataError:
            return None
        has = {"shares": spec.firms, "budget": spec.budgets, "either": True, "nothing": True}[
            self.needs
        ]
        return None if has else self.needs

    @property
    def blocks(self) -> list[Block | Figures]:
        return [part for part in self.parts if not isinstance(part, Tabs)]

    @property
    def tabs(self) -> Mapping[str, str]:
        return next((part.titles for part in self.parts if isinstance(part, Tabs)), {})

    @property
    def key(self) -> str:
        return self.path.strip("/") or "overview"


@dataclass(frozen=True)
class Screen:
    """A route outside the menu and the frame, drawn whole on each visit."""

    path: str
    build: Callable[[View], Node]
    actions: Mapping[str, Action] = field(default_factory=dict)
