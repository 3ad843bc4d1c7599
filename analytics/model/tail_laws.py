"""The tail law on each of a model's dates, learnt from its past errors if the settings say so."""

import numpy as np

from analytics.arrays import Array, Mask, Rows
from analytics.model.covariance import RiskModel
from analytics.model.estimates import RiskEstimates, estimates_of
from analytics.tails.laws import TAILS
from analytics.tails.learnt import LEAST_RESIDUALS, FilteredLaws, FixedLaw, Laws, StudentLaws
from analytics.tails.tsallis import fit_expanding, freedom_of


def laws_of(model: RiskModel, tail: str, chosen: Mask | slice = slice(None)) -> Laws:
    """The law on each of the model's dates, or on the ``chosen`` ones."""
    start = TAILS[tail]
    if tail not in ("fitted-q", "filtered"):
        return FixedLaw(start)
    residuals, known = _residuals(estimates_of(model))
    known = known[chosen]
    if tail == "filtered":
        return FilteredLaws(start, residuals, known)
    freedom = np.full(len(known), float(start.degrees_of_freedom))
    learnt = known >= LEAST_RESIDUALS
    freedom[learnt] = freedom_of(fit_expanding(residuals))[known[learnt] - 1]
    return StudentLaws(start.label, freedom)


def _residuals(estimates: RiskEstimates) -> tuple[Array, Rows]:
    """Forecast errors in forecast deviations, and how many are known on each reported date."""
    rows, volatility = estimates.reported_rows, estimates.volatility
    judged = (rows + 1 < len(estimates.share)) & (volatility > 0)
    outcomes = rows[judged] + 1
    residuals = (estimates.share[outcomes] - estimates.expected[judged]) / volatility[judged]
    return residuals, outcomes.searchsorted(rows, side="right")
