"""Sheets as treasurers keep them, which could be read to a wrong number without a word."""

import pytest

from data import DataError
from tests.data.budget_files.reading import read, rows, says, workbook

HEAD = "Line,Market,Direction,Unit,Jan-26,Feb-26"
TRADES = "Id,Currency,Type,Side,Notional,Start,Maturity,Rate,Quote,Per"


def names(reading):
    return [row["line"] for row in rows(reading)]


@pytest.mark.parametrize(
    "table",
    [
        "Line,Currency,Jan-26,Feb-26\nSales,USD,100,30\nCosts,USD,-40,-45\nNet USD,USD,60,-15",
        f"{HEAD}\nSales,USD,in,USD,100,90\nCosts,USD,out,USD,40,45\nNet cash,USD,in,USD,60,45",
        f"{HEAD}\nNet cash,USD,in,USD,60,45\nSales,USD,in,USD,100,90\nCosts,USD,out,USD,40,45",
    ],
)
def test_a_net_row_is_not_counted_again(table):
    reading = read("lines", table)
    assert names(reading) == ["Sales", "Costs"] and says(reading, "is a total and is not counted")


def test_a_net_line_that_is_no_sum_counts():
    table = f"{HEAD}\nFees,USD,in,USD,100,90\nCosts,USD,out,USD,40,45\nNet sales,USD,in,USD,60,70"
    reading = read("lines", table)
    assert names(reading) == ["Fees", "Costs", "Net sales"] and not reading.notes


def test_a_row_of_averages_is_no_trade():
    deal = "USD,fwd,buy,{},Jan-26,Jan-26,1.14,USD/EUR,month"
    table = f"{TRADES}\n1,{deal.format(5)}\n2,{deal.format(7)}\nAverage,{deal.format(12)}"
    assert [row["id"] for row in rows(read("hedges", table))] == ["1", "2"]


@pytest.mark.parametrize(
    ("name", "amounts"),
    [
        ("All fuel", "140,155"),
        ("of which hedged", "70,80"),
        ("Cumulative", "9,9"),
        ("North", "5,5"),
    ],
)
def test_a_line_that_may_repeat_others_is_asked_about(name, amounts):
    table = f"{HEAD}\nNorth,Diesel,pay,t,100,110\nSouth,Diesel,pay,t,40,45\n"
    table += f"{name},Diesel,pay,t,{amounts}"
    reading = read("lines", table)
    assert len(rows(reading)) == 3 and "counts as well" in reading.notes[0]
    assert [query.subject for query in reading.open] == [(name,)]
    assert names(read("lines", table, totals={name: "leave out"})) == ["North", "South"]
    assert not read("lines", table, totals={name: "count"}).notes


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        (f"{HEAD}\nRent ('000),USD,pay,USD,4,4", "thousand USD"),
        (f"{HEAD}\nRent (USD m),USD,pay,USD,4,4", "million USD"),
        ("Line,Market,Direction,Unit ('000),Jan-26\nRent,USD,pay,USD,4", "thousand USD"),
        ("Line (USD m),Market,Direction,Unit,Jan-26\nRent,USD,pay,USD,4", "million USD"),
        ("Line,Currency (m),Direction,Jan-26\nRent,USD,pay,4", "million USD"),
        (f"Figures x1000\n{HEAD}\nRent,USD,pay,USD,4,4", "thousand USD"),
        (f"Amounts in k\n{HEAD}\nRent,USD,pay,USD,4,4", "thousand USD"),
        (f"in mill. USD\n{HEAD}\nRent,USD,pay,USD,4,4", "million USD"),
        (f"Plant K, max 1000 staff\n{HEAD}\nRent,USD,pay,USD,4,4", "USD"),
        (f"{HEAD}\nLoan (USD 900 million),USD,pay,USD,4,4", "USD"),
    ],
)
def test_a_scale_is_taken_wherever_it_stands(table, unit):
    assert rows(read("lines", table))[0]["unit"] == unit


