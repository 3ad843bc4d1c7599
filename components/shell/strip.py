"""The control strip on every page, and the drawer of rarer settings."""

import calendar
import datetime
from contextlib import suppress
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html

from analytics import Settings
from analytics.methods.windows import DEFAULT_WINDOW
from analytics.tails.learnt import LEAST_RESIDUALS
from components.core.analysis import USER_ERRORS, firms_of
from components.core.page import Node
from components.core.view import DIALS, LOOKBACKS, WINDOWS, Dial, View
from components.elements import controls
from components.elements.widgets import aria, data, explaining, icon, term
from components.text.topics import sentences
from data.treasury.versions import newest_versions
from data.wording import count

_HORIZONS = {
    "daily": (1, 5, 10, 21, 63, 126, 252),
    "weekly": (1, 2, 4, 13, 26, 52),
    "monthly": (1, 3, 6, 12),
}
_USUAL_MONTHS = (3, 6, 12, 18, 24, 36)


def _study_select(view: View) -> Node:
    names = {key: entry.name for key, entry in view.entries.items()}
    # With no default the key always enters the URL, so a link outlives a change of first study.
    return controls.select(view, "study", "Study", names, id=controls.setting("study"))


def strip(view: View, subject: Literal["shares", "budget", "nothing"]) -> Node:
    """Only the controls that change the page's ``subject`` are shown."""
    fields = [_study_select(view)]
    # A study may not open, or have no firm. Another one can still be chosen.
    with suppress(*USER_ERRORS):
        if subject == "shares":
            fields += _share_inputs(view)
        elif subject == "budget":
            fields += _budget_inputs(view)
    if len(fields) > 1:
        fields.insert(0, _fold(subject))
    return html.Section(fields, className="strip", **aria(label="Settings"))


def _fold(subject: str) -> Node:
    """The button that a phone shows in place of the controls. assets/js/shell.js opens them."""
    title = "Budget, date and settings" if subject == "budget" else "Firm, date and settings"
    return html.Button(
        [icon("settings"), title, icon("next")], className="fold", **aria(expanded="false")
    )


def _share_inputs(view: View) -> list[Node]:
    periods = sorted({*_HORIZONS[view.study.spec.frequency], view.settings.horizon})
    horizons = {str(count): sentences.span(view, count) for count in periods}
    first = min(level.index[0] for level in view.study.levels.values())
    inputs = [
        controls.select(view, "firm", "Firm", {firm: firm for firm in firms_of(view.study)}),
        _as_of(view, first, "Latest", "Back to the latest date"),
        controls.select(view, "horizon", "Horizon", horizons),
    ]
    more = html.Button(
        icon("settings"),
        id="more",
        className="tool",
        title="More settings",
        **aria(label="More settings"),
    )
    sliders = [_slider(view, dial) for dial in DIALS]
    return [*inputs, *sliders, more, _drawer(view)]


def _budget_inputs(view: View) -> list[Node]:
    spec = view.study.spec
    by_name = {budget.name: budget for budget in spec.budgets}
    # An older version is offered only where the link names it.
    names = [
        *(budget.name for budget in newest_versions(spec)),
        view.query.choice("budget", by_name),
    ]
    offered = {name: name for name in names}
    chosen = view.query.choice("months", WINDOWS, "12")
    windows = {}
    for key, (months, year_end) in WINDOWS.items():
        if year_end:
            windows[key] = f"Year to {calendar.month_name[year_end]}"
        elif months in _USUAL_MONTHS or key == chosen:
            windows[key] = count(months, "month")
    first = min(by_name[name].as_of for name in offered)
    confidence = next(dial for dial in DIALS if dial.name == "confidence")
    return [
        controls.select(view, "budget", "Budget", offered, spec.budgets[0].name),
        _as_of(view, first, "The budget’s", "Back to the budget’s date"),
        controls.select(view, "months", "Window", windows, "12", searchable=False),
        _slider(view, confidence),
    ]


