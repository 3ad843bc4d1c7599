"""The tests of normality and independence, each with what it means for the firm's VaR."""

from dataclasses import dataclass

import pandas as pd
from dash import html

from analytics.methods.registry import ScaledForecast
from analytics.tails.distribution import log_returns
from analytics.tails.shape import LEAST_RETURNS, ChiSquared, SerialCorrelation, Shape, shape
from components.core.page import Answer, Block, Content
from components.core.view import View
from components.elements import widgets
from components.pages.tails.common import explained, fitted, has_fat_tails, returns, sample
from components.text import formats as fmt


@dataclass(frozen=True)
class Finding:
    name: str
    test: ChiSquared
    verdict: str
    meaning: str
    figure: float | None = None
    """The number shown beside the test: the measured moment, or the robust p-value."""
    tone: str = "warn"


def _shape(view: View) -> Shape:
    return shape(log_returns(returns(view)))


def answer(view: View) -> Answer:
    found, noun = view.once(_shape), view.period.noun
    normal = "are not normal" if found.normality.doornik_hansen.rejects else "could be normal"
    if any(each.robust.rejects for each in found.serial.values()):
        serial = f"One {noun}’s return bears on later ones, so treat the square-root rule with care"
    else:
        serial = f"There is no firm sign that one {noun}’s return foretells the next"
    detail = _clustering(view, found.clustering).meaning
    return Answer(f"{fmt.possessive(view.firm)} returns {normal}. {serial}.", detail)


def _skewness(found: Shape) -> Finding:
    test, value = found.normality.skewness, found.moments.skewness
    caution = " With tails this fat, a few periods can decide it." if has_fat_tails(found) else ""
    if not test.rejects:
        verdict = "No clear lean"
        meaning = "Large gains and losses balance, so a symmetric law does VaR no harm."
    elif value < 0:
        verdict = "Leans to losses"
        meaning = (
            f"Large losses outweigh large gains: a symmetric law may put VaR too low.{caution}"
        )
    else:
        verdict = "Leans to gains"
        meaning = (
            f"Large gains outweigh large losses: a symmetric law may put VaR too high.{caution}"
        )
    return Finding("Skewness", test, verdict, meaning, value, "warn" if test.rejects else "good")


def _kurtosis(found: Shape, name: str, fat: str, usual: str) -> Finding:
    """``fat`` and ``usual`` say what fat tails, and what normal tails, would mean for VaR."""
    test, value = found.normality.kurtosis, found.moments.kurtosis
    if has_fat_tails(found):
        return Finding(name, test, "Fat tails", fat, value)
    if test.rejects:
        thin = "Extreme moves are rarer than the normal law’s, so VaR at 99% errs on the high side."
        return Finding(name, test, "Thin tails", thin, value)
    return Finding(name, test, "Could be normal", usual, value, "good")


def _rare_loss(view: View) -> str:
    loss, money = fitted(view).losses([0.99]).iloc[0], view.money
    if pd.isna(loss["observed"]):
        return ""
    return (
        f" Here it is {money.of(loss['normal'])} at 99% {money.basis}, and history gave "
        f"{money.of(loss['observed'])}."
    )


def _normality(view: View) -> list[Finding]:
    found = view.once(_shape)
    findings = [
        _skewness(found),
        _kurtosis(
            found,
            "Kurtosis",
            "Above the normal law’s 3: a normal VaR tends to be too low at 99% and too high at 90%."
            + _rare_loss(view),
            "Near the normal law’s 3, so the choice of law matters little to VaR.",
        ),
    ]
    record = view.record()
    if isinstance(record, ScaledForecast) and len(record.returns) >= LEAST_RETURNS:
        findings.append(
            _kurtosis(
                shape(record.standardised),
                "Kurtosis left after the model’s volatility forecast",
                "Following volatility does not remove the fat tails, so the model needs a "
                "fat-tailed law as well.",
                "Once volatility is followed, the normal law would serve the model.",
            )
        )
    joint = {
        "Jarque-Bera (Bowman-Shenton)": (
            found.normality.jarque_bera,
            "Skewness and kurtosis together",
            "rule out a VaR that rests on the normal law alone.",
            "give no reason to distrust a normal VaR.",
        ),
        "Doornik-Hansen": (
            found.normality.doornik_hansen,
            "The same question, put more reliably for a short history:",
            "a fat-tailed or historical VaR is the safer guide to rare losses.",
            "a normal VaR is defensible on this evidence.",
        ),
    }
    for name, (test, lead, rejected, kept) in joint.items():
        if test.rejects:
            findings.append(Finding(name, test, "Not normal", f"{lead} {rejected}"))
        else:
            findings.append(Finding(name, test, "Could be normal", f"{lead} {kept}", tone="good"))
    return findings


