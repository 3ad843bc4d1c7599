"""The trades that leave the least CFaR within the policy and a premium budget."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import Array
from analytics.cashflow.marking import marks_of
from analytics.cashflow.marks import Marks
from analytics.cashflow.policy import volumes_of
from analytics.cashflow.position import accruals
from analytics.cashflow.risk import cfar_and_shortfall
from analytics.cashflow.simulation import Simulation, paths_of
from analytics.cashflow.tickets import (
    new_trade,
    room_in_policy,
    smallest_changes,
    ticket,
    whole_volume,
)
from analytics.cashflow.valuation import Pricer
from analytics.errors import AnalysisError
from analytics.tail_rank import require_tail, tail_rank

_MOST_EVALUATIONS = 120
_SMOOTHING = 0.5  # of the tail's length, on each side of the quantile
_SMALLEST_TRADE = 0.005  # of a month's exposure
_LEAST_GAIN = 0.001  # of CFaR, for which options are worth their trouble
_PREMIUM_MARGIN = 1 - 1e-5  # leaves room for the rounding of prices on the ticket


def least_risk(
    simulation: Simulation, confidence: float = 0.95, premium_budget: float = 0.0
) -> pd.DataFrame:
    """Search for the trades that leave the least CFaR while every month is within its band.

    In each of the window's open months, each market may get a swap at its forward and a bought
    option at the money. A month without a band stays between no cover and full cover, or where it
    is. Months beyond the window get the trades of `restore_policy`. The search is local, and its
    result is never riskier than those trades alone.

    Parameters
    ----------
    simulation : Simulation
        The result of `simulate`.
    confidence : float, default 0.95
        The confidence of the CFaR.
    premium_budget : float, default 0
        The most to spend on options, in the reporting currency. Swaps cost nothing and remove more
        risk for the same cover, so it often stays unspent.

    Returns
    -------
    pandas.DataFrame
        A ticket: a row per trade, in the columns of the hedges.

    Raises
    ------
    AnalysisError
        If the premium budget is negative, or the confidence is out of range.
    """
    if not 0 <= premium_budget < math.inf:
        raise AnalysisError(f"The premium budget is {premium_budget:g}. Give zero or more.")
    marks, paths = marks_of(simulation.marked), paths_of(simulation)
    require_tail(paths.moves.shape[-1], confidence)
    volumes, changes = volumes_of(marks), smallest_changes(marks)
    least, most = room_in_policy(marks)
    least = np.where(np.isnan(least), np.minimum(-volumes.hedged, 0), least)
    up_to_full = np.maximum(volumes.exposure - volumes.hedged, np.maximum(least, 0))
    most = np.where(np.isfinite(most), most, up_to_full)
    options = np.zeros_like(changes)
    if (free := marks.ahead & (volumes.exposure > 0)).any():
        exposure = volumes.exposure[free]
        problem = _problem(simulation, free, changes, confidence, premium_budget * _PREMIUM_MARGIN)
        shares = _solve(
            problem, changes[free] / exposure, least[free] / exposure, most[free] / exposure
        )
        changes[free], options[free] = shares * exposure
    trades, markets = [], list(marks.book.markets.values())
    for row, column in np.argwhere((changes != 0) | (options != 0)):
        at, market = (row, column), markets[row]
        side, size = volumes.side[at], market.shown_size
        option = whole_volume(options[at], 0, options[at], size)
        swap = whole_volume(changes[at] - option, least[at] - option, most[at] - option, size)
        if swap:
            trades.append(new_trade(marks, market.name, column, "swap", side * swap))
        if option:
            trades.append(
                new_trade(marks, market.name, column, "call" if side > 0 else "put", option)
            )
    return ticket(marks, trades)


@dataclass(frozen=True)
class _Problem:
    """Cash is ``total + added @ swaps + in_options @ switches``, for shares of each month's exposure."""

    total: Array
    swaps: Array
    switches: Array
    """The cash from holding an option in place of a swap. Empty without a premium budget."""
    premiums: Array
    premium_budget: float
    confidence: float

    def cash(self, added: Array, in_options: Array) -> Array:
        cash = self.total + added.astype(np.float32) @ self.swaps
        if in_options.any():
            cash += in_options.astype(np.float32) @ self.switches
        return cash

    def cfar(self, shares: Array) -> float:
        return cfar_and_shortfall(self.cash(*shares), self.confidence)[0]

    def affordable(self, in_options: Array) -> float:
        """The part of these options that the premium budget pays for."""
        cost = float(self.premiums @ in_options)
        return self.premium_budget / cost if cost > self.premium_budget else 1.0

    def smooth_cfar(self, variables: Array) -> tuple[float, Array]:
        """The mean loss around the quantile, and its gradient. One path's loss is too rough to follow."""
        added, wanted = np.split(variables, 2)
        part = self.affordable(wanted)
        cash = self.cash(added, part * wanted)
        rank = int(tail_rank(len(cash), 1 - self.confidence)) - 1
        reach = int(_SMOOTHING * rank)
        worst = np.argpartition(cash, rank + reach)[: rank + reach + 1]
        near = worst[np.argsort(cash[worst])][rank - reach :]
        weights = np.zeros(len(cash), dtype=np.float32)
        weights[near] = (reach + 1 - np.abs(np.arange(-reach, reach + 1))) / (reach + 1) ** 2
        slopes = np.zeros((2, len(added)))
        slopes[0] = -(self.swaps @ weights)
        if len(self.switches):
            slopes[1] = -(self.switches @ weights)
            if part < 1:
                slopes[1] -= self.premiums * (slopes[1] @ wanted) / (self.premiums @ wanted)
                slopes[1] *= part
        return -float(cash @ weights), slopes.ravel()


