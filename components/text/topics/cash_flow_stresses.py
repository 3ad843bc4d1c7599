"""In words: what given moves, past episodes and a fall in volumes would do to a budget."""

import math
from collections.abc import Mapping

import pandas as pd

from analytics import AnalysisError
from analytics.cashflow.episodes import Replays
from analytics.cashflow.marking import TOTAL
from analytics.cashflow.shocks import PRICE_STEP, RATE_STEP
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import budgets

_MOST_NAMED = 3
_NOT_COUNTED = "The lost sales themselves are not counted."
_PRICES_ONLY = "Only the prices are replayed, and not what a crisis does to sales."


def require_open_months(view: View) -> None:
    if budgets.is_over(view):
        raise AnalysisError(
            f"{view.treasury.marked.label} is over, so no price can change its cash. "
            "Choose an earlier date or a longer window."
        )


def is_rate(view: View, market: str) -> bool:
    return bool(view.treasury.marked.markets["kind"][market] == "rate")


def move(view: View, market: str, size: float) -> str:
    """A market's move, given in decimals, as "+10%" or "−1 point"."""
    figure = fmt.number(100 * size, 2 if is_rate(view, market) else 1, signed=True)
    figure = figure.rstrip("0").rstrip(".")
    if not is_rate(view, market):
        return f"{figure}%"
    return f"{figure} {'point' if figure[1:] == '1' else 'points'}"


def _effect(view: View, hedged: float, unhedged: float) -> str:
    """Such as "would cost €18m, against €40m without the hedges"."""
    money = budgets.money(view)
    if round(hedged) == 0:
        text = "would change nothing"
    else:
        text = f"would {'cost' if hedged < 0 else 'bring in'} {money.rounded(abs(hedged))}"
    if not view.treasury.has_hedges():
        return text
    if round(unhedged) == round(hedged):
        return f"{text}, with or without the hedges"
    if round(unhedged) == 0:
        return f"{text}, all of it through the hedges"
    if money.rounded(unhedged) == money.rounded(hedged):
        return f"{text}, much as without the hedges"
    without = money.rounded(abs(unhedged))
    if round(hedged) == 0 or (hedged < 0) != (unhedged < 0):
        without = f"a {'cost' if unhedged < 0 else 'gain'} of {without}"
    return f"{text}, against {without} without the hedges"


def standard_moves(view: View) -> pd.DataFrame:
    """The sensitivities with a row per move, named in words: ``market``, ``unhedged``, ``hedged``.

    A market that changes nothing either way is left out.
    """
    require_open_months(view)
    rows = {}
    for market, row in view.treasury.sensitivities().iterrows():
        step = RATE_STEP if is_rate(view, str(market)) else PRICE_STEP
        for side, size in ("up", step), ("down", -step):
            if row.any():
                name = f"{market} {move(view, str(market), size)}"
                rows[name] = market, row[f"{side}_unhedged"], row[side]
    if not rows:
        raise AnalysisError("No market moves the cash of this window. Choose a longer one.")
    return pd.DataFrame(list(rows.values()), list(rows), ["market", "unhedged", "hedged"])


def sensitivities_answer(view: View) -> Answer:
    """Opens on the riskiest market, since equal moves in different markets are not equally likely."""
    moves = standard_moves(view).sort_values(["hedged", "unhedged"])
    market = budgets.riskiest_first(view, moves["market"])[0]
    name, costliest = moves.index[moves["market"] == market][0], moves.index[0]
    details = []
    own_terms = view.treasury.own_terms()
    for _, row in own_terms[own_terms["market"] == market].iterrows():
        if not is_rate(view, market) and round(row["up"]):
            worth = budgets.money(view).rounded(abs(row["up"]))
            details.append(
                f"A rise of {row['move']} {'costs' if row['up'] < 0 else 'brings'} {worth}."
            )
    if moves["hedged"][costliest] < moves["hedged"][name]:
        details.append(
            f"{costliest} would cost more, but {market} is the larger risk before hedges."
        )
    effect = _effect(view, moves["hedged"][name], moves["unhedged"][name])
    return Answer(f"{name} {effect}.", " ".join([*details, "Each market moves alone."]))


