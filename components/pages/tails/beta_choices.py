"""What the link chooses for beta-conditional VaR: its controls, and the results that they select."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from analytics import AnalysisError
from analytics.methods.beta.outlook import BetaOutlook, beta_outlook
from analytics.methods.beta.simulation import Recipe, Simulation, simulate
from components.core.analysis import USER_ERRORS
from components.core.background import Progress
from components.core.cache import cached
from components.core.page import Node
from components.core.view import View
from components.elements import controls
from components.text import formats as fmt
from components.text.topics import sentences
from data.returns.risk_free import risk_free_returns

WEIGHTS = {
    "1": "All history alike",
    "0.99": "Favour recent (0.99)",
    "0.98": "Favour recent (0.98)",
    "0.95": "Favour recent (0.95)",
}
_SPECIFIC = {"in": "Included", "out": "Left out"}
_WHOSE = {"own": "The chosen firm", "new": "A firm with no history"}
_WINDOWS = {str(count): f"The last {count} returns" for count in (25, 50, 100, 250)}
_LARGEST_BETA = 20
_LARGEST_VOLATILITY = 500  # percent a year


@dataclass(frozen=True)
class Choices:
    recipe: Recipe
    date: pd.Timestamp
    new_firm: bool
    typed: dict[str, float]
    """The betas that the user typed, by factor."""
    yearly_volatility: float | None
    """The firm-specific volatility a year, if the user typed one."""


def _horizons(view: View) -> dict[str, str]:
    return {"page": "The horizon above"} | {str(n): sentences.span(view, n) for n in (1, 10)}


def scenario_controls(view: View) -> Node:
    return [
        controls.select(view, "scenario_weights", "Scenario weights", WEIGHTS, w=170),
        controls.select(view, "scenario_horizon", "Look ahead", _horizons(view), w=170),
        controls.select(view, "beta_window", "Betas from", _WINDOWS, str(Recipe.window), w=170),
        controls.select(view, "specific_risk", "Firm-specific risk", _SPECIFIC, w=170),
    ]


def beta_controls(view: View) -> Node:
    return [
        controls.select(view, "betas_of", "Betas of", _WHOSE, w=170),
        *(
            controls.number(view, f"beta.{name}", name, step=0.1, w=112)
            for name in view.study.factors
        ),
        controls.number(view, "specific_volatility", "Firm-specific volatility, % a year", w=190),
    ]


def read_choices(view: View) -> Choices:
    query = view.query
    horizon = query.choice("scenario_horizon", _horizons(view))
    recipe = Recipe(
        decay=float(query.choice("scenario_weights", WEIGHTS)),
        window=int(query.choice("beta_window", _WINDOWS, str(Recipe.window))),
        horizon=view.settings.horizon if horizon == "page" else int(horizon),
        specific=query.choice("specific_risk", _SPECIFIC) == "in",
    )
    entries = {
        name: query.entry(f"beta.{name}", -_LARGEST_BETA, _LARGEST_BETA)
        for name in view.study.factors
    }
    volatility = query.entry("specific_volatility", 0, _LARGEST_VOLATILITY)
    return Choices(
        recipe,
        _date(view),
        query.choice("betas_of", _WHOSE) == "new",
        {name: beta for name, beta in entries.items() if beta is not None},
        None if volatility is None else volatility / 100,
    )


def _date(view: View) -> pd.Timestamp:
    """The as-of date. A firm too young for one takes the factors' date, so typed betas still work."""
    try:
        return view.date
    except USER_ERRORS:
        dates = view.analysis.factor_history(view.firm).index
        if dates.empty:
            raise
        return min(view.query.date("date") or dates[-1], dates[-1])


def _key(view: View) -> tuple[object, ...]:
    """A simulation's cache key. The scenario weights are applied afterwards, so it leaves them out."""
    chosen = view.once(read_choices)
    anchor = chosen.date if chosen.recipe.horizon > 1 else None
    recipe = replace(chosen.recipe, decay=1)
    return view.study.fingerprint, view.firm, recipe, anchor, chosen.new_firm


def simulation(view: View) -> Simulation:
    chosen, factors = view.once(read_choices), view.analysis.factor_history(view.firm)

    def compute() -> Simulation:
        aligned = None if chosen.new_firm else view.analysis.returns(view.firm).returns
        return simulate(
            None if aligned is None else aligned[view.firm],
            factors,
            chosen.recipe,
            risk_free=risk_free_returns(view.study, factors.index),
            aligned=None if aligned is None else aligned[factors.columns],
            anchor=chosen.date,
        )

    return replace(cached((*_key(view), simulate), compute), recipe=chosen.recipe)


def horizons_a_year(view: View) -> float:
    return view.period.per_year / view.once(read_choices).recipe.horizon


def outlook(view: View) -> BetaOutlook:
    chosen = view.once(read_choices)
    for name in *(f"beta.{factor}" for factor in view.study.factors), "specific_volatility":
        view.query.props[name] = {"placeholder": "0"}
    if chosen.new_firm and not chosen.typed:
        raise AnalysisError("Type at least one beta for the firm with no history.")
    run, root = view.once(simulation), math.sqrt(horizons_a_year(view))
    volatility = None if chosen.yearly_volatility is None else chosen.yearly_volatility / root
    found = beta_outlook(run, chosen.date, view.settings.confidence, chosen.typed, volatility)
    factors = view.analysis.factor_history(view.firm).loc[: chosen.date].index
    rate = risk_free_returns(view.study, factors)
    if rate is not None and rate.iloc[1:].isna().any():
        view.query.notify(
            f"Beta-conditional VaR leaves out {fmt.count(int(rate.isna().sum()), view.period.noun)} "
            f"without a risk-free return, the last on {fmt.day(rate.index[rate.isna()][-1])}."
        )
    # An empty field shows the value that is in force.
    for factor, beta in found.betas.items():
        view.query.props[f"beta.{factor}"] = {"placeholder": fmt.number(beta)}
    yearly = fmt.number(100 * found.specific_volatility * root, 0)
    view.query.props["specific_volatility"] = {"placeholder": yearly}
    return found


def records(view: View) -> dict[str, pd.DataFrame]:
    """Forecasts and outcomes with estimated betas, for each of the `WEIGHTS`."""
    if view.once(read_choices).new_firm:
        raise AnalysisError("A firm with no history has no past returns to test the VaR on.")
    run, confidence = view.once(simulation), view.settings.confidence

    def compute(progress: Progress) -> dict[str, pd.DataFrame]:
        found: dict[str, pd.DataFrame] = {}
        for decay in WEIGHTS:
            weighted = replace(run, recipe=replace(run.recipe, decay=float(decay)))
            bounds = weighted.bounds(
                [confidence], lambda done: progress((len(found) + done) / len(WEIGHTS))
            )
            found[decay] = run.outcomes(bounds[confidence]).rename_axis("date")
        return found

    return view.long((*_key(view), confidence, records), "Replaying the factors’ history", compute)
