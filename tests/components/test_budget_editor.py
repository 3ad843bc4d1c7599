import datetime
from collections import Counter

import pandas as pd
import pytest

from app import create_app
from components.core.actions import VIEWING, Request
from components.core.treasury import Treasury
from components.core.view import View
from components.pages.data import studies
from components.pages.data.budget import actions, screen, template
from components.shell import lacking
from data import DataError, load_study
from data.storage.library import Library
from data.study.study_file import revised
from data.treasury import read_budget
from tests.data.workbook_files import xlsx
from tests.support.budget_editor import (
    HISTORY,
    SWAP,
    TRADE_HEADINGS,
    Treasurer,
    history_file,
    workbook,
)
from tests.support.builders import make_prices, write_study
from tests.support.mock_services import made_up, mock_services

ABOUT = {"name": "Nordhaul", "currency": "eur", "as_of": "2025-12-31"}
LINES = "line,market,direction,unit,2026-01,2026-02\n"


@pytest.fixture
def library(tmp_path):
    return Library(folder=tmp_path)


def understood(library, trades=(SWAP,)):
    """A draft with every question on its tables and markets answered."""
    user = Treasurer(library, {"plan.xlsx": workbook(trades), "prices.csv": history_file()})
    user.press(fields=ABOUT | {user.field("Agreed at"): "strike"})
    user.press(fields={"market|unit|Diesel": "USD/t"})
    return user


def saved(library, outcome):
    assert outcome.path == "/cash-flow", outcome.message
    return load_study(library.entry(outcome.query["study"]).path)


@pytest.fixture
def first(library):
    """What the buttons of a saved budget carry."""
    return {"study": understood(library).press().query["study"], "budget": "Budget"}


def test_two_spreadsheets_become_a_study_without_a_share(library):
    user = understood(library)
    # 12,000 t at $700, and 1.25 dollars to the euro.
    assert "You pay for 12,000 t of Diesel in 2026, about €6.72m." in user.text
    assert "1 trade covers 50% of Diesel" in user.text
    assert list(library.entries()) == ["sample"]
    study = saved(library, user.press())
    assert (study.spec.name, study.spec.currency, study.firms) == ("Nordhaul", "EUR", ())
    assert study.levels[study.spec.exchange_rates["USD"]].iloc[-1] == pytest.approx(0.8)
    assert not list((library.folder / "drafts").iterdir())


def test_next_month_needs_no_answer_and_keeps_the_old_version(library, first):
    trades = [SWAP, ["S2", *SWAP[1:4], 200, *SWAP[5:]]]
    files = {"deals.xlsx": workbook(trades, with_lines=False), "new.csv": history_file("2026-02")}
    user = Treasurer(library, files, **first)
    assert user.outcome.message == "The prices of Diesel and USD now come from new.csv."
    assert "Carried over from 31 Dec 2025, since no new file has them: the lines." in user.text
    study = saved(library, user.press())
    assert user.outcome.query["tab"] == "changes"
    new, old = study.spec.budgets
    assert (str(new.as_of), new.previous) == ("2026-01-31", "Budget as of 2025-12-31")
    assert [len(read_budget(study, each.name)["hedges"]) for each in (new, old)] == [2, 1]
    view = View(library, f"study={first['study']}")
    assert "31 Jan 2026" in str(studies.start(view).body)
    actions.delete_version(Request(view, first | {"revision": view.revision}, {}))
    assert not (study.path.parent / new.hedges).exists()
    assert load_study(study.path).spec.budgets == (old.model_copy(update={"name": "Budget"}),)


def test_a_price_file_of_something_else_replaces_nothing(library, first):
    user = Treasurer(
        library, {"other.csv": (2 * HISTORY).to_csv(index_label="Date").encode()}, **first
    )
    assert "does not continue the stored prices of Diesel and USD" in user.outcome.message
    assert "The last price of Diesel is from 2025-12-31." in user.text


