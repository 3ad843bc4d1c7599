"""Bytes to odd files, studies and zips. Hypothesis and ``scripts/fuzz.py`` both drive these.

Each target returns what the product made of its input, or None if that was a `DataError`.
"""

import datetime
import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import tomli_w

from data import DataError, Study, align, align_factors, health, load_study
from data.editing.proposals import propose
from data.reading import Table, read_table
from data.storage import archive
from data.storage.library import Library
from data.study.schema import Answers, StudySpec
from data.study.study_file import parse_study, write_study
from tests.data import workbook_files

T = TypeVar("T")

CELLS = (
    *("", " ", "-", ".", "N/A", "#N/A", "nan", "inf", "1e999", "1e-999", "0", "-0", "-999", "²"),
    *("1,234", "1.234", "1.234,5", "1,234.5", "(3)", "5%", "$4", "2 bn", "٣", "1_0", "9" * 70),
    *("Date", "Year", "Month", "Day", "Ticker", "Close", "Price", "Datum", "AAA", "BBB", "Total"),
    *("2024-01-02", "2024-02-30", "0000-00-00", "9999-12-31", "01/02/03", "13/01/2024", "Jan 15"),
    *("20240102", "45292", "1704153600", "2024", "2024Q1", "2024-W53", "0001-W01", "9999-W52"),
    *(
        "2024-01",
        "2024年1月2日",
        "\uff12024-01-02",
        "12.2024",
        "٢٠٢٤-01",
        '"',
        '"a\nb"',
        "\r",
        "\x0c",
    ),
)
CELLS += ("#NUM!", "****", "201012", "50103", "2019.1", "R1.5.7", "Feb", "Q1", "7", "A\xa0B", "A B")
CELLS += ("2024-01-07 23:00", "45292.96", "2024-01-02T99:99Z")
DATE_FORMS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%Y%m%d", "%d %b %Y", "%b-%y", "%Y-%m", "%Y")
ENCODINGS = (None, None, None, "utf-16", "cp1252", "utf-7", "hex", "idna", "unicode_escape", "\0")
NUMBERS = (0.0, -1.0, 1.0, 1e-320, 1e-300, 1e-9, 1e15, 1e300, 1.7e308, -1e300, np.nan, np.inf)
DAYS = [datetime.date.fromisoformat(d) for d in ("0001-01-01", "2020-02-03", "9999-12-31")]
VALUES: tuple[Any, ...] = (
    *NUMBERS,
    *DAYS,
    *("", " ", "a", "b", "fx", "A", "B", "Sector", "Fund", "Oil", "EUR", "US", "None", "x" * 300),
    *(".", "..", "/", "../x", "a\0b", "study.toml", "./prices.csv", "prices.csv/x", "prices.csv/"),
    *("yield", "return", "percent", "decimal", "weekly", "monthly", "market", "Sunday"),
    *(True, 0, -1, 10**30, 10**400, [], {}, [[]], [{}], {"name": {}}, {"A": 1.7e308, "B": 1.7e308}),
    *(DAYS, [DAYS[::2]], [DAYS[1:]], datetime.datetime(2020, 2, 3, 4), datetime.time(1)),
)
XML_VALUES = (
    *(b"", b"0", b"-1", b"1e308", b"NaN", b"inf", b"2958466", b"4294967295", b"9" * 20, b"&x;"),
    *(b"A0", b"XFD1048576", b"ZZZZZZ1", b"A4294967295", b"A1:XFD1048576", b"B2:A1", b"\xff"),
    *(b"s", b"e", b"d", b"b", b"inlineStr", b"rId9", b"../x"),
)
BINARY_VALUES = (
    *(bytes([number, 0]) for number in (0, 1, 2, 3, 60, 252)),
    *(b"\xff" * size for size in (2, 4, 8)),
    *(b"\0\0\0\0", b"\2\0\0\0", b"\xfe\xff\xff\xff", b"\xff\xff\xff\x7f"),
)
OPTIONAL = ("start", "end", "invert", "duration", "exclude", "breaks")


class Choices:
    """Decisions read from bytes, so that a small change of the bytes changes one decision."""

    def __init__(self, content: bytes) -> None:
        self._bytes = iter(content)

    def below(self, count: int) -> int:
        return next(self._bytes, 0) % count

    def of(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]


def read_file(content: bytes, answers: Answers | None = None) -> Table | None:
    try:
        table = read_table(content, "file.csv", answers)
    except DataError:
        return None
    frame = table.frame
    assert frame.index.is_unique and frame.index.is_monotonic_increasing
    assert frame.columns.is_unique and frame.notna().any().all()
    assert not np.isinf(frame.to_numpy()).any()
    assert {each.column for each in propose(table, "file.csv")} <= set(frame)
    return table


