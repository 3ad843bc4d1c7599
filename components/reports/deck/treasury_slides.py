"""The slides on a budget's cash and its hedges. None of them needs a share."""

import pandas as pd

from components.core.view import View
from components.figures import palette
from components.reports import facts
from components.reports.plots import Cover, Fan, Plot
from components.reports.slide import Slide, Stat
from components.text import formats as fmt
from components.text.topics import (
    budgets,
    cash_flow_changes,
    cash_flow_stresses,
    cover,
    tickets,
    trades,
)
from components.text.topics import cash_flow_outlook as outlook

_METHOD = (
    "Cash flow at risk is expected cash less its quantile, after RiskMetrics’ CorporateMetrics "
    "(1999). Each month’s average price is simulated around its forward. Volatilities and "
    "correlations come from up to five years of weekly changes, unless the budget states them."
)
_LIMITS = (
    "Volumes are taken as forecast, and nothing is discounted or taxed. Losses can exceed cash flow "
    "at risk. It is not an IFRS 7 or SEC Item 305 disclosure."
)
_MOST_STRIPS = 8
_MOST_MARKETS = 8


def _bars(view: View, values: pd.Series, colours: list[str], title: str, texts: list[str]) -> Plot:
    currency = view.study.spec.currency
    return Plot("bars", values.to_frame(title), colours, title, texts, currency=currency)


def _with_and_without(view: View, hedged: float, unhedged: float) -> str:
    said = budgets.cash(view, hedged, signed=True)
    if not view.treasury.has_hedges():
        return said
    if not unhedged:
        return f"{said} (all from hedges)"
    return f"{said} (unhedged {budgets.cash(view, unhedged, signed=True)})"


def _riskiest_first(view: View, table: pd.DataFrame) -> pd.DataFrame:
    """The rows in the order of their ``market``, so that what does not fit matters least."""
    order = budgets.riskiest_first(view, table["market"])
    return table.sort_values("market", key=lambda names: names.map(order.index), kind="stable")


def _policy_stat(view: View) -> Stat:
    if not cover.has_policy(view):
        return Stat("Policy", "None", "No band applies to the months ahead")
    runs = cover.breaches(view)
    if len(outside := runs["market"][runs["since"].isna()].unique()):
        return Stat("Policy", "Outside", f"For {fmt.listing(outside, 4)}", "bad")
    until = f"Until {fmt.day(runs['since'].min())}" if len(runs) else "In every month"
    return Stat("Policy", "Within", until, "good")


def answer(view: View) -> Slide:
    risk = view.treasury.risk()
    bad_case = f"{outlook.odds(risk.confidence)} case"
    net = "outflow" if risk.budget_cash < 0 else "inflow"
    basis = f"Budgeted {net} {budgets.cash(view, abs(risk.budget_cash))}"
    if not view.treasury.has_budget_prices:
        made = fmt.day(view.treasury.date_range[0])
        basis = f"No budget prices: against those of {made}, unhedged"
    stats = [
        Stat("Against budget", budgets.cash(view, risk.against_budget, signed=True), basis),
        Stat(
            "Cash flow at risk",
            budgets.cash(view, risk.cfar),
            f"Expected shortfall {budgets.cash(view, risk.es)}",
        ),
        Stat(
            "Chance of a miss",
            outlook.chance(risk.chance_below_budget),
            "Of ending below budget",
        ),
        _policy_stat(view),
    ]
    cases = {"Expected": risk.against_budget, bad_case: risk.bad_case}
    colours = [palette.ACCENT, palette.ALERT]
    if view.treasury.has_hedges():
        cases[f"{bad_case} without the hedges"] = risk.bad_case_unhedged
        colours.append(palette.GREY)
    texts = [budgets.cash(view, amount, signed=True) for amount in cases.values()]
    return Slide(
        "Cash flow at risk",
        outlook.headline(view),
        footnote=budgets.settings_used(view),
        stats=stats,
        plot=_bars(view, pd.Series(cases), colours, "Cash against budget", texts),
        guide="Zero is the budget. The first bar is what today’s forwards have already won or lost. "
        "Cash flow at risk is the distance from there to the second bar.",
    )


def cover_and_policy(view: View) -> Slide:
    treasury = view.treasury
    months = _riskiest_first(view, cover.months_ahead(view))
    headline, reading = cover.policy_verdict(view), [cover.covered(view), cover.next_breach(view)]
    if not cover.has_policy(view):
        headline, reading = cover.covered(view), [headline]
    return Slide(
        "Cover against policy",
        headline,
        " ".join(filter(None, reading)),
        f"{budgets.prices_of(view)} · options and proxies count as cover",
        plot=Cover(months, budgets.colours(view), treasury.marked.window[-1].end_time),
    )


def fan(view: View) -> Slide:
    treasury, told = view.treasury, outlook.fan_answer(view)
    expected_now = treasury.expected_path() if outlook.is_later(view) else None
    realised, currency = treasury.realised()["hedged"], view.study.spec.currency
    return Slide(
        "Cash against budget",
        told.headline,
        told.detail,
        outlook.fan_settings(view),
        plot=Fan(treasury.fan(), realised, expected_now, treasury.confidence, currency),
    )


