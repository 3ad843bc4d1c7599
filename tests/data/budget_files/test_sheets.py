"""Finding the sheets, writing them back, and the template."""

import datetime
import io
import shutil
import zipfile

import pandas as pd
import pytest

from analytics.cashflow import Budget, cash_flow_at_risk, cover, mark_to_market, simulate
from data import DataError, load_study
from data.downloads.catalogue import CATALOGUE
from data.storage.loading import SAMPLE
from data.study.treasury_schema import ReadingSpec
from data.treasury import read_budget
from data.treasury.reading import find_sheets, read_tables
from data.treasury.tables import LAYOUTS
from data.treasury.template import template_workbook
from data.treasury.writing import write_workbook
from tests.data.budget_files.escaped_csv import write_csv
from tests.data.budget_files.reading import read, rows, says, workbook
from tests.data.workbook_files import xls

LINES = [["Item", "Market", "Flow", "Unit", "Oct-16"], ["Fuel", "Oil", "out", "bbl", 5]]
TRADES = [
    ["Deal", "Underlying", "Instrument", "B/S", "Qty", "Unit", "Month", "Price", "Quote"],
    ["A1", "Oil", "Swap", "B", 3, "bbl", "Oct-16", 50, "$/bbl"],
]


def study_with(tmp_path, content, keys=""):
    folder = shutil.copytree(SAMPLE.parent, tmp_path / "study", dirs_exist_ok=True)
    (folder / "book.xlsx").write_bytes(content)
    head = SAMPLE.read_text().split('lines = "invented')[0]
    (folder / "study.toml").write_text(f'{head}workbook = "book.xlsx"\n{keys}')
    return load_study(folder)


def test_sheets_are_known_by_their_headings_and_names():
    files = {
        "plan.xlsx": workbook(Cover=[["Plan 2017"]], Fuel=LINES, Book=TRADES, Old=LINES[:1]),
        "budget rates.csv": b"Currency;Quote;Budget rate\nEUR;EURUSD;1,1",
        "prices.csv": b"Date,Oil,Gas\n2016-01-04,30,2\n2016-01-05,31,2",
        "a.csv": b"Exposure,From,To,Min,Max\nOil,1,6,50%,80%",
    }
    assert [(each.sheet, each.table) for each in find_sheets(files)] == [
        *[("Cover", None), ("Fuel", "lines"), ("Book", "hedges"), ("Old", None)],
        *[(None, "prices"), (None, None), (None, "policy")],
    ]
    kept = find_sheets(files, {"lines": ReadingSpec(sheet="old")})
    assert [each.sheet for each in kept if each.table == "lines"] == ["Old"]


def test_a_second_book_of_trades_is_not_passed_over_in_silence():
    found = read("hedges", workbook(Fuel=TRADES, Dollars=TRADES, Plan=LINES), sheet="Fuel")
    assert says(found, "looks like the Hedges table too: sheet 'Dollars'")
    assert not says(found, "'Plan'")


def test_a_studys_workbook_may_name_its_sheets_freely(tmp_path):
    budget = read_budget(study_with(tmp_path, workbook(Fuel=LINES, Book=TRADES)))
    assert cover(mark_to_market(Budget(**budget)))["cover"].tolist()[0] == pytest.approx(0.6)
    beside_budget = workbook(Budget=LINES, Book=TRADES)
    assert "hedges" not in read_budget(study_with(tmp_path, beside_budget))
    assert "hedges" in read_budget(
        study_with(tmp_path, beside_budget, 'reading.hedges.sheet = "Book"')
    )
    with pytest.raises(DataError, match=r"no sheet named 'Bok' .* Did you mean 'Book'"):
        read_budget(study_with(tmp_path, beside_budget, 'reading.hedges.sheet = "Bok"'))


