import re

import pytest
from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.driving import choose, headline, press, settle, toast, visit
from tests.support.serving import served
from tests.support.templates import company

pytestmark = pytest.mark.thorough


def test_a_move_is_explained_and_an_event_and_a_limit_are_kept(page, tmp_path):
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/explain")
        page.get_by_label("From", exact=True).first.fill("18 Jun 2014")
        page.get_by_label("To", exact=True).first.fill("28 Jan 2015")
        headline(page).to_contain_text(
            re.compile("fell .* from 18 Jun 2014 to 28 Jan 2015, chiefly through Oil")
        )
        page.get_by_text("Why risk changed").click()
        choose(page, "Or from another firm", "Range Resources")
        headline(page).to_contain_text("below Range Resources’")

        page.locator(".tabs").get_by_text("Events").click()
        page.get_by_label("Event", exact=True).fill("Crisis <b>")
        page.get_by_label("Event date").fill("15 Sep 2008")
        press(page, "Mark the event")
        headline(page).to_contain_text("“Crisis <b>”")
        page.locator(".tabs").get_by_text("Limits").click()
        page.get_by_label("At most").fill("3")
        press(page, "Set the limit")
        toast(page).to_contain_text("The limit is set")
        headline(page).to_have_text("Exxon Mobil is over its limit.")

        page.get_by_role("link", name="Overview").click()
        expect(page.locator("#overview-figures")).to_contain_text("Over the limit")
        press(page, "All")
        expect(page.locator("#overview-history .shape-label-text")).to_have_text("Crisis <b>")
        settle(page)


def test_the_deck_follows_keys_and_sliders_and_exports_what_it_shows(page, address, tmp_path):
    visit(page, f"{address}/present?firm=Walmart")
    page.get_by_role("slider", name="Confidence").press("End")
    headline(page).to_contain_text("1-in-200")
    first = page.locator("h1").inner_text()
    page.locator("h1").click()
    for number in range(2, 11):
        page.keyboard.press("ArrowRight")
        expect(page.locator(".count")).to_have_text(f"{number} of 10")
        assert page.evaluate("document.documentElement.scrollHeight - innerHeight") <= 0

    files = {}
    for title in "PowerPoint", "Web page":
        if not page.locator("#present-footer .reveal[open]").count():
            page.locator("#present-footer summary", has_text="Export").click()
        with page.expect_download() as download:
            page.locator("#present-footer").get_by_role("link", name=title).click()
        download.value.save_as(
            files.setdefault(title, tmp_path / download.value.suggested_filename)
        )
    assert Presentation(files["PowerPoint"]).slides[1].shapes.title.text == first

    page.context.set_offline(True)
    page.goto(files["Web page"].as_uri())
    headline(page).to_have_text(first)
    expect(page.locator(".js-plotly-plot")).to_have_count(6)
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 10


def test_a_presenter_arranges_the_slides_and_exports_them_on_the_companys_template(page, tmp_path):
    (tmp_path / "Board.potx").write_bytes(company(size=(720, 540)))
    (tmp_path / "Notes.pptx").write_text("Not a presentation")
    with served("--data-dir", tmp_path / "data") as address:
        visit(page, f"{address}/present?firm=Walmart")
        press(page, "Arrange")
        page.get_by_role("checkbox", name="Headline").uncheck()
        for _ in range(2):
            press(page, "Move up: How the risk has changed")
        page.get_by_label("Comment: How the risk has changed").fill("Calmer than in 2008 <b>")
        page.locator(".arrange input[type=file]").set_input_files(tmp_path / "Notes.pptx")
        toast(page).to_contain_text("Notes.pptx is damaged, or is no PowerPoint file")
        page.locator(".arrange input[type=file]").set_input_files(tmp_path / "Board.potx")
        toast(page).to_contain_text("The design of Board.potx is kept")
        expect(page.get_by_role("button", name="Remove the template")).to_be_visible()
        page.get_by_role("checkbox", name="Stress", exact=True).uncheck()
        press(page, "Save")
        expect(page.locator(".arrange")).to_have_count(0)

        page.reload()
        expect(page.locator(".count")).to_have_text("1 of 8")
        headline(page).to_contain_text("against a peak of")
        expect(page.locator(".comment")).to_have_text("Calmer than in 2008 <b>")
        page.locator("#present-footer summary", has_text="Export").click()
        with page.expect_download() as download:
            page.locator("#present-footer").get_by_role("link", name="PowerPoint").click()
        deck = Presentation(str(download.value.path()))
        assert deck.slide_width / deck.slide_height == 4 / 3 and len(deck.slides) == 9
        assert deck.slides[1].shapes.title.text == page.locator("h1").inner_text()
