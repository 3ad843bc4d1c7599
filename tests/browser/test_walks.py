"""The product as its three users go through it. Figures are worked out apart from the app."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect
from pptx import Presentation

from analytics import (
    Hedge,
    Option,
    Settings,
    apply_hedge,
    component_var,
    coverage,
    forecast,
    outlook,
    stress_test,
)
from data import align, load_study
from data.reading import read_table
from data.storage.loading import SAMPLE
from tests.browser.driving import choose, headline, press, settle, toast, visit
from tests.browser.test_studies import add_currency, describe
from tests.support.expected import refined_result
from tests.support.serving import served


@pytest.fixture(scope="module")
def airlines(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("walks")
    with served(shared / "data" / "airlines.toml", "--data-dir", folder) as address:
        yield address


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    """A server whose saved studies no other test sees."""
    with served("--data-dir", tmp_path_factory.mktemp("sample")) as address:
        yield address


def sample_prices():
    return pd.read_csv(SAMPLE.with_name("market-data.csv"), index_col=0, parse_dates=True)


def upload(page, address, *files):
    visit(page, f"{address}/data")
    page.locator("[data-upload=new] input").set_input_files(files)
    headline(page).to_have_text("Build a study")


def follow(page, link):
    page.get_by_role("link", name=link, exact=True).click()
    settle(page)


def tab(page, title):
    page.locator(".tabs").get_by_text(title).click()
    settle(page)


def exported(page, path):
    """Each slide's table by its headline."""
    page.locator("summary:visible", has_text="Export").last.click()
    with page.expect_download() as download:
        page.locator("a:visible", has_text="PowerPoint").click()
    download.value.save_as(path)
    return {
        slide.shapes.title.text: [
            [cell.text for cell in row.cells]
            for shape in slide.shapes
            if shape.has_table
            for row in shape.table.rows
        ]
        for slide in Presentation(path).slides
    }


def signed(millions, symbol):
    size = f"{abs(millions):.0f}m" if abs(millions) < 1000 else f"{abs(millions) / 1000:.2f}bn"
    return f"{'−' if millions < 0 else '+'}{symbol}{size}"


def test_a_cfo_has_four_answers_without_scrolling(page, address):
    study = load_study()
    aligned = {firm: align(study, firm) for firm in study.firms}
    settings = Settings.preset("refined")
    results = {
        firm: component_var(
            each.returns, firm, market="S&P 500", settings=settings, daily=each.daily
        )
        for firm, each in aligned.items()
    }
    now, before = results["Exxon Mobil"].at(), results["Exxon Mobil"].at("2016-03-30")
    breaches = coverage(forecast(results["Exxon Mobil"].model), 0.95).breaches
    riskier = sum(each.at().var > now.var for each in results.values())
    visit(page, address)
    answers = [
        f"1-in-20 chance of losing at least {now.var:.1%} of market value",
        f"Oil explains {now.table['share']['Oil']:.0%} of Exxon Mobil’s weekly risk, down from "
        f"{before.table['share']['Oil']:.0%} a year ago",
        f"Down from {before.var:.1%} a year ago",
        f"VaR fell from {before.var:.1%} to {now.var:.1%}",
        "are outside policy for Oil",
        "Holds up",
        f"{breaches} breaches in 899 weeks, against 45 expected",
    ]
    for answer in answers:
        expect(page.get_by_text(answer).first).to_be_in_viewport()
    expect(page.locator("#overview-peers")).to_contain_text(f"{riskier + 1}th riskiest")
    follow(page, "See the backtest")
    headline(page).to_contain_text(answers[-1])


