"""What trades are worth: Black-76 on prices, and Bachelier's normal model on rates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analytics.arrays import Array
from analytics.cashflow.marking import MarkedBudget, marks_of, with_total
from analytics.cashflow.marks import Marks
from analytics.cashflow.paths import years_of_variance
from analytics.cashflow.position import accruals, legs
from analytics.cashflow.rows import month_text
from analytics.cashflow.terms import SWAPS, TRADE_COLUMNS, Trade
from analytics.errors import AnalysisError
from analytics.whatif.options import black76

_TINY = 1e-12
_MOST_DISCOUNT_RATE = 0.5


def bachelier_call(forward: Array, strike: float, deviation: Array) -> Array:
    """The undiscounted price where the level is normal, so that it may lie below zero."""
    spread = np.maximum(deviation, _TINY)
    distance = (forward - strike) / spread
    density = np.exp(-(distance**2) / 2) / np.sqrt(2 * np.pi)
    return (forward - strike) * ndtr(distance) + spread * density


class Pricer:
    """Values trades month by month, with the distribution that the paths have."""

    def __init__(self, marks: Marks) -> None:
        self.book, self.expected = marks.book, marks.expected
        self.open_forwards = marks.open_share * marks.forwards
        self.open_share = marks.open_share
        self.deviations = np.outer(marks.volatility, np.sqrt(years_of_variance(marks.starts)))
        self.money = accruals(marks.book) * marks.exchange
        """The reporting currency that a unit of volume pays per unit of price."""

    def unit_value(self, row: int, kind: str, strike: float) -> Array:
        """A bought forward's, call's or put's value in each month, as a price."""
        forward_value = self.expected[row] - strike
        if kind == "forward":
            return forward_value
        if self.book.history.is_rate[row]:
            call = bachelier_call(
                self.expected[row], strike, self.open_share * self.deviations[row]
            )
        else:
            # The days that have passed pay part of the strike. If they pay it all, exercise is sure.
            rest = self.open_forwards[row] - forward_value
            option = black76(
                self.open_forwards[row], np.maximum(rest, _TINY), self.deviations[row], call=True
            )
            is_decided = (rest <= 0) | (self.open_share == 0)
            call = np.where(is_decided, np.maximum(forward_value, 0), option)
        return call if kind == "call" else call - forward_value

    def volumes(self, trade: Trade) -> Array:
        """The reporting currency that the trade pays in each month, per unit of price."""
        row, columns = self.book.row(trade.market), self.book.columns(trade)
        volumes = np.zeros(len(self.book.months))
        volumes[columns] = trade.volume * self.money[row, columns]
        return volumes

    def value(self, trade: Trade) -> Array:
        """The trade's undiscounted value to the firm in each month, in the reporting currency."""
        row = self.book.row(trade.market)
        values = sum(
            sign * self.unit_value(row, kind, strike) for kind, strike, sign in legs(trade)
        )
        return self.volumes(trade) * values

    def premium_per_quoted_unit(self, trade: Trade) -> Array:
        """What the firm pays in each month for a premium of 1 in the trade's price unit."""
        paid = trade.sign * self.volumes(trade)
        if not trade.quote.inverted:
            return paid * trade.quote.scale
        # Foreign money per unit of the reporting currency that is exchanged at the strike.
        row = self.book.row(trade.market)
        return paid * trade.strikes[-1] * self.expected[row] / trade.quote.scale

    def open_premium(self, trade: Trade) -> float:
        """What a new trade costs in the months that are not over."""
        return float(self.premium(trade) @ (self.open_share > 0))

    def premium(self, trade: Trade) -> Array:
        """What a new trade costs in each month: as stated, or else what its options are worth."""
        if trade.premium is not None:
            return trade.premium * self.premium_per_quoted_unit(trade)
        if trade.type in SWAPS:
            return np.zeros(len(self.book.months))
        return self.value(trade)


def trade_values(marked: MarkedBudget, discount_rate: float = 0.0) -> pd.DataFrame:
    """Value each trade at the forwards of the marked date.

    An option on a month's average price is valued by Black-76, with the variance up to a third into
    that month. One on a rate is valued by Bachelier's normal model, which allows rates below zero.
    Each month is converted at its forward exchange rate. A premium that was paid is not deducted.

    Parameters
    ----------
    marked : MarkedBudget
        The result of `mark_to_market`. The window plays no part.
    discount_rate : float, default 0
        A year's continuously compounded rate in decimals. Each month is paid at its end.

    Returns
    -------
    pandas.DataFrame
        A row per trade: ``id``, ``market``, ``type``, ``side``, ``volume`` a month in ``unit``,
        ``first``, ``last``, ``strike`` and ``strike2`` in ``price_unit``, and ``covers``. Then, in
        the reporting currency and positive for a gain: the ``value`` of the months that are not
        over, and the cash ``settled`` in the budget's months that are.

    Raises
    ------
    AnalysisError
        If the discount rate is beyond 50% either way.
    """
    if not abs(discount_rate) <= _MOST_DISCOUNT_RATE:
        raise AnalysisError(f"The discount rate is {discount_rate:.0%}. Write 3% as 0.03.")
    marks = marks_of(marked)
    pricer, over = Pricer(marks), marks.open_share == 0
    discounts = np.where(over, 0.0, np.exp(-discount_rate * (marks.starts + 1) / 12))
    values = np.array([pricer.value(trade) for trade in marks.trades]).reshape(-1, len(over))
    return described(marks, marks.trades).assign(value=values @ discounts, settled=values @ over)


def described(marks: Marks, trades: Sequence[Trade]) -> pd.DataFrame:
    """A row per trade, with its volume a month and its strikes in the trade's own units."""
    rows = []
    for trade in trades:
        strikes = sorted(trade.quote.write(strike) for strike in trade.strikes)
        rows.append(
            {
                "id": trade.id,
                "market": trade.market,
                "type": trade.type,
                "side": "buy" if trade.sign > 0 else "sell",
                "volume": trade.volume / marks.book.markets[trade.market].size(trade.unit),
                "unit": trade.unit,
                "first": month_text(trade.first),
                "last": month_text(trade.last),
                "strike": strikes[0],
                "strike2": strikes[1] if len(strikes) > 1 else np.nan,
                "price_unit": trade.quote.label,
                "covers": trade.covers,
            }
        )
    columns = [name for name in TRADE_COLUMNS if name not in ("per", "premium")]
    return pd.DataFrame(rows, columns=columns)


def value_by_market(values: pd.DataFrame) -> pd.DataFrame:
    """The ``value`` and ``settled`` of `trade_values` by market, and the whole book's as "Total"."""
    return with_total(values.groupby("market", sort=False)[["value", "settled"]].sum())
