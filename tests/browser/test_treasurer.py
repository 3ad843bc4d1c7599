"""A treasurer's two months: from spreadsheets to the committee's pack, and then to what changed."""

import io
import re
import zipfile

from playwright.sync_api import expect

from tests.browser import grids
from tests.browser.driving import headline, press, settle, toast, visit
from tests.support.budget_editor import SWAP, history_file, workbook
from tests.support.serving import served


def drop(page, zone, files):
    dropped = [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
    page.locator(f'[data-upload="{zone}"] input').set_input_files(dropped)


def exported(page, suffix):
    """The text in a report, be it a page or a zip of XML."""
    with page.expect_download() as waiting:
        page.locator(f'a[href*="report.{suffix}"]').first.click()
    content = waiting.value.path().read_bytes()
    if suffix == "html":
        return content.decode()
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        return " ".join(
            parts.read(name).decode() for name in parts.namelist() if name.endswith("xml")
        )


def test_from_an_untidy_workbook_to_the_pack_and_next_months_bridge(page, tmp_path):
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/data")
        drop(page, "budget", {"plan.xlsx": workbook(), "prices.csv": history_file()})
        page.get_by_label("Company").fill("Nordhaul")
        page.get_by_label("Reporting currency").fill("EUR")
        page.get_by_label("Trades and forwards as of").fill("2025-12-31")
        page.get_by_role("textbox", name=re.compile("Agreed at")).click()
        page.get_by_role("option", name="Strike", exact=True).click()
        press(page, "Read the budget")
        page.get_by_label("Unit of the prices of Diesel").fill("USD/t")
        press(page, "Get the prices and read the budget")
        expect(page.get_by_text("12,000 t of Diesel in 2026, about €6.72m.")).to_be_visible()
        press(page, "Save and see the cash flow at risk")
        headline(page).to_contain_text("At today’s forwards 2026 is")
        settle(page)
        at_risk = re.findall(r"€[\d.]+[km]", page.locator("h1").inner_text())[-1]
        page.locator(".nav summary", has_text="Export").click()
        for suffix in ("pptx", "xlsx", "html"):
            report = exported(page, suffix)
            assert "Nordhaul" in report and "Diesel" in report
        assert at_risk in report
        query = page.url.partition("?")[2]
        page.goto("about:blank")

    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/data?{query}")
        # The second row is the first again, by mistake.
        deals = workbook([SWAP, ["S2", *SWAP[1:]]], with_lines=False)
        drop(page, "version|Budget", {"deals.xlsx": deals, "prices.csv": history_file("2026-01")})
        expect(page.get_by_text("Carried over from 31 Dec 2025")).to_be_visible()
        press(page, "Save and see what changed")
        toast(page).to_contain_text("Is a trade entered twice?")
        press(page, "Edit: Trades")
        grids.cell(page, "Trades", 1, "remove-row").click()
        new = "\t".join(["S3", "Diesel", "swap", "buy", "300", "t", "month", "2026-02", "2026-12"])
        grids.paste(page, grids.cell(page, "Trades", 1, "id"), f"{new}\t710\t\tUSD/t\r\n")
        press(page, "Apply the changes")
        expect(page.get_by_text("2 trades cover 80% of Diesel")).to_be_visible()
        press(page, "Save and see what changed")
        headline(page).to_contain_text("Since 31 Dec 2025, cash flow at risk has fallen from")
        settle(page)
        expect(page.locator("#cash-flow-changed-trades")).to_contain_text("S3")
        expect(page.locator("#cash-flow-bridge")).to_contain_text(re.compile("Forecast.*Trades"))
        headline(page).to_contain_text(re.compile("trade", re.IGNORECASE))
        page.goto("about:blank")
