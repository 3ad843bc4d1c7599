"""The budget beside the shareholders' view of the same firm."""

import numpy as np
import pandas as pd

from analytics.cashflow.budget import first_open_month
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.policy import net_receipts
from analytics.cashflow.position import accruals
from analytics.cashflow.shocks import PRICE_STEP, RATE_STEP

_MONTHS = 12


def monthly_exposure(marked: MarkedBudget) -> pd.Series:
    """By market, the unhedged cash of an average month in the year ahead, per unit of move.

    A move of 1 is a price that doubles, or a rate that rises by 100 points. It is negative where the
    firm pays.
    """
    marks = marks_of(marked)
    book = marks.book
    worth = np.where(book.history.is_rate[:, None], accruals(book), marks.expected) * marks.exchange
    receipts = net_receipts(marks, marks.lines)
    numbers = np.array(book.months) - first_open_month(marks.date)
    year = (numbers >= 0) & (numbers < _MONTHS) & receipts.any(axis=0)
    monthly = (receipts * worth)[:, year].sum(axis=1) / max(year.sum(), 1)
    return pd.Series(monthly, marked.markets.index)


def directions(marked: MarkedBudget) -> dict[str, str]:
    """Whether the firm is to "pay" or "receive" each market, on balance over the year ahead."""
    exposures = monthly_exposure(marked)
    return {str(name): "pay" if cash < 0 else "receive" for name, cash in exposures.items() if cash}


def months_reflected(
    marked: MarkedBudget, exposures: pd.DataFrame, market_value: float
) -> pd.DataFrame:
    """How many months of the budget's unhedged exposure a share price moves by.

    ``exposures`` has a row per market: the share's return per unit of the market's move, as
    ``exposure`` with the ends of its band as ``lower`` and ``upper``. The result has ``months``
    between ``low`` and ``high``, and the two amounts whose ratio that is: ``share_exposure`` and
    ``monthly_exposure``. Negative months mean that the share moves against the budget's direction.
    ``share_effect`` and ``monthly_effect`` are those amounts for a rise of 10%, or of a point.
    """
    monthly = monthly_exposure(marked).reindex(exposures.index)
    monthly = monthly[monthly != 0]
    in_money = market_value * exposures.loc[monthly.index]
    months = in_money.div(monthly, axis=0)
    is_rate = marked.markets["kind"][monthly.index] == "rate"
    step = np.where(is_rate, RATE_STEP, PRICE_STEP)
    table = {
        "months": months["exposure"],
        "low": months[["lower", "upper"]].min(axis=1),
        "high": months[["lower", "upper"]].max(axis=1),
        "share_exposure": in_money["exposure"],
        "monthly_exposure": monthly,
        "share_effect": in_money["exposure"] * step,
        "monthly_effect": monthly * step,
    }
    return pd.DataFrame(table).dropna().rename_axis("market")
