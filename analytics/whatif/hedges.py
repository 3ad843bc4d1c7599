"""What a hedge does to VaR and to its split."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.horizon import horizon_slope, to_horizon
from analytics.inputs import require_kind
from analytics.model.estimates import estimates_of
from analytics.whatif.options import Option, PricedOption, price_option
from analytics.whatif.outlook import Outlook
from analytics.whatif.scenario_var import ScenarioVaR, Weights, decompose_scenarios
from analytics.whatif.scenarios import simulated_scenarios

_NEAR_ZERO = 1e-3


@dataclass(frozen=True)
class Hedge:
    """Forwards on any of the factors, and at most one option. A hedge that does nothing is false.

    Parameters
    ----------
    ratios : mapping of str to float, optional
        By factor, the fraction of its exposure that forwards remove: 1 removes all of it, and a
        negative ratio adds to it. A forward on a purged market is on its purged return.
    option : Option, optional
        An option that is held beside the forwards.
    """

    ratios: Mapping[str, float] = field(default_factory=dict)
    option: Option | None = None

    def __bool__(self) -> bool:
        return any(self.ratios.values()) or bool(self.option and self.option.notional)

    @property
    def factors(self) -> list[str]:
        """The factors that have a ratio other than zero, and the option's factor."""
        names = [factor for factor, ratio in self.ratios.items() if ratio]
        if self.option and self.option.factor not in names:
            names.append(self.option.factor)
        return names


@dataclass(frozen=True, eq=False)
class HedgeEffect:
    """Risk before and after a hedge, as `apply_hedge` returns it.

    Losses are positive fractions of market value over the settings' horizon.

    Attributes
    ----------
    hedge : Hedge
        The hedge that was applied.
    option : PricedOption or None
        The hedge's option with its price.
    var_before, var_after : float
        VaR without the hedge and with it.
    es_before, es_after : float
        Expected shortfall without the hedge and with it.
    estimated_change : float
        The change in VaR that the marginal VaRs before the hedge predict.
    table : pandas.DataFrame
        A row per source. The columns are ``exposure_before``, ``exposure_after``,
        ``component_var_before``, ``component_var_after`` and ``forward``, the notional bought (sold
        if negative) as a fraction of market value. An option counts in its factor's component, and
        not in its exposure.
    """

    hedge: Hedge
    option: PricedOption | None
    var_before: float
    var_after: float
    es_before: float
    es_after: float
    estimated_change: float
    table: pd.DataFrame

    @property
    def change(self) -> float:
        """``var_after - var_before``, which is negative if the hedge lowers VaR."""
        return self.var_after - self.var_before


def apply_hedge(outlook: Outlook, hedge: Hedge) -> HedgeEffect:
    """Work out what a hedge does to VaR, expected shortfall and the split of VaR.

    Forwards have a closed form. What an option adds is the difference between the same seeded
    scenarios with it and without it, so that part carries some sampling noise.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    hedge : Hedge
        The forwards and the option.

    Returns
    -------
    HedgeEffect

    Raises
    ------
    AnalysisError
        If the hedge names an unknown factor, a ratio is not finite, or the option expires before
        the horizon ends.

    Examples
    --------
    With the ``returns`` that ``help(analytics)`` builds:

    >>> today = outlook(component_var(returns, "Airline", market="Market"))
    >>> effect = apply_hedge(today, Hedge({"Oil": 1.0}))
    >>> effect.var_after < effect.var_before
    True
    """
    today = estimates_of(outlook)
    before = today.exposures
    forwards = forward_notionals(outlook, hedge)
    parts = today.split(np.column_stack([before, before + forwards]))
    var, es, components = parts.var, parts.es, parts.shares * parts.var
    estimated, option = float(parts.marginal[:, 0] @ forwards), priced(outlook, hedge)
    if option:
        scenarios = simulated_scenarios(outlook)
        hedged = period_outcomes(outlook, hedge, scenarios)
        name, sources = hedged.columns[-1], dict.fromkeys(scenarios.columns, 1.0)
        without, with_it = (decompose_outcomes(outlook, hedged, held) for held in (sources, None))
        cost = certain_cost(outlook, hedge)
        # Taking the difference cancels most of the sampling noise.
        var[1] += with_it.var - without.var
        es[1] += with_it.es - without.es
        added = (with_it.table["component_var"] - without.table["component_var"]).to_numpy()
        components[:, 1] += added[:-1]
        paid = payable(cost, var[1])
        var[1] += paid
        es[1] += payable(cost, es[1])
        components[today.row(option.option.factor), 1] += added[-1] + paid
        # Before the hedge the option has weight zero, which still gives its marginal VaR.
        unhedged = period_outcomes(outlook, Hedge(), scenarios).assign(**{name: hedged[name]})
        estimated += decompose_outcomes(outlook, unhedged, sources).table["marginal_var"].iloc[-1]
        estimated += cost
    table = {
        "exposure_before": before,
        "exposure_after": before + forwards,
        "component_var_before": components[:, 0],
        "component_var_after": components[:, 1] + 0.0,  # turns -0.0 into 0.0
        "forward": forwards,
    }
    frame = pd.DataFrame(table, outlook.result.model.sources.rename("factor"))
    return HedgeEffect(
        hedge=hedge,
        option=option,
        var_before=float(var[0]),
        var_after=float(var[1]),
        es_before=float(es[0]),
        es_after=float(es[1]),
        estimated_change=estimated,
        table=frame,
    )


