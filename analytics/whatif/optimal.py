"""The best forward hedge: with the least VaR, or with the least VaR for its cost."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import scipy

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.horizon import to_horizon
from analytics.model.estimates import estimates_of
from analytics.whatif.hedges import Hedge, period_outcomes
from analytics.whatif.options import Option
from analytics.whatif.outlook import Outlook
from analytics.whatif.scenario_var import sample_var
from analytics.whatif.scenarios import simulated_scenarios

Bounds = tuple[float, float]
_UNBOUNDED = (-np.inf, np.inf)
_BUDGETS = 12
_SEARCHED = 10  # how far an unbounded search looks from where it starts


def hedge_curve(
    outlook: Outlook,
    factor: str,
    ratios: Sequence[float],
    others: Mapping[str, float] | None = None,
) -> pd.Series:
    """VaR at each of several hedge ratios of one factor.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    factor : str
        The factor whose ratio varies.
    ratios : sequence of float
        The fractions of its exposure to remove.
    others : mapping of str to float, optional
        The fixed hedge ratios of the other factors. By default they are not hedged.

    Returns
    -------
    pandas.Series
        By ratio, VaR as a fraction of market value over the settings' horizon.

    Raises
    ------
    AnalysisError
        If a factor is unknown, or a ratio in ``others`` is not finite.
    """
    today = estimates_of(outlook)
    removed = np.repeat(today.vector(others or {})[:, None], len(ratios), axis=1)
    removed[today.row(factor)] = ratios
    var = today.split(today.exposures[:, None] * (1 - removed)).var
    return pd.Series(var, pd.Index(ratios, name="ratio"), name="var")


def minimum_var_ratios(
    outlook: Outlook,
    factors: Sequence[str],
    bounds: Bounds = _UNBOUNDED,
    others: Mapping[str, float] | None = None,
    *,
    option: Option | None = None,
) -> dict[str, float]:
    """Find the forward hedge with the least VaR. Without bounds, this is the regression hedge.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    factors : sequence of str
        The factors whose ratios are chosen.
    bounds : tuple of float, optional
        The lowest and the highest ratio for every chosen factor. By default there is no limit.
    others : mapping of str to float, optional
        The fixed hedge ratios of the other factors. By default they are not hedged.
    option : Option, optional
        An option that is held as well. The ratios then come from a numerical search over simulated
        scenarios, and are not exact.

    Returns
    -------
    dict of str to float
        By factor, the fraction of its exposure to remove, ready for `Hedge`. A factor without
        exposure gets the allowed ratio that is nearest to zero.

    Raises
    ------
    AnalysisError
        If a factor is unknown, the bounds are the wrong way round, or the option expires before the
        horizon ends.
    """
    rows, design, target = _problem(outlook, factors, bounds, others)
    ratios = np.full(len(rows), np.clip(0, *bounds), dtype=float)
    sizes = np.linalg.norm(design, axis=0)
    if (live := sizes > 1e-12).any() and bounds[0] < bounds[1]:
        limits = bounds[0] * sizes[live], bounds[1] * sizes[live]
        # Columns of one length keep the solver's tolerance fair to a small exposure.
        solved = scipy.optimize.lsq_linear(
            design[:, live] / sizes[live], target, limits, method="bvls"
        ).x
        ratios[live] = np.clip(solved / sizes[live], *bounds)
    if option and live.any() and bounds[0] < bounds[1]:
        fixed = estimates_of(outlook).vector(others or {})
        starts = [ratios[live], np.clip(fixed[rows][live], *bounds)]
        ratios[live] = _search_with_option(
            outlook, option, np.array(rows)[live], fixed, starts, bounds
        )
    return {outlook.factors[row]: float(ratio) for row, ratio in zip(rows, ratios, strict=True)}


def _search_with_option(
    outlook: Outlook,
    option: Option,
    rows: np.ndarray,
    fixed: Array,
    starts: Sequence[Array],
    bounds: Bounds,
) -> Array:
    """The ratios of ``rows`` with the least VaR by `apply_hedge`, never worse than any of ``starts``."""
    parts = period_outcomes(outlook, Hedge(option=option), simulated_scenarios(outlook)).to_numpy()
    settings = outlook.settings

    today = estimates_of(outlook)

    def var(ratios: Array) -> float:
        kept = 1 - fixed
        kept[rows] = 1 - ratios
        linear = parts[:, :-1] @ kept
        losses = sample_var(np.array([linear, linear + parts[:, -1]]), settings.confidence)
        without, with_it = to_horizon(losses, settings.horizon)
        return float(today.split(today.exposures * kept).var + with_it - without)

    # A simulated quantile has no useful gradient, and Powell's search needs none.
    low, high = np.clip(bounds, np.min(starts) - _SEARCHED, np.max(starts) + _SEARCHED)
    found = scipy.optimize.minimize(
        var,
        min(starts, key=var),
        method="Powell",
        bounds=[(low, high)] * len(rows),
        options={"xtol": 1e-3, "ftol": 1e-5, "maxfev": 2000},
    )
    return min([*starts, np.clip(found.x, low, high)], key=var)


def hedge_cost(outlook: Outlook, ratios: Mapping[str, float], costs: Mapping[str, float]) -> float:
    """The cost of a forward hedge: ``sum(abs(ratio * exposure) * cost)`` over the factors.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    ratios : mapping of str to float
        By factor, the fraction of its exposure that is removed.
    costs : mapping of str to float
        By factor, the cost as a fraction of the forward's notional: 0.001 is 10 basis points. A
        factor that is not named costs nothing.

    Returns
    -------
    float
        The cost as a fraction of market value.

    Raises
    ------
    AnalysisError
        If a factor is unknown, or a value is not finite.
    """
    today = estimates_of(outlook)
    return float(np.abs(today.vector(ratios) * today.exposures) @ today.vector(costs))


def cost_frontier(
    outlook: Outlook,
    factors: Sequence[str],
    costs: Mapping[str, float],
    bounds: Bounds = (0, 1),
    others: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """The least VaR for each budget, from the cheapest hedge allowed to the minimum-VaR hedge.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    factors : sequence of str
        The factors whose ratios are chosen.
    costs : mapping of str to float
        By factor, the cost as a fraction of the forward's notional: 0.001 is 10 basis points. A
        factor that is not named costs nothing.
    bounds : tuple of float, default (0, 1)
        The lowest and the highest ratio for every chosen factor.
    others : mapping of str to float, optional
        The fixed hedge ratios of the other factors. By default they are not hedged.

    Returns
    -------
    pandas.DataFrame
        A row for each of 12 rising budgets, or one row if the best hedge is also the cheapest. The
        columns ``cost``, which includes the cost of ``others``, and ``var`` are fractions of market
        value.

    Raises
    ------
    AnalysisError
        If a factor is unknown, a cost is negative, or the bounds are the wrong way round.
    """
    if any(cost < 0 for cost in costs.values()):
        raise AnalysisError("A cost is below zero. Give zero or more.")
    best = minimum_var_ratios(outlook, factors, bounds, others)
    rows, design, target = _problem(outlook, factors, bounds, others)
    today = estimates_of(outlook)
    prices = (np.abs(today.exposures) * today.vector(costs))[rows]
    least, most = prices.sum() * abs(np.clip(0, *bounds)), prices @ np.abs(list(best.values()))
    hedges = [best]
    if most > least + 1e-15:
        budgets = np.linspace(least, most, _BUDGETS)[:-1]
        solved = (
            _within_budget(design, target, prices / most, each / most, bounds) for each in budgets
        )
        hedges = [*(dict(zip(best, ratios, strict=True)) for ratios in solved), best]
    whole = [{**(others or {}), **ratios} for ratios in hedges]
    kept = np.column_stack([today.exposures * (1 - today.vector(each)) for each in whole])
    spent = [hedge_cost(outlook, each, costs) for each in whole]
    return pd.DataFrame({"cost": spent, "var": today.split(kept).var})


def _problem(
    outlook: Outlook, factors: Sequence[str], bounds: Bounds, others: Mapping[str, float] | None
) -> tuple[list[int], Array, Array]:
    """Variance as ``|target - design @ ratios| ** 2``, in units of the unhedged variance."""
    if not bounds[0] <= bounds[1]:
        raise AnalysisError("The lowest hedge ratio is above the highest. Swap them.")
    today = estimates_of(outlook)
    rows, fixed = today.rows(factors), today.vector(others or {})
    fixed[rows] = 0
    loadings = today.root * today.exposures
    loadings /= np.linalg.norm(loadings.sum(axis=1)) or 1
    return rows, loadings[:, rows], loadings @ (1 - fixed)


def _within_budget(
    design: Array, target: Array, prices: Array, budget: float, bounds: Bounds
) -> Array:
    """The ratios with the least variance among those that cost at most ``budget``."""
    # Each ratio is written as a long part less a short part, which makes its cost linear.
    low, high = bounds
    count, both, both_prices = len(prices), np.hstack([design, -design]), np.tile(prices, 2)
    long_limits, short_limits = (max(low, 0), max(high, 0)), (max(-high, 0), max(-low, 0))
    limits = [long_limits] * count + [short_limits] * count

    def variance(parts: Array) -> tuple[float, Array]:
        left = target - both @ parts
        return float(left @ left), -2 * left @ both

    affordable = {
        "type": "ineq",
        "fun": lambda x: budget - both_prices @ x,
        "jac": lambda _: -both_prices,
    }
    start = np.array([lower for lower, _ in limits], dtype=float)
    parts = scipy.optimize.minimize(  # type: ignore[call-overload]
        variance, start, jac=True, method="SLSQP", bounds=limits, constraints=affordable, tol=1e-11
    ).x
    return np.asarray(parts[:count] - parts[count:])
