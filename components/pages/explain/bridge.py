"""From one VaR to another."""

from collections.abc import Callable

import pandas as pd

from components.core.page import Answer, Block, Chart, Content, Node
from components.core.view import View
from components.elements import controls, widgets
from components.figures import palette
from components.figures.explain import waterfall
from components.figures.var_split import Scale
from components.text import formats as fmt
from components.text.topics import explanations, sentences

_UNSET = {"since": "A year earlier", "until": "The as-of date"}


def answer(view: View) -> Answer:
    for name, usual in _UNSET.items():
        hint = "The move’s date" if explanations.has_dates(view) else usual
        view.query.props[name] = {"placeholder": hint}
    return explanations.why_it_changed(view, view.once(explanations.bridge))


def ends(view: View) -> Node:
    others = {firm: firm for firm in view.study.firms if firm != view.firm}
    peer = None
    if others:
        peer = controls.select(
            view,
            "peer",
            "Or from another firm",
            others,
            "",
            placeholder="No other firm",
            clearable=True,
        )
    return [
        controls.date(view, "since", "From", _UNSET["since"], about="Risk from"),
        controls.date(view, "until", "To", _UNSET["until"], about="Risk to"),
        peer,
    ]


def steps(view: View) -> Content:
    found, money = view.once(explanations.bridge), explanations.bridge_money(view)
    values, totals, texts = explanations.bridge_bars(view, found)
    colours = palette.step_colours(values, totals)
    drawn = waterfall(values, totals, texts, colours, Scale("VaR, % of market value"), view.theme)
    return Content(
        drawn,
        values.rename_axis("step").to_frame("var"),
        f"Money {money.basis} · {sentences.settings_used(view)}",
    )


def behind(view: View) -> Content:
    names = explanations.end_names(view)
    before, after = (end.result.at(end.date).table for end in view.once(explanations.bridge_ends))
    money = explanations.bridge_money(view)
    writers: dict[str, Callable[[float], str]] = {
        "exposure": fmt.number,
        "volatility": fmt.percent,
        "component_var": money.of,
    }
    # Of two firms, only one may have peers. The other's part for the sector is then missing.
    sources = max(before.index, after.index, key=len)
    before, after = before.reindex(sources), after.reindex(sources)
    rows = [
        [
            widgets.source(source, view.colours[source]),
            *(
                write(table[column][source])
                for column, write in writers.items()
                for table in (before, after)
            ),
        ]
        for source in sources
    ]
    groups = [("", 1), ("Exposure", 2), ("Volatility", 2), ("Component VaR", 2)]
    data = pd.concat([before, after], keys=names, names=["end", "factor"])[list(writers)]
    header = ["Source", *(names * len(writers))]
    return Content(widgets.table(header, rows, groups=groups), data, f"Money {money.basis}")


BLOCKS = [
    Chart(
        "bridge",
        "From one VaR to the other",
        "Orange steps add risk and green ones remove it.",
        steps,
        ends,
        tab="risk",
    ),
    Block(
        "behind", "What lies behind the steps", "Both ends, source by source.", behind, tab="risk"
    ),
]
