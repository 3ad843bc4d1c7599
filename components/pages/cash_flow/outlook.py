"""The first tab: where the budget stands, how far it could miss, and from what."""

from collections.abc import Mapping

import pandas as pd

from components.core.actions import Outcome, Request
from components.core.page import Block, Chart, Content, Figures, Node
from components.core.view import View
from components.elements import forms, widgets
from components.figures import cash_flow as figures
from components.figures.palette import ACCENT
from components.pages.cash_flow import common
from components.text import formats as fmt
from components.text.topics import budgets
from components.text.topics import cash_flow_outlook as words

_MEASURES = {
    "against_budget": "Against budget",
    "cfar": "Cash flow at risk",
    "es": "Expected shortfall",
}


def move_date(request: Request) -> Outcome:
    """Go to the latest prices, or back to the budget's date. The strip is drawn again with it."""
    if request.text("to") != "latest" or not request.view.study.spec.budgets:
        return Outcome(query={"date": ""})
    return Outcome(query={"date": f"{request.view.treasury.date_range[1]:%Y-%m-%d}"})


def headline_figures(view: View) -> Content:
    risk = view.treasury.risk()

    def without(text: str) -> str:
        return f"{text} without the hedges" if view.treasury.has_hedges() else ""

    def signed(amount: float) -> str:
        return budgets.cash(view, amount, signed=True)

    net = "outflow" if risk.budget_cash < 0 else "inflow"
    cards = [
        widgets.stat(
            "Against budget",
            signed(risk.against_budget),
            without(signed(risk.against_budget_unhedged)),
            f"Budgeted net {net}: {budgets.cash(view, abs(risk.budget_cash))}",
        )
    ]
    if words.is_at_risk(view):
        cards += [
            widgets.stat(
                "Cash flow at risk",
                budgets.cash(view, risk.cfar),
                without(budgets.cash(view, risk.cfar_unhedged)),
                widgets.explained(f"Expected shortfall {budgets.cash(view, risk.es)}"),
            ),
            widgets.stat(
                f"{words.odds(risk.confidence)} case against budget",
                signed(risk.bad_case),
                without(signed(risk.bad_case_unhedged)),
                f"Chance of a miss: {words.chance(risk.chance_below_budget)}",
            ),
        ]
    return Content([*cards, _so_far(view)])


def _so_far(view: View) -> Node:
    """What has happened since the budget was made, or the way to see it."""
    treasury = view.treasury
    (made, latest), realised = treasury.date_range, treasury.realised()
    buttons = []
    if treasury.marked.date < latest:
        buttons.append(
            forms.button("Go to the latest prices", "move-budget-date", {"to": "latest"})
        )
    if words.is_later(view):
        buttons.append(forms.button("Back to the budget’s date", "move-budget-date", {}))
    if realised.empty:
        made_on = f"The budget is of {fmt.day(made)}"
        return widgets.stat("Latest prices", fmt.day(latest), made_on, *buttons)
    so_far = budgets.cash(view, realised["hedged"].iloc[-1], signed=True)
    months = f"{words.months_of(realised.index)}, against budget"
    return widgets.stat("Already happened", so_far, months, *buttons)


def distribution(view: View) -> Content:
    if not words.is_at_risk(view):
        return Content(None)
    risk, shares = view.treasury.risk(), view.treasury.distribution()
    drawn = figures.distribution(
        shares,
        {"unhedged": risk.bad_case_unhedged, "hedged": risk.bad_case},
        words.odds(risk.confidence),
        budgets.money(view),
        view.theme,
        has_hedges=view.treasury.has_hedges(),
    )
    return Content(drawn, shares, budgets.settings_used(view))


def fan(view: View) -> Content:
    treasury, hedged = view.treasury, common.shows_hedged(view, "fan")
    bands = treasury.fan(hedged=hedged)
    realised = treasury.realised()["hedged" if hedged else "unhedged"]
    expected_now = treasury.expected_path(hedged=hedged) if words.is_later(view) else None
    used = words.fan_settings(view)
    money = budgets.money(view)
    drawn = figures.fan(bands, realised, expected_now, treasury.confidence, money, view.theme)
    return Content(drawn, bands.assign(realised=realised, expected_now=expected_now), used)


def _split(view: View, table: pd.DataFrame, colours: Mapping[str, str]) -> Content:
    if not words.is_at_risk(view):
        return Content(None)
    parts = table.iloc[:-1].rename(columns={"cfar": "hedged", "cfar_unhedged": "unhedged"})
    parts = parts[parts[["hedged", "unhedged"]].round().any(axis=1)]
    drawn = common.bars(view, parts, colours, "Part of cash flow at risk", signed=False)
    return Content(drawn, table, budgets.settings_used(view))


def by_market(view: View) -> Content:
    return _split(view, view.treasury.risk().by_market, budgets.colours(view))


def by_quarter(view: View) -> Content:
    table = view.treasury.risk().by_quarter
    return _split(view, table, dict.fromkeys(table.index, ACCENT))


def in_figures(view: View) -> Content:
    table, colours = view.treasury.risk().by_market, budgets.colours(view)
    sides = common.sides(view)
    measures = list(_MEASURES) if words.is_at_risk(view) else ["against_budget"]
    suffixes = {"unhedged": "_unhedged", "hedged": ""}

    def cells(row: pd.Series) -> list[str]:
        return [
            budgets.cash(view, row[measure + suffixes[side]], signed=measure == "against_budget")
            for measure in measures
            for side in sides
        ]

    rows = [
        [widgets.source(str(market), colours[str(market)]), *cells(row)]
        for market, row in table.iloc[:-1].iterrows()
    ]
    body = widgets.table(
        ["Market", *(heading for _ in measures for heading in sides.values())],
        rows,
        [["Total", *cells(table.iloc[-1])]],
        groups=[("", 1), *((_MEASURES[measure], len(sides)) for measure in measures)],
    )
    return Content(body, table, budgets.settings_used(view))


PARTS: list[Block | Figures] = [
    Figures("headline", headline_figures, tab="outlook"),
    Chart(
        "distribution",
        "Where the cash could end",
        "Left of the budget’s line is a miss. A narrower hill is a safer budget.",
        distribution,
        half=True,
        tab="outlook",
    ),
    Chart(
        "fan",
        "Cash against budget, month by month",
        "Zero is the budget. The fan is what could happen, as seen on the budget’s date.",
        fan,
        lambda view: common.side_control(view, "fan"),
        half=True,
        tab="outlook",
    ),
    Chart(
        "markets",
        "Cash flow at risk by market",
        "The bars add up to the total. One left of zero offsets the others.",
        by_market,
        half=True,
        tab="outlook",
    ),
    Chart(
        "quarters",
        "Cash flow at risk by quarter",
        "The same total, by when the cash is paid.",
        by_quarter,
        half=True,
        tab="outlook",
    ),
    Block(
        "figures",
        "In figures",
        "What today’s forwards have already won or lost, and what is at risk on top of that.",
        in_figures,
        tab="outlook",
    ),
]
