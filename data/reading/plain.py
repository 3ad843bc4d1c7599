"""The commonest large file by the quickest route: one header, ISO dates, bare numbers, commas.

This route gives exactly what the general reader would. A file that needs a note or a question
is left to the general reader.
"""

import re
from functools import partial

import numpy as np

from data import size_limits
from data.reading import words
from data.reading.headers import clean, is_name
from data.reading.numbers import GAP_NUMBERS, crosses_a_thousand
from data.reading.report import check_dates
from data.reading.series import Found, Series
from data.reading.stamps import stamp
from data.study.schema import Answers

_FEWEST_ROWS = 100
_DATE_LENGTH = len("2024-12-31")
_ROW = re.compile(r"\d{4}-\d\d-\d\d,")


def read_plain(content: bytes, name: str, answers: Answers) -> Found | None:
    """The file's table, or None if the general reader is needed."""
    head, _, body = content.partition(b"\n")
    names = _names(head.removesuffix(b"\r"))
    if not names or answers != Answers() or body.translate(None, b"0123456789.,eE+-\r\n"):
        return None
    rows = body.count(b"\n") + body.count(b"\r") - body.count(b"\r\n")
    if not _FEWEST_ROWS <= rows <= min(size_limits.DATES, size_limits.LINES - 1):
        return None
    lines, width = body.decode().splitlines(), len(names) + 1
    if width > size_limits.COLUMNS or width * (len(lines) + 1) > size_limits.CELLS:
        return None
    if not all(_ROW.match(line) and line.count(",") == len(names) for line in lines):
        return None
    stamps = [stamp(line[:_DATE_LENGTH]) for line in lines]
    days = np.array([found.days[0] if found else 0 for found in stamps])
    steps = np.diff(days)
    if not days.all() or not ((steps > 0).all() or (steps < 0).all()):
        return None
    check_dates(name, len(days))
    try:
        values = np.loadtxt(map(_numbers, lines), delimiter=",", ndmin=2)
    except ValueError:
        return None
    for number, column in enumerate(values.T, 1):
        if crosses_a_thousand(column, partial(_cell, lines, number)):
            return None
    if steps[0] < 0:
        days, values = days[::-1], values[::-1]
    values = values.T.copy()
    present = ~np.isnan(values)
    if np.isinf(values).any() or np.isin(values, GAP_NUMBERS).any() or not present.any(1).all():
        return None
    series = [
        Series((each,), days[kept], column[kept], percent=False, instrument="", context="")
        for each, column, kept in zip(names, values, present, strict=True)
    ]
    return Found(series, origin=("", "", ""))


def _names(head: bytes) -> list[str] | None:
    """The names of the series, if the first line can only be a header with the date first."""
    try:
        text = head.decode("utf-8-sig")
    except UnicodeDecodeError:
        return None
    if not text.isprintable() or any(mark in text for mark in '";|'):
        return None
    corner, *names = map(str.strip, text.split(","))
    if words.fold(corner) not in words.DATE:
        return None
    if all(is_name(each) and not words.is_date_header(each) for each in names):
        return list(map(clean, names))
    return None


def _cell(lines: list[str], column: int, row: int) -> str:
    return lines[row].split(",")[column]


def _numbers(line: str) -> str:
    """A row without its date, and with its empty cells spelt out."""
    # Twice, since one pass takes only every other cell of a run of empty ones.
    return f"{line[_DATE_LENGTH:]},".replace(",,", ",nan,").replace(",,", ",nan,")[1:-1]
