"""The treasury committee's part of a report: which budget it is about, and which slides it has."""

import copy
from contextlib import suppress

import pandas as pd

from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.reports.deck import treasury_slides as slides
from components.reports.slide import Topic
from components.text.topics import tickets
from data.study.treasury_schema import BudgetSpec
from data.treasury.versions import newest_versions, versions_of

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


def budget_view(view: View) -> View | None:
    """The view whose ``treasury`` belongs in this report, or None if no budget does.

    That is the budget that the link names, and else the first that names the report's firm. One
    that names no firm goes with the study's first firm. Another firm's budget never belongs. On a
    past date it is the version of that time, and a share's report from before the first has none.
    """
    return view.once(_budget_view)


def _budget_view(view: View) -> View | None:
    if (budget := _asked_for(view) or _usual(view)) is None:
        return None
    seen = View(view.library, patient=True)
    seen.query = copy.copy(view.query)  # It shares the report's list of notices.
    seen.query.values = view.query.values | {"budget": budget.name}
    seen.study, seen.settings, seen.theme = view.study, view.settings, view.theme
    return seen


def _asked_for(view: View) -> BudgetSpec | None:
    budgets = {budget.name: budget for budget in view.study.spec.budgets}
    if (budget := budgets.get(view.query.choice("budget", budgets, ""))) is None:
        return None
    if budget.firm and budget.firm != view.firm:
        view.query.notify(
            f"A budget of {budget.firm} is left out, since this report is about {view.firm}."
        )
        return None
    return budget


def _usual(view: View) -> BudgetSpec | None:
    spec, firms = view.study.spec, view.study.firms
    budgets = newest_versions(spec)
    if firms:
        own = [budget for budget in budgets if budget.firm == view.firm]
        unnamed = [budget for budget in budgets if budget.firm is None and view.firm == firms[0]]
        budgets = own or unnamed
    if not budgets:
        return None
    versions, date = versions_of(spec, budgets[0].name), view.query.date("date")
    known = [each for each in versions if date is None or pd.Timestamp(each.as_of) <= date]
    if known:
        return known[0]
    return None if firms else versions[-1]
