"""Does risk grow with the square root of time?"""

from typing import Any

import pandas as pd

from analytics.tails.scaling import Scaling, losses_by_horizon, q_by_horizon, scaling
from analytics.tails.shape import LEAST_RETURNS
from components.core.cache import cached
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import widgets
from components.figures.tails import power_laws, q_lines
from components.pages.tails.common import amount, history_key, returns, sample
from components.text import formats as fmt
from components.text.topics import sentences

_HORIZONS = {
    "daily": (1, 2, 3, 5, 10, 22),
    "weekly": (1, 2, 4, 8, 13, 26),
    "monthly": (1, 2, 3, 6, 12),
}
_CUSTOMARY = {"daily": 10, "weekly": 13, "monthly": 3}
_MOMENTS = {"mean": "Mean", "variance": "Variance", "kurtosis": "Kurtosis"}


def _scaling(view: View) -> Scaling:
    horizons = _HORIZONS[view.study.spec.frequency]
    return cached((*history_key(view), scaling), lambda: scaling(returns(view), horizons))


def _losses(view: View) -> pd.DataFrame:
    scaled, confidence = _scaling(view), view.settings.confidence
    horizons = tuple(sorted({*scaled.moments.index, view.settings.horizon}))
    return cached(
        (*history_key(view), losses_by_horizon, horizons, confidence),
        lambda: losses_by_horizon(returns(view), scaled, horizons, confidence),
    )


def answer(view: View) -> Answer:
    table, money, periods = _losses(view), view.money, view.settings.horizon
    if periods == 1:
        # One period needs no rule, so a customary longer horizon is quoted. Where history is too
        # short for that one, the longest horizon that has an observed loss takes its place.
        longer = table.loc[2 : _CUSTOMARY[view.study.spec.frequency], "observed"]
        periods = int(max(longer.dropna().index, default=longer.index[0]))
    row, span = table.to_dict("index")[periods], sentences.span(view, periods)
    exponent = _scaling(view).exponents["variance"]
    detail = (
        f"Variance grows with the horizon to the power {fmt.number(exponent)}; the rule assumes 1."
    )
    if pd.isna(row["observed"]):
        return Answer(
            f"There is too little data to check the square-root rule on "
            f"{fmt.possessive(view.firm)} {sentences.odds(view)} loss over {span}.",
            detail,
        )
    if row["serially_correlated"]:
        habit = "continue" if row["variance_ratio"] > 1 else "reverse"
        detail += f" Moves tend to {habit}, by more than chance would give."
    else:
        detail += f" Over {span}, the variance is not distinguishable from the rule’s."
    return Answer(
        f"Over {span}, the square-root rule puts {fmt.possessive(view.firm)} "
        f"{sentences.odds(view)} loss at {money.in_full(row['square_root'])}; "
        f"history gave {money.brief(row['observed'])}.",
        detail,
    )


def _verdict(row: Any) -> Node:
    if row.Index == 1:
        return widgets.quiet("The rule starts here")
    if pd.isna(row.variance_ratio):
        return widgets.quiet(sentences.VERDICTS["too little data"])
    if not row.serially_correlated:
        return widgets.toned("No clear departure", "good")
    if row.variance_ratio > 1:
        return widgets.toned("Moves continue: rule too low", "bad")
    return widgets.toned("Moves reverse: rule too high", "warn")


def losses(view: View) -> Content:
    data = _losses(view)
    columns = ["observed", "square_root", "tsallis_carried"]
    rows = [
        [
            sentences.span(view, periods),
            *(amount(view, getattr(row, column)) for column in columns),
            fmt.number(data["variance_ratio"][periods]),
            _verdict(row),
        ]
        for periods, row in zip(data.index, data.itertuples(), strict=True)
    ]
    header = ["Horizon", "What happened", "Square-root rule", "Tsallis law, carried"]
    footnote = (
        f"{fmt.level(view.settings.confidence)} confidence · money {view.money.basis} · "
        f"{sample(view)} · verdicts from the variance ratio test at 5% · a dash is too little data"
    )
    body = widgets.table([*header, "Variance ratio", "Verdict on variance"], rows)
    return Content(body, data, footnote)


def moments(view: View) -> Content:
    scaled = _scaling(view)
    titles = {
        name: f"{title}: no power law"
        if pd.isna(scaled.exponents[name])
        else f"{title}: exponent {fmt.number(scaled.exponents[name])}"
        for name, title in _MOMENTS.items()
    }
    drawn = power_laws(scaled.moments, scaled.fitted, titles, f"{view.period.noun}s", view.theme)
    exponents = {f"{name}_exponent": value for name, value in scaled.exponents.items()}
    footnote = f"{sample(view)} · horizons with at least {LEAST_RETURNS} separate stretches"
    if (scaled.moments["mean"] < 0).any():
        footnote += " · a mean below zero is drawn without its sign"
    return Content(drawn, scaled.moments.assign(**exponents), footnote)


def tail_weight(view: View) -> Content:
    key = (*history_key(view), q_by_horizon)
    data = cached(key, lambda: q_by_horizon(returns(view), _scaling(view)))
    footnote = (
        f"{sample(view)} · fitted by maximum likelihood · no kurtosis gives a q of 1.4 or more, "
        "so the carried line stays below that"
    )
    return Content(q_lines(data, f"{view.period.noun}s", view.theme), data, footnote)


BLOCKS = [
    Block(
        "root-rule",
        "The square-root rule against history",
        "The rule assumes a variance ratio of 1, and ignores drift and thinning tails. The carried "
        "Tsallis law allows for all three.",
        losses,
        tab="horizons",
    ),
    Chart(
        "moments",
        "How mean, variance and kurtosis change with the horizon",
        "If periods are independent, mean and variance have the exponent 1, and kurtosis falls "
        "towards the normal law’s 3.",
        moments,
        tab="horizons",
    ),
    Chart(
        "tail-weight",
        "Do the tails thin out over longer horizons?",
        "A tail weight of 1 is the normal law. The higher it stays, the less a longer horizon "
        "protects from extreme moves.",
        tail_weight,
        tab="horizons",
    ),
]
