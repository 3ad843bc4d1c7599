"""One cell to the dates that it could mean."""

import calendar
import datetime
import re
from typing import NamedTuple

from data.reading.words import FILLERS, MONTHS, fold, visible

ORDERS = ("day-first", "month-first", "year-first")
# Fixed, so that a file means the same in every year in which it is read.
PIVOT = 50
_EXCEL_ZERO = datetime.date(1899, 12, 30).toordinal()
UNIX_ZERO = datetime.date(1970, 1, 1).toordinal()
_EXCEL_DAYS = range(10_000, 73_000)  # 1927 to 2099
_BARE_YEARS = range(1800, 2100)
_SECONDS_A_DAY = 86_400
_LAST_UNIX_SECOND = 4e9  # in 2096

_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_NUMBER = re.compile(r"(\d+)(?:[.,](\d+))?", re.ASCII)
_TIME = re.compile(
    r"(?:t|,? +(?:at +|um +)?)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? *(?:[ap]\.?m\.?)? *"
    r"(?:[a-z]{1,4})? *(?:[+-]\d\d?:?(?:\d\d)?)?(?: +[a-z]{3,4})?$"
    r"|(?<=\d{4}-\d\d-\d\d)(?:z|[+-]\d\d:\d\d| utc| gmt)$"
)
_THREE = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?", re.ASCII)
_EASTERN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_LETTERED = re.compile(r"(\d{4})m(\d\d)d(\d\d)", re.ASCII)
_MONTH = re.compile(r"(\d{4})(?:[-/]|[- ]?m)(\d\d?)|(\d\d?)[-/](\d{4})")
_QUARTER = re.compile(r"(\d{4})[- ]?q([1-4])|q([1-4])[-/ ]?(\d{4})")
_WEEK = re.compile(r"(\d{4})-?w(\d\d)")


class Stamp(NamedTuple):
    form: str
    days: tuple[int, int, int]
    """The day's ordinal under each of ORDERS, or 0 where there is no such day."""
    grain: str = "day"
    short_year: bool = False


# Forms that are also numbers, and so are dates only where the layout says so.
BARE = frozenset({"compact", "compact month", "serial", "unix", "year"})


def stamp(cell: str) -> Stamp | None:
    """The dates that a cell could mean, or None if it does not have the form of a date.

    30 February has the form of a date, so it gets a stamp, but one whose days are all 0.
    """
    if _ISO.fullmatch(cell):
        try:  # the common form, by the quickest route
            day = datetime.date.fromisoformat(cell).toordinal() if "17" < cell < "2201" else 0
        except ValueError:
            day = 0
        return Stamp("iso", (day, day, day))
    if not 4 <= len(cell) <= 60:
        return None
    if not cell.isascii():
        cell = visible(cell)
    if number := _NUMBER.fullmatch(cell):
        return _bare(number[1], number[2] or "")
    text = _TIME.sub("", " ".join(fold(cell).split()).lstrip("'"))
    text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    if match := _THREE.fullmatch(text):
        return three_numbers(match[1], match[3], match[4])
    if match := _EASTERN.fullmatch(text) or _LETTERED.fullmatch(text):
        return three_numbers(*match.groups())
    if match := _MONTH.fullmatch(text):
        return period(int(match[1] or match[4]), int(match[2] or match[3]), "month")
    if match := _QUARTER.fullmatch(text):
        return period(int(match[1] or match[4]), 3 * int(match[2] or match[3]), "quarter")
    if match := _WEEK.fullmatch(text):
        try:
            friday = datetime.date.fromisocalendar(int(match[1]), int(match[2]), 5)
        except ValueError:
            return None
        return _certain("period", friday.toordinal(), "week")
    if len(text) == 8 and text.isascii() and text.isdigit():
        return _bare(text, "")
    return _written(text)


def _day(year: int, month: int, day: int) -> int:
    """The day's ordinal, or 0 if there is no such day between 1700 and 2200."""
    try:
        return datetime.date(year, month, day).toordinal() if 1700 <= year <= 2200 else 0
    except ValueError:
        return 0


