"""The portfolio's risk in words, figures and charts, and what a trade would do to it."""

import pandas as pd
from dash import html

from analytics import SECTOR, AnalysisError, PortfolioVaR
from components.core.page import Answer, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures import palette
from components.figures.var_split import Scale, split_bars
from components.pages.portfolio import holdings
from components.text import formats as fmt
from components.text.topics import sentences

_FIRST_TRADE = 25  # millions
# A bar must be this many times its tick to pass it by more than rounding.
_VISIBLY_LONGER = 1.001
_PARTS = {"component_var": "VaR", "component_es": "Expected shortfall"}


def _risk(view: View) -> PortfolioVaR:
    return view.once(holdings.portfolio).risk


def _money(view: View) -> fmt.Money:
    """Money on the base of the gross holding, so that a small portfolio gets finer amounts."""
    return fmt.Money(view.study.spec.currency, view.once(holdings.portfolio).gross)


def _cash(view: View, amount: float, *, signed: bool = False) -> str:
    money = view.once(_money)
    return money.of(amount / money.base, signed=signed)


def answer(view: View) -> Answer:
    portfolio, money = view.once(holdings.portfolio), view.once(_money)
    var, holding, source = portfolio.risk.var, portfolio.holding_shares, portfolio.source_shares
    share = f"{fmt.percent(var / money.base)} of its {money.amount(money.base)} gross"
    return Answer(
        f"The portfolio {sentences.chance_of_loss(view)} {_cash(view, var)} ({share}) "
        f"in {sentences.span(view)}.",
        f"On {fmt.day(view.date)}, the holding with the most risk is {holding.idxmax()} "
        f"({fmt.percent(holding.max(), 0)}), and the largest source is {source.idxmax()} "
        f"({fmt.percent(source.max(), 0)}).",
    )


def figures(view: View) -> Content:
    portfolio = view.once(holdings.portfolio)
    found = portfolio.risk
    stats = [
        widgets.stat(
            title,
            widgets.pair(_cash(view, loss), fmt.percent(loss / portfolio.gross)),
            f"In {sentences.span(view)}",
        )
        for title, loss in (("Value at Risk", found.var), ("Expected shortfall", found.es))
    ]
    stats.append(
        widgets.stat(
            "Diversification saves",
            _cash(view, found.diversification),
            f"Held alone, the VaRs add up to {_cash(view, portfolio.standalone_var)}",
        )
    )
    if len(found.by_holding) > 1:
        note = f"On average. Without it VaR would read {_cash(view, found.var_if_independent)}"
    else:
        note = "It takes two holdings"
    correlation = fmt.number(portfolio.mean_specific_correlation)
    # With a sector, this is the correlation of that source and the firm-specific one together.
    has_sector = SECTOR in portfolio.source_shares and SECTOR not in view.study.factors
    title = "Correlation beyond the factors" if has_sector else "Firm-specific correlation"
    stats.append(widgets.stat(title, correlation, note))
    return Content(stats)


def _scale(view: View) -> Scale:
    return Scale(f"VaR, {view.study.spec.currency} million", ",~r", ",.2f")


def _bars(view: View, table: pd.DataFrame, colours: dict[str, str]) -> Content:
    parts, total = table["component_var"], _risk(view).var
    texts = [f"{_cash(view, part)} · {fmt.percent(part / total, 0)}" for part in parts]
    alone = table["standalone_var"] / 1e6 if "standalone_var" in table else None
    drawn = split_bars(parts / 1e6, alone, texts, colours, _scale(view), view.theme, "Held alone")
    note = sentences.settings_used(view)
    if alone is not None and (parts / 1e6 > _VISIBLY_LONGER * alone).any():
        note += " · a bar passes its tick because losses do not grow in proportion over the horizon"
    return Content(drawn, table, note)


def by_holding(view: View) -> Content:
    table = _risk(view).by_holding
    return _bars(view, table, dict.fromkeys(table.index, palette.SERIES[-1]))


def by_factor(view: View) -> Content:
    return _bars(view, _risk(view).by_factor, view.colours)


def _table(view: View, table: pd.DataFrame, titles: dict[str, str]) -> Content:
    rows = [
        [name, *(_cash(view, value) for value in table.loc[name, list(titles)])]
        for name in table.index
    ]
    total = ["Total", *(_cash(view, table[column].sum()) for column in titles)]
    header = [str(table.index.name).capitalize(), *titles.values()]
    return Content(widgets.table(header, rows, [total]), table, sentences.settings_used(view))


def holding_table(view: View) -> Content:
    return _table(
        view,
        _risk(view).by_holding,
        {"holding": "Holding", "standalone_var": "VaR alone"} | _PARTS,
    )


def factor_table(view: View) -> Content:
    return _table(view, _risk(view).by_factor, _PARTS)


def trade_controls(view: View) -> Node:
    symbol = fmt.Money(view.study.spec.currency).symbol
    return [
        controls.select(view, "trade", "Firm to trade", {firm: firm for firm in view.study.firms}),
        controls.number(view, "amount", f"Buy, {symbol}m", _FIRST_TRADE),
    ]


def trade(view: View) -> Content:
    firm = view.query.choice("trade", view.study.firms)
    most = holdings.MOST_MILLIONS
    amount = 1e6 * (view.query.entry("amount", -most, most, _FIRST_TRADE) or 0)
    found = _risk(view)
    if firm not in found.by_holding.index:
        # A firm that is not held joins with a holding of zero, which gives it a marginal VaR.
        found = holdings.portfolio_of(view, {firm: 0} | holdings.amounts(view)).risk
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
