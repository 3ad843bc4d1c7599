"""Rows and columns that add up others. They are checked and named in a note, but never counted."""

from bisect import bisect
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from data.reading.report import quote
from data.reading.words import words
from data.treasury.reading.columns import TOTAL
from data.treasury.reading.queries import LEAVE_OUT, Asker
from data.treasury.reading.records import Record
from data.treasury.reading.vocabulary import VALUES, key, says_summary, says_total, without_summary

_NAMING = ("line", "id", "market", "type", "month", "period", "first")
# What may stand beside Net or Average in a name that is still no line's or trade's own.
_SUMMARISED = ("", "exposure", "position", "cashflow", "strike", "price")
_MOST_ROUNDING = 0.005
_MOST_TOTALS = 500


def agrees(total: Any, added: Any, terms: Any) -> Any:
    """Whether a total is a sum, but for the rounding of its terms and of itself. It takes arrays too."""
    rounding = np.minimum(0.5 * (terms + 1), _MOST_ROUNDING * abs(total))
    return abs(abs(total) - abs(added)) <= rounding + 1e-9 * (1 + abs(total))


def without_total_rows(records: list[Record], asker: Asker) -> list[Record]:
    if asker.table in ("prices", "policy"):
        return _without_summaries(records, asker)
    usual = {
        name for name in ("direction", "unit", "type") if any(name in r.cells for r in records)
    }
    suspects = {record: label for record in records if (label := _label(record, usual))}
    if len(suspects) > _MOST_TOTALS:
        raise list(suspects)[-1].fault(f"more than {_MOST_TOTALS} rows are totals. Remove them.")
    kept = [record for record in records if record not in suspects]
    places = {record: place for place, record in enumerate(records)}
    for record, label in suspects.items():
        cut = bisect(kept, places[record], key=places.__getitem__)
        above, below = kept[:cut], kept[cut:]
        terms = _terms(record, above, below)
        if _is_complete(record, usual) and not _is_surely_total(label, terms):
            if _counts(record, label, kept, asker):
                kept.insert(cut, record)
        elif terms:
            span = " to ".join(dict.fromkeys([terms[0].at, terms[-1].at]))
            asker.note(f"{record.place} is a total and is not counted. It agrees with {span}.")
        elif not says_summary(label):
            raise record.fault(
                "the row has no name, and is no total of the others. Fill it in, or remove it."
            )
        else:
            asker.note(
                f"{record.place}: {quote(label)} is not counted. {_difference(record, above)}"
            )
    return kept


def _without_summaries(records: list[Record], asker: Asker) -> list[Record]:
    """A sum of prices or of bands means nothing, so there is nothing to check."""
    kept = []
    for record in records:
        name = record.cells.get("market", "")
        if says_summary(name) and not key(without_summary(name)):
            asker.note(f"{record.place}: {quote(name)} is no market, and is left out.")
        else:
            kept.append(record)
    return kept


def _label(record: Record, usual: set[str]) -> str | None:
    """The words by which a row seems to be a total. One with only amounts is suspect too."""
    if not record.cells.keys() - {"volume"}:
        return record.label
    names = [str(record.cells[name]) for name in _NAMING if name in record.cells]
    if "market" not in record.cells and not _is_complete(record, usual):
        names.append(record.label)
    # "Net sales" and "Average rate forward" name a line and a trade, which may lack something.
    return next((name for name in names if says_total(name) or _is_bare_summary(name)), None)


def _is_bare_summary(name: str) -> bool:
    return says_summary(name) and key(without_summary(name)) in _SUMMARISED


def _is_complete(record: Record, usual: set[str]) -> bool:
    """Whether the row has what the lines or trades have, so that Total may be part of its name."""
    cells = record.cells
    if "month" in cells and says_summary(cells["month"]):
        return False
    if says_total(cells.get("market", "")) or says_total(cells.get("type", "")):
        return False
    has_subject = not cells.keys().isdisjoint({"market", "currency", "first", "last", "period"})
    return has_subject and usual <= cells.keys()


