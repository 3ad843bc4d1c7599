"""Would other decays have done better? Chosen on the first half, judged on the second."""

from functools import partial
from urllib.parse import urlencode

from dash import html

from analytics import AnalysisError
from analytics.backtests.tuning import Pair, Tuning, tune_decays
from components.core.actions import Outcome, Request
from components.core.analysis import Analysis
from components.core.page import Answer, Block, Chart, Content, Node
from components.core.query import Query
from components.core.view import DIALS, View
from components.elements import forms, widgets
from components.figures.decays import decay_map
from components.pages.backtest import wording
from components.text import formats as fmt
from components.text.topics import sentences

_DECAYS = [dial for dial in DIALS if dial.name in ("exposure_decay", "variance_decay")]


def _tuning(view: View) -> Tuning:
    study, firm, settings, date = view.study, view.firm, view.settings, view.date
    return view.long(
        (study.fingerprint, firm, settings, date, "decays"),
        "Backtesting every pair of decays",
        partial(tune_decays, lambda tried: Analysis(study, tried).own_fit(firm), settings, date),
    )


def _named(pair: Pair) -> str:
    exposure, variance = pair
    return f"exposure decay {exposure:g} and variance decay {variance:g}"


def answer(view: View) -> Answer:
    found = view.once(_tuning)
    if found.best == found.current:
        return Answer(
            f"The current decays were the best for {view.firm} in the first half of its record.",
            f"No pair on the map beat {_named(found.current)} from {wording.between(found.earlier)}. "
            "That is a fit to the past: the second map shows how they did afterwards.",
        )
    outcome = found.outcome
    headline = {
        "better": f"Other decays would have forecast {fmt.possessive(view.firm)} risk better.",
        "worse": f"Keep the current decays: tuning them made {fmt.possessive(view.firm)} VaR worse.",
        "indistinguishable": f"Tuning the decays made no clear difference to "
        f"{fmt.possessive(view.firm)} VaR.",
        "too little data": f"There is too little data to tell whether other decays suit "
        f"{view.firm} better.",
    }[outcome.standing]
    gap = f"{fmt.percent(abs(outcome.excess))} {'lower' if outcome.excess < 0 else 'higher'}"
    luck = ", which is within chance" if outcome.standing == "indistinguishable" else ""
    return Answer(
        headline,
        f"Up to {fmt.day(found.earlier[-1])}, {_named(found.best)} did best. In the "
        f"{fmt.count(len(found.later), view.period.noun)} since, their forecast error was {gap} "
        f"than the current pair’s{luck}.",
    )


def _used(view: View) -> str:
    return sentences.settings_used(view, "confidence", "tail", "mean")


def choice(view: View) -> Content:
    found, money = view.once(_tuning), view.money
    pairs = {"Current": found.current, "Best in the first half": found.best}
    data = found.losses.loc[list(pairs.values())].add_suffix("_loss").reset_index()
    data.insert(0, "pair", list(pairs))
    rows: list[list[Node]] = [
        [
            name,
            f"{exposure:g}",
            f"{variance:g}",
            *(
                widgets.pair(money.amount(loss * money.base), fmt.percent(loss, 3))
                for loss in losses
            ),
        ]
        for name, exposure, variance, *losses in data.itertuples(index=False)
    ]
    header = ["Pair", "Exposure decay", "Variance decay", "Error, first half", "Error, second half"]
    note = f"Quantile loss a {view.period.noun}, {money.basis} · {_used(view)}"
    current_row, best_row = rows
    if found.best == found.current:
        return Content(widgets.table(header, [current_row]), data, note)
    outcome = found.outcome
    current_row.append("")
    best_row.append(wording.standing(outcome))
    adoption = forms.button(
        f"Adopt {_named(found.best)}",
        "adopt-decays",
        {dial.name: value for dial, value in zip(_DECAYS, found.best, strict=True)},
        "primary" if outcome.standing == "better" else "",
    )
    table = widgets.table([*header, "In the second half"], rows, stacked=True)
    return Content(
        html.Div([table, forms.row(adoption)]), data, f"{note} · Diebold-Mariano test at 5%"
    )


def adopt(request: Request) -> Outcome:
    values = {dial.name: request.text(dial.name) for dial in _DECAYS}
    query = Query(urlencode(values, errors="replace"))
    exposure, variance = (query.entry(dial.name, dial.low, dial.high) for dial in _DECAYS)
    if exposure is None or variance is None:
        raise AnalysisError("These decays are not on the sliders. Reload the page and try again.")
    return Outcome(f"Every page now uses {_named((exposure, variance))}.", query=values)


def _map(part: str, view: View) -> Content:
    """The map of one half of the record. ``part`` is "earlier" or "later"."""
    found = view.once(_tuning)
    data = found.losses[[part]].set_axis(["quantile_loss"], axis=1)
    return Content(
        decay_map(found, part, view.theme),
        data.assign(over_current=found.excess[part]),
        f"{wording.between(getattr(found, part))} · {_used(view)}",
    )


ACTIONS = {"adopt-decays": adopt}
BLOCKS = [
    Block(
        "choice",
        "The best pair against the current one",
        "The pair is chosen on the first half of the record and judged on the second, which played "
        "no part in the choice. The error is the quantile loss, and lower is better.",
        choice,
        tab="decays",
    ),
    Chart(
        "earlier",
        "First half: where the pair is chosen",
        "Error against the current pair’s, in percent. Blue is better.",
        partial(_map, "earlier"),
        half=True,
        tab="decays",
    ),
    Chart(
        "later",
        "Second half: where it is judged",
        "If the blue has moved, the first half’s best did not last.",
        partial(_map, "later"),
        half=True,
        tab="decays",
    ),
]
