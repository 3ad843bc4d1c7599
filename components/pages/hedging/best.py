"""The recommended hedge beside its record, and VaR against a hedge's size and cost."""

import numpy as np
import pandas as pd
from dash import html

import analytics
from analytics import AnalysisError, Hedge
from components.core.actions import Outcome, Request
from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures import palette
from components.figures.var_split import Scale
from components.figures.whatif import curve, plane, point
from components.text import formats as fmt
from components.text.topics import advice, hedges, sentences

_VAR = Scale("VaR, % of market value", ".2~%")
_BASIS_POINTS = 10_000  # in a whole
# The curve spans at least these ratios, and runs on by a margin past the points marked on it.
_CURVE_FROM, _CURVE_TO, _CURVE_MARGIN = -0.5, 2, 0.25
_CURVE_POINTS = 101
_EXAMPLE_COST = 25  # basis points a year


def curve_controls(view: View) -> Node:
    factors = {name: name for name in view.study.factors}
    return controls.select(view, "curve", "Factor", factors, hedges.usual_factor(view))


def ratio_curve(view: View) -> Content:
    now, ratios = view.once(hedges.outlook), view.once(hedges.current).ratios
    factor = view.query.choice("curve", view.study.factors, hedges.usual_factor(view))
    points = {"Now": (ratios[factor], view.theme.ink, "circle")}
    if view is view.at_home and (best := advice.recommendation(view).hedge.ratios.get(factor)):
        points = {f"Recommended: {fmt.percent(best, 0)}": (best, palette.ALERT, "diamond")} | points
    marked = analytics.hedge_curve(now, factor, [at for at, _, _ in points.values()], ratios)
    start = min(_CURVE_FROM, marked.index.min() - _CURVE_MARGIN)
    stop = max(_CURVE_TO, marked.index.max() + _CURVE_MARGIN)
    grid = np.linspace(start, stop, _CURVE_POINTS)
    values, money = analytics.hedge_curve(now, factor, grid.tolist(), ratios), view.money
    floor = pd.Series(now.floor, values.index)
    traces = [
        curve(values, "VaR", view.colours[factor], _VAR.hover),
        curve(floor, f"Floor: {money.of(now.floor)}", palette.GREY, _VAR.hover, dash="dash"),
    ]
    for (name, (ratio, colour, symbol)), var in zip(points.items(), marked, strict=True):
        traces.append(point(ratio, var, name, colour, _VAR.hover, symbol))
    drawn = plane(traces, Scale(f"Hedge ratio of {factor}", ".0%", ".0%"), _VAR, view.theme)
    drawn["layout"]["uirevision"] = factor
    used = f"Forwards only · {sentences.settings_used(view)}"
    if factor in view.once(advice.unsafe_to_hedge):
        used = f"Ratios above zero may add to the firm’s own exposure to {factor} · {used}"
    return Content(drawn, values.to_frame().assign(floor=now.floor), used)


def policy_controls(view: View) -> Node:
    factors = {name: name for name in hedges.hedgeable(view)}
    return [
        controls.several(view, "over", "Factors to hedge", factors, list(factors), miw=320),
        *(
            controls.number(view, name, f"{name.capitalize()} ratio, %", placeholder="Any", w=105)
            for name in ("lowest", "highest")
        ),
    ]


def suggestion(view: View) -> Node:
    """The recommended trades, if there are any, and the button that puts them on the sliders."""
    hedge = advice.recommendation(view).hedge
    if not hedge:
        return None
    trades = [html.Li(f"{trade}.") for trade in hedges.trades(view.at_home, hedge)]
    return html.Div(
        [
            html.P("Recommended:", className="reading"),
            html.Ul(trades, className="trades"),
            *map(widgets.notice, view.once(advice.cautions)),
            forms.button("Use the recommended hedge", "best-hedge", {}, "primary"),
        ]
    )


def recommended(view: View) -> Content:
    home, found = view.at_home, advice.recommendation(view)
    told, (header, *rows) = advice.answer(view), advice.promise_and_record(view)
    body = [widgets.table(header, rows)]
    # With the sliders at rest, the page already opens with the advice and its trades.
    if view.once(hedges.current):
        verdict = widgets.notice(told.headline, "good" if found.hedge else "warn")
        body = [verdict, *body, suggestion(view)]
    used = f"Before costs · money {home.money.basis} · {sentences.settings_used(view)}"
    return Content(body, found.forwards.rename_axis("date"), used)


