"""Holdings in several of the study's firms."""

from dataclasses import replace

import numpy as np
import pandas as pd
from dash import html

import analytics
from analytics import AnalysisError, PortfolioVaR
from components.core.actions import Outcome, Request
from components.core.page import Answer, Block, Chart, Content, Figures, Node, Page
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures import palette
from components.figures.var_split import Scale, split_bars
from components.text import formats as fmt
from components.text.topics import sentences
from data.indices import with_portfolio

_FIRST_HOLDING, _FIRST_TRADE = 100, 25  # millions
_HELD_AT_FIRST = 12
_MOST = 1e9


def _default(view: View, firm: str) -> float | None:
    return (
        _FIRST_HOLDING
        if firm in [each.name for each in view.study.spec.firms[:_HELD_AT_FIRST]]
        else None
    )


def holdings(view: View) -> dict[str, float]:
    """In money, of the firms that have one."""
    typed = {
        f: view.query.entry(f"hold.{f}", -_MOST, _MOST, _default(view, f)) for f in view.study.firms
    }
    return {firm: millions * 1e6 for firm, millions in typed.items() if millions}


def _no_holding_on_date(view: View, results: dict[str, analytics.ComponentVaR]) -> str:
    """The date is the chosen firm's, which this page does not otherwise depend on."""
    firm = max(results, key=lambda name: results[name].dates[-1])
    dates = results[firm].dates
    return (
        f"No holding has a result on {fmt.day(view.date)}, the as-of date of {view.firm}. {firm} has "
        f"results from {fmt.day(dates[0])} to {fmt.day(dates[-1])}: choose it under Firm, with an "
        "as-of date in that span."
    )


def _combine(view: View, held: dict[str, float]) -> PortfolioVaR:
    results, failures = view.analysis.each_firm(view.analysis.result, list(held))
    current = {firm: each for firm, each in results.items() if view.has_result(each, view.date)}
    if results and not current:
        raise AnalysisError(_no_holding_on_date(view, results))
    if failures and not current:
        firm, reason = next(iter(failures.items()))
        raise AnalysisError(f"No holding has a result on any date. {firm}: {reason}")
    for firm, reason in failures.items():
        view.query.notify(f"{firm} is left out. {reason}")
    if absent := [firm for firm in results if firm not in current]:
        view.query.notify(
            f"Left out for want of a result on {fmt.day(view.date)}: {fmt.listing(absent)}. "
            "Another as-of date may include them."
        )
    outlooks = [analytics.outlook(each, view.date) for each in current.values()]
    return analytics.portfolio_var(outlooks, {firm: held[firm] for firm in current})


def _portfolio(view: View) -> PortfolioVaR:
    return _combine(view, holdings(view))


def _money(view: View) -> fmt.Money:
    """Of the gross holding, so that amounts are as fine as the portfolio's size warrants."""
    return fmt.Money(
        view.study.spec.currency, float(view.once(_portfolio).by_holding["holding"].abs().sum())
    )


def _cash(view: View, amount: float, *, signed: bool = False) -> str:
    money = view.once(_money)
    return money.of(amount / money.base, signed=signed)


def answer(view: View) -> Answer:
    found, money = view.once(_portfolio), view.once(_money)
    holding, source = (
        table["component_var"] / found.var for table in (found.by_holding, found.by_factor)
    )
    share = f"{fmt.percent(found.var / money.base)} of its {money.amount(money.base)} gross"
    return Answer(
        f"The portfolio {sentences.chance_of_loss(view)} {_cash(view, found.var)} ({share}) "
        f"in {sentences.span(view)}.",
        f"On {fmt.day(view.date)}, the holding with the most risk is {holding.idxmax()} "
        f"({fmt.percent(holding.max(), 0)}), and the largest source is {source.idxmax()} "
        f"({fmt.percent(source.max(), 0)}).",
    )


def figures(view: View) -> Content:
    found, base = view.once(_portfolio), view.once(_money).base
    alone = found.by_holding["standalone_var"].sum()
    pairs = found.specific_correlation.to_numpy()[np.tri(len(found.by_holding), k=-1, dtype=bool)]
    stats = [
        widgets.stat(
            title,
            widgets.pair(_cash(view, loss), fmt.percent(loss / base)),
            f"In {sentences.span(view)}",
        )
        for title, loss in (("Value at Risk", found.var), ("Expected shortfall", found.es))
    ]
    stats.append(
        widgets.stat(
            "Diversification saves",
            _cash(view, found.diversification),
            f"Held alone, the VaRs add up to {_cash(view, alone)}",
        )
    )
    together = widgets.stat(
        "Firm-specific correlation",
        fmt.number(pairs.mean()) if pairs.size else fmt.MISSING,
        f"On average. Without it VaR would read {_cash(view, found.var_if_independent)}"
        if pairs.size
        else "It takes two holdings",
    )
    return Content([*stats, together])