def _serial(view: View, lags: int, found: SerialCorrelation) -> Finding:
    noun, tone = view.period.noun, "good"
    past = f"the last {noun}" if lags == 1 else f"the last {lags} {noun}s"
    if found.robust.rejects:
        verdict, tone = "Correlated", "warn"
        habit, error = ("continue", "low") if sum(found.correlations) > 0 else ("reverse", "high")
        meaning = (
            f"On balance moves {habit}, so the square-root rule may put a longer VaR too {error}."
        )
    elif found.box_pierce.rejects:
        verdict, tone = "Inconclusive", "quiet"
        meaning = (
            "The plain test finds a pattern, but spells of high volatility can account for it. "
            "That is weak evidence against the square-root rule."
        )
    else:
        verdict = "No pattern found"
        meaning = f"Nothing in {past} foretells the next, as the square-root rule assumes."
    name = f"Box-Pierce, {fmt.count(lags, noun)} back"
    return Finding(name, found.box_pierce, verdict, meaning, found.robust.p_value, tone)


def _clustering(view: View, found: SerialCorrelation) -> Finding:
    test = found.box_pierce
    name = f"Box-Pierce on squared returns, {fmt.count(test.degrees_of_freedom, view.period.noun)} back"
    if not test.rejects:
        meaning = (
            "No spells of high volatility show, so weighting recent returns adds little to VaR."
        )
        return Finding(name, test, "No pattern found", meaning, tone="good")
    meaning = (
        "Large moves come in spells, so VaR should follow recent volatility. Stretching today’s "
        "VaR by the square-root rule reads too low in a calm and too high in a storm."
    )
    return Finding(name, test, "Volatility clusters", meaning)


def _content(view: View, findings: list[Finding], column: str, figures: list[str]) -> Content:
    rows = [
        [
            explained(each.name, each.meaning),
            fmt.number(each.test.statistic, 1),
            fmt.p_value(each.test.p_value),
            figure,
            widgets.toned(each.verdict, each.tone),
        ]
        for each, figure in zip(findings, figures, strict=True)
    ]
    title = html.Span(column, style={"whiteSpace": "nowrap"})
    header = ["Test, and what it means", "Statistic", "p-value", title, "Verdict"]
    data = pd.DataFrame(
        {
            "test": each.name,
            "statistic": each.test.statistic,
            "degrees_of_freedom": each.test.degrees_of_freedom,
            "p_value": each.test.p_value,
            column.lower().replace(" ", "_").replace("-", "_"): each.figure,
            "verdict": each.verdict,
        }
        for each in findings
    )
    return Content(widgets.table(header, rows), data, f"{sample(view)} · verdicts at the 5% level")


def normality(view: View) -> Content:
    findings = _normality(view)
    figures = ["" if each.figure is None else fmt.number(each.figure) for each in findings]
    return _content(view, findings, "Measured", figures)


def independence(view: View) -> Content:
    found = view.once(_shape)
    findings = [_serial(view, lags, each) for lags, each in found.serial.items()]
    findings.append(_clustering(view, found.clustering))
    figures = ["" if each.figure is None else fmt.p_value(each.figure) for each in findings]
    return _content(view, findings, "Robust p-value", figures)


BLOCKS = [
    Block(
        "normality",
        "Are the returns normal?",
        "A p-value under 0.05 means that normal returns would seldom look like these.",
        normality,
        tab="tests",
    ),
    Block(
        "independence",
        "Does one period foretell the next?",
        "The square-root rule assumes not. The robust p-value allows for spells of high "
        "volatility, which fool the plain test.",
        independence,
        tab="tests",
    ),
]
