"""A budget at the prices of one date, over one window of months. Every result starts from here."""

import datetime
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analytics.cashflow import forwards
from analytics.cashflow.budget import Book, Budget, book_of, day_of, first_open_month
from analytics.cashflow.history import FRESH
from analytics.cashflow.marks import Marks, mark
from analytics.cashflow.price_notes import price_notes
from analytics.cashflow.rows import day_text, month_name
from analytics.cashflow.terms import last_planned
from analytics.errors import AnalysisError
from analytics.inputs import require_kind
from analytics.summary import Summarised

MOST_MONTHS = 36
TOTAL = "Total"


@dataclass(frozen=True, eq=False, repr=False)
class MarkedBudget(Summarised):
    """A budget at the prices of one date, as `mark_to_market` returns it.

    Attributes
    ----------
    currency : str
        The reporting currency, which all cash is in.
    date : pandas.Timestamp
        The day at whose close it stands.
    window : pandas.PeriodIndex
        The months whose cash is measured.
    label : str
        The window in words, such as ``"2026"`` or ``"Apr 2026 to Mar 2027"``.
    markets : pandas.DataFrame
        A row per market: its ``kind``, the ``unit`` and ``price_unit`` that results use, its last
        ``price``, and its ``volatility`` a year in decimals (for a rate, that of its level).
    prices : pandas.DataFrame
        The expected price by month and market, in each market's ``price_unit``. A month that has
        passed has its real average.
    notes : tuple of str
        What was assumed, and what looks like a mistake.
    """

    currency: str
    date: pd.Timestamp
    window: pd.PeriodIndex
    label: str
    markets: pd.DataFrame
    prices: pd.DataFrame
    notes: tuple[str, ...]
    _marks: Marks = field(kw_only=True)


def marks_of(marked: MarkedBudget) -> Marks:
    require_kind(marked, MarkedBudget, "Pass mark_to_market(budget).")
    return marked._marks  # noqa: SLF001


def mark_to_market(
    budget: Budget,
    date: str | datetime.date | None = None,
    *,
    months: int = 12,
    year_end: int | None = None,
) -> MarkedBudget:
    """Put a budget at the prices of a date, and choose the months to measure.

    On a date after the budget's, the days that have passed are fixed at their real prices. The
    forwards that remain move as far as the price then lies from what they had implied for it.

    Parameters
    ----------
    budget : Budget
        The budget.
    date : str or datetime.date, optional
        The budget's own date, which is the default, or a later one. No later price is used.
    months : int, default 12
        The length of the window, from 1 to 36. It starts after the budget's own date, whatever
        ``date`` is, and stops early where the lines and trades do.
    year_end : int, optional
        The month, from 1 to 12, in which a fiscal year ends. The window is then the fiscal year in
        which the budget starts, and ``months`` is not used.

    Returns
    -------
    MarkedBudget

    Raises
    ------
    AnalysisError
        If the date or the window is out of range, a month that has passed has no price, or the
        markets share fewer than 52 weekly changes.
    """
    book = book_of(budget)
    day = book.as_of if date is None else day_of(date)
    if day < book.as_of:
        raise AnalysisError(
            f"The budget is of {day_text(book.as_of)}. Choose that date or a later one."
        )
    if day > book.as_of and day > (last := book.history.prices.index[-1]) + FRESH:
        raise AnalysisError(
            f"The prices end on {day_text(last)}. Choose an earlier date, or add prices."
        )
    window, window_notes = _window(book, months, year_end)
    marks = mark(book, day, window, year_end)
    periods, markets = book.periods, book.markets.values()
    spot, expected = forwards.last_prices(book, day), marks.expected
    described = {
        "kind": [market.kind for market in markets],
        "unit": [market.shown_unit for market in markets],
        "price_unit": [market.shown_quote.label for market in markets],
        "price": [market.shown_quote.write(spot[row]) for row, market in enumerate(markets)],
        "volatility": marks.volatility,
    }
    prices = {each.name: each.shown_quote.write(expected[row]) for row, each in enumerate(markets)}
    return MarkedBudget(
        book.currency,
        day,
        periods[window],
        _label(periods[window]),
        pd.DataFrame(described, pd.Index(list(book.markets), name="market")),
        pd.DataFrame(prices, periods),
        (*book.notes, *window_notes, *price_notes(book, day)),
        _marks=marks,
    )


def _window(book: Book, months: int, year_end: int | None) -> tuple[slice, list[str]]:
    first = first_open_month(book.as_of)
    if year_end is not None:
        if year_end not in range(1, 13):
            raise AnalysisError(f"A year cannot end in month {year_end}. Give one from 1 to 12.")
        first, months = first - (first - int(year_end)) % 12, 12
    elif months not in range(1, MOST_MONTHS + 1):
        raise AnalysisError(f"The window is {months} months. Choose from 1 to {MOST_MONTHS}.")
    start, stop = max(first, book.months.start), min(first + int(months), book.months.stop)
    notes = []
    if stop - start < months:
        notes.append(
            f"The lines and trades fill only {stop - start} of the window's {months} months: "
            f"{month_name(start)} to {month_name(stop - 1)}."
        )
    if (end := last_planned(book.lines)) < stop - 1:
        notes.append(
            f"The lines end in {month_name(end)}, so the window's later trades count "
            "as hedging nothing. Extend the lines, or choose a shorter window."
        )
    return slice(start - book.months.start, stop - book.months.start), notes


def _label(window: pd.PeriodIndex) -> str:
    first, last = window[0], window[-1]
    if len(window) == 12 and first.month == 1:
        return str(first.year)
    if len(window) == 1:
        return first.strftime("%b %Y")
    return f"{first.strftime('%b %Y')} to {last.strftime('%b %Y')}"


def with_total(table: pd.DataFrame) -> pd.DataFrame:
    index = pd.Index([*table.index, TOTAL], name=table.index.name)
    values = table.to_numpy()
    return pd.DataFrame(np.vstack([values, values.sum(axis=0)]) + 0.0, index, table.columns)
