"""The sheets on a budget's cash and its hedges. None of them needs a share."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from analytics.cashflow import review
from analytics.cashflow.instruments import fair_value_changes
from components.core.view import View
from components.reports.deck.treasury import running_order
from components.reports.deck.treasury_slides import assumptions
from components.reports.excel.sheet import AMOUNT, PERCENT, WHOLE, Listed, Sheet
from components.text.topics import budgets, cash_flow_changes, cash_flow_stresses, cover, tickets
from components.text.topics import cash_flow_outlook as outlook

_PRICE, _VOLUME = "#,##0.00###", "#,##0.00"
_MEASURES = {
    "against_budget": "Against budget",
    "cfar": "Cash flow at risk",
    "es": "Expected shortfall",
}
_COVER = {
    "direction": "The firm",
    "unit": "Unit",
    "exposure": "Exposure",
    "hedged": "Hedged",
    "cover": "Cover",
    "swaps": "Swaps",
    "options": "Options",
    "proxies": "Proxies",
}
_PRICES = {
    "price_unit": "Price unit",
    "budget_price": "Budget price",
    "forward_price": "Forward",
    "hedged_price": "Hedged price",
    "blended_price": "Blended price",
}
_TRADE = {
    "id": "Id",
    "market": "Market",
    "type": "Type",
    "side": "Side",
    "volume": "Volume",
    "unit": "Unit",
    "per": "Per",
    "first": "First",
    "last": "Last",
    "strike": "Strike",
    "strike2": "Strike2",
    "price_unit": "Price unit",
    "covers": "Covers",
}
_FORMATS = {
    **dict.fromkeys(["Exposure", "Hedged", "Volume"], _VOLUME),
    **dict.fromkeys([*_PRICES.values(), "Strike", "Strike2", "Premium"], _PRICE),
    **dict.fromkeys(["Trades", "Months with too little", "Months with too much"], WHOLE),
}
_INSTRUMENTS = (
    "The hedges alone, without the cash flows that they hedge, so a buyer’s hedges gain when its "
    "costs rise. All months that are not over count. One market’s forwards move at a time, and a "
    "currency also moves the trades that settle in it. Values are undiscounted, with no smile and "
    "no credit adjustment. This can support an IFRS 7 or SEC Item 305 note, but makes no claim of "
    "compliance: it leaves out debt and other instruments, and does not tell profit from equity."
)


def _named(table: pd.DataFrame, headings: Mapping[str, str]) -> pd.DataFrame:
    return table[list(headings)].rename(columns=headings)


def _in_money(view: View, headings: Mapping[str, str]) -> dict[str, str]:
    return {key: f"{title}, {view.study.spec.currency}" for key, title in headings.items()}


def _summary(view: View) -> Sheet:
    risk, chance = view.treasury.risk(), "Chance of missing the budget"
    rows = {
        **_in_money(view, _MEASURES),
        **_in_money(view, {"bad_case": f"{outlook.odds(risk.confidence)} case against budget"}),
        "chance_below_budget": chance,
    }
    figures = {f"Budgeted net cash, {view.study.spec.currency}": [risk.budget_cash] * 2}
    for name, title in rows.items():
        figures[title] = [getattr(risk, name), getattr(risk, f"{name}_unhedged")]
    sides = ["With hedges", "Without hedges"]
    table = pd.DataFrame(figures, sides).T.rename_axis("Measure")
    formats = dict.fromkeys(sides, AMOUNT)
    return Sheet(outlook.headline(view), table, formats, {chance: PERCENT})


def _cover_by_market(view: View) -> Sheet:
    outside = {"months_below": "Months with too little", "months_above": "Months with too much"}
    table = _named(view.treasury.cover_by_market(), _COVER | outside | _PRICES)
    remark = (
        "Volumes and prices are those of the window’s open months, and a rate’s volume is its "
        "average balance. The policy is checked in every month of the budget."
    )
    headline = cover.cover_answer(view).headline
    return Sheet(headline, table.rename_axis("Market"), _FORMATS, remark=remark)


def _cover_by_month(view: View) -> Sheet:
    policy = {
        "minimum": "Minimum",
        "maximum": "Maximum",
        "status": "Status",
        "breach_from": "Outside policy from",
    }
    table = _named(
        cover.months_ahead(view), {"market": "Market", "month": "Month"} | _COVER | policy | _PRICES
    )
    remark = f"{cover.breaches_now(view)} {cover.next_breach(view)}".strip()
    return Sheet(cover.policy_verdict(view), table.set_index("Market"), _FORMATS, remark=remark)


def _trades(table: pd.DataFrame, more: Mapping[str, str]) -> pd.DataFrame:
    """Trades with their months as dates. Without a column ``per``, volumes are a month's."""
    months = {name: pd.PeriodIndex(table[name], freq="M") for name in ("first", "last")}
    table = table.assign(per=table.get("per", "month"), **months)
    return _named(table, {**_TRADE, **more}).set_index("Id")


def _hedge_book(view: View) -> Sheet:
    values = _in_money(view, {"value": "Value", "settled": "Settled"})
    table = _trades(view.treasury.trade_values(), values)
    return Sheet("Each trade, valued at the forwards and not discounted.", table, _FORMATS)


