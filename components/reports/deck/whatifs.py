"""The slides on hedges and stresses."""

import pandas as pd

import analytics
from analytics.whatif.stress_findings import costliest
from components.core.view import View
from components.figures import palette
from components.reports import facts
from components.reports.deck.captions import money_and_settings, with_basis
from components.reports.slide import Plot, Slide
from components.text import formats as fmt
from components.text.topics import hedges, sentences, stresses

_HEDGES_SHOWN = 3


def hedging(view: View) -> Slide:
    cases, money = view.once(facts.hedge_cases), view.money
    if not cases:
        raise analytics.AnalysisError("No saved hedge can be valued at this horizon.")
    best = min(cases, key=lambda name: cases[name][0].var_after)
    rows = [
        [
            name,
            ". ".join(hedges.trades(view, effect.hedge)) or "No trade",
            money.of(effect.var_after),
            money.of(effect.change, signed=True),
            hedges.REPLAY_VERDICTS[replay.verdict if replay else "too little data"].answer,
        ]
        for name, (effect, replay) in cases.items()
    ]
    effect, replay = cases[best]
    hedged = {factor for each, _ in cases.values() for factor in each.hedge.factors}
    unsure = [
        move.factor
        for move in sentences.sensitivities(view)
        if move.factor in hedged and not move.distinguishable
    ]
    unproven = f" · exposure {sentences.INDISTINCT}: {fmt.listing(unsure)}" if unsure else ""
    subject = f"“{best}”" if len(cases) == 1 else f"The best of these, “{best}”,"
    return Slide(
        "What a hedge would do",
        hedges.outcome(view, effect, subject),
        with_basis(view, hedges.hindsight(replay) if replay else ""),
        money_and_settings(view) + unproven,
        table=[["Hedge", "Trades", "VaR", "Change", "Would it have helped?"], *rows],
    )


def stress(view: View) -> Slide:
    cases, money = view.once(facts.stress_cases), view.money
    effects = pd.Series({name: each.unhedged for name, each in cases.items()})
    worst = costliest(cases)
    texts = [
        f"{money.of(size, signed=True)} · {fmt.percent(size, 0, signed=True)}" for size in effects
    ]
    colours = [palette.ALERT if size < 0 else palette.RELIEF for size in effects]
    return Slide(
        "Stress",
        f"A repeat of “{worst}” {stresses.effect(view, cases[worst], hedged=False)}.",
        with_basis(
            view,
            "The factors move as they did then, on today’s exposures. The firm’s own news is not included.",
        ),
        money_and_settings(view),
        plot=Plot("bars", effects.to_frame("Effect"), colours, "Effect, % of market value", texts),
    )


def hedged_stress(view: View) -> Slide:
    table, money = facts.stress_by_hedge(view).iloc[:, : 1 + _HEDGES_SHOWN], view.money
    # The headline is about the user's own shock if there is one, and else the costliest episode.
    name = costliest(facts.own_shock(view) or view.once(facts.stress_cases))
    outcomes = []
    for column, (hedge, size) in enumerate(table.T[name].dropna().items()):
        case = "unhedged" if column == 0 else f"with “{hedge}”"
        outcomes.append(f"{money.of(size, signed=True)} {case}")
    rows = [
        [row, *(money.of(size, signed=True) for size in sizes)]
        for row, *sizes in table.itertuples()
    ]
    reading = with_basis(view, "The effect on the share. A loss is negative.")
    not_shown = len(view.once(stresses.own_hedges)) - _HEDGES_SHOWN
    if not_shown > 0:
        reading += f" The workbook has {fmt.count(not_shown, 'more hedge')}."
    return Slide(
        "Your stresses and hedges",
        f"{name}: {fmt.listing(outcomes)}.",
        reading,
        money_and_settings(view),
        table=[["Stress", *table.columns], *rows],
    )
