"""Dates written as numbers, which only their whole column explains: 201012, 50103 and 2019.1."""

import re
from collections.abc import Mapping

import numpy as np

from data.reading.calendars import WORKING_WEEKS, Likeness, likeness
from data.reading.stamps import UNIX_ZERO, Stamp, period, stamp, three_numbers

_DIGITS = re.compile(r"(\d{3,8})(?:\.0+)?", re.ASCII)
_YEAR_DOT_PERIOD = re.compile(r"((?:18|19|20)\d\d)[.,](\d\d?)", re.ASCII)
_MONTH_DOT_YEAR = re.compile(r"(\d\d?)[.,]((?:19|20)\d{0,2})", re.ASCII)
# Fewer cells than this part, such as 201013 among months, are more likely mistakes than days.
_LEAST_SURE_DAYS = 0.1


def may_be_date(cell: str) -> bool:
    """Whether a number that is no date by itself may be one among its like."""
    return bool(_YEAR_DOT_PERIOD.fullmatch(cell)) or (cell.isdigit() and len(cell) in (5, 7))


def compact_days(cells: Mapping[int, str]) -> dict[int, Stamp]:
    """A column's numbers as days without separators, by row; empty if they are something else.

    One by one, 201012 would pass for a month, and 50103, which has lost a zero, for an Excel day.
    """
    digits = {row: found[1] for row, cell in cells.items() if (found := _DIGITS.fullmatch(cell))}
    sizes = set(map(len, digits.values()))
    if not sizes or max(sizes) < 5 or sizes == {8}:
        return {}
    distinct = list(dict.fromkeys(digits.values()))
    known = {}
    for cell in distinct:
        day = _as_day(cell.zfill(8 if max(sizes) > 6 else 6))
        if day is None:
            return {}
        known[cell] = day
    days = np.array([each.days for each in known.values()]).T
    readings = days[days.all(axis=1)]
    alone = [stamp(cell) for cell in distinct]
    if max(sizes) == 6 and not _days_rather_than_months(alone, readings):
        return {}
    if max(sizes) == 5 and not _days_rather_than_serials(alone, readings):
        return {}
    return {row: known[cell] for row, cell in digits.items()}


def _as_day(digits: str) -> Stamp | None:
    found = three_numbers(digits[:2], digits[2:4], digits[4:], "compact")
    return found if found and any(found.days) else None


def _days_rather_than_months(alone: list[Stamp | None], readings: np.ndarray) -> bool:
    months = sum(1 for each in alone if each and each.grain == "month")
    if len(alone) - months >= _LEAST_SURE_DAYS * len(alone):
        return True
    return any(map(_skips_only_weekends, readings))


def _days_rather_than_serials(alone: list[Stamp | None], readings: np.ndarray) -> bool:
    if not len(readings):
        return False
    serials = [each for each in alone if each and each.form == "serial"]
    if len(serials) < len(alone):
        return True
    days = np.array([each.days[0] for each in serials])
    if len(days) < 3 or _skips_only_weekends(days):
        return False
    if any(map(_skips_only_weekends, readings)):
        return True
    # Read as Excel days, the dates would leap by about seventy days at the end of each month.
    leaps = np.abs(np.diff(readings)).max(axis=1).min() < np.abs(np.diff(days)).max() / 2
    return bool(leaps) and likeness(serials) is not Likeness.CALENDAR


def _skips_only_weekends(ordinals: np.ndarray) -> bool:
    """Whether the days are all the working days of a period with at least one weekend in it."""
    days = (np.sort(ordinals) - UNIX_ZERO).astype("datetime64[D]")
    if len(days) < 3 or np.ptp(ordinals) < len(days):
        return False
    return any(
        np.is_busday(days, week).all() and np.busday_count(days[0], days[-1], week) < len(days)
        for week in WORKING_WEEKS
    )


def dotted_periods(cells: Mapping[int, str]) -> dict[int, Stamp]:
    """A column of numbers such as 2019.09 or 9.2019 as months or quarters, by row.

    The result is empty if any number is something else, or if the column leaves its meaning open.
    """
    if all(written := [_MONTH_DOT_YEAR.fullmatch(cell) for cell in cells.values()]):
        # As a number, 1.2020 loses its last zero.
        parts = [(int(each[2].ljust(4, "0")), int(each[1])) for each in written if each]
        grain = "month"
    elif all(written := [_YEAR_DOT_PERIOD.fullmatch(cell) for cell in cells.values()]):
        parts, grain = _years_and_months([(int(each[1]), each[2]) for each in written if each])
    else:
        return {}
    stamps = [period(year, month, grain, "dotted") for year, month in parts]
    if not stamps or not all(stamps):
        return {}
    return {row: each for row, each in zip(cells, stamps, strict=True) if each}


def _years_and_months(written: list[tuple[int, str]]) -> tuple[list[tuple[int, int]], str]:
    """Each period's year and last month, and whether the periods are months or quarters."""
    endings = {ending for _, ending in written}
    if any(ending.startswith("0") for ending in endings):
        # As a number, 2019.10 loses its last zero.
        return [(year, int(ending.ljust(2, "0"))) for year, ending in written], "month"
    if endings <= set("1234"):
        # Within one year, these could be the first four months as well.
        several_years = len({year for year, _ in written}) > 1 and "4" in endings
        quarters = [(year, 3 * int(ending)) for year, ending in written]
        return (quarters if several_years else []), "quarter"
    months = []
    for index, (year, ending) in enumerate(written):
        beside = written[max(index - 1, 0) : index + 2]
        october = ending == "1" and ((year, "9") in beside or (year, "11") in beside)
        months.append((year, 10 if october else int(ending)))
    steps = np.abs(np.diff([12 * year + month for year, month in months]))
    # 2019.5 may be the middle of the year, unless the column runs month by month.
    return (months if len(steps) and np.median(steps) == 1 else []), "month"
