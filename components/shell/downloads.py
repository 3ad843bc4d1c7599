"""The routes that hand out files."""

from collections.abc import Sequence

import flask

from components import reports
from components.core.analysis import USER_ERRORS
from components.core.page import Block, Page
from components.core.view import View
from components.pages.data.budget import template as budget_template
from components.reports.tables import spreadsheet_csv
from data import DataError
from data.editing.template import template_workbook
from data.storage import archive
from data.storage.library import Library, slug


def register(server: flask.Flask, pages: Sequence[Page], library: Library) -> None:
    def view() -> View:
        return View(library, flask.request.query_string.decode(errors="replace"), patient=True)

    @server.get("/download/<page_key>/<block_key>.csv")
    def block_data(page_key: str, block_key: str) -> flask.Response:
        blocks = {(page.key, each.key): (page, each) for page in pages for each in page.blocks}
        if (page_key, block_key) not in blocks:
            flask.abort(404)
        (page, block), seen = blocks[page_key, block_key], view()
        if not isinstance(block, Block) or page.lack(seen):
            flask.abort(404)
        if (data := block.build(seen).table()) is None:
            if not block.downloads:
                flask.abort(404)
            raise DataError(
                f"“{block.title}” has no data on these settings. See what it needs on the "
                f"{page.title} page."
            )
        subject = seen.firm if seen.study.firms and page.needs != "budget" else seen.study.spec.name
        return _file(spreadsheet_csv(data, seen.remedies), f"{subject} {block.title}", "csv")

    @server.get(f"/download/report.<any({', '.join(reports.TITLES)}):suffix>")
    def report(suffix: str) -> flask.Response:
        seen = view()
        return _file(reports.report(seen, suffix), reports.file_name(seen), suffix)

    @server.get("/download/study.zip")
    def study() -> flask.Response:
        entry = library.entry(flask.request.args.get("study", ""))
        return _file(archive.pack(entry.spec(), entry.files()), entry.name, "zip")

    @server.get("/download/template.xlsx")
    def template() -> flask.Response:
        return _file(template_workbook(), "VaRprism template", "xlsx")

    budget_template.register(server, library)

    for kind in USER_ERRORS:
        server.register_error_handler(
            kind, lambda e: flask.Response(str(e), 422, mimetype="text/plain")
        )


def _file(content: bytes, name: str, suffix: str) -> flask.Response:
    headers = {"Content-Disposition": f"attachment; filename={slug(name)}.{suffix}"}
    return flask.Response(
        content, 200, headers, "text/csv" if suffix == "csv" else "application/octet-stream"
    )