def _as_of(view: View, first: datetime.date, placeholder: str, clearing: str) -> Node:
    date = view.query.date("date")
    return dmc.DateInput(
        id=controls.setting("date"),
        label="As of",
        value=date and f"{date:%Y-%m-%d}",
        placeholder=placeholder,
        valueFormat="D MMM YYYY",
        minDate=f"{first:%Y-%m-%d}",
        clearable=True,
        clearButtonProps=aria(label=clearing),
        debounce=300,
        size="xs",
    )


def _slider(view: View, dial: Dial) -> Node:
    default = getattr(Settings(), dial.name)
    slider = dmc.Slider(
        id=controls.setting(dial.name, default),
        value=getattr(view.settings, dial.name),
        min=dial.low,
        max=dial.high,
        step=dial.step,
        precision=3,
        label=None,
        thumbLabel=dial.label,
        updatemode="drag",
        size="sm",
    )
    # assets/js/controls.js writes the value and the half-life, so they keep up with the thumb.
    period: dict[str, Any] = {"data-period": view.period.noun}
    is_decay = dial.name != "confidence"
    look = explaining("Half-life", "dial-note") if is_decay else {"className": "dial-note"}
    return html.Div(
        [
            html.Div([term(dial.label), html.B(id=f"{dial.name}-value")], className="dial-label"),
            slider,
            html.Div(id=f"{dial.name}-note", **look, **period),
        ],
        className="dial",
        **data(dial=dial.name, default=default),
    )


def _drawer(view: View) -> Node:
    def choose(name: str, title: str, choices: dict[str, str], description: str) -> Node:
        more: dict[str, Any] = {}
        if name in ("mean", "tail"):
            more = {"placeholder": "As the preset", "clearable": True, "default": ""}
        elif name == "preset":
            more = {"default": view.study.spec.preset}
        return controls.select(
            view,
            name,
            title,
            choices,
            description=description,
            comboboxProps={},
            **more,
        )

    fields = [
        choose(
            "preset",
            "Preset",
            {"refined": "Refined", "calibrated": "Calibrated", "paper": "As in the paper"},
            "Refined learns from daily prices, and reacts fastest when markets fall. Calibrated is "
            "steadier. Both have a zero mean and a fat tail; the paper (Hallerbach and Menkveld, "
            "1999) has a weighted mean and a normal tail.",
        ),
        choose(
            "mean",
            "Mean return",
            {"zero": "Zero", "ew": "Weighted mean of recent returns"},
            "What a loss is measured from.",
        ),
        choose(
            "tail",
            "Tail law",
            {
                "student-t": "Student-t, 5 degrees of freedom",
                "normal": "Normal",
                "fitted-q": "Tsallis, fitted to this firm",
                "filtered": "Filtered historical simulation",
            },
            "Student-t makes very large losses likelier than the normal law does. The fitted and "
            "filtered laws learn from the firm’s own past forecast errors, and use Student-t "
            f"until there are at least {LEAST_RESIDUALS}.",
        ),
        choose(
            "market",
            "Market factor",
            {"residual": "Residual market", "fixed": "Market held fixed"},
            "With the residual market, a factor is also credited with what it does to the share "
            "through the market. This changes the split, never the total.",
        ),
        controls.select(
            view,
            "lookback",
            "Sample of the rival methods",
            {periods: f"The last {sentences.span(view, int(periods))}" for periods in LOOKBACKS},
            str(DEFAULT_WINDOW),
            description="How far the normal, historical and Tsallis methods look back on the "
            "Backtest and Tails pages. Component VaR does not use it.",
            comboboxProps={},
        ),
    ]
    return dmc.Drawer(
        dmc.Stack(fields, gap="lg"),
        id="drawer",
        title="More settings",
        position="right",
        size="sm",
        overlayProps={"backgroundOpacity": 0.1},
        closeButtonProps=aria(label="Close"),
    )
