import io

import pandas as pd
import pytest
import xlsxwriter
from playwright.sync_api import expect

from data import load_study
from tests.browser.driving import choose, headline, press, settle, sideways_scroll, toast, visit
from tests.support.builders import make_prices, write_study
from tests.support.expected import refined_result
from tests.support.mock_services import mock_services
from tests.support.serving import served


def drop(page, where, files):
    payload = [
        {"name": name, "mimeType": "text/plain", "buffer": content}
        for name, content in files.items()
    ]
    page.locator(f"[data-upload={where}] input").set_input_files(payload)


def describe(page, column, **fields):
    row = page.get_by_role("group", name=column, exact=True)
    for label, value in fields.items():
        if label in ("Role", "Category"):
            row.get_by_role("textbox", name=label).click()
            page.get_by_role("option", name=value, exact=True).click()
        else:
            row.get_by_role("textbox", name=label).fill(value)


def add_currency(page, code, file):
    choose(page, "Add a currency", code)
    press(page, f"Add: a currency of {file}")
    expect(page.get_by_role("group", name=f"{code} in ")).to_be_visible()
    settle(page)


def three_exports(prices):
    share = "".join(
        f'"{d:%b %d, %Y}","${v - 1:.4f}","${v:.4f}"\n' for d, v in prices["share"][::-1].items()
    )
    fuel = "".join(
        f"{d:%d.%m.%y};" + f"{v:.4f}\r\n".replace(".", ",") for d, v in prices["fuel"].items()
    )
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "d-mmm-yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["Day", "Share index"])
        for row, pair in enumerate(prices["index"].items(), 3):
            sheet.write_row(row, 1, pair)
    return {
        "acme.csv": f"Date,Close,Adj Close\n{share}".encode(),
        "Treibstoff.csv": f"Preise für Kerosin\r\n\r\nDatum;Kerosin\r\n{fuel}".encode("utf-16"),
        "index.xlsx": buffer.getvalue(),
    }


def test_from_three_files_to_component_var_and_back_after_a_restart(page, tmp_path):
    prices = make_prices(800, columns=("share", "fuel", "index")).round(4)
    expected = refined_result(prices, "share", market="index").at()
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/data")
        drop(page, "new", three_exports(prices))
        headline(page).to_have_text("Build a study")
        page.get_by_label("Study name").fill("Our study")
        describe(page, "Adj Close", Role="Firm", Name="Acme", **{"Market value": "2000"})
        describe(page, "Kerosin", Role="Factor", Name="Fuel", Category="Commodities")
        describe(page, "Share index", Role="Factor", Name="Fuel", Category="Stock market")
        press(page, "Save the study")
        toast(page).to_contain_text("'Fuel' names 2")
        page.reload()  # What was typed is still there.
        describe(page, "Share index", Name="Market")
        assert sideways_scroll(page) <= 0
        press(page, "Save the study")
        headline(page).to_contain_text(
            f"Acme has a 1-in-20 chance of losing at least ${2000 * expected.var:.1f}m"
        )
        settle(page)
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/component-var")
        choose(page, "Study", "Our study")
        fuel = expected.table["component_var"]["fuel"]
        expect(page.get_by_role("row", name="Fuel")).to_contain_text(f"{fuel:.2%}")
        settle(page)


def test_the_ecbs_file_serves_a_treasurer_in_kronor(page, shared, tmp_path):
    ecb = shared / "exports" / "ecb_2.zip"
    rates = pd.read_csv(ecb, index_col=0, parse_dates=True).sort_index()
    files = {
        "SAP.DE.csv": make_prices(800)["share"].rename("Close").to_csv(index_label="Date").encode(),
        "DJFUELUSGULF (1).csv": (shared / "exports" / "fred_2.csv").read_bytes(),
        ecb.name: ecb.read_bytes(),
    }
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/data")
        drop(page, "new", files)
        expect(page.locator(".series")).to_have_count(2)
        add_currency(page, "JPY", ecb.name)
        page.get_by_label("Reporting currency").fill("SEK")
        press(page, "Update the exchange rates")
        latest = rates["SEK"].iloc[-1] / rates["JPY"].iloc[-1]
        yen = page.get_by_role("group", name="JPY in SEK")
        expect(yen).to_contain_text(f"latest {latest:.4f} SEK per JPY")
        expect(page.get_by_role("group", name="EUR in SEK")).to_be_visible()
        settle(page)
        press(page, "Save the study")
        headline(page).to_contain_text("SAP.DE has a 1-in-20 chance")
        settle(page)
    assert load_study(next(tmp_path.glob("studies/*/*.toml"))).factors == ("Jet fuel", "JPY in SEK")


