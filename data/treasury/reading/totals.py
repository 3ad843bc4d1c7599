"""Rows and columns that add up others. They are checked and named in a note, but never counted."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from data.reading.report import quote
from data.treasury.reading.columns import TOTAL
from data.treasury.reading.periods import named_period, part_of_year
from data.treasury.reading.queries import LEAVE_OUT, Asker
from data.treasury.reading.records import Record
from data.treasury.reading.vocabulary import VALUES, key, says_summary, says_total
from data.treasury.tables import LAYOUTS

_NAMING = ("line", "id", "market", "type", "month", "period", "first")
_MOST_ROUNDING = 0.005


def agrees(total: float, added: float, terms: int) -> bool:
    """Whether a total is a sum, but for the rounding of its terms and of itself."""
    rounding = min(0.5 * (terms + 1), _MOST_ROUNDING * abs(total))
    return abs(abs(total) - abs(added)) <= rounding + 1e-9 * (1 + abs(total))


def without_total_rows(records: list[Record], asker: Asker) -> list[Record]:
    if asker.table not in ("lines", "hedges"):
        return records
    suspects = {record: label for record in records if (label := _label(record, asker.table))}
    kept = [record for record in records if record not in suspects]
    places = {record: place for place, record in enumerate(records)}
    for record, label in suspects.items():
        above = [each for each in kept if places[each] < places[record]]
        below = [each for each in kept if places[each] > places[record]]
        terms = _terms(record, above, below)
        if _is_complete(record, asker.table) and len(terms) < 2:
            if _counts(record, label, above + below, asker):
                kept = [*above, record, *below]
        elif terms:
            span = " to ".join(dict.fromkeys([terms[0].at, terms[-1].at]))
            asker.note(f"{record.place} is a total and is not counted. It agrees with {span}.")
        elif not record.cells.keys() - {"volume"} and not says_summary(record.label):
            raise record.fault(
                "the row has amounts but no name, and is no total of the others. Fill it in, or "
                "remove it."
            )
        else:
            asker.note(
                f"{record.place}: {quote(label)} is not counted. {_difference(record, above)}"
            )
    return kept


def _label(record: Record, table: str) -> str | None:
    """The words by which a row seems to be a total. One with only amounts is suspect too."""
    names = [str(record.cells[name]) for name in _NAMING if name in record.cells]
    if _is_complete(record, table):
        return next(filter(says_total, names), None)
    if not record.cells.keys() - {"volume"}:
        return record.label
    # "Net sales" with a market is a line that lacks something else.
    is_summary = (
        says_total if {"market", "currency", "unit"} & record.cells.keys() else says_summary
    )
    if "market" not in record.cells:
        names.append(record.label)
    return next(filter(is_summary, names), None)


def _is_complete(record: Record, table: str) -> bool:
    """Whether the row has all that a line or a trade needs, so that Total may be its name."""
    cells = record.cells
    if table == "hedges":
        has_months = any(named_period(cells.get(name, "")) for name in ("last", "period"))
        return has_months and "strike" in cells and not says_total(cells.get("type", "total"))
    if "month" in cells and not (named_period(cells["month"]) or part_of_year(cells["month"])):
        return False
    return all(name in cells for name in LAYOUTS[table].required)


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
    """The rows that add up to the total, gross or net, in their order. None if no rows do."""
    stated = _figures(total)
    for group in _groups(above, below) if stated else ():
        figures = [[_figures(each).get(column, 0.0) for column in stated] for each in group]
        amounts = np.array(figures).reshape(len(group), len(stated))
        signs = np.array([_sign(each) for each in group]).reshape(-1, 1)
        for sums in amounts.cumsum(axis=0), (signs * abs(amounts)).cumsum(axis=0):
            for size, added in enumerate(sums, 1):
                if all(agrees(*pair, size) for pair in zip(stated.values(), added, strict=True)):
                    terms = set(group[:size])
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
        asker.note(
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
