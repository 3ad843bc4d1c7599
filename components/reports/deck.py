"""The slides of a treasury meeting: one message each, computed from the view."""

from collections.abc import Callable

import pandas as pd

import analytics
from analytics import SPECIFIC
from analytics.backtests.coverage import CONFIDENCE_LEVELS, SIGNIFICANCE
from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.figures import palette
from components.reports import facts
from components.reports.slide import Plot, Slide, Stat
from components.text import formats as fmt
from components.text.topics import explanations, hedges, limits, sentences, stresses
from components.text.topics.sentences import TONES

_VAR = "VaR, % of market value"
_YEARS_SHOWN = 10
_HEDGES_SHOWN = 3


def _used(view: View) -> str:
    return f"Money {view.money.basis} · {sentences.settings_used(view)}"


def _with_basis(view: View, reading: str) -> str:
    """Without a market value, an amount in a headline would pass for the whole firm's."""
    return reading if view.money.market_value else f"{reading} Money is {view.money.basis}.".strip()


def headline(view: View) -> Slide:
    test, source = view.coverage(), sentences.main_source(view)
    stats = [
        Stat(title, view.money.of(getattr(view.now, measure)), sentences.trend(view, measure))
        for title, measure in (("Value at Risk", "var"), ("Expected shortfall", "es"))
    ]
    place, among = sentences.rank(view)
    stats.append(Stat("Among peers", place, among))
    stats.append(
        Stat(
            "Model check",
            sentences.VERDICTS[test.verdict],
            sentences.model_check(view, test),
            TONES[test.verdict],
        )
    )
    notes = {"Main source": f"{source.headline} {source.detail}"}
    if found := limits.statuses(view):
        notes["Limits"] = " ".join(
            f"{each.title}: {each.verdict[0].lower()}, {each.reading}." for each in found
        )
    reading = "Expected shortfall is the average loss when VaR is exceeded."
    return Slide("Headline", sentences.loss(view), reading, _used(view), stats, notes=notes)


def split(view: View) -> Slide:
    table = view.now.table
    order = [*table["share"].drop(SPECIFIC).sort_values(ascending=False).index, SPECIFIC]
    parts = table["component_var"][order]
    texts = [
        f"{view.money.of(parts[name])} · {fmt.percent(table['share'][name], 0)}" for name in order
    ]
    plot = Plot("bars", parts.to_frame("VaR"), [view.colours[name] for name in order], _VAR, texts)
    source = sentences.main_source(view)
    return Slide(
        "Where the risk comes from", source.headline, source.detail, _used(view), plot=plot
    )


def history(view: View) -> Slide:
    parts = view.result.component_var.loc[view.date - pd.DateOffset(years=_YEARS_SHOWN) : view.date]
    var, money = view.result.var[parts.index], view.money
    peak = var.index[int(var.argmax())]
    level = (
        "at its highest"
        if peak == view.date
        else f"against a peak of {money.of(var[peak])} in {peak.month_name()} {peak.year}"
    )
    return Slide(
        "How the risk has changed",
        f"{fmt.possessive(view.firm)} VaR is {money.of(view.now.var)}, {level}.",
        _with_basis(
            view,
            f"The line is total VaR, which averaged {money.of(var.mean())}. The colours are its sources.",
        ),
        _used(view),
        plot=Plot("history", parts, [view.colours[name] for name in parts.columns], _VAR),
    )


def exposures(view: View) -> Slide:
    rows = [
        [
            f"{move.factor} {move.move}",
            view.money.of(move.effect, signed=True),
            fmt.percent(move.effect, signed=True),
            "Clear" if move.distinguishable else sentences.INDISTINCT.capitalize(),
        ]
        for move in sentences.sensitivities(view)
    ]
    return Slide(
        "What moves the share",
        sentences.main_exposure(view).headline,
        "The average response of the share to a move in one factor.",
        _used(view),
        table=[["Move", "Effect in money", "Effect on the share", "Evidence"], *rows],
    )


def peers(view: View) -> Slide:
    shown, (place, _) = view.nearest_peers, sentences.rank(view)
    if len(shown) < 2:
        raise analytics.AnalysisError("No other firm has a result on this date.")
    texts = [fmt.percent(total) for total in shown.sum(axis=1)]
    return Slide(
        "Against peers",
        f"{view.firm} is the {place.lower()} of {len(view.peers)} firms, with a VaR of "
        f"{fmt.percent(view.now.var)}.",
        "Each firm’s VaR on the same date, split by source.",
        sentences.settings_used(view),
        plot=Plot(
            "stacked bars",
            shown,
            [view.colours[name] for name in shown.columns],
            _VAR,
            texts,
            [view.firm],
        ),
    )


def move(view: View) -> Slide:
    found = view.once(explanations.attribution)
    told, (values, texts) = (
        explanations.why_it_moved(view, found),
        explanations.move_bars(view, found),
    )
    colours = [view.colours[name] for name in values.index[:-1]]
    total = palette.step_colours(values, [view.firm])[-1]
    plot = Plot(
        "waterfall", values.to_frame("Return"), [*colours, total], "Return, %", texts, [view.firm]
    )
    used = sentences.settings_used(view, "exposure_decay", "market")
    footnote = f"Returns in {view.study.spec.currency} · {used}"
    return Slide("Why the share moved", told.headline, told.detail, footnote, plot=plot)


