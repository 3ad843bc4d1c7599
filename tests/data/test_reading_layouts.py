"""Several tables in one file, and what one part of a file may settle for another."""

import numpy as np
import pandas as pd
import pytest

from data.reading import AmbiguousFile
from tests.data.test_reading import A, B, read, series, workbook, zipped

C, D = "2024-01-17", "2024-01-18"
DAYS = pd.bdate_range("2024-01-15", periods=30)
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def notes(content, **answers):
    return " ".join(read(content, **answers).notes)


def serials(days):
    return list((days - pd.Timestamp("1899-12-30")).days)


def by_day(days):
    return {f"{day:%Y-%m-%d}": index + 0.5 for index, day in enumerate(days)}


def beside(cells, header="Séance", gap=";", first=DAYS):
    rows = [
        f"{day};{index}.5;{gap}{cell};{index}.5"
        for index, (day, cell) in enumerate(zip(first.astype(str), cells, strict=True))
    ]
    return "\n".join([f"Date;X;{gap}{header};Y", *rows])


def asked(content):
    with pytest.raises(AmbiguousFile) as caught:
        read(content)
    return [question.key for question in caught.value.questions]


@pytest.mark.parametrize("header", ["Séance", ""])
@pytest.mark.parametrize("gap", [";", ""])
@pytest.mark.parametrize("step", ["B", "-1B", "D", "W-FRI", "BME", "MS"])
@pytest.mark.parametrize(
    "write",
    [
        serials,
        lambda days: [f"{each}.75" for each in serials(days)],
        lambda days: days.strftime("%Y%m%d"),
        lambda days: [int(day.timestamp()) for day in days],
    ],
)
def test_a_table_dated_by_numbers_keeps_its_own_dates(header, gap, step, write):
    days = pd.date_range("2024-02-01", periods=30, freq=step)
    assert series(beside(write(days), header, gap)) == {"X": by_day(DAYS), "Y": by_day(days)}


def test_both_tables_may_be_dated_by_numbers():
    days = DAYS + pd.Timedelta(weeks=9)
    text = beside(serials(days), first=pd.Index(serials(DAYS)))
    assert series(text) == {"X": by_day(DAYS), "Y": by_day(days)}


def test_a_short_table_in_a_workbook_keeps_its_own_dates():
    cells = {"A1": "Date", "B1": "X", "D1": "Oil", "E1": "Y", "A2": A, "B2": 1, "A3": B, "B3": 2}
    cells |= {"D2": 45308, "E2": 3, "D3": 45309, "E3": 4}
    assert series(workbook(cells)) == {"X": {A: 1, B: 2}, "Y": {C: 3, D: 4}}


def test_years_date_a_table_but_not_the_rows_that_they_label():
    years = pd.date_range("1990", periods=30, freq="YE")
    assert series(beside(years.year, "Year", ""))["Y"] == by_day(years)
    starts = pd.date_range("1990", periods=30, freq="YS")
    assert series(beside(starts.year, "Year", "", starts))["Y"] == by_day(starts)


def test_a_long_table_beside_a_wide_one_keeps_its_own_dates():
    text = f"Date,X,,Date,Ticker,P\n{A},1,,{C},U,5\n{B},2,,{C},V,6\n{C},3,,{D},U,7\n{D},4,,{D},V,8"
    assert series(text)["V / P"] == {C: 6, D: 8}


@pytest.mark.parametrize("gap", [";", ""])
@pytest.mark.parametrize(
    "index",
    [
        40_000 + np.random.default_rng(0).integers(1, 90, 30).cumsum(),
        40_000 + np.random.default_rng(0).integers(1, 4, 30).cumsum(),
        40_000 + 30 * np.arange(30),
        (40_000 * 1.000026 ** np.arange(30)).round(2),
    ],
)
def test_a_rising_index_is_not_dates(index, gap):
    found = series(beside(index, "Nikkei", gap))
    assert list(found["Nikkei"].values()) == list(index)
    assert found["Y"] == by_day(DAYS)


def test_numbers_that_may_be_dates_are_named_with_a_cure_that_works():
    cells = 45_000 + np.arange(30) ** 2
    assert "'45000' on line 2, runs like dates" in notes(beside(cells))
    assert next(iter(series(beside(cells, "Date"))["Y"])) == "2023-03-15"