def _is_surely_total(label: str, terms: list[Record]) -> bool:
    """A row that repeats just one other may be a second supplier, unless it is named after it."""
    if len(terms) != 1:
        return bool(terms)
    subject = set(words(without_summary(label)))
    named = words(" ".join(str(terms[0].cells.get(name, "")) for name in ("line", "market")))
    return key(label).startswith("sub") or (bool(subject) and subject <= set(named))


def _figures(record: Record) -> dict[Hashable, float]:
    if "volume" in record.cells:
        return {"volume": record.cells["volume"]}
    return {column: value for column, value in record.amounts.items() if column.name != TOTAL}


def _sign(record: Record) -> int:
    is_paid = VALUES["direction"].get(key(record.cells.get("direction", ""))) == "pay"
    is_sold = VALUES["side"].get(key(record.cells.get("side", ""))) == "sell"
    return -1 if is_paid or is_sold else 1


def _groups(above: list[Record], below: list[Record]) -> Iterator[Sequence[Record]]:
    """The sets of rows that a total may add up, each to be taken as far as it agrees."""
    yield above[::-1]
    yield below
    yield above + below
    for name in "market", "direction", "unit", "month":
        for value in dict.fromkeys(each.cells.get(name) for each in above[::-1][:50]):
            yield [each for each in above[::-1] if each.cells.get(name) == value]


def _terms(total: Record, above: list[Record], below: list[Record]) -> list[Record]:
    """The rows that add up to the total, gross or net, in their order. Empty if none do."""
    stated = _figures(total)
    for group in _groups(above, below) if stated else ():
        figures = [[_figures(each).get(column, 0.0) for column in stated] for each in group]
        amounts = np.array(figures).reshape(len(group), len(stated))
        signs = np.array([_sign(each) for each in group]).reshape(-1, 1)
        sizes = np.arange(1, len(group) + 1)
        for sums in amounts.cumsum(axis=0), (signs * abs(amounts)).cumsum(axis=0):
            fits = agrees(np.array(list(stated.values())), sums, sizes[:, None]).all(axis=1)
            if fits.any():
                terms = set(group[: sizes[fits.argmax()]])
                return [each for each in above + below if each in terms]
    return []


def _counts(record: Record, label: str, others: list[Record], asker: Asker) -> bool:
    """Whether a complete row is a line or trade of its own, although it is called a total."""
    market, sign = key(record.cells.get("market", "")), _sign(record)
    if not any(
        key(each.cells.get("market", "")) == market and _sign(each) == sign for each in others
    ):
        return True
    noun = "line" if asker.table == "lines" else "trade"
    answer = asker.ask(
        ("totals", label),
        f"{record.place}: {quote(label)} may be a total, but it is not the sum of several other "
        f"rows. Is it a {noun} of its own?",
        {"count": f"Yes, count it as a {noun}", LEAVE_OUT: "No, leave it out"},
        is_required=False,
    )
    if answer == LEAVE_OUT:
        asker.note(f"{record.place}: {quote(label)} is a total and is not counted.")
    elif answer is None:
        asker.warn(
            f"{record.place}: {quote(label)} counts as a {noun}, as it is not the sum of several "
            "other rows. If it is a total, remove it."
        )
    return answer != LEAVE_OUT


def _difference(total: Record, above: list[Record]) -> str:
    for column, stated in _figures(total).items():
        added = sum(_figures(each).get(column, 0.0) for each in above)
        if says_total(total.label) and not agrees(stated, added, len(above)):
            heading = quote(getattr(column, "heading", "volume"))
            return (
                f"It does not agree with the rows: it has {stated:,.10g} under {heading}, and those "
                f"above add up to {added:,.10g}. Check that no row is missing."
            )
    return "It could not be checked against the rows."
