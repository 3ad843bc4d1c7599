"""The slides of a treasury meeting: one message each, computed from the view."""

from collections.abc import Callable

from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.reports import facts
from components.reports.deck.changes import change, event, move
from components.reports.deck.risk import (
    about,
    exposures,
    headline,
    history,
    model_check,
    peers,
    split,
)
from components.reports.deck.whatifs import hedged_stress, hedging, stress
from components.reports.slide import Slide
from components.text.topics import explanations, stresses

SLIDES: tuple[Callable[[View], Slide], ...] = (
    headline,
    split,
    history,
    exposures,
    peers,
    change,
    hedging,
    stress,
    model_check,
    about,
)


def running_order(view: View) -> list[Callable[[View], Slide]]:
    """The `SLIDES`, with one more slide for each thing that the user has worked on."""
    order = list(SLIDES)
    if explanations.has_dates(view):
        order.insert(order.index(change), move)
    if view.events:
        order.insert(order.index(hedging), event)
    whatifs = view.for_whatifs
    shock, own = facts.own_shock(whatifs), whatifs.once(stresses.own_hedges)
    if shock or own:
        order.insert(order.index(model_check), hedged_stress)
    return order


def deck(view: View) -> list[Slide]:
    """Every slide that the data allows. The last slide names those that are left out."""
    first, *rest = running_order(view)
    slides = [first(view)]
    for build in rest:
        try:
            slides.append(build(view))
        except USER_ERRORS as error:
            view.query.notify(f"A slide is left out. {error}")
    return slides
