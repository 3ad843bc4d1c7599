"""What changed, the treasury slides and the treasury sheets."""

import datetime
import io

import pytest
from python_calamine import CalamineWorkbook

from components import reports
from components.core.budget_view import budget_view
from components.core.view import View
from components.pages.cash_flow import PAGE
from components.pages.hedge_book import PAGE as HEDGE_BOOK
from components.reports.deck import share, treasury
from components.text.topics import trades
from data.storage.library import Library
from tests.support.builders import make_prices

STUDY = """
format = 1
name = "Mill"
currency = "USD"
frequency = "weekly"
series.share = { file = "prices.csv", column = "share" }
series.oil = { file = "prices.csv", column = "oil" }
markets = [{ name = "Oil", series = "oil", price_unit = "USD/bbl" }]
"""
FIRMS = """
factors = [{ name = "Crude", category = "commodity", series = "oil" }]
firms = [{ name = "Acme", series = "share" }, { name = "Peer", series = "share" }]
"""
BUDGET = """
[[budgets]]
name = "{}"
as_of = {}
lines = "lines.csv"
prices = "forwards.csv"
policy = "policy.csv"
hedges = "{}.csv"
"""
HEDGES = "id,market,type,side,volume,unit,per,first,last,strike,price_unit\n"
OLD = "S1,Oil,swap,buy,2000,bbl,month,2022-01,2022-03,100,USD/bbl\n"
NEW = "=S2,Oil,swap,buy,3000,bbl,month,2022-02,2022-03,100,USD/bbl\n"
FILES = {
    "lines": "line,market,direction,unit,2022-01,2022-02,2022-03\nFuel,Oil,pay,bbl,10000,10000,10000\n",
    "forwards": "market,price_unit,budget,volatility,2022-01\nOil,USD/bbl,100,30%,100\n",
    "policy": "market,from_month,to_month,minimum,maximum\nOil,1,12,60%,90%\n",
    "old": HEDGES + OLD,
    "new": HEDGES + OLD + NEW,
}


@pytest.fixture
def view_of(tmp_path):
    """A budget in two versions. ``of_both`` are further keys of each."""
    prices = make_prices(700, columns=("share", "oil"))
    prices["oil"] *= 100 / prices["oil"]["2021-12-31"]
    prices.to_csv(tmp_path / "prices.csv", index_label="date")
    for name, text in FILES.items():
        (tmp_path / f"{name}.csv").write_text(text)

    def made(query="", top="", of_both="", as_of="2022-01-31"):
        newer = BUDGET.format("Plan", as_of, "new") + f'previous = "First"\n{of_both}'
        older = BUDGET.format("First", "2021-12-31", "old") + of_both
        (tmp_path / "study.toml").write_text(STUDY + top + newer + older)
        return View(Library(tmp_path / "study.toml"), query, patient=True)

    return made


def block(page, key, view):
    return next(each for each in page.blocks if each.key == key).build(view)


def workbook(view):
    book = CalamineWorkbook.from_filelike(io.BytesIO(reports.report(view, "xlsx")))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def rows(sheet):
    header, *body = sheet[3:]
    return [dict(zip(header, row, strict=True)) for row in body]


def test_the_tab_names_the_causes_and_the_new_trade(view_of):
    view = view_of("tab=changes")
    told = PAGE.answer(view)
    assert told.headline.startswith("Since 31 Dec 2021, cash flow at risk has fallen from $")
    assert "time took off" in told.headline and "ew trades took off" in told.headline
    assert told.detail.endswith("1 trade is new.")
    start, *steps, end = block(PAGE, "bridge", view).data["cfar"]
    assert (start, end) == (view_of("budget=First").treasury.risk().cfar, view.treasury.risk().cfar)
    assert start + sum(steps) == pytest.approx(end)
    # What is left open goes from 8,000 barrels a month to 5,000.
    assert end / (end - steps[-1]) == pytest.approx(5 / 8)
    assert block(PAGE, "changed-trades", view).data["id"].tolist() == ["=S2"]


@pytest.mark.parametrize(
    ("query", "as_of", "opening"),
    [
        ("budget=First", "2022-01-31", "This is the budget’s first version"),
        ("budget=First&date=2022-02-15", "2022-01-31", "Since 31 Dec 2021"),
        ("date=2022-02-15", "2022-01-31", "Since 31 Dec 2021"),
        ("date=2022-02-15&against=Plan", "2022-01-31", "Since 31 Jan 2022"),
        ("", "2021-12-31", "Since the earlier version of 31 Dec 2021"),
    ],
)
def test_what_a_budget_is_compared_with(view_of, query, as_of, opening):
    view = view_of(f"tab=changes&{query}", as_of=as_of)
    assert PAGE.answer(view).headline.startswith(opening)
    for each in PAGE.blocks:
        if each.tab == "changes":
            assert each.build(view).body is not None or each.key == "versions" or "first" in opening


@pytest.mark.parametrize(
    ("query", "firm", "expected"),
    [
        ("", "", "Plan"),
        ("firm=Peer", "", None),
        ("firm=Peer&budget=Plan", "", "Plan"),
        ("firm=Peer", "Peer", "Plan"),
        ("", "Peer", None),
        ("budget=Plan", "Peer", None),
        ("date=2022-01-15", "Acme", "First"),
        ("date=2021-06-30", "Acme", None),
    ],
)
def test_which_budget_belongs_in_a_firms_report(view_of, query, firm, expected):
    view = view_of(query, FIRMS, f'firm = "{firm}"\n' if firm else "")
    found = budget_view(view)
    assert (found and found.treasury.spec.name) == expected


