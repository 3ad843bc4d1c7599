"""The deck as one web page that needs no network, and prints a slide to a sheet."""

import json
from html import escape
from pathlib import Path

from plotly.offline import get_plotlyjs

from components.core.view import View
from components.figures.base import legend
from components.figures.palette import LIGHT
from components.figures.thinning import finish
from components.reports.deck import deck
from components.reports.paging import paged
from components.reports.slide import Slide
from components.text import formats as fmt

_PLOT_SIZE = {"width": 1152, "height": 410}
_DRAW = """for (const holder of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(holder.dataset.figure);
  Plotly.newPlot(holder, data, layout, { displayModeBar: false });
}"""


def html_report(view: View) -> bytes:
    context = f"{view.firm} · {fmt.day(view.date)}"
    slides = [_slide(slide, context, number) for number, slide in enumerate(paged(deck(view)), 1)]
    style = Path(__file__).with_name("report.css").read_text("utf-8")
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        f"<title>Share-price risk: {escape(context)}</title><style>{style}</style></head>"
        f"<body><main>{''.join(slides)}</main><script>{get_plotlyjs()}</script><script>{_DRAW}</script></body></html>"
    ).encode()


def _tag(name: str, text: str, kind: str = "") -> str:
    inner = fmt.SIGNED_AMOUNT.sub(r'<span class="short">\1</span>', escape(text))
    return f'<{name} class="{kind}">{inner}</{name}>' if kind else f"<{name}>{inner}</{name}>"


def _slide(slide: Slide, context: str, number: int) -> str:
    parts = [
        _tag("p", f"{slide.topic} · {context}", "eyebrow"),
        _tag("h1" if number == 1 else "h2", slide.headline),
        _tag("p", slide.reading, "reading"),
    ]
    if slide.stats:
        cards = (
            f"<div>{_tag('p', s.title, 'title')}{_tag('p', s.value, f'value {s.tone}')}"
            + f"{_tag('p', s.note)}</div>"
            for s in slide.stats
        )
        parts.append(f'<div class="stats">{"".join(cards)}</div>')
    if slide.plot:
        drawn = finish(slide.plot.figure(LIGHT), 2 * _PLOT_SIZE["width"])
        drawn["layout"] |= _PLOT_SIZE
        keys = (
            f'<li><i class="{mark}" style="background:{colour}"></i>{escape(name)}</li>'
            for name, colour, mark in legend(drawn)
        )
        parts.append(
            f'<ul class="legend">{"".join(keys)}</ul><div data-figure="{escape(json.dumps(drawn))}"></div>'
        )
    if slide.table:
        rows = (
            "".join(_tag("td" if place else "th", cell, "short" * (len(cell) < 12)) for cell in row)
            for place, row in enumerate(slide.table)
        )
        parts.append(f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>")
    if slide.notes:
        items = "".join(
            _tag("dt", heading) + _tag("dd", text) for heading, text in slide.notes.items()
        )
        parts.append(f'<dl class="{"large" if slide.stats else "small"}">{items}</dl>')
    footer = _tag("span", slide.footnote) + _tag("span", str(number))
    return f"<section>{''.join(parts)}<footer>{footer}</footer></section>"
