"""One method's track record: its breaches, and every test of them."""

from dataclasses import dataclass

import pandas as pd
from dash import html

from analytics import AnalysisError
from analytics.backtests.breach_history import breach_table
from analytics.backtests.breach_tests import TRAFFIC_LIGHT_PERIODS, Statistic
from analytics.backtests.scorecard import Scorecard, scorecard
from analytics.methods.registry import METHODS
from components.core.background import Progress
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures.backtest import breach_history
from components.pages.backtest import presets, wording
from components.reports.tables import scorecard_row
from components.text import formats as fmt
from components.text.topics import sentences

_LABELS = {key: method.label for key, method in METHODS.items()}
_ZONES = {"green": "good", "amber": "warn", "red": "bad"}
_NOT_TESTABLE = "Not testable"


@dataclass(frozen=True, eq=False)
class _Record:
    method: str
    history: pd.DataFrame
    """Return, threshold and breach on every date, those after the as-of date included."""
    card: Scorecard


def _record(view: View) -> _Record:
    method, confidence = view.query.choice("model", METHODS), view.settings.confidence
    analysis, firm, date = view.analysis, view.firm, view.date

    def compute(progress: Progress) -> _Record:
        forecast = analysis.forecast(firm, method, progress)
        history = breach_table(forecast, confidence)
        return _Record(method, history, scorecard(forecast.until(date), confidence))

    if method in wording.COMPARED:  # These two methods are quick enough to wait for.
        return compute(lambda _: None)
    key = view.study.fingerprint, firm, view.settings, date, method, "track record"
    return view.long(key, f"Backtesting {_LABELS[method]}", compute)


def answer(view: View) -> Answer:
    found = view.once(_record)
    method, card, test = METHODS[found.method], found.card, found.card.coverage
    subject = f"{fmt.possessive(view.firm)} {fmt.level(test.confidence)}"
    if not method.is_var and test.observations:
        return Answer(
            f"{subject} {method.label.lower()} was passed in {test.breaches:,} of "
            f"{fmt.count(test.observations, view.period.noun)}.",
            f"It is not a VaR, so it is neither tested nor ranked as one. {method.about}",
        )
    subject += " VaR" if found.method == "component" else f" VaR by “{method.label}”"
    headline = sentences.track_record(view, test, subject)
    if not test.observations:
        return Answer(headline, "No forecast had come due by this date.")
    chance = fmt.percent(test.p_value, 0) if test.p_value >= 0.01 else "under 1%"
    details = [f"A correct model would give a count at least this unusual {chance} of the time."]
    if card.clustered:
        details.append("Its breaches come in clusters.")
    if card.shortfall_verdict in ("understates", "overstates"):
        details.append(f"Its expected shortfall {card.shortfall_verdict} risk.")
    if found.method == "component":
        rival = view.coverage("riskmetrics")
        details.append(
            f"The RiskMetrics benchmark had {wording.breaches(rival.breaches)} "
            f"({sentences.VERDICTS[rival.verdict].lower()})."
        )
        details.append(presets.offer(view))
    else:
        details.append(method.about)
    return Answer(headline, " ".join(filter(None, details)))


def _used(view: View, found: _Record) -> str:
    method = METHODS[found.method]
    names = [name for name in (*wording.SETTINGS, "window") if name in method.uses]
    settings = sentences.settings_used(view, "confidence", *names)
    return f"{method.label} · One {view.period.noun} ahead · {settings}"


def breaches(view: View) -> Content:
    found = view.once(_record)
    if found.history.empty:
        raise AnalysisError(
            f"{view.firm} has too little history for this method at this confidence. "
            "Lower the confidence or choose another method."
        )
    name = "VaR forecast" if METHODS[found.method].is_var else _LABELS[found.method]
    title = f"Return, % a {view.period.noun}"
    drawn = breach_history(found.history, name, title, view.date, view.theme)
    return Content(drawn, found.history, _used(view, found))


def tests(view: View) -> Content:
    found = view.once(_record)
    if not METHODS[found.method].is_var:
        raise AnalysisError("This measure is not a VaR, so the tests of a VaR do not apply to it.")
    if not found.card.coverage.observations:
        raise AnalysisError("No forecast had come due by this date. Choose a later one.")
    rows = [*_count_rows(view, found.card), *_timing_rows(view, found.card)]
    rows += _size_rows(view, found.card)
    body = widgets.table(["Question", "Statistic", "p-value", "Verdict"], rows)
    data = pd.DataFrame([{"firm": view.firm, "model": found.method, **scorecard_row(found.card)}])
    note = f"{wording.until(view)} · {_used(view, found)} · money {view.money.basis}"
    return Content(body, data, note)