def forward_notionals(outlook: Outlook, hedge: Hedge) -> Array:
    """The forwards by source, as fractions of market value: bought if positive, sold if negative."""
    require_kind(hedge, Hedge, "Wrap the ratios, as in Hedge({'Oil': 0.7}).")
    today = estimates_of(outlook)
    return -today.vector(hedge.ratios) * today.exposures + 0.0


def priced(outlook: Outlook, hedge: Hedge) -> PricedOption | None:
    """The hedge's option at its price on the outlook's date, if the hedge has one."""
    if hedge.option is None:
        return None
    return price_option(hedge.option, outlook.annual_volatility(hedge.option.factor))


def certain_cost(outlook: Outlook, hedge: Hedge) -> float:
    """What the hedge's option loses by the horizon if its factor stands still.

    That part of the premium is gone whatever the share does, so the horizon rule must not damp it.
    Over one period there is no such rule, and the cost is left among the `period_outcomes`.
    """
    option, periods = priced(outlook, hedge), outlook.settings.horizon
    if option is None or periods == 1:
        return 0.0
    return -float(option.profit(0.0, periods / outlook.periods_per_year))


def payable(cost: float, loss: float | Array) -> Array:
    """As much of a cost as can come on top of a loss: shareholders lose at most everything."""
    return np.asarray(np.minimum(cost, np.maximum(1 - loss, 0)))


def outcomes(outlook: Outlook, hedge: Hedge, scenarios: pd.DataFrame) -> pd.DataFrame:
    """The hedged share's profit and loss over the horizon, by scenario and source.

    Each scenario's total is carried to the horizon by the same rule as the closed form, so a linear
    position has the same VaR either way. What an option loses by the mere passing of time is then
    taken off in full.

    Parameters
    ----------
    outlook : Outlook
        The model on the date in question.
    hedge : Hedge
        The forwards and the option; ``Hedge()`` for none.
    scenarios : pandas.DataFrame
        One-period returns of the sources, in the model's order, as `simulated_scenarios` and
        `historical_scenarios` give them.

    Returns
    -------
    pandas.DataFrame
        A row per scenario, with a column per source and last one for the option, if there is any.
        Values are fractions of market value, and gains are positive.

    Raises
    ------
    AnalysisError
        If the hedge names an unknown factor, a ratio is not finite, or the option expires before
        the horizon ends.
    """
    parts = period_outcomes(outlook, hedge, scenarios)
    total = parts.to_numpy().sum(axis=1)
    carried = parts.mul(_growth(-total, outlook.settings.horizon), axis=0)
    if cost := certain_cost(outlook, hedge):
        carried[carried.columns[-1]] -= payable(cost, -carried.to_numpy().sum(axis=1))
    return carried


def period_outcomes(outlook: Outlook, hedge: Hedge, scenarios: pd.DataFrame) -> pd.DataFrame:
    """`outcomes` before the horizon rule, and without the `certain_cost`.

    An option is valued at the horizon, on the factor's move times the root of the periods, and
    divided by that root again. An option that pays like a forward then counts as a forward does.
    """
    moves, periods = scenarios.to_numpy(), outlook.settings.horizon
    today = estimates_of(outlook)
    parts = moves * (today.exposures * (1 - today.vector(hedge.ratios)))
    table = pd.DataFrame(parts, scenarios.index, scenarios.columns, copy=False)
    if option := priced(outlook, hedge):
        years, factor = periods / outlook.periods_per_year, option.option.factor
        if option.option.maturity < years - 1e-9:
            raise AnalysisError(
                "The option expires before the horizon ends. Lengthen its maturity."
            )
        root = math.sqrt(periods)
        move = root * moves @ today.unpurge[today.row(factor)]
        # A scenario can take the factor below a price of zero. The share's part goes on in a
        # straight line there, so the option's profit must do the same.
        lowest = _NEAR_ZERO - 1
        slope = np.diff(option.profit([lowest, lowest + _NEAR_ZERO], years)) / _NEAR_ZERO
        below_lowest = np.minimum(move - lowest, 0)
        profit = option.profit(np.maximum(move, lowest), years) + slope * below_lowest
        table[f"Option on {factor}"] = (profit + certain_cost(outlook, hedge)) / root
    return table


def decompose_outcomes(
    outlook: Outlook,
    parts: pd.DataFrame,
    weights: Weights = None,
    estimator: str = "conditional-mean",
) -> ScenarioVaR:
    """Split `period_outcomes`, and carry the result to the horizon as the closed form does."""
    found = decompose_scenarios(parts, weights, outlook.settings.confidence, estimator)
    periods, table = outlook.settings.horizon, found.table
    losses = np.array([found.var, found.es])
    (var, es), (var_growth, es_growth) = to_horizon(losses, periods), _growth(losses, periods)
    rest = found.var - table["incremental_var"].to_numpy()
    table = table.assign(
        marginal_var=table["marginal_var"] * horizon_slope(losses, periods)[0],
        component_var=table["component_var"] * var_growth,
        component_es=table["component_es"] * es_growth,
        incremental_var=var - to_horizon(rest, periods),
    )
    return replace(found, var=float(var), es=float(es), table=table)


def _growth(losses: Array, periods: int) -> Array:
    """How many times larger each loss is over the horizon than over one period."""
    return divide(np.abs(to_horizon(losses, periods)), np.abs(losses), otherwise=1)
