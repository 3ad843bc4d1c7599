import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    TOUR,
    choose,
    headline,
    settle,
    shown,
    sideways_scroll,
    visit,
)
from tests.support.builders import make_prices, write_study
from tests.support.serving import served

# The blocks that a slider must leave alone. It must change all the others.
UNMOVED = {
    "/": {"Confidence": {"sensitivities"}, "Variance decay": {"sensitivities"}},
    "/exposures": {
        "Confidence": {"history", "moves", "periods"},
        "Exposure decay": {"periods"},
        "Variance decay": {"history", "moves", "periods"},
    },
    "/component-var": {},
    # Under the sample's refined preset, correlations follow the exposure decay.
    "/volatility": {"Confidence": {"history", "matrix", "pair"}, "Variance decay": {"pair"}},
    "/backtest": {"Confidence": {"distribution", "shape"}},
}
# Walmart has peers and is listed at home, so it needs no hint on either. No hedge has been set.
NOT_FOR_WALMART = {"explain-peers", "hedging-currency", "stress-currency", "stress-hedges"}


def test_every_page_draws_from_the_menu_and_fits_every_width(page, address):
    visit(page, f"{address}/?firm=Walmart")
    expect(page.get_by_text("Example data")).to_be_visible()
    for each in TOUR:
        page.set_viewport_size({"width": 1920, "height": 1080})
        page.get_by_role("navigation").get_by_role("link", name=each.title, exact=True).click()
        names_firm = each.about_firm or each.path == "/present"
        eyebrow = page.locator(f"[data-page={each.key}] .eyebrow")
        expect(eyebrow).to_contain_text(" · Walmart" if names_firm else each.title)
        first = next(iter(each.tabs), "")
        due = [f"{each.key}-{b.key}" for b in each.blocks if getattr(b, "tab", "") in ("", first)]
        assert list(shown(page)) == [key for key in due if key not in NOT_FOR_WALMART]
        for width in 1920, 1280, 820:
            page.set_viewport_size({"width": width, "height": 900})
            settle(page)
            assert sideways_scroll(page) <= 0, (each.path, width)
    page.go_back()
    expect(page.locator(".eyebrow")).to_contain_text(TOUR[-2].title)


@pytest.mark.parametrize("path", UNMOVED)
def test_each_slider_changes_what_it_should(page, address, path):
    visit(page, address + path)
    for name in "Confidence", "Exposure decay", "Variance decay":
        before, url = shown(page), page.url
        page.get_by_role("slider", name=name).press("Home")
        expect(page).not_to_have_url(url)
        same = {
            key.rpartition("-")[2] for key, value in shown(page).items() if before[key] == value
        }
        assert same == UNMOVED[path].get(name, set()), name


def test_a_copied_link_restores_the_view(page, address):
    visit(page, f"{address}/component-var")
    choose(page, "Firm", "Home Depot")
    choose(page, "Horizon", "13 weeks")
    page.get_by_role("textbox", name="As of").fill("15 Oct 2008")
    page.get_by_role("slider", name="Variance decay").press("ArrowLeft")
    for label in "Money", "By category":
        page.get_by_text(label, exact=True).click()
    page.get_by_role("button", name="More settings").click()
    choose(page, "Preset", "As in the paper")
    page.keyboard.press("Escape")
    expect(page.locator(".eyebrow")).to_contain_text("Home Depot · 15 Oct 2008")
    expect(page.locator(".footnote").first).to_contain_text(
        "13 weeks · exposure decay 0.99 · variance decay 0.935 · Normal"
    )
    expect(page.locator(".legend").first).to_contain_text("Currencies")

    other = page.context.new_page()
    visit(other, page.url)
    assert shown(other) == shown(page)
    expect(other.get_by_role("slider", name="Variance decay")).to_have_attribute(
        "aria-valuenow", "0.935"
    )
    expect(other.get_by_text("Half-life 10 weeks")).to_be_visible()