def test_the_cure_for_a_question_can_be_pasted_into_the_study(tmp_path):
    content = workbook(Budget=[[*LINES[0], 'The "owner"'], [*LINES[1], "Depot"]])
    with pytest.raises(DataError, match=r"under \[budgets.reading.lines\] in study.toml") as error:
        read_budget(study_with(tmp_path, content))
    cure = str(error.value).split("Add ")[1].split(" or ")[0]
    budget = read_budget(study_with(tmp_path, content, f"[budgets.reading.lines]\n{cure}"))
    assert budget["lines"]["2016-10"].tolist() == [5]


def test_an_edited_table_is_read_without_the_answers_on_its_upload():
    text = "line,market,direction,unit,2026-01\nFuel,Diesel,pay,t,5"
    found = read(
        "lines", text, edited=True, scale="million", sheet="Plan", columns={"unit": "line"}
    )
    assert rows(found)[0]["unit"] == "t" and not found.queries


def test_written_tables_read_back_with_their_text_as_text():
    budget = read_budget(load_study())
    names = ["=1+1", "'=A1", "+44", "@x", "007", "http://a.example", "#1", "Notes", "In thousands"]
    for table, column in ("lines", "line"), ("hedges", "id"):
        budget[table] = pd.concat([budget[table]] * 9).iloc[: len(names)].assign(**{column: names})
    content = write_workbook(budget)
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    for table in LAYOUTS:
        for file in content, write_csv(budget[table]):
            back = read_tables({table: ("file", file)}).tables[table]
            pd.testing.assert_frame_equal(back.set_axis(budget[table].index), budget[table])


def assert_runs_within_policy(budget):
    marked = mark_to_market(Budget(**budget))
    assert set(cover(marked)["status"]) <= {"within", "no policy"}
    risk = cash_flow_at_risk(simulate(marked))
    assert 0 < risk.cfar < risk.cfar_unhedged


def test_the_template_runs_in_a_studys_own_markets(tmp_path):
    content = template_workbook(datetime.date(2016, 10, 1), study=load_study())
    budget = read_budget(study_with(tmp_path, content))
    assert budget["notes"] == () and list(budget["lines"])[7::11] == ["2016-10", "2017-09"]
    assert_runs_within_policy(budget)
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet4.xml").decode()
    assert "forward,swap,call,put,collar" in sheet and 'state="frozen"' in sheet


@pytest.mark.parametrize(("currency", "foreign"), [("EUR", "USD"), ("USD", "EUR"), ("PLN", "USD")])
def test_the_template_runs_in_the_catalogues_markets(currency, foreign):
    content = template_workbook(datetime.date(2016, 10, 15), currency)
    found = read_tables(dict.fromkeys(LAYOUTS, ("template.xlsx", content)))
    assert not found.queries and not found.notes
    names = {"Oil": "Diesel", "EUR": foreign, "Treasury yield": "SOFR"}
    history = read_budget(load_study())["history"].rename(columns=names)[list(names.values())]
    markets = pd.DataFrame({"market": list(history), "kind": ["commodity", "currency", "rate"]})
    markets["price_unit"] = [CATALOGUE["Diesel"].price_unit, None, None]
    history["Diesel"] /= 21
    given = {"currency": currency, "as_of": "2016-09-30", "markets": markets, "history": history}
    assert_runs_within_policy(given | found.tables)


def test_the_catalogue_has_short_rates_and_units():
    assert {CATALOGUE[name].kind for name in ("SOFR", "Euro short-term rate", "SONIA")} == {"yield"}
    assert all(
        bool(each.price_unit) == (each.category == "commodity") for each in CATALOGUE.values()
    )
    assert CATALOGUE["Heating oil"].barrels_per_tonne == pytest.approx(
        1 / (0.845 * 0.159), abs=0.01
    )


def test_an_old_workbook_is_read_with_a_word_on_what_it_cannot_show():
    found = read("lines", xls(LINES))
    assert rows(found)[0]["2016-10"] == 5 and says(found, "save it as xlsx")
