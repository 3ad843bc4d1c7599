"""The deck on the whole screen, with the sliders still in reach."""

from dash import html

from components.access import is_read_only
from components.core.analysis import USER_ERRORS
from components.core.page import Answer, Block, Chart, Content, Figures, Node, Page
from components.core.view import View
from components.elements import forms, widgets
from components.pages.present import arrange
from components.reports import deck
from components.reports.slide import Slide


def _count(view: View) -> int:
    try:
        return len(view.once(deck.chosen))
    except USER_ERRORS:
        return 1


def _number(view: View) -> int:
    # The link may come from a deck with more slides. The last slide is then shown.
    return min(view.query.whole("slide", 1, 1, 2 * len(deck.TOPICS)), _count(view))


def _slide(view: View) -> Slide:
    # A deck without any result fails here, so that the page shows its usual message.
    current = view.once(deck.chosen)[_number(view) - 1]
    part = current.part
    for note in view.notes() if part.firm else part.view.treasury.notes():
        view.query.notify(note)
    try:
        return current.build()
    except USER_ERRORS as error:
        nothing = "This slide has nothing to show."
        return Slide(current.title, nothing, str(error), context=part.context)


def answer(view: View) -> Answer:
    slide = view.once(_slide)
    return Answer(slide.headline, slide.reading, slide.eyebrow)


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
        parts.append(html.Dl(items))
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

    try:
        slide = view.once(_slide)
    except USER_ERRORS:
        slide = Slide("", "")
    tools = [
        step("Previous", -1),
        html.Span(f"{_number(view)} of {_count(view)}", className="count"),
        step("Next", 1),
    ]
    if slide.speaker_notes:
        tools.append(forms.reveal("Notes", html.P(slide.speaker_notes)))
    if not is_read_only():
        tools.append(html.Button("Arrange", className="button", **widgets.data(arrange="1")))
    tools += [
        html.Button("Full screen", className="button", **widgets.data(fullscreen="")),
        forms.export_menu(),
        html.A("Leave", href=_way_out(view), className="button carries-settings", id="leave"),
    ]
    comment = [html.P(slide.comment, className="comment")] if slide.comment else []
    footnote = html.P(slide.footnote, className="footnote")
    return Content([*comment, footnote, html.Div(tools, className="form-row")])


def _way_out(view: View) -> str:
    try:
        return "/" if view.study.firms else "/cash-flow"
    except USER_ERRORS:
        return "/data"


PAGE = Page(
    "/present",
    "Present",
    "Prepare",
    answer,
    [
        Figures("body", body),
        Chart("chart", "Chart", "", chart, downloads=False),
        Figures("footer", footer),
        Block("arrange", "Arrange", "", controls=arrange.controls, downloads=False),
    ],
    actions=arrange.ACTIONS,
    needs="either",
    about_firm=False,
    per_firm=True,
)
