"""The Bank of England's statistical database."""

import datetime

from data.downloads.services.base import START, Reply, Service
from data.downloads.services.replies import expect_header, read_reply
from data.downloads.services.transport import get

_URL = "https://www.bankofengland.co.uk/boeapps/database/_iadb-fromshowcolumns.asp"
# strftime would name the months in the user's language.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def _day(date: datetime.date) -> str:
    return f"{date.day:02}/{_MONTHS[date.month - 1]}/{date.year}"


def _fetch(identifier: str) -> Reply:
    query = {
        "csv.x": "yes",
        "Datefrom": _day(START),
        "Dateto": _day(datetime.date.today()),
        "SeriesCodes": identifier,
        "CSVF": "TN",
        "UsingCodes": "Y",
        "VPD": "Y",
    }
    content = get(_URL, query, agent="varprism/1.0")  # the library's own agent gets 403
    expect_header(content, b"DATE,")
    return Reply(read_reply(content, "boe.csv").iloc[:, 0])


SERVICE = Service("Bank of England", "IUDSNPY", r"[A-Z0-9]{4,12}", _fetch)
