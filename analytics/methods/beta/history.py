"""The past returns that beta-conditional scenarios are made of."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Array
from analytics.methods.beta.sample import Table


@dataclass(frozen=True, eq=False, repr=False)
class ScenarioHistory:
    """The factors' history and the firm's own, in decimal returns over one horizon each."""

    past: Table
    """The risk-free return and the factors' returns. Each of its dates gives one scenario."""
    firm_dates: pd.DatetimeIndex
    errors: Array
    """The firm-specific return on each of ``firm_dates``; empty if no betas could be fitted."""

    def known(self, dates: Any) -> np.ndarray:
        """How many of the factors' returns are known on each date."""
        return np.asarray(self.past.dates.searchsorted(dates, side="right"))

    def specific(self, known: np.ndarray, columns: slice) -> Array:
        """Firm-specific returns (dates, scenarios), given how many are ``known`` on each date.

        A scenario takes the firm-specific return of its own date, which keeps a crisis whole.
        Scenarios from outside the firm's history borrow the known returns in turn.
        """
        own = self._own_rows[columns]
        values = np.tile(self.errors[np.maximum(own, 0)], (len(known), 1))
        if (lacking := own < 0).any():
            lent = self._lending_order < known[:, None]
            queues = np.broadcast_to(self.errors[self._lending_order], lent.shape)[lent]
            turns = (-1 - own[lacking]) % known[:, None]
            values[:, lacking] = queues[(known.cumsum() - known)[:, None] + turns]
        return values

    @cached_property
    def _own_rows(self) -> np.ndarray:
        """Each scenario date's row in the firm's history; -1, -2, ... where it has none."""
        rows = self.firm_dates.get_indexer(self.past.dates)
        return np.where(rows >= 0, rows, -np.cumsum(rows < 0, dtype=int))

    @cached_property
    def _lending_order(self) -> np.ndarray:
        """The order in which returns are borrowed. In order of date, early years would count twice."""
        return evenly_spread(len(self.errors)).argsort()


def evenly_spread(count: int) -> Array:
    """Steps of the golden ratio, any run of which covers 0 to 1 evenly. They need no seed."""
    return (0.5 + np.arange(count) * (5**0.5 - 1) / 2) % 1
