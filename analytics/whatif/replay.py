"""Would the hedge have helped? Each past period, with only what was known the period before."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analytics.arrays import Array, Rows
from analytics.errors import AnalysisError
from analytics.inputs import require_kind
from analytics.model.estimates import estimates_of
from analytics.newey_west import mean_t_value
from analytics.tail_rank import shortfall_weights, tail_size
from analytics.whatif.hedges import Hedge
from analytics.whatif.options import Option, structure_value, zero_cost_strike
from analytics.whatif.outlook import Outlook

_LEAST_PERIODS = 52
# A smaller change in volatility is not worth a trade, however significant the change.
MATERIAL = 0.01


@dataclass(frozen=True, eq=False)
class Replay:
    """The share's past with and without a hedge, as `replay_hedge` returns it.

    Attributes
    ----------
    returns : pandas.DataFrame
        One-period returns in decimals by date, in the columns ``unhedged`` and ``hedged``.
    summary : pandas.DataFrame
        For the same columns, the rows ``volatility``, ``tail_loss`` and ``worst_loss``, over one
        period and with losses positive. The tail loss is the mean of the worst ``1 - confidence``
        of the periods, and NaN if there are too few.
    t_value : float
        The Newey-West t-value of the fall in squared deviations. It is positive if the hedge
        helped.
    """

    returns: pd.DataFrame
    summary: pd.DataFrame
    t_value: float

    @property
    def volatility_change(self) -> float:
        """The relative change in volatility: -0.08 is 8% less. NaN if the share never moved."""
        before, after = self.summary.loc["volatility"].to_numpy()
        return float(after / before - 1) if before else math.nan

    @property
    def verdict(self) -> Literal["helped", "hurt", "no clear difference", "too little data"]:
        """Whether the hedge ``"helped"``, ``"hurt"`` or made ``"no clear difference"``.

        A clear difference has a t-value beyond 1.96 and changes volatility by at least 1%. With
        fewer than 52 periods the verdict is ``"too little data"``.
        """
        if len(self.returns) < _LEAST_PERIODS:
            return "too little data"
        if abs(self.t_value) > 1.96 and abs(self.volatility_change) >= MATERIAL:
            return "helped" if self.volatility_change < 0 else "hurt"
        return "no clear difference"


def replay_hedge(outlook: Outlook, hedge: Hedge, *, interest: pd.DataFrame | None = None) -> Replay:
    """Apply a hedge to the past, one period at a time, with the exposures known the period before.

    Forwards keep their ratios to the exposures of the day. An option keeps its notional, and is
    bought anew at the same relative strike whenever it expires. It is valued at the factor's
    volatility on the day of purchase; a given implied volatility keeps the proportion to that
    volatility which it has on the outlook's date. Forwards cost nothing here.

    Parameters
    ----------
    outlook : Outlook
        The replay runs from the model's first result to this outlook's date.
    hedge : Hedge
        The forwards and the option.
    interest : pandas.DataFrame, optional
        The part of the factors' returns that is interest, in decimals, with a row per date and a
        column per factor that earns any, as in ``FirmReturns.interest``. A forward or an option
        earns only the rest, since its holder has not paid for the bond. By default there is none.

    Returns
    -------
    Replay

    Raises
    ------
    AnalysisError
        If the hedge names an unknown factor, a ratio is not finite, ``interest`` lacks a date, or
        there are fewer than two periods to replay.
    """
    require_kind(outlook, Outlook, "Pass outlook(result).")
    estimates, known = estimates_of(outlook.result.model), known_rows(outlook)
    if len(known) < 2:
        raise AnalysisError("There is no history to replay before this date. Choose a later one.")
    quoted = price_moves(outlook, known + 1, interest)
    purged = quoted.copy()
    purged[estimates.market_rows] -= (estimates.purge[..., known] * quoted).sum(axis=1)
    ratios = estimates_of(outlook).vector(hedge.ratios)[: len(outlook.factors), None]
    gains = (-ratios * estimates.exposures[:, known] * purged).sum(axis=0)
    if hedge.option:
        gains += _rolled(outlook, hedge.option, known, quoted)
    return replay_gains(outlook, known, gains)


def known_rows(outlook: Outlook) -> Rows:
    """The positions, among all dates, of the results whose next period has ended by the outlook's."""
    estimates = estimates_of(outlook.result.model)
    return np.flatnonzero(estimates.reported[:-1] & (estimates.dates[1:] <= outlook.date))


def price_moves(outlook: Outlook, rows: Rows, interest: pd.DataFrame | None) -> Array:
    """(factors, rows) The factors' returns as quoted, less any interest: what a forward earns."""
    estimates = estimates_of(outlook.result.model)
    moves = estimates.factors[:, rows]
    if interest is None:
        return moves
    earned = interest.reindex(estimates.dates[rows])
    if earned.isna().to_numpy().any():
        raise AnalysisError("The interest has gaps. Give it for every date of the returns.")
    for factor in earned.columns:
        moves[estimates_of(outlook).row(factor)] -= earned[factor].to_numpy()
    return moves


def replay_gains(outlook: Outlook, known: Rows, gains: Array) -> Replay:
    """The share's past without and with a hedge that gained so much after each ``known`` row."""
    estimates = estimates_of(outlook.result.model)
    unhedged = estimates.share[known + 1]
    hedged = unhedged + gains
    returns = pd.DataFrame({"unhedged": unhedged, "hedged": hedged}, estimates.dates[known + 1])
    worst_first = np.sort(returns.to_numpy(), axis=0)
    confidence = outlook.settings.confidence
    tail_loss: Array = np.full(2, np.nan)
    if tail_size(len(known), 1 - confidence) >= 1:
        tail = shortfall_weights(len(known), confidence)
        tail_loss = -tail @ worst_first[: len(tail)]
    rows = [worst_first.std(axis=0, ddof=1), tail_loss, -worst_first[0]]
    summary = pd.DataFrame(rows, ["volatility", "tail_loss", "worst_loss"], returns.columns)
    saved = (unhedged - unhedged.mean()) ** 2 - (hedged - hedged.mean()) ** 2
    return Replay(returns, summary, mean_t_value(saved))


def _rolled(outlook: Outlook, option: Option, known: Rows, moves: Array) -> Array:
    """The option's profit in each period, marked to the model at the volatility of its purchase."""
    estimates = estimates_of(outlook.result.model)
    row, per_year = estimates_of(outlook).row(option.factor), outlook.periods_per_year
    life = max(1, round(option.maturity * per_year))
    age, roll = np.arange(len(known)) % life, np.arange(len(known)) // life
    bought = known[::life]

    # The factor as quoted is its purged return plus whatever the purge took out of it.
    positions = estimates.reported_rows.searchsorted(bought)
    quoted, covariance = estimates.unpurge(positions)[row], estimates.covariance[..., positions]
    deviation = np.sqrt(np.maximum(np.einsum("it,ijt,jt->t", quoted, covariance, quoted), 0))
    # A given implied volatility keeps today's proportion to the factor's own.
    own = outlook.annual_volatility(option.factor)
    if option.volatility and own:
        deviation *= option.volatility / own
    sold = None
    if option.kind == "collar":
        sold = zero_cost_strike(option, deviation * math.sqrt(life))[roll]

    after = pd.Series(1 + moves[row]).groupby(roll).cumprod().to_numpy()
    before = np.where(age == 0, 1, np.roll(after, 1))
    closing = structure_value(option, sold, after, deviation[roll] * np.sqrt(life - age - 1))
    opening = structure_value(option, sold, before, deviation[roll] * np.sqrt(life - age))
    return option.notional * (closing - opening)
