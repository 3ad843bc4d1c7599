"""A budget's `Fan` and `Cover` as native PowerPoint charts."""

import math
from typing import Any

import pandas as pd
from pptx.enum.chart import XL_CHART_TYPE, XL_MARKER_STYLE
from pptx.enum.dml import MSO_LINE
from pptx.util import Pt

from analytics.cashflow.policy import BREACHES
from components.figures.palette import ALERT, EVENT
from components.reports.plots import Cover, Fan
from components.reports.powerpoint.chart_parts import (
    Canvas,
    add_legend,
    as_lines,
    label_dates,
    lay_out,
    new_chart,
    stroke,
)
from components.reports.powerpoint.look import Look, printable
from components.text.formats import Money

# Each kind of hedge, and how strongly it takes its market's colour.
_KINDS = {"swaps": ("Swaps", 1.0), "options": ("Options", 0.55), "proxies": ("Proxies", 0.3)}
_MARKS = {
    "Outside policy": (XL_MARKER_STYLE.DIAMOND, ALERT),
    "Will be outside": (XL_MARKER_STYLE.CIRCLE, EVENT),
}


def _fan_table(fan: Fan) -> pd.DataFrame:
    """Four areas that stack up to the bands, the first of them unseen, and then the lines."""
    bands, passed = fan.bands, len(fan.realised)
    most = f"{100 * (2 * fan.confidence - 1):.0f}% of outcomes"
    table = pd.DataFrame(
        {
            "Bad case": bands["low"],
            most: bands["lower_quartile"] - bands["low"],
            "Half of outcomes": bands["upper_quartile"] - bands["lower_quartile"],
            f"{most}, upper part": bands["high"] - bands["upper_quartile"],
            "Expected" if fan.expected_now is None else "Expected at the start": bands["expected"],
        }
    )
    if fan.expected_now is not None and passed < len(bands):
        table["Expected now"] = fan.expected_now.iloc[max(0, passed - 1) :]
    if passed:
        table["What happened"] = fan.realised
    # Every line starts from zero, at the end of the month before the window.
    months = pd.PeriodIndex(table.index)
    start = pd.DataFrame(0.0, months[:1] - 1, table.columns)
    if passed:
        start = start.drop(columns="Expected now", errors="ignore")
    table = pd.concat([start, table])[table.columns]
    return table.set_axis(pd.PeriodIndex(table.index).to_timestamp())


def add_fan(canvas: Canvas, fan: Fan) -> None:
    table, look = _fan_table(fan), canvas.look
    size, unit = Money(fan.currency).axis_unit(fan.bands[["low", "high"]].abs().max().max())
    title = f"Cumulative cash against budget, {unit}"
    chart = new_chart(canvas, XL_CHART_TYPE.AREA_STACKED, table / size, title, is_money=True)
    add_legend(chart, canvas, without=[0, 3])
    label_dates(chart.category_axis, canvas, len(table))
    expected, *later = as_lines(chart, len(table.columns) - 4)
    base, *areas = chart.plots[0].series
    base.format.fill.background()
    for area, strength in zip(areas, (0.22, 0.5, 0.22), strict=True):
        look.fill(area.format.fill, look.tint(look.accent, strength))
    stroke(expected, look, look.accent, 2.25)
    for series in later:
        stroke(series, look, look.ink, 2.25)  # The app's orange may be too like the accent.
        if series.name == "Expected now":
            series.format.line.dash_style = MSO_LINE.SQUARE_DOT


def cover_key(cover: Cover, look: Look) -> list[tuple[str, str, str]]:
    """The legend of all the markets' charts: a symbol, its colour and a name for each entry."""
    months = cover.months
    entries = [
        ("■", look.tint(look.muted, strength), name)
        for kind, (name, strength) in _KINDS.items()
        if months[kind].any()
    ]
    others = [
        (months["minimum"].notna(), ("—", look.ink, "Minimum")),
        (months["maximum"].notna(), ("- -", look.ink, "Maximum")),
        (months["status"].isin(BREACHES), ("◆", ALERT, "Outside policy")),
        (months["breach_from"].notna(), ("●", EVENT, "Will be outside")),
    ]
    return entries + [entry for is_drawn, entry in others if is_drawn.any()]


def add_cover(canvas: Canvas, cover: Cover, market: str) -> None:
    """One market's chart. Those of one `Cover` share a scale."""
    months, look = cover.months[cover.months["market"] == market], canvas.look
    months = months.set_axis(pd.PeriodIndex(months["month"]).to_timestamp())
    kinds = [kind for kind in _KINDS if kind == "swaps" or months[kind].any()]
    level = months["cover"].fillna(0)
    lines = pd.DataFrame(
        {
            "Minimum": months["minimum"],
            "Maximum": months["maximum"],
            "Outside policy": level.where(months["status"].isin(BREACHES)),
            "Will be outside": level.where(months["breach_from"].notna()),
        }
    ).dropna(axis=1, how="all")
    bars = months[kinds].set_axis([_KINDS[kind][0] for kind in kinds], axis=1)
    chart = new_chart(canvas, XL_CHART_TYPE.COLUMN_STACKED, bars.join(lines), "Cover")
    _name(chart, canvas, market)
    chart.value_axis.has_title = False
    _fill_frame(chart, canvas)
    label_dates(chart.category_axis, canvas, len(months))
    highest = max(1.0, cover.months[["cover", "maximum"]].max().max())
    chart.value_axis.maximum_scale = math.ceil(4 * highest - 1e-6) / 4
    if highest <= 1.5:
        chart.value_axis.major_unit = 0.25 if canvas.height > 150 else 0.5
    chart.value_axis.tick_labels.number_format = "0%"
    if len(lines.columns):
        for series in as_lines(chart, len(lines.columns)):
            _style_policy(series, canvas)
    colour = look.of_source(market, cover.colours[market])
    for series, kind in zip(chart.plots[0].series, kinds, strict=True):
        look.fill(series.format.fill, look.tint(colour, _KINDS[kind][1]))


def _name(chart: Any, canvas: Canvas, name: str) -> None:
    chart.has_title = True
    chart.chart_title.text_frame.text = printable(name)
    font = chart.chart_title.text_frame.paragraphs[0].runs[0].font
    font.size, font.bold = Pt(canvas.size + 2), True
    canvas.look.paint(font.color, canvas.look.ink)


def _fill_frame(chart: Any, canvas: Canvas) -> None:
    """Give the bars all the room but that of the labels. Left alone, a small chart is half margin."""
    left, right = 3.8 * canvas.size / canvas.width, 2 * canvas.size / canvas.width
    top, bottom = 2.4 * canvas.size / canvas.height, 2 * canvas.size / canvas.height
    edges = {"xMode": "edge", "yMode": "edge"}
    place = {"x": left, "y": top, "w": 1 - left - right, "h": 1 - top - bottom}
    lay_out(chart._chartSpace.chart.plotArea, {"layoutTarget": "inner", **edges, **place})
    lay_out(chart.chart_title._element, {**edges, "x": left, "y": 0})


def _style_policy(series: Any, canvas: Canvas) -> None:
    look = canvas.look
    if series.name not in _MARKS:
        stroke(series, look, look.ink, 1.25)
        if series.name == "Maximum":
            series.format.line.dash_style = MSO_LINE.DASH
        return
    style, colour = _MARKS[series.name]
    look.paint(series.format.line.color, colour)
    series.format.line.fill.background()
    series.marker.style, series.marker.size = style, 7
    look.fill(series.marker.format.fill, colour)
    look.paint(series.marker.format.line.color, look.surface)
