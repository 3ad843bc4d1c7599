"""A book on several sheets, and what is carried from one month to the next."""

import pytest

from data import DataError
from data.storage.library import Library
from data.study.study_file import revised
from data.treasury import read_budget
from tests.components.test_budget_editor import ABOUT, LINES, saved, understood
from tests.data.workbook_files import xlsx
from tests.support.budget_editor import (
    HISTORY,
    SWAP,
    TRADE_HEADINGS,
    Treasurer,
    history_file,
    workbook,
)

FX_HEADINGS = [
    "ID",
    "Market",
    "Type",
    "Side",
    "Volume",
    "Unit",
    "Per",
    "First",
    "Last",
    "Dealt",
    "Price unit",
]
FORWARD = ["F1", "USD", "Forward", "Buy", 1e5, "USD", "month", "Feb-26", "Jun-26", 1.24, "USD/EUR"]


@pytest.fixture
def library(tmp_path):
    return Library(folder=tmp_path)


def carried_by(outcome):
    return {"study": outcome.query["study"], "budget": "Budget"}


def strikes(library, outcome):
    hedges = read_budget(saved(library, outcome))["hedges"]
    return dict(zip(hedges["id"], hedges["strike"], strict=True))


@pytest.fixture
def two_sheets(library):
    """The outcome of saving a book whose fuel and currency deals have different headings."""
    user = understood(library)
    user.drop({"deals.xlsx": xlsx({"Deals": [TRADE_HEADINGS, SWAP], "FX": [FX_HEADINGS, FORWARD]})})
    user.press("Add to the trades: FX in deals.xlsx")
    user.press(fields={user.field("Dealt"): "strike"})
    assert "Not used: FX" not in user.text and "Not read" not in user.text
    return user.press()


def test_a_second_sheet_of_trades_counts_and_is_found_again_next_month(library, two_sheets):
    assert strikes(library, two_sheets) == {"S1": 690, "F1": 1.24}
    sheets = {
        "Matured": [FX_HEADINGS, ["F0", *FORWARD[1:]]],
        "FX": [FX_HEADINGS, ["F2", *FORWARD[1:]]],
        "Fuel, renamed": [TRADE_HEADINGS, ["S2", *SWAP[1:]]],
    }
    files = {"feb.xlsx": xlsx(sheets), "prices.csv": history_file("2026-01")}
    user = Treasurer(library, files, **carried_by(two_sheets))
    assert "Not used: Matured in feb.xlsx." in user.text
    assert strikes(library, user.press()) == {"S2": 690, "F2": 1.24}


def test_a_second_sheet_is_edited_in_its_own_grid_or_removed(library, two_sheets):
    user = Treasurer(library, **carried_by(two_sheets))
    user.press("Edit: Trades 2")
    user.press(grids={"hedges 2": [user.rows("hedges 2")[0] | {"strike": "1.26"}]})
    assert strikes(library, user.press()) == {"S1": 690, "F1": 1.26}
    user = Treasurer(library, **carried_by(two_sheets))
    user.press(fields={"source|hedges 2": "none"})
    assert strikes(library, user.press()) == {"S1": 690}


def test_lines_in_two_files_add_up(library):
    user = understood(library)
    vans = "line,market,direction,unit,2026-12,2027-01\nVans,Diesel,pay,t,100,100"
    user.drop({"plan.xlsx": workbook(), "vans.csv": vans.encode()})
    user.press("Add to the lines: vans.csv")
    assert "12,100 t of Diesel in 2026" in user.text
    given = read_budget(saved(library, user.press()))
    assert given["lines"]["line"].tolist() == ["Trucks", "Vans"]
    assert given["lines"]["2026-12"].tolist() == [1000, 100]


def test_notes_on_reading_are_shown_before_saving_and_not_on_every_page(library):
    user = understood(library)
    assert "the totals under 'Total' agree" in user.text
    assert read_budget(saved(library, user.press()))["notes"] == ()


