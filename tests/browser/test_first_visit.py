from playwright.sync_api import expect

from benchmarks.transfer import first_visit
from tests.browser.driving import visit


def test_a_first_visit_is_small_and_the_grid_comes_when_it_is_needed(page, address):
    received = first_visit(page, address)
    assert any("plotly.min.js" in url and size > 10**6 for url, size in received.items())
    assert sum(received.values()) < 2.5e6
    assert [url for url in received if "ag_grid" in url or "polyfill" in url] == []

    page.get_by_role("link", name="Portfolio").click()
    expect(page.locator(".ag-row").first).to_be_visible()
    expect(page.locator("script[src*='dash_ag_grid.v']")).to_have_count(1)


def test_an_upload_field_works_although_its_polyfill_comes_late(page, address):
    visit(page, f"{address}/data")
    expect(page.locator("input[type=file]").first).to_be_attached()
    expect(page.locator("script[src*='polyfill']")).to_have_count(1)
