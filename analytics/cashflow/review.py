"""What a review of the hedge book needs beyond the cover and the trials themselves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.cashflow.basis import basis_risk
from analytics.cashflow.marking import MarkedBudget, marks_of
from analytics.cashflow.policy import BREACHES
from analytics.cashflow.price_notes import is_far
from analytics.cashflow.rows import rows_of
from analytics.cashflow.simulation import Simulation
from analytics.cashflow.terms import TRADE_COLUMNS, read_trade
from analytics.cashflow.tickets import FEWEST_WHOLE_UNITS
from analytics.cashflow.trials import Trial
from analytics.cashflow.valuation import Pricer
from analytics.errors import AnalysisError

_SLIGHT = 0.005  # of the unhedged CFaR, which is above what the paths leave of a fair trade


def breach_runs(cover: pd.DataFrame) -> pd.DataFrame:
    """Join the months of `cover` that follow one another and breach the same band in the same way.

    A row has its ``market``, ``first`` and ``last`` month, number of ``months``, ``status``, the
    ``lowest`` and ``highest`` cover, and the band's ``minimum`` and ``maximum``. ``since`` is empty
    for a breach of today, and else the date on which the run's first month falls out of order.
    Today's breaches come first, and then the others by that date.
    """
    is_coming = cover["coming_status"] != ""
    terms = ["status", "minimum", "maximum"]
    table = cover.assign(
        **{name: cover[name].mask(is_coming, cover[f"coming_{name}"]) for name in terms},
        is_coming=is_coming,
    )
    table = table[table["status"].isin(BREACHES)]
    # Months that follow one another are all the same distance from their row numbers.
    run = table["month"].astype("int64") - np.arange(len(table))
    groups = table.assign(run=run).groupby(
        ["is_coming", "market", *terms, "run"], sort=False, dropna=False
    )
    runs = groups.agg(
        first=("month", "min"),
        last=("month", "max"),
        months=("month", "size"),
        lowest=("cover", "min"),
        highest=("cover", "max"),
        since=("breach_from", "min"),
    ).reset_index()
    runs = runs.sort_values("since", na_position="first", kind="stable", ignore_index=True)
    return runs.drop(columns=["is_coming", "run"])


def band_over_window(
    marked: MarkedBudget, cover: pd.DataFrame, market: str
) -> tuple[float, float] | None:
    """The least and the most cover that all of the window's bands allow, if there is such a range."""
    months = cover[(cover["market"] == market) & cover["month"].isin(marked.window)]
    least, most = months["minimum"].max(), months["maximum"].fillna(np.inf).min()
    return (float(least), float(most)) if least <= most else None


def against_budget_price(marked: MarkedBudget, by_market: pd.DataFrame) -> pd.Series:
    """1 where the blended price of `cover_by_market` is better than the budget's, and -1 where worse.

    A payer is better off at a lower price, unless the quote is inverted, as dollars per euro are
    for a euro firm.
    """
    markets = marks_of(marked).book.markets
    is_inverted = np.array([markets[name].shown_quote.inverted for name in by_market.index], bool)
    likes_lower = (by_market["direction"] == "pay") != is_inverted
    blended, budget = by_market["blended_price"], by_market["budget_price"]
    rise = (blended - budget).mask(np.isclose(blended, budget), 0.0)
    return np.sign(rise.mask(likes_lower, -rise))


def round_covers(curve: pd.DataFrame) -> pd.Series:
    """The CFaR of `cover_curve` at the whole tens of percent on either side of today's cover."""
    tens = 10 * curve.index.to_numpy()
    at_tens = curve["cfar"][np.isclose(tens, tens.round())]
    now = curve.index[curve["is_now"]][0]
    upper = int(np.clip(at_tens.index.searchsorted(now, side="right"), 1, len(at_tens) - 1))
    return at_tens.iloc[upper - 1 : upper + 1]


def require_plausible_strike(marked: MarkedBudget, market: str, strike: float) -> None:
    """Raise `AnalysisError` if a strike, in the market's price unit, is far from its forwards."""
    marks = marks_of(marked)
    row, quote = marks.book.row(market), marks.book.markets[market].shown_quote
    forward = marks.forwards[row, marks.is_open].mean()
    is_no_price = strike <= 0 and not marks.book.history.is_rate[row]
    if is_no_price or is_far(marks.book, row, quote.read(strike), forward):
        raise AnalysisError(
            f"A strike of {strike:g} is far from the forwards of {market}, about {quote.write(forward):.5g} "
            f"{quote.label}. Give it in that unit, or leave it empty."
        )


def in_whole_units(ticket: pd.DataFrame) -> pd.DataFrame:
    """The ticket with volumes that a bank would deal in."""
    volume = ticket["volume"].astype(float)
    return ticket.assign(volume=volume.mask(volume >= FEWEST_WHOLE_UNITS, volume.round()))


def premiums(marked: MarkedBudget, ticket: pd.DataFrame) -> list[float]:
    """What each trade costs in the months that are not over, in the reporting currency."""
    marks = marks_of(marked)
    pricer = Pricer(marks)
    trades = (
        read_trade(row, marks.book.markets) for row in rows_of(ticket, "trades", TRADE_COLUMNS)
    )
    return [pricer.open_premium(trade) for trade in trades]


def off_market_gain(trial: Trial) -> float:
    """What the trades add to expected cash, which fairly priced ones do not. Zero if it is slight."""
    gain = trial.after.against_budget - trial.before.against_budget
    noise = _SLIGHT * max(trial.before.cfar_unhedged, abs(trial.premium))
    return gain if abs(gain) > noise else 0.0


def basis_risk_after(simulation: Simulation, trial: Trial, confidence: float) -> pd.DataFrame:
    """`basis_risk` with a trial's trades among the hedges."""
    return basis_risk(replace(simulation, marked=trial.marked), confidence)
