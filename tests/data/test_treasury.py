import shutil

import pandas as pd
import pytest

from analytics import AnalysisError, Settings
from analytics.cashflow import cover
from analytics.cashflow.tickets import propose
from components.core.analysis import Analysis
from components.core.treasury import Treasury, business_from_budget
from data import DataError, align, load_study
from data.storage.archive import pack, unpack
from data.storage.library import Entry
from data.storage.loading import SAMPLE, stamp
from data.study.study_file import write_study
from data.treasury import read_budget
from data.treasury.saved import saved_ticket, with_ticket, without_ticket

FILES = {"Budget": "budget", "Prices": "prices", "Hedges": "hedges", "Policy": "policy"}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAMPLE.parent, tmp_path / "study")


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def assert_same_tables(study):
    found, expected = read_budget(study), read_budget(load_study())
    for name in "lines", "prices", "hedges", "policy":
        numbers = (
            each[name].select_dtypes("number").reset_index(drop=True) for each in (found, expected)
        )
        pd.testing.assert_frame_equal(*numbers)
    assert (
        cover(Treasury(study).marked)["cover"].tolist()
        == Treasury(load_study()).cover()["cover"].tolist()
    )


def test_semicolons_decimal_commas_capitals_and_named_months_are_read(folder):
    for path in folder.glob("invented-*.csv"):
        text = path.read_text().replace(",", ";").replace(".", ",").replace("2016-10", "Oct-16")
        path.write_text(text.upper(), encoding="utf-16")
    assert_same_tables(load_study(folder))


def test_one_workbook_holds_the_four_tables(folder):
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        for sheet, name in FILES.items():
            table = pd.read_csv(folder / f"invented-{name}.csv")
            table = table.rename(columns={"2016-10": pd.Timestamp("2016-10-01")})
            table.to_excel(book, sheet_name=sheet.lower(), index=False)
    study = folder / "study.toml"
    study.write_text(study.read_text().split('lines = "invented')[0] + 'workbook = "book.xlsx"')
    assert_same_tables(load_study(folder))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("hedges", "collar", "knock-out", "hedges.csv, line 3: .* has 'knock-out' under 'type'"),
        ("hedges", "45000", "lots", "hedges.csv, line 2: 'lots' under 'volume' cannot be read"),
        ("hedges", "2017-06", "2017-13", "line 3: '2017-13' is not a month"),
        ("hedges", "premium", "barrier", "under 'barrier'. A barrier, geared"),
        ("hedges", "premium", "fee", r"line 1: the heading 'fee' is not .*budgets.reading.hedges"),
        ("budget", "margin", "margn", "Did you mean 'margin'"),
        ("budget", ",Oil,", ",Gas,", "budget.csv, line 2: the market 'Gas' is not known"),
        ("prices", "USD/GBP", "EUR/GBP", "prices.csv, line 4: 'EUR/GBP' is no quote of GBP"),
        ("policy", "50%,80%", "50,80", "policy.csv, line 2: .* Write each end as 60%"),
        ("policy", "13,18", "12,18", "policy.csv, line 3: these months overlap"),
    ],
)
def test_a_fault_names_its_file_row_and_cure(folder, name, old, new, message):
    replace_in(folder / f"invented-{name}.csv", old, new)
    study = load_study(folder)
    with pytest.raises((DataError, AnalysisError), match=message):
        Treasury(study).cover()


def test_a_missing_table_leaves_the_share_view_as_it_was(folder):
    before = load_study(folder), stamp(folder / "study.toml")
    (folder / "invented-hedges.csv").unlink()
    study = load_study(folder)
    assert study.fingerprint != before[0].fingerprint and stamp(study.path) != before[1]
    assert align(study, "Walmart").returns.equals(align(before[0], "Walmart").returns)
    with pytest.raises(DataError, match=r"Cannot read .*invented-hedges"):
        read_budget(study)


def test_a_zip_keeps_the_tables():
    study = load_study()
    _, files = unpack(pack(study.spec, Entry("sample", SAMPLE, stored=False).files()), "study.zip")
    assert len(study.budget_files) == 4 and study.budget_files.items() <= files.items()


def test_a_ticket_comes_back_from_the_study_file_and_from_the_hedges_table(folder):
    treasury = Treasury(load_study(folder))
    ticket = pd.concat([treasury.restore_policy(), propose(treasury.marked, "GBP", 0.1, "collar")])
    expected, name = treasury.trial(ticket).after.cfar, treasury.spec.name
    kept = with_ticket(treasury.study.spec, name, "Plan", ticket)
    assert without_ticket(kept, name, "Plan") == treasury.study.spec
    (folder / "study.toml").write_bytes(write_study(kept))
    again = Treasury(load_study(folder))
    assert again.trial(saved_ticket(again.spec, "Plan")).after.cfar == pytest.approx(expected)
    ticket.to_csv(folder / "invented-hedges.csv", mode="a", header=False, index=False)
    done = Treasury(load_study(folder))
    assert done.risk().cfar == pytest.approx(expected) and done.restore_policy().empty


def test_a_budget_that_names_a_firm_is_set_beside_its_share(folder):
    replace_in(folder / "study.toml", 'series = "wmt"', 'series = "wmt"\nmarket_value = 2e9')
    replace_in(folder / "study.toml", "as_of =", 'firm = "Walmart"\nas_of =')
    study = load_study(folder)
    business = business_from_budget(study, "Walmart")
    assert (business.buys, set(business.sells)) == (
        ("Oil",),
        {"Euro", "Pound", "Five-year Treasury"},
    )
    analysis, treasury = Analysis(study, Settings()), Treasury(study)
    oil = treasury.months_reflected(analysis).loc["Oil"]
    exposure = analysis.bands("Walmart").exposures["Oil"][:"2016-09-30"].iloc[-1]
    bill = -treasury.sensitivities().loc["Oil", "up_unhedged"] * 10 / 12
    assert oil["months"] == pytest.approx(-2e9 * exposure / bill)
    assert oil["low"] < oil["months"] < oil["high"]
