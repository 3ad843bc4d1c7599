import datetime

import pytest

from data import DataError
from tests.data.budget_files.reading import read, rows, says, workbook

MONTHS = ("2026-01", "2026-02", "2026-03")
HEAD = "line,market,direction,unit"


def line(name, market, direction, unit, *amounts):
    named = {"line": name, "market": market, "direction": direction, "unit": unit}
    return named | dict(zip(MONTHS, amounts, strict=False))


FUEL = line("Fuel", "Diesel", "pay", "t", 1200, 1100.5, 900)
SALES = line("Sales", "USD", "receive", "thousand USD", 70, 80, 90)
LAYOUTS = {
    "titles, totals and footnotes": """
        Harbour Freight: budget for 2026
        Prepared by:,Treasury

        ITEM,Underlying,Pay/Receive,UoM,Jan-26,Feb-26,Mar-26,Q1 2026,Total
        Purchases
        Fuel,DIESEL,Outflow,tonnes,"1,200","1,100.5",900,"3,200.5","3,201"
        Subtotal,,,,"1,200","1,100.5",900,,

        Sales,usd,In,$'000,70,80,90,240,240
        * Before rebates, as agreed in March""",
    "semicolons": """
        Position;Markt;Richtung;Einheit;01.01.2026;01.02.2026;01.03.2026
        Fuel;Diesel;Ausgabe;t;1.200;1.100,5;900
        Sales;USD;Einnahme;TUSD;70;80;90""",
    "month-first days": f"""
        {HEAD},1/1/26,2/1/26,3/1/26
        Fuel,Diesel,pay,t,1200,1100.5,900
        Sales,USD,receive,USD thousands,70,80,90""",
    "months down": """
        Budget 2026
        line,Fuel,Sales
        market,Diesel,USD
        direction,pay,receive
        unit,t,kUSD
        Jan 2026,1200,70
        Feb 2026,1100.5,80
        Mar 2026,900,90
        Total,3200.5,240
        Source: treasury""",
    "long form": f"""
        {HEAD},Month,Amount
        Fuel,Diesel,pay,t,2026-01-31,1200
        Sales,USD,receive,k USD,2026-01-31,70
        Fuel,Diesel,pay,t,2026-02-28,1100.5
        Fuel,Diesel,pay,t,2026-03-31,900
        Sales,USD,receive,k USD,2026-02-28,80
        Sales,USD,receive,k USD,2026-03-31,90
        Fuel,Diesel,pay,t,Total,3200.5""",
    "year and month apart": f"""
        {HEAD},Year,Month,Value
        Fuel,Diesel,pay,t,2026,1,1200
        Fuel,Diesel,pay,t,2026,Feb,1100.5
        Fuel,Diesel,pay,t,2026,March,900
        Sales,USD,receive,USD 000s,2026,1,70
        Sales,USD,receive,USD 000s,2026,2,80
        Sales,USD,receive,USD 000s,2026,3,90""",
    "the year above the months": f"""
        {HEAD},2026,,
        ,,,,Jan,Feb,Mar
        Fuel,Diesel,pay,t,1200,1100.5,900
        Sales,USD,receive,USD (000),70,80,90""",
    "the year above the whole header": f"""
        ,,,,2026,,
        {HEAD},Jan,Feb,Mar
        Fuel,Diesel,pay,t,1200,1100.5,900
        Sales,USD,receive,USD (000),70,80,90""",
    "brackets": """
        line,market,unit,2026 01,2026 02,2026 03
        Fuel,Diesel,t,(1200),(1100.5),-900
        Sales,USD,thousands of USD,70,80,90""",
    "signs beside a direction": f"""
        {HEAD},Jan-26 Act,Feb-26 F,Mar-26 Budget
        Fuel,Diesel,pay,t,-1200,-1100.5,-900
        Sales,USD,receive,thousand USD,$70,$80,$90""",
    "sections for a direction": """
        line,market,unit,2026-01,2026-02,2026-03
        Payments
        Fuel,Diesel,t,1200 t,1100.5 t,900 t
        Receipts
        Sales,USD,thousand USD,70,80,90""",
    "scales in the title": f"""
        Budget 2026 (USD in thousands)
        {HEAD},2026-01,2026-02,2026-03
        Fuel,Diesel,pay,t,1200,1100.5,900
        Sales,USD,receive,USD,70,80,90""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_lines(layout):
    assert rows(read("lines", LAYOUTS[layout], scale="ones")) == [FUEL, SALES]


def test_what_is_not_counted_is_named():
    found = read("lines", LAYOUTS["titles, totals and footnotes"])
    assert says(found, "line 7 is a total and is not counted. It agrees with line 6")
    assert says(found, "the totals under 'Q1 2026' and 'Total' agree")
    assert says(found, "line 10 ('* Before rebates")
    assert list(found.tables["lines"].index) == ["file, line 6", "file, line 9"]


def test_a_total_that_disagrees_is_told_and_not_counted():
    found = read("lines", f"{HEAD},Jan-26,Feb-26,Total\nA,USD,pay,USD,10,20,45\nTotal,,,,15,20,")
    assert rows(found) == [line("A", "USD", "pay", "USD", 10, 20)]
    assert says(found, "it has 15 under 'Jan-26', and those above add up to 10")
    assert says(found, "line 2 has 45, but its months add up to 30")


@pytest.mark.parametrize(
    ("last", "count"),
    [
        ("Total fuel,Diesel,pay,t,30,50", 2),
        (",,,,30,50", 2),
        ("Net,,,,-30,-50", 2),
        ("TotalEnergies,Diesel,pay,t,30,50", 3),
        ("Total,Diesel,pay,t,20,30", 3),
        ("Total sales,USD,receive,USD,7,8", 3),
        ("Net sales,USD,receive,USD,30,50", 3),
    ],
)
def test_a_line_may_be_called_total(last, count):
    text = f"{HEAD},2026-01,2026-02\nA,Diesel,pay,t,10,20\nB,Diesel,pay,t,20,30\n{last}"
    assert len(rows(read("lines", text))) == count


def test_a_row_that_may_be_a_total_is_asked_about():
    text = f"{HEAD},2026-01\nA,Diesel,pay,t,10\nB,Diesel,pay,t,20\nTotal fuel,Diesel,pay,t,35"
    (query,) = read("lines", text).open
    assert query.subject == ("Total fuel",) and says(read("lines", text), "counts as a line")
    assert len(rows(read("lines", text, totals={"total fuel": "leave out"}))) == 2


def test_amounts_are_spread_and_balances_are_held():
    found = read(
        "lines", f"{HEAD},Q1-26,2Q26,H2 2026,2027\nF,Diesel,pay,t,3,6,18,48\nL,SOFR,pay,USD,9,8,7,6"
    )
    fuel, loan = found.tables["lines"].iloc[:, 4:].to_numpy().tolist()
    assert fuel == 3 * [1] + 3 * [2] + 6 * [3] + 12 * [4]
    assert loan == 3 * [9] + 3 * [8] + 6 * [7] + 12 * [6]
    assert says(found, "'Q1-26' (2026-01 to 2026-03), is spread evenly")
    assert says(found, "a balance for several months")


@pytest.mark.parametrize(
    ("heading", "first", "last"),
    [
        ("FY27", "2026-04", "2027-03"),
        ("2026/27", "2026-04", "2027-03"),
        ("Q1 FY27", "2026-04", "2026-06"),
        ("FY2026-27 Q4", "2027-01", "2027-03"),
    ],
)
def test_a_fiscal_year_needs_its_end(heading, first, last):
    text = f"{HEAD},{heading}\nF,Diesel,pay,t,12"
    assert not read("lines", text).tables and read("lines", text).open[0].key == "year_ends"
    months = list(read("lines", text, year_ends=3).tables["lines"])[4:]
    assert (months[0], months[-1]) == (first, last)


def test_months_without_a_year_are_asked_about_and_run_into_the_next():
    text = f"Plan 2026\n{HEAD},Nov,Dec,Jan\nF,Diesel,pay,t,1,2,3"
    assert read("lines", text).open[0].suggested == "2026"
    months = list(read("lines", text, year=2026).tables["lines"])[4:]
    assert months == ["2026-11", "2026-12", "2027-01"]


def test_a_column_for_each_line_needs_only_its_direction():
    text = "Month,Diesel (t),USD ('000)\nJan-26,5,7\nFeb-26,6,8"
    assert [query.subject for query in read("lines", text).open] == [
        ("Diesel", "direction"),
        ("USD", "direction"),
    ]
    said = {"Diesel": {"direction": "pay"}, "USD": {"direction": "receive"}}
    assert rows(read("lines", text, fill_for=said)) == [
        line("Diesel", "Diesel", "pay", "t", 5, 6),
        line("USD", "USD", "receive", "thousand USD", 7, 8),
    ]


def test_a_row_with_both_signs_becomes_two_lines():
    text = "Amounts in millions\nline,currency,2026-01,2026-02\nTrade,GBP,4,(3)"
    assert rows(read("lines", text)) == [
        line("Trade", "GBP", "pay", "million GBP", 0, 3),
        line("Trade", "GBP", "receive", "million GBP", 4, 0),
    ]
    assert rows(read("lines", text, negative="receive"))[0]["direction"] == "receive"


@pytest.mark.parametrize(
    ("title", "unit", "expected"),
    [
        ("In thousands", "t", "thousand t"),
        ("In thousands", "thousand t", "thousand t"),
        ("All figures in $m", "USD", "million USD"),
        ("Volumes ('000 tonnes)", "t", "thousand t"),
        ("Fuel bill of 424 million", "t", "t"),
        ("Orders of up to 1,000 t", "t", "t"),
        ("Plan M", "MWh", "MWh"),
        ("Plan", "mt", "t"),
        ("Plan", "kbbl", "thousand bbl"),
        ("Plan", "Mbbl", "Mbbl"),
        ("Plan", "Mio. EUR", "million EUR"),
        ("Plan", "bushel", "bushel"),
    ],
)
def test_a_scale_is_applied_once(title, unit, expected):
    text = f"{title}\nline;market;direction;unit;2026-01\nF;Diesel;pay;{unit};5"
    assert rows(read("lines", text))[0]["unit"] == expected


def test_a_scale_that_is_stated_for_another_unit_is_asked_about():
    (query,) = read("lines", LAYOUTS["scales in the title"]).open
    assert query.key == "scale" and "line 3" in query.text


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("2026-01\nF,Diesel,pay,USD,5t", "line 2: '5t' under '2026-01' .* Write the number alone"),
        ("2026-01\nF,USD,pay,million USD,5m", "line 2: .* State the scale once"),
        ("2026-01\nF,USD,pay,USD,€5", "line 2: '€5' .* is in EUR"),
        ("2026-01\nF,USD,pay,USD,5%", "line 2: '5%' .* is a percentage"),
        ("2026-01\nF,USD,pay,USD,#REF!", "line 2: '#REF!' .* Mend its formula"),
        ("2026-01\nF,USD,pay,USD,1,200", "line 2: '200' has no heading above it"),
        ("2026-01\nF,USD,pay,USD,5\n,,,,7", "line 3: the row has no name"),
        ("2026-01,Jan-26\nF,USD,pay,USD,5,5", "line 1: two columns are headed 2026-01"),
        ("2026-01,2026\nF,USD,pay,USD,5,60", "line 2: '2026' overlaps shorter periods"),
        ("margin\nF,USD,pay,USD,5", "line 1: no heading is a month"),
        ("month,amount\nF,USD,pay,USD,Jan-26,5\nF,USD,pay,USD,Jan-26,6", "line 3: 2026-01 comes a"),
    ],
)
def test_a_fault_names_its_row_and_cure(rest, message):
    with pytest.raises(DataError, match=message):
        read("lines", f"{HEAD},{rest}")


def test_an_open_decimal_mark_is_asked_about():
    text = "line;market;direction;unit;2026-01\nF;Diesel;pay;t;1.200"
    assert read("lines", text).open[0].choices == {"point": "1.2", "comma": "1200"}
    assert rows(read("lines", text, decimal="comma"))[0]["2026-01"] == 1200


def test_a_workbook_gives_dates_stored_results_and_merged_names():
    dates = [datetime.date(2026, month, 1) for month in (1, 2)]
    table = [
        [*HEAD.split(","), *dates],
        ["A", "Diesel", "pay", "t", 10, ("=E2*2", 20)],
        ["B", None, "pay", "t", 1],
    ]
    assert rows(read("lines", workbook(["B2:B3"], Plan=table))) == [
        line("A", "Diesel", "pay", "t", 10, 20),
        line("B", "Diesel", "pay", "t", 1),
    ]


@pytest.mark.parametrize(
    ("stored", "message"),
    [("", "does not store. Open"), (0, "does not store. Open"), ("#REF!", "Mend its formula")],
)
def test_a_formula_without_a_result_is_no_empty_month(stored, message):
    table = [[*HEAD.split(","), *MONTHS[:2]], ["A", "Diesel", "pay", "t", 10, ("=E2*2", stored)]]
    with pytest.raises(DataError, match=f"'Plan' of file, row 2: .*'2026-02'.*{message}"):
        read("lines", workbook(Plan=table, Other=[["Notes"]]))


@pytest.mark.parametrize(
    "text",
    [
        "market,price_unit,budget,2026-01,2026-06\nDiesel,USD/t,700,668,650\nUSD,USD/EUR,1.15,1.176,1.2",
        "Name;Quote;Budget rate;01/01/2026;01/06/2026\nDiesel;$ per tonne;700;668;650\n"
        "USD;EURUSD;1,15;1,176;1,2\nTotal;;701,15;669,176;651,2",
        "Month,Diesel (USD/t),USD (USD/EUR)\nBudget,700,1.15\nJan-26,668,1.176\nJun-26,650,1.2",
        "market,unit,budget,month,forward\nDiesel,USD/t,700,Jan-26,668\nDiesel,USD/t,,Jun-26,650\n"
        "USD,USD/EUR,1.15,Jan-26,1.176\nUSD,USD/EUR,1.15,Jun-26,1.2",
    ],
)
def test_each_layout_gives_the_same_prices(text):
    assert rows(read("prices", text)) == [
        {"market": "Diesel", "price_unit": "USD/t", "budget": 700, "2026-01": 668, "2026-06": 650},
        {
            "market": "USD",
            "price_unit": "USD/EUR",
            "budget": 1.15,
            "2026-01": 1.176,
            "2026-06": 1.2,
        },
    ]


def test_a_quarters_price_holds_where_a_month_has_none():
    (row,) = rows(read("prices", "market,price_unit,Jan-26,Q1 26\nDiesel,USD/t,660,650"))
    assert [row[month] for month in MONTHS] == [660, 650, 650]


@pytest.mark.parametrize(("unit", "expected"), [("%", 3.55), ("bp", 355), ("decimal", 0.0355)])
def test_a_cell_that_shows_percent_is_read_as_it_shows(unit, expected):
    table = [
        ["market", "price_unit", "budget", "volatility"],
        ["SOFR", unit, (0.0355, "0.00%"), (0.009, "0.0%")],
    ]
    (row,) = rows(read("prices", workbook(Prices=table)))
    assert (row["budget"], row["volatility"]) == (expected, 0.009)


def test_a_sections_scale_does_not_reach_the_rows_above_it():
    text = f"{HEAD},2026-01\nA,Diesel,pay,t,500\nCurrencies (thousands)\nB,USD,pay,USD,5"
    assert "line 2" in read("lines", text).open[0].text
    assert [row["unit"] for row in rows(read("lines", text, scale="ones"))] == ["t", "thousand USD"]


def test_names_need_no_heading_and_months_may_be_called_actual():
    text = ",Jan-26,Feb-26\n,Actual,Forecast\nDiesel (t),5,6\nTotal,5,6"
    found = read("lines", text, fill={"direction": "pay"})
    assert rows(found) == [line("Diesel", "Diesel", "pay", "t", 5, 6)]


def test_months_that_a_spreadsheet_took_for_days_are_pointed_out():
    assert says(
        read("lines", f"{HEAD},2026-01-27,2026-02-27\nA,USD,pay,USD,1,2"), "check their years"
    )
