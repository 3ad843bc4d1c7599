"""Any input ends in a sound result or in a `DataError`, and what fuzzing found stays mended."""

import datetime
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from data import DataError, align, align_factors, health, size_limits
from data.reading import read_table
from data.reading.plain import read_plain
from data.study.schema import Answers
from scripts import fuzz
from tests.data import fuzz_targets as targets


@pytest.mark.parametrize(
    ("name", "count"),
    [("layout", 150), ("xlsx", 30), ("xls", 30), ("values", 25), ("data", 25), ("zip", 60)],
)
def test_odd_inputs_are_read_soundly_or_refused(name, count):
    refused = set()

    @settings(max_examples=count)
    @given(st.randoms(use_true_random=True))
    def run(random):
        refused.add(targets.TARGETS[name](random.randbytes(80)) is None)

    run()
    assert refused == {True, False}


@settings(max_examples=25)
@given(st.binary(max_size=30) | st.text(max_size=9).map(str.encode), st.integers(0, 9000))
def test_bytes_spliced_into_a_sound_file_or_study(piece, at):
    def spliced(content):
        return content[: at % len(content)] + piece + content[at % len(content) :]

    table = targets.read_file(spliced(targets.prices(9).to_csv().encode()))
    assert table is None or len(table.frame)
    study = targets.load_text(spliced(tomli_w.dumps(targets.full_study()).encode()))
    assert study is None or study.firms


def test_the_script_runs_every_target():
    assert set(fuzz.TARGETS) == set(targets.TARGETS)


def outcome(content):
    try:
        table = read_table(content, "file.csv")
    except DataError as error:
        return str(error)
    return table.frame.to_csv(), table.notes, table.percent, table.about


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_the_quick_route_gives_what_the_general_reader_does(random):
    def cell():
        return random.choice(["", f"{random.uniform(-9, 9999):.{places}f}", "2024", "1e-3"][:kinds])

    places, kinds, width = random.choice([0, 3, 17]), random.randint(2, 4), random.randint(1, 4)
    days = pd.bdate_range("2023-01-02", periods=105).strftime("%Y-%m-%d")[:: random.choice([1, -1])]
    rows = [["Date", *random.choices(["A", "B ", "Index", "Société", "Share", "ID"], k=width)]]
    rows += [[day, *(cell() for _ in range(width))] for day in days]
    if random.random() < 0.6:
        row = random.choice([rows[0], random.choice(rows)])
        row[random.randrange(len(row))] = random.choice([*targets.CELLS, days[0]])
    content = random.choice(["\n", "\r\n"]).join(map(",".join, rows)).encode()
    quick = outcome(content)
    with mock.patch("data.reading.table.read_plain", return_value=None):
        assert quick == outcome(content)


def test_a_clean_wide_file_takes_the_quick_route():
    frame = targets.prices(120)
    frame.iloc[:3, :4] = frame.iloc[5, -1] = np.nan
    found = read_plain(frame.to_csv().encode(), "file.csv", Answers())
    for series, name in zip(found.series, frame, strict=True):
        assert series.parts == (name,) and list(series.values) == list(frame[name].dropna())


def column(*cells):
    rows = [f"2024-01-{day:02},{cell}" for day, cell in enumerate(cells, 10)]
    table = read_table("\n".join(["Date,A", *rows]).encode(), "file.csv")
    return list(table.frame["A"]), " ".join(table.notes)


@pytest.mark.parametrize("cell", ["45bp", "45 bp", "(45Bp)", "101.7 b"])
def test_basis_points_and_flags_are_not_billions(cell):
    values, notes = column("1.5", cell, "2.5B", "3 bn")
    assert values == [1.5, 2.5e9, 3e9] and f"left empty: '{cell}'" in notes


@pytest.mark.parametrize(
    ("cells", "odd"),
    [(["4.5%", "0.046", "4.7%"], 3), (["£1.45", "146p", "£1.47"], 3), (["€1", "$2", "$3"], 2)],
)
def test_mixed_units_are_named(cells, odd):
    assert f"mixes units, as in '{cells[odd - 2]}' on line {odd}" in column(*cells)[1]


def test_a_currency_on_the_first_row_or_a_bare_zero_is_no_mix():
    assert column("$1.5", "1.6") == ([1.5, 1.6], "")
    assert column("1.5%", "0") == ([1.5, 0], "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date  A  B\n2024-01-12  1.5  2.5\n2024-01-15       2.6", "line 3, lacks a value"),
        ("Date,A,B\n2024-01-12,999.5,\n2024-01-15,1,001.5,\n2024-01-16,998.5,2.5", "more cells"),
    ],
)
def test_a_value_never_slides_into_another_column(text, message):
    with pytest.raises(DataError, match=message):
        read_table(text.encode(), "file.txt")


def test_quarters_among_months_are_named():
    table = read_table(b"Date,CPI\n2022 Q4,122.0\n2023 OCT,132.0\n2023 NOV,131.7", "file.csv")
    assert "is a quarter and '2023 OCT' on line 3 a month" in table.notes[-1]


def test_names_in_angle_brackets_are_not_a_web_page():
    table = read_table(b"<DATE>\t<CLOSE>\n2024.01.12\t1.09501\n2024.01.15\t1.09488", "file.csv")
    assert list(table.frame["<CLOSE>"]) == [1.09501, 1.09488]


def study_with(key, value=None, **series):
    study, frame = targets.full_study(), targets.prices()
    study["series"][key] |= series
    if value is not None:
        frame.loc["2020-02-03", key] = value
    return targets.open_study(tomli_w.dumps(study).encode(), frame)


def test_a_series_may_start_and_end_on_any_date():
    study = study_with("a", start=datetime.date.min, end=datetime.date.max)
    assert list(study.levels["a"]) == list(targets.prices()["a"])
    day = datetime.date(2020, 2, 3)
    assert list(study_with("a", start=day, end=day).levels["a"].index.date) == [day]


def test_a_value_too_small_to_invert_is_refused_until_it_is_left_out():
    assert study_with("fx", 1e-320, invert=True) is None
    study = study_with("fx", 1e-320, invert=True, exclude=[datetime.date(2020, 2, 3)])
    assert len(study.levels["fx"]) == 69


@pytest.mark.parametrize(
    ("key", "firm", "aligner", "message"),
    [
        ("a", "A", align, "A moves more than a trillionfold in the period to 2020-02-03"),
        ("oil", "A", align_factors, "Oil moves more than a trillionfold"),
        ("count", "Sector", align, "Sector cannot be computed on 2020-02-03"),
    ],
)
def test_an_overflow_is_named_with_its_date(key, firm, aligner, message):
    study = study_with(key, 1.7e308)
    with pytest.raises(DataError, match=message):
        aligner(study, firm)
    assert any(finding.severity == "error" for finding in health.check(study))


@pytest.mark.parametrize("mark", ",; ")
@pytest.mark.parametrize(("limit", "most"), [("CELLS", 7 * 121), ("LINES", 121), ("COLUMNS", 7)])
def test_a_files_shape_is_limited(monkeypatch, mark, limit, most):
    content = targets.prices(120).to_csv(sep=mark).encode()
    monkeypatch.setattr(size_limits, limit, most)
    assert read_table(content, "file.csv").frame.shape == (120, 6)
    monkeypatch.setattr(size_limits, limit, most - 1)
    with pytest.raises(DataError, match=f"{most - 1} {limit.lower()}"):
        read_table(content, "file.csv")
