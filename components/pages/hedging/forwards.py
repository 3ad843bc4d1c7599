"""The sliders, and what the hedge does to VaR."""

import dash_mantine_components as dmc
from dash import html

from components.core.page import Block, Chart, Content, Figures, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures.var_split import Scale, split_bars
from components.pages.hedging import best, replay
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences

_SLIDER = {"min": 0, "max": 150, "marks": [{"value": 100}]}


def sliders(view: View) -> Node:
    rows = []
    for factor in view.study.factors:
        name = f"hedge.{factor}"
        slider = dmc.Slider(
            id=controls.setting(name, 0),
            value=100 * hedges.ratio(view, factor),
            **_SLIDER,
            label=None,
            thumbLabel=f"{factor} hedge ratio",
            updatemode="drag",
            color=view.colours[factor],
            size="sm",
        )
        # assets/js/hedging.js ties this field to the slider, and writes the ratio in the title.
        notional = controls.number_input(
            id={"notional": name},
            label="Notional",
            value="",
            debounce=400,
            **widgets.aria(label=f"{factor} notional, millions"),
        )
        title = html.Div(
            [widgets.source(factor, view.colours[factor]), html.B(**widgets.data(ratio=name))],
            className="dial-label",
        )
        dial = html.Div([title, slider], **widgets.data(dial=name, default=0))
        rows.append(html.Div([dial, notional], className="hedge-row"))
    return html.Div(rows, className="hedge-rows")


def trade(view: View) -> Content:
    found, money = view.once(hedges.effect), view.money
    # assets/js/hedging.js needs each full hedge's notional, in millions, to turn ratios into amounts.
    view.query.extra["notionals"] = {
        f"hedge.{factor}": {
            "full": abs(exposure) * money.base / 1e6,
            "label": f"{'Sell' if exposure > 0 else 'Buy'}, {money.symbol}m",
        }
        for factor, exposure in found.table["exposure_before"].drop(view.unexplained).items()
    }
    if not found.hedge:
        return Content(best.suggestion(view))
    trades = [html.Li(f"{each}.") for each in hedges.trades(view, found.hedge)]
    return Content(
        [
            html.Ul(trades, className="trades"),
            *(widgets.notice(text, "bad") for text in view.once(advice.current_warnings)),
            *map(widgets.notice, hedges.doubts(view, found.hedge)),
            forms.button("Clear the hedge", "clear-hedge", {}, "plain"),
        ]
    )


def _figures_before_hedging(view: View) -> list[Node]:
    """With the sliders at rest: the risk, the part that can be hedged, and what the advice does."""
    money, table = view.money, view.now.table.loc[hedges.hedgeable(view)]
    unhedged = widgets.stat(
        "Value at Risk",
        widgets.pair(*money.pair(view.now.var)),
        f"In {sentences.span(view)}, without a further hedge",
    )
    hedgeable = widgets.stat(
        "From what a firm can hedge",
        fmt.percent(table["share"].sum(), 0),
        f"Of VaR, through {fmt.listing(table.index, 4)}" if len(table) else "No such factor",
    )
    home, advised = view.at_home, advice.recommendation(view)
    if advised.hedge:
        after = widgets.pair(*home.money.pair(advised.effect.var_after))
        fall = -advised.effect.change / advised.effect.var_before
        change = f"VaR falls by {fmt.percent(fall, 0)}"
        in_currency = None if home is view else f"In {home.study.spec.currency}"
        outcome = widgets.stat("With the recommended hedge", after, change, in_currency)
    else:
        outcome = widgets.stat("Recommended", "No hedge", "Move a slider to try your own")
    return [unhedged, hedgeable, outcome, replay.stat(view)]


def figures(view: View) -> Content:
    found, money = view.once(hedges.effect), view.money
    if not found.hedge:
        return Content(_figures_before_hedging(view))

    def loss(title: str, before: float, after: float) -> Node:
        value = widgets.pair(*money.pair(after))
        return widgets.stat(title, value, f"Unhedged: {money.in_full(before)}")

    change = widgets.stat(
        "Change in VaR",
        money.brief(found.change, signed=True),
        f"Marginal VaR estimates {money.brief(found.estimated_change, signed=True)}",
    )
    var = loss("Value at Risk", found.var_before, found.var_after)
    es = loss("Expected shortfall", found.es_before, found.es_after)
    return Content([var, es, change, replay.stat(view)])


def before_and_after(view: View) -> Content:
    found, money, axis = view.once(hedges.effect), view.money, "VaR"
    if not found.hedge and view is view.at_home and advice.recommendation(view).hedge:
        found, axis = advice.recommendation(view).effect, "VaR with the recommended hedge"
    before, after = found.table["component_var_before"], found.table["component_var_after"]
    texts = [
        " to ".join(dict.fromkeys([money.brief(old), money.brief(new)]))
        for old, new in zip(before, after, strict=True)
    ]
    ticks = before if found.hedge else None
    scale = Scale(f"{axis}, % of market value")
    drawn = split_bars(after, ticks, texts, view.colours, scale, view.theme, "Unhedged")
    method = "20,000 simulated scenarios · " if found.option else ""
    return Content(
        drawn, found.table, f"{method}Money {money.basis} · {sentences.settings_used(view)}"
    )


BLOCKS: list[Block | Figures] = [
    Figures("figures", figures),
    Block(
        "forwards",
        "Hedge with forwards",
        "Slide to the part of an exposure to remove, or type the amount.",
        trade,
        sliders,
        half=True,
        downloads=False,
    ),
    Chart(
        "split",
        "Before and after",
        "Each source’s part of VaR with the hedge. An option counts with its factor.",
        before_and_after,
        half=True,
    ),
]
