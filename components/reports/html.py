"""The deck as one web page that needs no network, and prints a slide to a sheet."""

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path

from plotly.offline import get_plotlyjs

from components.core.view import View
from components.figures.base import legend
from components.figures.palette import LIGHT
from components.figures.thinning import finish
from components.reports.deck import deck, heading
from components.reports.paging import paged
from components.reports.plots import AnyPlot
from components.reports.slide import Slide, Stat
from components.text import formats as fmt

_PLOT_WIDTH = 1152
_TWO_LINES = 110  # characters of a headline
_SHORT_CELL = 12  # A cell with fewer characters stays on one line.
_DRAW = """for (const holder of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(holder.dataset.figure);
  Plotly.newPlot(holder, data, { ...layout, height: holder.clientHeight }, { displayModeBar: false });
}"""


def html_report(view: View) -> bytes:
    slides = [_slide(slide, number) for number, slide in enumerate(paged(deck(view)), 1)]
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        f"<title>{escape(heading(view).title)}</title><style>{style}</style></head>"
        f"<body><main>{''.join(slides)}</main><script>{get_plotlyjs()}</script><script>{_DRAW}</script></body></html>"
    ).encode()


def _tag(name: str, text: str, kind: str = "") -> str:
    inner = fmt.SIGNED_AMOUNT.sub(r'<span class="short">\1</span>', escape(text))
    return f'<{name} class="{kind}">{inner}</{name}>' if kind else f"<{name}>{inner}</{name}>"


def _slide(slide: Slide, number: int) -> str:
    length = "long" if len(slide.headline) > _TWO_LINES else ""
    parts = [
        _tag("p", slide.eyebrow, "eyebrow"),
        _tag("h1" if number == 1 else "h2", slide.headline, length),
        _tag("p", slide.reading, "reading"),
    ]
    if slide.stats:
        cards = "".join(_card(stat) for stat in slide.stats)
        parts.append(f'<div class="stats">{cards}</div>')
    if slide.plot:
        parts.append(_chart(slide.plot))
    if slide.table:
        parts.append(_table(slide.table))
    if slide.notes:
        items = "".join(_tag("dt", title) + _tag("dd", text) for title, text in slide.notes.items())
        parts.append(f"<dl>{items}</dl>")
    parts.append('<div class="rest"></div>')
    if slide.comment:
        parts.append(_tag("p", slide.comment, "comment"))
    aside = _tag("aside", slide.speaker_notes) if slide.speaker_notes else ""
    footer = _tag("span", slide.footnote) + _tag("span", str(number))
    return f"<section>{''.join(parts)}<footer>{footer}</footer></section>{aside}"


def _card(stat: Stat) -> str:
    title = _tag("p", stat.title, "title")
    value = _tag("p", stat.value, f"value {stat.tone}")
    note = _tag("p", stat.note)
    return f"<div>{title}{value}{note}</div>"


def _chart(plot: AnyPlot) -> str:
    drawn = finish(plot.figure(LIGHT), 2 * _PLOT_WIDTH)
    drawn["layout"]["width"] = _PLOT_WIDTH
    keys = "".join(
        f'<li><i class="{mark}" style="background:{colour}"></i>{escape(name)}</li>'
        for name, colour, mark in legend(drawn)
    )
    return f'<ul class="legend">{keys}</ul><div data-figure="{escape(json.dumps(drawn))}"></div>'


def _table(table: Sequence[Sequence[str]]) -> str:
    header, *rows = table
    lines = [_row("th", header), *(_row("td", row) for row in rows)]
    return f"<table>{''.join(lines)}</table>"


def _row(tag: str, texts: Sequence[str]) -> str:
    cells = [_tag(tag, text, "short" if len(text) < _SHORT_CELL else "") for text in texts]
    return f"<tr>{''.join(cells)}</tr>"
