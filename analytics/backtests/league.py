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
    """Methods in order of merit, as `league` returns them.

    Attributes
    ----------
    confidence : float
        The confidence of the VaR that was judged.
    dates : pandas.Index
        The forecast dates that all the ranked methods share.
    places : tuple of Place
        The lowest loss comes first. Each place has the ``method``, its ``rank`` from 1, its
        ``scorecard`` and ``against_leader``, a Diebold-Mariano test.
    left_out : mapping of str to int
        The methods with too short a record, and the number of periods that each forecast.
    """

    confidence: float
    dates: pd.Index
    places: tuple[Place, ...]
    left_out: Mapping[str, int]

    def place(self, method: str) -> Place | None:
        """The place of the method with this name, or None if that method was not ranked."""
        return next((place for place in self.places if place.method == method), None)


def league(forecasts: Mapping[str, Forecast], confidence: float) -> League:
    """Rank methods by their mean quantile loss, and test each against the leader.

    All are judged on the dates that they share. A method with less than half of the longest record
    is left out, since it would cut the others short.

    Parameters
    ----------
    forecasts : mapping of str to Forecast
        The records of one series, by the name of the method.
    confidence : float
        The confidence of the VaR, strictly between 0.5 and 1.

    Returns
    -------
    League

    Raises
    ------
    AnalysisError
        If the confidence is out of range, no forecast has an outcome yet, or the methods share no
        date.
    """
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
