"""Studies that are not the usual kind: one without a share, and one with a column's former name."""

import pytest

from app import create_app
from components.core.actions import Request
from components.core.view import View
from components.elements import forms
from components.pages import PAGES
from components.pages.data import study_actions
from components.pages.data.editor import draft_actions
from components.shell import frame
from data import load_study
from data.health.checks import likely_market_errors
from data.storage.library import Library
from tests.support.builders import make_prices, write_study

UNLISTED = """
format = 1
name = "Unlisted"
currency = "USD"
frequency = "daily"
series.oil = { file = "prices.csv", column = "factor" }
markets = [{ name = "Oil", series = "oil", price_unit = "USD/bbl" }]
budgets = [{ name = "Next year", as_of = 2021-06-30, lines = "lines.csv" }]
"""
LINES = "line,market,direction,unit,2021-07,2021-08\nFuel,Oil,pay,bbl,1000,1000\n"


@pytest.fixture
def unlisted(tmp_path):
    path = write_study(tmp_path / "own", make_prices())
    path.write_text(UNLISTED)
    path.with_name("lines.csv").write_text(LINES)
    return View(Library(path, tmp_path / "library"))


def saved_from_the_editor(view):
    key = study_actions.edit(Request(view, forms.of_study(view), {})).query["draft"]
    return draft_actions.ACTIONS["save-draft"](Request(view, {"draft": key}, {}))


@pytest.mark.parametrize("page", [p for p in PAGES if p.needs == "shares"], ids=lambda p: p.key)
def test_a_page_about_shares_leads_to_the_budget_where_there_is_no_share(unlisted, page):
    rendered = frame.render(page, unlisted)
    assert [block.state for block in rendered[1:]] == ["hidden"] * len(page.blocks)
    words = "At today’s forwards" if page.path == "/" else "has a budget, and no share price"
    for shown in str(frame.layout(page, unlisted, "")), str(rendered[0]):
        assert words in shown and "/cash-flow" in shown


def test_the_overview_of_a_study_without_a_share_speaks_of_its_policy(unlisted):
    assert "No policy applies" in str(frame.layout(PAGES[0], unlisted, ""))


def test_a_study_without_a_share_has_a_report_of_its_budget_alone(unlisted):
    client = create_app(unlisted.entry.path).server.test_client()
    assert "Cash flow at risk: Unlisted" in client.get("/download/report.html").text
    assert client.get("/download/portfolio/factor-table.csv").status_code == 404


def test_the_editor_keeps_a_budget_and_its_files(unlisted):
    outcome = saved_from_the_editor(unlisted)
    saved = unlisted.library.entry(outcome.query["study"])
    assert outcome.path == "/cash-flow" and saved.spec().budgets == unlisted.study.spec.budgets
    assert saved.files()["lines.csv"].decode() == LINES


def test_a_fault_in_a_budgets_market_is_a_likely_error(unlisted):
    prices = make_prices()
    prices.loc["2021-01-04":, "factor"] /= 100
    prices.to_csv(unlisted.entry.path.with_name("prices.csv"), index_label="date")
    errors = likely_market_errors(load_study(unlisted.entry.path))
    assert [(each.series, each.kind) for each in errors] == [("oil", "hundredfold")]


def test_a_study_that_names_a_column_as_a_release_did_opens_and_saves(tmp_path):
    prices = make_prices()
    path = write_study(tmp_path / "own", prices)
    names = ["Fjord Air"] * 200 + ["Fjord\xa0Air"] * 200
    long = prices[["share"]].assign(Company=names)[["Company", "share"]]
    long.to_csv(path.with_name("long.csv"), index_label="Date")
    stored = '"long.csv", column = "Fjord Air / share"'
    path.write_text(path.read_text().replace('"prices.csv", column = "share"', stored))
    view = View(Library(path, tmp_path / "library"))
    assert view.study.levels["share"].tolist() == pytest.approx(prices["share"].tolist())
    saved = view.library.entry(saved_from_the_editor(view).query["study"])
    assert saved.spec().series["share"].column == "share"