def odd_rows(choose: Choices) -> list[list[str]]:
    form, width = choose.of(DATE_FORMS), 1 + choose.below(4)
    days = pd.date_range(
        "2023-12-27", periods=choose.of([1, 2, 5, 14]), freq=choose.of(["D", "ME"])
    )
    rows = [["Date", *"ABCD"[:width]]]
    rows += [[day.strftime(form), *[f"{10 + day.day}.5"] * width] for day in days]
    for _ in range(choose.below(7)):
        row, cell = choose.of(rows), choose.of(CELLS)
        at, change = choose.below(len(row) + 1), choose.below(7)
        if change < 2:
            row[at : at + change] = [cell]
        elif change == 2:
            rows.insert(choose.below(len(rows)), choose.of([list(row), [cell], [cell] * len(row)]))
        elif change == 3:
            rows = [[*each[:at], cell, *each[at:]] for each in rows]
        elif change == 4:
            rows = [list(each) for each in zip(*rows, strict=False)] or [[cell]]
        elif change == 5 and sum(map(len, rows)) < 300:
            rows = choose.of([[each * 2 for each in rows], rows + [list(each) for each in rows]])
        else:
            del row[at:]
    return rows


def odd_file(choose: Choices) -> bytes:
    rows = odd_rows(choose)
    separator = choose.of(",,;\t| ")
    return "\n".join(map(separator.join, rows)).encode(choose.of(["utf-8"] * 7 + ["utf-16"]))


def read_odd_file(content: bytes) -> Table | None:
    choose = Choices(content)
    file = odd_file(choose)
    answers = {
        "dates": choose.of([None, "day-first", "month-first", "year-first"]),
        "decimal": choose.of([None, "point", "comma"]),
        "duplicates": choose.of([None, "first", "last"]),
        "encoding": choose.of([None] * 20 + list(ENCODINGS)),
    }
    return read_file(file, Answers.model_validate(answers))


def _typed_rows(choose: Choices) -> list[list[Any]]:
    """Odd rows as a workbook holds them, with numbers and dates in cells of their own kind."""

    def typed(cell: str) -> Any:
        for convert in (datetime.date.fromisoformat, float):
            with suppress(ValueError):
                return convert(cell)
        return cell

    return [list(map(typed, row)) for row in odd_rows(choose)]


def odd_xlsx(choose: Choices) -> bytes:
    """A workbook with a few odd values, or cuts, in its XML."""
    tabs = {name: _typed_rows(choose) for name in choose.of([["Data"], ["Notes", "Data"]])}
    with zipfile.ZipFile(io.BytesIO(workbook_files.xlsx(tabs))) as sound:
        parts = {name: sound.read(name) for name in sound.namelist()}
    used = [name for name in parts if name.startswith("xl/") and "theme" not in name]
    for _ in range(choose.below(4)):
        name = choose.of(["xl/worksheets/sheet1.xml"] * 4 + used)
        if places := list(re.finditer(rb'(?<==")[^"]*|(?<=<v>)[^<]*', parts[name])):
            start, end = choose.of(places).span()
            rest = choose.of([parts[name][end:]] * 9 + [b""])
            parts[name] = parts[name][:start] + choose.of(XML_VALUES) + rest
    return workbook_files.zipped(parts)


def odd_xls(choose: Choices) -> bytes:
    """An old workbook with a few odd numbers in its records or in its compound file."""
    content = bytearray(workbook_files.xls(_typed_rows(choose)))
    for _ in range(choose.below(4)):
        at = 512 * choose.below(4) + 2 * choose.below(choose.of([40, 256]))
        number = choose.of(BINARY_VALUES)
        content[at : at + len(number)] = number
    return bytes(content)


def read_odd_xlsx(content: bytes) -> Table | None:
    return read_file(odd_xlsx(Choices(content)))


def read_odd_xls(content: bytes) -> Table | None:
    return read_file(odd_xls(Choices(content)))


def prices(length: int = 70, start: str = "2020-01-01", step: str = "B") -> pd.DataFrame:
    moves = np.random.default_rng(0).normal(0, 0.01, (length, 6))
    frame = pd.DataFrame(100 * (1 + moves).cumprod(axis=0), columns=list(_series()))
    frame["bond"] /= 30
    return frame.set_axis(pd.date_range(start, periods=length, freq=step, name="date"))


def _series() -> dict[str, dict[str, Any]]:
    keys = "a", "b", "oil", "fx", "bond", "count"
    series = {key: {"file": "prices.csv", "column": key} for key in keys}
    series["bond"] |= {"kind": "yield", "unit": "percent"}
    return series


def full_study() -> dict[str, Any]:
    """A sound study that uses every section."""
    return {
        **{"format": 1, "name": "Test", "currency": "USD", "frequency": "daily"},
        "risk_free": "bond",
        "files": {"prices.csv": {"decimal": "point", "encoding": "utf-8"}},
        "series": _series(),
        "exchange_rates": {"EUR": "fx"},
        "factors": [
            {"name": "Oil", "category": "commodity", "series": "oil"},
            {"name": "Bond", "category": "rates", "series": {"US": "bond"}},
        ],
        "firms": [
            {"name": "A", "series": "a", "country": "US", "shares": "count", "shares_scale": 1e3},
            {"name": "B", "series": "b", "country": "US", "currency": "EUR", "shares": 5.0},
        ],
        "indices": [
            {"name": "Sector", "members": ["A", "B"]},
            {"name": "Fund", "holdings": {"A": 2.0, "Sector": -1.0}},
        ],
        "scenarios": [{"name": "Half", "firm": "A", "ratios": {"Oil": 0.5}}],
        "events": [{"name": "Crisis", "date": DAYS[1]}],
        "limits": [{"firm": "A", "most": 0.05}],
    }


