"""What given moves of the forwards would do to the window's cash. Options count at their payoff."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.markets import Market
from analytics.cashflow.marking import MarkedBudget, marks_of, with_total
from analytics.cashflow.marks import Cash, Marks
from analytics.cashflow.units import NOUNS, Quote, split_price_unit, split_unit
from analytics.errors import AnalysisError

PRICE_STEP = 0.1
RATE_STEP = 0.01
_MOST_MOVE = 100.0
_USUAL_STEPS = {"gal": 0.01, "l": 0.01, "lb": 0.01, "bbl": 1.0, "t": 10.0, "mwh": 1.0}
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£"}


def changes(marks: Marks, moves: Array) -> tuple[Cash, Cash]:
    """The change in unhedged and in hedged cash, for moves (markets, months or 1, scenarios)."""
    before = marks.unhedged_and_hedged(marks.prices_at_forwards())
    after = marks.unhedged_and_hedged(marks.prices_after(moves))
    return after[0] - before[0], after[1] - before[1]


def _up_and_down(marks: Marks, up: Array, down: Array) -> dict[str, Array]:
    unhedged, hedged = changes(marks, np.concatenate([up, down], axis=-1))
    columns = {}
    for suffix, cash in ("_unhedged", unhedged), ("", hedged):
        # To the cent, so that a market without effect shows 0, and neither a rounding error nor -0.
        columns[f"up{suffix}"], columns[f"down{suffix}"] = np.split(cash.total.round(2) + 0.0, 2)
    return columns


def sensitivities(marked: MarkedBudget) -> pd.DataFrame:
    """Move all of one market's forwards up and down: by 10%, or by one point for a rate.

    A currency moves in its value in the reporting currency. Options count at their payoff, and the
    days that have passed do not move.

    Parameters
    ----------
    marked : MarkedBudget
        The result of `mark_to_market`.

    Returns
    -------
    pandas.DataFrame
        A row per market. ``up_unhedged``, ``down_unhedged``, ``up`` and ``down`` are changes in the
        window's cash, in the reporting currency.
    """
    marks = marks_of(marked)
    moves = np.diag(np.where(marks.book.history.is_rate, RATE_STEP, PRICE_STEP))[:, None]
    return pd.DataFrame(_up_and_down(marks, moves, -moves), marked.markets.index)


def sensitivities_in_own_terms(marked: MarkedBudget) -> pd.DataFrame:
    """As `sensitivities`, for a ``step`` in the ``price_unit`` that ``move`` puts into words.

    A commodity has a row for its budget's unit and one for its history's. Up is the quote's own
    direction, so that a dollar quoted in USD/EUR weakens.
    """
    marks, rows = marks_of(marked), []
    ups: list[Array] = []
    downs: list[Array] = []
    for row, market in enumerate(marks.book.markets.values()):
        forwards = marks.forwards[row, marks.window]
        quotes = {market.shown_quote.scale: market.shown_quote}
        if market.kind == "commodity":
            quotes.setdefault(market.series_quote.scale, market.series_quote)
        for quote in quotes.values():
            step, words = _own_step(market, quote, float(quote.write(forwards).min()))
            rows.append((market.name, words, step, quote.label))
            for found, change in (ups, step), (downs, -step):
                moves = np.zeros((len(marks.forwards), len(forwards)))
                moves[row] = quote.read(quote.write(forwards) + change) - forwards
                if not market.is_rate:
                    moves[row] /= forwards
                found.append(moves)
    table = pd.DataFrame(rows, columns=["market", "move", "step", "price_unit"])
    return table.assign(**_up_and_down(marks, np.stack(ups, axis=-1), np.stack(downs, axis=-1)))


def _own_step(market: Market, quote: Quote, price: float) -> tuple[float, str]:
    if market.is_rate:
        return RATE_STEP / quote.scale, "100 basis points"
    round_step = 10.0 ** round(math.log10(price / 100))
    currency, worth, unit = split_price_unit(quote.label) or ("", 1.0, "")
    if market.kind == "currency":
        return round_step, f"{round_step:g} {quote.label}"
    multiple, name = split_unit(unit)
    amount = _USUAL_STEPS.get(name, math.inf)
    if multiple != 1 or amount / worth > price / 4:
        amount = round_step * worth
    per = f"a {NOUNS[name]}" if name in NOUNS and multiple == 1 else f"per {unit}"
    if amount == 0.01 and currency in ("USD", "EUR"):
        return amount / worth, f"a cent {per}"
    return amount / worth, f"{_SYMBOLS.get(currency, currency + ' ')}{amount:g} {per}"


def stress(
    marked: MarkedBudget, shocks: Mapping[str, float], *, follow: bool = False
) -> pd.DataFrame:
    """Move several markets' forwards at once, for all the window's days that have not passed.

    Parameters
    ----------
    marked : MarkedBudget
        The result of `mark_to_market`.
    shocks : mapping of str to float
        By market, in decimals: 0.5 is a price or a currency's value 50% higher, and 0.02 is a rate
        two points higher.
    follow : bool, default False
        Whether the other markets move as they usually do with these, or stay still.

    Returns
    -------
    pandas.DataFrame
        A row per market and ``"Total"``: the ``move``, and the change in ``unhedged`` and in
        ``hedged`` cash in the reporting currency. Options count at their payoff.

    Raises
    ------
    AnalysisError
        If a market is unknown, or a price would fall to zero or rise more than a hundredfold.
    """
    marks = marks_of(marked)
    is_rate, moves = marks.book.history.is_rate, np.zeros(len(marks.forwards))
    given = [marks.book.row(name) for name in shocks]
    for row, (name, move) in zip(given, shocks.items(), strict=True):
        if not -1 < move <= (1 if is_rate[row] else _MOST_MOVE):
            raise AnalysisError(f"{name} cannot move by {move:.0%}. Give a smaller move.")
        moves[row] = move
    if follow and given:
        logs = np.where(is_rate, moves, np.log1p(moves))[given]
        correlated = marks.covariance[:, given] @ np.linalg.pinv(
            marks.covariance[np.ix_(given, given)]
        )
        others = np.setdiff1d(np.arange(len(moves)), given)
        usual = np.minimum(correlated @ logs, math.log1p(_MOST_MOVE))
        moves[others] = np.where(is_rate, usual, np.expm1(usual))[others]
    unhedged, hedged = changes(marks, moves[:, None, None])
    parts = {"unhedged": unhedged.by_market[:, 0], "hedged": hedged.by_market[:, 0]}
    table = with_total(pd.DataFrame(parts, marked.markets.index))
    table.insert(0, "move", np.append(moves, np.nan))
    return table
