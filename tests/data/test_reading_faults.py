"""Ordinary files that are easy to misread, each kind with its neighbouring forms."""

import io
import json

import pandas as pd
import pytest
import xlsxwriter

from data import DataError
from data.reading import AmbiguousFile, read_table
from tests.data.test_reading import A, B, read, series, zipped
from tests.data.workbook_files import xlsx

C = "2024-01-17"


def tabs(**sheets):
    return xlsx(sheets)


def dated(cells, header="Date,X", mark=","):
    return "\n".join([header, *(f"{cell}{mark}{n}.5" for n, cell in enumerate(cells))])


def counted(days):
    return {"X": {f"{pd.Timestamp(day):%Y-%m-%d}": n + 0.5 for n, day in enumerate(days)}}


def test_the_shared_faults_give_the_expected_series(shared):
    folder = shared / "faults"
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        if "series" in expected:
            frame = read_table((folder / name).read_bytes(), name).frame
            column = frame[expected["series"]].dropna()
            ends = [[f"{column.index[i]:%Y-%m-%d}", column.iloc[i]] for i in (0, -1)]
            assert [len(column), *ends] == [expected[k] for k in ("observations", "first", "last")]
            assert not {"999001.SH", "# Of Series"} & set(frame), name


@pytest.mark.parametrize(
    "start", ["1999-11-01", "2004-11-01", "2008-02-01", "2011-11-01", "2020-09-01"]
)
@pytest.mark.parametrize("form", ["%y%m%d", "%d%m%y", "%m%d%y", "%d%m%Y", "%m%d%Y"])
@pytest.mark.parametrize("write", [str, int], ids=["zeros", "zeros lost"])
@pytest.mark.parametrize("step", [1, -1])
def test_days_without_separators(start, form, write, step):
    days = pd.bdate_range(start, periods=90)[::step]
    assert series(dated(map(write, days.strftime(form)))) == counted(days)


def test_six_digits_are_months_unless_they_skip_a_weekend():
    months = pd.date_range("2009-01", periods=30, freq="ME")
    assert series(dated(months.strftime("%Y%m"))) == counted(months)
    days = pd.bdate_range("2020-10-06", "2020-10-12")
    assert series(dated(days.strftime("%y%m%d")), dates="year-first") == counted(days)


def test_excel_days_that_could_spell_a_date_stay_excel_days():
    days = pd.bdate_range("2009-10-15", periods=15)
    assert series(dated((days - pd.Timestamp("1899-12-30")).days)) == counted(days)


def test_six_digits_of_uncertain_order_are_asked_about():
    with pytest.raises(AmbiguousFile, match="'010224' on line 2"):
        read(dated(["010224", "020224", "050224"]))


def test_a_day_among_six_digit_months_is_refused():
    with pytest.raises(DataError, match="'201013' on line 14 as a day"):
        read(dated(range(201001, 201014)))


TURN = ["2023-12-28", "2023-12-29", "2024-01-02", "2024-01-31", "2024-02-01"]
MONTHS = ["2023-11-30", "2023-12-31", "2024-01-31", "2024-02-29"]


@pytest.mark.parametrize(
    ("header", "cells", "days"),
    [
        (",,,X", "2023,Dec,28|,,29|2024,Jan,2|,,31|,Feb,1", TURN),
        ("Year,Month,Day,X", "2023,12,28|,,29|2024,1,2|,,31|,2,1", TURN),
        ("Day,Month,Year,X", "28,12,2023|29,,|2,1,2024|31,,|1,2,", TURN),
        ("年,月,日,X", "2023年,12月,28日|,,29日|2024年,1月,2日|,,31日|,2月,1日", TURN),
        ("Period,,,X", "2023,12,28|,12,29|2024,1,2|,1,31|,2,1", TURN),
        ("Period,,,X", "2024,Feb,1|,Jan,31|,,2|2023,Dec,29|,,28", TURN[::-1]),
        ("Period,,X", "2023,Dec 28|,Dec 29|2024,Jan 2|,Jan 31|,Feb 1", TURN),
        ("Period,,X", "2023-12,28|,29|2024-01,2|,31|2024-02,1", TURN),
        ("Jahr,Monat,X", "2023,Nov.|,Dez.|2024,Jan.|,Febr.", MONTHS),
        (",,X", "2023,11|,12|2024,1|,2", MONTHS),
        ("Period,X", "2023 Nov|Dec|2024 Jan|Feb", MONTHS),
        ("Year,Quarter,X", "2023,Q3|,Q4|2024,Q1", ["2023-09-30", "2023-12-31", "2024-03-31"]),
    ],
)
def test_a_year_or_month_written_once_is_carried_down(header, cells, days):
    assert series(dated(cells.split("|"), header)) == counted(days)


