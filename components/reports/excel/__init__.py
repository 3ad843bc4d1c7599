"""The results as a workbook: the sheets behind each slide, in the presenter's order."""

import io

import xlsxwriter

from components.core.analysis import USER_ERRORS
from components.core.view import View
from components.reports import deck
from components.reports.excel import share, treasury
from components.reports.excel.sheet import Listed, Sheet, write


def excel_report(view: View) -> bytes:
    wanted, built = _wanted(view), {}
    # The closing notes name the sheets that are left out, so they are built last.
    for listed, part in sorted(wanted, key=lambda each: each[0].slide in deck.ABOUT):
        try:
            built[listed.name] = _build(listed, part)
        except USER_ERRORS as error:
            view.query.notify(f"The sheet {listed.name} is left out. {error}")
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for listed, part in wanted:
            if listed.name in built:
                is_hidden = listed.slide in view.study.spec.deck.hidden
                comment = "" if is_hidden else part.comment_on(listed.slide)
                write(book, listed.name, built[listed.name], comment)
    return buffer.getvalue()


def _build(listed: Listed, part: deck.Part) -> Sheet:
    return (share if part.firm else treasury).build(listed, part.view)


def _wanted(view: View) -> list[tuple[Listed, deck.Part]]:
    """A hidden slide may be confidential, so its sheets go with it.

    A firm or a budget that has any slide keeps its closing notes, though not their comment.
    """
    wishes = view.study.spec.deck
    sheets = [
        (listed, part)
        for part in deck.shown_parts(view)
        for listed in (share.SHEETS if part.firm else treasury.sheets(part.view))
        if listed.slide in deck.ABOUT or listed.slide not in wishes.hidden
    ]
    return sorted(sheets, key=lambda each: deck.place_of(each[0].slide, wishes))
