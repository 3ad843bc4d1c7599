"""The meeting's deck, and the files made of it. None of this needs Dash or a browser."""

from components.core.view import View

TITLES = {"pptx": "PowerPoint", "xlsx": "Excel", "html": "Web page, to print"}


def report(view: View, suffix: str) -> bytes:
    """The content of a report on the view's firm. ``suffix`` is one of the keys of `TITLES`."""
    # Imported here, so that the app starts without loading the writers.
    from components.reports import excel, html, powerpoint

    view.now  # noqa: B018 (a firm without a result is an error, not an empty file)
    writers = {
        "pptx": powerpoint.powerpoint_report,
        "xlsx": excel.excel_report,
        "html": html.html_report,
    }
    return writers[suffix](view)