def test_every_slide_is_made_without_a_share(view_of):
    view = budget_view(view_of())
    slides = {topic.name: topic.build(view) for topic in treasury.running_order(view)}
    assert list(slides) == [topic.name for topic in treasury.TOPICS]
    assert slides["cash-cover"].headline == "The book is outside policy for Oil."
    assert ", mainly through " in slides["cash-change"].headline
    assert slides["cash-sensitivities"].plot.data.iloc[0, 0] == -100_000
    assert slides["cash-trades"].headline.startswith(
        "Restoring the policy takes 2 trades in 1 strip"
    )
    assert slides["cash-trades"].table[1:] == [
        ["Buy a swap on Oil", "Feb 2022 to Mar 2022", "2,000 bbl in all", "100 USD/bbl"]
    ]
    assert "Data sources" in slides["cash-about"].notes
    first = budget_view(view_of("budget=First&ticket=least"))
    slides = {topic.name: topic.build(first) for topic in treasury.running_order(first)}
    assert "cash-change" not in slides
    assert slides["cash-trades"].table[1][2] == "21,000 bbl in all"  # up to the policy's 90%


def test_the_workbook_holds_numbers_without_a_share(view_of):
    view = view_of()
    book = workbook(view)
    assert len(book) == 13 and view.query.notices == []
    summary = {row["Measure"]: row["With hedges"] for row in rows(book["Cash flow at risk"])}
    assert summary["Cash flow at risk, USD"] == pytest.approx(view.treasury.risk().cfar)
    assert [row["Cover"] for row in rows(book["Cover by month"])] == [0.5, 0.5]
    assert [(row["First"], row["Volume"]) for row in rows(book["Proposed trades"])] == [
        (datetime.date(2022, month, 1), 1000) for month in (2, 3)
    ]
    assert rows(book["Trades that changed"])[0]["Id"] == "=S2"
    (oil,) = rows(book["Instruments alone"])
    assert (oil["Change if up, USD"], oil["Change if down, USD"]) == pytest.approx((1e5, -1e5))
    assert "no claim of compliance" in book["Instruments alone"][2][0]


def test_the_workbook_follows_the_presenter(view_of):
    wishes = """
    deck.order = ["cash-change"]
    deck.hidden = ["cash-trades", "cash-about"]
    deck.comments = [{ slide = "cash-change", text = "As agreed in January." }]
    """
    book = workbook(view_of(top=wishes))
    assert list(book)[:2] == ["What changed", "Trades that changed"]
    assert "Proposed trades" not in book and "About the budget" in book
    assert book["What changed"][2][0].endswith("As agreed in January.")


def test_the_comment_on_a_hidden_slide_stays_out_of_the_workbook(view_of):
    comment = 'deck.comments = [{ slide = "cash-about", text = "Not for the bank." }]\n'
    assert "Not for the bank." in str(workbook(view_of(top=comment)))
    hidden = 'deck.hidden = ["cash-about"]\n'
    assert "Not for the bank." not in str(workbook(view_of(top=comment + hidden)))


def test_a_pack_without_a_slide_on_the_share_is_named_after_the_budget(view_of):
    assert reports.file_name(view_of(top=FIRMS)).startswith("Acme risk")
    hidden = f"deck.hidden = {[topic.name for topic in share.TOPICS]}\n"
    assert reports.file_name(view_of(top=FIRMS + hidden)) == "Plan cash flow at risk 2022-01-31"


def test_the_first_slide_says_if_there_are_no_budget_prices(view_of, tmp_path):
    def basis():
        return treasury.TOPICS[0].build(budget_view(view_of())).stats[0].note

    assert basis().startswith("Budgeted outflow")
    forwards = "market,price_unit,volatility,2022-01\nOil,USD/bbl,30%,100\n"
    (tmp_path / "forwards.csv").write_text(forwards)
    assert basis() == "No budget prices: against those of 31 Jan 2022, unhedged"


def test_the_hedge_book_writes_money_as_money_and_dates_as_words():
    view = View(Library(), "date=2016-12-31", patient=True)
    # The loan falls evenly from $294m to $278m in the months that are left.
    assert "pays on $286m" in str(block(HEDGE_BOOK, "markets", view).body)
    assert "The forwards of 30 Sep 2016" in " ".join(view.treasury.notes())
    assert trades.rough_volume(719_950, "t", "commodity") == "720,000 t"


def test_a_full_hedge_without_a_policy_reads_sensibly(view_of, tmp_path):
    (tmp_path / "new.csv").write_text(HEDGES + OLD.replace("2000", "10000"))
    (tmp_path / "policy.csv").write_text(FILES["policy"].replace("1,12", "20,24"))
    view = budget_view(view_of())
    topics = {topic.name: topic for topic in treasury.running_order(view)}
    assert "cash-trades" not in topics
    assert "is on budget. The hedges leave no" in topics["cash-fan"].build(view).headline
    change = topics["cash-change"].build(view)
    assert "to $0, mainly through changes to the hedges." in change.headline
    assert change.reading.endswith("Expected cash is still on budget.")
