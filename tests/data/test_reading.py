import contextlib
import datetime
import io
import json
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from data import DataError, load_study, size_limits
from data.editing.proposals import propose
from data.editing.template import template_workbook
from data.reading import AmbiguousFile, read_table
from data.study.schema import Answers
from tests.support.builders import make_prices, write_study

A, B = "2024-01-15", "2024-01-16"


def read(content, **answers):
    content = content.encode() if isinstance(content, str) else content
    return read_table(content, "file", Answers(**answers))


def series(content, **answers):
    return {
        name: {f"{day:%Y-%m-%d}": value for day, value in column.dropna().items()}
        for name, column in read(content, **answers).frame.items()
    }


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(cells):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, value in cells.items():
            sheet.write(place, value)
    return content.getvalue()


def test_real_exports_give_the_expected_series_and_kind(shared):
    folder = shared / "exports"
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        table = read_table((folder / name).read_bytes(), name)
        field, _, key = expected["series"].removesuffix(" (first table)").partition(" where ")
        wanted = f"{key.split('=')[1]} / {field}" if key else field
        (proposal,) = (p for p in propose(table, name) if p.preferred and p.column.endswith(wanted))
        column = table.frame[proposal.column].dropna()
        ends = [[f"{column.index[i]:%Y-%m-%d}", column.iloc[i]] for i in (0, -1)]
        assert (len(column), *ends) == tuple(expected[k] for k in ("observations", "first", "last"))
        kind = "_".join(filter(None, (proposal.kind, proposal.unit)))
        assert kind == expected["kind"].replace("fx", "price"), name


@pytest.mark.parametrize(
    "form",
    [
        *("{}/01/2024", "1/{}/2024", "{}.01.24", "202401{}", "2024/1/{}", "2024年1月{}日"),
        *(
            "{} janv. 2024",
            "{}. Jänner 2024",
            "{} de enero de 2024",
            "{}-gen-24",
            "{} stycznia 2024",
        ),
        *("Mon, Jan {}th, 2024", "2024-01-{}T23:00:00-05:00", "1/{}/2024 4:00 PM EST"),
    ],
)
def test_dates(form):
    text = f"When;X\n{form.format(16)};2,5\n{form.format(15)};1,5\n"
    assert series(text) == {"X": {A: 1.5, B: 2.5}}


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(("1'234.5", 1234.5), ("1\u202f234,5", 1234.5), ("1.234,5 €", 1234.5), ("(1.5)", -1.5)),
        *(("−1,5", -1.5), ("-$1,234.50", -1234.5), ("1.5-", -1.5), ("1.1K", 1100), ("2,5B", 2.5e9)),
        *(("1,5E-3", 0.0015), ("0,125", 0.125), ("12,34,567.5", 1234567.5), ("1.5 %", 1.5)),
    ],
)
def test_numbers(cell, value):
    assert series(f"Date\tX\n{A}\t{cell}\n") == {"X": {A: value}}


# Studies store these names. A change here breaks them.
@pytest.mark.parametrize(
    ("content", "first", "second"),
    [
        (f"sep=|\nDate| X |Y\n{A}|1|2\n{B}|3|4", "X", "Y"),
        (f"Title\n\nDate X Y\n{A}  1  2\n{B}  3  4\nSource: us", "X", "Y"),
        (f"Date,X,X\n{A},1,2\n{B},3,4", "X", "X (2)"),
        (f"{A},1,2\n{B},3,4", "Column 2", "Column 3"),
        (f"X,Y\n{A},1,2\n{B},3,4", "X", "Y"),
        (f"Date,2,10\n{A},1,2\n{B},3,4", "2", "10"),
        (f",X,Y\nDate,Last,Last\n{A},1,2\n{B},3,4", "X / Last", "Y / Last"),
        (f"Name,{A},{B}\nX,1,3\nY,2,4", "X", "Y"),
        (f"Date,Papier,P\n{A},X,1\n{A},Y,2\n{B},X,3\n{B},Y,4", "X / P", "Y / P"),
        (f"X,,,Y,\nDate,P,,Date,P\n{A},1,,{B},4\n{B},3,,{A},2", "X / P", "Y / P"),
        (f"X\nDate,P\n{A},1\n{B},3\n\nY\nDate,P\n{A},2\n{B},4", "X / P", "Y / P"),
        (f"Ticker,Date,P\nX,{A},1\n,{B},3\nY,{A},2\n,{B},4", "X / P", "Y / P"),
        ("Year,Month,Day,X,Y\n2024,1,15,1,2\n2024,1,16,3,4", "X", "Y"),
        ("Date,X,Y\n45306,1,2\n45307,3,4", "X", "Y"),
        (
            zipped({"x.csv": f"Date,P\n{A},1\n{B},3", "in/y.csv": f"Date;P\n{A};2\n{B};4"}),
            "x / P",
            "y / P",
        ),
    ],
    ids=range(15),
)
def test_layouts_and_their_names(content, first, second):
    assert series(content) == {first: {A: 1, B: 3}, second: {A: 2, B: 4}}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert series(f"Date,Société\r\n{A},1\r\n".encode(encoding)) == {"Société": {A: 1}}


