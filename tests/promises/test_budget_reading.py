"""The answers that a study keeps on its budget's tables must keep their meaning."""

import shutil
import tomllib
from pathlib import Path

from data import load_study
from data.study.study_file import write_study
from data.study.treasury_schema import ReadingSpec
from data.treasury import read_budget
from tests.data.budget_files.reading import workbook
from tests.support.builders import make_prices

STUDY = Path(__file__).with_name("format-1-budget-reading.toml")
PLAN = "line;market;Q1 FY22\nŁódź;Diesel;1.500\nRebate;Diesel;-300\nTotal diesel;Diesel;900"
TRADES = [
    ["Firm", "Dealer", "Market", "Type", "Volume", "Unit", "From", "To", "Level", "Quote"],
    ["North", "A", "Oil", "Fix", 600, "t", "01/04/2021", "01/06/2021", 500, "USD/t"],
    ["South", "B", "Oil", "Fix", 900, "t", "01/04/2021", "01/06/2021", 510, "USD/t"],
]


def test_a_study_with_every_answer_opens_whole_and_is_written_back_whole(tmp_path):
    make_prices(800, columns=list("abc")).to_csv(tmp_path / "prices.csv")
    (tmp_path / "plan.csv").write_text(PLAN, "cp1250")
    (tmp_path / "curve.csv").write_text("market,price_unit,Dec,Jan\nDiesel,USD/t,520,530")
    (tmp_path / "book.xlsx").write_bytes(workbook(Old=TRADES[:1], Trades=TRADES))
    (tmp_path / "policy.csv").write_text("market,from_month,to_month,minimum\nDiesel,1,6,0.4")
    study = load_study(shutil.copy(STUDY, tmp_path))
    stated = tomllib.loads(STUDY.read_text("utf-8"))
    assert tomllib.loads(write_study(study.spec).decode()) == stated
    assert set().union(*stated["budgets"][0]["reading"].values()) == set(ReadingSpec.model_fields)
    budget = read_budget(study)
    assert budget["lines"][["line", "direction", "unit", "2021-04"]].to_numpy().tolist() == [
        ["Łódź", "pay", "thousand t", 500],
        ["Rebate", "receive", "thousand t", 100],
    ]
    assert budget["prices"]["2022-01"].tolist() == [530]
    assert budget["hedges"].to_numpy().tolist() == [
        [
            *("Crude swap 2021-04", "Crude", "swap", "buy", 600, "t", "total"),
            *("2021-04", "2021-06", 500, "USD/t", "Diesel"),
        ]
    ]
    assert budget["policy"]["minimum"].tolist() == [0.4]
