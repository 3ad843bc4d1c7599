"""The slides on why the share moved, why its risk changed and what an event did."""

import pandas as pd

from analytics.backtests.coverage import SIGNIFICANCE
from components.core.view import View
from components.figures import palette
from components.reports.deck.captions import VAR_AXIS
from components.reports.plots import Plot
from components.reports.slide import Slide
from components.text import formats as fmt
from components.text.topics import explanations, sentences


def move(view: View) -> Slide:
    found = view.once(explanations.attribution)
    told = explanations.why_it_moved(view, found)
    values, texts = explanations.move_bars(view, found)
    colours = [view.colours[name] for name in values.index[:-1]]
    total = palette.step_colours(values, [view.firm])[-1]
    plot = Plot(
        "waterfall", values.to_frame("Return"), [*colours, total], "Return, %", texts, [view.firm]
    )
    used = sentences.settings_used(view, "exposure_decay", "market")
    footnote = f"Returns in {view.study.spec.currency} · {used}"
    return Slide("Why the share moved", told.headline, told.detail, footnote, plot=plot)


def event(view: View) -> Slide:
    marked, found = explanations.chosen_event(view), view.once(explanations.event_test)
    told = explanations.what_the_event_changed(view)
    rows = [
        [
            name,
            fmt.number(before),
            fmt.number(after),
            "Changed" if p_value < SIGNIFICANCE else "No clear change",
        ]
        for name, before, after, p_value in found.exposures.dropna().itertuples()
    ]
    compared = explanations.compared_dates(found)
    return Slide(
        f"The event of {fmt.day(pd.Timestamp(marked.date))}",
        told.headline,
        told.detail,
        f"{compared} · an exposure is the share’s move in % per 1% of the factor",
        table=[["Factor", "Exposure before", "Exposure after", "Test"], *rows],
        guide="Each row compares an exposure before and after the event. The test tells whether it "
        "changed by more than chance would give, and not why.",
    )


def change(view: View) -> Slide:
    found = view.once(explanations.bridge)
    values, totals, texts = explanations.bridge_bars(view, found)
    money = explanations.bridge_money(view)
    return Slide(
        "Why risk changed",
        explanations.why_it_changed(view, found).headline,
        f"Orange steps add risk and green ones remove it. {money.explained}",
        sentences.settings_used(view),
        plot=Plot(
            "waterfall",
            values.to_frame("VaR"),
            palette.step_colours(values, totals),
            VAR_AXIS,
            texts,
            totals,
        ),
    )
