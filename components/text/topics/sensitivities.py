"""Exposures in words: what a round move does to the share, directly and through the market."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from analytics.whatif.market_route import direct_exposures, market_slopes
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics.sentences import INDISTINCT
from data.returns.alignment import BOND_DURATION
from data.study.business import foreign_currency, translating_factors

_ROUND_FALL = -0.1
_MOST_OTHER_EXPOSURES, _MOST_UNSURE_NAMED = 3, 5


@dataclass(frozen=True)
class Sensitivity:
    """A round move in one factor, in words, and its effect as a return of the share."""

    factor: str
    move: str
    effect: float
    distinguishable: bool
    shock: float
    """The move as a return of the factor."""
    direct: float
    """The part of the effect that comes with the market held fixed."""
    market: str
    """What the market does, such as "tends to rise with it". Empty if it plays no part."""
    holds_market_fixed: bool
    is_translation: bool
    """Whether the factor is the rate that converts the share into the study's currency."""

    @property
    def through_market(self) -> float:
        return self.effect - self.direct


def _on_date(view: View, table: pd.DataFrame) -> dict[str, float]:
    return dict(zip(table.columns, table.to_numpy()[table.index.get_loc(view.date)], strict=True))


def of_factors(view: View, size: float = _ROUND_FALL) -> list[Sensitivity]:
    """What a move of ``size`` in each factor does to the share. A yield's move is one point up."""
    fit, spec = view.analysis.own_fit(view.firm), view.study.spec
    markets, translated = view.analysis.returns(view.firm).markets, translating(view)
    exposures = _on_date(view, fit.exposures)
    clear = view.analysis.distinguishable(view.firm, view.date)
    direct, slopes = _on_date(view, direct_exposures(fit)), market_slopes(fit, view.date).sum()
    rows = []
    for factor, key in spec.factor_series(view.study.firm(view.firm)).items():
        if spec.series[key].kind == "yield":
            shock, move, goes_up = -BOND_DURATION / 100, "yield +1 point", True
        else:
            shock, move, goes_up = size, fmt.percent(size, 0, signed=True), size > 0
        market = ""
        if fit.markets and factor not in markets:
            rises = slopes[factor] * shock > 0
            verb = "rise" if rises else "fall"
            market = f"tends to {verb} with it" if rises == goes_up else f"then tends to {verb}"
        rows.append(
            Sensitivity(
                factor=factor,
                move=move,
                effect=exposures[factor] * shock,
                distinguishable=clear[factor],
                shock=shock,
                direct=direct[factor] * shock,
                market=market,
                holds_market_fixed=bool(markets) and not fit.markets and factor not in markets,
                is_translation=factor in translated,
            )
        )
    return rows


def sentence(row: Sensitivity) -> str:
    if math.isnan(row.effect):
        return f"{row.factor} could not be measured on this date"
    return f"{row.factor} {row.move} moves the share {fmt.percent(row.effect, signed=True)}"


def parts(row: Sensitivity) -> str:
    """The two parts: "−0.4% directly, +0.7% because the market tends to rise with it"."""
    if math.isnan(row.effect):
        return ""
    if row.holds_market_fixed:
        return "directly, with the market held fixed"
    if not row.market:
        return ""
    direct, through = fmt.percent_parts([row.direct, row.through_market])
    if through == fmt.percent(0):
        return f"{direct} directly, nothing through the market"
    return f"{direct} directly, {through} because the market {row.market}"


def as_data(rows: Sequence[Sensitivity]) -> pd.DataFrame:
    columns = ["factor", "move", "effect", "distinguishable"]
    if any(row.market for row in rows):
        columns += ["direct", "through_market"]
    return pd.DataFrame({name: [getattr(row, name) for row in rows] for name in columns})


def as_table(view: View) -> list[list[str]]:
    """A header, then a row for each factor. The two parts have columns only if there is a market."""
    moves = of_factors(view)
    ways = ["Directly", "Through the market"] if any(move.market for move in moves) else []
    money = view.money
    effects = ["Effect in money", "Effect on the share"]
    if not money.market_value:
        effects = ["Effect on the share"]
    table = [["Move", *effects, *ways, "Evidence"]]
    for move in moves:
        split = [fmt.MISSING] * len(ways)
        if move.market and not math.isnan(move.effect):
            split = fmt.percent_parts([move.direct, move.through_market])
        table.append(
            [
                f"{move.factor} {move.move}",
                *money.pair(move.effect, signed=True)[: len(effects)],
                *split,
                "Clear" if move.distinguishable else INDISTINCT.capitalize(),
            ]
        )
    return table


def translating(view: View) -> list[str]:
    return translating_factors(view.study, view.firm)


def translation(view: View, factor: str) -> str:
    """Why a foreign firm's exposure to its own currency is not what the firm itself feels."""
    own, home = foreign_currency(view.study, view.firm), view.at_home
    abroad, at_home = (
        _on_date(each, each.analysis.fit(each.firm).exposures)[factor] for each in (view, home)
    )
    # Translation alone is an exposure of one.
    extent = "partly" if abs(at_home) >= 1 else "mostly"
    return (
        f"{view.firm} is listed in {own}, so its exposure to {factor} is {extent} a foreign "
        f"investor’s translation: {fmt.number(abroad, signed=True)} in {view.study.spec.currency}, "
        f"but {fmt.number(at_home, signed=True)} in {own}."
    )


def translations(view: View) -> list[str]:
    return [translation(view, factor) for factor in translating(view)]


def main_exposure(view: View, *, stands_alone: bool = False) -> Answer:
    """The exposure that matters most. A headline that ``stands_alone`` holds its two parts."""
    moves = of_factors(view)
    clear = [move for move in moves if move.distinguishable]
    if not clear:
        detail = ["On recent data, no factor can be shown to move the share.", *translations(view)]
        return Answer(
            f"{view.firm} has no exposure that is distinguishable from zero.", " ".join(detail)
        )
    # That a share follows the market is no news, and nor is translation, so any other leads.
    # An exposure that is mostly the market's in disguise gives way to one that is mostly direct.
    markets, shares = view.analysis.returns(view.firm).markets, view.now.table["share"]
    lead = max(
        clear,
        key=lambda move: (
            not move.is_translation,
            move.factor not in markets,
            abs(move.direct) >= abs(move.through_market),
            shares[move.factor],
        ),
    )
    aside, detail = "", []
    if parts(lead) and stands_alone:
        aside = f" ({parts(lead)})"
    elif parts(lead):
        detail.append(f"That is {parts(lead)}.")
    for move in [move for move in clear if move is not lead][:_MOST_OTHER_EXPOSURES]:
        detail.append(f"{sentence(move)} ({parts(move)})." if parts(move) else f"{sentence(move)}.")
    measured = [move for move in moves if not math.isnan(move.effect)]
    if unsure := [move.factor for move in measured if not move.distinguishable]:
        few = len(unsure) <= _MOST_UNSURE_NAMED
        names = fmt.listing(unsure) if few else fmt.count(len(unsure), "factor")
        subject = f"exposure to {names} is" if len(unsure) == 1 else f"exposures to {names} are"
        detail.append(f"The {subject} {INDISTINCT}.")
    return Answer(
        f"{lead.factor} {lead.move} moves {fmt.possessive(view.firm)} share "
        f"{fmt.percent(lead.effect, signed=True)}{aside}.",
        " ".join([*detail, *translations(view)]),
    )