@pytest.mark.parametrize("since", ["2025-06", "2025-12-30", "2026-01"])
def test_a_file_of_recent_prices_is_joined_to_the_stored_ones(library, since):
    first = carried_by(understood(library).press())
    user = Treasurer(library, {"new.csv": history_file("2026-01", since)}, **first)
    assert user.outcome.message == "new.csv is joined to the stored prices of Diesel and USD."
    history = read_budget(saved(library, user.press()))["history"]
    assert history["Diesel"].tolist() == HISTORY["Diesel"].tolist()
    assert history["USD"].tolist() == pytest.approx(1 / HISTORY["EURUSD"].to_numpy())


@pytest.mark.parametrize("prices", [HISTORY.loc["2026-01-15":], 1.5 * HISTORY.loc["2026-01":]])
def test_recent_prices_after_a_gap_or_a_jump_are_not_joined(library, prices):
    first = carried_by(understood(library).press())
    user = Treasurer(library, {"new.csv": prices.to_csv(index_label="Date").encode()}, **first)
    assert "does not continue the stored prices of Diesel and USD" in user.outcome.message
    assert "The last price of Diesel is from 2025-12-31." in user.text


def test_a_doubt_that_was_ticked_stays_ticked_until_its_cases_change(library):
    twins = [[name, *SWAP[1:4], 100, *SWAP[5:]] for name in ("S1", "S2", "S3")]
    user = understood(library, twins[:2])
    first = carried_by(user.press(fields=user.all_ticked))
    prices = {"prices.csv": history_file("2026-01")}
    user = Treasurer(library, {"feb.xlsx": workbook(twins)} | prices, **first)
    with pytest.raises(DataError, match="Is a trade entered twice"):
        user.press()
    user = Treasurer(library, {"feb.xlsx": workbook(twins[:2], 900)} | prices, **first)
    assert user.press().path == "/cash-flow"


@pytest.mark.parametrize("typed", ["31/12/2025", "12/31/2025", "31.12.2025", "December 31, 2025"])
def test_the_date_is_taken_as_people_write_it(library, typed):
    user = Treasurer(library, {"a.csv": f"{LINES}Vans,Diesel,pay,t,1,1".encode()})
    user.press(fields=ABOUT | {"as_of": typed})
    assert user.fields["as_of"] == "31 Dec 2025"
    with pytest.raises(DataError, match="Write 2 Jan 2026 or 1 Feb 2026"):
        user.press(fields={"as_of": "02/01/2026"})
    assert user.fields["as_of"] == "31 Dec 2025"


def test_a_strike_without_a_unit_is_proposed_in_that_of_its_market(library):
    user = understood(library)
    user.drop({"deals.xlsx": xlsx({"Deals": [TRADE_HEADINGS[:-1], SWAP[:-1]]})})
    assert user.fields[user.field("price unit of 'Diesel'")] == "USD/t"


def test_a_comment_on_a_slide_stays_with_its_month(library):
    first = carried_by(understood(library).press())
    entry = library.entry(first["study"])
    deck = {"comments": [{"slide": "cash-answer", "text": "A mild winter", "budget": "Budget"}]}
    library.save(entry, entry.revision(), revised(entry.spec(), deck=deck), entry.files())
    user = Treasurer(library, {"prices.csv": history_file("2026-01")}, **first)
    (comment,) = saved(library, user.press()).spec.deck.comments
    assert comment.budget == "Budget as of 2025-12-31"


def test_a_warning_of_the_reader_stands_out_before_saving(library):
    user = understood(library)
    gap = "line,market,direction,unit,2026-01,2026-02,2026-04\nVans,Diesel,pay,t,9,9,9"
    user.drop({"plan.xlsx": workbook(), "vans.csv": gap.encode()})
    user.press("Add to the lines: vans.csv")
    notices = [str(node) for node in user.nodes if "notice" in getattr(node, "className", "")]
    assert any("vans.csv has no column for" in notice for notice in notices)
