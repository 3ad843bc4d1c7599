"""Cash flow at risk and expected shortfall, with their split by market and by quarter."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.cashflow.marking import TOTAL, MarkedBudget, marks_of, with_total
from analytics.cashflow.marks import Cash
from analytics.cashflow.simulation import Simulation, paths_of
from analytics.summary import Summarised
from analytics.tail_rank import require_tail, shortfall_weights, tail_size
from analytics.whatif.scenario_var import decompose_scenarios

HALF_A_CENT = 0.005
"""The slack in comparing cash, so that rounding cannot make a loss of a budget without risk."""
# The split looks only at paths in and near the tail, so the rest need not be sorted.
_TAILS_KEPT = 2.5
_LEAST_KEPT = 100


@dataclass(frozen=True, eq=False, repr=False)
class CashFlowAtRisk(Summarised):
    """How far a budget's cash could fall short, as `cash_flow_at_risk` returns it.

    Amounts are in the reporting currency, over the whole window. CFaR and expected shortfall are
    measured from expected cash, and are positive for a loss.

    Attributes
    ----------
    confidence : float
        The confidence of the CFaR.
    budget_cash : float
        The unhedged lines at the budget prices. It is negative where they are a net cost.
    against_budget, against_budget_unhedged : float
        Expected cash less ``budget_cash``: what is already won or lost.
    cfar, cfar_unhedged : float
        Expected cash less its quantile: what is still at risk.
    es, es_unhedged : float
        Expected cash less its mean beyond that quantile.
    chance_below_budget, chance_below_budget_unhedged : float
        The probability of ending below ``budget_cash``.
    by_market, by_quarter : pandas.DataFrame
        The parts of ``against_budget``, ``cfar`` and ``es``, and of their unhedged twins. They add
        up to the last row, ``"Total"``.
    """

    confidence: float
    budget_cash: float
    against_budget: float
    against_budget_unhedged: float
    cfar: float
    cfar_unhedged: float
    es: float
    es_unhedged: float
    chance_below_budget: float
    chance_below_budget_unhedged: float
    by_market: pd.DataFrame
    by_quarter: pd.DataFrame

    @property
    def bad_case(self) -> float:
        """The hedged cash at the quantile, against budget."""
        return self.against_budget - self.cfar

    @property
    def bad_case_unhedged(self) -> float:
        """The unhedged cash at the quantile, against budget."""
        return self.against_budget_unhedged - self.cfar_unhedged


def cash_flow_at_risk(simulation: Simulation, confidence: float = 0.95) -> CashFlowAtRisk:
    """Measure a budget's risk with and without its hedges, and split it.

    The split is Hallerbach's (1999) conditional mean. A foreign commodity's or rate's part is taken
    at the forward exchange rate, and the rest is the currency's.

    Parameters
    ----------
    simulation : Simulation
        The result of `simulate`.
    confidence : float, default 0.95
        Strictly between 0.5 and 1.

    Returns
    -------
    CashFlowAtRisk

    Raises
    ------
    AnalysisError
        If the confidence is out of range, or leaves no path in the tail.
    """
    paths = paths_of(simulation)
    return risk_of(simulation.marked, paths.unhedged, paths.hedged, confidence)


def risk_of(
    marked: MarkedBudget, unhedged: Cash, hedged: Cash, confidence: float
) -> CashFlowAtRisk:
    quarters, in_quarter = _quarters(marked)
    markets: dict[str, Array] = {}
    by_quarter: dict[str, Array] = {}
    chances = {}
    for suffix, cash in ("_unhedged", unhedged), ("", hedged):
        total = cash.total
        worst, confidence_among_them = _worst_paths(total, confidence)
        of_markets = _split(
            cash.by_market.mean(axis=1), cash.by_market[:, worst], confidence_among_them
        )
        of_quarters = _split(
            in_quarter @ cash.by_month.mean(axis=1),
            in_quarter @ cash.by_month[:, worst],
            confidence_among_them,
        )
        markets |= {name + suffix: parts for name, parts in of_markets.items()}
        by_quarter |= {name + suffix: parts for name, parts in of_quarters.items()}
        chances[f"chance_below_budget{suffix}"] = float((total < -HALF_A_CENT).mean())
    by_market = with_total(pd.DataFrame(markets, marked.markets.index))
    return CashFlowAtRisk(
        confidence=confidence,
        budget_cash=float(marks_of(marked).budget_cash().total[0]),
        by_market=by_market,
        by_quarter=with_total(pd.DataFrame(by_quarter, quarters)),
        **chances,
        **{name: float(by_market[name][TOTAL]) for name in markets},
    )


def _worst_paths(total: Array, confidence: float) -> tuple[np.ndarray, float]:
    """The paths in and near the tail, and the confidence that gives the same tail among them."""
    require_tail(len(total), confidence)
    tail = tail_size(len(total), 1 - confidence)
    kept = min(len(total), max(math.ceil(_TAILS_KEPT * tail), _LEAST_KEPT))
    return np.argpartition(total, kept - 1)[:kept], 1 - tail / kept


def _split(means: Array, on_paths: Array, confidence: float) -> dict[str, Array]:
    """Each part's share of the measures, from its mean and its cash (parts, paths)."""
    table = decompose_scenarios(pd.DataFrame(on_paths.T - means), confidence=confidence).table
    return {
        "against_budget": means,
        "cfar": table["component_var"].to_numpy(),
        "es": table["component_es"].to_numpy(),
    }


def _quarters(marked: MarkedBudget) -> tuple[pd.Index, Array]:
    """The quarters' names, and a matrix that adds months up to them."""
    year_end = marks_of(marked).year_end or 12
    prefix = "" if year_end == 12 else "FY"
    shifted = marked.window.shift(12 - year_end)
    names = [f"{prefix}{month.year} Q{month.quarter}" for month in shifted]
    quarters = list(dict.fromkeys(names))
    belongs = np.array(quarters)[:, None] == np.array(names)
    return pd.Index(quarters, name="quarter"), belongs.astype(float)


def cfar_and_shortfall(total: Array, confidence: float) -> tuple[float, float]:
    """CFaR and expected shortfall of the paths' total cash, without a split."""
    require_tail(len(total), confidence)
    weights = shortfall_weights(len(total), confidence)
    worst = np.partition(total, len(weights) - 1)[: len(weights)]
    return float(total.mean() - worst[-1]), float(total.mean() - weights @ worst)
