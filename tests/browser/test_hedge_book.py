import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import choose, headline, press, settle, sideways_scroll, visit
from tests.support.serving import served


def test_a_trade_is_tried_downloaded_kept_and_removed(page, tmp_path):
    with served(env={"VARPRISM_DATA_DIR": str(tmp_path)}) as address:
        visit(page, f"{address}/hedge-book?tab=try")
        page.get_by_role("slider", name="More cover").press("ArrowRight")
        headline(page).to_contain_text("Oil from 53% to 64%")
        choose(page, "Market", "GBP")
        choose(page, "Instrument", "Option")
        expect(page.get_by_label("Strike, USD/GBP")).to_be_visible()
        headline(page).to_contain_text(re.compile("GBP .* for a premium of"))
        settle(page)
        assert not sideways_scroll(page)
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the ticket").click()
        ticket = pd.read_csv(download.value.path())
        assert (len(ticket), *set(ticket["type"])) == (12, "put")

        page.locator("#hedge-book-idea-ticket").get_by_label("Scenario name").fill("Puts")
        press(page, "Keep as a scenario")
        headline(page).to_contain_text("“Puts” cuts")
        page.get_by_text("Remove this scenario").click()
        press(page, "Remove: Puts")
        headline(page).to_contain_text("Restoring the policy takes 3 trades")
        settle(page)
        press(page, "Find the least risk")
        headline(page).to_contain_text("The best ticket found")