def _problem(
    simulation: Simulation,
    free: np.ndarray,
    changes: Array,
    confidence: float,
    premium_budget: float,
) -> _Problem:
    marks, paths = marks_of(simulation.marked), paths_of(simulation)
    volumes, pricer = volumes_of(marks), Pricer(marks)
    total, swaps, switches, premiums = paths.hedged.total, [], [], []
    for row in range(len(free)):
        moves, rates = _moves_and_rates(marks, paths.moves, row)
        for column in np.flatnonzero(marks.ahead):
            at, month = (row, column), column - marks.window.start
            swap = volumes.side[at] * moves[month] * rates[month]
            if not free[at]:
                total += changes[at] * swap
                continue
            swap *= volumes.exposure[at]
            swaps.append((swap - swap.mean()).astype(np.float32))
            value = pricer.unit_value(row, "call", pricer.expected[at])[column]
            premiums.append(volumes.exposure[at] * pricer.money[at] * value)
            if premium_budget:
                switch = np.maximum(-swap, 0)
                switches.append((switch - switch.mean()).astype(np.float32))
    return _Problem(
        total - total.mean(),
        np.array(swaps),
        np.array(switches),
        np.array(premiums),
        premium_budget,
        confidence,
    )


def _moves_and_rates(marks: Marks, moves: Array, row: int) -> tuple[Array, Array]:
    """A market's price less its forward, and the reporting currency that a unit of that pays."""
    prices, window = marks.prices_after(moves), marks.window
    rates = accruals(marks.book)[row, window, None]
    currency = marks.book.currency_row(list(marks.book.markets.values())[row])
    if currency is not None:
        rates = rates * prices(currency)
    return prices(row) - marks.expected[row, window, None], rates


def _solve(problem: _Problem, start: Array, least: Array, most: Array) -> Array:
    """The shares of cover to add and to hold in options, as two rows."""
    best = np.array([start, np.zeros_like(start)])
    scale = max(abs(problem.cfar(best)), 1.0) / len(start)

    def scaled(variables: Array) -> tuple[float, Array]:
        value, slopes = problem.smooth_cfar(variables)
        return value / scale, slopes / scale

    # Swaps alone come first, so that a premium is only spent where it does better.
    stages = [(0.0, 0.0)]
    if problem.premium_budget:
        stages.append((1.0, _LEAST_GAIN))
    for most_in_options, gain_needed in stages:
        bounds = [*zip(least, most, strict=True), *[(0.0, most_in_options)] * len(start)]
        found = scipy.optimize.minimize(
            scaled,
            best.ravel(),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"maxfun": _MOST_EVALUATIONS, "ftol": 1e-6},
        )
        added, in_options = np.split(found.x, 2)
        in_options *= problem.affordable(in_options)
        shares = np.array(
            [
                np.where(np.abs(added - start) < _SMALLEST_TRADE, start, added),
                np.where(in_options < _SMALLEST_TRADE, 0.0, in_options),
            ]
        )
        if problem.cfar(shares) < (1 - gain_needed) * problem.cfar(best):
            best = shares
    return best