def test_saving_waits_for_an_answer_to_each_doubt(library):
    user = understood(library, [[*SWAP[:9], 2.1, "USD/t"]])
    assert "the strike is 2.1 USD/t, and Diesel is at 700." in user.text
    with pytest.raises(DataError, match=r"Is a price in another unit\? Correct it, or tick"):
        user.press()
    ticked = user.all_ticked
    user.drop({"plan.xlsx": workbook([[*SWAP[:9], 88, "USD/t"]])})
    with pytest.raises(DataError, match="another unit"):
        user.press(fields=ticked)  # That answer was about another strike.
    study = saved(library, user.press(fields=user.all_ticked))
    assert list(read_budget(study)["hedges"]["strike"]) == [88]


def test_a_fault_names_its_row_and_is_mended_in_the_grid(library):
    user = understood(library, [SWAP, ["S2", *SWAP[1:7], "Dec-26", "Mar-26", *SWAP[9:]]])
    assert "Deals" in user.text and "5: the first month is after the last. Swap them." in user.text
    user.press("Mend it here")
    rows = user.rows("hedges")
    rows[1] |= {"first": "2026-03", "last": "2026-12", "volume": "1,200", "per": "total"}
    with pytest.raises(DataError, match="Trades, row 2: “1,200” under Volume can be read in two"):
        user.press(grids={"hedges": rows})
    user.press(fields={"decimal": "point"}, grids={"hedges": rows})
    study = saved(library, user.press())
    assert list(read_budget(study)["hedges"]["volume"]) == [500, 1200]
    # The mapping outlives the edit.
    again = Treasurer(library, {"plan.xlsx": workbook()}, **user.outcome.query)
    assert "What was understood" in again.text


def test_a_file_that_cannot_be_read_loses_nothing_and_is_dropped_again(library):
    user = understood(library)
    user.drop({"plan.xlsx": workbook([[*SWAP[:2], "Knock-out swap", *SWAP[3:]]])})
    assert "Knock-out" in user.text and "What was understood" not in user.text
    assert user.drop({"photo.png": b"\x89PNG\r\n\x1a\n" + bytes(99)}).tone == "bad"
    user.drop({"plan.xlsx": workbook()})
    assert saved(library, user.press()).spec.name == "Nordhaul"


def test_a_change_is_shown_before_it_is_saved_in_place(library, first):
    user = Treasurer(library, **first)
    user.press("Add: Policy")
    band = {"market": "diesel", "from_month": "1", "to_month": "12", "minimum": "40%"}
    user.press(grids={"policy": [band]})
    outcome = user.press("Save in place of the last version", fields={"source|hedges": "none"})
    assert outcome.message.startswith("Nothing is saved yet") and "1 band, for Diesel" in user.text
    study = saved(library, user.press("Save in place of the last version"))
    assert len(study.spec.budgets) == 1 and set(Treasury(study).cover()["minimum"].dropna()) == {
        0.4
    }


def test_a_grid_that_is_only_looked_at_changes_no_file(library):
    user = Treasurer(library, study="sample", budget="Invented manufacturer")
    for title in ("Lines", "Prices", "Policy"):
        user.press(f"Edit: {title}")
    user.press()
    study = saved(library, user.press(fields=user.all_ticked | {"firm": "Chevron"}))
    new, old = study.spec.budgets
    assert new.table_files == old.table_files and (new.firm, old.firm) == ("Chevron", None)
    sample = load_study().spec
    assert study.spec.model_copy(update={"name": sample.name, "budgets": sample.budgets}) == sample


def test_a_version_saved_meanwhile_is_not_overwritten(library, first):
    slow, quick = Treasurer(library, **first), Treasurer(library, **first)
    quick.press(fields={"as_of": "2026-01-02"})
    quick.press()
    assert "Budget was changed elsewhere" in slow.text
    slow.press(fields={"budget_name": "Low case"})
    assert len(saved(library, slow.press()).spec.budgets) == 3


