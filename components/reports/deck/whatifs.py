"""The slides on hedges and stresses."""

import pandas as pd

import analytics
from analytics.whatif.stress_findings import costliest
from components.core.view import View
from components.figures import palette
from components.reports import facts
from components.reports.deck.captions import money_and_settings, with_basis
from components.reports.plots import Plot
from components.reports.slide import Slide
from components.text import formats as fmt
from components.text.topics import advice, hedges, sensitivities, sentences, stresses

_HEDGES_SHOWN = 3


def hedging(view: View) -> Slide:
    """The user's hedges, or the recommended one if the user has none."""
    view = view.for_whatifs
    return _own_hedges(view) if view.once(stresses.own_hedges) else _recommended(view)


def _recommended(view: View) -> Slide:
    home, found, told = view.at_home, facts.recommendation(view), advice.answer(view)
    rows = advice.promise_and_record(view)
    trades = ". ".join(hedges.trades(home, found.hedge)) or "None"
    rows.insert(1, ["Trades", trades])
    if cautions := advice.cautions(view):
        rows.append(["Caution", " ".join(cautions)])
    reading = "Only what a firm can hedge is counted, before costs."
    if home is not view or view.abroad:
        reading += f" In {home.study.spec.currency}, without a foreign investor’s translation."
    return Slide(
        "What a hedge would do",
        told.headline,
        with_basis(home, reading) if found.hedge else reading,
        money_and_settings(home),
        table=rows,
        guide="Promised is what the model expects of the hedge. Delivered is what the same rule did "
        "in the past, knowing only what was known at each date.",
    )


def _own_hedges(view: View) -> Slide:
    cases, money = view.once(facts.hedge_cases), view.money
    if not cases:
        raise analytics.AnalysisError("No saved hedge can be valued at this horizon.")
    warnings = {name: advice.warnings(view, effect.hedge) for name, (effect, _) in cases.items()}
    # A hedge that draws a warning is never called the best.
    sound = [name for name in cases if not warnings[name]]
    best = min(sound or cases, key=lambda name: cases[name][0].var_after)
    rows = [
        [
            name,
            _trades(view, effect.hedge, warnings[name]),
            money.brief(effect.var_after),
            money.brief(effect.change, signed=True),
            hedges.REPLAY_VERDICTS[replay.verdict if replay else "too little data"].answer,
        ]
        for name, (effect, replay) in cases.items()
    ]
    effect, replay = cases[best]
    hedged = {factor for each, _ in cases.values() for factor in each.hedge.factors}
    unsure = [
        move.factor
        for move in sensitivities.of_factors(view)
        if move.factor in hedged and not move.distinguishable
    ]
    unproven = f" · exposure {sentences.INDISTINCT}: {fmt.listing(unsure)}" if unsure else ""
    subject = f"The best of these, “{best}”," if len(sound) > 1 else f"“{best}”"
    headline = hedges.outcome(view, effect, subject)
    if not sound:
        headline += f" {advice.WARNED}"
    return Slide(
        "What a hedge would do",
        headline,
        with_basis(view, hedges.hindsight(replay) if replay else ""),
        money_and_settings(view) + unproven,
        table=[["Hedge", "Trades", "VaR", "Change", "Would it have helped?"], *rows],
        guide="Each row is one hedge, with the VaR that it would leave. The last column says what "
        "it would have done in the past.",
    )


def _trades(view: View, hedge: analytics.Hedge, warnings: list[str]) -> str:
    trades = ". ".join(hedges.trades(view, hedge)) or "No trade"
    return f"{trades}. Warning: {' '.join(warnings)}" if warnings else trades


def stress(view: View) -> Slide:
    view = view.for_whatifs
    cases, money = view.once(facts.stress_cases), view.money
    effects = pd.Series({name: each.unhedged for name, each in cases.items()})
    worst = costliest(cases)
    texts = [money.brief(size, signed=True) for size in effects]
    if money.market_value:
        shares = [fmt.percent(size, 0, signed=True) for size in effects]
        texts = [f"{amount} · {share}" for amount, share in zip(texts, shares, strict=True)]
    colours = [palette.ALERT if size < 0 else palette.RELIEF for size in effects]
    ways = stresses.by_route(view, cases[worst], view.study.factors, "other sources")
    reading = (
        "The factors move as they did then, on today’s exposures, without any firm-specific move."
    )
    return Slide(
        "Stress",
        f"A repeat of “{worst}” {stresses.effect(view, cases[worst], hedged=False)}.",
        f"{ways} {reading}".strip(),
        money_and_settings(view),
        plot=Plot("bars", effects.to_frame("Effect"), colours, "Effect, % of market value", texts),
        guide="Each bar replays the factors’ moves in one past episode on today’s exposures. A bar "
        "to the left of zero is a loss. It is not what the share did then.",
    )


def hedged_stress(view: View) -> Slide:
    view = view.for_whatifs
    table, money = facts.stress_by_hedge(view).iloc[:, : 1 + _HEDGES_SHOWN], view.money
    # The headline is about the user's own shock if there is one, and else the costliest episode.
    cases = facts.own_shock(view) or view.once(facts.stress_cases)
    name = costliest(cases)
    outcomes = []
    for column, (hedge, size) in enumerate(table.T[name].dropna().items()):
        case = "unhedged" if column == 0 else f"with “{hedge}”"
        outcomes.append(f"{money.brief(size, signed=True)} {case}")
    rows = [
        [row, *(money.brief(size, signed=True) for size in sizes)]
        for row, *sizes in table.itertuples()
    ]
    moved = stresses.shocks(view) if facts.own_shock(view) else view.study.factors
    hedges.errors_as_notices(view, "shock.")
    ways = stresses.by_route(view, cases[name], moved, "the factors that follow")
    reading = f"{ways} A loss is negative. {money.explained}".strip()
    own = list(view.once(stresses.own_hedges).items())
    if warned := [
        f"“{each}”" for each, hedge in own[:_HEDGES_SHOWN] if advice.warnings(view, hedge)
    ]:
        reading += f" Warning: {fmt.listing(warned)} may add to the firm’s own exposure."
    not_shown = len(own) - _HEDGES_SHOWN
    if not_shown > 0:
        reading += f" The workbook has {fmt.count(not_shown, 'more hedge')}."
    return Slide(
        "Your stresses and hedges",
        f"{name}: {fmt.listing(outcomes)}.",
        reading,
        money_and_settings(view),
        table=[["Stress", *table.columns], *rows],
        guide="Each row is one stress. Read across to see what each hedge would make of it.",
    )
