"""In words: how much of a budget's exposure its firm's share price reflects. It is not a test."""

import pandas as pd

from analytics import AnalysisError
from components.core.page import Answer
from components.core.view import View
from components.text import formats as fmt
from components.text.topics import budgets

_STALE = pd.Timedelta(days=92)


def reflected(view: View) -> pd.DataFrame:
    """`Treasury.months_reflected`, with the budget's riskiest market first."""
    table = view.treasury.months_reflected(view.analysis)
    if table.empty:
        raise AnalysisError(
            f"No factor of {view.treasury.spec.firm} is a market that the budget pays or receives "
            "in the year ahead. Let a factor and a market read the same column of the same file."
        )
    return table.loc[budgets.riskiest_first(view, table.index)]


def interval(low: float, high: float) -> str:
    return f"{fmt.number(low, 1)} to {fmt.number(high, 1)}"


def answer(view: View) -> Answer:
    if (firm := view.treasury.spec.firm) is None:
        return Answer(
            "This budget names no firm, so there is no share price to set beside it.",
            "Cash flow at risk needs none.",
        )
    table = view.once(reflected)
    market, row = table.index[0], table.iloc[0]
    headline = (
        f"{fmt.possessive(firm)} share price reflects {fmt.number(row['months'], 1)} months of the "
        f"budget’s exposure to {market}, with a 95% interval of {interval(row['low'], row['high'])}."
    )
    details = []
    if view.treasury.marked.date - row["date"] > _STALE:
        details.append(f"The share’s figures are old: they end on {fmt.day(row['date'])}.")
    if row["months"] < 0:
        details.append("Below zero, the share has gained on moves that cost the budget cash.")
    if row["low"] <= 0 <= row["high"]:
        details.append("The interval includes zero, so the share may not reflect it at all.")
    details.append(
        "No number is the right one: investors allow for hedges, for prices passed on to customers "
        "and for what the market says about demand. Size a hedge on the budget, not on the share."
    )
    return Answer(headline, " ".join(details))
