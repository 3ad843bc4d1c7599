"""A `Plot` as a native PowerPoint chart, with its data in a workbook that the user can edit."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from components.figures.explain import waterfall_spans
from components.figures.palette import LIGHT
from components.reports.slide import Plot

_MOST_COLUMNS = 130
_MOST_WITH_LARGE_TEXT = 12  # rows of data
_WHOLE_PERCENTS_ABOVE = 0.08
_YEARLY_LABELS_ABOVE = 36  # months


def rgb(colour: str) -> RGBColor:
    return RGBColor.from_string(colour[1:])


def printable(text: str) -> str:
    """The text with a space for each control character, since XML does not allow them."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", text)


class _Data(CategoryChartData):
    def __init__(self, table: pd.DataFrame) -> None:
        super().__init__(number_format="0.00%")
        self._table = table.rename(columns=printable)
        if not isinstance(table.index, pd.DatetimeIndex):
            self._table = self._table.rename(index=printable)
        self.categories = list(self._table.index)
        for name, values in self._table.items():
            self.add_series(name, values.tolist())

    @property
    def xlsx_blob(self) -> bytes:
        # python-pptx's own writer would turn a name that starts with "=" into a formula.
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
            sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.00%"})
            month = book.add_format({"num_format": "mmm yyyy"})
            for row, name in enumerate(self._table.index, 1):
                if isinstance(name, str):
                    sheet.write_string(row, 0, name)
                else:
                    sheet.write_datetime(row, 0, name, month)
            for column, (name, values) in enumerate(self._table.items(), 1):
                sheet.write_string(0, column, name)
                sheet.write_column(1, column, values.tolist(), percent)
        return buffer.getvalue()


def add_chart(shapes: Any, plot: Plot, box: tuple[int, int, int, int]) -> None:
    """Add the plot to a slide's shapes. ``box`` is its left, top, width and height."""
    kind, finish = {
        "bars": (XL_CHART_TYPE.BAR_CLUSTERED, _bars),
        "stacked bars": (XL_CHART_TYPE.BAR_STACKED, _stacked),
        "history": (XL_CHART_TYPE.COLUMN_STACKED, _history),
        "waterfall": (XL_CHART_TYPE.COLUMN_STACKED, _waterfall),
    }[plot.kind]
    table = plot.data
    if plot.kind == "stacked bars":
        table = table.set_axis(
            [f"{name}  {text}" for name, text in zip(table.index, plot.texts, strict=True)]
        )
    elif plot.kind == "history":
        table = _monthly_peaks(table)
    elif plot.kind == "waterfall":
        table = _floating(plot)
    frame = shapes.add_chart(kind, *box, _Data(table))
    frame.name = plot.title
    chart = frame.chart
    chart.has_title = False
    chart.has_legend = plot.kind in ("stacked bars", "history")
    roomy = len(table) <= _MOST_WITH_LARGE_TEXT or plot.kind == "history"
    chart.font.size = Pt(15 if roomy else 10)
    chart.font.color.rgb = rgb(LIGHT.ink)
    if chart.has_legend:
        chart.legend.position = XL_LEGEND_POSITION.TOP
        chart.legend.include_in_layout = False
        chart.legend.font.size = Pt(14)
    is_thinned = len(table) < len(plot.data)
    title = f"{plot.title} (monthly highs)" if is_thinned else plot.title
    _style_axes(chart, title, largest=table.abs().max().max())
    bars = chart.plots[0]
    bars.gap_width = 55  # percent of a bar's width
    bars.vary_by_categories = False
    for series in bars.series:
        series.invert_if_negative = False
    finish(chart, plot)


def _style_axes(chart: Any, title: str, largest: float) -> None:
    names, values = chart.category_axis, chart.value_axis
    names.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    names.major_tick_mark = XL_TICK_MARK.NONE
    names.format.line.color.rgb = rgb(LIGHT.muted)
    values.major_gridlines.format.line.color.rgb = rgb(LIGHT.grid)
    values.format.line.fill.background()
    values.major_tick_mark = XL_TICK_MARK.NONE
    values.tick_labels.number_format = "0%" if largest > _WHOLE_PERCENTS_ABOVE else "0.0%"
    values.tick_labels.number_format_is_linked = False
    values.axis_title.text_frame.text = title
    for font in values.tick_labels.font, values.axis_title.text_frame.paragraphs[0].runs[0].font:
        font.size = Pt(13)
        font.bold = False
        font.color.rgb = rgb(LIGHT.muted)