def test_a_scale_on_the_tab_is_taken():
    content = workbook(**{"Budget USD m": [HEAD.split(","), ["Rent", "USD", "pay", "USD", 4, 4]]})
    assert rows(read("lines", content))[0]["unit"] == "million USD"


def test_a_name_and_a_unit_that_disagree_are_refused():
    with pytest.raises(DataError, match="in t, but its name says million USD"):
        read("lines", f"{HEAD}\nFuel (USD m),Diesel,pay,t,4,4")


def test_a_number_that_is_only_shown_in_thousands_is_not_scaled_again():
    table = [HEAD.split(","), ["Rent", "USD", "pay", "USD", (22e6, "#,##0,"), (22e6, "#,##0")]]
    assert rows(read("lines", workbook(Budget=table)))[0]["2026-01"] == 22e6
    with pytest.raises(DataError, match="number format"):
        read("lines", workbook(Budget=[["In thousands"], *table]))


def test_one_year_above_a_fiscal_years_months_is_asked_about():
    table = ",,,,2026,,\nLine,Market,Direction,Unit,Nov,Dec,Jan\nFuel,Diesel,pay,t,1,2,3"
    assert [query.key for query in read("lines", table).open] == ["year"]
    assert rows(read("lines", table, year=2026))[0]["2027-01"] == 3


def test_a_kept_year_that_the_title_contradicts_gets_the_first_note():
    table = "Budget 2028\nLine,Market,Direction,Unit,Jan,Feb\nFuel,Diesel,pay,t,1,2"
    assert "its title names 2028" in read("lines", table, year=2026).notes[0]
    assert not says(read("lines", table, year=2028), "its title names")


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ("Line,Market,Direction,Unit,31-Mar-26,30-Jun-26\nFuel,Diesel,pay,t,9,8", "no column for"),
        (f"{HEAD},Mar-26\nLoan,SOFR,pay,USD,900,,700", "no balance for 2026-02"),
        ("EUR equivalent\nLine,Currency,Direction,Jan-26\nSales,USD,in,48", "convert them back"),
    ],
)
def test_doubtful_lines_get_the_first_note(table, warning):
    assert warning in read("lines", table).notes[0]


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("1,USD,fwd,buy,6,2025-10-01,2026-03-31,1.14,USD/EUR,total", "only at maturity"),
        ("1,USD,swap,buy,6,2026-01-01,2027-01-01,1.14,USD/EUR,month", "counts in full"),
        ("1,USD,swap,buy,6,2025-12-31,2026-06-30,1.14,USD/EUR,month", "counts in full"),
        ("Closed out\n1,USD,fwd,buy,6,Jan-26,Jan-26,1.14,USD/EUR,month", "not live"),
    ],
)
def test_doubtful_trades_get_the_first_note(row, warning):
    assert warning in read("hedges", f"{TRADES}\n{row}").notes[0]


@pytest.mark.parametrize(
    ("written", "unit"), [("GBp/therm", "GBX/therm"), ("USd/lb", "USc/lb"), ("gbp/t", "GBP/t")]
)
def test_pence_and_cents_are_told_by_their_letter_case(written, unit):
    assert (
        rows(read("prices", f"market,price_unit,budget\nDiesel,{written},80"))[0]["price_unit"]
        == unit
    )


@pytest.mark.parametrize("unit", ["litres/month", "l per month"])
def test_a_unit_may_say_that_the_volume_is_each_months(unit):
    head = "Market,Type,Side,Volume,Unit,Period,Strike,Quote"
    (trade,) = rows(read("hedges", f"{head}\nDiesel,swap,buy,500,{unit},Q1 26,0.6,USD/l"))
    assert (trade["unit"], trade["per"]) == ("l", "month")


def test_a_policy_with_months_across_is_refused_with_the_cure():
    with pytest.raises(DataError, match="Give each band a row"):
        read("policy", "Market,1-12,13-24\nDiesel,60-85%,20-60%")
