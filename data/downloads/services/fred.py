"""FRED, of the Federal Reserve Bank of St. Louis."""

from data.downloads.services.base import START, Reply, Service
from data.downloads.services.replies import expect_header, read_reply
from data.downloads.services.transport import get

_URL = "https://fred.stlouisfed.org/graph/fredgraph.csv"


def _fetch(identifier: str) -> Reply:
    # FRED is reported to leave other user agents than the library's own hanging.
    content = get(_URL, {"id": identifier, "cosd": START.isoformat()})
    expect_header(content, b"observation_date,", b"DATE,")
    return Reply(read_reply(content, "fred.csv").iloc[:, 0].loc[START.isoformat() :])


SERVICE = Service("FRED", "DJFUELUSGULF", r"[A-Z0-9][A-Z0-9_]{0,59}", _fetch)
