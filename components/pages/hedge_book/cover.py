"""Cover by month and market, and where it breaches the policy."""

from typing import Any

import pandas as pd

from analytics import AnalysisError
from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import forms, widgets
from components.figures.hedge_book import cover_panels
from components.pages.hedge_book import tables
from components.text import formats as fmt
from components.text.topics import budgets, cover, trades

_FAULTS = {"below": "Too little cover", "above": "Too much cover"}
_VERBS = {
    "commodity": {"pay": "buys", "receive": "sells"},
    "currency": {"pay": "pays", "receive": "receives"},
    "rate": {"pay": "pays on", "receive": "receives on"},
}


def by_month(view: View) -> Content:
    months, end = cover.months_ahead(view), view.treasury.marked.window[-1].end_time
    drawn = cover_panels(months, budgets.colours(view), end, view.theme)
    return Content(drawn, months, budgets.prices_of(view))


def by_market(view: View) -> Content:
    table, colours = cover.require_open_markets(view), budgets.colours(view)
    months = view.treasury.cover()
    with_band = set(months["market"][months["minimum"].notna()])

    def standing(market: Any) -> Node:
        if outside := market.months_below + market.months_above:
            return widgets.toned(f"{fmt.count(outside, 'month')} outside", "bad")
        if market.Index in with_band:
            return widgets.toned("Within", "good")
        return widgets.quiet("No band")

    def row(market: Any) -> list[Node]:
        kind = view.treasury.marked.markets["kind"][market.Index]
        verb = _VERBS[kind][market.direction]
        shares = (market.cover, market.swaps, market.options, market.proxies)
        return [
            widgets.source(market.Index, colours[market.Index]),
            tables.wrapping(f"{verb} {trades.rough_volume(market.exposure, market.unit, kind)}"),
            *(fmt.percent(share, 0) for share in shares),
            standing(market),
        ]

    header = ["Market", "The firm", "Cover", "Swaps", "Options", "Proxies", "Policy"]
    used = budgets.settings_used(view, confidence=False)
    return Content(
        widgets.table(header, map(row, table.itertuples())),
        table,
        f"{used} · a rate’s volume is its average balance",
    )


def breaches(view: View) -> Content:
    runs = cover.breaches(view)
    if not cover.has_policy(view):
        raise AnalysisError(
            "No policy applies to the months ahead. A Policy table gives each market its least and "
            "most cover: add one on the Data page."
        )
    if runs.empty:
        return Content(
            widgets.notice("Every month is within its band, and stays so.", "good"), runs
        )

    def row(run: Any) -> list[Node]:
        when = widgets.toned("Now", "bad")
        if not pd.isna(run.since):
            when = widgets.toned(f"From {fmt.day(run.since)}", "warn")
        return [
            run.market,
            when,
            tables.wrapping(trades.months(run.first, run.last)),
            tables.wrapping(_FAULTS[run.status]),
            tables.wrapping(cover.cover_of_run(run)),
            cover.band(run.minimum, run.maximum),
        ]

    shown, links = tables.paged(view, "breaches_page", len(runs))
    header = ["Market", "When", "Months", "Fault", "Cover", "Policy"]
    body = [widgets.table(header, map(row, runs.iloc[shown].itertuples())), links]
    if runs["since"].isna().any():
        label = "Show the trades that restore the policy"
        body.append(forms.button(label, "show-ticket", {"ticket": "restore"}, "primary"))
    return Content(body, runs, budgets.prices_of(view))


BLOCKS = [
    Chart(
        "months",
        "Cover by month",
        "Each bar should end inside the grey band. A dotted line marks the end of the window.",
        by_month,
        tab="cover",
    ),
    Block(
        "markets",
        "Cover by market",
        "The share of the window’s net volume that is hedged. The policy is checked in every month "
        "of the budget.",
        by_market,
        tab="cover",
    ),
    Block(
        "breaches",
        "Outside policy, now and to come",
        "The bands count months from today, so a month that is in order now can roll into a band "
        "that it does not meet.",
        breaches,
        tab="cover",
    ),
]