def cost_controls(view: View) -> Node:
    costs = [
        controls.number(view, f"cost.{name}", name, placeholder="0", w=130)
        for name in hedges.hedgeable(view)
    ]
    return forms.fieldset("Cost a year, in basis points of the notional", *costs)


def _costs(view: View) -> tuple[dict[str, float], bool]:
    """The yearly cost of each factor's notional, and whether it is an example, as none is typed."""
    typed = {
        name: view.query.entry(f"cost.{name}", 0, _BASIS_POINTS) for name in view.study.factors
    }
    is_example = all(cost is None for cost in typed.values())
    usual = _EXAMPLE_COST if is_example else 0
    for name in typed:
        view.query.props[f"cost.{name}"] = {"placeholder": str(usual)}
    return {name: (cost or usual) / _BASIS_POINTS for name, cost in typed.items()}, is_example


def frontier(view: View) -> Content:
    now, hedge = view.once(hedges.outlook), view.once(hedges.current)
    factors, limits = advice.policy(view)
    # Ratios from 0 to 100% only remove exposure, so each factor is traded on one known side.
    low, high = np.clip(limits, 0, 1)
    bounds = float(low), float(high)
    chosen = [name for name in factors if name not in view.once(advice.unsafe_to_hedge)]
    costs, is_example = _costs(view)
    if not chosen:
        raise AnalysisError("None of the chosen factors can be hedged without a warning.")
    if not any(costs[name] for name in chosen):
        raise AnalysisError("Enter what hedging a factor costs, to see risk against cost.")
    table = analytics.cost_frontier(now, chosen, costs, bounds, hedge.ratios)
    millions = view.money.base / 1e6
    var_now = analytics.apply_hedge(now, Hedge(hedge.ratios)).var_after
    cost_now = analytics.hedge_cost(now, hedge.ratios, costs) * millions
    var_by_cost = table["var"].set_axis(table["cost"] * millions)
    name = "Least VaR for the cost"
    if is_example:
        name += f", at an example {_EXAMPLE_COST} basis points: type your own above"
    least = curve(var_by_cost, name, palette.ACCENT, _VAR.hover)
    traces = [
        least | {"mode": "lines+markers"},
        point(cost_now, var_now, "Now", view.theme.ink, _VAR.hover),
    ]
    drawn = plane(
        traces,
        Scale(f"Cost a year, {view.study.spec.currency} million", "", ",.3r"),
        _VAR,
        view.theme,
    )
    return Content(
        drawn,
        table,
        f"Forwards on {fmt.listing(chosen)} · money {view.money.basis} · {sentences.settings_used(view)}",
    )


def use_recommended(request: Request) -> Outcome:
    view = request.view
    hedge = advice.recommendation(view).hedge
    if view.query.errors:
        raise AnalysisError("Mend the fields that have a message.")
    if not hedge:
        raise AnalysisError(advice.answer(view).headline)
    rounded = {name: round(ratio, advice.RATIO_DECIMALS) for name, ratio in hedge.ratios.items()}
    query = hedges.as_query(view, Hedge(rounded))
    if view.at_home is not view:
        query["currency"] = "own"
    return Outcome("The sliders are now at the recommended hedge.", query=query)


ACTIONS = {
    "best-hedge": use_recommended,
    "clear-hedge": lambda request: Outcome(query=hedges.as_query(request.view, Hedge())),
}
BLOCKS = [
    Block(
        "policy",
        "The recommended hedge",
        "It is smaller than the hedge with the least VaR, since measured exposures only partly "
        "hold in the future. Choose the factors and the ratios that your policy allows.",
        recommended,
        policy_controls,
        half=True,
        tab="best",
    ),
    Chart(
        "curve",
        "VaR against the hedge ratio",
        "The other sliders stay as they are. The floor is the risk that no factor explains.",
        ratio_curve,
        curve_controls,
        half=True,
        tab="best",
    ),
    Chart(
        "cost",
        "Risk against cost",
        "The least VaR that each budget can buy within your policy, with ratios up to 100%.",
        frontier,
        cost_controls,
        tab="cost",
    ),
]