def shock_answer(
    view: View, shocks: Mapping[str, float], table: pd.DataFrame, fall: float, *, follow: bool
) -> Answer:
    """``table`` is the result of `cashflow.stress` for the ``shocks``, after the ``fall``."""
    if not shocks:
        return Answer("Enter a move for any market.")
    named = [f"{market} {move(view, market, size)}" for market, size in shocks.items()]
    subject = fmt.listing(named, _MOST_NAMED)
    if fall:
        subject = f"With volumes {fmt.level(fall)} lower, {subject}"
    last_month = view.treasury.marked.window[-1].strftime("%b %Y")
    details = [f"The move comes at once, and lasts to the end of {last_month}."]
    if len(shocks) < len(view.treasury.marked.markets):
        others = "move as they usually do with it" if follow else "hold still"
        details.append(f"The other markets {others}.")
    if fall:
        details.append(_NOT_COUNTED)
    effect = _effect(view, table["hedged"][TOTAL], table["unhedged"][TOTAL])
    return Answer(f"{subject} {effect}.", " ".join(details))


def chief_move(view: View, replays: Replays, episode: str) -> str:
    """The market that does most to the hedged cash in an episode, with its move."""
    market = str(replays.by_market.loc[episode].abs().idxmax())
    if math.isnan(size := replays.moves[market][episode]):
        return fmt.MISSING
    return f"{market} {move(view, market, size)}"


def episodes_answer(view: View) -> Answer:
    require_open_months(view)
    sentences = []
    for replays, opening in (
        (view.treasury.episodes(), "A repeat of “{}”"),
        (
            view.treasury.worst_stretches(),
            "Replayed month by month, the worst stretch on record, {},",
        ),
    ):
        table = replays.table
        if table.empty or round(table["hedged"].min()) >= 0:
            continue
        name = str(table["hedged"].idxmin())
        effect = _effect(view, table["hedged"][name], table["unhedged"][name])
        sentences.append(f"{opening.format(name)} {effect}.")
    if not sentences:
        return Answer(
            "No episode in the markets’ history would cost this budget anything.", _PRICES_ONLY
        )
    return Answer(sentences[0], " ".join([*sentences[1:], _PRICES_ONLY]))


def fall_answer(view: View, bets: pd.DataFrame, fall: float) -> Answer:
    """``bets`` is the result of `volume_fall.hedges_as_bets` for the ``fall``."""
    if bets.empty:
        return Answer("Nothing is hedged, so a fall in volumes turns no hedge into a bet.")
    opening = f"If volumes fall by {fmt.level(fall)}"
    exceeding = bets.index[(bets["turning_point"] < fall) | (bets["cover"].round(6) > 1)]
    in_some_months = bets.index[bets["excess_at_stake"].round() > 0]
    if len(exceeding):
        names = fmt.listing(exceeding, _MOST_NAMED)
        headline = f"{opening}, the hedges on {names} exceed what is left, and turn into bets."
    elif len(in_some_months):
        names = fmt.listing(in_some_months, _MOST_NAMED)
        headline = f"{opening}, the hedges on {names} turn into bets in some months."
    else:
        headline = f"{opening}, every hedge still has something to cover."
    details = []
    if len(points := bets["turning_point"].dropna()):
        if points.min() > 0:
            when = f"is the first to be over-hedged, at a fall of {fmt.percent(points.min(), 0)}"
        else:
            when = "has no room for any fall"
        details.append(f"Over the window as a whole, {points.idxmin()} {when}.")
    adds_risk = view.treasury.risk_by_fall()["hedges_add_risk"]
    if adds_risk.iloc[0]:
        details.append("The hedges already add to cash flow at risk.")
    elif adds_risk.any():
        details.append(
            f"At a fall of {adds_risk.idxmax():.0%}, cash flow at risk is higher with the hedges "
            "than without."
        )
    return Answer(headline, " ".join([*details, _NOT_COUNTED]))
