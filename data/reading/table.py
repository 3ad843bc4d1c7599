"""All the series of a file, joined in one table."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from data.errors import DataError
from data.reading import words
from data.reading.clutter import describes_others
from data.reading.former_names import safe_names, successors
from data.reading.headers import JOINT, numbered
from data.reading.joining import join_continued
from data.reading.plain import read_plain
from data.reading.report import LISTED, AmbiguousFile, Report, check_dates, quote
from data.reading.series import Found, read_sheet
from data.reading.sheet import check_cells
from data.reading.sources import open_sheets
from data.reading.stamps import UNIX_ZERO
from data.reading.undated import why_no_table
from data.size_limits import check_size
from data.study.schema import Answers
from data.wording import listing


@dataclass(frozen=True)
class About:
    """What the file says of a series besides its values."""

    parts: tuple[str, ...]
    """The pieces of the series' name."""
    instrument: str = ""
    context: str = ""
    """The titles above the series and the remarks beside it."""


@dataclass(frozen=True, eq=False)
class Table:
    frame: pd.DataFrame
    """Floats by ascending date, as the file has them; NaN where there is no observation."""
    notes: tuple[str, ...] = ()
    """What was skipped or interpreted."""
    percent: frozenset[str] = frozenset()
    """The columns that are written with a % sign."""
    about: Mapping[str, About] = field(default_factory=dict)
    evening_stamps: bool = False
    """Whether the file's times look like local midnight written in UTC, on the evening before."""
    former_names: Mapping[str, str] = field(default_factory=dict)
    """Names that a study may have stored, each with its column's name now. None is in `frame`."""


def read_table(content: bytes, name: str, answers: Answers | None = None) -> Table:
    """Read CSV, a workbook or a zip of them. The content decides; `name` is only for messages.

    Raises `AmbiguousFile` if `answers` leaves open something that the content does not settle.
    """
    check_size(name, len(content))
    report = Report(answers or Answers())
    try:
        table = _read(content, name, report)
    except DataError as error:
        former = _under_first_rules(content, name, report)
        if former is None:
            raise
        # A study that uses the rest of the file must still open.
        cause = error.with_cure('{key} = "{value}"') if isinstance(error, AmbiguousFile) else error
        return replace(former, notes=(*former.notes, f"Part of {name} is left out. {cause}"))
    former = _under_first_rules(content, name, report)
    return table if former is None else _with_former_names(table, former)


def _under_first_rules(content: bytes, name: str, report: Report) -> Table | None:
    """The file without the later rules; None if `report` met none, or if the file needs them."""
    if not report.used_later_rule:
        return None
    try:
        return _read(content, name, Report(report.answers, first_rules_only=True))
    except DataError:
        return None


def _with_former_names(table: Table, former: Table) -> Table:
    successor = successors(former.frame, table.frame)
    names = list(table.frame.columns)
    final = dict(zip(names, safe_names(names, successor), strict=True))
    in_use = set(final.values())
    return replace(
        table,
        frame=table.frame.rename(columns=final),
        percent=frozenset(final[name] for name in table.percent),
        about={final[name]: about for name, about in table.about.items()},
        former_names={old: final[new] for old, new in successor.items() if old not in in_use},
    )


def _read(content: bytes, name: str, report: Report) -> Table:
    quick = read_plain(content, name, report.answers)
    tables = [quick] if quick else _read_sheets(content, name, report)
    series = [each for table in tables for each in table.series]
    parts = _name_parts(tables)
    plain = [JOINT.join(each) for each in parts]
    names = numbered(plain)
    if renamed := [new for old, new in zip(plain, names, strict=True) if old != new]:
        report.note(f"{name}: repeated names are numbered: {listing(map(quote, renamed), LISTED)}.")
    if 5 <= len(names) <= 7 and {words.fold(each[-1]) for each in parts} <= words.WEEKDAYS:
        report.note(
            f"{name}: each weekday is read as a weekly series, on the date of its row. For one "
            "daily series, export the data with a row for each day."
        )
    # Counting finds the distinct days in order, and is quicker than the sort in np.unique.
    days = np.flatnonzero(np.bincount(np.concatenate([each.days for each in series])))
    check_dates(name, len(days))
    check_cells(name, len(days) * len(series))
    values = np.full((len(series), len(days)), np.nan)
    for row, each in zip(values, series, strict=True):
        row[np.searchsorted(days, each.days)] = each.values
    dates = (days - UNIX_ZERO).astype("datetime64[D]").astype("datetime64[us]")
    return Table(
        pd.DataFrame(values.T, index=pd.DatetimeIndex(dates, name="date"), columns=names),
        tuple(dict.fromkeys(report.notes)),
        frozenset(name for name, each in zip(names, series, strict=True) if each.percent),
        {
            name: About(pieces, each.instrument, each.context)
            for name, pieces, each in zip(names, parts, series, strict=True)
        },
        evening_stamps=report.evening_stamps,
    )


def _read_sheets(content: bytes, name: str, report: Report) -> list[Found]:
    tables: list[Found] = []
    values, first_fault = 0, ""
    for sheet in open_sheets(content, name, report):
        if describes_others(sheet) and report.allows_later_rule():
            report.note(f"Left out as contents or notes: {sheet.name}.")
            continue
        earlier = len(report.notes)
        found = [table for table in read_sheet(sheet, report) if table.series]
        if not found:
            del report.notes[earlier:]  # one note says it all
            report.note(f"No table of dates and numbers is in {sheet.name}.")
            first_fault = first_fault or why_no_table(sheet)
        tables += found
        values += sum(len(each.days) for table in found for each in table.series)
        check_cells(name, values)
    report.raise_questions()
    if not tables:
        raise DataError(
            f"{name} has no table of dates and numbers. It needs a column of dates, such as "
            f"2024-12-31, and a column of numbers beside it. {first_fault}".strip()
        )
    return join_continued(tables, name, report)


def _name_parts(tables: list[Found]) -> list[tuple[str, ...]]:
    """Tables that share a name get their file, sheet or title in front, whichever differ."""
    names = [[each.parts for each in table.series] for table in tables]
    for level in range(3):
        origins: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for table, own in zip(tables, names, strict=True):
            for name in own:
                origins[name].add(table.origin[level])
        for table, own in zip(tables, names, strict=True):
            if table.origin[level] and any(len(origins[name]) > 1 for name in own):
                own[:] = [
                    (*name[: len(name) - len(each.parts)], table.origin[level], *each.parts)
                    for name, each in zip(own, table.series, strict=True)
                ]
    return [name for own in names for name in own]
