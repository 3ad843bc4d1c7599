"""The recommended hedge: what it promises now, and what its rule has delivered."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from analytics.arrays import Array, Rows, divide
from analytics.errors import AnalysisError
from analytics.inputs import as_names, require_kind
from analytics.model.estimates import estimates_of
from analytics.whatif.hedge_rule import rule_forwards
from analytics.whatif.hedges import Hedge, HedgeEffect, apply_hedge
from analytics.whatif.optimal import Bounds
from analytics.whatif.outlook import Outlook
from analytics.whatif.replay import MATERIAL, Replay, known_rows, price_moves, replay_gains

Verdict = Literal[
    "recommended", "too little data", "not delivered", "nothing to gain now", "too large"
]
# Trades as large as the firm must take this part off its VaR, and others in proportion.
_GAIN_PER_MARKET_VALUE = 0.05


@dataclass(frozen=True, eq=False)
class Recommendation:
    """The hedge that the rule gives, beside the rule's record, as `recommend_hedge` returns them.

    Attributes
    ----------
    effect : HedgeEffect
        The rule's forwards on the outlook's date, and what they promise to do to VaR.
    forwards : pandas.DataFrame
        The rule's forwards on each date up to then, as fractions of market value, with a column
        per factor. They are bought if positive and sold if negative.
    record : Replay or None
        The share's past with each date's forwards held over the next period. None if there are
        fewer than two such periods.
    promised : float
        The relative change in volatility that the model promised for those periods, on average:
        -0.05 is 5% less. What came is ``record.volatility_change``. NaN without a record.
    """

    effect: HedgeEffect
    forwards: pd.DataFrame
    record: Replay | None
    promised: float

    @property
    def size(self) -> float:
        """The rule's forwards on the date, bought and sold together, as a fraction of market value."""
        return float(self.forwards.iloc[-1].abs().sum())

    @property
    def verdict(self) -> Verdict:
        """``"recommended"``, or why no trade is.

        The reasons are ``"too little data"``, ``"not delivered"`` unless the record's verdict is
        that the rule helped, ``"nothing to gain now"`` unless VaR would fall by 1% or more, and
        ``"too large"`` unless it would fall by 5% for each market value that is traded.
        """
        if self.record is None or self.record.verdict == "too little data":
            return "too little data"
        if self.record.verdict != "helped":
            return "not delivered"
        if -self.effect.change <= MATERIAL * self.effect.var_before:
            return "nothing to gain now"
        if -self.effect.change < _GAIN_PER_MARKET_VALUE * self.size * self.effect.var_before:
            return "too large"
        return "recommended"

    @property
    def hedge(self) -> Hedge:
        """The hedge to make: the rule's if it is recommended, and otherwise none."""
        return self.effect.hedge if self.verdict == "recommended" else Hedge()


def recommend_hedge(
    outlook: Outlook,
    factors: Sequence[str] | None = None,
    *,
    buys: Collection[str] = (),
    sells: Collection[str] = (),
    bounds: Bounds = (-np.inf, np.inf),
    interest: pd.DataFrame | None = None,
) -> Recommendation:
    """Size a forward hedge for use, and test the same rule on the past with no look ahead.

    The forwards are ``-(C + 0.25 * diag(C))^-1 c``, from the two-day weighted covariances of the
    factors (C) and of them with the share (c). Without daily returns, the periods' own are used
    with 0.5. A factor that the firm buys is only bought, and one that it sells is only sold. Any
    other is traded only against its exposure with the market held fixed, and never so as to add
    to the sign that this exposure has had on two in three dates so far.

    Give the share's returns in the currency that it is listed in. In another one, the hedge would
    be of a foreign investor's translation.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    factors : sequence of str, optional
        The factors that may be traded. By default, all but the markets.
    buys, sells : collection of str, optional
        The factors that the firm's business buys, and those that it sells.
    bounds : tuple of float, optional
        The lowest and the highest hedge ratio for every factor. By default there is no limit.
    interest : pandas.DataFrame, optional
        The part of the factors' returns that a forward does not earn; see `replay_hedge`.

    Returns
    -------
    Recommendation

    Raises
    ------
    AnalysisError
        If a factor is unknown, is a market, or is both bought and sold; if the bounds are the wrong
        way round; or if ``interest`` lacks a date.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> today = outlook(component_var(returns, "Airline", market="Market"))
    >>> found = recommend_hedge(today, buys=["Oil"])
    >>> found.verdict, round(found.hedge.ratios["Oil"], 2)
    ('recommended', 0.67)
    >>> bool(recommend_hedge(today, sells=["Oil"]).hedge)
    False
    """
    require_kind(outlook, Outlook, "Pass outlook(result).")
    factors = None if factors is None else as_names(factors)
    forwards = forwards_by_rule(outlook, factors, as_names(buys), as_names(sells), bounds)
    return judge_rule(outlook, forwards, interest)


def forwards_by_rule(
    outlook: Outlook,
    factors: Sequence[str] | None,
    buys: Collection[str],
    sells: Collection[str],
    bounds: Bounds,
) -> Array:
    """`rule_forwards` for factors by name. Of the outlook, only the fit matters, and not the date."""
    estimates, today = estimates_of(outlook.result.model), estimates_of(outlook)
    markets = [outlook.factors[row] for row in estimates.named_markets]
    if factors is None:
        factors = [name for name in outlook.factors if name not in markets]
    for name in factors:
        if name in markets:
            raise AnalysisError(f"{name} is a market, which a firm does not hedge. Leave it out.")
    for name in buys:
        if name in sells:
            raise AnalysisError(f"{name} is both bought and sold. Keep the side that is larger.")
    return rule_forwards(
        estimates, today.rows(factors), today.rows(buys), today.rows(sells), bounds
    )


def judge_rule(outlook: Outlook, forwards: Array, interest: pd.DataFrame | None) -> Recommendation:
    """The promise of the outlook's column of ``forwards``, and the record of the earlier ones."""
    estimates = estimates_of(outlook.result.model)
    so_far = estimates.position(outlook.date) + 1
    table = pd.DataFrame(forwards.T[:so_far], estimates.reported_dates[:so_far], outlook.factors)
    exposures = outlook.exposures
    ratios = {
        name: float(-amount / exposures[name])
        for name, amount in zip(outlook.factors, forwards[:, so_far - 1], strict=True)
        if amount
    }
    effect, known = apply_hedge(outlook, Hedge(ratios)), known_rows(outlook)
    if len(known) < 2:
        return Recommendation(effect, table, None, math.nan)
    positions = estimates.reported_rows.searchsorted(known)
    held = forwards[:, positions]
    gains = (held * price_moves(outlook, known + 1, interest)).sum(axis=0)
    record = replay_gains(outlook, known, gains)
    return Recommendation(effect, table, record, _promised(outlook, held, positions))


def _promised(outlook: Outlook, held: Array, positions: Rows) -> float:
    """The mean relative change in next period's volatility, by each date's own model."""
    estimates = estimates_of(outlook.result.model)
    covariance = estimates.covariance[..., positions]
    unhedged = estimates.source_exposures[:, positions]
    hedged = unhedged.copy()
    hedged[: len(held)] += held
    before, after = (
        np.maximum(np.einsum("it,ijt,jt->t", each, covariance, each), 0)
        for each in (unhedged, hedged)
    )
    return float(np.sqrt(divide(after, before, otherwise=1)).mean() - 1)
