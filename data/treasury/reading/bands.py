"""The bands of the policy."""

import re

from data.reading.report import quote
from data.treasury.reading import meanings
from data.treasury.reading.columns import Column, missing
from data.treasury.reading.grid import Grid
from data.treasury.reading.meanings import Context
from data.treasury.reading.queries import Asker
from data.treasury.reading.records import Record

_BAND = re.compile(
    r"(?:months?|m)? ?(\d{1,3})(?: ?m? ?(?:-|–|to) ?m?(\d{1,3}))? ?(?:months?|m)?", re.I
)


def read_bands(
    records: list[Record], columns: list[Column], grid: Grid, context: Context, asker: Asker
) -> list[Record]:
    names = {column.name for column in columns}
    for needed in ("market",), ("from_month", "months"), ("to_month", "months"):
        if names.isdisjoint(needed):
            raise missing(needed[0], grid)
    meanings.name_markets(records, context, asker)
    for record in records:
        if text := record.cells.get("months"):
            if not (found := _BAND.fullmatch(text)):
                raise record.fault(f"{quote(text)} is no range of months. Write it as 1 to 12.")
            record.cells.setdefault("from_month", float(found[1]))
            record.cells.setdefault("to_month", float(found[2] or found[1]))
    return records
