"""The overview's briefing: what changed, the treasury's view, and what there is to decide."""

from contextlib import suppress

from dash import html

import analytics
from components.core.analysis import USER_ERRORS
from components.core.budget_view import budget_view
from components.core.page import Content, Node
from components.core.view import View
from components.elements import widgets
from components.text import formats as fmt
from components.text.topics import (
    advice,
    budgets,
    cash_flow_changes,
    cash_flow_outlook,
    cover,
    limits,
)

# For each step of the bridge: why VaR fell, and why it rose.
_REASONS = {
    "Exposures": ("the share follows the factors less", "the share follows the factors more"),
    "Factor volatilities": ("the factors became calmer", "the factors became more volatile"),
    "Correlations": ("the factors offset each other more", "the factors offset each other less"),
    "Sector risk": ("its sector became calmer", "its sector became more volatile"),
    "Firm-specific risk": ("firm-specific moves shrank", "firm-specific moves grew"),
    "Tail law": ("extreme moves became rarer", "extreme moves became more common"),
}
_MOST_NAMED = 4


def briefing(view: View) -> Content:
    return Content(
        [
            _card("What changed", [_change_in_risk(view), _change_in_cash_flow(view)]),
            _card("Cash flow at risk", [_cash_flow(view)]),
            _card("To decide", _decisions(view)),
        ]
    )


def _card(title: str, lines: list[Node]) -> Node:
    heading = html.H2(widgets.explained(title), className="stat-title")
    return html.Div([heading, *filter(None, lines)], className="card stat brief")


def _line(sentence: str, link: Node) -> Node:
    return html.P([html.Span(widgets.unbroken(sentence)), " ", link])


def explain_link(text: str, **parameters: str) -> Node:
    """A link to the Explain page, without the choices that would lead to another comparison."""
    unset = dict.fromkeys(("last", "from", "to", "since", "until", "peer"), "")
    return widgets.link(text, "/explain", **unset | parameters)


def _change_in_risk(view: View) -> Node:
    if view.year_ago is None:
        return html.P(f"{view.firm} had no result a year ago to compare with.")
    ends = (analytics.outlook(view.result, date) for date in (view.year_ago.date, view.date))
    found, money = analytics.var_bridge(*ends), view.money
    rose = found.end > found.start
    cause = found.steps.idxmax() if rose else found.steps.idxmin()
    return _line(
        f"Over the year, VaR {'rose' if rose else 'fell'} from {money.brief(found.start)} to "
        f"{money.brief(found.end)}, chiefly because {_REASONS[str(cause)][rose]}.",
        explain_link("See why", tab="risk"),
    )


def _change_in_cash_flow(view: View) -> Node:
    # The card beside this one says so if the budget has a fault.
    with suppress(*USER_ERRORS):
        if (seen := budget_view(view)) and seen.treasury.spec.previous:
            name = seen.treasury.spec.name
            link = widgets.link("See the bridge", "/cash-flow", tab="changes", budget=name)
            return _line(cash_flow_changes.answer(seen).headline, link)
    return None


def _cash_flow(view: View) -> Node:
    if not view.study.spec.budgets:
        return _line(
            "The figures here are the shareholders’ view. For the risk in the firm’s own cash, "
            "add its budget and hedge book.",
            widgets.link("Add a budget", "/cash-flow"),
        )
    if (seen := budget_view(view)) is None:
        return _line(
            f"The study has no budget of {view.firm} for this date.",
            widgets.link("See its other budgets", "/cash-flow"),
        )
    name = seen.treasury.spec.name
    link = widgets.link("See the cash flow", "/cash-flow", budget=name)
    try:
        date, told = seen.treasury.marked.date, cash_flow_outlook.answer(seen)
    except USER_ERRORS:
        return _line(f"The budget “{name}” has a fault that needs mending.", link)
    return _line(f"Budget “{name}”, on {fmt.day(date)}. {told.headline}", link)


def _decisions(view: View) -> list[Node]:
    lines = [
        _line(
            f"{status.title} is over its limit: {status.reading}.",
            widgets.link("See the limit", "/explain", tab="limits", limit=status.title),
        )
        for status in view.once(limits.statuses)
        if status.check.standing == "over"
    ]
    try:
        lines += _policy_breach(view)
    except USER_ERRORS:
        unchecked = "The hedge book cannot be checked against its policy."
        lines.append(_line(unchecked, widgets.link("See why", "/hedge-book")))
    if advice.recommendation(view).hedge:
        lines.append(_line(advice.answer(view).headline, widgets.link("See the hedge", "/hedging")))
    if not lines:
        nothing = "Nothing calls for a decision. No hedge of the share is recommended."
        lines.append(_line(nothing, widgets.link("See why not", "/hedging")))
        if not view.once(limits.statuses):
            # Otherwise "nothing" would read as if the risk had been checked against a limit.
            link = widgets.link("See the limits", "/explain", tab="limits")
            lines.append(_line("No limit is set to check the risk against.", link))
    return lines


def _policy_breach(view: View) -> list[Node]:
    if (seen := budget_view(view)) is None or budgets.is_over(seen):
        return []
    runs = cover.breaches(seen)
    markets = runs["market"][runs["since"].isna()].unique()
    if not len(markets):
        return []
    name = seen.treasury.spec.name
    link = widgets.link("See the trades", "/hedge-book", tab="tickets", budget=name)
    named = fmt.listing(markets, _MOST_NAMED)
    return [_line(f"The hedges of “{name}” are outside policy for {named}.", link)]
