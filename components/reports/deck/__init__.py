"""The slides of a meeting: those of the share, then those of the budget, as the presenter wants them."""

from dataclasses import dataclass, replace

from components.core.analysis import USER_ERRORS
from components.core.budget_view import budget_view
from components.core.view import View
from components.reports.deck import share, treasury
from components.reports.slide import Slide, Topic
from components.text import formats as fmt
from data import DataError
from data.errors import suggest
from data.study.deck_schema import DeckSpec

TOPICS = (*share.TOPICS, *treasury.TOPICS)
# These list the notices of all the others, so they are built last wherever they stand.
ABOUT = ("about", "cash-about")


@dataclass(frozen=True)
class Part:
    """What a run of slides is about: a firm or a budget."""

    view: View
    firm: str | None = None
    budget: str | None = None

    @property
    def name(self) -> str:
        return str(self.firm or self.budget)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return share.TOPICS if self.firm else treasury.TOPICS

    @property
    def context(self) -> str:
        date = self.view.date if self.firm else self.view.treasury.marked.date
        return f"{self.name} · {fmt.day(date)}"

    def require_result(self) -> None:
        """Raise the user error that keeps the firm or the budget from having a result."""
        _ = self.view.now if self.firm else self.view.treasury.marked

    def running_order(self) -> list[Topic]:
        return (share if self.firm else treasury).running_order(self.view)

    def comment_on(self, name: str) -> str:
        """The comment that was made for this firm or budget, or else the one for all."""
        texts = {
            (each.firm, each.budget): each.text
            for each in self.view.study.spec.deck.comments
            if each.slide == name
        }
        return texts.get((self.firm, self.budget)) or texts.get((None, None), "")


@dataclass(frozen=True)
class Chosen:
    """A slide of this deck, not yet built."""

    topic: Topic
    part: Part

    @property
    def name(self) -> str:
        return self.topic.name

    @property
    def title(self) -> str:
        return self.topic.title

    @property
    def comment(self) -> str:
        return self.part.comment_on(self.name)

    def build(self) -> Slide:
        slide = self.topic.build(self.part.view)
        return replace(slide, context=self.part.context, comment=self.comment)


def parts(view: View) -> list[Part]:
    """The view's firm, if the study has one, and the budget that belongs with it, if any."""
    found = [Part(view, firm=view.firm)] if view.study.firms else []
    if budgeted := budget_view(view):
        found.append(Part(budgeted, budget=budgeted.treasury.spec.name))
    return found


def place_of(name: str, wishes: DeckSpec) -> int:
    """A key to sort slides by. All those that the presenter has not placed share the last place."""
    return wishes.order.index(name) if name in wishes.order else len(wishes.order)


def in_order(slides: list[Chosen], wishes: DeckSpec) -> list[Chosen]:
    """The slides that the presenter has placed, and then the others in their usual order."""
    return sorted(slides, key=lambda slide: place_of(slide.name, wishes))


def chosen(view: View) -> list[Chosen]:
    """The slides to show, in the presenter's order. It is a user error if there is none."""
    wishes = view.study.spec.deck
    _report_unknown_slides(view, wishes)
    first, *others = view.once(parts)
    # A deck without its subject's result is an error, not a row of empty slides.
    first.require_result()
    slides = [Chosen(topic, first) for topic in first.running_order()]
    for part in others:
        try:
            part.require_result()
            slides += [Chosen(topic, part) for topic in part.running_order()]
        except USER_ERRORS as error:
            view.query.notify(f"The slides on {part.name} are left out. {error}")
    shown = [slide for slide in slides if slide.name not in wishes.hidden]
    if not shown:
        raise DataError("Every slide is hidden. Choose one under Arrange on the Present page.")
    return in_order(shown, wishes)


def _report_unknown_slides(view: View, wishes: DeckSpec) -> None:
    known = [topic.name for topic in TOPICS]
    for name in (*wishes.order, *wishes.hidden, *(each.slide for each in wishes.comments)):
        if name not in known:
            view.query.notify(f"[deck] names {name!r}, which is no slide. {suggest(name, known)}")


def deck(view: View) -> list[Slide]:
    """Every chosen slide that the data allow. About names those that are left out."""
    wanted, built = chosen(view), {}
    for each in sorted(wanted, key=lambda each: each.name in ABOUT):
        try:
            built[each.name] = each.build()
        except USER_ERRORS as error:
            view.query.notify(f"A slide is left out. {error}")
    if not built:
        raise DataError(f"No chosen slide has anything to show. {' '.join(view.query.notices)}")
    return [built[each.name] for each in wanted if each.name in built]


def shown_parts(view: View) -> list[Part]:
    """The `parts` that have a slide in the deck."""
    shown = {each.part for each in view.once(chosen)}
    return [part for part in view.once(parts) if part in shown]


@dataclass(frozen=True)
class Heading:
    """What a whole deck is called."""

    subject: str
    theme: str
    date: str
    title: str
    """For the file's properties and the slides' footer."""


def heading(view: View) -> Heading:
    first, *others = shown_parts(view)
    if first.budget:
        budget = first.view.treasury
        subject = budget.spec.firm or view.study.spec.name
        theme, date = f"Cash flow at risk: {first.budget}", fmt.day(budget.marked.date)
        return Heading(subject, theme, f"As of {date}", f"Cash flow at risk: {subject}")
    date = f"As of {fmt.day(view.date)}"
    if not others:
        theme = "Where the risk in the share price comes from"
        return Heading(view.firm, theme, date, f"Share-price risk: {view.firm}")
    budget = others[0].view.treasury
    if budget.marked.date != view.date:
        date += f"; the budget as of {fmt.day(budget.marked.date)}"
    if budget.spec.firm is None:  # It may not be this firm's, so it goes by its own name.
        theme = f"The risk in the share price, and cash flow at risk for {budget.spec.name}"
        title = f"Share-price risk: {view.firm} · Cash flow at risk: {budget.spec.name}"
        return Heading(view.firm, theme, date, title)
    theme = "The risk in the share price, and cash flow at risk"
    return Heading(view.firm, theme, date, f"Share-price and cash-flow risk: {view.firm}")
