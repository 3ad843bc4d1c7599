"""How much does today's VaR owe to the method, and to the length of the sample?"""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics import AnalysisError
from analytics.methods.registry import METHODS
from analytics.methods.sample_length import by_sample_length
from analytics.methods.windows import DEFAULT_WINDOW
from analytics.model.horizon import to_horizon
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
_YEARS = (0.25, 0.5, 1, 2, 3, 5, 10, 20)
_SHORTEST = 20


def _today(view: View) -> pd.DataFrame:
    """VaR and ES at the horizon by method, the highest first, or why a method has none."""
    settings = replace(view.settings, horizon=1)
    analysis, firm, date = view.analysis, view.firm, view.date

    def compute(progress: Progress) -> pd.DataFrame:
        def row(place: int, method: str) -> tuple[float, float, str]:
            def report(done: float) -> None:
                progress((place + done) / len(METHODS))

            report(0)
            try:
                forecast = analysis.forecast(firm, method, report)
                return *forecast.ahead(date, settings.confidence), ""
            except USER_ERRORS as error:
                return np.nan, np.nan, str(error)

        rows = [row(place, method) for place, method in enumerate(METHODS)]
        return pd.DataFrame(rows, pd.Index(list(METHODS), name="method"), ["var", "es", "note"])

    table = view.long((*history_key(view), _today, settings), "Working out every method", compute)
    return table.assign(
        var=to_horizon(table["var"].to_numpy(), view.settings.horizon),
        es=to_horizon(table["es"].to_numpy(), view.settings.horizon),
        is_var=[METHODS[method].is_var for method in table.index],
    ).sort_values(["is_var", "var"], ascending=False)


def _ranked(view: View) -> pd.DataFrame:
    table = view.once(_today)
    return table[table["is_var"]].dropna()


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
    basis = "" if money.market_value else f" {money.basis}"
    high, low = (METHODS[method].label for method in var.index[[0, -1]])
    return Answer(
        f"Depending on the method, {fmt.possessive(view.firm)} {sentences.odds(view)} loss in "
        f"{sentences.span(view)} is between {money.of(var.iloc[-1])} and "
        f"{money.of(var.iloc[0])}{basis}.",
        f"{METHODS[_OURS].label} gives {money.of(view.once(_today)['var'][_OURS])}, and the middle "
        f"of {fmt.count(len(var), 'method')} is {money.of(var.median())}. The lowest is “{low}” "
        f"and the highest “{high}”. The Backtest page shows which have earned trust.",
    )


def bars(view: View) -> Content:
    data = _ranked(view)[["var", "es"]]
    named = data.rename(index=lambda method: METHODS[method].label)
    drawn = split_bars(
        named["var"],
        named["es"],
        [f"{view.money.of(var)} · {fmt.percent(var)}" for var in named["var"]],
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
    lengths = [round(years * view.period.per_year) for years in _YEARS]
    # A length close to the whole history would crowd it on the axis.
    lengths = [length for length in lengths if _SHORTEST <= length <= 0.75 * count] + [count]
    data = by_sample_length(view.analysis.history(view.firm), view.settings, view.date, lengths)
    data = data.loc[:, [METHODS[method].is_var for method in data.columns]]
    data = data.apply(lambda var: to_horizon(var.to_numpy(), view.settings.horizon))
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
