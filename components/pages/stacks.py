"""What the stacked charts share: quick ranges, and a legend whose entries hide their source."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd
from dash import html

from analytics import Settings
from components.core.analysis import USER_ERRORS, Analysis
from components.core.cache import cached
from components.core.page import Content, Node
from components.core.view import DIALS, View
from components.elements import controls, widgets
from components.figures import palette, ranges
from components.figures.var_split import Scale, stacked_history, total_name
from components.text import formats as fmt

_RANGES = {"1": "1 year", "5": "5 years", "10": "10 years", "all": "All"}


def stacked(
    view: View,
    parts: Mapping[str, pd.DataFrame],
    colours: Mapping[str, str],
    scale: Scale,
    footnote: str,
    *,
    share_y: bool = True,
) -> Content:
    """A panel for each firm in ``parts``, over the link's `years` and without what it `hide`s.

    The firms' tables have the same columns. The content comes without data.
    """
    try:
        date = view.date
    except USER_ERRORS:
        date = None  # The chosen firm has no result, but the others still show.
    sources = list(next(iter(parts.values())).columns)
    hidden = _hidden(view, sources)
    years = view.query.choice("years", _RANGES, "") or _opening_years(view, list(parts))
    first = min(values.index[0] for values in parts.values())
    last = max(values.index[-1] for values in parts.values())
    dates = None if years == "all" else ranges.window(first, last, date or last, int(years))
    marked = None if date == last else date  # The latest date is the edge of every panel.
    drawn = stacked_history(
        parts,
        colours,
        scale,
        marked,
        view.theme,
        view.firm,
        dates=dates,
        hidden=hidden,
        share_y=share_y,
    )
    # Another range ends a zoom. Whatever changes the height of the stack frees the vertical axes.
    layout = drawn["layout"]
    layout["uirevision"] = str(dates)
    for name in layout:
        if name.startswith("yaxis"):
            layout[name]["uirevision"] = str((dates, scale.title, hidden, share_y))
    if hidden:
        footnote = f"Not shown: {fmt.listing(hidden)} · {footnote}"
    bar = [_legend(view, sources, hidden, colours), _range_buttons(years)]
    return Content(drawn, footnote=footnote, legend=html.Div(bar, className="chart-bar"))


def _hidden(view: View, sources: Sequence[str]) -> list[str]:
    # A name of the other grouping stays in the link, for when the user goes back to it.
    known = {*view.colours, *palette.category_colours()}
    named = view.query.choices("hide", known, [])
    hidden = [source for source in sources if source in named]
    if len(hidden) == len(sources):
        view.query.notify("The link hides every source of risk, so all of them are shown.")
        return []
    return hidden


def _opening_years(view: View, firms: Sequence[str]) -> str:
    # Judged with the sliders at their defaults, or the range could jump during a drag.
    defaults = {dial.name: getattr(Settings(), dial.name) for dial in DIALS}
    analysis = Analysis(view.study, replace(view.settings, **defaults))

    def judge() -> str:
        results, _ = analysis.each_firm(analysis.result, firms)
        if not results:
            return "all"
        return str(ranges.opening_years([result.var for result in results.values()]))

    key = view.study.fingerprint, _opening_years, analysis.settings, *firms
    return cached(key, judge, lasting=True)


def _legend(
    view: View, sources: Sequence[str], hidden: Sequence[str], colours: Mapping[str, str]
) -> Node:
    def entry(source: str) -> Node:
        is_shown = source not in hidden
        return html.Button(
            [widgets.mark("area", colours[source]), source],
            title="Hide this source" if is_shown else "Show this source",
            disabled=is_shown and len(hidden) == len(sources) - 1,  # The last one stays.
            **widgets.data(hide=source),
            **widgets.aria(pressed=str(is_shown).lower()),
        )

    total = [widgets.mark("solid", view.theme.ink), total_name(hidden)]
    return html.Ul(
        [*(html.Li(entry(each)) for each in sources), html.Li(total)], className="legend"
    )


def _range_buttons(chosen: str) -> Node:
    buttons = [
        html.Button(
            title,
            **controls.sets(years=years),
            **widgets.aria(pressed=str(years == chosen).lower()),
        )
        for years, title in _RANGES.items()
    ]
    return html.Div(buttons, className="ranges", role="group", **widgets.aria(label="Range"))
