"""A budget whose trades are in two files must keep all of them."""

import tomllib

from data import load_study
from data.study.study_file import write_study
from data.treasury import read_budget
from tests.support.builders import make_prices

STUDY = """
format = 1
name = "Two books"
currency = "EUR"
frequency = "weekly"
series.oil = { file = "prices.csv", column = "a" }
markets = [{ name = "Diesel", series = "oil", price_unit = "EUR/t" }]

[[budgets]]
name = "Plan"
as_of = 2021-03-31
lines = "plan.csv"
hedges = "north.csv"
reviewed = true

[[budgets.further]]
table = "hedges"
file = "south.csv"
reading.columns = { Agreed = "strike" }
"""
TRADE = """id,market,type,side,volume,unit,per,first,last,{},price_unit
{},Diesel,swap,buy,10,t,month,2021-04,2021-04,{},EUR/t"""


def test_further_sheets_are_read_with_their_own_answers_and_written_back(tmp_path):
    make_prices(800, columns=list("ab")).to_csv(tmp_path / "prices.csv")
    (tmp_path / "plan.csv").write_text("item,market,direction,unit,2021-04\nVans,Diesel,pay,t,50")
    (tmp_path / "north.csv").write_text(TRADE.format("strike", "N", 500))
    (tmp_path / "south.csv").write_text(TRADE.format("Agreed", "S", 510))
    (tmp_path / "study.toml").write_text(STUDY)
    study = load_study(tmp_path / "study.toml")
    assert tomllib.loads(write_study(study.spec).decode()) == tomllib.loads(STUDY)
    budget = read_budget(study)
    assert budget["hedges"][["id", "strike"]].to_numpy().tolist() == [["N", 500], ["S", 510]]
    assert budget["notes"] == ()
