"""What is allowed in a budget, and yet is usually a mistake. Only its owner can tell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analytics.cashflow import forwards
from analytics.cashflow.history import FRESH
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.outline import expected_cash
from analytics.cashflow.policy import NO_VOLUME, TOLERANCE, committed, volumes_of
from analytics.cashflow.price_notes import is_far, is_inverted
from analytics.cashflow.rows import month_text
from analytics.cashflow.terms import Line, Trade, last_planned
from analytics.cashflow.units import Quote

# A currency's line within this ratio of a commodity's bill may be that bill again.
_ALIKE = 1.25
# Volumes are rounded, so a full cover may be a little more.
_FULL_COVER = 1.005


@dataclass(frozen=True)
class Doubt:
    kind: str
    question: str
    cases: tuple[str, ...]
    """A sentence on each place where it occurs."""
    cure: str


@dataclass(frozen=True)
class _Price:
    """A price that the tables state, in the engine's units."""

    place: str
    noun: str
    market: str
    value: float
    quote: Quote


def doubts(marked: MarkedBudget) -> list[Doubt]:
    """One `Doubt` for each kind of likely mistake that the budget shows, with all its cases."""
    marks = marks_of(marked)
    inverted, far = _odd_prices(marks)
    found = [
        Doubt(
            "inverted",
            "Is a quote the other way round?",
            inverted,
            "If so, swap the two currencies in its price unit. The type and the side stay: they "
            "speak of the currency itself.",
        ),
        Doubt(
            "far",
            "Is a price in another unit?",
            far,
            "If so, correct its price unit, or the unit of the market’s own prices.",
        ),
        Doubt(
            "twice",
            "Is a currency counted twice?",
            tuple(_counted_twice(marks)),
            "A commodity’s line already holds the currency that it is priced in. If this line is "
            "the same bill, remove it.",
        ),
        Doubt(
            "repeated",
            "Is a trade entered twice?",
            tuple(_repeated(marks)),
            "Each row counts. If the two are one trade, remove a row.",
        ),
        Doubt(
            "excess",
            "Is more hedged than the budget holds?",
            tuple(_excess_cover(marks)),
            "Check each volume’s unit, and whether it is for each month or a total.",
        ),
        Doubt(
            "side",
            "Are trades written from the bank’s side?",
            tuple(_negative_cover(marks)),
            "The side is your own: where the bank sells, you buy.",
        ),
        Doubt(
            "example",
            "Are the template’s examples still there?",
            tuple(_examples(marks)),
            "They count like any other row. Remove them.",
        ),
        Doubt(
            "stale",
            "Are the market prices out of date?",
            tuple(_stale_prices(marks)),
            "The last price is taken to hold. Bring in newer prices, or correct the as-of date.",
        ),
    ]
    return [doubt for doubt in found if doubt.cases]


def _stated_prices(marks: Marks) -> Iterator[_Price]:
    for name, curve in marks.book.curves.items():
        if curve.budget is not None:
            yield _Price(curve.place, "budget price", name, curve.budget, curve.quote)
        for quoted in curve.forwards.values():
            yield _Price(curve.place, "forward", name, curve.quote.read(quoted), curve.quote)
    for trade in marks.trades:
        for strike in trade.strikes:
            yield _Price(trade.place, "strike", trade.market, strike, trade.quote)