def test_an_ambiguous_file_is_asked_about_and_the_answer_is_kept(page, tmp_path):
    ambiguous = "Date,Newcomer\n01/02/2016,10.5\n03/04/2016,11.5\n05/06/2016,11.25"
    with served("--data-dir", tmp_path) as address:
        visit(page, f"{address}/data")
        press(page, "Add a firm or edit")
        headline(page).to_contain_text("Edit US large caps")
        drop(page, "files", {"new.csv": ambiguous.encode(), "letter.csv": b"Dear all"})
        toast(page).to_contain_text("letter.csv")
        press(page, "Save the study")
        toast(page).to_contain_text("Answer the question about new.csv")
        page.get_by_role("button", name="1 February 2016").click()
        describe(page, "Newcomer", Role="Firm")
        press(page, "Save the study")
        toast(page).to_contain_text("(copy) is saved")
        settle(page)
    study = load_study(next(tmp_path.glob("studies/*/study.toml")))
    assert len(study.firms) == len(load_study().firms) + 1 and [
        each.dates for each in study.spec.files.values()
    ] == ["day-first"]
    assert study.levels[study.firm("Newcomer").series].index[0] == pd.Timestamp("2016-02-01")


@pytest.fixture
def faulty(tmp_path):
    prices = make_prices()
    prices.loc["2020-04-20", "factor"] = -37.63
    return write_study(tmp_path / "own", prices)


@pytest.mark.thorough
def test_a_remedy_is_chosen_stored_exported_and_guarded_against_another_tab(page, faulty, tmp_path):
    with served(faulty, "--data-dir", tmp_path) as address:
        visit(page, address)
        expect(page.get_by_role("alert").filter(has_text="-37.63 on 2020-04-20")).to_be_visible()
        page.get_by_role("link", name="Check and mend the data").click()
        press(page, "Leave out 2020-04-20")
        headline(page).to_contain_text("Test (copy) shows nothing that would distort")
        with page.expect_download() as table:
            page.get_by_role("button", name="Download the data: Each firm").click()
        assert "2020-04-20" in pd.read_csv(table.value.path())["data_remedies"][0]
        with page.expect_download() as export:
            page.get_by_role("link", name="Export as zip").click()

        other = page.context.new_page()
        visit(other, page.url)
        page.get_by_text("Rename", exact=True).click()
        page.get_by_label("New name").fill("Mended")
        page.keyboard.press("Enter")
        headline(page).to_contain_text("Mended")
        other.get_by_role("button", name="Undo").click()
        toast(other).to_contain_text("changed elsewhere")

        press(page, "Duplicate")
        headline(page).to_contain_text("Mended (copy)")
        page.get_by_text("Delete", exact=True).click()
        press(page, "Delete for good")
        toast(page).to_contain_text("Mended (copy) is deleted")
        settle(page)
        drop(page, "import", {"study.zip": export.value.path().read_bytes()})
        headline(page).to_contain_text("Acme has a 1-in-20 chance")
        settle(page)
    assert sorted(load_study(p).spec.name for p in tmp_path.glob("studies/*/study.toml")) == [
        "Mended",
        "Test (copy)",
    ]


@pytest.mark.thorough
def test_tickers_the_papers_study_and_a_failed_refresh(page, tmp_path):
    with mock_services() as mock, served("--data-dir", tmp_path, env=mock.env) as address:
        visit(page, f"{address}/data")
        press(page, "Build a study")
        page.get_by_label("Tickers or identifiers").fill("LHA.DE, NOSUCH")
        press(page, "Download")
        toast(page).to_contain_text("NOSUCH")
        expect(page.get_by_role("heading", name="LHA.DE from")).to_be_visible()
        page.get_by_role("textbox", name="Usual factors").click()
        for name in "Jet fuel", "Euro (USD per EUR)":
            page.get_by_role("option", name=name, exact=True).click()
        page.keyboard.press("Escape")
        press(page, "Add factors")
        expect(page.locator(".series")).to_have_count(3)
        press(page, "Save the study")
        headline(page).to_contain_text("LHA.DE has a 1-in-20 chance")

        visit(page, f"{address}/data")
        press(page, "Download and build")
        headline(page).to_contain_text("Air France-KLM has a 1-in-20 chance")
        page.get_by_role("link", name="Data", exact=True).click()
        mock.fail("DAL")
        press(page, "Refresh downloads")
        toast(page).to_contain_text("Delta keeps its old data")
        expect(page.get_by_role("row", name="Delta")).to_be_visible()
        settle(page)