def _row(question: str, finding: str, test: Statistic, verdict: Node) -> list[Node]:
    name = html.Span([widgets.toned(question, "strong"), html.Br(), widgets.quiet(finding)])
    return [name, fmt.number(test.value), fmt.p_value(test.p_value), verdict]


def _count_rows(view: View, card: Scorecard) -> list[list[Node]]:
    count, recent, zone = card.coverage, card.recent, card.traffic_light or "green"
    kupiec = card.verdict(card.kupiec, understated=count.breaches > count.expected)
    light = widgets.toned(zone.capitalize(), _ZONES[zone])
    # Basel's test needs a full record. On a much shorter one, a green light would prove nothing.
    short = recent.observations < TRAFFIC_LIGHT_PERIODS
    if zone == "green" and short and recent.verdict == "too little data":
        light = wording.verdict(recent.verdict)
    return [
        _row(
            "Is the number of breaches right?",
            f"Exact binomial test: {sentences.breach_count(view, count)}",
            Statistic(p_value=count.p_value),
            wording.verdict(count.verdict),
        ),
        _row(
            "Is the breach rate right?",
            f"Kupiec’s test: {fmt.percent(count.rate)} against "
            f"{fmt.percent(1 - count.confidence)} promised",
            card.kupiec,
            wording.verdict(kupiec),
        ),
        _row(
            "Are recent breaches few enough?",
            f"Basel traffic light: {sentences.breach_count(view, recent)}",
            Statistic(),
            light,
        ),
    ]


def _timing_rows(view: View, card: Scorecard) -> list[list[Node]]:
    def verdict(test: Statistic, failure: str, tone: str = "bad") -> Node:
        if not test.testable:
            return widgets.toned(_NOT_TESTABLE, "quiet")
        found = card.verdict(test, understated=True)
        return widgets.toned(failure, tone) if found == "understates" else wording.verdict(found)

    pairs, count, noun = card.transitions, card.coverage, view.period.noun
    # Each of these is the words and the tone for a test that fails.
    spacing = ("Breaches cluster", "bad") if pairs.clustered else ("Too evenly spread", "warn")
    too_many = count.breaches > count.expected
    rate = ("Understates risk", "bad") if too_many else ("Overstates risk", "warn")
    # The joint test adds up the other two, and its failure is put down to the larger part.
    joint = rate if card.kupiec.value > card.independence.value else spacing
    wait, first = round(1 / (1 - count.confidence)), card.first_breach
    early = first is not None and first < wait
    timing = ("Came too soon", "bad") if early else ("Came too late", "warn")
    first_came = f"{noun} {first:,}" if first else "none yet"
    return [
        _row(
            "Do breaches come independently?",
            f"Christoffersen’s independence test: {pairs.breach_breach:,} of "
            f"{wording.breaches(count.breaches)} came straight after another",
            card.independence,
            verdict(card.independence, *spacing),
        ),
        _row(
            "Are rate and independence right together?",
            "Christoffersen’s conditional coverage test",
            card.conditional_coverage,
            verdict(card.conditional_coverage, *joint),
        ),
        _row(
            "Did the first breach come in due time?",
            f"Time to first failure: {first_came}, against about {fmt.count(wait, noun)} expected",
            card.time_to_first_failure,
            verdict(card.time_to_first_failure, *timing),
        ),
    ]


def _size_rows(view: View, card: Scorecard) -> list[list[Node]]:
    money = view.money
    sizes = "no breach to measure"
    if card.coverage.breaches:
        sizes = (
            f"a breach cost {money.of(card.breach_loss)} on average, against "
            f"{money.of(card.breach_shortfall)} forecast"
        )
    return [
        _row(
            "Does expected shortfall cover the losses beyond VaR?",
            f"Acerbi and Szekely’s test of their number and size: {sizes}",
            card.acerbi_szekely,
            wording.verdict(card.shortfall_verdict),
        ),
        _row(
            "How close were the forecasts?",
            f"Quantile loss: {money.amount(card.quantile_loss * money.base)} "
            f"({fmt.percent(card.quantile_loss, 3)}) a {view.period.noun}; lower is better",
            Statistic(),
            widgets.quiet("Ranked in the league"),
        ),
    ]


BLOCKS = [
    Chart(
        "breaches",
        "Returns against the VaR forecast",
        "Each forecast used only earlier data. A return below the line is a breach.",
        breaches,
        lambda view: controls.select(view, "model", "Method", _LABELS, w=320),
        tab="record",
        dated=True,
    ),
    Block(
        "tests",
        "The tests",
        "A p-value under 0.05 fails a test. Even a correct model fails each one time in twenty.",
        tests,
        tab="record",
    ),
]
