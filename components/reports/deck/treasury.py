"""Which slides a budget has, and their usual order."""

from contextlib import suppress

from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.reports.deck import treasury_slides as slides
from components.reports.slide import Topic
from components.text.topics import tickets

TOPICS = (
    Topic("cash-answer", "Cash flow at risk", slides.answer),
    Topic("cash-cover", "Cover against policy", slides.cover_and_policy),
    Topic("cash-fan", "Cash against budget", slides.fan),
    Topic("cash-split", "Cash flow at risk by market", slides.split),
    Topic("cash-sensitivities", "What moves the cash", slides.sensitivities),
    Topic("cash-change", "Why cash flow at risk changed", slides.change),
    Topic("cash-trades", "Proposed trades", slides.proposed_trades),
    Topic("cash-about", "About the cash flow figures", slides.about),
)


def running_order(view: View) -> list[Topic]:
    """The `TOPICS` that apply to the result of `budget_view`."""
    applies = {}
    with suppress(*USER_ERRORS):  # Each slide says for itself what is wrong with the budget.
        applies["cash-change"] = bool(view.treasury.earlier)
        applies["cash-trades"] = tickets.has_proposal(view)
    return [topic for topic in TOPICS if applies.get(topic.name, True)]