def event(view: View) -> Slide:
    marked, found = explanations.chosen_event(view), view.once(explanations.event_test)
    told = explanations.what_the_event_changed(view)
    rows = [
        [
            name,
            fmt.number(before),
            fmt.number(after),
            "Changed" if p_value < SIGNIFICANCE else "No clear change",
        ]
        for name, before, after, p_value in found.exposures.dropna().itertuples()
    ]
    spans = [
        f"{fmt.day(dates[0])} to {fmt.day(dates[-1])}" for dates in (found.before, found.after)
    ]
    return Slide(
        f"The event of {fmt.day(pd.Timestamp(marked.date))}",
        told.headline,
        told.detail,
        f"{spans[0]} against {spans[1]} · an exposure is the share’s move in % per 1% of the factor",
        table=[["Factor", "Exposure before", "Exposure after", "Test"], *rows],
    )


def change(view: View) -> Slide:
    found = view.once(explanations.bridge)
    values, totals, texts = explanations.bridge_bars(view, found)
    basis = explanations.bridge_money(view).basis
    return Slide(
        "Why risk changed",
        explanations.why_it_changed(view, found).headline,
        f"Orange steps add risk and green ones remove it. Money is {basis}.",
        sentences.settings_used(view),
        plot=Plot(
            "waterfall",
            values.to_frame("VaR"),
            palette.step_colours(values, totals),
            _VAR,
            texts,
            totals,
        ),
    )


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
            hedges.REPLAY_VERDICTS[replay.verdict if replay else "too little data"][0],
        ]
        for name, (effect, replay) in cases.items()
    ]
    effect, replay = cases[best]
    hedged = {factor for each, _ in cases.values() for factor in each.hedge.factors}
    unsure = [
        m.factor
        for m in sentences.sensitivities(view)
        if m.factor in hedged and not m.distinguishable
    ]
    unproven = f" · exposure {sentences.INDISTINCT}: {fmt.listing(unsure)}" if unsure else ""
    return Slide(
        "What a hedge would do",
        hedges.outcome(
            view, effect, f"“{best}”" if len(cases) == 1 else f"The best of these, “{best}”,"
        ),
        _with_basis(view, hedges.hindsight(replay) if replay else ""),
        _used(view) + unproven,
        table=[["Hedge", "Trades", "VaR", "Change", "Would it have helped?"], *rows],
    )


def stress(view: View) -> Slide:
    effects = pd.Series(
        {name: each.unhedged for name, each in view.once(facts.stress_cases).items()}
    )
    worst, money = str(effects.idxmin()), view.money
    texts = [
        f"{money.of(size, signed=True)} · {fmt.percent(size, 0, signed=True)}" for size in effects
    ]
    colours = [palette.ALERT if size < 0 else palette.RELIEF for size in effects]
    return Slide(
        "Stress",
        f"A repeat of “{worst}” {stresses.effect(view, view.once(facts.stress_cases)[worst], hedged=False)}.",
        _with_basis(
            view,
            "The factors move as they did then, on today’s exposures. The firm’s own news is not included.",
        ),
        _used(view),
        plot=Plot("bars", effects.to_frame("Effect"), colours, "Effect, % of market value", texts),
    )


def hedged_stress(view: View) -> Slide:
    table, money = facts.stress_by_hedge(view).iloc[:, : 1 + _HEDGES_SHOWN], view.money
    # The user's own shock comes first, and is then the one to talk about.
    name = next(iter(facts.own_shock(view)), str(table["Unhedged"].idxmin()))
    outcomes = [
        f"{money.of(size, signed=True)} {f'with “{hedge}”' if place else 'unhedged'}"
        for place, (hedge, size) in enumerate(table.T[name].dropna().items())
    ]
    rows = [
        [row, *(money.of(size, signed=True) for size in sizes)]
        for row, *sizes in table.itertuples()
    ]
    more = len(view.once(stresses.own_hedges)) - _HEDGES_SHOWN
    return Slide(
        "Your stresses and hedges",
        f"{name}: {fmt.listing(outcomes)}.",
        _with_basis(view, "The effect on the share. A loss is negative.")
        + f" The workbook has {fmt.count(more, 'more hedge')}." * (more > 0),
        _used(view),
        table=[["Stress", *table.columns], *rows],
    )


def model_check(view: View) -> Slide:
    record = view.record()
    tests = [
        analytics.coverage(record, level)
        for level in sorted({*CONFIDENCE_LEVELS, view.settings.confidence})
    ]
    rows = [
        [
            fmt.level(t.confidence),
            f"{t.breaches:,}",
            fmt.number(t.expected, 0),
            sentences.VERDICTS[t.verdict],
        ]
        for t in tests
    ]
    return Slide(
        "Can it be trusted?",
        sentences.track_record(view, view.coverage()),
        f"Each {view.period.noun}’s VaR used only earlier data. A breach is a loss beyond it.",
        sentences.settings_used(view, "exposure_decay", "variance_decay", "tail", "mean"),
        table=[["Confidence", "Breaches", "Expected", "Verdict"], *rows],
    )


def about(view: View) -> Slide:
    return Slide("About", "How these figures were made.", notes=facts.about(view))


SLIDES: tuple[Callable[[View], Slide], ...] = (
    headline,
    split,
    history,
    exposures,
    peers,
    change,
    hedging,
    stress,
    model_check,
    about,
)


def running_order(view: View) -> list[Callable[[View], Slide]]:
    """`SLIDES`, and one for each thing that the user has worked on."""
    order = list(SLIDES)
    if explanations.has_dates(view):
        order.insert(order.index(change), move)
    if view.events:
        order.insert(order.index(hedging), event)
    shock, own = facts.own_shock(view), view.once(stresses.own_hedges)
    if shock or own:
        order.insert(order.index(model_check), hedged_stress)
    return order


def deck(view: View) -> list[Slide]:
    """Every slide that the data allows. The last one names those that it does not."""
    first, *rest = running_order(view)
    slides = [first(view)]
    for build in rest:
        try:
            slides.append(build(view))
        except USER_ERRORS as error:
            view.query.notify(f"A slide is left out. {error}")
    return slides
