"""A slide, described once for the screen, the web page and PowerPoint."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from components.core.view import View
from components.reports.plots import AnyPlot


@dataclass(frozen=True)
class Stat:
    title: str
    value: str
    note: str
    tone: str = "plain"


@dataclass(frozen=True, eq=False)
class Slide:
    topic: str
    headline: str
    reading: str = ""
    footnote: str = ""
    stats: Sequence[Stat] = ()
    plot: AnyPlot | None = None
    table: Sequence[Sequence[str]] = ()
    """The first row is the header."""
    notes: dict[str, str] = field(default_factory=dict)
    """Paragraphs, each under a short heading."""
    guide: str = ""
    """How to read the slide, for the speaker. Without it, a chart is explained by its kind."""
    context: str = ""
    """The firm or the budget, and the date. The deck fills it in."""
    comment: str = ""
    """The presenter's own words, which the audience sees. The deck fills them in."""

    @property
    def eyebrow(self) -> str:
        """The small line above the headline."""
        return " · ".join(filter(None, [self.topic, self.context]))

    @property
    def speaker_notes(self) -> str:
        return self.guide or (self.plot.guide if self.plot else "")


@dataclass(frozen=True)
class Topic:
    """A slide that a deck can have."""

    name: str
    """What studies store to mean this slide. It never changes."""
    title: str
    """What the presenter's list calls it."""
    build: Callable[[View], Slide]
    """It raises a user error where the data do not allow the slide."""