@pytest.mark.parametrize("corner", ["Datum", "Séance", ""])
@pytest.mark.parametrize("names", [("1 EUR", "1 HRK", "1 USD"), ("1M", "3M", "6M"), "257", "XYZ"])
def test_a_header_that_changes_is_followed(corner, names):
    x, y, z = names
    text = f"{corner}|{x}|{y}\n{A}|1,5|2,5\n{B}|1,6|2,6\n{corner}|{z}|{x}\n{C}|3,5|1,7"
    assert series(text) == {x: {A: 1.5, B: 1.6, C: 1.7}, y: {A: 2.5, B: 2.6}, z: {C: 3.5}}


def test_a_column_may_be_added_on_the_way():
    text = f"Rates\nDatum|1 EUR\n{A}|1,5\nDatum|1 BRL|1 EUR\n{B}|4,5|1,6"
    assert series(text) == {"1 EUR": {A: 1.5, B: 1.6}, "1 BRL": {B: 4.5}}
    assert "joined by name: '1 EUR'" in notes(text)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Date,P\nU\n{},1\n{},2\nV\n{},3\n{},4", (A, B, C, D)),
        ("Date,P\nU\n{},1\n{},2\nV\n{},3\n{},4", (A, B, A, B)),
        ("U\nDate,P\n{},1\n{},2\nV\n{},3\n{},4", (A, C, B, D)),
        ("U\nDate,P\n{},1\n{},2\nV\n{},3\n{},4", (C, D, A, B)),
        ("U\nDate,P\n{},1\n{},2\nV\nDate,P\n{},3\n{},4", (A, B, C, D)),
    ],
)
def test_a_title_starts_another_instrument(text, days):
    a, b, c, d = days
    assert series(text.format(*days)) == {"U / P": {a: 1, b: 2}, "V / P": {c: 3, d: 4}}


@pytest.mark.parametrize(
    ("top", "line"),
    [("", "Market closed"), ("Week 2\n", "Week 3"), ("Page 1\n", "Page 2"), ("", "Year mean,7.5")],
)
def test_a_remark_or_a_period_does_not(top, line):
    text = f"Date,P\n{top}{A},1\n{B},2\n{line}\n{C},3"
    assert series(text) == {"P": {A: 1, B: 2, C: 3}}


def test_a_line_that_may_be_a_title_is_named():
    assert "repeat the header" in notes(f"U\nDate,P\n{A},1\n{B},2\nV\n{C},3")


@pytest.mark.parametrize(
    "content",
    [
        f"U,P\n{A},1\n{B},2\nV,P\n{C},3",
        f"U\nin USD\nDate,P\n{A},1\n{B},2\nV\nin USD\nDate,P\n{C},3",
        f"Date,P,Q\n{A},1,\n{C},2,\nDate,Q,P\n{B},,3",
        zipped({"u/p.csv": f"Date,P\n{A},1", "v/p.csv": f"Date,P\n{B},2"}),
        zipped({"2002.csv": f"Date,P\n{A},1", "2003.csv": f"Date,P\n{B},2"}),
        zipped({"2023.csv": "U\nDate,P\n2023-01-16,1", "2024.csv": f"V\nDate,P\n{B},2"}),
    ],
    ids=range(6),
)
def test_tables_that_may_be_different_things_are_not_joined(content):
    assert len(series(content)) == 2


def test_one_file_a_year_is_joined():
    old, new = "Date,P\n2023-12-29,{}", f"Date,P\n{A},{{}}"
    members = {"u_2023.csv": old.format(1), "u_2024.csv": new.format(2)}
    assert series(zipped(members)) == {"P": {"2023-12-29": 1, A: 2}}
    members |= {"v_2023.csv": old.format(3), "v_2024.csv": new.format(4)}
    assert series(zipped(members)) == {
        "u / P": {"2023-12-29": 1, A: 2},
        "v / P": {"2023-12-29": 3, A: 4},
    }


def test_a_table_does_not_take_its_order_of_dates_from_the_one_beside_it():
    text = "Date,X,,Date,Y\n15/01/2024,1,,01/01/2020,3\n16/01/2024,2,,02/01/2020,4"
    assert asked(text) == ["dates"]
    assert series(text, dates="month-first") == {
        "X": {A: 1, B: 2},
        "Y": {"2020-01-01": 3, "2020-02-01": 4},
    }


def test_a_table_takes_the_order_of_the_one_above_unless_it_may_be_monthly():
    top = "Date,X\n15/01/2024,1\nDate,Y\n"
    assert series(top + "01/02/2024,2")["Y"] == {"2024-02-01": 2}
    assert "read day-first like the others" in notes(top + "01/02/2024,2")
    assert asked(top + "01/01/2020,2\n02/01/2020,3\n03/01/2020,4") == ["dates"]


