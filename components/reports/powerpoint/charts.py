"""A `Plot` as a native PowerPoint chart."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION
from pptx.oxml.ns import qn
from pptx.util import Pt

from components.figures.explain import waterfall_spans
from components.reports.plots import Plot
from components.reports.powerpoint.chart_parts import (
    Canvas,
    add_legend,
    as_lines,
    label_dates,
    new_chart,
    setting,
    stroke,
)
from components.reports.powerpoint.colours import readable
from components.reports.powerpoint.look import Look, printable
from components.reports.powerpoint.measure import Line

_MOST_COLUMNS = 130
_MARGINS = 50  # points around and between a bar chart's names and its bars
_UNSEEN = 0.01  # of the longest bar
_SMALLEST_TEXT = 8  # points
_AXIS_ROOM = 70  # points that the axis of values and a legend take


def add_plot(canvas: Canvas, plot: Plot) -> None:
    data, title = plot.scaled()
    names = data.index if plot.kind in ("bars", "waterfall") else data.columns
    colours = list(map(canvas.look.of_source, names, plot.colours))
    draw = {"bars": _bars, "stacked bars": _stacked, "history": _history, "waterfall": _waterfall}
    draw[plot.kind](canvas, replace(plot, data=data, title=title, colours=colours))


def _new(canvas: Canvas, kind: XL_CHART_TYPE, table: pd.DataFrame, plot: Plot) -> Any:
    return new_chart(canvas, kind, table, plot.title, is_money=bool(plot.currency))


def _with_text_up_to(canvas: Canvas, size: float) -> Canvas:
    return replace(canvas, size=int(max(_SMALLEST_TEXT, min(canvas.size, size))))


def _for_rows(canvas: Canvas, count: int) -> Canvas:
    """PowerPoint drops every other name if the rows are lower than their text."""
    return _with_text_up_to(canvas, (canvas.height - _AXIS_ROOM) / count / 1.5)


def _fill_points(series: Any, plot: Plot, look: Look) -> None:
    for point, colour in zip(series.points, plot.colours, strict=True):
        look.fill(point.format.fill, colour)
    # A point does not inherit invertIfNegative from its series, so a negative bar would be white.
    for element in series._element.findall(qn("c:dPt")):
        element.insert(1, setting("invertIfNegative", 0))


def _downwards(chart: Any) -> None:
    """The first row on top, with the scale staying at the bottom."""
    chart.category_axis.reverse_order = True
    chart.value_axis._element.find(qn("c:crosses")).set("val", "max")


def _bars(canvas: Canvas, plot: Plot) -> None:
    canvas = _for_rows(canvas, len(plot.data))
    chart = _new(canvas, XL_CHART_TYPE.BAR_CLUSTERED, plot.data, plot)
    _downwards(chart)
    series = chart.plots[0].series[0]
    _fill_points(series, plot, canvas.look)
    _label(series, plot.texts, canvas, canvas.look.ink, XL_LABEL_POSITION.OUTSIDE_END)
    _leave_room_for_labels(chart.value_axis, canvas, plot)


def _leave_room_for_labels(axis: Any, canvas: Canvas, plot: Plot) -> None:
    """Widen the scale until the label at the end of each bar is inside the chart."""
    values = plot.data.iloc[:, 0].fillna(0).to_numpy()
    names = max(Line(str(name), canvas.size).width() for name in plot.data.index)
    room = canvas.width - min(names, canvas.width / 2) - _MARGINS
    # Each label's part of the width that the bars have.
    widths = np.array([Line(text, canvas.size).width() + canvas.size for text in plot.texts])
    has_two_sides = values.min() < 0 <= values.max()
    parts = np.minimum(widths / room, 0.4 if has_two_sides else 0.65)
    low, high = min(0, values.min()), max(0, values.max())
    span = high - low or 0.01
    # A wider scale needs more room again, so this is repeated until it settles.
    for _ in range(20):
        ends = values + np.where(values < 0, -parts, parts) * span
        low, high = min(0, ends.min()), max(0, ends.max())
        span = high - low
    most_ticks = min(10, canvas.width // 75 + 1)
    _round_scale(axis, low, high, most_ticks, is_money=bool(plot.currency))


def _round_scale(axis: Any, low: float, high: float, most_ticks: float, *, is_money: bool) -> None:
    """Let the axis span the range in round steps, with the decimals that those need."""
    rough = (high - low) / most_ticks
    power_of_ten = 10 ** np.floor(np.log10(rough))
    step = power_of_ten * next(each for each in (1, 2, 5, 10) if each * power_of_ten >= rough)
    axis.minimum_scale = float(step * np.floor(low / step))
    axis.maximum_scale = float(step * np.ceil(high / step))
    axis.major_unit = float(step)
    step_as_shown = step if is_money else 100 * step
    decimals = max(0, -int(np.floor(np.log10(step_as_shown) + 1e-9)))
    digits = f"0.{'0' * decimals}".rstrip(".")
    axis.tick_labels.number_format = f"#,##{digits}" if is_money else f"{digits}%"


def _stacked(canvas: Canvas, plot: Plot) -> None:
    canvas = _for_rows(canvas, len(plot.data))
    names = [f"{name}  {text}" for name, text in zip(plot.data.index, plot.texts, strict=True)]
    chart = _new(canvas, XL_CHART_TYPE.BAR_STACKED, plot.data.set_axis(names), plot)
    add_legend(chart, canvas)
    _downwards(chart)
    for series, colour in zip(chart.plots[0].series, plot.colours, strict=True):
        canvas.look.fill(series.format.fill, colour)
    low, high = plot.data.clip(upper=0).sum(axis=1).min(), plot.data.clip(lower=0).sum(axis=1).max()
    if low > -_UNSEEN * high:  # The scale would otherwise spend a whole step on a hairline.
        chart.value_axis.minimum_scale = 0
    if plot.shows_shares:
        # Each bar has its total and its shares written out, so it needs no scale.
        axis = chart.value_axis
        axis.minimum_scale, axis.maximum_scale = float(low), float(high)
        axis.visible = axis.has_major_gridlines = axis.has_title = False
        shares = (texts for _, texts in plot.shares().items())
        for series, texts, colour in zip(chart.plots[0].series, shares, plot.colours, strict=True):
            _label(series, list(texts), canvas, readable(colour), XL_LABEL_POSITION.CENTER)


def _label(series: Any, texts: Sequence[str], canvas: Canvas, colour: str, position: Any) -> None:
    for point, text in zip(series.points, texts, strict=True):
        if text:
            frame = point.data_label.text_frame
            frame.text, frame.word_wrap = printable(text), False
            font = frame.paragraphs[0].runs[0].font
            font.size = Pt(canvas.size)
            canvas.look.paint(font.color, colour)
            point.data_label.position = position
    series.data_labels.show_value = False  # on the points without a text


def _monthly_peaks(parts: pd.DataFrame) -> pd.DataFrame:
    """The parts and their total. A long history is thinned, so that the chart stays easy to edit.

    Each month keeps the date of its highest VaR, except the last month, which keeps its last date.
    """
    total = parts.sum(axis=1).rename("Total VaR")
    table, dates = pd.concat([parts, total], axis=1), pd.DatetimeIndex(parts.index)
    if len(parts) > _MOST_COLUMNS:
        peaks = total.groupby(dates.to_period("M")).idxmax()
        table = table.loc[[*peaks.iloc[:-1], dates[-1]]]
    months = pd.DatetimeIndex(table.index).to_period("M")
    return table.set_axis(months.to_timestamp() if months.is_unique else months.strftime("%b %Y"))


def _history(canvas: Canvas, plot: Plot) -> None:
    table, look = _monthly_peaks(plot.data), canvas.look
    if len(table) < len(plot.data):
        plot = replace(plot, title=f"{plot.title} (monthly highs)")
    chart = _new(canvas, XL_CHART_TYPE.COLUMN_STACKED, table, plot)
    add_legend(chart, canvas)
    (total,) = as_lines(chart, 1)
    stroke(total, look, look.ink, 1.5)
    chart.plots[0].gap_width = 0
    for series, colour in zip(chart.plots[0].series, plot.colours, strict=True):
        look.fill(series.format.fill, colour)
    axis = chart.category_axis
    if isinstance(table.index, pd.DatetimeIndex):
        label_dates(axis, canvas, len(table))
    else:
        skip = setting("tickLblSkip", max(1, len(table) // 6))
        axis._element.find(qn("c:noMultiLvlLbl")).addprevious(skip)


def _floating(plot: Plot) -> pd.DataFrame:
    """A waterfall as stacked columns on an invisible base."""
    spans = waterfall_spans(plot.data.iloc[:, 0], plot.marked)
    low, high = spans.min(axis=1), spans.max(axis=1)
    table = {
        "Base": low.clip(lower=0) + high.clip(upper=0),
        "Above zero": high.clip(lower=0) - low.clip(lower=0),
        "Below zero": low.clip(upper=0) - high.clip(upper=0),
    }
    return pd.DataFrame(table).set_axis(
        [f"{name}\n{text}" for name, text in zip(spans.index, plot.texts, strict=True)]
    )


def _waterfall(canvas: Canvas, plot: Plot) -> None:
    table = _floating(plot)
    # PowerPoint turns the names on their side if a word is wider than its column.
    longest_word = max(len(word) for name in table.index for word in name.split())
    column = (canvas.width - _AXIS_ROOM) / len(table)
    canvas = _with_text_up_to(canvas, column / (0.65 * longest_word))
    base, *visible = _new(canvas, XL_CHART_TYPE.COLUMN_STACKED, table, plot).plots[0].series
    base.format.fill.background()
    for series in visible:
        _fill_points(series, plot, canvas.look)
