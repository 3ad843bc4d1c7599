"""How much does today's VaR owe to the method, and to the length of the sample?"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from analytics import AnalysisError
from analytics.methods.all_methods import VaRByMethod, horizon_var_by_sample_length, var_by_method
from analytics.methods.registry import METHODS
from analytics.methods.windows import DEFAULT_WINDOW
from components.core.analysis import USER_ERRORS
from components.core.background import Progress
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import widgets
from components.figures.palette import ACCENT, GREY
from components.figures.tails import length_lines
from components.figures.var_split import Scale, split_bars
from components.pages.tails.common import amount, explained, history_key, returns
from components.text import formats as fmt
from components.text.topics import sentences

_OURS = "component"
_SAMPLE_YEARS = (0.25, 0.5, 1, 2, 3, 5, 10, 20)
_SHORTEST_SAMPLE = 20  # periods
# A sample longer than this share of the history would crowd the whole history's point on the axis.
_LONGEST_SHARE = 0.75


def _by_method(view: View) -> VaRByMethod:
    forecast_by = partial(view.analysis.forecast, view.firm)
    date, confidence = view.date, view.settings.confidence

    def compute(progress: Progress) -> VaRByMethod:
        return var_by_method(forecast_by, date, confidence, progress, USER_ERRORS)

    # The result is for one period, so every horizon shares it.
    key = (*history_key(view), var_by_method, replace(view.settings, horizon=1))
    return view.long(key, "Working out every method", compute)


def _today(view: View) -> pd.DataFrame:
    return view.once(_by_method).over(view.settings.horizon, view.result.model)


def _ranked(view: View) -> pd.DataFrame:
    return view.once(_by_method).ranked(view.settings.horizon, view.result.model)


def _used(view: View) -> str:
    window = min(view.settings.window or DEFAULT_WINDOW, len(returns(view)))
    used = (
        f"Issued on {fmt.day(view.date)} · money {view.money.basis} · normal, historical and "
        f"Tsallis methods use the last {fmt.count(window, view.period.noun)}"
    )
    if view.settings.mean != "zero":
        used += " · Component VaR is net of the expected return here, unlike on the Overview"
    return f"{used} · {sentences.settings_used(view)}"


def answer(view: View) -> Answer:
    var, money = _ranked(view)["var"], view.money
    high, low = (METHODS[method].label for method in var.index[[0, -1]])
    return Answer(
        f"Depending on the method, {fmt.possessive(view.firm)} {sentences.odds(view)} loss in "
        f"{sentences.span(view)} is between {money.brief(var.iloc[-1])} and "
        f"{money.brief(var.iloc[0])}{money.of_value}.",
        f"{METHODS[_OURS].label} gives {money.brief(view.once(_today)['var'][_OURS])}, and the middle "
        f"of {fmt.count(len(var), 'method')} is {money.brief(var.median())}. The lowest is “{low}” "
        f"and the highest “{high}”. The Backtest page shows which have earned trust.",
    )


def bars(view: View) -> Content:
    data = _ranked(view)[["var", "es"]]
    named = data.rename(index=lambda method: METHODS[method].label)
    drawn = split_bars(
        named["var"],
        named["es"],
        [" · ".join(view.money.pair(var)) for var in named["var"]],
        dict.fromkeys(named.index, GREY) | {METHODS[_OURS].label: ACCENT},
        Scale(f"Loss in {sentences.span(view)}, % of market value"),
        view.theme,
        "Expected shortfall",
    )
    return Content(drawn, data, _used(view))


def table(view: View) -> Content:
    data = view.once(_today)

    def row(key: str) -> list[Node]:
        method, found = METHODS[key], data.loc[key].to_dict()
        name = explained(method.label, f"{method.about} {found['note']}".strip())
        return [
            name,
            amount(view, found["var"]),
            amount(view, found["es"] if method.is_var else np.nan),
        ]

    body = widgets.table(
        ["Method", "Value at Risk", "Expected shortfall"],
        map(row, data.index),
    )
    return Content(body, data, _used(view))


def sample_length(view: View) -> Content:
    count = len(returns(view))
    lengths = [round(years * view.period.per_year) for years in _SAMPLE_YEARS]
    lengths = [length for length in lengths if _SHORTEST_SAMPLE <= length <= _LONGEST_SHARE * count]
    history = view.analysis.history(view.firm)
    data = horizon_var_by_sample_length(history, view.settings, view.date, [*lengths, count])
    if data.isna().all(axis=None):
        raise AnalysisError("No method has enough data by this date. Choose a later one.")
    named = data.dropna(axis=1, how="all").rename(columns=lambda method: METHODS[method].label)
    title = f"VaR in {sentences.span(view)}, % of market value"
    drawn = length_lines(named, f"{view.period.noun}s", title, view.theme)
    used = sentences.settings_used(view, "confidence", "horizon", "variance_decay")
    footnote = f"Issued on {fmt.day(view.date)} · {used} · the last point uses the whole history"
    return Content(drawn, data, footnote)


BLOCKS = [
    Chart(
        "methods",
        "Today’s VaR by every method",
        "Each bar is a VaR, and the tick is the average loss beyond it. Blue is the method that "
        "the other pages use.",
        bars,
        tab="methods",
    ),
    Chart(
        "sample-length",
        "How the length of the sample changes VaR",
        "A steep line means that VaR depends on how far back one looks. Weighted methods flatten "
        "out, because old returns hardly count.",
        sample_length,
        tab="methods",
    ),
    Block(
        "method-table",
        "What each method does",
        "A method without a figure says what it needs.",
        table,
        tab="methods",
    ),
]
