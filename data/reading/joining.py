"""Tables that continue one another: below a changed header, or in one file or tab a year."""

import datetime
import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from data.reading.report import LISTED, Report, quote
from data.reading.series import Found, Series
from data.reading.words import visible
from data.wording import listing

_PERIODS = ("%Y_%m_%d", "%d_%m_%Y", "%Y_%m", "%m_%Y", "%Y")


def join_continued(tables: list[Found], name: str, report: Report) -> list[Found]:
    """Join the tables that continue one another. `name` is the name of the whole file."""
    groups: dict[tuple[str, int], list[list[Found]]] = defaultdict(list)
    ordered = []
    for table in tables:
        # Blocks of dates across stand one below another, whichever row holds their dates.
        stacked = table.across and len(tables) > 1 and report.allows_later_rule()
        column = -1 if stacked else table.date_column
        place = _undated(table.sheet.removesuffix(name), table), column
        latest = groups[place][-1] if groups[place] else []
        if latest and _same_subject(latest[0], table):
            latest.append(table)
        else:
            groups[place].append([table])
            ordered.append(groups[place][-1])
    return [table for group in ordered for table in _joined(group, report)]


def _undated(text: str, table: Found) -> str:
    """The text without the period that the table covers: acme_2023 becomes acme, but 9201 stays."""
    if not re.search(r"\d{4}", text):
        return text
    ends = [int(each.days[end]) for each in table.series for end in (0, -1)]
    days = [datetime.date.fromordinal(day) for day in (min(ends), max(ends))]
    periods = "|".join(f"{day:{form}}" for form in _PERIODS for day in days)
    pattern = rf"[-_ ]*(?<!\d)(?:{periods.replace('_', '[-_. ]?')})(?!\d)"
    return re.sub(pattern, "", text).strip("-_ ")


def _same_subject(first: Found, later: Found) -> bool:
    """Whether the headings agree. On one sheet, a later table need not repeat the top titles."""
    one, other = (
        {_undated(visible(text), table) for text in table.heading} for table in (first, later)
    )
    return other <= one if first.sheet == later.sheet else other == one


def _joined(group: list[Found], report: Report) -> list[Found]:
    if len(group) == 1:
        return group
    pieces = _by_name(group, report)
    shared = [sorted(each, key=lambda s: s.days[0]) for each in pieces if len(each) > 1]
    if not shared or not all(_follows(*pair) for each in shared for pair in pairwise(each)):
        return group
    first = group[0]
    which = listing((quote(" ".join(each[0].parts)) for each in shared), LISTED)
    sheets = list(dict.fromkeys(table.sheet for table in group))
    report.note(
        f"{listing(sheets, 3)}: {len(group)} tables follow one another in time, and are joined by "
        f"name: {which}."
    )

    def shared_origin(level: int) -> str:
        text = first.origin[level]
        differs = any(table.origin[level] != text for table in group)
        return _undated(text, first) if differs else text

    member, tab, title = map(shared_origin, range(len(first.origin)))
    return [replace(first, series=list(map(_chain, pieces)), origin=(member, tab, title))]


def _by_name(group: list[Found], report: Report) -> list[list[Series]]:
    """The tables' series, gathered by name. An odd space does not make another name."""
    as_written: dict[tuple[str, ...], list[Series]] = defaultdict(list)
    as_seen: dict[tuple[str, ...], list[Series]] = defaultdict(list)
    for table in group:
        for each in table.series:
            as_written[each.parts].append(each)
            as_seen[tuple(map(visible, each.parts))].append(each)
    if len(as_seen) < len(as_written) and report.allows_later_rule():
        return list(as_seen.values())
    return list(as_written.values())


def _follows(earlier: Series, later: Series) -> bool:
    if (earlier.instrument, earlier.percent) != (later.instrument, later.percent):
        return False
    if earlier.days[-1] == later.days[0]:
        return bool(earlier.values[-1] == later.values[0])
    return bool(earlier.days[-1] < later.days[0])


def _chain(pieces: list[Series]) -> Series:
    days, kept = np.unique(np.concatenate([each.days for each in pieces]), return_index=True)
    values = np.concatenate([each.values for each in pieces])[kept]
    return replace(pieces[0], days=days, values=values)
