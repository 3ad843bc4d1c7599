"""The refined preset against the calibrated one, and the offer to switch a study."""

from dataclasses import replace

from dash import html

from analytics import League, league
from analytics.backtests.breach_history import mean_var_move
from analytics.backtests.league import Place
from components.core.actions import Action, Outcome, Request
from components.core.analysis import Analysis
from components.core.page import Answer, Block, Content, Node
from components.core.view import View
from components.elements import forms, widgets
from components.pages.backtest import wording
from components.reports.tables import league_table
from components.text import formats as fmt
from components.text.topics import sentences
from data import DataError
from data.study.study_file import revised

TAB = "presets"
_ESTIMATORS = {"calibrated": "plain", "refined": "refined"}
_TRADE_OFF = (
    "Over many firms the refined preset forecasts better. Its gain comes mostly in crises, and its "
    "VaR moves more from one period to the next."
)
_NO_DAYS = (
    "Refined takes its exposures from the days of a weekly study. "
    "Here it changes only the variances and correlations."
)


def _records(view: View) -> tuple[League, dict[str, float]]:
    """Both presets over the same dates, and how far each one's VaR typically moves in a period."""
    forecasts = {}
    for preset, estimator in _ESTIMATORS.items():
        analysis = Analysis(view.study, replace(view.settings, estimator=estimator))
        forecasts[preset] = analysis.forecast(view.firm).until(view.date)
    found = league(forecasts, view.settings.confidence)
    moves = {preset: mean_var_move(each, found.confidence) for preset, each in forecasts.items()}
    return found, moves


def answer(view: View) -> Answer:
    found, _ = view.once(_records)
    leader, other = found.places
    gap, subject = (
        other.against_leader,
        f"{fmt.possessive(view.firm)} {fmt.level(found.confidence)} VaR",
    )
    if gap.standing == "too little data":
        return Answer(f"There is too little data to compare the presets for {subject}.", _TRADE_OFF)
    margin = "" if gap.standing == "worse" else ", which is within chance"
    return Answer(
        f"The {leader.method} preset forecast {subject} better: the {other.method} one’s error was "
        f"{fmt.percent(gap.excess)} larger{margin}.",
        _TRADE_OFF,
    )


def _column(view: View, place: Place, move: float) -> list[Node]:
    card, money = place.scorecard, view.money
    return [
        widgets.pair(money.of(card.mean_var), fmt.percent(card.mean_var)),
        widgets.pair(f"{card.coverage.breaches:,}", fmt.percent(card.coverage.rate)),
        wording.verdict(card.coverage.verdict),
        wording.verdict(card.shortfall_verdict),
        widgets.pair(
            money.amount(card.quantile_loss * money.base), fmt.percent(card.quantile_loss, 3)
        ),
        fmt.percent(move),
    ]


def side_by_side(view: View) -> Content:
    (found, moves), noun = view.once(_records), view.period.noun
    places = {place.method: place for place in found.places}
    titles = [
        "Average VaR",
        f"Breaches, {sentences.expected_breaches(found.places[0].scorecard.coverage)} expected",
        "Verdict on VaR",
        "Verdict on expected shortfall",
        f"Forecast error a {noun} (lower is better)",
        f"VaR’s average change from {noun} to {noun}",
    ]
    columns = [_column(view, places[preset], moves[preset]) for preset in _ESTIMATORS]
    own = view.study.spec.preset
    header = [
        "Record",
        *(
            preset.capitalize() + (" (this study)" if preset == own else "")
            for preset in _ESTIMATORS
        ),
    ]
    offered = "calibrated" if own == "refined" else "refined"
    switch = forms.button(
        f"Use the {offered} preset in this study",
        "set-preset",
        forms.of_study(view) | {"preset": offered},
        "primary" if offered == "refined" else "",
    )
    body = [
        widgets.table(header, zip(titles, *columns, strict=True)),
        html.Div(forms.row(switch), style={"marginTop": 12}),
    ]
    if view.analysis.returns(view.firm).daily is None:
        body.append(html.P(_NO_DAYS, className="reading"))
    used = sentences.settings_used(view, "confidence", "variance_decay", "tail", "mean")
    note = f"{wording.between(found.dates)} · money {view.money.basis} · {used}"
    return Content(
        body,
        league_table(view.firm, found).assign(var_move=lambda table: table["model"].map(moves)),
        note,
    )


def offer(view: View) -> str:
    """A sentence for the page's first tab, where the study does not use the refined preset."""
    if "refined" in (view.study.spec.preset, view.settings.estimator):
        return ""
    return "A sharper preset is on offer: see “Refined or calibrated”."


def set_preset(request: Request) -> Outcome:
    if (preset := request.text("preset")) not in _ESTIMATORS:
        raise DataError("That is no preset. Reload the page.")
    spec = revised(request.entry.spec(), preset=preset)
    return request.save(spec, f"The study now uses the {preset} preset.", preset="")


ACTIONS: dict[str, Action] = {"set-preset": set_preset}
BLOCKS = [
    Block(
        "presets",
        "The two records side by side",
        "Both forecast the same dates, each from earlier data only. Switching changes every page "
        "and export, and can be undone here.",
        side_by_side,
        tab=TAB,
    )
]
