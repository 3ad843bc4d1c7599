"""Did the market notice? Exposures before and after a dated event."""

import math

import pandas as pd
from dash import html

from analytics.backtests.coverage import SIGNIFICANCE
from components.core.actions import Outcome, Request
from components.core.page import Block, Chart, Content, Node
from components.core.query import parse_date
from components.core.view import View
from components.elements import controls, forms, widgets
from components.figures.factors import factor_lines
from components.figures.var_split import Scale
from components.text import formats as fmt
from components.text.topics import explanations, sentences
from data import DataError
from data.study.scenarios_events_limits import EventSpec
from data.study.study_file import revised

_LONGEST_NAME = 100


def tools(view: View) -> Node:
    add = forms.row(
        forms.text("event_name", "Event", placeholder="New fuel hedging policy", w=240),
        forms.date("event_date", "Event date"),
        forms.button("Mark the event", "add-event", forms.of_study(view), "primary"),
    )
    return [
        add,
        controls.select(
            view, "window", "Compare on each side", explanations.event_windows(view), w=150
        ),
    ]


def listed(view: View) -> Content:
    lines = [
        html.Li(
            [
                controls.shortcut(event.name, event=event.name),
                f" on {fmt.day(pd.Timestamp(event.date))} ",
                forms.button(
                    "Remove",
                    "remove-event",
                    forms.of_study(view) | {"event": event.model_dump_json()},
                    "plain",
                    event.name,
                ),
            ]
        )
        for event in view.events
    ]
    return Content(html.Ul(lines, className="applied") if lines else None)


def comparison(view: View) -> Content:
    if not view.events:
        return Content(None)
    found = view.once(explanations.event_test)

    def cells(table: pd.DataFrame, source: str, *, share: bool) -> list[Node]:
        if source not in table.index or math.isnan(table["before"][source]):
            return [fmt.MISSING] * 3
        before, after, p_value = table.loc[source].to_numpy()
        verdict = (
            widgets.toned("Changed", "strong") if p_value < SIGNIFICANCE else "No clear change"
        )
        values = [fmt.percent(each, 0) if share else fmt.number(each) for each in (before, after)]
        return [*values, widgets.pair(verdict, f"p-value {fmt.p_value(p_value)}")]

    rows = [
        [
            widgets.source(name, view.colours[name]),
            *cells(found.exposures, name, share=False),
            *cells(found.shares, name, share=True),
        ]
        for name in found.shares.index
    ]
    groups = [("", 1), ("Exposure", 3), ("Share of risk", 3)]
    body = widgets.table(
        ["Source", *["Before", "After", "Test"] * 2], rows, groups=groups, stacked=True
    )
    data = pd.concat({"exposure": found.exposures, "share": found.shares}, names=["measure"])
    event = explanations.chosen_event(view)
    used = f"{event.name}: {explanations.compared_dates(found)} · equal weights"
    return Content(body, data, f"{used} · {sentences.settings_used(view, 'market')}")


def history(view: View) -> Content:
    values = view.result.model.fit.exposures
    drawn = factor_lines(
        values, view.colours, Scale("Exposure (% per 1% move)", "", ".2f"), view.date, view.theme
    )
    return Content(drawn, values, sentences.settings_used(view, "exposure_decay", "market"))


def add(request: Request) -> Outcome:
    name, date = request.text("event_name"), parse_date(request.text("event_date"))
    spec = request.entry.spec()
    if not 0 < len(name) <= _LONGEST_NAME or date is None:
        raise DataError(f"Give the event a name of up to {_LONGEST_NAME} characters, and a date.")
    if name in [event.name for event in request.view.events]:
        raise DataError(f"There is already an event called {name}. Choose another name.")
    event = EventSpec(name=name, date=date.date(), firm=request.view.firm)
    return request.save(
        revised(spec, events=[*spec.events, event]),
        f"{name} is marked on the time charts.",
        event=name,
    )


def remove(request: Request) -> Outcome:
    spec = request.entry.spec()
    kept = [event for event in spec.events if event.model_dump_json() != request.text("event")]
    return request.save(revised(spec, events=kept), "The event is removed.", event="")


ACTIONS = {"add-event": add, "remove-event": remove}
BLOCKS = [
    Block(
        "events",
        "Events",
        "They are saved in the study and marked on the time charts.",
        listed,
        tools,
        downloads=False,
        tab="events",
    ),
    Block(
        "event-test",
        "Before and after",
        "Each side has its own regression. With several factors, one in twenty shows a change by chance.",
        comparison,
        tab="events",
    ),
    Chart(
        "event-history",
        "Exposures through time",
        "They take some time to follow a change.",
        history,
        dated=True,
        tab="events",
    ),
]
