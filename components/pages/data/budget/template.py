"""The route that hands out the template workbook of a budget."""

import datetime

import flask

from components.core.analysis import open_study
from data.editing.currencies import code_problem
from data.storage.library import Library
from data.treasury.template import template_workbook

PATH = "/download/budget-template.xlsx"


def register(server: flask.Flask, library: Library) -> None:
    @server.get(PATH)
    def budget_template() -> flask.Response:
        """With ``study``, its examples and lists use that study's markets and currency."""
        asked = flask.request.args
        study = open_study(library.entry(asked["study"]).path) if asked.get("study") else None
        currency = study.spec.currency if study else asked.get("currency", "")
        if code_problem(currency):
            currency = "EUR"
        content = template_workbook(datetime.date.today().replace(day=1), currency, study)
        headers = {"Content-Disposition": "attachment; filename=varprism-budget-template.xlsx"}
        return flask.Response(content, 200, headers, "application/octet-stream")
