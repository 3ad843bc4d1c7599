"""Methods ranked by quantile loss over the dates that they all forecast."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import pandas as pd

from analytics.backtests.scorecard import Scorecard, scorecard
from analytics.backtests.scoring import Comparison, diebold_mariano, quantile_losses
from analytics.errors import AnalysisError
from analytics.methods.registry import Forecast

# A method with less than this share of the longest record would cut all the others short.
_LEAST_SHARE = 0.5


@dataclass(frozen=True)
class Place:
    method: str
    rank: int
    """Equal losses share a rank."""
    scorecard: Scorecard
    against_leader: Comparison


@dataclass(frozen=True, eq=False)
class League:
    confidence: float
    dates: pd.Index
    places: tuple[Place, ...]
    """The lowest loss first."""
    left_out: Mapping[str, int]
    """Methods with too short a record, and the periods that each forecast."""

    def place(self, method: str) -> Place | None:
        return next((place for place in self.places if place.method == method), None)


def league(forecasts: Mapping[str, Forecast], confidence: float) -> League:
    """Rank the forecasts of one series, and test each against the leader."""
    losses = {name: quantile_losses(each, confidence) for name, each in forecasts.items()}
    longest = max(map(len, losses.values()), default=0)
    if not longest:
        raise AnalysisError("No forecast had come due by this date. Choose a later one.")
    entered = [name for name, each in losses.items() if len(each) >= _LEAST_SHARE * longest]
    dates = reduce(pd.Index.intersection, (losses[name].index for name in entered))
    if dates.empty:
        raise AnalysisError("The methods have no forecast date in common. Add history.")
    shared = {name: losses[name].loc[dates].to_numpy() for name in entered}
    means = pd.Series({name: each.mean() for name, each in shared.items()})
    ranks = means.rank(method="min").sort_values(kind="stable")
    places = tuple(
        Place(
            name,
            int(ranks[name]),
            scorecard(forecasts[name], confidence, dates),
            diebold_mariano(shared[name], shared[ranks.index[0]], confidence),
        )
        for name in ranks.index
    )
    left_out = {name: len(each) for name, each in losses.items() if name not in entered}
    return League(confidence, dates, places, left_out)