def hedge_stress_and_export(page, now, value, symbol, fuel, market, deck):
    """From the overview of a saved study. ``value`` is the market value in millions."""
    notional = abs(now.exposures[fuel])
    hedges = {
        "Forward": Hedge({fuel: 1.5}),
        "Collar": Hedge(
            {}, Option(factor=fuel, kind="collar", notional=notional, strike=0.9, maturity=1)
        ),
    }

    follow(page, "Hedging")
    page.get_by_role("slider", name=f"{fuel} hedge ratio").press("End")
    for name in hedges:
        tab(page, "Saved scenarios")
        page.get_by_label("Scenario name").fill(name)
        press(page, "Save this hedge")
        expect(page.get_by_role("columnheader", name=name)).to_be_visible()
        if name == "Forward":
            press(page, "Clear the hedge")
            headline(page).to_contain_text("recommended")
            tab(page, "Options and collars")
            choose(page, "Instrument", "Collar")
            expect(page.locator("#hedging-option")).to_contain_text("put on")
            settle(page)
            page.get_by_label("Strike").fill("90")
            expect(page).to_have_url(re.compile("option.strike=90"))
    after = [
        f"{symbol}{value * apply_hedge(now, each).var_after / 1000:.2f}bn"
        for each in hedges.values()
    ]
    expect(page.get_by_role("row", name="Value at Risk")).to_contain_text("".join(after))

    follow(page, "Stress")
    page.get_by_label(f"{market}, %").fill("")
    page.get_by_label(f"{fuel}, %").fill("-15")
    headline(page).to_have_text(re.compile(f"^{fuel} −15.0% would"))
    effects = [
        value * stress_test(now, {fuel: -0.15}, each, follow=True).hedged
        for each in (Hedge(), *hedges.values())
    ]
    cells = [signed(each, symbol) for each in effects]
    for name, cell in zip(["Unhedged", *hedges], cells, strict=True):
        row = page.locator("#stress-hedges tbody tr", has_text=name)
        expect(row).to_contain_text(cell)
    settle(page)

    tables = exported(page, deck).values()
    hedging, stress = (
        next(table for table in tables if table and table[0][0] == first)
        for first in ("Hedge", "Stress")
    )
    assert [(row[0], row[2]) for row in hedging[1:]] == list(zip(hedges, after, strict=True))
    assert stress[:2] == [
        ["Stress", "Unhedged", *hedges],
        [f"{fuel} −15.0%, others following", *cells],
    ]


def test_a_treasurer_goes_from_the_samples_prices_to_a_deck(page, sample, tmp_path):
    prices = sample_prices()[["RRC", "WTI", "S&P 500"]]
    result = refined_result(prices, "RRC", market="S&P 500")
    files = {name: tmp_path / f"export-{place}.csv" for place, name in enumerate(prices)}
    for name, file in files.items():
        prices[name].dropna().to_csv(file)

    upload(page, sample, *files.values())
    describe(page, "RRC", Role="Firm", **{"Market value": "35000"})
    describe(page, "WTI", Role="Factor", Name="WTI")
    settle(page)
    press(page, "Save the study")
    headline(page).to_contain_text(f"({result.at().var:.1%}) in 1 week")
    settle(page)
    hedge_stress_and_export(
        page, outlook(result), 35_000, "$", "WTI", "S&P 500", tmp_path / "deck.pptx"
    )


def test_a_treasurer_goes_from_vendors_exports_to_a_deck(page, airlines, shared, tmp_path):
    files = [shared / "exports" / name for name in ("bloomberg_3.xlsx", "eia_3.xls", "ecb_2.zip")]
    shares, fuel, rates = (read_table(each.read_bytes(), each.name).frame for each in files)
    prices = {
        "Neste": shares["NESTE FH Equity / PX_LAST"],
        "Market": shares["SXXP Index / PX_LAST"],
        "Jet fuel": fuel.iloc[:, 0],
        "Dollar": 1 / rates["USD"],
    }
    result = refined_result(pd.concat(prices, axis=1, sort=True), "Neste", market="Market")
    now = outlook(result)

    upload(page, airlines, *files)
    expect(page.get_by_label("Reporting currency")).to_have_value("EUR")
    describe(page, "NESTE FH Equity / PX_LAST", Name="Neste", **{"Market value": "35000"})
    add_currency(page, "USD", "ecb_2.zip")
    settle(page)
    press(page, "Save the study")
    headline(page).to_contain_text(f"({result.at().var:.1%}) in 1 week")
    expect(page.locator("#overview-peers")).to_be_hidden()
    dollar = f"{-10 * now.exposures['Dollar']:+.1f}%".replace("-", "−")
    expect(page.get_by_text(f"USD in EUR −10% moves the share {dollar}")).to_be_visible()
    settle(page)

    hedge_stress_and_export(
        page, now, 35_000, "€", "Jet fuel", "SXXP Index", tmp_path / "deck.pptx"
    )


