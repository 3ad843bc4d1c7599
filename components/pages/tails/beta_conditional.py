"""The factors' whole history, replayed on today's betas: the blocks of one tab."""

import math

import pandas as pd
from dash import html

from analytics import SPECIFIC, AnalysisError, Coverage
from analytics.methods.beta.outlook import RISK_FREE
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import widgets
from components.figures.beta_scenarios import scenario_histogram, two_sided_breaches
from components.figures.palette import GREY
from components.pages.tails.beta_choices import (
    WEIGHTS,
    beta_controls,
    outlook,
    read_choices,
    records,
    scenario_controls,
    simulation,
)
from components.text import formats as fmt
from components.text.topics import sentences

_SIDES = ("downside", "upside")
_UPSIDE_VERDICTS = sentences.VERDICTS | {
    "understates": "Understates gains",
    "overstates": "Overstates gains",
}
_FINDINGS = {
    "consistent": "holds up",
    "understates": "is too narrow",
    "overstates": "is too wide",
    "too little data": "has too short a record",
}


def _span(view: View) -> str:
    return sentences.span(view, view.once(read_choices).recipe.horizon)


def _money(view: View) -> fmt.Money:
    return fmt.Money(view.study.spec.currency) if view.once(read_choices).new_firm else view.money


def _used(view: View, *, weights: bool = True) -> str:
    chosen = view.once(read_choices)
    recipe, rate = chosen.recipe, view.study.spec.risk_free
    run = view.once(simulation)
    measured = not run.betas.loc[: chosen.date].empty
    specific = recipe.specific and (measured or bool(chosen.yearly_volatility))
    parts = [
        sentences.settings_used(view, "confidence"),
        f"horizon {_span(view)}",
        f"betas from the last {run.window} returns" if measured else "typed betas",
    ]
    if weights:
        parts.append("equal weights" if recipe.decay == 1 else f"scenario decay {recipe.decay:g}")
    parts.append(f"firm-specific risk {'included' if specific else 'left out'}")
    if rate:
        parts.append(f"risk-free series {view.study.spec.series[rate].column}")
    return " · ".join(parts)


def _caveat(view: View) -> Node:
    chosen, found = view.once(read_choices), view.once(outlook)
    if found.specific_volatility:
        return None
    cure = "Type a firm-specific volatility below" if chosen.recipe.specific else "Include it"
    return widgets.notice(
        "This leaves out firm-specific risk, which suits only a widely spread portfolio. "
        f"{cure} for a single firm."
    )


def answer(view: View) -> Answer:
    """What the page opens with on this tab."""
    chosen, money = view.once(read_choices), _money(view)
    try:
        found = view.once(outlook)
    except AnalysisError:
        return Answer("Beta-conditional VaR needs more to go on.", "The first panel says what.")
    subject = "a firm with no history" if chosen.new_firm else view.firm
    edited = chosen.typed or (chosen.recipe.specific and chosen.yearly_volatility is not None)
    return Answer(
        f"{'With the figures typed below' if edited else 'On its recent betas'}, {subject} "
        f"{sentences.chance_of_loss(view)} {money.in_full(found.var)} "
        f"in {_span(view)}.",
        f"This replays {fmt.count(len(found.scenarios), 'past move')} of the factors, back to "
        f"{found.scenarios.index[0].year}.",
    )


def today(view: View) -> Content:
    chosen, found, money = view.once(read_choices), view.once(outlook), _money(view)
    odds, span = sentences.odds(view), _span(view)

    def amount(title: Node, value: float, note: str) -> Node:
        return widgets.stat(title, widgets.pair(*money.pair(value)), note)

    dates = found.scenarios.index
    own = ""
    if found.estimated is not None:
        own = f"The firm’s own returns start in {view.once(simulation).returns.index[0].year}."
    stats = [
        amount("Value at Risk", found.var, f"The {odds} loss in {span}."),
        amount("Expected shortfall", found.es, "The average loss beyond VaR."),
        amount("Upside VaR", found.gain, f"The {odds} gain in {span}."),
        widgets.stat("Scenarios", f"{len(dates):,}", f"Factor moves since {dates[0].year}. {own}"),
    ]
    row = {
        "date": chosen.date,
        "confidence": found.confidence,
        "horizon": chosen.recipe.horizon,
        "var": found.var,
        "es": found.es,
        "upside_var": found.gain,
        "scenarios": len(dates),
    }
    body = [html.Div(stats, className="stats"), _caveat(view)]
    return Content(body, pd.DataFrame([row]), f"Amounts {money.basis} · {_used(view)}")