def test_a_decimal_mark_from_other_columns_is_named_and_can_be_overruled():
    text = f"Date;X;Y\n{A};45,23;16,003"
    assert "'16,003' in 'Y' as 16.003" in notes(text)
    assert series(text, decimal="point") == {"X": {A: 45.23}, "Y": {A: 16003}}
    assert not notes(f"Date,X,Y\n{A},45.23,16.003")
    assert not notes(f"Date;X;Y\n{A};45,23;1.022\n{B};45,24;994")


@pytest.mark.parametrize("count", [4, 120])
@pytest.mark.parametrize("cells", [("1.022", "994"), ("1.000", "999")])
@pytest.mark.parametrize("other", ["", ",45.23"])
def test_a_column_that_crosses_a_thousand_is_asked_about(count, cells, other):
    days = pd.bdate_range(A, periods=count)
    rows = [f"{day:%Y-%m-%d},{cells[index % 2]}{other}" for index, day in enumerate(days)]
    text = "\n".join(["Date,X,Y" if other else "Date,X", *rows])
    assert asked(text) == ["decimal"]
    assert series(text, decimal="comma")["X"][A] == int(cells[0].replace(".", ""))


@pytest.mark.parametrize("header", ["Code", "Tenor"])
@pytest.mark.parametrize(
    "keys",
    [
        *(("9201.T", "9202.T"), ("1M", "3M"), ("1 EUR", "1 USD"), ("EUR1", "JPY100")),
        *(("2", "10"), ("0.5", "1.5"), ("3M", "10Y")),
    ],
)
def test_identifiers_may_look_like_amounts(header, keys):
    u, v = keys
    text = f"Date,{header},P\n{A},{u},1.5\n{A},{v},2.5\n{B},{u},3.5\n{B},{v},4.5"
    assert series(text) == {f"{u} / P": {A: 1.5, B: 3.5}, f"{v} / P": {A: 2.5, B: 4.5}}


def test_an_amount_may_be_the_second_key():
    keys = [(day, u, v) for day in (A, B) for u in ("Bid", "Ask") for v in ("EUR1", "JPY100")]
    rows = [f"{';'.join(key)};{index}.5" for index, key in enumerate(keys)]
    found = series("\n".join(["Date;D0;D1;P", *rows]))
    assert len(found) == 4 and found["Ask / JPY100 / P"] == {A: 3.5, B: 7.5}


@pytest.mark.parametrize("keys", [("9201.T", "9202.T"), ("1 EUR", "1 USD")])
def test_such_instruments_may_follow_one_another(keys):
    u, v = keys
    text = f"Date,Code,P\n{A},{u},1\n{B},{u},2\n{C},{v},3\n{D},{v},4"
    assert series(text) == {f"{u} / P": {A: 1, B: 2}, f"{v} / P": {C: 3, D: 4}}


def test_volumes_do_not_hide_a_doubled_date():
    assert asked(f"Date,Vol,P\n{A},1M,1\n{A},2M,2\n{B},1M,3\n{C},2M,4") == ["duplicates"]


@pytest.mark.parametrize("turned", [False, True])
def test_a_grid_of_years_by_months_is_one_series(turned):
    rows = [["Year", *MONTHS.split(","), "Annual"]]
    rows += [[str(2022 + y), *(f"{12 * y + m}.5" for m in range(12)), "99"] for y in range(2)]
    text = "\n".join(map(",".join, zip(*rows, strict=True) if turned else rows))
    assert series(text) == {"Value": by_day(pd.date_range("2022", periods=24, freq="ME"))}
    assert "'Annual'" in notes(text)


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        *(("15. ledna 2024", A), ("3. června 2024", "2024-06-03"), ("2024M01D15", A)),
        *(("3. července 2024", "2024-07-03"), ("červen 2024", "2024-06-30")),
    ],
)
def test_more_dates(cell, day):
    assert series(f"Datum;X\n{cell};1,5") == {"X": {day: 1.5}}


def test_a_grid_of_weeks_by_weekdays_gets_a_note():
    rows = "\n2024-01-15,1,2,3,4,5\n2024-01-22,6,7,8,9,10"
    assert "each weekday is read as a weekly series" in notes("Week,Mon,Tue,Wed,Thu,Fri" + rows)
    assert notes("Week,A,B,C,D,E" + rows) == ""


def test_a_stray_date_far_above_a_short_column_of_day_numbers_does_no_harm():
    cells = ["20231228", *[""] * 21, *serials(DAYS[:8])]
    assert series(beside(cells))["X"] == by_day(DAYS)
