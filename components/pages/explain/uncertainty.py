"""Bands around the components."""

import pandas as pd

import analytics
from components.core.page import Answer, Chart, Content
from components.core.view import View
from components.figures.explain import ranges
from components.figures.var_split import Scale
from components.text import formats as fmt
from components.text.topics import hedges, sentences


def _bands(view: View) -> pd.DataFrame:
    return analytics.component_bands(view.once(hedges.outlook))


def answer(view: View) -> Answer:
    table, money = view.once(_bands).drop(view.unexplained), view.money
    factor = sentences.leading_factor(view)
    part, lower, upper = (money.brief(table[column][factor]) for column in table.columns)
    covers_zero = (table["lower"] <= 0) & (table["upper"] >= 0)
    detail = money.explained
    if unsure := list(table.index[covers_zero]):
        detail = f"For {fmt.listing(unsure)}, the part is {sentences.INDISTINCT}. {detail}"
    return Answer(
        f"{factor} adds {part} to {fmt.possessive(view.firm)} VaR, within a band of {lower} to {upper}.",
        detail,
    )


def chart(view: View) -> Content:
    table, money = view.once(_bands), view.money
    texts = [
        f"{money.brief(lower)} to {money.brief(upper)}" for _, lower, upper in table.to_numpy()
    ]
    drawn = ranges(table, texts, view.colours, Scale("VaR, % of market value"), view.theme)
    method = (
        "95% of 4,000 splits, each with exposures drawn from their estimated uncertainty; "
        "volatilities and correlations are taken as known"
    )
    return Content(
        drawn, table, f"{method} · money {money.basis} · {sentences.settings_used(view)}"
    )


BLOCKS = [
    Chart(
        "bands",
        "Components with their bands",
        "Exposures are estimates, so each part could lie anywhere along its whisker.",
        chart,
        tab="bands",
    )
]