def test_a_year_on_a_row_of_its_own_is_carried_down():
    text = "Period,X\n2023,\nNov,0.5\nDec,1.5\n2024,\nJan,2.5\nFeb,3.5"
    assert series(text) == counted(MONTHS)


@pytest.mark.parametrize("across", [False, True])
def test_a_year_in_a_merged_cell_holds_for_its_months(across):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        write = sheet.write_row if across else sheet.write_column
        sheet.merge_range("B1:C1" if across else "A2:A3", 2023)
        sheet.merge_range("D1:E1" if across else "A4:A5", 2024)
        write("B2", ["Nov", "Dec", "Jan", "Feb"])
        write("A3" if across else "C1", ["X", 0.5, 1.5, 2.5, 3.5])
    assert series(content.getvalue()) == counted(MONTHS)


def test_a_missing_new_year_is_refused():
    with pytest.raises(DataError, match="'Jan' on line 4 is out of order"):
        read(dated(["2023,Nov", ",Dec", ",Jan"], "Year,Month,X"))


@pytest.mark.parametrize(
    ("cells", "first", "step"),
    [
        ("2019.09 2019.1 2019.11 2019.12 2020.01", "2019-09", "ME"),
        ("2019.09 2019.10 2019.11", "2019-09", "ME"),
        ("2019.1 2019.11 2019.12", "2019-10", "ME"),
        ("2019.9 2019.1 2019.11 2019.12 2020.1 2020.2", "2019-09", "ME"),
        ("2019.3 2019.4 2020.1 2020.2", "2019-09", "QE"),
        ("1.202 2.202 3.202", "2020-01", "ME"),
    ],
)
@pytest.mark.parametrize("header", ["Date,X", "Obs,X"])
def test_a_year_and_a_period_around_a_dot(cells, first, step, header):
    days = pd.date_range(first, periods=len(cells.split()), freq=step)
    assert series(dated(cells.split(), header)) == counted(days)


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("M45.7.29", "1912-07-29"),
        ("大正元年7月30日", "1912-07-30"),
        ("T15/12/24", "1926-12-24"),
        ("S64.1.6", "1989-01-06"),
        ("昭49.9.24", "1974-09-24"),
        ("平成31年4月26日(金)", "2019-04-26"),
        ("㍻元年1月9日", "1989-01-09"),
        ("令和元年\uff15月\uff17日", "2019-05-07"),
        ("R06-01-04", "2024-01-04"),
        ("令和2年2月", "2020-02-29"),
    ],
)
def test_japanese_eras(cell, day):
    assert series(dated([cell])) == counted([day])


@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize(
    "cells", [["2019.1", "2019.2"], ["2019.25", "2019.5"], ["week 1 of 24", "week 2 of 24"]]
)
@pytest.mark.parametrize("corner", ["Date", "Obs"])
def test_a_refusal_quotes_the_cell_that_is_no_date(cells, mark, corner):
    with pytest.raises(DataError, match=f"'{cells[0]}' on line 2, column 1, cannot be read"):
        read(dated(cells, f"{corner}{mark}X", mark))