def test_a_treasurer_has_foreign_shares_converted_without_asking(page, airlines, shared):
    files = [shared / "data" / name for name in ("airlines.csv", "factors.csv")]
    shares, factors = (pd.read_csv(each, index_col=0, parse_dates=True) for each in files)
    prices = {"LHA": shares["LHA.DE"] * factors["EURUSD"], "Jet": factors["JET_USGC"]}
    expected = refined_result(pd.concat(prices, axis=1, sort=True), "LHA").at()

    upload(page, airlines, *files)
    describe(page, "JET_USGC", Role="Factor")
    describe(page, "AF.PA", Role="Not used")
    settle(page)
    press(page, "Save the study")
    toast(page).to_contain_text("DAL, UAL, AAL, LUV and 3 more are taken to be in USD")
    toast(page).to_contain_text("are converted with the rates in factors.csv")
    headline(page).to_contain_text("DAL has")
    choose(page, "Firm", "LHA.DE")
    headline(page).to_contain_text(f"{expected.var:.1%} of market value in 1 week")
    settle(page)


def explain_send_and_present(page, link, moved, typed, used, event, deck):
    """``typed`` are a quarter's two ends, and ``used`` the Wednesdays that stand for them."""
    visit(page, link)
    page.get_by_label("From", exact=True).first.fill(typed[0])
    page.get_by_label("To", exact=True).first.fill(typed[1])
    headline(page).to_contain_text(f"{moved} from {used[0]} to {used[1]}")
    expect(page.get_by_text(f"no close on {typed[0]} or {typed[1]}")).to_be_visible()
    settle(page)
    told = [page.locator("h1").inner_text()]
    tab(page, "Why risk changed")
    headline(page).to_contain_text(f"between {used[0]} and {used[1]}")
    told.append(page.locator("h1").inner_text())
    tab(page, "Events")
    page.get_by_label("Event", exact=True).fill("Bad news")
    page.get_by_label("Event date").fill(event)
    press(page, "Mark the event")
    headline(page).to_contain_text("“Bad news”")
    settle(page)
    told.append(page.locator("h1").inner_text())
    tab(page, "Why the share moved")

    reader = page.context.new_page()
    visit(reader, page.url)
    headline(reader).to_have_text(told[0])
    follow(reader, "Present")
    for number in range(2, 9):
        reader.keyboard.press("PageDown")
        expect(reader.locator(".count")).to_have_text(f"{number} of 12")
        if number >= 6:
            headline(reader).to_have_text(told[number - 6])
            settle(reader)
    assert list(exported(reader, deck))[6:9] == told


def test_investor_relations_explain_a_quarter_of_the_sample(page, sample, tmp_path):
    bank = sample_prices()["JPM"]
    fall = 1 - bank["2011-10-05"] / bank["2011-07-06"]
    explain_send_and_present(
        page,
        f"{sample}/explain?firm=JPMorgan+Chase",
        moved=f"JPMorgan Chase’s share fell {fall:.1%}",
        typed=("5 Jul 2011", "4 Oct 2011"),
        used=("6 Jul 2011", "5 Oct 2011"),
        event="5 Aug 2011",
        deck=tmp_path / "deck.pptx",
    )


def test_investor_relations_explain_a_quarter_of_an_airline(page, airlines, shared, tmp_path):
    delta = pd.read_csv(shared / "data" / "airlines.csv", index_col=0)["DAL"]
    fall = 1 - delta["2020-04-01"] / delta["2019-12-31"]
    explain_send_and_present(
        page,
        f"{airlines}/explain",
        moved=f"Delta’s share fell {fall:.1%}",
        typed=("31 Dec 2019", "31 Mar 2020"),
        used=("1 Jan 2020", "1 Apr 2020"),
        event="11 Mar 2020",
        deck=tmp_path / "deck.pptx",
    )
