"""Workbooks that a library rejects, or on which it would hang or fill the memory."""

import datetime
import io
import sys
import zipfile

import pytest

from data import DataError
from data.reading import workbooks
from tests.data.test_reading import A, B, read, series
from tests.data.workbook_files import xls, xlsx, zipped

ROWS = [["Date", "Société"], [datetime.date(2024, 1, 15), 1.234], [datetime.date(2024, 1, 16), 2.0]]
EXPECTED = {"Société": {A: 1.234, B: 2}}
needs_a_memory_limit = pytest.mark.skipif(
    sys.platform != "linux", reason="it would take the memory"
)


def test_an_xls_with_a_misordered_directory_reads_like_a_sound_one():
    assert series(xls(ROWS)) == EXPECTED and not read(xls(ROWS)).notes
    odd = xls(ROWS, misordered=True)
    assert series(odd) == EXPECTED and "read leniently" in read(odd).notes[0]


@needs_a_memory_limit
@pytest.mark.parametrize("row", [1, 65535])
def test_an_xls_with_a_cell_far_outside_the_sheet_is_refused(row):
    with pytest.raises(DataError, match="damaged"):
        read(xls(ROWS, extra=[(row, 65535, 1.0)]))


@needs_a_memory_limit
def test_an_xlsx_with_a_cell_far_outside_the_sheet_is_refused():
    with zipfile.ZipFile(io.BytesIO(xlsx({"Data": ROWS}))) as sound:
        parts = {
            name: sound.read(name).replace(b'r="B3"', b'r="XFD1048576"')
            for name in sound.namelist()
        }
    with pytest.raises(DataError, match="damaged"):
        read(zipped(parts))


def test_a_library_that_runs_out_of_time_is_stopped(monkeypatch):
    monkeypatch.setattr(workbooks, "_SECONDS", 0)
    with pytest.raises(DataError, match="could not be read within 0 seconds"):
        read(xls(ROWS))


def test_an_infinite_number_is_left_empty():
    content = xls([*ROWS, [datetime.date(2024, 1, 17), float("inf")], ["2024-01-18", "NA"]])
    assert series(content) == EXPECTED and "'#NUM!' on row 4" in read(content).notes[0]
