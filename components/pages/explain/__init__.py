"""Why did the share move, why did its risk change, and is that within our limits?"""

from analytics import AnalysisError
from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.explain import bridge, events, limits, move, uncertainty
from components.text.formats import day
from components.text.topics.explanations import what_the_event_changed

_SECTIONS = {
    "move": ("Why the share moved", move.answer),
    "risk": ("Why risk changed", bridge.answer),
    "events": ("Events", what_the_event_changed),
    "bands": ("How sure is the split?", uncertainty.answer),
    "limits": ("Limits", limits.answer),
}


def answer(view: View) -> Answer:
    date = view.date  # A firm without any result is the page's error, not a section's.
    _, section_answer = _SECTIONS[view.query.choice("tab", _SECTIONS)]
    try:
        return section_answer(view)
    except AnalysisError:
        return Answer(f"As of {day(date)}, there is nothing to explain between these dates.")


PAGE = Page(
    "/explain",
    "Explain",
    "Share price",
    answer,
    [
        Tabs({key: title for key, (title, _) in _SECTIONS.items()}, for_analysts=("bands",)),
        *move.BLOCKS,
        *bridge.BLOCKS,
        *events.BLOCKS,
        *uncertainty.BLOCKS,
        *limits.BLOCKS,
    ],
    actions=events.ACTIONS | limits.ACTIONS,
    per_firm=True,
    carried=("last", "from", "to", "since", "until", "peer", "event", "window"),
    of_one_firm=("event", "peer"),
)
