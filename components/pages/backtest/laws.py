"""The standardised returns against the law that the model assumes."""

import math
from dataclasses import asdict
from typing import cast

import pandas as pd

import analytics
from analytics import AnalysisError
from analytics.backtests.coverage import SIGNIFICANCE
from analytics.methods.registry import ScaledForecast
from components.core.page import Block, Chart, Content
from components.core.view import View
from components.elements import controls, widgets
from components.figures.backtest import cumulative, distribution_panels
from components.pages.backtest.wording import COMPARED, until, used
from components.text import formats as fmt
from components.text.topics import sentences

_ZOOM = {"whole": "Whole range", "tail": "Left tail"}
_LEAST_FOR_VERDICT = 30  # returns
_NORMAL_KURTOSIS = 3


def _records(view: View) -> dict[str, ScaledForecast]:
    records = {label: cast(ScaledForecast, view.record(key)) for key, label in COMPARED.items()}
    if any(record.returns.empty for record in records.values()):
        raise AnalysisError("No forecast had come due by this date. Choose a later one.")
    return records


def distribution(view: View) -> Content:
    records, zoom = _records(view), view.query.choice("zoom", _ZOOM)
    drawn = distribution_panels(records, view.theme, left_tail=zoom == "tail")
    drawn["layout"]["uirevision"] = zoom
    data = pd.concat(
        [cumulative(record).assign(model=name) for name, record in records.items()],
        ignore_index=True,
    )
    return Content(drawn, data, f"{until(view)} · {used(view)}")


def shape(view: View) -> Content:
    found = {name: analytics.moments(each.standardised) for name, each in _records(view).items()}

    def verdict(moments: analytics.Moments) -> str:
        if moments.observations < _LEAST_FOR_VERDICT or math.isnan(moments.p_value):
            return sentences.VERDICTS["too little data"]
        if moments.p_value >= SIGNIFICANCE:
            return "Could be normal"
        return "Fatter tails than normal" if moments.kurtosis > _NORMAL_KURTOSIS else "Not normal"

    rows = [
        [
            name,
            *map(fmt.number, (each.mean, each.deviation, each.skewness, each.kurtosis)),
            fmt.number(each.jarque_bera, 1),
            fmt.p_value(each.p_value),
            verdict(each),
        ]
        for name, each in found.items()
    ]
    terms = ("Skewness", "Kurtosis", "Jarque-Bera")
    header = ["Model", "Mean", "Standard deviation", *terms, "p-value", "Verdict"]
    data = pd.DataFrame([{"model": name, **asdict(each)} for name, each in found.items()])
    return Content(widgets.table(header, rows), data, f"{until(view)} · {used(view)}")


BLOCKS = [
    Chart(
        "distribution",
        "Outcomes against the assumed law",
        "Where the solid line lies above the dashed one on the left, large losses came more "
        "often than the model allows.",
        distribution,
        lambda view: controls.segmented(view, "zoom", "Range", _ZOOM),
        tab="record",
    ),
    Block(
        "shape",
        "Shape of the standardised returns",
        "A right forecast gives a mean of 0 and a standard deviation of 1. Fat tails are what "
        "the Student-t law is for.",
        shape,
        tab="record",
    ),
]
