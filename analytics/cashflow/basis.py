"""How well a proxy stands in for the market that it covers."""

import math

import numpy as np
import pandas as pd

from analytics.cashflow.marking import marks_of
from analytics.cashflow.marks import correlation_of
from analytics.cashflow.policy import proxy_size, volumes_of
from analytics.cashflow.position import accruals
from analytics.cashflow.risk import cfar_and_shortfall
from analytics.cashflow.simulation import Simulation, paths_of

_COLUMNS = [
    *("proxy", "covers", "correlation", "hedge_ratio", "volume_ratio", "risk_left"),
    *("cfar_unhedged", "cfar_left"),
]


def cross_hedge(
    deviation: float, proxy_deviation: float, correlation: float
) -> tuple[float, float]:
    """The hedge ratio with the least variance, and the share of the deviation that it leaves."""
    ratio = correlation * deviation / proxy_deviation if proxy_deviation else 0.0
    return ratio, math.sqrt(max(1 - correlation**2, 0))


def basis_risk(simulation: Simulation, confidence: float = 0.95) -> pd.DataFrame:
    """A row per ``proxy`` and market that it ``covers``, from the model's weekly covariance.

    ``hedge_ratio`` is the proxy's value to hold per unit of value covered, and ``volume_ratio`` the
    same in volumes at the forwards. ``risk_left`` is the share of the volatility that even this
    ratio leaves. For the volume that proxies cover in the window, ``cfar_unhedged`` is its CFaR
    alone, and ``cfar_left`` its CFaR with proxy swaps at that ratio.
    """
    marks, moves = marks_of(simulation.marked), paths_of(simulation).moves
    book, window, volumes = marks.book, marks.window, volumes_of(marks)
    correlations = correlation_of(marks.covariance)
    worth = np.where(book.history.is_rate[:, None], 1.0, marks.forwards) * marks.exchange
    rows = []
    for proxy, covered in dict.fromkeys((t.market, t.covers) for t in marks.trades if t.covers):
        source, target = book.row(proxy), book.row(covered)
        correlation = float(correlations[source, target])
        ratio, left = cross_hedge(marks.volatility[target], marks.volatility[source], correlation)
        relative_worth = worth[target] * proxy_size(marks, proxy, covered) / worth[source]
        receipts = -volumes.side * volumes.proxies * worth * accruals(book) * marks.open_share
        alone = receipts[target, window] @ moves[target]
        offset = ratio * receipts[target, window] @ moves[source]
        volume_ratio = ratio * relative_worth[window].mean()
        cfar_alone, _ = cfar_and_shortfall(alone, confidence)
        cfar_left, _ = cfar_and_shortfall(alone - offset, confidence)
        rows.append((proxy, covered, correlation, ratio, volume_ratio, left, cfar_alone, cfar_left))
    return pd.DataFrame(rows, columns=_COLUMNS)
