"""Lines that may hold the amounts of others again, although nothing calls them a total."""

import re
from collections.abc import Mapping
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
    months = sorted({month for line in lines for month in line.months})
    cash = {line: _signed(line, months) for line in lines}
    kept: list[Record] = []
    for place, line in enumerate(lines):
        name = line.cells.get("line", "")
        if says_total(name):  # `totals` has dealt with it
            kept.append(line)
            continue
        terms = _terms(line, kept[::-1], cash)[::-1] or _terms(line, lines[place + 1 :], cash)
        is_net = says_summary(name)
        # In "Gross sales, Returns, Net sales" the first row is the net of the others too.
        if not is_net and any(says_summary(each.cells.get("line", "")) for each in terms):
            terms = []
        if terms and is_net:
            asker.note(
                f"{line.place} is a total and is not counted. It agrees with {_span(terms)}."
            )
        elif not (doubt := _doubt(line, terms, kept)) or _counts(line, doubt, asker):
            kept.append(line)
    return kept


def _terms(
    total: Record, neighbours: list[Record], cash: Mapping[Record, np.ndarray]
) -> list[Record]:
    """The nearest lines of the same market, if two or more of them add up to this one."""

    def is_alike(line: Record) -> bool:
        return all(line.cells.get(name) == total.cells.get(name) for name in ("market", "unit"))

    alike = [line for line in takewhile(is_alike, neighbours) if cash[line].any()]
    if len(alike) < 2 or not cash[total].any():
        return []
    sums = np.cumsum([cash[line] for line in alike], axis=0)
    counts = np.arange(1, len(alike) + 1)
    is_sum = agrees(cash[total], sums, counts[:, None]) & (cash[total] * sums >= 0)
    found = counts[is_sum.all(axis=1) & (counts > 1)]
    return alike[: found[0]] if len(found) else []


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
    name = key(line.cells.get("line", ""))
    if name in ("", key(line.cells.get("market", ""))):  # The table gives its lines no names.
        return False
    if name != key(other.cells.get("line", "")):
        return False
    months = sorted(line.months)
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
