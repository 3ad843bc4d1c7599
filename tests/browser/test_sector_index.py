import pytest
from playwright.sync_api import expect

from tests.browser.driving import headline, settle, visit
from tests.support.serving import served

pytestmark = pytest.mark.thorough


def test_an_index_is_built_saved_analysed_and_removed(page, tmp_path):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/tails?tab=index&members=Walmart")
        expect(page.locator("#data-index")).to_contain_text("needs two or more firms")
        page.get_by_role("textbox", name="Members").click()
        page.get_by_role("option", name="Home Depot").click()
        page.keyboard.press("Escape")
        expect(page.locator("#data-index")).to_contain_text("2 members")
        page.get_by_label("Index name").fill("Retail")
        press("Save the index")
        press("Analyse: Retail")
        headline(page).to_contain_text("Retail has a 1-in-20 chance")
        page.go_back()
        settle(page)
        page.locator("#data-index-saved summary").click()
        press("Remove for good: Retail")
        expect(page.locator("#data-index-saved")).to_contain_text("Nothing is saved yet")
