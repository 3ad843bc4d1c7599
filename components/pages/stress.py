"""What would a shock, or a past crisis, cost now? And what would it take to lose so much?"""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
from dash import html

import analytics
from analytics import SPECIFIC, AnalysisError, Episode, Stress
from components.core.page import Answer, Block, Chart, Content, Node, Page, Tabs
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures.var_split import Scale, split_bars
from components.text import formats as fmt
from components.text.topics import hedges, sentences, stresses
from components.text.topics.date_ranges import parse_period

_TABS = {"shock": "Shock the factors", "episodes": "Past episodes", "reverse": "Reverse stress"}
_CAUSES = {"all": "From any source", "factors": "From the factors alone"}
_FIRST_LOSS = 15  # percent
_SIZED_OTHERWISE = (
    "The forwards are sized for factors that move the market too. With the others held still they "
    "can overshoot, or even add to the loss. To size them for this case, choose “Market held fixed” "
    "under More settings."
)


@dataclass(frozen=True)
class Case:
    """The stress that the chosen tab is about."""

    answer: Answer
    stress: Stress


def _run(view: View, moves: dict[str, float], *, follow: bool = False) -> Stress:
    hedge = view.once(stresses.chosen_hedge)
    return analytics.stress_test(view.once(hedges.outlook), moves, hedge, follow=follow)


def _told(view: View, subject: str, stress: Stress, detail: str) -> Case:
    effect = stresses.effect(view, stress, bool(view.once(stresses.chosen_hedge)))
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
    stress = _run(view, shocks, follow=follow)
    if not shocks:
        return Case(Answer("Enter a shock to any factor."), stress)
    moves = stresses.named_shocks(view, shocks)
    others = "move as they usually do with it" if follow else "hold still"
    hedged = any(view.once(stresses.chosen_hedge).ratios.values())
    if hedged and not follow and view.result.model.fit.markets and len(view.study.factors) > 1:
        view.query.notify(_SIZED_OTHERWISE)
    return _told(view, moves, stress, f"The other factors {others}.")


