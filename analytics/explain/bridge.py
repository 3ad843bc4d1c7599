"""Why one VaR differs from another: Shapley's split, which depends on no order of steps."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import divide
from analytics.errors import AnalysisError
from analytics.horizon import to_horizon
from analytics.model.estimates import estimates_of
from analytics.whatif.outlook import Outlook

CAUSES = ("Exposures", "Factor volatilities", "Correlations", "Firm-specific risk", "Tail law")
SECTOR_CAUSE = "Sector risk"
_SPECIFIC = CAUSES.index("Firm-specific risk")


@dataclass(frozen=True, eq=False)
class Bridge:
    """The steps from one VaR to another, as `var_bridge` returns them.

    Amounts are fractions of market value over the settings' horizon.

    Attributes
    ----------
    start, end : float
        The VaR before and after.
    steps : pandas.Series
        The change due to exposures, factor volatilities, correlations and firm-specific risk, and
        to the tail law if its quantile differs. If either end has peers, sector risk is set apart
        from firm-specific risk. The steps sum to ``end - start``.
    """

    start: float
    end: float
    steps: pd.Series


def var_bridge(before: Outlook, after: Outlook) -> Bridge:
    """Explain the difference between two VaRs: of one firm on two dates, or of two firms.

    Each cause's step is its Shapley value: its mean effect over all the orders in which the causes
    could change. Sector and firm-specific risk change one straight after the other, so peers leave
    the other steps as they are.

    Parameters
    ----------
    before, after : Outlook
        The two ends of the bridge.

    Returns
    -------
    Bridge

    Raises
    ------
    AnalysisError
        If the two outlooks differ in their factors or their horizon.
    """
    if before.factors != after.factors or before.settings.horizon != after.settings.horizon:
        raise AnalysisError("A bridge needs the same factors and the same horizon at both ends.")
    ends, count = (_causes(before), _causes(after)), len(CAUSES)

    sector_change = _sector_variance(after) - _sector_variance(before)

    def var(changed: tuple[int, ...], added_variance: float = 0) -> float:
        """VaR with each cause taken from ``before`` (0) or from ``after`` (1)."""
        exposures, deviations, correlations, specific, multiple = (
            ends[side][cause] for cause, side in enumerate(changed)
        )
        specific = max(specific + added_variance, 0)
        loadings = exposures * deviations
        volatility = np.sqrt(max(loadings @ correlations @ loadings, 0) + specific)
        return float(to_horizon(multiple * volatility, after.settings.horizon))

    values = {changed: var(changed) for changed in product((0, 1), repeat=count)}
    steps, sector_step = np.zeros(count), 0.0
    for changed, value in values.items():
        for cause in np.flatnonzero(np.array(changed) == 0):
            also = (*changed[:cause], 1, *changed[cause + 1 :])
            shapley_divisor = count * math.comb(count - 1, sum(changed))
            steps[cause] += (values[also] - value) / shapley_divisor
            if cause == _SPECIFIC:
                sector_first = var(changed, sector_change) - value
                sector_last = values[also] - var(also, -sector_change)
                sector_step += (sector_first + sector_last) / 2 / shapley_divisor
    same_tail_law = ends[0][-1] == ends[1][-1]
    shown = count - 1 if same_tail_law else count
    causes, changes = list(CAUSES[:shown]), list(steps[:shown])
    if any(estimates_of(end).has_sector for end in (before, after)):
        changes[_SPECIFIC] -= sector_step
        changes.insert(_SPECIFIC, sector_step)
        causes.insert(_SPECIFIC, SECTOR_CAUSE)
    named = pd.Series(changes, pd.Index(causes, name="cause"), name="change")
    return Bridge(values[(0,) * count], values[(1,) * count], named)


def _sector_variance(outlook: Outlook) -> float:
    today = estimates_of(outlook)
    return float(today.covariance[-2, -2]) if today.has_sector else 0.0


def _causes(outlook: Outlook) -> tuple[Any, ...]:
    """What an outlook's VaR is made of, in the order of `CAUSES`. The sector counts as specific."""
    today = estimates_of(outlook)
    count = len(today.factors)
    covariance, specific = today.covariance[:count, :count], today.covariance[count:, count:].sum()
    deviations = np.sqrt(np.maximum(np.diag(covariance), 0))
    # A factor that does not move has no correlations; count it as unrelated.
    correlations = divide(covariance, np.outer(deviations, deviations), otherwise=0)
    np.fill_diagonal(correlations, 1)
    multiple, _ = today.multiples
    return today.exposures[:count], deviations, correlations, specific, multiple
