"""The clicks of docs/tutorial-treasury.md. Each yield is the picture that ends one of its steps."""

import datetime
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from tests.browser.driving import press, settle, visit

TRADE = (
    "O4",
    "Oil",
    "swap",
    "buy",
    "20000",
    "bbl",
    "month",
    "2017-07",
    "2017-09",
    "52",
    "",
    "USD/bbl",
)


def _await_words(page: Page, words: str) -> None:
    page.locator("main").get_by_text(words).first.wait_for()
    settle(page)


def _open(page: Page, entry: str, words: str) -> None:
    page.get_by_role("link", name=entry, exact=True).click()
    _await_words(page, words)


def steps(page: Page, address: str) -> Iterator[tuple[str, str]]:
    visit(page, address)
    _open(page, "Cash flow", "Where the cash could end")
    yield "treasury-answer", ""

    page.locator("#cash-flow-markets").scroll_into_view_if_needed()
    yield "treasury-markets", "#cash-flow-markets"

    _open(page, "Hedge book", "Cover by month")
    yield "treasury-cover", ""

    page.get_by_text("Show the trades that restore the policy").click()
    _await_words(page, "Restoring the policy takes")
    page.evaluate("scrollTo(0, 0)")
    yield "treasury-proposal", ""

    _open(page, "Data", "Drop the next version here")
    page.get_by_role("button", name="Edit the tables").click()
    page.get_by_label("Trades and forwards as of").fill("31 Oct 2016")
    page.locator('.ag-row[row-index="8"] [col-id="id"]').click()
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("(text) => navigator.clipboard.writeText(text)", "\t".join(TRADE))
    page.keyboard.press("Control+V")
    page.get_by_role("gridcell", name=TRADE[0]).wait_for()
    press(page, "Apply the changes")
    _await_words(page, "9 trades cover")
    page.evaluate("scrollTo(0, 0)")
    yield "treasury-understood", ""

    press(page, "Save and see what changed")
    _await_words(page, "Since 30 Sep 2016")
    yield "treasury-bridge", ""

    _open(page, "Present", "Full screen")
    while not page.get_by_text("Chance of a miss").count():
        press(page, "Next slide")
        settle(page)
    yield "treasury-pack", ""

    page.get_by_text("Leave", exact=True).click()
    page.wait_for_url(lambda url: "/present" not in url)
    settle(page)
    _open(page, "Data", "Start a study from a budget")
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder, "budget.xlsx")
        with page.expect_download() as download:
            page.get_by_role("link", name="Budget template").click()
        download.value.save_as(workbook)
        with page.expect_file_chooser() as chooser:
            page.get_by_text("Drop budget and hedges here").click()
        chooser.value.set_files(workbook)
        page.get_by_label("Company").fill("My company")
    page.get_by_label("Reporting currency").fill("EUR")
    page.get_by_label("Trades and forwards as of").fill(str(datetime.date.today()))
    press(page, "Read the budget")
    _await_words(page, "Prices of SOFR")
    yield "treasury-template", ""