def test_the_catalogue_gives_prices_with_their_unit_and_a_failure_loses_nothing(library):
    lines = f"{LINES}Fuel,Kerosene,pay,t,10,10\nLoan,SOFR,pay,USD,9,9\nRent,US dollars,pay,USD,5,5"
    user = Treasurer(library, {"lines.csv": lines.encode()})
    user.press(fields=ABOUT)
    with mock_services() as mock:
        mock.fail("SOFR", times=1)
        assert "Try again, or drop a file" in user.press().message
        assert [name for name in user.fields if "source|SOFR" in name or "Kerosene" in name] == [
            "market|source|SOFR"
        ]
        user.press()
        user.press("Download newer prices")
        assert mock.count("DJFUELUSGULF") == 2
    study = saved(library, user.press(fields=user.all_ticked))
    fuel, rate = study.spec.markets
    assert (fuel.name, fuel.price_unit, fuel.barrels_per_tonne) == ("Kerosene", "USD/gal", 7.9)
    assert study.spec.series[rate.series].kind == "yield"
    dollar = study.levels[study.spec.exchange_rates["USD"]]
    assert dollar.iloc[-1] == pytest.approx(1 / made_up("DEXUSEU").dropna().iloc[-1])


@pytest.mark.parametrize(
    ("columns", "pounds_per_dollar"),
    [
        ({"USD_PER_GBP": 1.25}, 0.8),
        ({"USD rate": 1.25}, 0.8),
        ({"USD rate": 0.8}, 0.8),
        ({"EURUSD": 1.2, "EURGBP": 0.9}, 0.75),
    ],
)
def test_a_currency_comes_out_the_right_way_round(library, columns, pounds_per_dollar):
    rates = pd.DataFrame({name: HISTORY["EURUSD"] / 1.25 * at for name, at in columns.items()})
    lines = f"{LINES}Rent,USD,pay,USD,500,500".encode()
    user = Treasurer(library, {"a.csv": lines, "b.csv": rates.to_csv(index_label="Date").encode()})
    user.press(fields=ABOUT | {"currency": "GBP"})
    user.press()
    assert f"about £{1000 * pounds_per_dollar:.0f}." in user.text


def test_viewers_may_press_none_of_the_buttons():
    assert not VIEWING & {*screen.SCREEN.actions, *actions.STARTS}


def test_a_budget_is_typed_without_any_table_file(library):
    user = Treasurer(library, {"prices.csv": history_file()})
    user.press("Add: Lines", ABOUT)
    fuel = {"line": "=Vans", "market": "Diesel", "direction": "pay", "unit": "t", "2026-01": "10"}
    rent = fuel | {"line": "Rent", "market": "Dollars", "unit": "USD", "direction": "owe"}
    user.press(grids={"lines": [fuel, rent]})
    assert "Correct it in the grid. Write one of: pay, receive." in user.text
    user.press(grids={"lines": [fuel, rent | {"direction": "pay"}]})
    user.press(fields={"market|unit|Diesel": "USD/t"})
    lines = read_budget(saved(library, user.press()))["lines"]
    assert lines[["line", "market"]].to_numpy().tolist() == [["=Vans", "Diesel"], ["Rent", "USD"]]


@pytest.mark.parametrize(
    ("firm", "as_of", "underlying", "prices"),
    [
        ("Alaska", "2011-11-03", "crude oil", "BRENT in"),
        ("Volaris", "2016-12-31", "USGC jet 54", "The same as Jet fuel"),
        ("Volaris", "2018-12-31", "USGC jet 54", "The same as Jet fuel"),
    ],
)
def test_a_published_book_gives_its_stated_cover(library, shared, firm, as_of, underlying, prices):
    names = ("published-hedge-books.csv", "markets.csv")
    files = {name: (shared / "treasury" / name).read_bytes() for name in names}
    book = pd.read_csv(shared / "treasury" / names[0]).query("firm == @firm and as_of == @as_of")
    # The filings give no consumption. It follows from the first trade on each month.
    gallons, stated = {}, Counter()
    for trade in book.itertuples():
        months = pd.period_range(trade.start, trade.end, freq="M")
        for month in months:
            gallons.setdefault(str(month), trade.volume / trade.stated_cover / len(months))
            stated[month] += trade.stated_cover
    fuel = {"line": "Fuel", "market": "Jet fuel", "direction": "pay", "unit": trade.volume_unit}
    files["fuel.csv"] = pd.DataFrame([fuel | gallons]).to_csv(index=False).encode()

    user = Treasurer(library, files)
    rows = {user.field("'firm'"): f"only: {firm}", user.field("'as_of'"): f"only: {as_of}"}
    user.press(fields={"name": firm, "currency": "USD", "as_of": as_of} | rows)
    units = {"market|unit|Jet fuel": "USD/gal", f"market|unit|{underlying}": "USD/bbl"}
    per = {user.field("or their total"): "total"}
    user.press(fields=user.choice(underlying, prices) | units | per)
    if firm == "Alaska":
        assert user.fields[user.field("stand in for")] == "Jet fuel"
        user.press()
    study = saved(library, user.press())
    assert len(read_budget(study)["hedges"]) == len(book)
    cover = Treasury(study).cover().set_index("month")["cover"]
    expected = {month: share for month, share in stated.items() if str(month) > as_of[:7]}
    assert cover[list(expected)].to_dict() == pytest.approx(expected, abs=0.005)


