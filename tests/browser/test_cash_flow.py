import pytest
from playwright.sync_api import expect

from tests.browser.driving import choose, headline, press, settle, sideways_scroll, visit
from tests.components.test_cash_flow_page import LINES, LOAN, study  # noqa: F401
from tests.support.builders import make_prices, write_study
from tests.support.serving import served

# ruff: noqa: F811


def test_one_click_goes_to_the_latest_prices_and_a_shock_can_be_typed(page, address):
    visit(page, f"{address}/cash-flow")
    press(page, "Go to the latest prices")
    headline(page).to_contain_text("Oct 2016 to Feb 2017 came in")
    expect(page.get_by_label("As of")).to_have_value("29 Mar 2017")
    expect(page.locator("#cash-flow-fan .legend")).to_contain_text("What happened")
    page.locator(".tabs").get_by_text("Shocks").click()
    page.get_by_label("Oil, %").fill("-20")
    headline(page).to_contain_text("Oil −20% would bring in")


@pytest.mark.thorough
def test_a_study_without_a_budget_links_to_the_samples_page(page, tmp_path):
    with served(str(write_study(tmp_path, make_prices()))) as address:
        page.set_viewport_size({"width": 820, "height": 900})
        visit(page, f"{address}/cash-flow?study=file-study")
        assert sideways_scroll(page) == 0
        page.get_by_role("link", name="See the sample’s cash flow").click()
        headline(page).to_contain_text("At today’s forwards Oct 2016 to Sep 2017")
        settle(page)


@pytest.mark.thorough
def test_another_budget_brings_the_fields_of_its_own_markets(page, study):
    path = study(budget='[[budgets]]\nname = "Loans"\nas_of = 2021-12-31\nlines = "loans.csv"')
    path.with_name("loans.csv").write_text(LINES + LOAN)
    with served(str(path)) as address:
        visit(page, f"{address}/cash-flow?tab=shocks")
        choose(page, "Budget", "Loans")
        expect(page.get_by_label("Loan rate, points")).to_have_value("2")
        headline(page).to_contain_text("Loan rate +2 points")
