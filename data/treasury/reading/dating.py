"""The months that each column of amounts or prices stands for."""

import re
from dataclasses import replace
from itertools import pairwise

from data.errors import DataError
from data.reading.report import quote
from data.treasury.reading.columns import PERIOD, Column, period_text
from data.treasury.reading.grid import Grid
from data.treasury.reading.periods import Period, named_period, part_of_year, read_periods
from data.treasury.reading.queries import Asker


def with_periods(columns: list[Column], grid: Grid, asker: Asker) -> list[Column]:
    texts = {}
    for column in columns:
        if column.name == PERIOD:
            texts[column.index] = period_text(column.heading, column.unit, asker.table)
    texts |= _with_years({i: text for i, text in texts.items() if part_of_year(text)}, grid, asker)
    periods = read_periods(texts.values(), grid.sheet.name, asker, are_headings=True)
    if texts and all(re.fullmatch(r"20\d\d-\d\d-2[5-7]", text) for text in texts.values()):
        asker.warn(
            f"{grid.sheet.name}: the months are headed by days such as {min(texts.values())}. A "
            "spreadsheet may take Jan-27 for 27 January of this year, so check their years."
        )
    where, seen, dated = grid.sheet.where(grid.header), set(), []
    for column in columns:
        if column.name == PERIOD:
            if (period := periods.get(texts[column.index])) is None:
                raise DataError(
                    f"{where}: {quote(column.heading)} is no month. Write it as 2026-01."
                )
            if period in seen:
                raise DataError(f"{where}: two columns are headed {period}. Remove one.")
            seen.add(period)
            column = replace(column, period=period)
        dated.append(column)
    return dated


def _passes_new_year(dated: dict[int, str]) -> bool:
    """Whether a January follows the December of what is said to be the same year."""
    months = [named.periods[0] for text in dated.values() if (named := named_period(text))]
    starts = [month.first for month in months if month and month.length == 1]
    return any(later == earlier - 11 for earlier, later in pairwise(starts))


def _with_years(parts: dict[int, str], grid: Grid, asker: Asker) -> dict[int, str]:
    """Headings such as Jan and Q1, each with its year: from the row above, the title or the user."""
    if not parts:
        return {}
    years = {i: cell for i, cell in enumerate(grid.above) if re.fullmatch(r"20\d\d", cell)}
    if min(parts) in years:
        dated = {i: f"{text} {years[max(j for j in years if j <= i)]}" for i, text in parts.items()}
        # One year above Apr to Mar is a fiscal one, which may be named after its start or its end.
        if not _passes_new_year(dated):
            return dated
    in_titles = {year for _, title in grid.titles for year in re.findall(r"\b20\d\d\b", title)}
    first = parts[min(parts)]
    text = (
        f"{grid.sheet.where(grid.header)}: the headings name no year. In which year is the first, "
        f"{quote(first)}?"
    )
    year = int(asker.ask(("year",), text, {}, suggested=min(in_titles, default=None)) or 0)
    asker.stop_if_unanswered()
    asker.note(f"{grid.sheet.name}: the headings name no year, and start in {year}.")
    if in_titles and in_titles.isdisjoint({str(year), str(year + 1)}):
        asker.warn(
            f"{grid.sheet.name}: its title names {min(in_titles)}, but the months are read from "
            f"{year} on, as was answered. Check that answer."
        )
    dated = {}
    latest: dict[int, int] = {}
    for index, text in parts.items():
        part = part_of_year(text) or Period(0)
        start = 12 * year + part.first
        while start <= latest.get(part.length, -1):
            start += 12
        latest[part.length] = start
        dated[index] = f"{text} {start // 12}"
    return dated
