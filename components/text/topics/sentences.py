"""The answers in words. Each sentence is computed from the result that the charts show."""

import math
from collections.abc import Sequence

from analytics import SECTOR, SPECIFIC, Coverage, Settings
from analytics.methods.windows import DEFAULT_WINDOW
from analytics.tails.laws import TAILS
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt

VERDICTS = {
    "consistent": "Holds up",
    "understates": "Understates risk",
    "overstates": "Overstates risk",
    "too little data": "Too little data to tell",
}
TONES = {
    "consistent": "good",
    "understates": "bad",
    "overstates": "warn",
    "too little data": "quiet",
}
_MATERIAL_SHARE = 0.1
# Below this, an expected count of breaches is written with a decimal.
_FEW_EXPECTED = 10
# Only the rival methods use the window, so it is given only when it is asked for.
_OF_VAR = ("confidence", "horizon", "exposure_decay", "variance_decay", "tail", "mean", "market")
_MODEL_SETTINGS = (
    "exposure_decay",
    "variance_decay",
    "tail",
    "mean",
    "residual_market",
    "estimator",
)
INDISTINCT = "not distinguishable from zero"


def span(view: View, periods: int | None = None) -> str:
    """The horizon, or so many periods: "1 week", "13 weeks", "1 year"."""
    periods = periods or view.settings.horizon
    return "1 year" if periods == view.period.per_year else fmt.count(periods, view.period.noun)


def odds(view: View) -> str:
    """The chance of a loss beyond VaR: "1-in-20" where that is a whole number, else "1.5%"."""
    one_in = 1 / (1 - view.settings.confidence)
    if math.isclose(one_in, round(one_in)):
        return f"1-in-{round(one_in)}"
    return fmt.level(1 - view.settings.confidence)


def settings_used(view: View, *names: str) -> str:
    """The named settings, or all that VaR depends on, as a line under a chart.

    The model's own settings are spelt out only once one of them differs from the study's default.
    """
    default = Settings.preset(view.study.spec.preset)
    if any(getattr(view.settings, name) != getattr(default, name) for name in _MODEL_SETTINGS):
        return settings_in_full(view, *names)
    wanted = names or _OF_VAR
    plain = [name for name in wanted if name in ("confidence", "horizon", "window")]
    words = [f"{view.study.spec.frequency.capitalize()} returns", *_settings(view, plain)]
    if len(plain) < len(wanted):
        words.append("default model settings")
    return " · ".join(words)


def settings_in_full(view: View, *names: str) -> str:
    """The named settings, or all that VaR depends on, whether or not they are the default."""
    basis = f"{view.study.spec.frequency.capitalize()} returns"
    if view.settings.estimator == "refined" and (not names or "exposure_decay" in names):
        basis += ", refined estimates"
    return " · ".join([basis, *_settings(view, names or _OF_VAR)])


def _settings(view: View, names: Sequence[str]) -> list[str]:
    settings = view.settings
    parts = {
        "confidence": f"{fmt.level(settings.confidence)} confidence",
        "horizon": f"horizon {span(view)}",
        "exposure_decay": f"exposure decay {settings.exposure_decay:g}",
        "variance_decay": f"variance decay {settings.variance_decay:g}",
        "tail": f"{TAILS[settings.tail].label} tail",
        "mean": "zero mean" if settings.mean == "zero" else "weighted mean",
        "market": "residual market" if settings.residual_market else "market held fixed",
        "window": f"samples of up to {span(view, settings.window or DEFAULT_WINDOW)}",
    }
    return [parts[name] for name in names]


def change(now: str, before: str, rose: bool) -> str:
    if now == before:
        return "the same as a year ago"
    return f"{'up' if rose else 'down'} from {before} a year ago"


def loss(view: View) -> str:
    return f"{view.firm} {chance_of_loss(view)} {view.money.in_full(view.now.var)} in {span(view)}."


