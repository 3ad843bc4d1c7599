"""Which budget belongs beside a firm, on its overview and in its report."""

import copy

import pandas as pd

from components.core.view import View
from data.study.treasury_schema import BudgetSpec
from data.treasury.versions import newest_versions, versions_of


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
