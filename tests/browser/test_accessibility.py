"""axe-core on every page, and the app by keyboard alone.

To save time each page is audited on its first tab, in one theme or the other.
VARPRISM_AUDIT=all takes every tab in both, which needs a few minutes.
"""

import os
import re

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from components.elements import glossary
from tests.browser.driving import TOUR, headline, press, settle, visit

EVERYTHING = os.environ.get("VARPRISM_AUDIT") == "all"
_AUDIT = """async () => (await axe.run({ resultTypes: ["violations"] })).violations.flatMap(
    ({ id, impact, nodes }) => nodes.map(({ html }) => `${impact} ${id}: ${html.slice(0, 200)}`))"""
_TIP = "(term) => getComputedStyle(term, '::after').content"


def violations(page):
    if not page.evaluate("() => 'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_AUDIT)


def tab_to(page, target, key="Tab", most=30):
    target.wait_for(state="attached")
    for _ in range(most):
        page.keyboard.press(key)
        if target.evaluate("(element) => element === document.activeElement"):
            return
    pytest.fail(f"{most} presses of {key} do not reach {target}")


@pytest.mark.parametrize(("theme", "first"), [("light", 0), ("dark", 1)])
def test_axe_finds_nothing_and_the_title_names_the_page(page, address, theme, first):
    page.emulate_media(color_scheme=theme)
    visit(page, f"{address}/nowhere")
    found = {"nowhere": violations(page)}
    for each in TOUR if EVERYTHING else TOUR[first::2]:
        page.locator(f"#links a[href^='{each.path}']").first.click()
        page.locator(f"[data-page={each.key}]").wait_for()
        settle(page)
        expect(page).to_have_title(f"{each.title} · VaRprism")
        found[each.key] = violations(page)
        for tab in list(each.tabs.values())[1:] * EVERYTHING:
            page.locator(".tabs").get_by_text(tab, exact=True).click()
            settle(page)
            found[f"{each.key}, {tab}"] = violations(page)
    assert {where: faults for where, faults in found.items() if faults} == {}


@pytest.mark.parametrize("theme", ["light", "dark"] if EVERYTHING else ["light"])
def test_axe_finds_nothing_in_the_drawer_or_the_editor(page, address, theme):
    page.emulate_media(color_scheme=theme)
    visit(page, f"{address}/data")
    press(page, "More settings")
    expect(page.get_by_role("dialog")).to_have_css("opacity", "1")
    assert violations(page) == []
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="More settings")).to_be_focused()

    with page.expect_file_chooser() as chooser:
        tab_to(page, page.locator("[data-upload=new] button"))
        page.keyboard.press("Enter")
    prices = b"Date,Acme,Fuel\n2020-01-13,10,50\n2020-01-14,11,52\n2020-01-15,12,51\n"
    chooser.value.set_files({"name": "prices.csv", "mimeType": "text/csv", "buffer": prices})
    headline(page).to_have_text("Build a study")
    expect(page).to_have_title("Study editor · VaRprism")
    settle(page)
    assert violations(page) == []

    # The audit must be able to fail.
    page.evaluate("() => document.querySelector('h1').append(document.createElement('button'))")
    assert violations(page) == ["critical button-name: <button></button>"]


def test_by_keyboard_alone(page, address):
    keys = page.keyboard
    visit(page, f"{address}/volatility")
    keys.press("Tab")
    expect(page.get_by_role("button", name="Skip the menu")).to_be_focused()
    keys.press("Enter")
    expect(page.get_by_role("main")).to_be_focused()

    tab_to(page, page.get_by_role("textbox", name="Firm", exact=True), most=2)
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        keys.press(key)
    expect(page).to_have_url(re.compile("firm=Range"))

    term = page.locator(".strip abbr", has_text="Confidence")
    assert term.evaluate(_TIP) == "none"
    tab_to(page, term)
    assert glossary.meaning("Confidence") in term.evaluate(_TIP)
    keys.press("Escape")
    assert term.evaluate(_TIP) == "none"
    tab_to(page, page.get_by_role("slider", name="Confidence", exact=True), most=1)
    keys.press("ArrowRight")
    expect(page).to_have_url(re.compile(r"confidence=0\.955"))

    tab_to(page, page.get_by_role("link", name="Stress"), "Shift+Tab")
    keys.press("Enter")
    expect(page.get_by_role("main")).to_be_focused()
    settle(page)
    tab_to(page, page.locator(".tabs input:checked"))
    keys.press("ArrowRight")
    expect(page).to_have_url(re.compile("tab=episodes"))

    tab_to(page, page.locator(".nav summary"), "Shift+Tab")
    keys.press("Enter")
    tab_to(page, page.locator(".nav a[href*='.html']"), most=3)
    with page.expect_download() as download:
        keys.press("Enter")
    assert "Range Resources" in download.value.path().read_text("utf-8")


def test_a_narrow_screen_has_its_menu_in_the_tab_order_only_while_open(page, address):
    page.set_viewport_size({"width": 820, "height": 900})
    visit(page, f"{address}/nowhere")
    tab_to(page, page.get_by_role("link", name="Go to the overview"), most=2)
    tab_to(page, page.get_by_role("button", name="Menu", exact=True), "Shift+Tab", most=1)
    page.keyboard.press("Enter")
    expect(page.get_by_role("navigation")).to_be_visible()
    tab_to(page, page.get_by_role("link", name="Overview", exact=True), most=2)