def _fill(target: Any, colour: str) -> None:
    target.format.fill.solid()
    target.format.fill.fore_color.rgb = rgb(colour)


def _fill_points(series: Any, plot: Plot) -> None:
    for point, colour in zip(series.points, plot.colours, strict=True):
        _fill(point, colour)
    # A point does not inherit invertIfNegative from its series, so a negative bar would be white.
    for element in series._element.findall(qn("c:dPt")):
        element.insert(1, parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))


def _downwards(chart: Any) -> None:
    """The first row on top, with the scale staying at the bottom."""
    chart.category_axis.reverse_order = True
    chart.value_axis._element.find(qn("c:crosses")).set("val", "max")


def _bars(chart: Any, plot: Plot) -> None:
    _downwards(chart)
    series = chart.plots[0].series[0]
    _fill_points(series, plot)
    for point, text in zip(series.points, plot.texts, strict=True):
        point.data_label.text_frame.text = printable(text)
        point.data_label.text_frame.paragraphs[0].runs[0].font.size = chart.font.size
        point.data_label.position = XL_LABEL_POSITION.OUTSIDE_END
    low, high = min(0, plot.data.min().min()), max(0, plot.data.max().max())
    room = 0.25 * (high - low) or 0.01  # for the labels
    if low < 0:
        low -= room
    if high > 0:
        high += room
    power_of_ten = 10 ** np.floor(np.log10(room))
    step = power_of_ten * (5 if room / power_of_ten > 3 else 2)
    chart.value_axis.minimum_scale = float(step * np.floor(low / step))
    chart.value_axis.maximum_scale = float(step * np.ceil(high / step))
    chart.value_axis.major_unit = float(step)


def _stacked(chart: Any, plot: Plot) -> None:
    _downwards(chart)
    for series, colour in zip(chart.plots[0].series, plot.colours, strict=True):
        _fill(series, colour)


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
    by_year = months.is_unique and len(months) > _YEARLY_LABELS_ABOVE
    return table.set_axis(months.to_timestamp() if by_year else months.strftime("%b %Y"))


def _history(chart: Any, plot: Plot) -> None:
    columns = chart.plots[0]
    *parts, total = columns.series
    columns.gap_width = 0
    for series, colour in zip(parts, plot.colours, strict=True):
        _fill(series, colour)
    # python-pptx has no combined charts, so the total's series is moved into a line chart by hand.
    total.format.line.color.rgb, total.format.line.width = rgb(LIGHT.ink), Pt(1.5)
    element = total._element
    element.replace(
        element.find(qn("c:invertIfNegative")),
        parse_xml(f'<c:marker {nsdecls("c")}><c:symbol val="none"/></c:marker>'),
    )
    element.append(parse_xml(f'<c:smooth {nsdecls("c")} val="0"/>'))
    axes = "".join(
        f'<c:axId val="{each.get("val")}"/>' for each in columns._element.findall(qn("c:axId"))
    )
    lines = parse_xml(
        f'<c:lineChart {nsdecls("c")}><c:grouping val="standard"/><c:varyColors val="0"/>'
        f'<c:marker val="1"/>{axes}</c:lineChart>'
    )
    lines.insert(2, element)
    columns._element.addnext(lines)
    _time_labels(chart.category_axis, len(columns.categories))


def _time_labels(axis: Any, count: int) -> None:
    def setting(name: str, value: object) -> Any:
        return parse_xml(f'<c:{name} {nsdecls("c")} val="{value}"/>')

    axis.tick_labels.font.size = Pt(13)
    if (unit := axis._element.find(qn("c:baseTimeUnit"))) is None:
        skip = setting("tickLblSkip", max(1, count // 6))
        axis._element.find(qn("c:noMultiLvlLbl")).addprevious(skip)
        return
    # A long history has a date axis, since LibreOffice ignores tickLblSkip and crowds the labels.
    unit.set("val", "months")
    axis._element.extend([setting("majorUnit", 1), setting("majorTimeUnit", "years")])
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = "mmm yyyy", False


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


def _waterfall(chart: Any, plot: Plot) -> None:
    base, *visible = chart.plots[0].series
    base.format.fill.background()
    for series in visible:
        _fill_points(series, plot)
