"""The European Central Bank's data portal."""

import io

import pandas as pd

from data.downloads.services.base import START, Reply, Service
from data.downloads.services.replies import expect_header
from data.downloads.services.transport import NOT_DATA, get
from data.errors import DataError

_URL = "https://data-api.ecb.europa.eu/service/data/"
SILENCE_SECONDS = 240.0
"""The ECB puts a long history together before it sends the first byte, which can take minutes."""
_PERIODS = {r"\d{4}-\d\d-\d\d": "D", r"\d{4}-\d\d": "M"}


def _fetch(identifier: str) -> Reply:
    query = {"format": "csvdata", "startPeriod": START.isoformat(), "detail": "dataonly"}
    content = get(_URL + identifier, query, silence=SILENCE_SECONDS)
    expect_header(content, b"KEY,")
    # The columns are chosen by name, since other columns of this long table hold numbers too.
    try:
        table = pd.read_csv(
            io.BytesIO(content),
            usecols=["KEY", "TIME_PERIOD", "OBS_VALUE"],
            dtype={"TIME_PERIOD": str, "OBS_VALUE": float},
        )
    except ValueError:
        raise DataError(NOT_DATA) from None
    if table["KEY"].nunique() > 1:
        raise DataError("The key stands for several series. Give every part of it.")
    return Reply(pd.Series(table["OBS_VALUE"].to_numpy(), _last_days(table["TIME_PERIOD"])))


def _last_days(periods: pd.Series) -> pd.DatetimeIndex:
    for pattern, frequency in _PERIODS.items():
        if periods.str.fullmatch(pattern).all():
            firsts = pd.DatetimeIndex(pd.to_datetime(periods, format="ISO8601", errors="coerce"))
            if firsts.hasnans:
                raise DataError(NOT_DATA)
            return firsts + pd.offsets.MonthEnd(0) if frequency == "M" else firsts
    raise DataError("The series is neither daily nor monthly. Choose one that is.")


# No part of a key may be empty or hold "+": either would ask for many series.
SERVICE = Service(
    "ECB",
    "EXR/D.USD.EUR.SP00.A",
    r"[A-Z0-9_]{2,12}/[A-Z0-9_]+(\.[A-Z0-9_]+)+",
    _fetch,
    delay="The ECB can take minutes over a long history.",
)
