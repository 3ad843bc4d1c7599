"""Calls, puts and collars."""

import numpy as np
import pandas as pd
from dash import html

import analytics
from analytics import Hedge, PricedOption
from analytics.arrays import Array
from analytics.whatif.payoff import payoff_at_expiry
from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures import palette
from components.figures.var_split import Scale
from components.figures.whatif import curve, histogram, plane, spreads
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences

# The payoff chart reaches this many times as far as the furthest strike.
_MARGIN = 1.5
# Distances of a strike from today's price, as fractions of that price.
_LEAST_DISTANCE, _MOST_SOLD_DISTANCE = 0.2, 2
_POINTS = 201


def terms(view: View) -> Node:
    factors = {name: name for name in view.study.factors}
    fields = {
        "notional": f"Notional, {view.money.symbol}m",
        "strike": "Strike, % of today",
        "maturity": "Maturity, months",
        "volatility": "Implied volatility, %",
    }
    return [
        controls.select(view, "option", "Instrument", hedges.KINDS, w=130),
        controls.select(view, "option.factor", "On", factors, hedges.usual_factor(view), w=170),
        *(controls.number(view, f"option.{name}", title, w=130) for name, title in fields.items()),
    ]


def ticket(view: View) -> Content:
    if not (priced := view.once(hedges.effect).option):
        return Content(None)
    source = "the factor’s own" if priced.option.volatility is None else "as entered"
    return Content(
        [
            html.P(f"{hedges.option_trade(view, priced)}.", className="trades"),
            *map(widgets.notice, advice.warnings(view, Hedge(option=priced.option))),
        ],
        footnote=f"Black-76 at an implied volatility of {fmt.percent(priced.volatility)}, {source} · "
        "the forward price is today’s, and nothing is discounted",
    )


def _moves_drawn(priced: PricedOption) -> Array:
    """Moves of the factor that reach well past the strikes, but not below a price of zero."""
    to_bought = abs(priced.option.strike - 1)
    to_sold = abs(priced.sold_strike - 1) if priced.sold_strike else 0
    reach = _MARGIN * max(_LEAST_DISTANCE, to_bought, min(to_sold, _MOST_SOLD_DISTANCE))
    return np.linspace(max(-reach, -1), reach, _POINTS)


def payoff(view: View) -> Content:
    found = view.once(hedges.effect)
    if not (priced := found.option):
        return Content(None)
    option, millions = priced.option, view.money.base / 1e6
    exposure = found.table["exposure_after"][option.factor]
    table = payoff_at_expiry(priced, exposure, _moves_drawn(priced))
    lines = {
        "share": ("Share and forwards", palette.GREY, "dash"),
        "option": ("Option, after its premium", view.colours[option.factor], "solid"),
        "together": ("Together", view.theme.ink, "solid"),
    }
    traces = [
        curve(table[key] * millions, name, colour, ",.1f", dash=dash)
        for key, (name, colour, dash) in lines.items()
    ]
    across = Scale(f"Move in {option.factor} by expiry", ".0%", "+.0%")
    drawn = plane(
        traces, across, Scale(f"Gain, {view.study.spec.currency} million", ",~r"), view.theme
    )
    return Content(drawn, table, f"Money {view.money.basis}")


def distribution(view: View) -> Content:
    now, found = view.once(hedges.outlook), view.once(hedges.effect)
    scenarios, millions = analytics.simulated_scenarios(now), view.money.base / 1e6
    cases = {"Unhedged": Hedge(), "Hedged": found.hedge}
    totals = {
        name: analytics.outcomes(now, each, scenarios).to_numpy().sum(axis=1)
        for name, each in cases.items()
    }
    shares = histogram(pd.DataFrame(totals) * millions)
    var = {"Unhedged": found.var_before * millions, "Hedged": found.var_after * millions}
    scale = Scale(
        f"Gain in {sentences.span(view)}, {view.study.spec.currency} million", ",~r", ",.1f"
    )
    used = f"{len(scenarios):,} simulated scenarios · money {view.money.basis}"
    return Content(
        spreads(shares, var, scale, view.theme), shares, f"{used} · {sentences.settings_used(view)}"
    )


BLOCKS = [
    Block(
        "option",
        "Add an option",
        "It comes on top of the forwards. A collar buys a call above 100% or a put below, and "
        "sells the other side at the strike that makes it free. Empty fields use the grey values.",
        ticket,
        terms,
        downloads=False,
        tab="options",
    ),
    Chart(
        "payoff",
        "Payoff at expiry",
        "Where the dark line is flat, the factor no longer matters.",
        payoff,
        half=True,
        tab="options",
    ),
    Chart(
        "distribution",
        "Profit and loss, before and after",
        "A hedge that works pulls in the left side.",
        distribution,
        half=True,
        tab="options",
    ),
]