def _year(text: str) -> int:
    year = int(text)
    return year if len(text) != 2 else year + (2000 if year < PIVOT else 1900)


def _certain(form: str, day: int, grain: str = "day", short_year: bool = False) -> Stamp:
    return Stamp(form, (day, day, day), grain, short_year)


def period(
    year: int, month: int, grain: str, form: str = "period", short_year: bool = False
) -> Stamp | None:
    if not _day(year, month, 1):
        return None
    return _certain(form, _day(year, month, calendar.monthrange(year, month)[1]), grain, short_year)


def three_numbers(a: str, b: str, c: str, form: str = "numeric") -> Stamp | None:
    """A date written as three numbers, which a, b and c give from left to right."""
    if len(a) == 4 and len(c) <= 2:
        return _certain("iso", _day(int(a), int(b), int(c)))
    if len(a) > 2 or len(c) not in (2, 4):
        return None
    year_first = _day(_year(a), int(b), int(c)) if len(a) == len(c) == 2 else 0
    days = (_day(_year(c), int(b), int(a)), _day(_year(c), int(a), int(b)), year_first)
    return Stamp(form, days, short_year=len(c) == 2)


def _bare(whole: str, fraction: str) -> Stamp | None:
    """A number as a date: an Excel day, 12.2024, 2024, 202412, 311224, 20241231 or a Unix time."""
    size, value = len(whole), int(whole)
    if size == 5 and value in _EXCEL_DAYS:
        return _certain("serial", _EXCEL_ZERO + value)
    if size == 2 and len(fraction) == 4 and fraction[:2] in ("19", "20"):
        return period(int(fraction), value, "month", "compact month")
    if fraction.strip("0"):
        return None
    if size == 4 and value in _BARE_YEARS:
        return period(value, 12, "year", "year")
    if size == 6 and value // 100 in _BARE_YEARS and 1 <= value % 100 <= 12:
        return period(value // 100, value % 100, "month", "compact month")
    if size == 6 and (found := three_numbers(whole[:2], whole[2:4], whole[4:], "compact")):
        return found if any(found.days) else None
    if size == 8:
        if whole[:2] in ("18", "19", "20") and int(whole[4:6]) <= 12:
            return _certain("compact", _day(value // 10_000, int(whole[4:6]), value % 100))
        found = three_numbers(whole[:2], whole[2:4], whole[4:], "compact")
        return found if found and any(found.days) else None
    if size in (9, 10, 12, 13):
        in_milliseconds = size > 10
        seconds = value // 1000 if in_milliseconds else value
        if seconds < _LAST_UNIX_SECOND:
            return _certain("unix", UNIX_ZERO + seconds // _SECONDS_A_DAY)
    return None


def _written(text: str) -> Stamp | None:
    """A date whose month is a word, such as 5 Jan 2024."""
    if not re.fullmatch(r"[a-z0-9 ,./'-]+", text):
        return None
    numbers, names = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    months = [MONTHS[name] for name in names if name in MONTHS]
    if not months or any(name not in MONTHS and name not in FILLERS for name in names):
        return None
    month = months[-1]  # "mar. 5 janv." starts with a Tuesday
    sizes = [len(number) for number in numbers]
    if sizes in ([2], [4]):
        return period(_year(numbers[0]), month, "month", short_year=sizes == [2])
    if sizes in ([4, 1], [4, 2]):
        return _certain("written", _day(int(numbers[0]), month, int(numbers[1])))
    if sizes in ([1, 4], [2, 4], [1, 2]):
        day = _day(_year(numbers[1]), month, int(numbers[0]))
        return _certain("written", day, short_year=sizes == [1, 2])
    if sizes == [2, 2]:
        day = _day(_year(numbers[1]), month, int(numbers[0]))
        other = _day(_year(numbers[0]), month, int(numbers[1]))
        return Stamp("written", (day, day, other), short_year=True)
    return None