def _fan(view: View) -> Sheet:
    treasury = view.treasury
    odds, table = outlook.odds(treasury.confidence), treasury.fan()
    headings = {
        "budget": "Budgeted net cash",
        "low": f"{odds} bad case",
        "lower_quartile": "Lower quartile",
        "expected": "Expected",
        "upper_quartile": "Upper quartile",
        "high": f"{odds} good case",
    }
    remark = "All amounts are cumulative. After the first column, they are against the budget."
    if outlook.is_later(view):
        table = table.assign(realised=treasury.realised()["hedged"], now=treasury.expected_path())
        headings |= {"realised": "What happened", "now": "Expected now"}
        remark += " The range is that of the budget’s own date."
    table = _named(table, _in_money(view, headings)).rename_axis("To the end of")
    return Sheet(outlook.fan_answer(view).headline, table, remark=remark)


def _parts(view: View, table: pd.DataFrame) -> pd.DataFrame:
    headings = {
        name + suffix: f"{title} {side}"
        for name, title in _MEASURES.items()
        for suffix, side in (("", "with hedges"), ("_unhedged", "without hedges"))
    }
    return _named(table, _in_money(view, headings))


def _by_market(view: View) -> Sheet:
    table = _parts(view, view.treasury.risk().by_market).rename_axis("Market")
    return Sheet("The cash against budget and at risk, by market.", table)


def _by_quarter(view: View) -> Sheet:
    table = _parts(view, view.treasury.risk().by_quarter).rename_axis("Quarter")
    return Sheet("The cash against budget and at risk, by when it is paid.", table)


def _with_moves(view: View, table: pd.DataFrame) -> pd.DataFrame:
    """A table by market, with the standard move in words as its first column."""
    rates = [cash_flow_stresses.is_rate(view, market) for market in table.index]
    moves = ["100 basis points" if is_rate else "10%" for is_rate in rates]
    return table.assign(Move=moves)[["Move", *table.columns]].rename_axis("Market")


def _sensitivities(view: View) -> Sheet:
    headings = {
        "up": "Up with hedges",
        "down": "Down with hedges",
        "up_unhedged": "Up without hedges",
        "down_unhedged": "Down without hedges",
    }
    table = _with_moves(view, _named(view.treasury.sensitivities(), _in_money(view, headings)))
    remark = (
        "Changes in the window’s cash, with options at their payoff. A currency that goes up is "
        f"worth more in {view.study.spec.currency}."
    )
    return Sheet(cash_flow_stresses.sensitivities_answer(view).headline, table, remark=remark)


def _instruments(view: View) -> Sheet:
    money = {"value": "Fair value", "up": "Change if up", "down": "Change if down"}
    table = _named(
        fair_value_changes(view.treasury.marked), {"trades": "Trades"} | _in_money(view, money)
    )
    headline = "How the fair value of the instruments alone moves with each market."
    context = budgets.prices_of(view)
    return Sheet(headline, _with_moves(view, table), _FORMATS, remark=_INSTRUMENTS, context=context)


def _change(view: View) -> Sheet:
    told, values = cash_flow_changes.answer(view), cash_flow_changes.bars(view)[0]
    table = values.rename_axis("Step").to_frame(f"Cash flow at risk, {view.study.spec.currency}")
    return Sheet(told.headline, table, remark=told.detail)


def _changed_trades(view: View) -> Sheet:
    table = _trades(view.once(cash_flow_changes.bridge).trades, {"change": "Change"})
    return Sheet(cash_flow_changes.trades_sentence(view), table, _FORMATS)


def _proposed_trades(view: View) -> Sheet:
    tried = view.once(tickets.tried_proposal)
    told = tickets.ticket_answer(view, tickets.proposed_key(view), tried)
    ticket = tried.ticket.assign(cost=review.premiums(view.treasury.marked, tried.ticket))
    table = _trades(ticket, {"premium": "Premium"} | _in_money(view, {"cost": "Premium to pay"}))
    return Sheet(told.headline, table, _FORMATS, remark=f"{told.detail} {tickets.TERMS}.".strip())


def _about(view: View) -> Sheet:
    table = pd.Series(assumptions(view)).rename_axis("Topic").to_frame("Text")
    return Sheet("How the cash flow figures were made.", table)


_OF_TRADES = (_hedge_book, _instruments)
_SHEETS = (
    Listed("Cash flow at risk", "cash-answer", _summary),
    Listed("Cover by market", "cash-cover", _cover_by_market),
    Listed("Cover by month", "cash-cover", _cover_by_month),
    Listed("Hedge book", "cash-cover", _hedge_book),
    Listed("Cash by month", "cash-fan", _fan),
    Listed("Cash by market", "cash-split", _by_market),
    Listed("Cash by quarter", "cash-split", _by_quarter),
    Listed("Cash sensitivities", "cash-sensitivities", _sensitivities),
    Listed("Instruments alone", "cash-sensitivities", _instruments),
    Listed("What changed", "cash-change", _change),
    Listed("Trades that changed", "cash-change", _changed_trades),
    Listed("Proposed trades", "cash-trades", _proposed_trades),
    Listed("About the budget", "cash-about", _about),
)


def sheets(view: View) -> list[Listed]:
    """The sheets of the slides that apply. Without trades there are none to value."""
    slides = {topic.name for topic in running_order(view)}
    listed = [each for each in _SHEETS if each.slide in slides]
    if view.treasury.trade_values().empty:
        return [each for each in listed if each.build not in _OF_TRADES]
    return listed


def build(listed: Listed, view: View) -> Sheet:
    sheet = listed.build(view)
    context = f"{view.treasury.spec.name} · {sheet.context or budgets.settings_used(view)}"
    return replace(sheet, context=context, currency=view.study.spec.currency)
