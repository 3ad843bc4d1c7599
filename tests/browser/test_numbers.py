import pytest
from playwright.sync_api import expect

from tests.browser.driving import headline, press, settle, toast, visit
from tests.support.serving import served

pytestmark = pytest.mark.thorough


def retype(field, text):
    field.fill("")
    field.press_sequentially(text, delay=20)


def test_a_market_value_keeps_its_decimal_comma(page, tmp_path):
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/data")
        press(page, "Add a firm or edit")
        value = page.get_by_role("textbox", name="Market value").first
        retype(value, "7,850")
        press(page, "Save the study")
        toast(page).to_contain_text("can be read in two ways")
        retype(value, "7850,5")
        press(page, "Save the study")
        expect(page.get_by_text("market value of $7.85bn").first).to_be_visible()
        settle(page)


@pytest.mark.parametrize(
    ("path", "label"), [("portfolio", "Walmart"), ("hedging", "Oil notional, millions")]
)
def test_a_comma_in_a_what_if_is_refused_by_name(page, address, path, label):
    visit(page, f"{address}/{path}")
    field, complaint = page.get_by_label(label, exact=True), page.get_by_text("No commas")
    for text, enter in ("12,5", retype), ("7,850", retype), ("12,500,000", type(field).fill):
        enter(field, text)
        expect(complaint).to_be_visible()
        expect(field).to_have_value(text)
        field.fill("12.5")
        expect(complaint).to_have_count(0)
    settle(page)
    before = page.locator("h1").inner_text()
    for _ in range(20):
        field.press("ArrowUp", delay=30)
    expect(field).to_have_value("32.5")
    headline(page).not_to_have_text(before)
    settle(page)
