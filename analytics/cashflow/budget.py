"""A budget with its hedges, its policy and the history of its markets."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from analytics.cashflow import terms
from analytics.cashflow.history import History, read_history
from analytics.cashflow.markets import Market, markets_in_use
from analytics.cashflow.rows import Row, day_text, month_name, rows_of
from analytics.errors import AnalysisError
from analytics.summary import Summarised

MOST_LINES = 200
MOST_TRADES = 2_000
MOST_MONTHS_IN_TABLES = 120


@dataclass(frozen=True, eq=False)
class Book:
    """A budget in the engine's units. Arrays have a row per market and a column per month."""

    currency: str
    as_of: pd.Timestamp
    markets: Mapping[str, Market]
    months: range
    lines: tuple[terms.Line, ...]
    curves: Mapping[str, terms.Curve]
    trades: tuple[terms.Trade, ...]
    bands: tuple[terms.Band, ...]
    history: History
    notes: tuple[str, ...]

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.PeriodIndex.from_ordinals(self.months, freq="M", name="month")

    def row(self, market: str) -> int:
        if market not in self.markets:
            raise AnalysisError(
                f"The budget has no market {market!r}. Choose from: {', '.join(self.markets)}."
            )
        return list(self.markets).index(market)

    def currency_row(self, market: Market) -> int | None:
        """The row of the foreign currency that the market settles in, if there is one."""
        if market.currency.upper() == self.currency.upper():
            return None
        return [name.upper() for name in self.markets].index(market.currency)

    def columns(self, trade: terms.Trade) -> slice:
        start = self.months.start
        return slice(max(trade.first - start, 0), max(trade.last + 1 - start, 0))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Budget(Summarised):
    """What a firm will pay and receive, how it is hedged, and the markets' past prices.

    The tables have the columns that docs/budget-files.md lists. Names may be in any letter case,
    shares are in decimals, and months are text such as ``"2026-01"``, periods or dates. A message
    calls a row by its index label. All arguments are given by keyword.

    Parameters
    ----------
    currency : str
        The reporting currency, such as ``"EUR"``.
    as_of : str or datetime.date
        The day at whose close the forwards and the hedges are stated.
    markets : pandas.DataFrame
        A row per ``market``, with its ``kind`` (``"commodity"``, ``"currency"`` or ``"rate"``) and
        the ``price_unit`` of its history. A currency is named by its code, and is by default in the
        reporting currency; a rate is by default in decimals. Optional: ``barrels_per_tonne``, and
        ``breaks``, a list of the dates of jumps that are no price move. Markets that the other
        tables do not need are ignored.
    history : pandas.DataFrame
        Daily or weekly prices by date, with a column per market. Gaps are NaN.
    lines : pandas.DataFrame
        The volumes by month.
    prices, hedges, policy : pandas.DataFrame, optional
        Budget and forward prices, the trades that are done, and the bands of cover.
    week_ends : str, default "Wednesday"
        The weekday from which weekly changes are measured.
    notes : tuple of str, optional
        Remarks to pass on with the results.

    Raises
    ------
    AnalysisError
        If a row is faulty, or there are more than 20 markets, 200 lines or 2,000 trades, or the
        tables span more than 120 months.
    """

    currency: str
    as_of: str | datetime.date
    markets: pd.DataFrame
    history: pd.DataFrame
    lines: pd.DataFrame
    prices: pd.DataFrame | None = None
    hedges: pd.DataFrame | None = None
    policy: pd.DataFrame | None = None
    week_ends: str = "Wednesday"
    notes: tuple[str, ...] = ()
    _book: Book = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_book", _read(self))


def book_of(budget: Budget) -> Book:
    return budget._book  # noqa: SLF001


def day_of(date: str | datetime.date) -> pd.Timestamp:
    try:
        return pd.Timestamp(date).tz_localize(None).normalize()
    except (ValueError, TypeError, AttributeError):
        raise AnalysisError(f"{date!r} is not a date. Write it as 2025-12-31.") from None


def first_open_month(date: pd.Timestamp) -> int:
    """The first month that is not over at the close of this day."""
    return (date + pd.Timedelta(days=1)).to_period("M").ordinal


def _read(budget: Budget) -> Book:
    for kind, table, most in (
        ("lines", budget.lines, MOST_LINES),
        ("trades", budget.hedges, MOST_TRADES),
    ):
        if table is not None and len(table) > most:
            raise AnalysisError(
                f"The budget has {len(table):,} {kind}, and the limit is {most:,}. Join those that "
                "are alike, or split the budget."
            )
    notes, line_rows = list(budget.notes), []
    for row in rows_of(budget.lines, "lines", terms.LINE_COLUMNS, months=True):
        if row.text("market").casefold() == budget.currency.casefold():
            notes.append(f"{row.text('line')} is in {budget.currency}, so no market moves it.")
        else:
            line_rows.append(row)
    trade_rows = list(rows_of(budget.hedges, "hedges", terms.TRADE_COLUMNS))
    price_rows = list(rows_of(budget.prices, "prices", terms.PRICE_COLUMNS, months=True))
    policy_rows = list(rows_of(budget.policy, "bands of the policy", terms.POLICY_COLUMNS))
    markets = markets_in_use(budget.markets, budget.currency, line_rows + trade_rows, price_rows)
    lines = tuple(terms.read_line(row, markets) for row in line_rows)
    trades = tuple(terms.read_trade(row, markets) for row in trade_rows)
    for name, count in Counter(trade.id for trade in trades).items():
        if count > 1:
            notes.append(f"{count} trades have the id {name!r}, and each of them counts.")
    as_of = day_of(budget.as_of)
    return Book(
        currency=budget.currency,
        as_of=as_of,
        markets=markets,
        months=_months(as_of, lines, trades),
        lines=lines,
        curves=terms.read_curves(price_rows, markets),
        trades=trades,
        bands=terms.read_policy(_bands_in_use(policy_rows, budget, markets, notes), markets),
        history=read_history(budget.history, markets, budget.week_ends),
        notes=tuple(notes),
    )


def _bands_in_use(
    rows: Sequence[Row], budget: Budget, markets: Mapping[str, Market], notes: list[str]
) -> list[Row]:
    """One policy may serve several budgets, so it may name a market that this one does not use."""
    offered = budget.markets.rename(columns=lambda name: name.strip().casefold())["market"]
    kept = []
    for row in rows:
        if (name := row.choice("market", list(offered.str.strip()))) in markets:
            kept.append(row)
        else:
            notes.append(f"{row.place}: the budget has nothing in {name}, so this band is idle.")
    return kept


def _months(
    as_of: pd.Timestamp, lines: Sequence[terms.Line], trades: Sequence[terms.Trade]
) -> range:
    """From the first line or the first open month, to the last line or trade."""
    start = first_open_month(as_of)
    planned = {month for line in lines for month, volume in line.volumes.items() if volume}
    if max(planned, default=start - 1) < start:
        raise AnalysisError(
            f"No line has an amount in a market after {day_text(as_of)}, the budget's date. Add a "
            f"column for each month from {month_name(start)}, or correct as_of."
        )
    first, last = min(start, *planned), max(*planned, *(trade.last for trade in trades), start)
    if last - first >= MOST_MONTHS_IN_TABLES:
        raise AnalysisError(
            f"The lines and trades run from {month_name(first)} to {month_name(last)}, and the "
            f"limit is {MOST_MONTHS_IN_TABLES} months. Leave out the farthest months."
        )
    return range(first, last + 1)