@pytest.mark.parametrize(
    ("content", "key", "answer", "label", "expected"),
    [
        ("Date,X\n01/02/2024,1", "dates", "day-first", "1 February 2024", {"X": {"2024-02-01": 1}}),
        (f'Date,X\n{A},"1,234"', "decimal", "comma", "1.234", {"X": {A: 1.234}}),
        (f"Date;X\n{A};1.234", "decimal", "comma", "1234", {"X": {A: 1234}}),
        (f"Date,X,Note\n{A},1,a\n{A},2,b", "duplicates", "last", "2 on line 3", {"X": {A: 2}}),
        (f"Date,Цена\n{A},1".encode("cp1251"), "encoding", "cp1251", "Цена", {"Цена": {A: 1}}),
    ],
)
def test_what_is_ambiguous_is_asked(content, key, answer, label, expected):
    with pytest.raises(AmbiguousFile, match="line") as caught:
        read(content)
    (question,) = caught.value.questions
    assert question.key == key
    assert label in question.choices[answer]
    assert series(content, **{key: answer}) == expected


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("2024-01-20,oops", "'oops' on line 3"),
        ("Total,7", "line 3 ('Total 7')"),
        (",7", "line 3"),
        ("2024-01-20,-99.99", "mark a gap"),
        (f"{A},1", "read once"),
    ],
)
def test_what_is_skipped_is_reported(row, note):
    text = f"Date,X\n{A},1\n{row}\n{B},2\n"
    assert series(text) == {"X": {A: 1, B: 2}}
    assert note in " ".join(read(text).notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no table"),
        ("Date,X\nJan 15,1\nJan 16,2\nJan 17,3", "no year"),
        (f"Date,X\n{A},1\n2024-02-30,2", "'2024-02-30' on line 3"),
        (f"Date,X\n{A},1\n2024-01-1x,2\n{B},3", "'2024-01-1x' on line 3"),
        ("Date,X\n13/01/2024,1\n01/14/2024,2", "different orders"),
        (f"Date,X\n{A},1,234.5\n{B},2", "line 2, has more cells"),
        (f'Date,X\n{A},"1\n{B},2\n', "line 2, opens a quotation"),
        ("Date,X\n2024-11-01,1\n2024-12-01,2\n13/01/2024,3", "swapped day and month"),
        ("<html><body>Sign in</body></html>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_what_cannot_be_read_is_refused(content, message):
    with pytest.raises(DataError, match=message):
        read(content)


def test_limits(monkeypatch):
    days = np.datetime64("1930-01-01") + np.arange(size_limits.DATES + 1)
    rows = [f"{day},1\n" for day in days]
    assert len(read("".join(rows[1:])).frame) == size_limits.DATES
    with pytest.raises(DataError, match="30,000 dates"):
        read("".join(rows))
    with pytest.raises(DataError, match="50 MB"):
        read(bytes(size_limits.FILE_BYTES + 1))
    with pytest.raises(DataError, match="cells"):
        read(workbook({"A1": 1, "XFD1048576": 1}))
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 1000)
    for content in zipped({"a.csv": "0" * 1001}), template_workbook():
        with pytest.raises(DataError, match="unpacks to more"):
            read(content)


def test_a_number_cell_keeps_its_point_among_decimal_commas():
    cells = {"A1": "Datum", "B1": "X", "A2": 45306, "B2": 1.234, "A3": 45307, "B3": "1,5"}
    assert series(workbook(cells)) == {"X": {A: 1.234, B: 1.5}}


def test_the_template_reads_back():
    assert series(template_workbook())["Made-up firm"][B] == 101.5


def test_a_study_names_the_key_that_settles_a_file_and_obeys_it(tmp_path):
    path = write_study(tmp_path, make_prices(20))
    path.with_name("prices.csv").write_text("date,share,factor\n01/02/2024,1,2\n")
    with pytest.raises(AmbiguousFile, match=r'dates = "day-first".*\[files\."prices.csv"\]'):
        load_study(path)
    path.write_text(path.read_text() + '\n[files."prices.csv"]\ndates = "day-first"\n')
    assert load_study(path).levels["share"].index[0].month == 2


@settings(max_examples=150)
@given(
    st.dictionaries(
        st.dates(datetime.date(1950, 1, 1), datetime.date(2049, 1, 1)),
        st.integers(-9000, 10**9).filter(lambda cents: cents != -9999),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d %b %Y", "%Y%m%d"]),
    st.sampled_from(",;\t|"),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_round_trip(cents, form, separator, marks):
    style = str.maketrans(",.", marks)
    rows = [
        f'{day:{form}}{separator}"{f"{value / 100:,.2f}".translate(style)}"'
        for day, value in cents.items()
    ]
    order = "month-first" if form.startswith("%m") else "day-first"
    assert series("\n".join([f"Date{separator}X", *rows]), dates=order) == {
        "X": {str(day): value / 100 for day, value in cents.items()}
    }


CELLS = ["", A, B, "1/2/24", "Date", "Year", "Month", "ticker", "x", "1", "1,234", '"', "45306"]
GRIDS = st.lists(st.lists(st.sampled_from([*CELLS, "1e999", "202401"]), max_size=6), max_size=7)


@settings(max_examples=400)
@given(st.binary(max_size=40) | GRIDS.map(lambda rows: "\n".join(map(";".join, rows))))
def test_any_input_gives_a_sound_table_or_a_message(content):
    with contextlib.suppress(DataError):
        table = read(content, dates="day-first", decimal="point", duplicates="last")
        frame = table.frame
        assert frame.index.is_unique
        assert frame.index.is_monotonic_increasing
        assert frame.columns.is_unique
        assert np.isfinite(frame).any().all()
        assert len(propose(table, "file")) == frame.shape[1]


def test_stacked_names_that_look_alike_are_pointed_out():
    table = read(f"date,ticker,P\n{A},aa,1\n{A},BB,2\n{B},AA,3\n{B},BB,4")
    assert "'aa' and 'AA' are read as two series" in " ".join(table.notes)