def test_a_drag_ends_on_its_last_value_and_keeps_the_zoom(page, address):
    visit(page, f"{address}/component-var?firms=one&years=all")
    area = page.locator(".nsewdrag").first.bounding_box()
    page.mouse.move(area["x"] + 200, area["y"] + 100)
    page.mouse.down()
    page.mouse.move(area["x"] + 500, area["y"] + 100, steps=5)
    page.mouse.up()
    span = "document.querySelector('.js-plotly-plot').layout.xaxis.range"
    zoomed = page.evaluate(span)
    assert zoomed[0] > "2002"
    settle(page)
    dates = page.evaluate("document.querySelector('.js-plotly-plot').data.at(-1).x")
    inside = pd.DatetimeIndex([date for date in dates if zoomed[0] < date < zoomed[1]])
    assert set(inside.diff().days[1:]) == {7}  # every week is back

    thumb = page.get_by_role("slider", name="Exposure decay").bounding_box()
    page.mouse.move(thumb["x"] + 5, thumb["y"] + 5)
    page.mouse.down()
    page.mouse.move(thumb["x"] - 300, thumb["y"] + 5, steps=60)
    expect(page.locator(".footnote").first).to_contain_text("exposure decay 0.9 ·")
    page.mouse.up()
    settle(page)
    assert page.evaluate(span) == zoomed and "exposure_decay=0.9" in page.url


def test_clicking_a_date_sets_the_as_of_date(page, address):
    visit(page, f"{address}/component-var?years=all")
    area = page.locator(".nsewdrag").nth(1).bounding_box()
    page.mouse.move(area["x"] + area["width"] / 2, area["y"] + 40)
    # Plotly reports a click only on a point that it has found under a pointer at rest.
    expect(page.locator(".hoverlayer").first).to_contain_text("Total VaR")
    page.wait_for_timeout(300)
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile("date=2008-"))
    date = pd.Timestamp(page.url[-10:])
    assert date.day_name() == "Wednesday"
    expect(page.locator("#component-var-table")).to_contain_text(f"{date.day} {date:%b %Y}")


def test_other_firms_and_periods_are_added_on_request(page, address):
    visit(page, f"{address}/exposures")
    page.get_by_text("With the others").click()
    expect(page.locator(".legend")).to_contain_text("Range Resources")
    for text in "2008-2009", "the crisis":
        page.get_by_role("textbox", name="Periods").fill(text)
        page.keyboard.press("Enter")
    expect(page.get_by_role("columnheader", name="2008-2009")).to_be_visible()
    expect(page.get_by_text("is not a period")).to_be_visible()


def test_the_left_tail_and_the_dark_theme(page, address):
    visit(page, f"{address}/backtest")
    page.get_by_text("Left tail").click()
    page.get_by_role("button", name="Light or dark").click()
    layout = "document.querySelector('#backtest-distribution .js-plotly-plot').layout"
    page.wait_for_function(
        f"() => {layout}.xaxis.range[1] === -1 && {layout}.plot_bgcolor !== '#FFFFFF'"
    )
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")


def test_a_chart_downloads_as_image_and_data(page, address):
    visit(page, f"{address}/component-var?confidence=0.99")
    with page.expect_download() as image:
        page.get_by_role("button", name="Download the image: Marginal VaR").click()
    assert image.value.path().read_bytes().startswith(b"\x89PNG")
    with page.expect_download() as data:
        page.get_by_role("button", name="Download the data: The split").click()
    total = pd.read_csv(data.value.path())["component_var"].sum()
    expect(page.locator("tfoot")).to_contain_text(f"{total:.2%}")


def test_names_stay_text_and_a_stopped_server_is_noticed(page, problems, tmp_path):
    name = '=1+1 <b>&"Ø%{y}'
    path = write_study(tmp_path, make_prices())
    path.write_text(
        path.read_text().replace('"Acme"', f"'{name}'").replace('"Oil"', "'<i>2020'"),
        encoding="utf-8",
    )
    with served(path) as address:
        visit(page, address)
        headline(page).to_contain_text(name)
        expect(page.locator("#overview-history .annotation-text")).to_have_text(name)
        expect(page.locator("#overview-split .ytick").first).to_have_text("<i>2020")
        choose(page, "Study", "US large caps, 1999-2017")
        headline(page).to_contain_text("Exxon Mobil")
        settle(page)
    assert problems == []
    page.get_by_role("slider", name="Confidence").press("End")
    expect(page.get_by_text("VaRprism did not answer")).to_be_visible()
    page.close()
    problems.clear()