@pytest.mark.parametrize(
    "error",
    [
        "#NUM!",
        "#DIV/0!",
        "#NAME?",
        "#WERT!",
        "#¡VALOR!",
        "#¿NOMBRE?",
        "#ЗНАЧ!",
        "#I/T",
        "Err:502",
        "########",
        "*****",
        "**.**",
    ],
)
def test_a_column_of_mostly_errors_keeps_its_numbers(error):
    text = f"Date;X\n{A};{error}\n{B};{error}\n{C};1,5"
    assert series(text) == {"X": {C: 1.5}} and repr(error) in read(text).notes[0]


def test_a_table_of_mostly_errors_keeps_its_own_dates_beside_another():
    text = f"Date,X,Date,Y\n{A},1,2024-02-13,#NUM!\n{B},2,2024-02-14,#NUM!\n{C},3,2024-02-15,4"
    assert series(text)["Y"] == {"2024-02-15": 4}


def test_a_newly_kept_column_takes_no_name_from_another():
    text = f"Date,X,X\n{A},#NUM!,1\n{B},#NUM!,2\n{C},9,3"
    assert series(text) == {"X (2)": {C: 9}, "X": {A: 1, B: 2, C: 3}}


def test_a_question_about_a_newly_kept_column_does_not_close_the_file():
    text = f"Date;X;Y\n{A};1;#NUM!\n{B};2;#NUM!\n{C};3;1,234"
    assert list(series(text)) == ["X"] and 'decimal = "comma"' in read(text).notes[-1]
    assert series(text, decimal="comma")["Y"] == {C: 1.234}


@pytest.mark.parametrize("numbers", [(0, 1, 2), (2, 1, 0), (1, 2, 3), (2, 0, 1), (71, 72, 73)])
@pytest.mark.parametrize("corner", [",", "Unnamed: 0,", ""])
def test_row_numbers_are_left_out(numbers, corner):
    cells = [f"{number},ACME,{day}" for number, day in zip(numbers, (A, B, C), strict=True)]
    assert series(dated(cells, f"{corner}Ticker,Date,X")) == counted([A, B, C])


def test_an_unnamed_index_never_carries_the_ticker_and_a_named_count_stays():
    text = dated([f"40,ACME,{A}", f"7,ACME,{B}"], ",Ticker,Date,X")
    assert list(series(text)) == ["Column 1", "X"]
    assert list(series(dated([f"1,{A}", f"2,{B}"], "Shares,Date,X"))) == ["Shares", "X"]


DATA = [["Date", "X"], [A, 0.5], [B, 1.5]]


@pytest.mark.parametrize(
    "other",
    [
        {"Contents": [["Series", "Count", "Latest"], ["Oil", 5, B], ["Wax", 7, B]]},
        {"Sheet1": [["Tab", "Count", "Latest"], ["Data", 2, B]]},
        {"Notes": [["Released", C, 3]]},
        {"Metadaten": [["Name", "Start", "N"], ["Oil", "01/02/2024", 5], ["Wax", "02/02/2024", 6]]},
    ],
)
def test_contents_and_notes_are_not_data(other):
    content = tabs(**other, Data=DATA)
    assert series(content) == counted([A, B]) and "contents or notes" in read(content).notes[0]


def test_a_series_on_a_tab_called_notes_is_data():
    assert list(series(tabs(Notes=[["Date", "Y"], [A, 4.1], [B, 4.2]], Data=DATA))) == ["Y", "X"]


def test_a_name_that_a_contents_sheet_forced_is_a_former_name():
    table = read(tabs(Contents=[["Tab", "X", "Latest"], ["Data", 2, C]], Data=DATA))
    assert list(table.frame) == ["X"] and table.former_names == {"Data / X": "X"}


def test_a_name_that_an_era_sheet_changes_is_a_former_name():
    table = read(tabs(Data=DATA, Tokyo=[["Date", "X"], ["R6.1.15", 7], ["R6.1.16", 8]]))
    assert table.former_names == {"X": "Data / X"}