def grid(view: View) -> Node:
    cells = [
        controls.number(
            view, f"hold.{firm}", firm, _default(view, firm), placeholder="Not held", w="100%"
        )
        for firm in view.study.firms
    ]
    keep = forms.button("Analyse it like a firm", "save-portfolio", forms.of_study(view))
    return [
        html.Div(cells, className="holdings"),
        forms.row(forms.text("portfolio", "Save as", "My portfolio"), keep),
    ]


def save(request: Request) -> Outcome:
    view, name = request.view, request.text("portfolio")
    held = holdings(view)
    if view.query.errors or not name:
        raise AnalysisError("Give the portfolio a name, and mend any field that has a message.")
    saved = request.save(
        with_portfolio(request.entry.spec(), name, held),
        f"{name} is now in the Firm list.",
        firm=name,
    )
    return replace(saved, path="/")


def _scale(view: View) -> Scale:
    return Scale(f"VaR, {view.study.spec.currency} million", ",~r", ",.2f")


def _bars(view: View, table: pd.DataFrame, colours: dict[str, str]) -> Content:
    parts, total = table["component_var"], view.once(_portfolio).var
    texts = [f"{_cash(view, part)} · {fmt.percent(part / total, 0)}" for part in parts]
    alone = table["standalone_var"] / 1e6 if "standalone_var" in table else None
    drawn = split_bars(parts / 1e6, alone, texts, colours, _scale(view), view.theme, "Held alone")
    note = sentences.settings_used(view)
    if alone is not None and (parts / 1e6 > 1.001 * alone).any():
        note += " · a bar passes its tick because the horizon rule damps a larger loss more"
    return Content(drawn, table, note)


def by_holding(view: View) -> Content:
    table = view.once(_portfolio).by_holding
    return _bars(view, table, dict.fromkeys(table.index, palette.SERIES[-1]))


def by_factor(view: View) -> Content:
    return _bars(view, view.once(_portfolio).by_factor, view.colours)


def _table(view: View, table: pd.DataFrame, titles: dict[str, str]) -> Content:
    rows = [
        [name, *(_cash(view, value) for value in table.loc[name, list(titles)])]
        for name in table.index
    ]
    total = ["Total", *(_cash(view, table[column].sum()) for column in titles)]
    header = [str(table.index.name).capitalize(), *titles.values()]
    return Content(widgets.table(header, rows, [total]), table, sentences.settings_used(view))


_PARTS = {"component_var": "VaR", "component_es": "Expected shortfall"}


def holding_table(view: View) -> Content:
    return _table(
        view,
        view.once(_portfolio).by_holding,
        {"holding": "Holding", "standalone_var": "VaR alone"} | _PARTS,
    )


def factor_table(view: View) -> Content:
    return _table(view, view.once(_portfolio).by_factor, _PARTS)


def trade_controls(view: View) -> Node:
    symbol = fmt.Money(view.study.spec.currency).symbol
    return [
        controls.select(view, "trade", "Firm to trade", {firm: firm for firm in view.study.firms}),
        controls.number(view, "amount", f"Buy, {symbol}m", _FIRST_TRADE),
    ]


def trade(view: View) -> Content:
    firm = view.query.choice("trade", view.study.firms)
    amount = 1e6 * (view.query.entry("amount", -_MOST, _MOST, _FIRST_TRADE) or 0)
    found = view.once(_portfolio)
    if firm not in found.by_holding.index:
        found = _combine(view, {firm: 0} | holdings(view))
    if firm not in found.by_holding.index:
        raise AnalysisError(f"{firm} has no result on this date, so it cannot be traded.")
    estimated, exact = found.trade(firm, amount)
    deal = f"{'Buying' if amount >= 0 else 'Selling'} {view.once(_money).amount(abs(amount))} of {firm}"
    text = (
        f"{deal} changes VaR by {_cash(view, exact, signed=True)}, to {_cash(view, found.var + exact)}. "
        f"Marginal VaR estimates {_cash(view, estimated, signed=True)}."
    )
    data = pd.DataFrame([{"firm": firm, "amount": amount, "estimated": estimated, "exact": exact}])
    return Content(html.P(text, className="trades"), data)


PAGE = Page(
    "/portfolio",
    "Portfolio",
    "Decide",
    answer,
    [
        Figures("figures", figures),
        Block(
            "holdings",
            "Holdings",
            "In millions of the reporting currency. A negative amount is short.",
            controls=grid,
            half=True,
            downloads=False,
        ),
        Block("trade", "Try a trade", "A negative amount sells.", trade, trade_controls, half=True),
        Chart(
            "holding",
            "By holding",
            "The gap between a bar and its tick is what diversification saves.",
            by_holding,
            half=True,
        ),
        Chart(
            "factor",
            "By source",
            "The same VaR, split by where it comes from.",
            by_factor,
            half=True,
        ),
        Block(
            "holding-table",
            "Holdings in figures",
            "Each holding’s part of the portfolio’s risk.",
            holding_table,
            half=True,
        ),
        Block(
            "factor-table",
            "Sources in figures",
            "Each source’s part of the portfolio’s risk.",
            factor_table,
            half=True,
        ),
    ],
    actions={"save-portfolio": save},
    about_firm=False,
    carried=("hold.",),
)
