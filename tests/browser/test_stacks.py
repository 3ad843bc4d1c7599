"""The stacked charts' legend, ranges and scales, and the folded controls of a phone."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driving import press, settle, sideways_scroll, visit

_PLOT = "document.querySelector('.js-plotly-plot')"


def tops(page):
    """Where each vertical axis ends."""
    settle(page)
    axes = f"Object.entries({_PLOT}.layout).filter(([name]) => name.startsWith('yaxis'))"
    return page.evaluate(f"{axes}.map(([, axis]) => axis.range[1])")


def peaks(page):
    """The highest value on each vertical axis, in the order of `tops`."""
    return page.evaluate(
        f"""Object.keys({_PLOT}.layout).filter((name) => name.startsWith("yaxis")).map((name) => {{
            const traces = {_PLOT}._fullData.filter(({{ yaxis }}) => yaxis === name.replace("axis", ""));
            return Math.max(...traces.flatMap(({{ y }}) => [...y].filter(Number.isFinite)));
        }})"""
    )


def dates_in_view(page):
    settle(page)
    return [pd.Timestamp(edge) for edge in page.evaluate(f"{_PLOT}.layout.xaxis.range")]


def test_the_legend_the_ranges_and_own_scales_change_every_panel_and_the_link(page, address):
    visit(page, f"{address}/component-var?preset=calibrated")
    whole = tops(page)
    assert len(set(whole)) == 1

    press(page, "Firm-specific")
    entry = page.get_by_role("button", name="Firm-specific", exact=True)
    expect(entry).to_have_attribute("aria-pressed", "false")
    expect(entry).to_be_focused()
    assert tops(page)[0] < 0.8 * whole[0]

    page.get_by_role("slider", name="Confidence").press("ArrowRight")
    expect(page.locator(".footnote").first).to_contain_text(re.compile("Firm-specific .* 95.5%"))
    press(page, "10 years")
    first, last = dates_in_view(page)
    assert (last - first).days == pytest.approx(3652, abs=30)
    assert "Firm-specific" not in page.evaluate(f"{_PLOT}.data.map(({{ name }}) => name)")

    page.get_by_text("Own scales").click()
    expect(page).to_have_url(re.compile("hide=Firm-specific.*years=10.*scale=own"))
    own = tops(page)
    assert len(own) == 9 and len(set(own)) > 1
    assert all(0.65 * top < peak < top for peak, top in zip(peaks(page), own, strict=True))

    press(page, "Firm-specific")
    expect(page).not_to_have_url(re.compile("hide"))


def test_a_phone_opens_on_the_answer_with_the_controls_folded(page, address):
    page.set_viewport_size({"width": 390, "height": 844})
    visit(page, f"{address}/volatility")
    slider = page.get_by_role("slider", name="Confidence")
    expect(slider).to_be_hidden()
    assert page.locator("h1").bounding_box()["y"] < 150
    press(page, "Firm, date and settings")
    slider.press("End")
    expect(page).to_have_url(re.compile("confidence=0.995"))
    assert sideways_scroll(page) <= 0
    press(page, "Firm, date and settings")
    expect(slider).to_be_hidden()


@pytest.mark.thorough
def test_a_zoom_in_any_panel_lasts_until_another_range_is_chosen(page, address):
    visit(page, f"{address}/component-var?years=all")
    area = page.locator(".nsewdrag").nth(4).bounding_box()
    page.mouse.move(area["x"] + 100, area["y"] + 30)
    page.mouse.down()
    page.mouse.move(area["x"] + 130, area["y"] + 30, steps=5)
    page.mouse.up()
    first, last = zoomed = dates_in_view(page)
    assert (last - first).days < 1000
    press(page, "Oil")
    assert dates_in_view(page) == zoomed

    press(page, "1 year")
    first, last = dates_in_view(page)
    assert (first.year, last.year) == (2016, 2017)
    assert len(page.evaluate(f"{_PLOT}.data.at(-1).x")) == 53  # It is not thinned for the old zoom.


_PICTURE = f"""() => ({{
    series: [...{_PLOT}.querySelectorAll(".scatterlayer path")].map((path) => path.getAttribute("d")),
    ticks: [...{_PLOT}.querySelectorAll(".xtick text, .ytick text")].map(
        (tick) => [tick.textContent, tick.getAttribute("transform")]).sort(),
}})"""


def picture_and_hover_text(page):
    settle(page)
    picture = page.evaluate(_PICTURE)
    area = page.locator(".nsewdrag").first.bounding_box()
    page.mouse.move(area["x"] + 0.8 * area["width"], area["y"] + 40, steps=3)
    label = page.locator(".hoverlayer .legend").first
    expect(label).to_be_visible()
    text = label.text_content()
    page.mouse.move(0, 0)
    return picture, text


@pytest.mark.parametrize("path", ["/component-var", "/exposures"])
def test_series_redrawn_in_place_look_and_read_as_on_a_fresh_page(page, address, path):
    visit(page, f"{address}{path}?exposure_decay=0.97")
    page.evaluate(f"void {_PLOT}.on('plotly_animated', () => (window.wasInPlace = true))")
    for _ in range(6):  # A step that moves an axis's end is drawn whole.
        before = page.evaluate(_PICTURE)
        page.get_by_role("slider", name="Exposure decay").press("ArrowLeft")
        settle(page)
        if page.evaluate("window.wasInPlace"):
            break
    else:
        pytest.fail("No step was redrawn in place.")
    in_place = picture_and_hover_text(page)
    assert in_place[0]["series"] != before["series"]

    visit(page, page.url)
    assert picture_and_hover_text(page) == in_place
