"""A firm's league of all methods, for the page and for the validation script."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from analytics.backtests.league import League, league
from analytics.methods.registry import METHODS
from components.core.analysis import USER_ERRORS, Analysis
from components.core.background import Progress
from components.text import formats as fmt


@dataclass(frozen=True, eq=False)
class MethodRanking:
    """The league of the methods that could be ranked, and the reason for each of the others."""

    league: League
    unranked: Mapping[str, str]
    """Why a method has no place, by its key."""


def rank_all_methods(
    analysis: Analysis, firm: str, until: Any = None, progress: Progress = lambda _: None
) -> MethodRanking:
    """Run every method. One that cannot run is named, and the others are still ranked."""
    confidence = analysis.settings.confidence
    analysis.fit(firm)  # A firm that cannot be fitted fails here once, and not in every method.

    def report(finished: int, done: float) -> None:
        progress((finished + done) / len(METHODS))

    forecasts, unranked = {}, {}
    for finished, (key, method) in enumerate(METHODS.items()):
        report(finished, 0)
        if not method.is_var:
            unranked[key] = "It is not a VaR."
            continue
        try:
            forecasts[key] = analysis.forecast(firm, key, partial(report, finished)).until(until)
        except USER_ERRORS as error:
            unranked[key] = str(error)
    found = league(forecasts, confidence)
    for key, periods in found.left_out.items():
        unranked[key] = (
            f"It needs more history at this confidence, and made {fmt.count(periods, 'forecast')}."
        )
    return MethodRanking(found, unranked)