def _stretches(view: View) -> dict[str, str]:
    per_year = view.period.per_year
    lengths = dict.fromkeys([per_year // 4, 1, max(1, round(per_year / 12)), per_year])
    known = len(view.analysis.factor_history(view.firm))
    return {
        str(length): sentences.span(view, length)
        for length in lengths
        if length == 1 or length < known
    }


def _episodes(view: View) -> dict[str, Episode]:
    history, found = view.analysis.factor_history(view.firm), stresses.named_episodes(view)
    periods = int(view.query.choice("stretch", _stretches(view)))
    if periods < len(history):
        worst = analytics.worst_stretches(view.once(hedges.outlook), history, periods, 3)
        for place, each in enumerate(worst, 1):
            found[
                f"{fmt.ordinal(place)} worst {sentences.span(view, periods)}".removeprefix(
                    "1st "
                ).capitalize()
            ] = each
    if text := view.query.text("dates").strip():
        try:
            found = {"Your dates": analytics.episode(history, *parse_period(text)), **found}
        except AnalysisError as error:
            view.query.refuse("dates", str(error))
    if not found:
        raise AnalysisError(
            "The factors’ history is too short for an episode. Choose a shorter stretch."
        )
    return found


def episode_controls(view: View) -> Node:
    return [
        controls.text(view, "dates", "Any dates", placeholder="2008-09-12 to 2009-03-09", w=260),
        controls.select(view, "stretch", "Find the worst stretches of", _stretches(view), w=180),
    ]


def _episode(view: View) -> Case:
    found = view.once(_episodes)
    named = [name for name in stresses.named_episodes(view) if name in found] or list(found)
    costliest = min(named, key=lambda name: _run(view, found[name].moves).unhedged)
    name = view.query.text("episode", "Your dates")
    name = name if name in found else costliest
    episode = found[name]
    span = f"{fmt.day(episode.first)} to {fmt.day(episode.last)}"
    stress = _run(view, episode.moves)
    detail = f"{name}, on today’s exposures; chiefly through {stresses.chief_cause(stress)}."
    return _told(view, f"A repeat of {span}", stress, detail)


def episodes(view: View) -> Content:
    found, hedged = view.once(_episodes), bool(view.once(stresses.chosen_hedge))
    results = {name: _run(view, each.moves) for name, each in found.items()}
    rows = [
        [
            controls.shortcut(name, episode=name),
            f"{fmt.day(found[name].first)} to {fmt.day(found[name].last)}",
            stresses.chief_cause(stress),
            *(_amount(view, size) for size in (stress.unhedged, stress.hedged)[: 1 + hedged]),
        ]
        for name, stress in results.items()
    ]
    header = ["Episode", "Dates", "Chief cause", "Unhedged", *["Hedged"] * hedged]
    data = [(n, found[n].first, found[n].last, s.unhedged, s.hedged) for n, s in results.items()]
    table = pd.DataFrame(data, columns=["episode", "first", "last", "unhedged", "hedged"])
    return Content(widgets.table(header, rows), table, _used(view))


def reverse_controls(view: View) -> Node:
    return [
        controls.number(view, "loss", "Loss, % of market value", _FIRST_LOSS, w=160),
        controls.segmented(view, "causes", "Causes", _CAUSES),
    ]


def _reverse(view: View) -> Case:
    loss = (view.query.entry("loss", 0.01, 99, _FIRST_LOSS) or _FIRST_LOSS) / 100
    now, hedge = view.once(hedges.outlook), view.once(stresses.chosen_hedge)
    alone = view.query.choice("causes", _CAUSES) == "factors"
    found = analytics.reverse_stress(now, loss, hedge, factors_only=alone)
    table = found.stress.table
    leading = table[table["unhedged"] < -0.05 * loss].nsmallest(3, "unhedged")["move"]
    causes = [
        f"{'the firm’s own news' if name == SPECIFIC else name} {stresses.move(view, str(name), size)}"
        for name, size in leading.items()
    ]
    chance = (
        f"about 1 in {1 / found.probability:,.0f}"
        if found.probability > 1e-5
        else "under 1 in 100,000"
    )
    return Case(
        Answer(
            f"The likeliest way for {view.firm} to lose {view.money.of(loss)} ({fmt.percent(loss)}) is "
            f"{fmt.listing(causes or ['a little of everything'])}.",
            f"The model puts the chance of such a loss {'from the factors alone ' * alone}in "
            f"{sentences.span(view)} at {chance}.",
        ),
        found.stress,
    )


_CASES: dict[str, Callable[[View], Case]] = {
    "shock": _shock,
    "episodes": _episode,
    "reverse": _reverse,
}


def _case(view: View) -> Case:
    return _CASES[view.query.choice("tab", _TABS)](view)


def answer(view: View) -> Answer:
    case = view.once(_case)
    if case.stress.capped:
        view.query.notify(
            "In a straight line this would lose more than everything, so it is cut to a total loss."
        )
    return Answer(case.answer.headline, f"{case.answer.detail} Money is {view.money.basis}.")


def _amount(view: View, size: float) -> Node:
    return widgets.pair(view.money.of(size, signed=True), fmt.percent(size, signed=True))


def _move(view: View, source: str, size: float) -> Node:
    if not stresses.is_yield(view, source):
        return stresses.move(view, source, size)
    # Over a long episode the bond also earns interest, so the points are not exact.
    return widgets.pair(
        f"bond {fmt.percent(size, signed=True)}", f"about {stresses.move(view, source, size)}"
    )


def _used(view: View) -> str:
    used = sentences.settings_used(view, "exposure_decay", "variance_decay")
    return (
        f"Exposures of {fmt.day(view.date)}, market held fixed · money {view.money.basis} · {used}"
    )


def _sources(view: View) -> pd.DataFrame:
    table = view.once(_case).stress.table
    return table if table["move"][SPECIFIC] else table.drop(SPECIFIC)


def bars(view: View) -> Content:
    table, hedged = _sources(view), bool(view.once(stresses.chosen_hedge))
    texts = [view.money.of(size, signed=True) for size in table["hedged"]]
    before = table["unhedged"] if hedged else None
    scale = Scale("Effect, % of market value", ".1~%")
    return Content(
        split_bars(table["hedged"], before, texts, view.colours, scale, view.theme, "Unhedged"),
        table,
        _used(view),
    )


def hedge_control(view: View) -> Node:
    names = {name: name for name in hedges.saved(view)}
    start = "As on the Hedging page" if view.once(hedges.brought_along) else "No hedge"
    choice = controls.select(
        view, "scenario", "Saved hedge", names, "", placeholder=start, clearable=True
    )
    return [choice if names else None, widgets.link("Set a hedge", "/hedging")]


def figures(view: View) -> Content:
    table, stress = _sources(view), view.once(_case).stress
    columns = ["unhedged", "hedged"][: 1 + bool(view.once(stresses.chosen_hedge))]
    rows = [
        [
            widgets.source(name, view.colours[name]),
            _move(view, name, table["move"][name]),
            *(_amount(view, table[column][name]) for column in columns),
        ]
        for name in table.index
    ]
    total = ["Total", "", *(_amount(view, getattr(stress, column)) for column in columns)]
    header = ["Source", "Move", *map(str.capitalize, columns)]
    body = [widgets.table(header, rows, [total], stacked=True)]
    if hedge := view.once(stresses.chosen_hedge):
        terms = hedges.trades(view, hedge)
        body.append(
            html.P(f"The hedge: {'. '.join(terms)}.", className="reading") if terms else None
        )
    return Content(body, table, _used(view))


def side_by_side(view: View) -> Content:
    stress = view.once(_case).stress
    if not (effects := stresses.under_each_hedge(view, stress)):
        raise AnalysisError("Set or save hedges on the Hedging page, to compare them here.")
    data = pd.DataFrame(
        [("Unhedged", stress.unhedged), *effects.items()], columns=["hedge", "effect"]
    )
    data["against_unhedged"] = data["effect"] - stress.unhedged
    rows = [
        [name, _amount(view, size), view.money.of(gain, signed=True) if place else fmt.MISSING]
        for place, name, size, gain in data.itertuples()
    ]
    return Content(widgets.table(["Hedge", "Effect", "Against unhedged"], rows), data, _used(view))


PAGE = Page(
    "/stress",
    "Stress",
    "Decide",
    answer,
    [
        Tabs(_TABS),
        Block(
            "shock",
            "Shocks",
            "Type a move for one or more factors.",
            controls=shock_controls,
            downloads=False,
            tab="shock",
        ),
        Block(
            "episodes",
            "What past episodes would cost now",
            "The factors move as they did then. Choose an episode to see its split below.",
            episodes,
            episode_controls,
            tab="episodes",
        ),
        Block(
            "reverse",
            "The loss to explain",
            "Of all the moves that would give this loss without a hedge, the likeliest is shown.",
            controls=reverse_controls,
            downloads=False,
            tab="reverse",
        ),
        Chart(
            "bars",
            "Effect by source",
            "Left of zero is a loss. Bars include the hedge, if there is one.",
            bars,
            half=True,
        ),
        Block(
            "figures",
            "In figures",
            "Each move, and what it does to the share.",
            figures,
            hedge_control,
            half=True,
        ),
        Block(
            "hedges",
            "Hedges side by side",
            "The same moves, with each hedge in turn.",
            side_by_side,
        ),
    ],
    per_firm=True,
    carried=("shock.", "others", "dates"),
    of_one_firm=("scenario",),
)