def chance_of_loss(view: View) -> str:
    chance = odds(view)
    return f"has {'an' if chance.startswith('8') else 'a'} {chance} chance of losing at least"


def leading_factor(view: View) -> str:
    """The factor to talk about first.

    That a share follows the market is no news, so any other factor with a material share leads.
    """
    shares = view.now.table["share"].drop(view.unexplained).sort_values(ascending=False)
    markets = view.analysis.returns(view.firm).markets
    material = (
        name for name in shares.index if name not in markets and shares[name] >= _MATERIAL_SHARE
    )
    return str(next(material, shares.index[0]))


def sector_name(view: View) -> str:
    """Such as "its sector (Airlines)"."""
    sector = getattr(view.study.firm(view.firm), "sector", None)
    return f"its sector ({sector})" if sector else "its sector"


def main_source(view: View) -> Answer:
    """The factor that matters most, and the share of risk that is the firm's own."""
    shares, factor = view.now.table["share"], leading_factor(view)
    largest = str(shares.drop(view.unexplained).idxmax())
    now, then = fmt.percent(shares[factor], 0), ""
    if view.year_ago:
        before = view.year_ago.table["share"][factor]
        then = f", {change(now, fmt.percent(before, 0), shares[factor] > before)}"
    others = []
    if factor != largest:
        others.append(f"{largest} explains {fmt.percent(shares[largest], 0)}")
    if SECTOR in view.unexplained:
        others.append(f"{fmt.percent(shares[SECTOR], 0)} is shared with {sector_name(view)}")
    others.append(f"{fmt.percent(shares[SPECIFIC], 0)} is specific to the firm")
    *first, last = others
    detail = f"{', '.join(first)}, and {last}." if first else f"{last}."
    frequency = view.study.spec.frequency
    return Answer(
        f"{factor} explains {now} of {fmt.possessive(view.firm)} {frequency} risk{then}.", detail
    )


def expected_breaches(test: Coverage) -> str:
    return fmt.number(test.expected, 1 if test.expected < _FEW_EXPECTED else 0)


def breach_count(view: View, test: Coverage) -> str:
    return (
        f"{fmt.count(test.breaches, 'breach', 'breaches')} in "
        f"{fmt.count(test.observations, view.period.noun)}, against "
        f"{expected_breaches(test)} expected"
    )


def model_check(view: View, test: Coverage) -> str:
    """The count of breaches. Beside a longer VaR, it adds that only one period was tested."""
    if view.settings.horizon > 1:
        return f"{breach_count(view, test)}, tested {span(view, 1)} ahead only"
    return breach_count(view, test)


def trend(view: View, measure: str) -> str:
    """How ``var`` or ``es`` compares with a year ago."""
    if not view.year_ago:
        return "No result a year ago to compare with"
    now, before = getattr(view.now, measure), getattr(view.year_ago, measure)
    words = change(view.money.brief(now), view.money.brief(before), now > before)
    return words[0].upper() + words[1:]


def rank(view: View) -> tuple[str, str]:
    """The firm's place among all the study's firms, and a line on them."""
    totals = view.peers.sum(axis=1)
    if len(totals) < 2:
        return "No rank", "No other firm has a result on this date"
    place = list(totals.index).index(view.firm) + 1
    words = {1: "Riskiest", len(totals): "Least risky"}.get(place, f"{fmt.ordinal(place)} riskiest")
    median = fmt.percent(totals.drop(view.firm).median())
    return words, f"Of {len(totals)} firms; the others’ median VaR is {median}"


def track_record(view: View, test: Coverage, subject: str | None = None) -> str:
    subject = subject or f"{fmt.possessive(view.firm)} {fmt.level(test.confidence)} VaR"
    finding = {
        "consistent": f"{subject} holds up",
        "understates": f"{subject} understates risk",
        "overstates": f"{subject} overstates risk",
        "too little data": f"There is too little data to tell whether {subject} holds up",
    }[test.verdict]
    return f"{finding}: {breach_count(view, test)}." if test.observations else f"{finding}."
