"""A portfolio put together from firms' results, with the figures that sum it up."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.model.decomposition import ComponentVaR
from analytics.whatif.outlook import outlook
from analytics.whatif.portfolio import PortfolioVaR, portfolio_var


@dataclass(frozen=True, eq=False)
class Portfolio:
    """The result of `assemble_portfolio`. Amounts are in the money that the holdings are in."""

    risk: PortfolioVaR
    gross: float
    """The long and the short holdings added up, without their signs."""
    standalone_var: float
    """The sum of the VaRs that the holdings would have on their own."""
    holding_shares: pd.Series
    """Each firm's fraction of VaR. They sum to 1."""
    source_shares: pd.Series
    """Each source's fraction of VaR. They sum to 1."""
    mean_specific_correlation: float
    """The correlation of firm-specific returns, averaged over all pairs; NaN with one holding."""


def assemble_portfolio(
    results: Mapping[str, ComponentVaR],
    holdings: Mapping[str, float],
    date: pd.Timestamp,
    sectors: Mapping[str, str] | None = None,
) -> Portfolio:
    """Combine the firms' risk as it stood on one date.

    Args:
        results: Each firm's result by its name, all with the same settings and factors.
        holdings: The money held in each of those firms; a negative amount is short. A holding in a
            firm that is not in ``results`` is left out.
        date: Each firm enters with its last result up to this date.
        sectors: The name of each firm's sector, as for `portfolio_var`.

    Raises:
        AnalysisError: If nothing is held, a firm has no result by the date, or the firms share too
            little history.
    """
    outlooks = [outlook(result, date) for result in results.values()]
    risk = portfolio_var(outlooks, {firm: holdings[firm] for firm in results}, sectors=sectors)
    below_diagonal = np.tri(len(results), k=-1, dtype=bool)
    correlations = risk.specific_correlation.to_numpy()[below_diagonal]
    return Portfolio(
        risk=risk,
        gross=float(risk.by_holding["holding"].abs().sum()),
        standalone_var=float(risk.by_holding["standalone_var"].sum()),
        holding_shares=risk.by_holding["component_var"] / risk.var,
        source_shares=risk.by_factor["component_var"] / risk.var,
        mean_specific_correlation=float(correlations.mean()) if correlations.size else math.nan,
    )
