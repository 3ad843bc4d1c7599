"""The hedge book in words: its cover and policy, its prices, its value and its proxies."""

from typing import Any

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow import review
from analytics.cashflow.marking import TOTAL
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import budgets, trades

MOST_DISCOUNT_RATE = 50
PRICE_VERDICTS = {
    1: ("Better than budget", "good"),
    0: ("On budget", "good"),
    -1: ("Worse than budget", "bad"),
}
_MOST_NAMED = 4


def open_markets(view: View) -> pd.DataFrame:
    """The cover of each market that has an exposure left in the window, the riskiest first."""
    treasury = view.treasury
    table = treasury.cover_by_market()
    table = table[table["exposure"] > 0]
    risks = treasury.risk().by_market["cfar_unhedged"][table.index].abs()
    return table.loc[risks.sort_values(ascending=False, kind="stable").index]


def nothing_open(view: View) -> str:
    return f"No exposure is left to cover in {view.treasury.marked.label}."


def require_open_markets(view: View) -> pd.DataFrame:
    if (table := view.once(open_markets)).empty:
        raise AnalysisError(f"{nothing_open(view)} Choose an earlier date or a longer window.")
    return table


def months_ahead(view: View) -> pd.DataFrame:
    if (months := view.treasury.cover()).empty:
        raise AnalysisError("All the budget’s months are over. Choose an earlier date.")
    return months


def has_policy(view: View) -> bool:
    """Whether a band applies to any month that is not over, today or as the months roll."""
    months = view.treasury.cover()
    return bool(months["minimum"].notna().any() or months["breach_from"].notna().any())


def breaches(view: View) -> pd.DataFrame:
    return view.treasury.breach_runs()


def band(minimum: float, maximum: float) -> str:
    if pd.isna(maximum):
        return f"at least {fmt.percent(minimum, 0)}"
    return f"{fmt.percent(minimum, 0)} to {fmt.percent(maximum, 0)}"


def policy_verdict(view: View) -> str:
    runs = breaches(view)
    if not has_policy(view):
        return "No policy applies to the months ahead."
    if not len(outside := runs["market"][runs["since"].isna()].unique()):
        return "The book is within policy."
    return f"The book is outside policy for {fmt.listing(outside, _MOST_NAMED)}."


def cover_answer(view: View) -> Answer:
    """How much of the window is covered, and whether the book is within policy."""
    details = [breaches_now(view), next_breach(view), _risk_removed(view)]
    return Answer(f"{covered(view)} {policy_verdict(view)}", " ".join(filter(None, details)))


def _open_part(view: View) -> str:
    """The window's months that are not over, in words."""
    marked = view.treasury.marked
    if marked.date >= marked.window[0].end_time.normalize():
        return f"what is left of {marked.label}"
    return marked.label


def covered(view: View) -> str:
    shares, label = view.once(open_markets)["cover"], _open_part(view)
    if shares.empty:
        return nothing_open(view)
    if not shares.any():
        return f"Nothing is hedged in {label}."
    named = [f"{fmt.percent(share, 0)} of {market}" for market, share in shares.items()]
    if len(named) <= _MOST_NAMED:
        return f"Hedges cover {fmt.listing(named)} in {label}."
    others = shares.iloc[2:]
    return (
        f"Hedges cover {named[0]}, {named[1]} and {_span(others.min(), others.max(), 0)} of the "
        f"{len(others)} other markets in {label}."
    )


def _span(lowest: float, highest: float, digits: int) -> str:
    ends = dict.fromkeys(fmt.percent(share, digits) for share in (lowest, highest))
    return " to ".join(ends)


def cover_of_run(run: Any) -> str:
    """With a decimal, since 85.3% breaches a maximum of 85%."""
    return "No exposure" if pd.isna(run.lowest) else _span(run.lowest, run.highest, 1)


def breaches_now(view: View) -> str:
    runs = breaches(view)
    runs = runs[runs["since"].isna()]
    counts = runs.groupby("status")["months"].sum()
    said = [
        f"too {word} in {fmt.count(int(counts[status]), 'month')}"
        for status, word in (("below", "low"), ("above", "high"))
        if status in counts
    ]
    if not said:
        return ""
    each = ", counting each market apart" if runs["market"].nunique() > 1 else ""
    return f"Over the whole budget, cover is {fmt.listing(said)}{each}."


