"""More cover on a slider, or a trade to try, and the curve of risk against cover."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from analytics import AnalysisError
from analytics.cashflow import review
from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures.hedge_book import risk_against_cover
from components.pages.hedge_book import ticket
from components.text import formats as fmt
from components.text.topics import budgets, cover, tickets, trades

_FIELD_WIDTH = 140
_MARKS: Any = [
    {"value": share, "label": fmt.percent(share / 100, 0, signed=True)} for share in (-50, 0, 50)
]


def _choices(view: View) -> dict[str, Mapping[str, str]]:
    """What each list offers, by parameter. All depend on the budget, its date and its window."""
    months = tickets.open_months(view)
    return {
        "try.market": {name: name for name in view.once(cover.open_markets).index},
        "try.proxy": {name: name for name in view.treasury.marked.markets.index},
        "try.first": months,
        "try.last": months,
    }


def terms(view: View) -> Node:
    choices = _choices(view)

    def select(name: str, title: str) -> Node:
        return controls.select(view, name, title, choices[name], "", clearable=True, w=_FIELD_WIDTH)

    slider = dmc.Slider(
        id=controls.setting("try.share", tickets.USUAL_SHARE),
        value=tickets.share(view),
        min=-tickets.MOST_SHARE,
        max=tickets.MOST_SHARE,
        marks=_MARKS,
        thumbLabel="More cover",
        updatemode="drag",
        size="sm",
        mb=22,
        styles={"markLabel": {"color": "var(--muted)", "fontSize": 12}},
    )
    title = html.Div("More cover, as a share of each month’s volume", className="dial-label")
    dial = widgets.data(dial="try.share", default=tickets.USUAL_SHARE)
    return [
        select("try.market", "Market"),
        controls.select(view, "try.instrument", "Instrument", tickets.INSTRUMENTS, w=_FIELD_WIDTH),
        controls.number(view, "try.strike", "Strike", w=_FIELD_WIDTH),
        select("try.first", "First month"),
        select("try.last", "Last month"),
        select("try.proxy", "Through a proxy"),
        html.Div([title, slider], className="hedge-rows", **dial),
    ]


def _refresh_controls(view: View) -> None:
    """Controls are drawn once a visit, so their lists and their grey values are sent each time."""
    wanted, marked, props = view.once(tickets.idea), view.treasury.marked, view.query.props
    choices = _choices(view)
    in_window = [month for month in marked.window if str(month) in choices["try.first"]]
    usual = {
        "try.market": next(iter(choices["try.market"])),
        "try.proxy": "No proxy",
        "try.first": trades.month(in_window[0]),
        "try.last": trades.month(in_window[-1]),
    }
    for name, offered in choices.items():
        props[name] = {"data": controls.options(offered), "placeholder": usual[name]}
    traded = marked.markets.loc[wanted.proxy or wanted.market]
    strike = "At the forwards"
    if wanted.instrument == "collar":
        strike = "Half a point away" if traded["kind"] == "rate" else "10% away"
    props["try.strike"] = {"label": f"Strike, {traded['price_unit']}", "placeholder": strike}


def effect(view: View) -> Content:
    _refresh_controls(view)
    wanted, tried = view.once(tickets.idea), view.once(tickets.tried_idea)
    trial, amount, now = tried.trial, budgets.money(view).amount, view.treasury.cover_by_market()
    risks = trial.before, trial.after
    rows = [
        ["Cash flow at risk", *(amount(risk.cfar) for risk in risks)],
        ["Expected against budget", *(amount(risk.against_budget, signed=True) for risk in risks)],
        ["Premium", fmt.MISSING, amount(trial.premium) if trial.premium else "Nil"],
        [
            f"Cover of {wanted.market}",
            *(fmt.percent(table["cover"][wanted.market], 0) for table in (now, tried.cover)),
        ],
    ]
    if cover.has_policy(view):
        outside = (str(tickets.months_outside(table)) for table in (now, tried.cover))
        rows.append(["Months outside policy", *outside])
    added = f"With {fmt.percent(wanted.share, 0, signed=True)}"
    body = [widgets.table(["Measure", "Now", added], rows)]
    if wanted.proxy:
        treasury = view.treasury
        pairs = review.basis_risk_after(treasury.simulation, trial, treasury.confidence)
        own = pairs[(pairs["proxy"] == wanted.proxy) & (pairs["covers"] == wanted.market)]
        body += [widgets.notice(cover.basis_sentence(pair)) for pair in own.itertuples()]
    return Content(body, footnote=f"{budgets.settings_used(view)} · {tickets.COUNTED_APART}")


def curve(view: View) -> Content:
    treasury, market = view.treasury, view.once(tickets.idea).market
    tried, table = view.once(tickets.tried_idea), treasury.cover_curve(market)
    drawn = risk_against_cover(
        table,
        None if tried.ticket.empty else (tried.cover["cover"][market], tried.trial.after.cfar),
        review.band_over_window(treasury.marked, treasury.cover(), market),
        market,
        budgets.colours(view)[market],
        treasury.marked.currency,
        view.theme,
    )
    drawn["layout"]["height"] = 420
    used = f"{budgets.settings_used(view)} · the same share is added in every month"
    return Content(drawn, table, used)


def idea_ticket(view: View) -> Content:
    wanted, found = view.once(tickets.idea), view.once(tickets.tried_idea).ticket
    if found.empty:
        raise AnalysisError("There is no trade yet. Move the slider, or choose other months.")
    title = f"{wanted.market}: {tickets.INSTRUMENTS[wanted.instrument].lower()}"
    return ticket.content(view, found, title, "idea_page")


BLOCKS = [
    Block(
        "idea",
        "Try a trade",
        "Slide to add cover or take it off. Empty fields use the grey values.",
        effect,
        terms,
        half=True,
        downloads=False,
        tab="try",
    ),
    Chart(
        "curve",
        "Cash flow at risk against cover",
        "Where the line flattens, more cover buys little: the other markets’ risk remains.",
        curve,
        half=True,
        tab="try",
    ),
    Block(
        "idea-ticket",
        "Ticket for this trade",
        "The download has the columns of the Hedges table, so its rows can be added there once "
        "they are dealt.",
        idea_ticket,
        lambda view: ticket.keeping(view, "idea"),
        downloads=False,
        tab="try",
    ),
]
