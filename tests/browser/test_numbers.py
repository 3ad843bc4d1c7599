import pytest
from playwright.sync_api import expect

from tests.browser.driving import headline, press, settle, toast, visit
from tests.browser.grids import cell, paste, type_into
from tests.components.test_typed_numbers import READINGS
from tests.support.serving import served


def retype(field, text):
    field.fill("")
    field.press_sequentially(text, delay=20)


@pytest.mark.thorough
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


def test_a_holding_takes_a_decimal_comma_and_asks_about_a_doubtful_one(page, address):
    visit(page, f"{address}/portfolio?hold.Exxon+Mobil=12.5")
    holding, complaint = cell(page, "Holdings", 0, "value"), page.locator(".grid-complaint")
    with_a_point = page.locator("h1").inner_text()
    type_into(page, holding, "100")
    headline(page).not_to_have_text(with_a_point)
    assert "hold." not in page.url
    type_into(page, holding, "7,850")
    expect(complaint).to_contain_text("Exxon Mobil: “7,850” can be read in two ways")
    expect(holding).to_have_text("7,850")
    paste(page, holding, "Walmart\t5\nNobody\t7")
    expect(complaint).to_contain_text("Nothing was pasted: “Nobody” is not in this list")
    paste(page, holding, "12,5\r\n")
    expect(complaint).to_be_empty()
    headline(page).to_have_text(with_a_point)


def test_a_what_if_takes_a_decimal_comma_and_asks_about_a_doubtful_one(page, address):
    visit(page, f"{address}/hedging")
    field = page.get_by_label("Oil notional, millions", exact=True)
    complaint = page.get_by_text("in two ways")
    untouched = page.locator("h1").inner_text()
    field.fill("12.5")
    headline(page).not_to_have_text(untouched)
    settle(page)
    with_a_point = page.locator("h1").inner_text()
    retype(field, "70")
    headline(page).not_to_have_text(with_a_point)
    field.fill("7,850")
    expect(complaint).to_be_visible()
    expect(field).to_have_value("7,850")
    retype(field, "12,5")
    expect(complaint).to_have_count(0)
    headline(page).to_have_text(with_a_point)
    settle(page)
    before = page.locator("h1").inner_text()
    for _ in range(20):
        field.press("ArrowUp", delay=30)
    expect(field).to_have_value("32.5")
    headline(page).not_to_have_text(before)
    settle(page)


def test_the_browser_reads_numbers_as_the_server_does(page, address):
    visit(page, address)
    texts = [*READINGS, "7,850"]
    read = page.evaluate("(texts) => texts.map(varprism.numbers.read)", texts)
    assert dict(zip(texts, read, strict=True)) == READINGS | {"7,850": None}
