"""Barrier and geared trades, which are refused by name. Read as plain ones, they would hide risk."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache

from data.errors import DataError
from data.reading.amounts import is_gap
from data.reading.report import quote
from data.reading.words import fold, words
from data.treasury.reading.grid import Grid
from data.treasury.reading.queries import LEAVE_OUT, Asker

_BARRIER = (
    r"knock(?:s|ed|ing)? ?(?:in|out)s?|barriers?|barriere|kiko|[er]k[io]|(?:up|down) and (?:in|out)"
)
_GEARED = r"gear(?:ed|ing)|leveraged?|hebel|ratio (?:forward|collar|swap)s?"
_OTHER = (
    r"[ad][ce]cumulators?|accumulat\w+|tar[fn]s?|target redemption|extend[ai]ble|cancell?able|"
    r"(?:three|3|four|4) ?way|seagull|swaption|participating|(?:call|put) spreads?"
)
_IN_ANY_TEXT = re.compile(rf"\b(?:{_BARRIER}|{_GEARED}|{_OTHER}|k[io] (?:at )?\d+)\b")
# These could mean something else in a comment, but not in a type or in a heading.
_IN_TYPE = re.compile(r"\b(?:k[io]|ratio|digital|binary|touch|trigger|[12] ?x ?[23]|[2-9]x)\b")
_IN_HEADING = re.compile(r"\b(?:k[io]|trigger|participation|multiplier|strike ?3|sub ?floor)\b")
_GEARING_HEADING = re.compile(r"\b(?:gear\w+|leverage\w*|hebel|ratio|multiplier|participation)\b")
_COVER_RATIO = re.compile(r"\b(?:hedg\w+|cover\w*) ratio\b")
_DENIED = re.compile(r"\b(?:no|not|non|without)\b(?: an?| any)? \w+(?: in| out)?(?: n?or \w+)*")
_NONE = re.compile(r"no?|false|0(?:[.,]0+)?|vanilla|plain|nein")
_THIRD_STRIKE = re.compile(r"\b(?:sold|short|third|second) (?:put|call|floor)\b|\bthird strike\b")
_UNGEARED = re.compile(r"1(?:[.,]0+)? ?x?|1 ?[:x] ?1|100(?:[.,]0+)? ?%")
_CURE = (
    "A barrier, geared or other structured trade cannot be valued here, and leaving it out would "
    "misstate the risk. Enter it as the plain forwards and options that it is made of at its worst."
)


def _spaced(text: str) -> str:
    return " ".join(words(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=K[OI])(?=[A-Z][a-z])", " ", text)))


@lru_cache(maxsize=256)
def is_term(heading: str) -> bool:
    """Whether a heading is that of a barrier or of gearing."""
    text = _COVER_RATIO.sub("", _spaced(heading))
    return any(each.search(text) for each in (_IN_ANY_TEXT, _IN_HEADING, _GEARING_HEADING))


def is_mentioned(text: str) -> bool:
    """Whether free text speaks of such a trade, other than to say that there is none."""
    clauses = re.split(r"[,;.]", text)
    return any(_IN_ANY_TEXT.search(_DENIED.sub("", _spaced(clause))) for clause in clauses)


def _is_exotic(heading: str, name: str | None, cell: str) -> bool:
    if is_gap(cell):
        return False
    if is_term(heading):
        is_gearing = _GEARING_HEADING.search(_spaced(heading))
        return not _NONE.fullmatch(fold(cell)) and not (
            is_gearing and _UNGEARED.fullmatch(fold(cell))
        )
    if name in (LEAVE_OUT, None) and cell in ("KO", "KI"):
        return True
    if name == "type" and _IN_TYPE.search(_spaced(cell)):
        return True
    return name in ("type", LEAVE_OUT, None) and is_mentioned(cell)


def refuse(
    grid: Grid,
    chosen: Collection[int],
    rows: Collection[int],
    names: Mapping[int, str | None],
    filters: Collection[int],
    asker: Asker,
) -> None:
    """Refuse such a trade among the `chosen` rows, in whichever column it shows.

    `names` gives what each column means. One among the other `rows` is named in a note, unless it
    shows in one of the `filters`, the columns by which the rows were chosen.
    """
    sheet, chosen = grid.sheet, set(chosen)
    ids = [index for index, name in names.items() if name == "id"]
    strikes = [index for index, name in names.items() if name in ("strike", "strike2")]
    thirds = [
        i for i in names if i not in strikes and _THIRD_STRIKE.search(_spaced(grid.headings[i]))
    ]
    for row in rows:
        has_two_strikes = sum(not is_gap(sheet.cells[row, index]) for index in strikes) == 2
        if row in chosen and any(is_mentioned(sheet.cells[row, index]) for index in ids):
            asker.warn(
                f"{sheet.where(row)}: the id suggests a structured trade, but it counts as a plain one."
            )
        for index, name in names.items():
            heading, cell = grid.headings[index], sheet.cells[row, index]
            is_third = has_two_strikes and index in thirds and not is_gap(cell)
            if not is_third and not _is_exotic(heading, name, cell):
                continue
            named = [quote(sheet.cells[row, each]) for each in ids if sheet.cells[row, each]]
            trade = " ".join(["the trade", *named])
            found = f"{sheet.where(row)}: {trade} has {quote(cell)} under {quote(heading)}."
            if row in chosen or index in filters:
                raise DataError(f"{found} {_CURE}")
            asker.note(f"{found} It could not be valued, but is not among the rows that you chose.")
    for place, text in grid.titles:
        if is_mentioned(text):
            raise DataError(
                f"{place} says {quote(text)}. {_CURE} If no trade is of that kind, remove the remark."
            )
