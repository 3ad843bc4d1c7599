"""The meeting's deck, and the files made of it. None of this needs Dash or a browser."""

from components.core.view import View
from data import DataError

TITLES = {"pptx": "PowerPoint", "xlsx": "Excel", "html": "Web page, to print"}


def report(view: View, suffix: str, template: bytes | None = None) -> bytes:
    """The content of a report on the view's firm and budget.

    ``suffix`` is one of the keys of `TITLES`. ``template`` is the content of a .pptx or .potx file,
    which takes the place of the study's own. A user error says why a template cannot be used, or why
    there is no result to report.
    """
    # Imported here, so that the app starts without loading the writers.
    from components.reports import deck, excel, html, powerpoint

    if template is not None and suffix != "pptx":
        raise DataError("A template is only for PowerPoint. Write a .pptx file, or leave it out.")
    view.once(deck.chosen)  # A deck without a result is an error, not an empty file.
    if suffix == "pptx":
        return powerpoint.powerpoint_report(view, template)
    return {"xlsx": excel.excel_report, "html": html.html_report}[suffix](view)


def file_name(view: View) -> str:
    """What a report is called, without a suffix."""
    from components.reports import deck

    first = deck.shown_parts(view)[0]
    if first.firm:
        return f"{first.firm} risk {view.date:%Y-%m-%d}"
    return f"{first.budget} cash flow at risk {first.view.treasury.marked.date:%Y-%m-%d}"
