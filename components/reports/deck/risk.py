"""The slides on how large the risk is, where it comes from and whether to trust the figures."""

import pandas as pd

import analytics
from analytics.backtests.coverage import CONFIDENCE_LEVELS
from components.core.view import View
from components.reports import facts
from components.reports.deck.captions import VAR_AXIS, money_and_settings
from components.reports.plots import Plot
from components.reports.slide import Slide, Stat
from components.text import formats as fmt
from components.text.topics import limits, sensitivities, sentences

_YEARS_SHOWN = 10


def _limit_sentence(status: limits.Status) -> str:
    words, _ = status.verdict
    return f"{status.title}: {words.lower()}, {status.reading}."


def headline(view: View) -> Slide:
    test, source = view.coverage(), sentences.main_source(view)
    stats = [
        Stat(title, view.money.brief(getattr(view.now, measure)), sentences.trend(view, measure))
        for title, measure in (("Value at Risk", "var"), ("Expected shortfall", "es"))
    ]
    place, among = sentences.rank(view)
    stats.append(Stat("Rank by risk", place, among))
    stats.append(
        Stat(
            "Model check",
            sentences.VERDICTS[test.verdict],
            sentences.model_check(view, test),
            sentences.TONES[test.verdict],
        )
    )
    notes = {}
    if found := limits.statuses(view):
        notes["Limits"] = " ".join(map(_limit_sentence, found))
    return Slide(
        "Headline",
        sentences.loss(view),
        f"{source.headline} {source.detail}",
        money_and_settings(view),
        stats,
        _now_and_before(view),
        notes=notes,
        guide="Value at Risk (VaR) is the loss that is exceeded only as often as the headline says. "
        "Expected shortfall is the average loss when that happens. The bar is VaR, and each colour "
        "is one source’s share of it. A part to the left of zero reduces the risk.",
    )


def _now_and_before(view: View) -> Plot:
    ends = {"Now": view.now}
    if view.year_ago:
        ends["A year ago"] = view.year_ago
    parts = pd.DataFrame({name: end.table["component_var"] for name, end in ends.items()}).T
    texts = [view.money.brief(end.var) for end in ends.values()]
    colours = [view.colours[name] for name in parts.columns]
    return Plot("stacked bars", parts, colours, VAR_AXIS, texts, ["Now"], shows_shares=True)


def split(view: View) -> Slide:
    table = view.now.table
    order = [
        *table["share"].drop(view.unexplained).sort_values(ascending=False).index,
        *view.unexplained,
    ]
    parts = table["component_var"][order]
    texts = [
        f"{view.money.brief(parts[name])} · {fmt.percent(table['share'][name], 0)} of VaR"
        for name in order
    ]
    plot = Plot(
        "bars", parts.to_frame("VaR"), [view.colours[name] for name in order], VAR_AXIS, texts
    )
    source = sentences.main_source(view)
    return Slide(
        "Where the risk comes from",
        source.headline,
        source.detail,
        money_and_settings(view),
        plot=plot,
        guide="Each bar is the part of VaR that comes from one source, and the bars add up to VaR. "
        "A bar to the left of zero is a source that offsets the others. Firm-specific risk is what "
        "no factor explains, so no hedge removes it.",
    )


def history(view: View) -> Slide:
    parts = view.result.component_var.loc[view.date - pd.DateOffset(years=_YEARS_SHOWN) : view.date]
    var, money = view.result.var[parts.index], view.money
    peak = var.index[int(var.argmax())]
    level = (
        "at its highest"
        if peak == view.date
        else f"against a peak of {money.brief(var[peak])} in {peak.month_name()} {peak.year}"
    )
    reading = f"The line is total VaR, which averaged {money.brief(var.mean())}. The colours are its sources."
    if money.market_value:
        reading += " Past amounts are on today’s market value, so that they compare."
    return Slide(
        "How the risk has changed",
        f"{fmt.possessive(view.firm)} VaR is {money.brief(view.now.var)}{money.of_value}, {level}.",
        reading,
        money_and_settings(view),
        plot=Plot("history", parts, [view.colours[name] for name in parts.columns], VAR_AXIS),
    )


def exposures(view: View) -> Slide:
    reading = ["The average response of the share to a move in one factor."]
    return Slide(
        "What moves the share",
        sensitivities.main_exposure(view, stands_alone=True).headline,
        " ".join([*reading, *sensitivities.translations(view)]),
        money_and_settings(view),
        table=sensitivities.as_table(view),
        guide="Each row is a move in one factor, and what the share does on average when that "
        "happens. Rely only on the rows whose evidence is clear.",
    )


def peers(view: View) -> Slide:
    shown = view.nearest_peers
    place, _ = sentences.rank(view)
    if len(shown) < 2:
        raise analytics.AnalysisError("No other firm has a result on this date.")
    texts = [fmt.percent(total) for total in shown.sum(axis=1)]
    return Slide(
        "Against the other firms",
        f"{view.firm} is the {place.lower()} of {len(view.peers)} firms, with a VaR of "
        f"{fmt.percent(view.now.var)}.",
        "Each firm’s VaR on the same date, split by source.",
        sentences.settings_used(view),
        plot=Plot(
            "stacked bars",
            shown,
            [view.colours[name] for name in shown.columns],
            VAR_AXIS,
            texts,
            [view.firm],
        ),
    )


def model_check(view: View) -> Slide:
    record = view.record()
    tests = [
        analytics.coverage(record, level)
        for level in sorted({*CONFIDENCE_LEVELS, view.settings.confidence})
    ]
    rows = [
        [
            fmt.level(test.confidence),
            f"{test.breaches:,}",
            fmt.number(test.expected, 0),
            sentences.VERDICTS[test.verdict],
        ]
        for test in tests
    ]
    return Slide(
        "Can it be trusted?",
        sentences.track_record(view, view.coverage()),
        f"Each {view.period.noun}’s VaR used only earlier data. A breach is a loss beyond it.",
        sentences.settings_used(view, "exposure_decay", "variance_decay", "tail", "mean"),
        table=[["Confidence", "Breaches", "Expected", "Verdict"], *rows],
        guide="Each row counts the losses that were beyond VaR. A sound model has about as many as "
        "expected: many more mean that it understates risk, and many fewer that it overstates it.",
    )


def about(view: View) -> Slide:
    return Slide("About", "How these figures were made.", notes=facts.about(view))
