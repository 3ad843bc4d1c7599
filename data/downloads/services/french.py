"""Kenneth French's data library. An identifier is a data set and one of its columns."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable

import pandas as pd

from data import size_limits
from data.downloads.services.base import RETURN, Reply, Service
from data.downloads.services.transport import NO_VALUES, NOT_DATA, get
from data.errors import DataError, suggest

_URL = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/{}_CSV.zip"
_GAPS = (-99.99, -999.0)
_DATED_ROW = re.compile(r"\s*(\d{6}|\d{8})\s*,")


def _fetch(identifier: str) -> Reply:
    data_set, column = identifier.split("/")
    content = get(_URL.format(data_set), {})
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            member = archive.infolist()[0]
            if member.file_size > size_limits.UNPACKED_BYTES:
                raise DataError("The data set is too large. Upload a part of it as a file.")
            with io.TextIOWrapper(archive.open(member), "latin-1") as lines:
                values = _first_table_column(lines, column)
    except DataError:
        raise
    except (zipfile.BadZipFile, zlib.error, IndexError, ValueError):
        raise DataError(NOT_DATA) from None
    return Reply(values.mask(values.isin(_GAPS)))


def _first_table_column(lines: Iterable[str], column: str) -> pd.Series:
    """A column of the first table, which for portfolios holds the value-weighted returns.

    Later tables repeat its headers and dates for equal weights, years and counts of firms.
    """
    header, place = "", None
    dates, values = [], []
    for line in lines:
        if _DATED_ROW.match(line):
            if place is None:
                place = _place(column, header)
            cells = line.split(",")
            dates.append(cells[0].strip())
            values.append(float(cells[place].strip() or "nan"))
        elif line.strip():
            if dates:
                break
            header = line
    if not dates:
        raise DataError(NO_VALUES)
    if len(dates[0]) == len("202412"):
        return pd.Series(values, pd.to_datetime(dates, format="%Y%m") + pd.offsets.MonthEnd(0))
    return pd.Series(values, pd.to_datetime(dates, format="%Y%m%d"))


def _place(column: str, header: str) -> int:
    """The column's position in a row, whose first cell is the date."""
    names = [" ".join(cell.split()) for cell in header.split(",")[1:]]
    for place, name in enumerate(names, 1):
        if name.casefold() == column.casefold():
            return place
    raise DataError(f"The data set has no column {column!r}. {suggest(column, names)}")


SERVICE = Service(
    "Kenneth French's library",
    "F-F_Research_Data_Factors_daily/Mkt-RF",
    r"[A-Za-z0-9][A-Za-z0-9_-]*/[A-Za-z0-9<][A-Za-z0-9 _=-]*",
    _fetch,
    RETURN,
    case_sensitive=True,
)