def split(view: View) -> Slide:
    told, colours = outlook.split_answer(view), budgets.colours(view)
    parts = view.treasury.risk().by_market["cfar"].iloc[:-1]
    parts = parts[parts.round() != 0].sort_values(key=abs, ascending=False)
    shown, rest = (
        parts.iloc[:_MOST_MARKETS].sort_values(ascending=False),
        parts.iloc[_MOST_MARKETS:],
    )
    if len(rest):
        shown[fmt.count(len(rest), "other market")] = rest.sum()
    texts = [budgets.cash(view, part) for part in shown]
    of_bars = [colours.get(name, palette.GREY) for name in shown.index]
    return Slide(
        "Cash flow at risk by market",
        told.headline,
        told.detail,
        budgets.settings_used(view),
        plot=_bars(view, shown, of_bars, "Part of cash flow at risk", texts),
        guide="The bars add up to cash flow at risk. A market counts for more when it is large, "
        "volatile and little hedged, and when it moves with the others.",
    )


def sensitivities(view: View) -> Slide:
    """Each market's move against the firm. The workbook has both directions."""
    told, colours = cash_flow_stresses.sensitivities_answer(view), budgets.colours(view)
    moves = cash_flow_stresses.standard_moves(view).sort_values(["hedged", "unhedged"])
    adverse = moves.drop_duplicates("market")
    shown = _riskiest_first(view, adverse).iloc[:_MOST_MARKETS]
    texts = [_with_and_without(view, *row) for row in shown[["hedged", "unhedged"]].to_numpy()]
    of_bars = [colours[market] for market in shown["market"]]
    used = [budgets.settings_used(view, confidence=False), "options count at their payoff"]
    if len(shown) < len(adverse):
        used.append(f"the {len(shown)} riskiest of {len(adverse)} markets")
    return Slide(
        "What moves the cash",
        told.headline,
        told.detail,
        " · ".join(used),
        plot=_bars(view, shown["hedged"], of_bars, "Change in cash", texts),
        guide="Each bar moves one market against the firm, with the hedges in place. The moves are "
        "not equally likely: 10% is common for a commodity, and rare for a currency.",
    )


def change(view: View) -> Slide:
    told = cash_flow_changes.in_brief(view)
    values, ends, texts = cash_flow_changes.bars(view)
    title, colours = "Cash flow at risk", palette.step_colours(values, ends)
    currency = view.study.spec.currency
    return Slide(
        "Why cash flow at risk changed",
        told.headline,
        told.detail,
        f"{budgets.settings_used(view)} · {cash_flow_changes.ORDER}",
        plot=Plot("waterfall", values.to_frame(title), colours, title, texts, ends, currency),
        guide="Read from the earlier figure on the left to today’s on the right. Orange steps add "
        "risk and green ones remove it. Risk also falls when a loss has come true.",
    )


def proposed_trades(view: View) -> Slide:
    key, tried = tickets.proposed_key(view), view.once(tickets.tried_proposal)
    told = tickets.ticket_answer(view, key, tried)
    if tried.ticket.empty:
        notes = {"Cover": cover.covered(view), "Ahead": cover.next_breach(view)}
        shown = {heading: text for heading, text in notes.items() if text}
        return Slide("Proposed trades", told.headline, "", budgets.prices_of(view), notes=shown)
    ticket = _riskiest_first(view, tried.ticket)
    header, *strips = trades.strip_table(view.treasury.marked, ticket)
    in_full = "the workbook has every trade"
    if len(strips) > _MOST_STRIPS:
        in_full = f"the first {_MOST_STRIPS} of {len(strips)} strips · {in_full}"
    return Slide(
        "Proposed trades",
        told.headline,
        told.detail,
        f"{tickets.TERMS} · {in_full}",
        table=[header, *strips[:_MOST_STRIPS]],
        guide="A strip is one deal over several months. Its strike is the average of the months’ "
        "own. The prices are the model’s, so ask the banks for theirs before dealing.",
    )


def assumptions(view: View) -> dict[str, str]:
    """The notes that every export about a budget carries, by heading."""
    treasury, spec = view.treasury, view.treasury.spec
    remarks = list(treasury.notes())
    notes = {
        "As of": f"{fmt.day(treasury.marked.date)}. The budget “{spec.name}”, with the forecast "
        f"and trades of {fmt.day(pd.Timestamp(spec.as_of))}, in the study {view.study.spec.name}.",
        "Settings": budgets.settings_used(view),
        "Volatilities": budgets.volatilities(view),
    }
    has_share_notes = view.study.firms and "about" not in view.study.spec.deck.hidden
    if not has_share_notes:
        notes |= facts.data_notes(view)
        remarks += view.query.notices
    notes |= {"Notes": " ".join(dict.fromkeys(remarks)), "Method": _METHOD, "Limits": _LIMITS}
    return {heading: text for heading, text in notes.items() if text}


def about(view: View) -> Slide:
    return Slide("About", "How the cash flow figures were made.", notes=assumptions(view))
