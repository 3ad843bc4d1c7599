"""In words: where a budget stands, what has already happened, and what is still at risk."""

import pandas as pd

from analytics import AnalysisError
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import budgets

_LEAST_CASH = 0.5
"""Less than this is written as no money at all."""
_NOISE = 1e-4
"""The mean of the paths misses the true one by less than this share of the risk."""
_SLIGHT = 0.01


def odds(confidence: float) -> str:
    """Such as "1-in-20"."""
    return f"1-in-{1 / (1 - confidence):.0f}"


def chance(probability: float) -> str:
    """A whole percentage that never claims certainty."""
    if probability < 0.01:
        return "under 1%"
    return "over 99%" if probability > 0.99 else fmt.percent(probability, 0)


def months_of(months: pd.Index) -> str:
    """Such as "Jan to Jul 2026"."""
    first, last = months[0], months[-1]
    if first == last:
        return last.strftime("%b %Y")
    start = first.strftime("%b" if first.year == last.year else "%b %Y")
    return f"{start} to {last.strftime('%b %Y')}"


def is_at_risk(view: View) -> bool:
    risk = view.treasury.risk()
    return max(risk.cfar, risk.cfar_unhedged) >= _LEAST_CASH


def is_later(view: View) -> bool:
    """Whether the as-of date is after the budget's own."""
    return view.treasury.marked.date > view.treasury.date_range[0]


def headline(view: View) -> str:
    """Where the window ends against budget, and what is at risk on top of that."""
    label = view.treasury.marked.label
    standing = against_budget(view, view.treasury.risk().against_budget)
    if budgets.is_over(view):
        return f"{label} ended {standing}. Nothing is left at risk."
    if view.treasury.realised().empty:
        return f"At today’s forwards {label} is {standing}. {_at_risk(view)}"
    return f"At today’s forwards {label} ends {standing}. {_at_risk(view, still=True)}"


def answer(view: View) -> Answer:
    said = headline(view)
    if budgets.is_over(view):
        return Answer(said, _surprise(view))
    if len(view.treasury.realised()):
        said = f"{_so_far(view)}, and {said[0].lower()}{said[1:]}"
    details = [_surprise(view), _chief_source(view), _stand_in_budget(view)]
    return Answer(said, " ".join(filter(None, details)))


def _stand_in_budget(view: View) -> str:
    if view.treasury.has_budget_prices:
        return ""
    made = fmt.day(view.treasury.date_range[0])
    return f"Where a market has no budget price, its prices of {made} serve as one."


def _so_far(view: View) -> str:
    realised = view.treasury.realised()["hedged"]
    return f"{months_of(realised.index)} came in {against_budget(view, realised.iloc[-1])}"


def against_budget(view: View, amount: float) -> str:
    if abs(amount) < max(_LEAST_CASH, _NOISE * view.treasury.risk().cfar_unhedged):
        return "on budget"
    side = "better" if amount > 0 else "worse"
    return f"{budgets.money(view).rounded(abs(amount))} {side} than budget"


def _at_risk(view: View, *, still: bool = False) -> str:
    risk, money = view.treasury.risk(), budgets.money(view)
    hedged, unhedged = money.rounded(risk.cfar), money.rounded(risk.cfar_unhedged)
    if not is_at_risk(view):
        return "No market can move that."
    if risk.cfar < _LEAST_CASH:
        return f"The hedges leave no cash flow at risk, down from {unhedged} without them."
    opening = "There is still" if still else "There is"
    sentence = (
        f"{opening} a {odds(risk.confidence)} chance of falling {hedged} or more short of that"
    )
    if not view.treasury.has_hedges():
        return f"{sentence}, and nothing is hedged."
    if hedged == unhedged:
        return f"{sentence}, much as without the hedges."
    direction = "down" if risk.cfar < risk.cfar_unhedged else "up"
    return f"{sentence}, {direction} from {unhedged} without the hedges."


