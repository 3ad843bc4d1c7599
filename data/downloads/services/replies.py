"""A reply that is an ordinary table, to numbers by date."""

import codecs

import pandas as pd

from data.downloads.services.transport import NO_VALUES, NOT_DATA
from data.errors import DataError
from data.reading import read_table
from data.study.schema import Answers


def expect_header(content: bytes, *beginnings: bytes) -> None:
    """An error page can come with status 200, and can hold dates and numbers too."""
    header, _, rows = content.removeprefix(codecs.BOM_UTF8).strip().partition(b"\n")
    if header and not header.startswith(beginnings):
        raise DataError(NOT_DATA)
    if not rows:
        raise DataError(NO_VALUES)


def read_reply(content: bytes, name: str) -> pd.DataFrame:
    try:
        return read_table(content, name, Answers(decimal="point")).frame
    except DataError as error:
        # The reader's cure is to mend the file, which nobody can do to a reply.
        raise DataError(
            "The reply cannot be read as a table of dates and numbers. Check the identifier, or "
            "upload the series as a file."
        ) from error
