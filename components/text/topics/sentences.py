"""The answers in words. Each sentence is computed from the result that the charts show."""

import math
from dataclasses import dataclass

from analytics import SPECIFIC, Coverage
from analytics.methods.windows import DEFAULT_WINDOW
from analytics.tails.laws import TAILS
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from data.returns.alignment import BOND_DURATION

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
_MOST_OTHER_EXPOSURES, _MOST_UNSURE_NAMED = 3, 5
_MATERIAL_SHARE = 0.1
_ROUND_FALL = -0.1
# Below this, an expected count of breaches is written with a decimal.
_FEW_EXPECTED = 10
INDISTINCT = "not distinguishable from zero"


@dataclass(frozen=True)
class Sensitivity:
    """A round move in one factor, in words, and its effect as a return of the share."""

    factor: str
    move: str
    effect: float
    distinguishable: bool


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
    """The named settings, or all that VaR depends on, as a line under a chart."""
    settings = view.settings
    parts = {
        "confidence": f"{fmt.level(settings.confidence)} confidence",
        "horizon": f"horizon {span(view)}",
        "exposure_decay": f"exposure decay {settings.exposure_decay:g}",
        "variance_decay": f"variance decay {settings.variance_decay:g}",
        "tail": f"{TAILS[settings.tail].label} tail",
        "mean": "zero mean" if settings.mean == "zero" else "weighted mean",
        "market": "residual market" if settings.residual_market else "market held fixed",
    }
    # Only the rival methods use the window, so it is given only when it is asked for.
    rivals = {"window": f"samples of up to {span(view, settings.window or DEFAULT_WINDOW)}"}
    chosen = [(parts | rivals)[name] for name in names or parts]
    return " · ".join([f"{view.study.spec.frequency.capitalize()} returns", *chosen])


def change(now: str, before: str, rose: bool) -> str:
    if now == before:
        return "the same as a year ago"
    return f"{'up' if rose else 'down'} from {before} a year ago"


def basis_suffix(money: fmt.Money) -> str:
    """What follows an amount in a headline: " per $1bn of market value" if the value is unknown."""
    return "" if money.market_value else f" {money.basis}"


def loss(view: View) -> str:
    money, var = view.money, view.now.var
    amount = money.of(var) + basis_suffix(money)
    return f"{view.firm} {chance_of_loss(view)} {amount} ({fmt.percent(var)}) in {span(view)}."


def chance_of_loss(view: View) -> str:
    chance = odds(view)
    return f"has {'an' if chance.startswith('8') else 'a'} {chance} chance of losing at least"


def leading_factor(view: View) -> str:
    """The factor to talk about first.

    That a share follows the market is no news, so any other factor with a material share leads.
    """
    shares = view.now.table["share"].drop(SPECIFIC).sort_values(ascending=False)
    markets = view.analysis.returns(view.firm).markets
    material = (
        name for name in shares.index if name not in markets and shares[name] >= _MATERIAL_SHARE
    )
    return str(next(material, shares.index[0]))


def main_source(view: View) -> Answer:
    """The factor that matters most, and the share of risk that is the firm's own."""
    shares, factor = view.now.table["share"], leading_factor(view)
    largest = str(shares.drop(SPECIFIC).idxmax())
    now, then = fmt.percent(shares[factor], 0), ""
    if view.year_ago:
        before = view.year_ago.table["share"][factor]
        then = f", {change(now, fmt.percent(before, 0), shares[factor] > before)}"
    detail = f"{fmt.percent(shares[SPECIFIC], 0)} is specific to the firm."
    if factor != largest:
        detail = f"{largest} explains {fmt.percent(shares[largest], 0)}, and {detail}"
    frequency = view.study.spec.frequency
    return Answer(
        f"{factor} explains {now} of {fmt.possessive(view.firm)} {frequency} risk{then}.", detail
    )


def sensitivities(view: View) -> list[Sensitivity]:
    """What a round move in each factor does to the share. A yield's move is one point."""
    bands, spec = view.analysis.bands(view.firm), view.study.spec
    rows = []
    for factor, key in spec.factor_series(view.study.firm(view.firm)).items():
        if spec.series[key].kind == "yield":
            shock, move = -BOND_DURATION / 100, "yield +1 point"
        else:
            shock, move = _ROUND_FALL, fmt.percent(_ROUND_FALL, 0)
        exposure = bands.exposures[factor].loc[view.date]
        clear = bool(bands.distinguishable[factor].loc[view.date])
        rows.append(Sensitivity(factor, move, exposure * shock, clear))
    return rows


def sensitivity(row: Sensitivity) -> str:
    if math.isnan(row.effect):
        return f"{row.factor} could not be measured on this date"
    return f"{row.factor} {row.move} moves the share {fmt.percent(row.effect, signed=True)}"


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


def main_exposure(view: View) -> Answer:
    moves = sensitivities(view)
    clear = [move for move in moves if move.distinguishable]
    if not clear:
        return Answer(
            f"{view.firm} has no exposure that is distinguishable from zero.",
            "On recent data, no factor can be shown to move the share.",
        )
    # That a share follows the market is no news, so any other clear exposure leads.
    markets = view.analysis.returns(view.firm).markets
    lead = max(
        clear, key=lambda move: (move.factor not in markets, view.now.table["share"][move.factor])
    )
    others = [move for move in clear if move is not lead]
    detail = [f"{sensitivity(move)}." for move in others[:_MOST_OTHER_EXPOSURES]]
    measured = [move for move in moves if not math.isnan(move.effect)]
    if unsure := [move.factor for move in measured if not move.distinguishable]:
        few = len(unsure) <= _MOST_UNSURE_NAMED
        names = fmt.listing(unsure) if few else fmt.count(len(unsure), "factor")
        subject = f"exposure to {names} is" if len(unsure) == 1 else f"exposures to {names} are"
        detail.append(f"The {subject} {INDISTINCT}.")
    return Answer(
        f"{lead.factor} {lead.move} moves {fmt.possessive(view.firm)} share "
        f"{fmt.percent(lead.effect, signed=True)}.",
        " ".join(detail),
    )


def trend(view: View, measure: str) -> str:
    """How ``var`` or ``es`` compares with a year ago."""
    if not view.year_ago:
        return "No result a year ago to compare with"
    now, before = getattr(view.now, measure), getattr(view.year_ago, measure)
    words = change(view.money.of(now), view.money.of(before), now > before)
    return words[0].upper() + words[1:]


def rank(view: View) -> tuple[str, str]:
    """The firm's place among its peers, and a line on them."""
    totals = view.peers.sum(axis=1)
    if len(totals) < 2:
        return "No peers", "No other firm has a result on this date"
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
