"""VaR and its split from any matrix of scenarios, with no assumption on their distribution."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.settings import require_choice
from analytics.tail_rank import require_tail, shortfall_weights, tail_rank
from analytics.whatif.estimators import ESTIMATORS

Weights = Mapping[str, float] | pd.Series | None


@dataclass(frozen=True, eq=False)
class ScenarioVaR:
    """The VaR of a set of scenarios and its split, as `decompose_scenarios` returns them.

    Losses are positive, in the units and over the horizon of ``scenarios @ weights``.

    Attributes
    ----------
    confidence : float
        The confidence of the VaR.
    estimator : str
        The estimator of the marginal VaRs.
    var, es : float
        VaR and expected shortfall.
    table : pandas.DataFrame
        A row per position. ``marginal_var`` is per unit of weight, and exists for a position of
        weight zero too. ``component_var`` and ``component_es`` add up to the totals.
        ``incremental_var`` is exact: the VaR less that of the same scenarios without the position.
    """

    confidence: float
    estimator: str
    var: float
    es: float
    table: pd.DataFrame


def sample_var(outcomes: Array, confidence: float) -> Array:
    """The loss in the first scenario at which the tail's share is reached, along the last axis."""
    count = outcomes.shape[-1]
    require_tail(count, confidence)
    position = int(tail_rank(count, 1 - confidence)) - 1
    return -np.partition(outcomes, position)[..., position]


def decompose_scenarios(
    scenarios: pd.DataFrame,
    weights: Weights = None,
    confidence: float = 0.95,
    estimator: str = "conditional-mean",
) -> ScenarioVaR:
    """Split the VaR of ``scenarios @ weights`` by position, following Hallerbach (1999).

    No law is assumed. Among n scenarios, VaR is the loss in the ``ceil(n * (1 - confidence))``-th
    worst.

    Parameters
    ----------
    scenarios : pandas.DataFrame
        A row per equally likely scenario, and a column per position with its return or its profit
        and loss. Gains are positive.
    weights : mapping or pandas.Series, optional
        The size of each position, by column. A column that is not named has 0. By default, all have
        1.
    confidence : float, default 0.95
        The confidence of the VaR, strictly between 0.5 and 1.
    estimator : str, default "conditional-mean"
        How each position's return at the VaR is estimated: ``"conditional-mean"``,
        ``"global-ols"``, ``"asymmetric"``, ``"local-ols"`` or ``"rational"``. The estimates are
        scaled so that the components add up to VaR.

    Returns
    -------
    ScenarioVaR

    Raises
    ------
    AnalysisError
        If the estimator is unknown, a weight names no column, a value is not finite, the confidence
        is out of range, or there are too few scenarios to put one in the tail.

    Examples
    --------
    >>> profits = pd.DataFrame({"Bond": np.arange(-50.0, 50.0)})
    >>> found = decompose_scenarios(profits, confidence=0.95)
    >>> found.var, round(found.es, 6)
    (46.0, 48.0)
    """
    require_choice("estimator", estimator, ESTIMATORS)
    returns, held = _checked(scenarios, weights)
    total = returns @ held
    require_tail(len(total), confidence)
    tail = shortfall_weights(len(total), confidence)
    order, rank = np.argsort(total), len(tail) - 1
    worst_first, var = returns[order], -float(total[order[rank]])
    marginal = -ESTIMATORS[estimator].at_var(worst_first, total[order], rank)
    if (estimated := marginal @ held) != 0:
        marginal *= var / estimated
    shortfall = -(tail @ worst_first[: rank + 1]) * held
    table = {
        "marginal_var": marginal,
        "component_var": marginal * held,
        "component_es": shortfall,
        "incremental_var": var - sample_var(total - (returns * held).T, confidence),
    }
    return ScenarioVaR(
        confidence, estimator, var, float(shortfall.sum()), pd.DataFrame(table, scenarios.columns)
    )


def brute_force_components(
    scenarios: pd.DataFrame, weights: Weights = None, confidence: float = 0.95, step: float = 0.1
) -> pd.Series:
    """Component VaR by working VaR out again with each position a little larger and smaller.

    The results carry the sampling noise of a single quantile, and are not scaled to add up.

    Parameters
    ----------
    scenarios : pandas.DataFrame
        A row per equally likely scenario, and a column per position with its return or its profit
        and loss. Gains are positive.
    weights : mapping or pandas.Series, optional
        The size of each position, by column. A column that is not named has 0. By default, all have
        1.
    confidence : float, default 0.95
        The confidence of the VaR, strictly between 0.5 and 1.
    step : float, default 0.1
        The change in each position, as a fraction of that position.

    Returns
    -------
    pandas.Series
        By position, in the units of ``scenarios @ weights``. Losses are positive.

    Raises
    ------
    AnalysisError
        If a weight names no column, a value is not finite, the confidence is out of range, or there
        are too few scenarios to put one in the tail.
    """
    returns, held = _checked(scenarios, weights)
    total, change = returns @ held, step * (returns * held).T
    slopes = (sample_var(total + change, confidence) - sample_var(total - change, confidence)) / (
        2 * step
    )
    return pd.Series(slopes, scenarios.columns)


def _checked(scenarios: pd.DataFrame, weights: Weights) -> tuple[Array, Array]:
    returns = scenarios.to_numpy(dtype=float)
    held: Array = np.ones(scenarios.shape[1])
    if weights is not None:
        named = pd.Series(weights, dtype=float)
        if len(unknown := named.index.difference(scenarios.columns)):
            raise AnalysisError(
                f"The scenarios have no column {unknown[0]!r}. Add it, or drop its weight."
            )
        held = named.reindex(scenarios.columns, fill_value=0).to_numpy()
    if not (np.isfinite(returns).all() and np.isfinite(held).all()):
        raise AnalysisError("The scenarios or weights have gaps. Drop the incomplete scenarios.")
    return returns, held
