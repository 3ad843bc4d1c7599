"""Lines that may hold the amounts of others again, although nothing calls them a total."""

import re
from itertools import takewhile

import numpy as np

from data.reading.report import quote
from data.reading.words import fold
from data.size_limits import BUDGET_LINES
from data.treasury.reading.queries import LEAVE_OUT, Asker
from data.treasury.reading.records import Record
from data.treasury.reading.totals import agrees
from data.treasury.reading.vocabulary import key, says_summary, says_total

_DERIVED = re.compile(r"\b(?:of which|thereof|davon|cumulat\w+|(?:prior|previous|last) year)\b")


def without_repeats(lines: list[Record], asker: Asker) -> list[Record]:
    """Leave out a net amount that is the sum of its neighbours, and ask about the other suspects."""
    if len(lines) > 2 * BUDGET_LINES:  # The table is refused for its size, so spare the search.
        return lines
    kept: list[Record] = []
    for place, line in enumerate(lines):
        name = line.cells.get("line", "")
        if says_total(name):  # `totals` has dealt with it
            kept.append(line)
            continue
        terms = _terms(line, kept[::-1])[::-1] or _terms(line, lines[place + 1 :])
        # In "Gross sales, Returns, Net sales" each row is the net of the other two.
        if not says_summary(name) and any(
            says_summary(each.cells.get("line", "")) for each in terms
        ):
            terms = []
        if terms and says_summary(name):
            asker.note(
                f"{line.place} is a total and is not counted. It agrees with {_span(terms)}."
            )
        elif not (doubt := _doubt(line, terms, kept)) or _counts(line, doubt, asker):
            kept.append(line)
    return kept


def _terms(total: Record, neighbours: list[Record]) -> list[Record]:
    """The nearest lines of the same market, if two or more of them add up to this one."""

    def is_alike(line: Record) -> bool:
        return all(line.cells.get(name) == total.cells.get(name) for name in ("market", "unit"))

    months = sorted(total.months)
    stated, added = _signed(total, months), np.zeros(len(months))
    terms: list[Record] = []
    for line in takewhile(is_alike, neighbours):
        if not (amounts := _signed(line, months)).any():
            continue
        terms.append(line)
        added += amounts
        is_sum = agrees(stated, added, len(terms)) & (stated * added >= 0)
        if len(terms) > 1 and stated.any() and is_sum.all():
            return terms
    return []


def _signed(line: Record, months: list[str]) -> np.ndarray:
    amounts = np.array([line.cells.get(month, 0.0) for month in months])
    return -np.abs(amounts) if line.cells.get("direction") == "pay" else amounts


def _span(terms: list[Record]) -> str:
    return f"{terms[0].at} to {terms[-1].at}"


def _doubt(line: Record, terms: list[Record], above: list[Record]) -> str | None:
    """Why a line may be a repeat, in words that follow its name."""
    if terms:
        return f"is the sum of {_span(terms)}"
    same_market = [each for each in above if each.cells.get("market") == line.cells.get("market")]
    if same_market and _DERIVED.search(fold(line.cells.get("line", ""))):
        return f"seems to restate {same_market[-1].at}"
    for other in same_market:
        if _are_namesakes(line, other):
            return f"has the name and the months of {other.at}"
    return None


def _are_namesakes(line: Record, other: Record) -> bool:
    """Whether two lines have one name, and go the same way in some month."""
    name, months = key(line.cells.get("line", "")), sorted(line.months)
    if name in ("", key(line.cells.get("market", ""))):  # The table gives its lines no names.
        return False
    if name != key(other.cells.get("line", "")):
        return False
    return bool((_signed(line, months) * _signed(other, months) > 0).any())


def _counts(line: Record, doubt: str, asker: Asker) -> bool:
    name = line.cells.get("line", line.label)
    found = f"{line.place}: {quote(name)} {doubt}"
    answer = asker.ask(
        ("totals", name),
        f"{found}. Is it a line of its own?",
        {"count": "Yes, count it as a line", LEAVE_OUT: "No, leave it out"},
        is_required=False,
    )
    if answer == LEAVE_OUT:
        asker.note(f"{found}, and is not counted.")
    elif answer is None:
        asker.warn(f"{found}, and counts as well. If it is the same cash, remove it.")
    return answer != LEAVE_OUT
