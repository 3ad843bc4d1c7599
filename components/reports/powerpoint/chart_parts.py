"""What all native charts share: data that the user can edit, axes, a legend, and lines over bars."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import xlsxwriter
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from components.reports.powerpoint.look import Look, printable

_WHOLE_PERCENTS_ABOVE = 0.08
_WHOLE_AMOUNTS_ABOVE = 8


@dataclass(frozen=True)
class Canvas:
    """Where a chart goes, and how it looks."""

    add: Callable[[XL_CHART_TYPE, CategoryChartData], Any]
    """Puts a chart on the slide, and returns its frame."""
    look: Look
    width: float
    height: float
    """In points."""
    size: float = 14
    """Of the chart's text, in points."""


class _Data(CategoryChartData):
    def __init__(self, table: pd.DataFrame, number_format: str) -> None:
        super().__init__(number_format=number_format)
        self._table = table.rename(columns=printable)
        if not isinstance(table.index, pd.DatetimeIndex):
            self._table = self._table.rename(index=printable)
        self.categories = list(self._table.index)
        for name, values in self._table.items():
            self.add_series(name, _with_blanks(values))

    @property
    def xlsx_blob(self) -> bytes:
        # python-pptx's own writer would turn a name that starts with "=" into a formula.
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            number = book.add_format({"num_format": self.number_format})
            month = book.add_format({"num_format": "mmm yyyy"})
            for row, name in enumerate(self._table.index, 1):
                if isinstance(name, str):
                    sheet.write_string(row, 0, name)
                else:
                    sheet.write_datetime(row, 0, name, month)
            for column, (name, values) in enumerate(self._table.items(), 1):
                sheet.write_string(0, column, name)
                sheet.write_column(1, column, _with_blanks(values), number)
        return buffer.getvalue()


def _with_blanks(values: pd.Series) -> list[float | None]:
    return [None if pd.isna(value) else float(value) for value in values]


def setting(name: str, value: object) -> Any:
    """An element of the chart's XML, for what python-pptx has no call."""
    return parse_xml(f'<c:{name} {nsdecls("c")} val="{value}"/>')


def new_chart(
    canvas: Canvas, kind: XL_CHART_TYPE, table: pd.DataFrame, title: str, *, is_money: bool = False
) -> Any:
    """A chart with a series for each column. ``title`` is that of the axis of values."""
    frame = canvas.add(kind, _Data(table, "#,##0.00" if is_money else "0.00%"))
    frame.name = printable(title)
    chart = frame.chart
    chart.has_title = chart.has_legend = False
    chart.font.size, chart.font.name = Pt(canvas.size), canvas.look.font
    _clear_ground(chart)
    canvas.look.paint(chart.font.color, canvas.look.ink)
    largest = table.abs().max().max()
    if is_money:
        ticks = "#,##0" if largest > _WHOLE_AMOUNTS_ABOVE else "#,##0.0"
    else:
        ticks = "0%" if largest > _WHOLE_PERCENTS_ABOVE else "0.0%"
    _style_axes(chart, canvas, printable(title), ticks)
    if kind != XL_CHART_TYPE.AREA_STACKED:
        bars = chart.plots[0]
        bars.gap_width = 55  # percent of a bar's width
        bars.vary_by_categories = False
        for series in bars.series:
            series.invert_if_negative = False
    return chart


def _clear_ground(chart: Any) -> None:
    """The slide shows through, and an empty cell breaks a line rather than pulling it to zero."""
    space = chart._chartSpace
    clear = f"<c:spPr {nsdecls('c', 'a')}><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>"
    space.chart.addnext(parse_xml(clear))
    space.chart.plotArea.append(parse_xml(clear))
    for element in space.iter(qn("c:dispBlanksAs")):
        element.set("val", "gap")


def _style_axes(chart: Any, canvas: Canvas, title: str, ticks: str) -> None:
    names, values, look = chart.category_axis, chart.value_axis, canvas.look
    names.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    names.major_tick_mark = XL_TICK_MARK.NONE
    look.paint(names.format.line.color, look.muted)
    look.paint(values.major_gridlines.format.line.color, look.grid)
    values.format.line.fill.background()
    values.major_tick_mark = XL_TICK_MARK.NONE
    values.tick_labels.number_format = ticks
    values.tick_labels.number_format_is_linked = False
    values.axis_title.text_frame.text = title
    for font in values.tick_labels.font, values.axis_title.text_frame.paragraphs[0].runs[0].font:
        font.size = Pt(min(canvas.size, 12))
        font.bold = False
        look.paint(font.color, look.muted)


def add_legend(chart: Any, canvas: Canvas, without: Sequence[int] = ()) -> None:
    """A legend on top. ``without`` are the places of the series that it leaves out."""
    chart.has_legend = True
    chart.legend.position = XL_LEGEND_POSITION.TOP
    chart.legend.include_in_layout = False
    chart.legend.font.size = Pt(min(canvas.size, 13))
    canvas.look.paint(chart.legend.font.color, canvas.look.ink)
    for order, place in enumerate(without, 1):
        entry = parse_xml(f"<c:legendEntry {nsdecls('c')}/>")
        entry.extend([setting("idx", place), setting("delete", 1)])
        chart.legend._element.insert(order, entry)


def as_lines(chart: Any, count: int) -> list[Any]:
    """Turn the last series into lines without markers, and return them.

    python-pptx has no combined charts, so they are moved into a line chart by hand.
    """
    first = chart.plots[0]._element
    lines = parse_xml(f"<c:lineChart {nsdecls('c')}/>")
    lines.extend([setting("grouping", "standard"), setting("varyColors", 0)])
    for element in first.findall(qn("c:ser"))[-count:]:
        for inverting in element.findall(qn("c:invertIfNegative")):
            element.remove(inverting)
        element.append(setting("smooth", 0))
        lines.append(element)
    lines.append(setting("marker", 1))
    lines.extend([setting("axId", axis.get("val")) for axis in first.findall(qn("c:axId"))])
    first.addnext(lines)
    moved = list(chart.plots[1].series)
    for series in moved:
        series.marker.style = XL_MARKER_STYLE.NONE
    return moved


def lay_out(element: Any, settings: Mapping[str, object]) -> None:
    """Place a chart's plot area or title by hand, in fractions of the chart's size."""
    if (layout := element.find(qn("c:layout"))) is None:
        layout = parse_xml(f"<c:layout {nsdecls('c')}/>")
        element.insert(0, layout)
    layout[:] = [parse_xml(f"<c:manualLayout {nsdecls('c')}/>")]
    layout[0].extend([setting(name, value) for name, value in settings.items()])


def stroke(series: Any, look: Look, colour: str, points: float) -> None:
    look.paint(series.format.line.color, colour)
    series.format.line.width = Pt(points)


def label_dates(axis: Any, canvas: Canvas, months: int, date_format: str = "mmm yyyy") -> None:
    """Label a date axis of so many months as often as the chart's width allows."""
    size = min(canvas.size, 12)
    most = max(2, canvas.width // (6.5 * size + 20))
    step = next((each for each in (1, 2, 3, 6, 12, 24) if months / each <= most), 60)
    axis._element.find(qn("c:baseTimeUnit")).set("val", "months")
    axis._element.extend([setting("majorUnit", step), setting("majorTimeUnit", "months")])
    axis.tick_labels.font.size = Pt(size)
    canvas.look.paint(axis.tick_labels.font.color, canvas.look.ink)
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = date_format, False