def _places(node: Any) -> list[tuple[Any, Any]]:
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    return [place for key in keys for place in ((node, key), *_places(node[key]))]


def odd_toml(choose: Choices) -> bytes:
    """The full study with a few values of any type in any place."""
    study = full_study()
    for node, key in [choose.of(_places(study)) for _ in range(choose.below(3))]:
        node[key] = choose.of(VALUES)
    return tomli_w.dumps(study).encode()


def open_study(text: bytes, frame: pd.DataFrame) -> Study | None:
    """Load a study, check its health and align each firm."""
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(Path(folder, "prices.csv"))
        Path(folder, "study.toml").write_bytes(text)
        try:
            study = load_study(folder)
        except DataError:
            return None
    assert parse_study(write_study(study.spec), "again") == study.spec
    assert all(np.isfinite(level).all() for level in study.levels.values())
    assert all(finding.kind for finding in health.check(study))
    for firm in study.firms:
        with suppress(DataError):
            assert np.isfinite(align(study, firm).returns.to_numpy()).all()
        with suppress(DataError):
            assert np.isfinite(align_factors(study, firm).to_numpy()).all()
    return study


def load_text(content: bytes) -> Study | None:
    return open_study(content, prices())


def load_odd_values(content: bytes) -> Study | None:
    return open_study(odd_toml(Choices(content)), prices())


def load_odd_data(content: bytes) -> Study | None:
    """A well-formed study whose settings and data are extreme."""
    choose, study = Choices(content), full_study()
    frame = prices(
        choose.of([70, 70, 70, 1, 2, 3]),
        choose.of(["2020-01-01", "2020-01-01", "1700-01-01", "2190-01-01"]),
        choose.of(["B", "B", "D", "W", "ME"]),
    )
    study["frequency"] = choose.of(["daily", "daily", "weekly", "monthly"])
    day, size = [*DAYS, *frame.index.date[::17]], [each for each in NUMBERS if 0 < each < np.inf]
    for _ in range(choose.below(4)):
        first, column = choose.below(len(frame)), choose.below(6)
        rows = choose.of([slice(first, first + 1), slice(first, None), slice(first, None, 2)])
        frame.iloc[rows, column] = choose.of(NUMBERS)
    for _ in range(choose.below(3)):
        series = study["series"][choose.of(list(frame))]
        changes: list[tuple[dict[str, Any], dict[str, Any]]] = [
            (series, {choose.of(["start", "end"]): choose.of(day)}),
            (series, {"exclude": [[choose.of(day), choose.of(day)]]}),
            (series, {"breaks": [choose.of(day)]}),
            (series, {"invert": True}),
            (series, {"duration": choose.of([*size, *frame])}),
            (series, {"kind": choose.of(["return", "yield"]), "unit": "percent"}),
            (study["firms"][1], {choose.of(["shares", "shares_scale"]): choose.of(size)}),
            (study["indices"][1], {"holdings": {"A": choose.of(size), "B": choose.of(NUMBERS)}}),
        ]
        table, change = choose.of(changes)
        table |= change
    return open_study(tomli_w.dumps(study).encode(), frame)


def import_zip(content: bytes) -> StudySpec | None:
    """Unpack a zip and store its study, which must come back as it went in."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            spec, files = archive.unpack(content, "study.zip")
            entry = Library(folder=Path(folder)).create(spec, files)
        except DataError:
            return None
        assert set(entry.files().values()) == set(files.values())
        return entry.spec()


def odd_zip(choose: Choices) -> bytes:
    buffer, folder = io.BytesIO(), choose.of(["", "", "inner/", "../", "/", "a\\"])
    name = choose.of(["prices.csv"] * 9 + [each for each in VALUES if isinstance(each, str)])
    text = odd_toml(choose).replace(b"prices.csv", name.encode())
    with zipfile.ZipFile(
        buffer, "w", choose.of([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
    ) as file:
        for member, content in {name or "x": b"date,a\n2020-01-01,1\n", "study.toml": text}.items():
            file.writestr(zipfile.ZipInfo(folder + member), content, file.compression)
    damaged = bytearray(buffer.getvalue())
    for _ in range(choose.of([0, 0, 1, 3])):
        damaged[-1 - choose.below(min(256, len(damaged)))] = choose.below(256)
    return bytes(damaged)


def import_odd_zip(content: bytes) -> StudySpec | None:
    file = odd_zip(Choices(content))
    read_file(file)
    return import_zip(file)


TARGETS: dict[str, Callable[[bytes], object]] = {
    "file": read_file,
    "layout": read_odd_file,
    "xlsx": read_odd_xlsx,
    "xls": read_odd_xls,
    "toml": load_text,
    "values": load_odd_values,
    "data": load_odd_data,
    "zip": import_odd_zip,
}
