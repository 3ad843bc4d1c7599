"""In words: why cash flow at risk changed since an earlier version or date."""

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow import CashFlowBridge
from components.core.page import Answer
from components.core.treasury import Treasury
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import budgets, cash_flow_outlook

STEPS = {
    "time": "Time passed",
    "prices": "Prices",
    "volatility": "Volatility",
    "forecast": "Forecast",
    "trades": "Trades",
}
ORDER = "steps in the order shown, each on top of those before it"
HOW_TO_COMPARE = (
    "Bring in next month’s figures on the Data page, under this budget’s name. They become a new "
    "version, and this one stays to compare with."
)
_CAUSES = {
    "time": "the passing of time",
    "prices": "price moves",
    "volatility": "changes in volatility",
    "forecast": "the new forecast",
    "trades": "changes to the hedges",
}
_MOST_CAUSES = 3
_SLIGHT = 0.1
"""A step below this share of the largest one is no main cause."""


def compared_with(view: View) -> Treasury:
    """The earlier version or date that the link asks for: by default, the previous version."""
    if not (earlier := view.treasury.earlier):
        raise AnalysisError(f"There is no earlier version to compare with. {HOW_TO_COMPARE}")
    return earlier[view.query.choice("against", earlier)]


def bridge(view: View) -> CashFlowBridge:
    return view.treasury.bridge(compared_with(view))


def end_names(view: View) -> list[str]:
    """What the two ends are called: their dates, unless they share one."""
    names = [fmt.day(each.marked.date) for each in (compared_with(view), view.treasury)]
    return ["Earlier version", "This version"] if names[0] == names[1] else names


def bars(view: View) -> tuple[pd.Series, list[str], list[str]]:
    """A waterfall's values with both ends, the names of the ends, and each bar's text."""
    found, ends = view.once(bridge), end_names(view)
    values = pd.Series(
        [found.before, *found.steps, found.after], [ends[0], *STEPS.values(), ends[1]]
    )
    texts = [
        budgets.cash(view, value, signed=name not in ends) if value else "Nil"
        for name, value in values.items()
    ]
    return values, ends, texts


def answer(view: View) -> Answer:
    if not view.treasury.earlier:
        return Answer(
            "This is the budget’s first version, so nothing has changed yet.", _ways(view)
        )
    details = [_window(view), _standing(view), trades_sentence(view)]
    return Answer(f"{_change(view)}. {_main_causes(view)}".strip(), " ".join(filter(None, details)))


def in_brief(view: View) -> Answer:
    """For a slide: the change, and the one cause that did most to bring it about."""
    found, amount = view.once(bridge), budgets.money(view).amount
    said = _change(view)
    if amount(round(found.before)) != amount(round(found.after)):
        step = found.steps.idxmax() if found.after > found.before else found.steps.idxmin()
        said += f", mainly through {_causes(found)[str(step)]}"
    return Answer(f"{said}.", f"{_window(view)} {_standing(view)}".strip())


def _ways(view: View) -> str:
    made, latest = view.treasury.date_range
    if latest == made:
        return HOW_TO_COMPARE
    return (
        f"{HOW_TO_COMPARE} Until then, the latest prices show what time and the markets have done."
    )


def _change(view: View) -> str:
    found, then = view.once(bridge), compared_with(view).marked.date
    since = f"Since {fmt.day(then)}"
    if then == view.treasury.marked.date:
        since = f"Since the earlier version of {fmt.day(then)}"
    before, after = (
        budgets.money(view).amount(round(each)) for each in (found.before, found.after)
    )
    if before == after:
        return f"{since}, cash flow at risk has stayed at {after}"
    verb = "risen" if found.after > found.before else "fallen"
    return f"{since}, cash flow at risk has {verb} from {before} to {after}"


def _causes(found: CashFlowBridge) -> dict[str, str]:
    has_only_new_trades = set(found.trades["change"]) - {"matured"} == {"new"}
    return _CAUSES | {"trades": "new trades"} if has_only_new_trades else _CAUSES


def _main_causes(view: View) -> str:
    found = view.once(bridge)
    sizes = found.steps.abs().nlargest(_MOST_CAUSES)
    causes, said = _causes(found), []
    for step in sizes.index[sizes > _SLIGHT * sizes.max()]:
        verb = "added" if found.steps[step] > 0 else "took off"
        said.append(f"{causes[step]} {verb} {budgets.cash(view, sizes[step])}")
    if not said:
        return ""
    sentence = fmt.listing(said)
    return f"{sentence[0].upper()}{sentence[1:]}."


def _window(view: View) -> str:
    then, now = compared_with(view).marked, view.treasury.marked
    if then.window[0] == now.window[0]:
        return ""
    opening = "Time also moved"
    if view.once(bridge).steps["time"] > 0:
        opening = "Time added risk by moving"
    return f"{opening} the window, which was {then.label} and is now {now.label}."


def _standing(view: View) -> str:
    """Risk also falls when a loss has come true, so the expected cash belongs beside it."""
    before, after = compared_with(view), view.treasury
    if before.spec.name != after.spec.name and not (
        before.has_budget_prices and after.has_budget_prices
    ):
        return ""  # Each version is then measured against the prices of its own date.
    then, now = (
        cash_flow_outlook.against_budget(view, each.risk().against_budget)
        for each in (before, after)
    )
    if then == now:
        return f"Expected cash is still {now}."
    return f"Expected cash was {then}, and is now {now}."


def trades_sentence(view: View) -> str:
    """Such as: 2 trades are new and 1 has matured."""
    counts = view.once(bridge).trades["change"].value_counts(sort=False)
    said: list[str] = []
    for change, number in counts.items():
        singular, plural = ("has", "have") if change == "matured" else ("is", "are")
        subject = f"{number:,}" if said else fmt.count(number, "trade")
        said.append(f"{subject} {plural if number > 1 else singular} {change}")
    return f"{fmt.listing(said)}." if said else "The trades are the same."


def markets_then_and_now(view: View) -> pd.DataFrame:
    """Each exposed market's average forward, volatility and cover, each over its own window."""
    ends = []
    for treasury in compared_with(view), view.treasury:
        table = treasury.cover_by_market()[["price_unit", "forward_price", "cover"]]
        ends.append(table.join(treasury.marked.markets[["kind", "volatility"]]))
    return pd.concat([ends[1].add_suffix("_now"), ends[0].add_suffix("_then")], axis=1)