def betas(view: View) -> Content:
    chosen, found, money = view.once(read_choices), view.once(outlook), _money(view)
    columns = {"estimated_beta": found.estimated, "beta": found.betas, "es": found.sources}
    data = pd.DataFrame(columns, found.sources.index.rename("source"), dtype=float)
    if not view.study.spec.risk_free:
        data = data.iloc[:-1]  # The last row is the risk-free return.

    def loss(value: float) -> Node:
        return widgets.pair(*money.pair(value))

    def row(name: str, estimated: float, beta: float, part: float) -> list[Node]:
        source = widgets.source(name, view.colours.get(name, GREY))
        if math.isnan(beta) and name in (SPECIFIC, RISK_FREE):
            return [source, "", "", loss(part)]
        used = f"{fmt.number(beta)} (typed)" if name in chosen.typed else fmt.number(beta)
        return [source, fmt.number(estimated), used, loss(part)]

    table = widgets.table(
        ["Source", "Estimated", "Used", "Part of shortfall"],
        [row(*each) for each in data.itertuples()],
        [["Expected shortfall", "", "", loss(found.es)]],
    )
    return Content(table, data, f"Amounts {money.basis} · {_used(view)}")


def scenarios(view: View) -> Content:
    found = view.once(outlook)
    drawn = scenario_histogram(found, f"Return in {_span(view)}", view.theme)
    return Content(drawn, found.scenarios, _used(view))


def _record(view: View) -> pd.DataFrame:
    record = view.once(records)[f"{view.once(read_choices).recipe.decay:g}"]
    if record.empty:
        raise AnalysisError(
            f"No forecast has come due yet. The betas take {view.once(simulation).window} returns "
            f"of {_span(view)}, and the factors need enough history to fill the tail. Shorten the "
            "horizon or the betas’ window, or lower the confidence."
        )
    return record


def verdicts(view: View) -> Content:
    chosen, confidence = view.once(read_choices), view.settings.confidence
    _record(view)  # This raises, with advice, if no forecast has ever come due.
    tests = {}
    for decay, record in view.once(records).items():
        past = record.loc[: chosen.date]
        tests[decay] = [Coverage(confidence, len(past), int(past[side].sum())) for side in _SIDES]
    current = f"{chosen.recipe.decay:g}"
    down, up = tests[current]
    if not down.observations:
        raise AnalysisError("No forecast had come due by this date. Choose a later one.")
    finding = f"{_FINDINGS[down.verdict]} for losses, and {_FINDINGS[up.verdict]} for gains"
    if down.verdict == up.verdict:
        finding = f"{_FINDINGS[down.verdict]} on both sides"
    sentence = (
        f"This VaR {finding}: "
        f"{down.breaches:,} downside and {up.breaches:,} upside breaches in "
        f"{fmt.count(down.observations, 'forecast')}, against "
        f"{sentences.expected_breaches(down)} expected on each side."
    )

    def cells(test: Coverage, words: dict[str, str]) -> list[Node]:
        verdict = widgets.toned(words[test.verdict], sentences.TONES[test.verdict])
        return [widgets.pair(f"{test.breaches:,}", fmt.percent(test.rate)), verdict]

    rows = [
        [
            widgets.pair(WEIGHTS[decay], "chosen" if decay == current else ""),
            *cells(losses, sentences.VERDICTS),
            *cells(gains, _UPSIDE_VERDICTS),
        ]
        for decay, (losses, gains) in tests.items()
    ]
    table = widgets.table(
        ["Scenario weights", *["Breaches", "Verdict"] * 2],
        rows,
        groups=[("", 1), ("Downside", 2), ("Upside", 2)],
    )
    fields = "confidence", "observations", "breaches", "expected", "p_value", "verdict"
    data = pd.DataFrame(
        {"decay": float(decay), "side": side} | {name: getattr(test, name) for name in fields}
        for decay, pair in tests.items()
        for side, test in zip(_SIDES, pair, strict=True)
    )
    used = (
        f"Up to {fmt.day(chosen.date)} · {_used(view, weights=False)} · exact binomial test at 5%"
    )
    return Content([html.H3(sentence), table], data, used)


def breaches(view: View) -> Content:
    record, date = _record(view), view.once(read_choices).date
    drawn = two_sided_breaches(record, f"Return in {_span(view)}", date, view.theme)
    return Content(drawn, record, _used(view))


BLOCKS = [
    Block(
        "beta-var",
        "Beta-conditional VaR",
        "What the share would do, as sensitive as it is today, in every period of the factors’ "
        "history, crises included.",
        today,
        scenario_controls,
        tab="betas",
    ),
    Block(
        "beta-sources",
        "Betas, and where the worst losses come from",
        "A beta is how many percent the share moves when that factor alone moves 1%. Type over any "
        "of them.",
        betas,
        beta_controls,
        tab="betas",
    ),
    Block(
        "beta-verdicts",
        "Would it have held up?",
        "Losses beyond VaR and gains beyond upside VaR. Each forecast used only earlier data, and "
        "no typed betas.",
        verdicts,
        tab="betas",
    ),
    Chart(
        "beta-breaches",
        "Returns against both limits",
        "A return outside the two lines is a breach.",
        breaches,
        tab="betas",
        dated=True,
    ),
    Chart(
        "beta-scenarios",
        "Today’s scenarios",
        "How likely each return is. The outermost bars also hold all that lies beyond them.",
        scenarios,
        tab="betas",
    ),
]
