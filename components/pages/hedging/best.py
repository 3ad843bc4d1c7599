"""The hedge with the least VaR, and what each step towards it costs."""

import numpy as np
import pandas as pd

import analytics
from analytics import AnalysisError, Hedge
from components.core.actions import Outcome, Request
from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, forms
from components.figures import palette
from components.figures.var_split import Scale
from components.figures.whatif import curve, plane, point
from components.text import formats as fmt
from components.text.topics import hedges, sentences

_VAR = Scale("VaR, % of market value", ".2~%")
_POLICY = {"lowest": 0, "highest": 100}  # percent
_BASIS_POINTS = 10_000  # in a whole
# The curve spans at least these ratios, and runs on by a margin past the points marked on it.
_CURVE_FROM, _CURVE_TO, _CURVE_MARGIN = -0.5, 2, 0.25
_CURVE_POINTS = 101


def _chosen(view: View) -> list[str]:
    return view.query.choices("over", view.study.factors, hedges.hedgeable(view))


def _bounds(view: View) -> tuple[float, float]:
    """The lowest and highest ratio allowed, as fractions. An empty field allows any that a link can hold."""
    most = hedges.MOST_RATIO
    low, high = (view.query.entry(name, -most, most, default) for name, default in _POLICY.items())
    low = -most if low is None else low
    high = most if high is None else high
    if low > high:
        view.query.refuse("highest", "It is below the lowest ratio.")
        low, high = _POLICY.values()
    return low / 100, high / 100


def curve_controls(view: View) -> Node:
    factors = {name: name for name in view.study.factors}
    return controls.select(view, "curve", "Factor", factors, hedges.usual_factor(view))


def ratio_curve(view: View) -> Content:
    now, ratios = view.once(hedges.outlook), view.once(hedges.current).ratios
    factor = view.query.choice("curve", view.study.factors, hedges.usual_factor(view))
    reach = hedges.MOST_RATIO / 100
    best = analytics.minimum_var_ratios(now, [factor], (-reach, reach), ratios)[factor]
    marked = analytics.hedge_curve(now, factor, [ratios[factor], best], ratios)
    var_now, least_var = marked
    start = min(_CURVE_FROM, marked.index.min() - _CURVE_MARGIN)
    stop = max(_CURVE_TO, marked.index.max() + _CURVE_MARGIN)
    grid = np.linspace(start, stop, _CURVE_POINTS)
    values, money = analytics.hedge_curve(now, factor, grid.tolist(), ratios), view.money
    least = f"Least: {money.of(least_var)} at {fmt.percent(best, 0)}"
    floor = pd.Series(now.floor, values.index)
    traces = [
        curve(values, "VaR", view.colours[factor], _VAR.hover),
        curve(floor, f"Floor: {money.of(now.floor)}", palette.GREY, _VAR.hover, dash="dash"),
        point(best, least_var, least, palette.ALERT, _VAR.hover, "diamond"),
        point(ratios[factor], var_now, "Now", view.theme.ink, _VAR.hover),
    ]
    drawn = plane(traces, Scale(f"Hedge ratio of {factor}", ".0%", ".0%"), _VAR, view.theme)
    drawn["layout"]["uirevision"] = factor
    return Content(
        drawn,
        values.to_frame().assign(floor=now.floor),
        f"Forwards only · {sentences.settings_used(view)}",
    )


def policy_controls(view: View) -> Node:
    factors = {name: name for name in view.study.factors}
    costs = [
        controls.number(view, f"cost.{name}", name, placeholder="0", w=130) for name in factors
    ]
    return [
        controls.several(
            view, "over", "Factors to hedge", factors, hedges.hedgeable(view), miw=320
        ),
        *(
            controls.number(
                view, name, f"{name.capitalize()} ratio, %", default, placeholder="Any", w=105
            )
            for name, default in _POLICY.items()
        ),
        forms.button("Find the minimum-VaR hedge", "best-hedge", {}, "primary"),
        forms.fieldset("Cost a year, in basis points of the notional", *costs),
    ]


def frontier(view: View) -> Content:
    now, hedge = view.once(hedges.outlook), view.once(hedges.current)
    bounds, chosen = _bounds(view), _chosen(view)
    costs = {
        name: (view.query.entry(f"cost.{name}", 0, _BASIS_POINTS) or 0) / _BASIS_POINTS
        for name in now.factors
    }
    if not any(costs[name] for name in chosen):
        raise AnalysisError("Enter what hedging a factor costs, to see risk against cost.")
    table = analytics.cost_frontier(now, chosen, costs, bounds, hedge.ratios)
    millions = view.money.base / 1e6
    var_now = analytics.apply_hedge(now, Hedge(hedge.ratios)).var_after
    cost_now = analytics.hedge_cost(now, hedge.ratios, costs) * millions
    var_by_cost = table["var"].set_axis(table["cost"] * millions)
    least = curve(var_by_cost, "Least VaR for the cost", palette.ACCENT, _VAR.hover)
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
        drawn, table, f"Forwards only · money {view.money.basis} · {sentences.settings_used(view)}"
    )


def find(request: Request) -> Outcome:
    view = request.view
    hedge, chosen, bounds = hedges.current(view), _chosen(view), _bounds(view)
    if view.query.errors or not chosen:
        raise AnalysisError("Choose at least one factor, and mend the fields that have a message.")
    best = analytics.minimum_var_ratios(
        hedges.outlook(view), chosen, bounds, hedge.ratios, option=hedge.option
    )
    # A ratio of zero is written as an empty parameter, which drops it from the link.
    query = {f"hedge.{name}": f"{round(100 * ratio, 1) or ''}" for name, ratio in best.items()}
    return Outcome("The sliders are now at the minimum-VaR hedge within your bounds.", query=query)


ACTIONS = {
    "best-hedge": find,
    "clear-hedge": lambda request: Outcome(query=hedges.as_query(request.view, Hedge())),
}
BLOCKS = [
    Block(
        "policy",
        "Find the best hedge",
        "Choose the factors, and the ratios that your policy allows. The other sliders stay as they are.",
        controls=policy_controls,
        downloads=False,
        tab="best",
    ),
    Chart(
        "curve",
        "VaR against the hedge ratio",
        "The other sliders stay as they are. The floor is the firm’s own risk, which no hedge removes.",
        ratio_curve,
        curve_controls,
        half=True,
        tab="best",
    ),
    Chart(
        "cost",
        "Risk against cost",
        "The least VaR that each budget can buy within your policy.",
        frontier,
        half=True,
        tab="best",
    ),
]