def _chief_source(view: View) -> str:
    if view.treasury.risk().cfar < _LEAST_CASH:
        return ""
    parts = view.treasury.risk().by_market["cfar"].iloc[:-1]
    if len(parts) == 1:
        return f"All of the cash flow at risk (CFaR) comes from {parts.index[0]}."
    return f"The largest part of the cash flow at risk (CFaR) comes from {parts.idxmax()}."


def _surprise(view: View) -> str:
    """How the months that have passed compare with what the budget's own date expected of them."""
    if not is_later(view):
        return ""
    treasury, money = view.treasury, budgets.money(view)
    made = fmt.day(treasury.date_range[0])
    if treasury.realised().empty:
        then = against_budget(view, treasury.original.risk().against_budget)
        return f"No month is over yet. On {made} it was {then}."
    last = treasury.realised().iloc[-1]
    if abs(last["surprise"]) < _LEAST_CASH:
        text = f"The months that are over went as was expected on {made}."
    else:
        is_worse = last["surprise"] < 0
        as_far_out = last["percentile"] if is_worse else 1 - last["percentile"]
        text = (
            f"The months that are over brought {money.rounded(abs(last['surprise']))} "
            f"{'less' if is_worse else 'more'} than was expected on {made}, when the chance of "
            f"doing so {'badly' if is_worse else 'well'} was {chance(as_far_out)}."
        )
    if view.treasury.has_hedges():
        text += f" Without the hedges they would be {against_budget(view, last['unhedged'])}."
    return text


def fan_answer(view: View) -> Answer:
    """The range in which the window ends, or on a later date how the passed months compare."""
    treasury = view.treasury
    if len(treasury.realised()):
        return Answer(f"{_so_far(view)}.", _surprise(view))
    if treasury.risk().cfar < _LEAST_CASH:
        return Answer(headline(view))
    end = treasury.fan().iloc[-1]
    low, high = (against_budget(view, end[edge]) for edge in ("low", "high"))
    if "on budget" not in (low, high):
        low = low.removesuffix(" than budget")
    share = fmt.percent(2 * treasury.confidence - 1, 0)
    said = f"In {share} of outcomes, {treasury.marked.label} ends between {low} and {high}."
    if is_later(view):
        return Answer(
            f"{said} That was the range on {fmt.day(treasury.date_range[0])}.", _surprise(view)
        )
    quarters = treasury.risk().by_quarter["cfar"].iloc[:-1]
    if len(quarters) < 2 or quarters.max() < _LEAST_CASH:
        return Answer(said)
    most = budgets.money(view).rounded(quarters.max())
    return Answer(said, f"The quarter with the most at risk is {quarters.idxmax()}, with {most}.")


def fan_settings(view: View) -> str:
    used = budgets.settings_used(view)
    if is_later(view):
        return f"{used} · the fan is that of {fmt.day(view.treasury.date_range[0])}"
    return used


def split_answer(view: View) -> Answer:
    """The market with the largest part of CFaR, and those that offset the others."""
    risk, money = view.treasury.risk(), budgets.money(view)
    if risk.cfar < _LEAST_CASH:
        raise AnalysisError("No cash flow is at risk, so there is none to split.")
    parts = risk.by_market["cfar"].iloc[:-1]
    market, whole = parts.idxmax(), money.rounded(risk.cfar)
    offsets = parts.index[parts < -_SLIGHT * risk.cfar]
    detail = "The parts add up to the total."
    if len(offsets):
        verb = "offsets" if len(offsets) == 1 else "offset"
        detail = f"{fmt.listing(offsets, 4)} {verb} some of the others’ risk. {detail}"
    if (largest := money.rounded(parts.max())) == whole:
        return Answer(f"{market} accounts for the whole {whole} of cash flow at risk.", detail)
    if parts.max() > risk.cfar:
        said = f"{market} puts {largest} at risk, which other markets bring down to {whole}."
        return Answer(said, detail)
    return Answer(f"{market} accounts for {largest} of the {whole} of cash flow at risk.", detail)
