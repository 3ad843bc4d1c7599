"""Does the normal law, or the Tsallis law, describe the share's bad periods?"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from analytics.backtests.coverage import CONFIDENCE_LEVELS
from analytics.tails.distribution import LAWS, Distribution, longest_horizon
from analytics.tails.shape import shape
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures.tails import LAW_NAMES, cumulatives, gaps, histograms
from components.pages.tails.common import amount, fitted, has_fat_tails, returns, sample
from components.text import formats as fmt
from components.text.topics import sentences

_HORIZONS = {"daily": (1, 5, 22), "weekly": (1, 4, 13), "monthly": (1, 3, 6)}
_LEVELS = (*CONFIDENCE_LEVELS, 0.995)
_GAP_LEVELS = np.linspace(0.9, 0.995, 39).round(4).tolist()
_RANGES = {"losses": "Losses", "whole": "Whole range"}


def answer(view: View) -> Answer:
    found, money, noun = fitted(view), view.money, view.period.noun
    tested = shape(pd.Series(found.scores))
    # Fat tails show only far out, so the rarest loss that history has seen is quoted.
    level = next(level for level in (0.99, 0.975, 0.95) if found.reaches(level))
    loss = found.losses([level]).iloc[0]
    if has_fat_tails(tested):
        finding = f"{view.firm} has fatter tails than the normal law"
        if loss["normal_gap"] <= 0:
            finding += f", but not at {fmt.level(level)}"
    elif tested.normality.doornik_hansen.rejects:
        finding = f"{fmt.possessive(view.firm)} returns do not follow the normal law"
    else:
        finding = f"{fmt.possessive(view.firm)} returns cannot be told from the normal law"
    return Answer(
        f"{finding}: one {noun} in {round(1 / (1 - level))} lost at least "
        f"{money.in_full(loss['observed'])}, where that law "
        f"expects {money.brief(loss['normal'])}.",
        f"The Tsallis law, which allows for fat tails, expects {money.brief(loss['tsallis'])}. These "
        f"figures weigh all {fmt.count(found.stretches, noun)} alike, so they are not today’s VaR.",
    )


def losses(view: View) -> Content:
    found, levels = fitted(view), sorted({*_LEVELS, view.settings.confidence})
    data = found.losses(levels)
    tests = {law: {level: found.coverage(law, level) for level in levels} for law in LAWS}

    def cells(law: str, level: float) -> list[Node]:
        verdict = tests[law][level].verdict
        words = widgets.toned(sentences.VERDICTS[verdict], sentences.TONES[verdict])
        return [amount(view, data[law][level]), words]

    rows = [
        [
            widgets.toned(
                fmt.level(level), "strong" if level == view.settings.confidence else "plain"
            ),
            amount(view, data["observed"][level]),
            *(cell for law in LAWS for cell in cells(law, level)),
        ]
        for level in levels
    ]
    for law in LAWS:
        data[f"{law}_breaches"] = [test.breaches for test in tests[law].values()]
        data[f"{law}_verdict"] = [test.verdict for test in tests[law].values()]
    body = widgets.table(
        ["Confidence", "What happened", *["Loss", "Verdict"] * len(LAWS)],
        rows,
        groups=[("", 2), *((LAW_NAMES[law], 2) for law in LAWS)],
    )
    footnote = (
        f"Loss in {sentences.span(view, 1)}, {view.money.basis} · {sample(view)} · Tsallis q "
        f"{fmt.number(found.q)} · verdicts from the exact binomial test at 5%, on the same returns"
    )
    return Content(body, data, footnote)


def _by_horizon(
    view: View, table: Callable[[Distribution], pd.DataFrame]
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame, str]:
    """Each horizon's table by its panel's title, all the tables as one to download, and a footnote."""
    wanted = sorted({*_HORIZONS[view.study.spec.frequency], view.settings.horizon})
    longest = longest_horizon(returns(view))
    found = {periods: fitted(view, periods) for periods in wanted if periods <= longest}
    tables = {periods: table(each) for periods, each in found.items()}
    weights = [
        f"{fmt.number(each.q)} at {sentences.span(view, periods)}"
        for periods, each in found.items()
    ]
    footnote = f"{sample(view)} · longer returns overlap · Tsallis q {fmt.listing(weights)}"
    if absent := [sentences.span(view, periods) for periods in wanted if periods > longest]:
        footnote += f" · too little history for {fmt.listing(absent)}"
    titled = {f"Over {sentences.span(view, periods)}": each for periods, each in tables.items()}
    return titled, pd.concat(tables, names=["periods"]), footnote


def histogram(view: View) -> Content:
    tables, data, footnote = _by_horizon(view, Distribution.histogram)
    return Content(histograms(tables, view.theme), data, footnote)


def cumulative(view: View) -> Content:
    tables, data, footnote = _by_horizon(view, Distribution.cumulative)
    shown = view.query.choice("range", _RANGES)
    drawn = cumulatives(tables, view.theme, left_tail=shown == "losses")
    drawn["layout"]["uirevision"] = shown
    return Content(drawn, data, footnote)


def quantile_gaps(view: View) -> Content:
    tables, data, footnote = _by_horizon(view, lambda found: found.losses(_GAP_LEVELS))
    return Content(gaps(tables, view.theme), data, footnote)


BLOCKS = [
    Block(
        "losses",
        "Bad periods: history against the two laws",
        "The normal law tends to overstate common losses and to understate rare ones. A dash is "
        "a loss too rare for this history to show.",
        losses,
        tab="laws",
    ),
    Chart(
        "histogram",
        "How often each size of move came",
        "Each gridline is ten times rarer than the one above. Dots outside the dashed curve are "
        "moves that the normal law all but rules out.",
        histogram,
        tab="laws",
    ),
    Chart(
        "cumulative",
        "The chance of a return this bad or worse",
        "Where history lies above a law on the left, large losses came more often than it allows.",
        cumulative,
        lambda view: controls.segmented(view, "range", "Range", _RANGES),
        tab="laws",
    ),
    Chart(
        "gaps",
        "By how much each law misses",
        "The observed loss less the law’s. Above zero the law understates risk; below zero it "
        "overstates it. A line ends where history runs out.",
        quantile_gaps,
        tab="laws",
    ),
]
