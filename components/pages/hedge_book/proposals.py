"""The trades that restore the policy or leave the least risk, beside the scenarios that were kept."""

import pandas as pd
from dash import html

from analytics import AnalysisError
from components.core.actions import Outcome, Request
from components.core.page import Block, Content, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.pages.hedge_book import tables, ticket
from components.text import formats as fmt
from components.text.topics import budgets, tickets
from data import DataError
from data.treasury.saved import without_ticket

_SCENARIOS_A_PAGE = 6
_AS_IT_STANDS = "The book as it stands"


def buttons(view: View) -> Node:
    title = f"Premium budget, {budgets.money(view).symbol}m"
    return [
        forms.button(tickets.PROPOSALS["restore"], "show-ticket", {"ticket": "restore"}, "primary"),
        forms.button("Find the least risk", "show-ticket", {"ticket": "least"}, "primary"),
        controls.number(view, "premium", title, placeholder="0", w=160),
    ]


def _figures(tried: tickets.Tried) -> dict[str, float]:
    return {
        "trades": len(tried.ticket),
        "cfar": tried.trial.after.cfar,
        "cfar_change": tried.trial.cfar_change,
        "premium": tried.trial.premium,
        "against_budget": tried.trial.after.against_budget,
        "months_outside_policy": tickets.months_outside(tried.cover),
    }


def _proposals_asked_for(view: View) -> list[str]:
    """The search is too slow to follow the confidence slider, so it waits for its button."""
    was_asked = view.query.choice("search", ("no", "yes")) == "yes"
    if was_asked or tickets.chosen_key(view) == "least":
        return ["restore", "least"]
    return ["restore"]


def comparison(view: View) -> Content:
    titles, chosen = tickets.on_offer(view), tickets.chosen_key(view)
    amount = budgets.money(view).amount
    saved = [key for key in titles if key not in tickets.PROPOSALS]
    shown, links = tables.paged(view, "scenarios_page", len(saved), _SCENARIOS_A_PAGE)

    def cells(figures: dict[str, float]) -> list[Node]:
        outside = figures["months_outside_policy"]
        return [
            f"{figures['trades']:,}",
            amount(figures["cfar"]),
            amount(figures["cfar_change"], signed=True) if figures["trades"] else fmt.MISSING,
            amount(figures["premium"]) if figures["premium"] else "Nil",
            amount(figures["against_budget"], signed=True),
            widgets.toned(f"{outside:,}", "bad") if outside else "0",
        ]

    risk = view.treasury.risk()
    now = {
        "trades": 0,
        "cfar": risk.cfar,
        "cfar_change": 0.0,
        "premium": 0.0,
        "against_budget": risk.against_budget,
        "months_outside_policy": tickets.months_outside(view.treasury.cover_by_market()),
    }
    rows = [[_AS_IT_STANDS, *cells(now), ""]]
    data = [{"ticket": _AS_IT_STANDS, **now}]
    faults = []
    for key in [*_proposals_asked_for(view), *saved[shown]]:
        try:
            if key == chosen:
                figures = _figures(view.once(tickets.tried_choice))
            else:
                figures = _figures(tickets.try_ticket(view, tickets.ticket_of(view, key)))
            found = cells(figures)
            data.append({"ticket": titles[key], **figures})
        except AnalysisError as error:
            found = [fmt.MISSING] * len(now)
            faults.append(widgets.notice(f"{titles[key]} cannot be tried. {error}"))
        load = forms.button("Load", "show-ticket", {"ticket": key}, "plain", titles[key])
        rows.append([titles[key], *found, widgets.quiet("Shown") if key == chosen else load])
    header = [
        *("Ticket", "Trades", "Cash flow at risk", "Change", "Premium"),
        *("Expected against budget", "Months outside policy", ""),
    ]
    body = [widgets.table(header, rows), links, *faults]
    return Content(
        body, pd.DataFrame(data), f"{budgets.settings_used(view)} · {tickets.COUNTED_APART}"
    )


def chosen_ticket(view: View) -> Content:
    key = tickets.chosen_key(view)
    title, found = tickets.on_offer(view)[key], tickets.ticket_of(view, key)
    if found.empty:
        raise AnalysisError(tickets.no_trades(view, key))
    tools = [] if key in tickets.PROPOSALS else _about_scenario(view, title, found)
    try:
        view.once(tickets.tried_choice)
    except AnalysisError as error:  # It can still be removed.
        return Content([*ticket.heading(title, *tools), widgets.notice(str(error), "bad")])
    return ticket.content(view, found, title, "ticket_page", *tools)


def _about_scenario(view: View, name: str, trades: pd.DataFrame) -> list[Node]:
    argument = forms.of_study(view) | {"name": name}
    removal = forms.reveal(
        "Remove this scenario",
        html.P("Its trades are lost, unless you have downloaded them."),
        forms.button("Remove", "remove-ticket", argument, "danger", name),
    )
    about = [removal]
    if trades["id"].isin(view.treasury.trade_values()["id"]).any():
        doubt = "The book has trades with these ids. If they are the same, they count twice here."
        about.append(widgets.notice(doubt))
    return about


def show(request: Request) -> Outcome:
    if (key := request.text("ticket")) not in tickets.on_offer(request.view):
        raise DataError("That scenario is no longer in the study. Reload the page.")
    query = ticket.link_to(key)
    if key == "least":
        query["search"] = "yes"  # It stays in the comparison while other tickets are loaded.
    return Outcome(query=query)


def remove(request: Request) -> Outcome:
    name, view = request.text("name"), request.view
    if f"{tickets.SAVED}{name}" not in tickets.on_offer(view):
        raise DataError("That scenario is no longer in the study. Reload the page.")
    spec = without_ticket(request.entry.spec(), view.treasury.spec.name, name)
    return request.save(spec, f"{name} is removed.", **ticket.link_to(""))


ACTIONS = {"show-ticket": show, "remove-ticket": remove}
BLOCKS = [
    Block(
        "comparison",
        "Proposals and scenarios",
        "One proposal has the smallest trades that restore the policy, and one the least risk "
        "within it. A scenario keeps its strikes, and is tried at today’s prices.",
        comparison,
        buttons,
        tab="tickets",
    ),
    Block(
        "ticket",
        "Ticket",
        "The download has the columns of the Hedges table, so its rows can be added there once "
        "they are dealt.",
        chosen_ticket,
        lambda view: ticket.keeping(view, "choice"),
        downloads=False,
        tab="tickets",
    ),
]
