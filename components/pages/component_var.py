"""VaR by source, for every firm and date."""

from dataclasses import replace

import pandas as pd

from components.core.page import Block, Chart, Content, Node, Page
from components.core.view import View
from components.elements import controls, widgets
from components.figures import palette
from components.figures.factors import factor_lines
from components.figures.var_split import Scale
from components.pages.stacks import stacked
from components.text import formats as fmt
from components.text.topics import sentences

_UNITS = {"percent": "Percent", "money": "Money", "share": "Share of risk"}
_GROUPS = {"factor": "By factor", "category": "By category"}
_FIRMS = {"all": "All firms", "one": "This firm"}
_SCALES = {"shared": "One scale", "own": "Own scales"}
_MARGINAL_STEP = 0.1


def stack_controls(view: View) -> Node:
    return [
        controls.segmented(view, "unit", "Unit", _UNITS),
        controls.segmented(view, "group", "Grouping", _GROUPS),
        controls.segmented(view, "firms", "Firms shown", _FIRMS),
        controls.segmented(view, "scale", "Scale", _SCALES),
        controls.firm_pages(view),
    ]


def stack(view: View) -> Content:
    unit = view.query.choice("unit", _UNITS)
    by_category = view.query.choice("group", _GROUPS) == "category"
    results = view.results if view.query.choice("firms", _FIRMS) == "all" else {}
    categories = {
        each.name: palette.CATEGORIES[each.category] for each in view.study.spec.model_factors
    }
    parts = {}
    for firm, result in (results or {view.firm: view.result}).items():
        values = result.grouped(categories) if by_category else result.component_var
        if unit == "share":
            values = values.div(result.var, axis=0)
        elif unit == "money":
            values = values * view.money_of(firm).base / 1e6
        parts[firm] = values
    scale = {
        "percent": Scale("VaR, % of market value"),
        "money": Scale(f"VaR, {view.study.spec.currency} million", ",~r", ",.1f"),
        "share": Scale("Share of risk", ".0%", ".0%"),
    }[unit]
    colours = palette.category_colours() if by_category else view.colours
    # All panels share one legend, so a firm without peers gets an empty layer for the sector.
    layers = max((values.columns for values in parts.values()), key=len)
    parts = {firm: values.reindex(columns=layers, fill_value=0) for firm, values in parts.items()}
    basis = f"{_money_basis(view, list(parts))} · " if unit == "money" else ""
    used = basis + sentences.settings_used(view)
    share_y = view.query.choice("scale", _SCALES) == "shared"
    content = stacked(view, parts, colours, scale, used, share_y=share_y)
    return replace(content, data=lambda: pd.concat(parts, names=["firm", "date"]))


def _money_basis(view: View, firms: list[str]) -> str:
    unvalued = [firm for firm in firms if not view.money_of(firm).market_value]
    given = "Money on each firm’s market value on the as-of date, the same at every date"
    if not unvalued:
        return given
    basis = view.money_of(unvalued[0]).basis
    return f"Money {basis}" if unvalued == firms else f"{given}; {fmt.listing(unvalued)} {basis}"


def marginal(view: View) -> Content:
    values = view.result.marginal_var.drop(columns=view.unexplained) * _MARGINAL_STEP
    scale = Scale("Change in VaR, % of market value", ".2~%")
    drawn = factor_lines(values, view.colours, scale, view.date, view.theme)
    return Content(drawn, values, sentences.settings_used(view))


def table(view: View) -> Content:
    now, money = view.now, view.money

    def amount(fraction: float) -> Node:
        return widgets.pair(money.of(fraction), fmt.percent(fraction, 2))

    rows = [
        [
            widgets.source(str(name), view.colours[str(name)]),
            fmt.number(row["exposure"]),
            fmt.percent(row["volatility"], 2),
            fmt.MISSING
            if name in view.unexplained
            else amount(row["marginal_var"] * _MARGINAL_STEP),
            amount(row["component_var"]),
            fmt.percent(row["share"], 0),
            amount(row["incremental_var"]),
        ]
        for name, row in now.table.iterrows()
    ]
    volatility = fmt.percent(view.result.volatility[now.date], 2)
    total = ["Total", "", volatility, "", amount(now.var), "100%", widgets.quiet("do not add up")]
    terms = "Exposure", "Volatility", "Marginal VaR", "Component VaR"
    header = ["Source", *terms, "Share of risk", "Incremental VaR"]
    used = f"{view.firm} on {fmt.day(now.date)} · money {money.basis}"
    return Content(
        widgets.table(header, rows, [total]),
        now.table.rename_axis("factor"),
        f"{used} · {sentences.settings_used(view)}",
    )


PAGE = Page(
    "/component-var",
    "Component VaR",
    "Share price",
    sentences.main_source,
    [
        Chart(
            "stack",
            "Value at Risk by source",
            "Colours below zero offset risk, and the line is the sum. The legend hides a source.",
            stack,
            stack_controls,
            dated=True,
        ),
        Chart(
            "marginal",
            "Marginal VaR",
            "How much the chosen firm’s VaR would change with 0.1 more exposure to a factor.",
            marginal,
            dated=True,
        ),
        Block(
            "table",
            "The split on the as-of date",
            "Components add up to VaR. Marginal VaR is per 0.1 of exposure; incremental VaR is "
            "what removing the exposure would save.",
            table,
        ),
    ],
)
