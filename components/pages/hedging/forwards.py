"""The sliders, and what the hedge does to VaR."""

import dash_mantine_components as dmc
from dash import html

from components.core.page import Block, Chart, Content, Figures, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures.var_split import Scale, split_bars
from components.pages.hedging import replay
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
        rows.append(html.Div([html.Div([title, slider]), notional], className="hedge-row"))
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
        return Content(_suggestion(view))
    return Content(
        [
            _listed(hedges.trades(view, found.hedge)),
            *(widgets.notice(text, "bad") for text in view.once(advice.current_warnings)),
            *map(widgets.notice, hedges.doubts(view, found.hedge)),
            forms.button("Clear the hedge", "clear-hedge", {}, "plain"),
        ]
    )


def _listed(trades: list[str]) -> Node:
    return html.Ul([html.Li(f"{trade}.") for trade in trades], className="trades")


def _suggestion(view: View) -> Node:
    """The recommended trades, while the sliders are at rest."""
    hedge = advice.recommendation(view).hedge
    if not hedge:
        return None
    return [
        html.P("Recommended:", className="reading"),
        _listed(hedges.trades(view.at_home, hedge)),
        *map(widgets.notice, view.once(advice.cautions)),
        forms.button("Try the recommended hedge", "best-hedge", {}, "primary"),
    ]


def figures(view: View) -> Content:
    found, money = view.once(hedges.effect), view.money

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
    found, money = view.once(hedges.effect), view.money
    before, after = found.table["component_var_before"], found.table["component_var_after"]
    texts = [
        f"{money.brief(old)} to {money.brief(new)}" for old, new in zip(before, after, strict=True)
    ]
    drawn = split_bars(
        after, before, texts, view.colours, Scale("VaR, % of market value"), view.theme, "Unhedged"
    )
    method = "20,000 simulated scenarios · " if found.option else ""
    return Content(
        drawn, found.table, f"{method}Money {money.basis} · {sentences.settings_used(view)}"
    )


BLOCKS: list[Block | Figures] = [
    Figures("figures", figures),
    Block(
        "forwards",
        "Hedge with forwards",
        "Slide to the share of an exposure to remove, or type the amount.",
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
