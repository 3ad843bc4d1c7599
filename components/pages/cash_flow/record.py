"""Can it be trusted? The same budget placed at each past month."""

import pandas as pd

from components.core.page import Block, Chart, Content
from components.core.view import View
from components.elements import widgets
from components.figures import cash_flow as figures
from components.pages.cash_flow import common
from components.text import formats as fmt
from components.text.topics import budgets
from components.text.topics.cash_flow_record import track_record

_TONES = {
    "too little data to tell": "quiet",
    "consistent": "good",
    "understates risk": "bad",
    "overstates risk": "warn",
}
_KEPT = ("windows", "breaches", "expected", "independent_windows", "p_value", "verdict")


def history(view: View) -> Content:
    record = track_record(view, hedged=common.shows_hedged(view, "record"))
    if not record.windows:
        return Content(None)
    drawn = figures.record(record.table, budgets.money(view), view.theme)
    return Content(drawn, record.table, budgets.settings_used(view))


def verdicts(view: View) -> Content:
    rows, data = [], {}
    for side, heading in common.sides(view).items():
        record = track_record(view, hedged=side == "hedged")
        low, high = record.usual_range
        rows.append(
            [
                heading,
                f"{record.windows:,}",
                f"{record.breaches:,}",
                fmt.number(record.expected, 1),
                f"{low} to {high}",
                widgets.toned(record.verdict.capitalize(), _TONES[record.verdict]),
            ]
        )
        data[side] = {name: getattr(record, name) for name in _KEPT} | {"low": low, "high": high}
    header = ["Budget", "Windows", "Breaches", "Expected", "Usual range", "Verdict"]
    table = pd.DataFrame.from_dict(data, orient="index").rename_axis("budget")
    return Content(widgets.table(header, rows), table, budgets.settings_used(view))


PARTS = [
    Chart(
        "record",
        "Past outcomes against cash flow at risk",
        "Each forecast used only earlier prices. An outcome below the blue line is a breach.",
        history,
        lambda view: common.side_control(view, "record"),
        tab="record",
    ),
    Block(
        "verdicts",
        "The verdict",
        "Windows a month apart share most of their months, so breaches come in bunches. A right "
        "model stays in the usual range 19 times in 20.",
        verdicts,
        tab="record",
    ),
]