def next_breach(view: View) -> str:
    if (runs := breaches(view).dropna(subset="since")).empty:
        return ""
    date = runs["since"].min()
    markets = fmt.listing(runs["market"][runs["since"] == date].unique(), _MOST_NAMED)
    if breaches(view)["since"].isna().any():
        return f"Without new trades, more months fall outside on {fmt.day(date)}, for {markets}."
    return f"Without new trades, the next breach comes on {fmt.day(date)}, for {markets}."


def _risk_removed(view: View) -> str:
    risk, amount = view.treasury.risk(), budgets.money(view).amount
    if view.once(open_markets).empty:
        return ""
    if amount(risk.cfar) == amount(risk.cfar_unhedged):
        return f"Cash flow at risk is {amount(risk.cfar)}."
    verb = "cut" if risk.cfar < risk.cfar_unhedged else "raise"
    return (
        f"The hedges {verb} cash flow at risk from {amount(risk.cfar_unhedged)} to "
        f"{amount(risk.cfar)}."
    )


def price_verdicts(view: View) -> pd.Series:
    return review.against_budget_price(view.treasury.marked, view.once(open_markets))


def prices_answer(view: View) -> Answer:
    """The riskiest market's blended price against the budget's, and how the others stand."""
    table, verdicts = view.once(open_markets), view.once(price_verdicts)
    if table.empty:
        return Answer(nothing_open(view))
    market, first = table.index[0], table.iloc[0]
    blended, budget = (
        trades.price(first[name], first["price_unit"]) for name in ("blended_price", "budget_price")
    )
    comparison = {1: "better than", 0: "the same as", -1: "worse than"}[verdicts[market]]
    headline = (
        f"With its hedges, {market} comes to {blended} in {_open_part(view)}, {comparison} the "
        f"budget’s {budget}."
    )
    details = []
    for sign, (words, _) in PRICE_VERDICTS.items():
        if names := [name for name in table.index[1:] if verdicts[name] == sign]:
            details.append(f"{words}: {fmt.listing(names, _MOST_NAMED)}.")
    against = view.treasury.risk().against_budget
    details.append(
        f"In all, expected cash for {view.treasury.marked.label} stands at "
        f"{budgets.money(view).amount(against, signed=True)} against budget."
    )
    return Answer(headline, " ".join(details))


def discount_rate(view: View) -> float:
    """The typed rate, in decimals."""
    return (view.query.entry("discount", -MOST_DISCOUNT_RATE, MOST_DISCOUNT_RATE) or 0.0) / 100


def value_answer(view: View) -> Answer:
    """What the book is worth today, and what its passed months have paid."""
    rate, amount = discount_rate(view), budgets.money(view).amount
    values = view.treasury.trade_values(rate)
    if values.empty:
        return Answer("The budget has no hedges, so there is no book to value.")
    total = view.treasury.book_value(rate).to_dict("index")[TOTAL]
    closing = "bring in" if total["value"] >= 0 else "cost"
    headline = (
        f"The book of {fmt.count(len(values), 'trade')} is worth "
        f"{amount(total['value'], signed=True)}: closing it today would {closing} about that much."
    )
    detail = "A hedge loses when the price moves the firm’s way, so read this beside the budget."
    if total["settled"]:
        settled = amount(total["settled"], signed=True)
        detail = f"The months that are over have settled for {settled}. {detail}"
    return Answer(headline, detail)


def basis_sentence(pair: Any) -> str:
    """For a row of `basis_risk`."""
    return (
        f"Even at the best hedge ratio, {fmt.number(pair.hedge_ratio)}, {pair.proxy} leaves "
        f"{fmt.percent(pair.risk_left, 0)} of the price risk of the {pair.covers} that it covers."
    )


def basis_verdict(risk_left: float) -> tuple[str, str]:
    """Words and a tone for the share of the volatility that a proxy leaves."""
    if risk_left <= 1 / 3:
        return "Close", "good"
    if risk_left <= 2 / 3:
        return "Loose", "warn"
    return "Weak", "bad"


def basis_answer(view: View) -> Answer:
    """The basis risk of the proxy that leaves the most money at risk."""
    pairs, amount = view.treasury.basis_risk(), budgets.money(view).amount
    if pairs.empty:
        return Answer("No trade stands in for another market, so the book has no proxy.")
    worst: Any = next(pairs.nlargest(1, "cfar_left").itertuples())
    detail = "The policy counts a proxy as full cover all the same."
    if worst.cfar_unhedged:
        left, alone = amount(worst.cfar_left), amount(worst.cfar_unhedged)
        detail = f"Of that volume’s {alone} of cash flow at risk, {left} would stay. {detail}"
    return Answer(basis_sentence(worst), detail)