def test_a_stored_number_never_passes_to_another_series():
    text = f"#,Date,#,#\n0,{A},1.5,5.5\n1,{B},2.5,6.5"
    assert series(text) == {"# (2)": {A: 1.5, B: 2.5}, "# (3)": {A: 5.5, B: 6.5}}


@pytest.mark.parametrize(
    "space", ["\xa0", "\u202f", "\u2009", "\u3000", "  ", " \u200b", "\u2060 ", " \xad", "\u200e "]
)
def test_an_odd_space_does_not_split_a_name(space):
    odd = f"Fjord{space}Air"
    rows = [["Date", "Company", "X"], [A, "Fjord Air", 0.5], [B, "Fjord Air", 1.5]]
    rows += [[C, odd, 2.5], ["2024-01-18", odd, 3.5]]
    content = tabs(Data=rows)
    assert series(content) == counted([A, B, C, "2024-01-18"])
    assert read(content).former_names == {"Fjord Air / X": "X", f"{odd} / X": "X"}


def test_an_odd_space_does_not_split_a_header_and_stays_in_a_name_of_its_own():
    members = {"a_2023.csv": "Date,A B\n2023-12-29,1", "a_2024.csv": f"Date,A\xa0B\n{A},2"}
    assert series(zipped(members)) == {"A B": {"2023-12-29": 1, A: 2}}
    assert read(zipped(members)).former_names == {"A\xa0B": "A B"}
    assert list(series(members["a_2024.csv"])) == ["A\xa0B"]


def test_invisible_characters_in_dates_and_numbers():
    assert series(f"Date,X\n\u202a{A}\u202c,\u20600.5\n{B}\xad,1.5\u200d") == counted([A, B])


def blocks(days, size, title):
    lines = []
    for start in range(0, len(days), size):
        own = days[start : start + size]
        lines += [title(start), "\t".join(["Currency", *own.strftime("%B %d, %Y")])]
        lines.append("\t".join(["X", *(f"{start + n}.5" for n in range(len(own)))]))
        lines += ["\t".join(["Y", *["1,121.50"] * len(own)]), ""]
    return "\n".join(lines)


@pytest.mark.parametrize(("count", "size"), [(4, 4), (9, 5), (11, 5), (30, 3)])
@pytest.mark.parametrize(
    "title",
    [lambda start: "", lambda start: "Rates for March 2021" + (" Continued" if start else "")],
)
def test_blocks_of_dates_across_are_joined(count, size, title):
    days = pd.bdate_range("2021-03-01", periods=count)
    found = series(blocks(days, size, title))
    assert found == counted(days) | {"Y": dict.fromkeys(days.strftime("%Y-%m-%d"), 1121.5)}


def test_blocks_across_keep_their_former_names_and_other_subjects_stay_apart():
    days = pd.bdate_range("2021-03-01", periods=8)
    assert read(blocks(days, 4, lambda start: "")).former_names == {"X (2)": "X", "Y (2)": "Y"}
    assert len(series(blocks(days, 4, lambda start: "Asks" if start else "Bids"))) == 4


def test_codes_beside_real_dates_are_no_era_dates():
    assert list(series(f"Date,M1.1.1,M1.1.2\n{A},1,2\n{B},3,4")) == ["M1.1.1", "M1.1.2"]
    assert list(series(f"Code,{A},{B},{C}\nS1.1.1,1,2,3\nS1.1.2,4,5,6")) == ["S1.1.1", "S1.1.2"]


def test_a_month_with_a_short_year_takes_no_year_from_above():
    text = "Date,X\n2024-01-02,\nDec-22,1\nDec-23,2"
    assert series(text) == {"X": {"2022-12-31": 1, "2023-12-31": 2}}


def test_a_stray_number_among_full_dates_is_no_day():
    with pytest.raises(DataError, match="'19' on line 6 cannot be read as a date"):
        read(dated([A, B, C, "2024-01-18", "19"]))
