import re

import pytest
from playwright.sync_api import expect

from analytics.methods.registry import METHODS
from tests.browser.driving import choose, headline, settle, sideways_scroll, visit

pytestmark = pytest.mark.thorough


def test_choosing_a_method_and_adopting_the_best_decays(page, address):
    page.set_viewport_size({"width": 820, "height": 900})
    visit(page, f"{address}/backtest?variance_decay=0.8")
    choose(page, "Method", METHODS["historical"].label)
    headline(page).to_contain_text(METHODS["historical"].label)
    page.get_by_text("Best decays").click()
    button = page.get_by_role("button", name="Adopt exposure decay")
    best = re.findall(r"0\.\d+", button.inner_text())
    settle(page)
    assert sideways_scroll(page) <= 0
    button.click()
    headline(page).to_contain_text("The current decays were the best", timeout=20_000)
    for name, value in zip(("Exposure decay", "Variance decay"), best, strict=True):
        expect(page.get_by_role("slider", name=name)).to_have_attribute("aria-valuenow", value)
