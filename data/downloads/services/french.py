"""Kenneth French's data library. An identifier is a data set and one of its columns."""

from data.downloads.services.base import RETURN, Reply, Service
from data.downloads.services.replies import read_reply
from data.downloads.services.transport import NOT_DATA, get
from data.errors import DataError, suggest

_URL = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/{}_CSV.zip"
_GAPS = (-99.99, -999.0)


def _fetch(identifier: str) -> Reply:
    data_set, column = identifier.split("/")
    content = get(_URL.format(data_set), {})
    if not content.startswith(b"PK"):
        raise DataError(NOT_DATA)
    table = read_reply(content, "french.zip")
    if column not in table:
        raise DataError(f"The data set has no column {column!r}. {suggest(column, table.columns)}")
    return Reply(table[column].mask(table[column].isin(_GAPS)))


SERVICE = Service(
    "Kenneth French's library",
    "F-F_Research_Data_Factors_daily/Mkt-RF",
    r"[A-Za-z0-9][A-Za-z0-9_-]*/[A-Za-z0-9][A-Za-z0-9 _-]*",
    _fetch,
    lambda identifier: RETURN,
    case_sensitive=True,
)