def _odd_prices(marks: Marks) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Sentences on the rows that look inverted, and on the others that are far from the market."""
    book, spot = marks.book, forwards.last_prices(marks.book, marks.date)
    inverted: dict[str, str] = {}
    far: dict[str, str] = {}
    for price in _stated_prices(marks):
        row, quote = book.row(price.market), price.quote
        sentence = (
            f"{price.place}: the {price.noun} is {_figure(quote.write(price.value))} {quote.label}, "
            f"and {price.market} is at {_figure(quote.write(spot[row]))}."
        )
        if is_inverted(book, price.market, price.value, spot[row]):
            inverted.setdefault(price.place, sentence)
        elif is_far(book, row, price.value, spot[row]):
            far.setdefault(price.place, sentence)
    return tuple(inverted.values()), tuple(far.values())


def _figure(value: float) -> str:
    return np.format_float_positional(value, precision=4, fractional=False, trim="-")


def _counted_twice(marks: Marks) -> Iterator[str]:
    book = marks.book
    goods = [line for line in book.lines if book.markets[line.market].kind == "commodity"]
    bills = [(line, expected_cash(marks, [line])) for line in goods]
    for line in book.lines:
        if book.markets[line.market].kind != "currency":
            continue
        cash = expected_cash(marks, [line])
        held = [
            (each, bill)
            for each, bill in bills
            if each.sign == line.sign and book.markets[each.market].currency == line.market.upper()
        ]
        twins = [
            each for each, bill in held if _is_alike(cash, bill) or _is_named_after(line, each)
        ]
        if not twins and _is_alike(cash, sum(bill for _, bill in held)):
            twins = [each for each, _ in held]
        if twins:
            names = " and ".join(f"“{each.name}”" for each in twins)
            yield f"The line “{line.name}” is in {line.market}, and resembles {names} in name or size."


def _is_alike(cash: float, bill: float) -> bool:
    return bill != 0 and 1 / _ALIKE < cash / bill < _ALIKE


def _is_named_after(line: Line, commodity: Line) -> bool:
    def words(text: str) -> set[str]:
        return set(re.findall(r"\w{3,}", text.casefold()))

    return bool(words(line.name) & words(commodity.market))


def _repeated(marks: Marks) -> Iterator[str]:
    by_terms: dict[Trade, Trade] = {}
    by_id: dict[tuple[str, str, int, int], Trade] = {}
    for trade in marks.trades:
        same_terms = by_terms.setdefault(replace(trade, place="", id=""), trade)
        # The legs and the months of one deal may share its id.
        same_id = by_id.setdefault((trade.id, trade.type, trade.first, trade.last), trade)
        if same_terms is not trade:
            yield f"{trade.place}: {trade.id} has the same terms as {same_terms.id} above it."
        elif same_id is not trade:
            yield f"{trade.place}: another {trade.type} for these months has the id {trade.id}."


def _excess_cover(marks: Marks) -> Iterator[str]:
    volumes, is_planned = (
        volumes_of(marks),
        np.array(marks.book.months) <= last_planned(marks.book.lines),
    )
    is_oversold = committed(marks, volumes.side) > _FULL_COVER * volumes.exposure + NO_VOLUME
    for row, name in enumerate(marks.book.markets):
        # Loans, and so their swaps, usually run on after the budget ends.
        is_open = marks.is_open & is_planned if marks.book.markets[name].is_rate else marks.is_open
        cover, is_exposed = volumes.cover[row], volumes.exposure[row] > 0
        if (over := is_open & is_exposed & (cover > _FULL_COVER)).any():
            yield f"The cover of {name} is up to {cover[over].max():,.0%} in {_months(marks, over)}."
        has_trades = np.abs(volumes.hedged[row]) > NO_VOLUME
        if (bare := is_open & ~is_exposed & has_trades).any():
            yield f"{name} has trades but no exposure in {_months(marks, bare)}."
        if (sold := is_open & is_oversold[row] & ~over & ~bare).any():
            yield f"With the options sold, {name} is hedged beyond its exposure in {_months(marks, sold)}."


def _negative_cover(marks: Marks) -> Iterator[str]:
    volumes, is_open = volumes_of(marks), marks.is_open
    for row, name in enumerate(marks.book.markets):
        if (adding := is_open & (volumes.cover[row] < -TOLERANCE)).any():
            yield f"The trades in {name} add to its exposure in {_months(marks, adding)}."


def _months(marks: Marks, chosen: np.ndarray) -> str:
    first, *others = (month_text(marks.book.months[at]) for at in np.flatnonzero(chosen))
    return f"{len(others) + 1} months from {first} to {others[-1]}" if others else first


def _examples(marks: Marks) -> Iterator[str]:
    names = [*(line.name for line in marks.book.lines), *(trade.id for trade in marks.trades)]
    for name in names:
        if name.startswith("Example"):
            yield f"A row is called “{name}”."


def _stale_prices(marks: Marks) -> Iterator[str]:
    for name, prices in marks.book.history.prices.loc[: marks.date].items():
        if marks.date - (last := prices.dropna().index[-1]) > FRESH:
            yield f"The last price of {name} is from {last:%Y-%m-%d}."
