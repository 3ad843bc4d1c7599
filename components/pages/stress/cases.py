"""The three tabs' stresses: a typed shock, a past episode, and the moves behind a given loss."""

from collections.abc import Callable
from dataclasses import dataclass

import analytics
from analytics import SECTOR, SPECIFIC, AnalysisError, Episode, Stress
from analytics.whatif.stress_findings import chief_cause, costliest, leading_moves, repeat_episodes
from components.core.page import Answer, Node
from components.core.view import View
from components.elements import controls, forms
from components.text import formats as fmt
from components.text.topics import hedges, sentences, stresses
from components.text.topics.date_ranges import parse_period

TABS = {"shock": "Shock the factors", "episodes": "Past episodes", "reverse": "Reverse stress"}
_CAUSES = {"all": "From any source", "factors": "From the factors alone"}
_NO_FACTORS = {SECTOR: "its sector", SPECIFIC: "firm-specific causes"}
_FIRST_LOSS = 15  # percent
_RAREST_QUOTED = 100_000
_OWN_DATES = "Your dates"
_SIZED_OTHERWISE = (
    "The hedge also covers the part of each exposure that comes through the stock market. Here the "
    "market holds still, so the hedge may be too large, and can even add to the loss. For a hedge "
    "of the direct exposure alone, choose “Market held fixed” under More settings."
)


@dataclass(frozen=True)
class Case:
    """The stress that the chosen tab is about."""

    answer: Answer
    stress: Stress


def is_hedged(view: View) -> bool:
    return bool(view.once(stresses.chosen_hedge))


def _worded_case(view: View, subject: str, stress: Stress, detail: str) -> Case:
    effect = stresses.effect(view, stress, is_hedged(view))
    return Case(Answer(f"{subject} {effect}.", detail), stress)


def shock_controls(view: View) -> Node:
    fields = [
        controls.number(
            view,
            f"shock.{name}",
            f"{name}, {'yield points' if stresses.is_yield(view, name) else '%'}",
            stresses.first_shock(view, name),
            placeholder="No shock",
            w="auto",
        )
        for name in view.study.factors
    ]
    return [
        forms.row(*fields),
        controls.segmented(view, "others", "The other factors", stresses.OTHERS),
    ]


def _shock(view: View) -> Case:
    shocks, follow = stresses.shocks(view), stresses.others_follow(view)
    hedge = view.once(stresses.chosen_hedge)
    stress = analytics.stress_test(view.once(hedges.outlook), shocks, hedge, follow=follow)
    if not shocks:
        return Case(Answer("Enter a shock to any factor."), stress)
    has_forwards = any(hedge.ratios.values())
    market_is_purged = view.result.model.fit.markets and len(view.study.factors) > 1
    if has_forwards and market_is_purged and not follow:
        view.query.notify(_SIZED_OTHERWISE)
    others = "move as they usually do with it" if follow else "hold still"
    if not follow and stresses.has_two_routes(view) and not shocks.keys() & stresses.markets(view):
        others = "and the market hold still, so all of this is direct"
    ways = stresses.by_route(view, stress, shocks, "the other factors")
    subject = stresses.named_shocks(view, shocks)
    return _worded_case(view, subject, stress, f"The other factors {others}. {ways}".strip())


def _stretches(view: View) -> dict[str, str]:
    """The lengths on offer, in periods: those that the factors' history is long enough for."""
    year = view.period.per_year
    quarter, month = year // 4, max(1, round(year / 12))
    known = len(view.analysis.factor_moves(view.firm))
    return {
        str(length): sentences.span(view, length)
        for length in (quarter, 1, month, year)
        if length == 1 or length < known
    }


def episodes(view: View) -> dict[str, Episode]:
    """The user's own dates, the named episodes, and the worst stretches of the chosen length."""
    history, found = view.analysis.factor_moves(view.firm), stresses.named_episodes(view)
    periods = int(view.query.choice("stretch", _stretches(view)))
    if periods < len(history):
        now = view.once(hedges.outlook)
        worst = analytics.worst_stretches(now, history, periods, stresses.WORST_STRETCHES)
        for place, stretch in enumerate(worst, 1):
            rank = "Worst" if place == 1 else f"{fmt.ordinal(place)} worst"
            found[f"{rank} {sentences.span(view, periods)}"] = stretch
    if text := view.query.text("dates").strip():
        try:
            found = {_OWN_DATES: analytics.episode(history, *parse_period(text)), **found}
        except AnalysisError as error:
            view.query.refuse("dates", str(error))
    if not found:
        raise AnalysisError(
            "The factors’ history is too short for an episode. Choose a shorter stretch."
        )
    return found


def episode_stresses(view: View) -> dict[str, Stress]:
    found, hedge = view.once(episodes), view.once(stresses.chosen_hedge)
    return repeat_episodes(view.once(hedges.outlook), found, hedge)


def episode_controls(view: View) -> Node:
    return [
        controls.text(view, "dates", "Any dates", placeholder="2008-09-12 to 2009-03-09", w=260),
        controls.select(view, "stretch", "Find the worst stretches of", _stretches(view), w=180),
    ]


def _episode(view: View) -> Case:
    """The episode that was chosen, else the user's own dates, else the costliest named episode."""
    results = view.once(episode_stresses)
    name = view.query.text("episode", _OWN_DATES)
    if name not in results:
        named = {each: results[each] for each in stresses.named_episodes(view)}
        name = costliest(named or results)
    episode, stress = view.once(episodes)[name], results[name]
    detail = f"{name}, on today’s exposures; chiefly through {chief_cause(stress)}."
    if ways := stresses.by_route(view, stress, episode.moves, "other sources"):
        detail += f" {ways}"
    return _worded_case(view, f"A repeat of {stresses.dates_of(episode)}", stress, detail)


def reverse_controls(view: View) -> Node:
    return [
        controls.number(view, "loss", "Loss, % of market value", _FIRST_LOSS, w=160),
        controls.segmented(view, "causes", "Causes", _CAUSES),
    ]


def _reverse(view: View) -> Case:
    loss = (view.query.entry("loss", 0.01, 99, _FIRST_LOSS) or _FIRST_LOSS) / 100
    now, hedge = view.once(hedges.outlook), view.once(stresses.chosen_hedge)
    factors_only = view.query.choice("causes", _CAUSES) == "factors"
    found = analytics.reverse_stress(now, loss, hedge, factors_only=factors_only)
    causes = []
    for source, size in leading_moves(found.stress, loss).items():
        name = source if source in now.factors else _NO_FACTORS[str(source)]
        causes.append(f"{name} {stresses.move(view, str(source), size)}")
    if found.probability > 1 / _RAREST_QUOTED:
        chance = f"about 1 in {1 / found.probability:,.0f}"
    else:
        chance = f"under 1 in {_RAREST_QUOTED:,}"
    such_a_loss = "such a loss from the factors alone" if factors_only else "such a loss"
    ways = stresses.by_route(view, found.stress, now.factors, "news that no factor explains")
    answer = Answer(
        f"The likeliest way for {view.firm} to lose {view.money.in_full(loss)} is "
        f"{fmt.listing(causes or ['a little of everything'])}.",
        f"The model puts the chance of {such_a_loss} in {sentences.span(view)} at {chance}. "
        f"{ways}".strip(),
    )
    return Case(answer, found.stress)


_CASES: dict[str, Callable[[View], Case]] = {
    "shock": _shock,
    "episodes": _episode,
    "reverse": _reverse,
}


def chosen(view: View) -> Case:
    return _CASES[view.query.choice("tab", TABS)](view)
