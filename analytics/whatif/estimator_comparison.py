"""A hedged VaR split by each of Hallerbach's estimators, and by recomputing it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.whatif.estimators import ESTIMATORS
from analytics.whatif.hedges import (
    Hedge,
    certain_cost,
    decompose_outcomes,
    payable,
    period_outcomes,
)
from analytics.whatif.outlook import Outlook
from analytics.whatif.scenario_var import brute_force_components, sample_var


@dataclass(frozen=True, eq=False)
class EstimatorComparison:
    """Losses by position, as positive fractions of market value over the settings' horizon."""

    components: pd.DataFrame
    """Component VaR, with a column for each key of `ESTIMATORS`."""
    brute_force: pd.Series
    """Component VaR from recomputing VaR with each position 10% larger and smaller."""
    incremental_var: pd.Series
    component_es: pd.Series

    @property
    def largest_gaps(self) -> pd.Series:
        """By estimator, the furthest that any of its components lies from brute force."""
        return self.components.sub(self.brute_force, axis=0).abs().max()


def compare_estimators(
    outlook: Outlook, hedge: Hedge, scenarios: pd.DataFrame
) -> EstimatorComparison:
    """Split the same scenarios' VaR in every way.

    Args:
        outlook: Gives the exposures, the confidence and the horizon.
        hedge: The hedge in force. Its option, if any, is a position of its own.
        scenarios: One-period moves in decimals, with a row per scenario and a column per source.

    Raises:
        AnalysisError: If the scenarios are too few for the confidence, or the option expires
            before the horizon ends.
    """
    confidence = outlook.settings.confidence
    outcomes = period_outcomes(outlook, hedge, scenarios)
    splits = {key: decompose_outcomes(outlook, outcomes, None, key) for key in ESTIMATORS}
    # VaR, incremental VaR and expected shortfall are the same under every estimator.
    exact = next(iter(splits.values()))
    growth_to_horizon = exact.var / sample_var(outcomes.to_numpy().sum(axis=1), confidence)
    components = pd.DataFrame({key: each.table["component_var"] for key, each in splits.items()})
    brute_force = growth_to_horizon * brute_force_components(outcomes, None, confidence)
    # The option is the last position. Without one, the cost is zero.
    is_option, cost = outcomes.columns == outcomes.columns[-1], certain_cost(outlook, hedge)
    in_var, in_es = (np.where(is_option, payable(cost, loss), 0) for loss in (exact.var, exact.es))
    return EstimatorComparison(
        components=components.add(in_var, axis=0),
        brute_force=brute_force + in_var,
        incremental_var=exact.table["incremental_var"] + in_var,
        component_es=exact.table["component_es"] + in_es,
    )
