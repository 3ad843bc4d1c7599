"""How much of a move in the share came from each factor."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import AnalysisError
from analytics.inputs import SPECIFIC
from analytics.model.estimates import estimates_of
from analytics.model.exposures import ExposureFit


@dataclass(frozen=True, eq=False, repr=False)
class Attribution:
    """The share's return from the close of ``first`` to that of ``last``, by source."""

    first: pd.Timestamp
    last: pd.Timestamp
    periods: pd.DataFrame
    """Each period's return by source. A row sums to the share's return."""
    cumulative: pd.DataFrame
    """The linked parts, from zero on ``first``. A row sums to the return compounded so far."""

    @property
    def parts(self) -> pd.Series:
        return self.cumulative.iloc[-1].rename("return")

    @property
    def total(self) -> float:
        return float(self.parts.sum())

    def largest_specific(self, count: int = 5) -> pd.DataFrame:
        """The periods in which the factors explain least: share, factors and specific."""
        share, specific = self.periods.sum(axis=1), self.periods[SPECIFIC]
        table = pd.DataFrame({"share": share, "factors": share - specific, "specific": specific})
        return table.loc[specific.abs().nlargest(count).index]


def attribute_return(fit: ExposureFit, start: Any, end: Any) -> Attribution:
    """Split the return between the dates nearest to ``start`` and ``end``.

    A factor's part of a period is the exposure known beforehand times its move, and the rest is
    the firm's own. Each part counts with the share's value at the start of its period, so the
    parts add up exactly to the compounded return.
    """
    estimates = estimates_of(fit)
    dates, start, end = estimates.dates, pd.Timestamp(start), pd.Timestamp(end)
    first, last = map(int, dates.get_indexer(pd.DatetimeIndex([start, end]), method="nearest"))
    first = max(first, int(dates.searchsorted(fit.dates[0])))
    if first >= last:
        raise AnalysisError(
            f"{fit.firm} has no return to explain between these dates. Choose a start before the "
            f"end, from {fit.dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}."
        )
    rows = slice(first + 1, last + 1)
    share = estimates.share[rows]
    explained = estimates.exposures[:, first:last].T * fit.factor_returns.to_numpy()[rows]
    parts = np.column_stack([explained, share - explained.sum(axis=1)])
    opening_value = np.append(1, np.cumprod(1 + share)[:-1])
    linked = np.vstack([np.zeros(parts.shape[1]), (parts * opening_value[:, None]).cumsum(axis=0)])
    sources = pd.Index([*fit.factors, SPECIFIC], name="factor")
    periods = pd.DataFrame(parts, dates[rows], sources)
    return Attribution(
        dates[first], dates[last], periods, pd.DataFrame(linked, dates[first : last + 1], sources)
    )
