import re

import pytest
from playwright.sync_api import expect

from analytics import Hedge, Settings, apply_hedge, component_var, outlook, recommend_hedge
from data import align, load_study
from tests.browser.driving import choose, headline, press, settle, sideways_scroll, visit
from tests.browser.grids import cell, paste, type_into
from tests.support.serving import served


@pytest.fixture(scope="module")
def exxon():
    aligned, settings = align(load_study(), "Exxon Mobil"), Settings.preset("refined")
    return outlook(
        component_var(
            aligned.returns, "Exxon Mobil", market="S&P 500", settings=settings, daily=aligned.daily
        )
    )


def test_a_hedge_typed_beyond_the_sliders_end_stays_until_the_slider_moves(page, address, exxon):
    visit(page, f"{address}/hedging?hedge.Oil=50")
    slider = page.get_by_role("slider", name="Oil hedge ratio")
    slider.press("ArrowRight")
    expect(page).to_have_url(re.compile(r"hedge\.Oil=51$"))
    page.get_by_label("Oil notional").fill(f"{2005 * exxon.exposures['Oil']:.1f}")
    expect(slider).to_have_attribute("aria-valuenow", "150")
    expect(page.locator("[data-ratio='hedge.Oil']")).to_have_text("200.5%")
    expect(page).to_have_url(re.compile(r"hedge\.Oil=200\.\d+$"))
    slider.press("ArrowLeft")
    expect(page).to_have_url(re.compile(r"hedge\.Oil=149$"))
    slider.press("Home")
    expect(page).not_to_have_url(re.compile("hedge"))


def test_slider_notional_and_optimiser_are_tied(page, address, exxon):
    visit(page, f"{address}/hedging")
    slider, notional = (
        page.get_by_role("slider", name="Oil hedge ratio"),
        page.get_by_label("Oil notional"),
    )
    slider.press("End")
    expect(notional).to_have_value(f"{1500 * exxon.exposures['Oil']:.1f}".removesuffix(".0"))
    notional.fill("120")
    expect(page.get_by_text("Sell $120m of Oil forward.")).to_be_visible()
    after = apply_hedge(exxon, Hedge({"Oil": 0.12 / exxon.exposures["Oil"]})).var_after
    headline(page).to_contain_text(f"to {after:.1%}")

    page.get_by_label("Highest ratio").fill("50")
    expect(page).to_have_url(re.compile("highest=50"))
    press(page, "Use the recommended hedge")
    best = recommend_hedge(exxon, sells=["Oil"], bounds=(-10, 0.5)).hedge
    headline(page).to_contain_text(f"to {apply_hedge(exxon, best).var_after:.1%}")
    expect(slider).to_have_attribute("aria-valuenow", f"{100 * best.ratios['Oil']:.3g}")


def test_the_firms_own_currency_is_carried_and_keeps_the_ratios(page, shared):
    with served(shared / "data" / "airlines.toml") as address:
        visit(page, f"{address}/hedging?firm=Lufthansa&hedge.Euro=40")
        expect(page.locator("#hedging-forwards")).to_contain_text("not the firm’s to hedge")
        press(page, "Work in EUR")
        expect(page.locator("#hedging-forwards")).to_contain_text("€")
        settle(page)
        expect(page).to_have_url(re.compile(r"hedge\.Euro=40&currency=own$"))
        page.get_by_role("link", name="Stress").click()
        expect(page.locator("#stress-figures")).to_contain_text("per €1bn")
        press(page, "Work in USD")
        expect(page.locator("#stress-figures")).to_contain_text("per $1bn")


@pytest.mark.thorough
def test_a_collar_is_priced_saved_compared_and_stressed(page, tmp_path):
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/hedging?tab=options")
        choose(page, "Instrument", "Collar")
        expect(page.locator("#hedging-option")).to_contain_text("paid for by selling a call")
        settle(page)
        good = page.locator("h1").inner_text()
        page.get_by_label("Strike").fill("-5")
        expect(page.get_by_text("Enter a number from 10 to 1,000.")).to_be_visible()
        headline(page).to_have_text(good)
        page.get_by_label("Strike").fill("95")
        expect(page.locator("#hedging-option")).to_contain_text("at 95% of today’s price")
        expect(page.get_by_text("Enter a number")).to_have_count(0)

        for tab in "Estimators", "Saved scenarios":
            page.locator(".tabs").get_by_text(tab).click()
            settle(page)
            assert sideways_scroll(page) <= 0
        page.get_by_label("Scenario name").fill("Collar")
        press(page, "Save this hedge")
        expect(page.get_by_role("columnheader", name="Collar")).to_be_visible()
        press(page, "Clear the hedge")
        headline(page).to_contain_text("as recommended")
        page.get_by_role("slider", name="Oil hedge ratio").press("End")
        page.get_by_label("Scenario name").fill("Forward")
        press(page, "Save this hedge")
        expect(page.get_by_role("columnheader")).to_have_text(
            ["Measure", "Unhedged", "Collar", "Forward"]
        )

        page.get_by_role("link", name="Stress").click()
        page.get_by_label("S&P 500, %").fill("")
        page.get_by_label("Oil, %").fill("-40")
        headline(page).to_have_text(re.compile(r"^Oil −40.0% would cost .* with the hedge"))
        with_forward = page.locator("h1").inner_text()
        choose(page, "Saved hedge", "Collar")
        headline(page).not_to_have_text(with_forward)
        page.get_by_text("Past episodes", exact=True).click()
        press(page, "Brexit vote, 2016")
        headline(page).to_contain_text("22 Jun 2016 to 29 Jun 2016")
        page.get_by_text("Reverse stress").click()
        headline(page).to_contain_text(
            "The likeliest way for Exxon Mobil to lose 15.0% of market value"
        )
        settle(page)


def test_holdings_are_edited_in_place(page, address, exxon):
    visit(page, f"{address}/portfolio")
    others = [f"{firm.upper()}\t" for firm in load_study().firms if firm != "Exxon Mobil"]
    paste(page, cell(page, "Holdings", 0, "name"), "\r\n".join(["Firm\tAmount", *others]))
    type_into(
        page, cell(page, "Holdings", load_study().firms.index("Exxon Mobil"), "value"), "-1000"
    )
    headline(page).to_contain_text(f"${1000 * exxon.result.at().var:.1f}m")
    expect(page.locator("#portfolio-trade")).to_contain_text(
        f"Buying $25.0m of Exxon Mobil changes VaR by −${25 * exxon.result.at().var:.1f}m"
    )