def test_a_study_without_a_budget_leads_to_the_editor(tmp_path):
    prices = make_prices(600, columns=("share", "factor"), start="2023-10-02")
    prices["Bunker USD/t"] = prices["factor"]
    library = Library(write_study(tmp_path, prices), tmp_path / "data")
    view = View(library)
    assert "start-budget" in str(lacking.stand_in(view, "budget"))
    lines = f"{LINES}Bill,Bunker fuel,pay,t,10,10".encode()
    user = Treasurer(library, {"lines.csv": lines}, study=view.entry.key)
    user.press(fields={"as_of": "2025-12-31"})
    spec = saved(library, user.press()).spec
    assert spec.firms == view.study.spec.firms and spec.markets[0].price_unit == "USD/t"


@pytest.mark.parametrize("study", [{}, {"study": "sample"}])
def test_the_template_comes_back_in_and_its_examples_are_asked_about(library, study):
    client = create_app(data_dir=library.folder).server.test_client()
    content = client.get(template.PATH, query_string=study).data
    user = Treasurer(library, {"template.xlsx": content}, **study)
    about = {"budget_name": "Next"} if study else ABOUT
    user.press(fields=about | {"as_of": str(datetime.date.today().replace(day=1))})
    if not study:
        with mock_services():
            user.press()
    assert "Are the template’s examples still there?" in user.text and "Not used" not in user.text


def test_a_study_without_a_share_opens_on_its_cash_flow(library, first):
    shown = str(lacking.stand_in(View(library, f"study={first['study']}"), "shares", "/"))
    assert "At today’s forwards 2026 is" in shown and "no share price" not in shown


def test_a_second_sheet_of_trades_is_named_and_not_dropped_in_silence(library):
    deals = [TRADE_HEADINGS, SWAP]
    user = Treasurer(library, {"deals.xlsx": xlsx({"Fuel deals": deals, "More deals": deals})})
    assert "Not used: More deals in deals.xlsx." in user.text


def test_a_market_with_the_wrong_unit_is_chosen_again(library):
    user = Treasurer(library, {"a.csv": f"{LINES}Vans,Diesel,pay,t,1,1".encode()})
    user.drop({"prices.csv": history_file()})
    user.press(fields=ABOUT | {"currency": "USD"})
    user.press(fields={"market|unit|Diesel": "USD/MWh"})
    user.press("Change the prices of Diesel")
    user.press(fields={"market|unit|Diesel": "USD/t"})
    assert "You pay for 2 t of Diesel from Jan 2026 to Feb 2026, about $1.40k." in user.text


def test_the_tables_of_one_workbook_are_carried_over_one_by_one(library, first):
    entry = library.entry(first["study"])
    spec = entry.spec()
    old = spec.budgets[0]
    whole = {"name": old.name, "as_of": old.as_of, "workbook": old.lines, "reading": old.reading}
    library.save(entry, entry.revision(), revised(spec, budgets=[whole]))
    user = Treasurer(library, {"lines.csv": f"{LINES}Vans,Diesel,pay,t,1,2".encode()}, **first)
    study = saved(library, user.press(fields=user.all_ticked))
    assert list(read_budget(study)["hedges"]["id"]) == ["S1"]
    assert [each.workbook for each in study.spec.budgets] == [None, old.lines]
