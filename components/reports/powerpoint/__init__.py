"""The deck as a PowerPoint file with real placeholders, tables and charts, on any template."""

import datetime
import io
from contextlib import suppress
from dataclasses import replace
from typing import Any

from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.reports import deck
from components.reports.paging import with_few_panels
from components.reports.powerpoint.boxes import Box
from components.reports.powerpoint.colours import look_of
from components.reports.powerpoint.house import COVER_RULE, house_template
from components.reports.powerpoint.layouts import content_frame, cover_frame
from components.reports.powerpoint.look import printable
from components.reports.powerpoint.measure import Line, fitted
from components.reports.powerpoint.sheet import Sheet
from components.reports.powerpoint.slides import add_slide, add_title
from components.reports.powerpoint.styles import Styles
from components.reports.powerpoint.template import open_template
from components.text.topics import budgets
from data import DataError
from data.storage.files import inside, read_bytes

_LARGEST_COVER_TITLE = 54  # points


def powerpoint_report(view: View, template: bytes | None = None) -> bytes:
    """The deck on the given template, or else on the study's, or else on the app's own."""
    company = (
        _stored_template(view) if template is None else open_template(template, "The template")
    )
    file = house_template() if company is None else company
    slides, heading = list(with_few_panels(deck.deck(view))), deck.heading(view)
    styles = Styles(content_frame(file), Box.whole(file))
    # The app's own template keeps the colours that the sources have on the screen.
    look = look_of(styles, {} if company is None else _sources(view))

    cover = Sheet(file, Styles(cover_frame(file), Box.whole(file)), look)
    _cover(cover, heading, view.study.spec.notice or "")
    if company is None:
        _split_rule(cover, view)
    cover.finish()
    for slide in slides:
        for sheet in add_slide(lambda: Sheet(file, styles, look), slide):
            sheet.footer(heading.title)
            if slide.speaker_notes:
                sheet.speaker_notes(slide.speaker_notes)
            sheet.finish()
    _describe(file.core_properties, heading.title)
    buffer = io.BytesIO()
    file.save(buffer)
    return buffer.getvalue()


def _stored_template(view: View) -> Any:
    if not (name := view.study.spec.deck.template):
        return None
    path = inside(view.study.path.parent, name)
    if not path.is_file():
        raise DataError(
            f"The study’s template {name} is missing. Put it beside the study file, or remove it "
            "under Arrange on the Present page."
        )
    return open_template(read_bytes(path), name)


def _sources(view: View) -> dict[str, str]:
    """The colour on the screen of each factor and market."""
    colours: dict[str, str] = {}
    for part in view.once(deck.parts):
        with suppress(*USER_ERRORS):  # A budget that does not open has no slides.
            colours = colours | (view.colours if part.firm else budgets.colours(part.view))
    return colours


def _cover(sheet: Sheet, heading: deck.Heading, notice: str) -> None:
    title_end = add_title(sheet, heading.subject, _LARGEST_COVER_TITLE)
    box = sheet.frame.content
    if box.top > sheet.frame.title.top:
        box = box.below(title_end)
    left, top, right, bottom = sheet.styles.insets("content")
    size = min(26, sheet.styles.size("content"))
    lines = [
        Line(heading.theme, size, space_after=6),
        Line(heading.date, min(size, 18), space_after=14),
        Line(notice, min(size, 12)),
    ]
    lines = fitted(lines, box.width - left - right, box.height - top - bottom, 12)
    sheet.text("content", box, lines, margins=True)


def _split_rule(sheet: Sheet, view: View) -> None:
    """A rule under the firm's name, coloured by the sources' shares of VaR."""
    if not deck.shown_parts(view)[0].firm:
        sheet.panel(COVER_RULE, sheet.look.accent)
        return
    shares, left = view.now.table["share"].clip(lower=0), COVER_RULE.left
    for source, share in shares.items():
        width = COVER_RULE.width * share / shares.sum()
        if width > 1:
            sheet.panel(
                replace(COVER_RULE, left=left, right=left + width), view.colours[str(source)]
            )
            left += width


def _describe(properties: Any, title: str) -> None:
    properties.title = printable(title)[:255]
    properties.author = properties.last_modified_by = "VaRprism"
    properties.comments = ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
