"""The deck on the whole screen, with the sliders still in reach."""

from collections.abc import Callable

from dash import html

from components.core.analysis import USER_ERRORS
from components.core.page import Answer, Chart, Content, Figures, Node, Page
from components.core.view import View
from components.elements import forms, widgets
from components.reports.deck import SLIDES, peers, running_order
from components.reports.slide import Slide


def _order(view: View) -> list[Callable[[View], Slide]]:
    """The deck's slides. In a study of one firm the slide on peers would be empty, so it goes."""
    alone = len(view.study.firms) == 1
    return [build for build in running_order(view) if not (alone and build is peers)]


def _count(view: View) -> int:
    try:
        return len(view.once(_order))
    except USER_ERRORS:
        return len(SLIDES)


def _number(view: View) -> int:
    # The link may come from a firm with more slides. The last slide is then shown.
    return min(view.query.whole("slide", 1, 1, 2 * len(SLIDES)), _count(view))


def _slide(view: View) -> Slide:
    # A firm without any result must fail here, so that the page shows its usual message.
    view.now  # noqa: B018
    try:
        return view.once(_order)[_number(view) - 1](view)
    except USER_ERRORS as error:
        return Slide("Left out", "This slide has nothing to show.", str(error))


def answer(view: View) -> Answer:
    slide = view.once(_slide)
    return Answer(slide.headline, slide.reading, slide.topic)


def body(view: View) -> Content:
    slide = view.once(_slide)
    parts = [
        widgets.stat(each.title, widgets.toned(each.value, each.tone), each.note)
        for each in slide.stats
    ]
    if slide.table:
        header, *rows = slide.table
        parts.append(
            widgets.table(header, [[name, *map(widgets.unbroken, rest)] for name, *rest in rows])
        )
    if slide.notes:
        items = [
            node
            for heading, text in slide.notes.items()
            for node in (html.Dt(heading), html.Dd(text))
        ]
        parts.append(html.Dl(items, className=None if slide.stats else "small"))
    return Content(parts)


def chart(view: View) -> Content:
    slide = view.once(_slide)
    if not slide.plot:
        return Content(None)
    drawn = slide.plot.figure(view.theme)
    drawn["layout"]["uirevision"] = slide.topic
    return Content(drawn, slide.plot.data)


def footer(view: View) -> Content:
    def step(name: str, by: int) -> Node:
        marks = widgets.data(step=by, slides=_count(view)) | widgets.aria(label=f"{name} slide")
        return html.Button(
            widgets.icon(name.lower()), className="tool", title=f"{name} slide", **marks
        )

    tools = [
        step("Previous", -1),
        html.Span(f"{_number(view)} of {_count(view)}", className="count"),
        step("Next", 1),
        html.Button("Full screen", className="button", **widgets.data(fullscreen="")),
        forms.export_menu(),
        html.A("Leave", href="/", className="button carries-settings", id="leave"),
    ]
    try:
        footnote = view.once(_slide).footnote
    except USER_ERRORS:
        footnote = ""
    return Content([html.P(footnote, className="footnote"), html.Div(tools, className="form-row")])


PAGE = Page(
    "/present",
    "Present",
    "Prepare",
    answer,
    [
        Figures("body", body),
        Chart("chart", "Chart", "", chart, downloads=False),
        Figures("footer", footer),
    ],
)
