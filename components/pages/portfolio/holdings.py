"""The holdings as the link gives them: their grid, their portfolio, and saving it as a firm."""

from dataclasses import replace

import analytics
from analytics import AnalysisError
from analytics.whatif.holdings import Portfolio, assemble_portfolio
from components.core.actions import Outcome, Request
from components.core.page import Node
from components.core.view import View
from components.elements import forms
from components.elements.grid import parameter_grid
from components.text import formats as fmt
from data.indices import with_portfolio

MOST_MILLIONS = 1e9
_FIRST_HOLDING = 100  # millions
_FIRMS_HELD_AT_FIRST = 12


def _default(view: View, firm: str) -> float | None:
    held_at_first = [each.name for each in view.study.spec.firms[:_FIRMS_HELD_AT_FIRST]]
    return _FIRST_HOLDING if firm in held_at_first else None


def amounts(view: View) -> dict[str, float]:
    """The money held in each firm. A firm that is not held has no entry."""
    held = {}
    for firm in view.study.firms:
        default = _default(view, firm)
        if millions := view.query.entry(f"hold.{firm}", -MOST_MILLIONS, MOST_MILLIONS, default):
            held[firm] = millions * 1e6
    return held


def _no_holding_on_date(view: View, results: dict[str, analytics.ComponentVaR]) -> str:
    """The as-of date is the chosen firm's, so the cure is to choose a firm that is held."""
    firm = max(results, key=lambda name: results[name].dates[-1])
    dates = results[firm].dates
    return (
        f"No holding has a result on {fmt.day(view.date)}, the as-of date of {view.firm}. {firm} has "
        f"results from {fmt.day(dates[0])} to {fmt.day(dates[-1])}: choose it under Firm, with an "
        "as-of date in that span."
    )


def portfolio_of(view: View, held: dict[str, float]) -> Portfolio:
    """The holdings that have a result on the as-of date. The others are named in a notice."""
    results, failures = view.analysis.each_firm(view.analysis.result, list(held))
    current = {firm: each for firm, each in results.items() if view.has_result(each, view.date)}
    if results and not current:
        raise AnalysisError(_no_holding_on_date(view, results))
    if failures and not current:
        firm, reason = next(iter(failures.items()))
        raise AnalysisError(f"No holding has a result on any date. {firm}: {reason}")
    for firm, reason in failures.items():
        view.query.notify(f"{firm} is left out. {reason}")
    if absent := [firm for firm in results if firm not in current]:
        view.query.notify(
            f"Left out for want of a result on {fmt.day(view.date)}: {fmt.listing(absent)}. "
            "Another as-of date may include them."
        )
    sectors = {firm.name: firm.sector.casefold() for firm in view.study.spec.firms if firm.sector}
    return assemble_portfolio(current, held, view.date, sectors)


def portfolio(view: View) -> Portfolio:
    return portfolio_of(view, amounts(view))


def grid(view: View) -> Node:
    defaults = {firm: str(_default(view, firm) or "") for firm in view.study.firms}
    headings = "Firm", f"Held, {view.study.spec.currency} millions"
    keep = forms.button("Analyse it like a firm", "save-portfolio", forms.of_study(view))
    return [
        parameter_grid(view, "hold.", "Holdings", headings, defaults),
        forms.row(forms.text("portfolio", "Save as", "My portfolio"), keep),
    ]


def save(request: Request) -> Outcome:
    view, name = request.view, request.text("portfolio")
    held = amounts(view)
    if view.query.errors or not name:
        raise AnalysisError("Give the portfolio a name, and mend any field that has a message.")
    saved = request.save(
        with_portfolio(request.entry.spec(), name, held),
        f"{name} is now in the Firm list.",
        firm=name,
    )
    return replace(saved, path="/")
