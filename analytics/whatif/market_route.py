"""What a factor does to the share directly, and what it does through the market."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from analytics.model.estimates import estimates_of
from analytics.model.exposures import ExposureFit, by_date_and_factor
from analytics.whatif.stress import Stress


def direct_exposures(fit: ExposureFit) -> pd.DataFrame:
    """The exposures with the markets held fixed, by date and factor; NaN where one is left out.

    The rest of ``fit.exposures`` comes through the markets, which tend to move with the factor.
    """
    return by_date_and_factor(fit, estimates_of(fit).direct_exposures)


def market_slopes(fit: ExposureFit, date: pd.Timestamp) -> pd.DataFrame:
    """How far each purged market (rows) moves with each factor (columns), on one of the fit's dates."""
    estimates = estimates_of(fit)
    slopes = estimates.purge[..., estimates.dates.get_loc(date)]
    return pd.DataFrame(slopes, list(fit.markets), list(fit.factors))


@dataclass(frozen=True)
class Routes:
    """A stress's unhedged effect in three parts that add up to it, as returns of the share."""

    direct: float
    """From the factors that were moved, with the markets held fixed."""
    market: float
    """From the markets' own moves, given or following."""
    other: float
    """From the factors that only follow, and from the firm's own news."""


def routes(stress: Stress, moved: Collection[str], markets: Collection[str]) -> Routes:
    """Split a stress by the way in which it reaches the share.

    Args:
        stress: The stress, whose rows are of the sources as quoted.
        moved: The factors whose moves were given.
        markets: The factors that are markets.
    """
    effects = stress.table["unhedged"]
    is_market = effects.index.isin(markets)
    is_direct = effects.index.isin(moved) & ~is_market
    parts = is_direct, is_market, ~is_direct & ~is_market
    return Routes(*(float(effects[part].sum()) for part in parts))
