"""What stress tests show: which episode costs most, through what, and what a hedge would change.

Effects are returns of the share, as fractions of its value. A loss is negative.
"""

from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from analytics.errors import AnalysisError
from analytics.whatif.hedges import Hedge
from analytics.whatif.outlook import Outlook
from analytics.whatif.stress import EPISODES, Episode, Stress, episode, stress_test

# A source behind less than this share of a loss is not one of its leading causes.
_LEAST_SHARE = 0.05


def covered_episodes(factor_returns: pd.DataFrame) -> dict[str, Episode]:
    """The named `EPISODES` that a history covers without a gap, by name.

    Args:
        factor_returns: Simple returns in decimals, with a row per date and a column per factor.
    """
    found = {}
    for name, (start, end) in EPISODES.items():
        with suppress(AnalysisError):
            found[name] = episode(factor_returns, start, end)
    return found


def repeat_episodes(
    outlook: Outlook, episodes: Mapping[str, Episode], hedge: Hedge | None = None
) -> dict[str, Stress]:
    """What each episode's moves would do to the share, by the episode's name.

    Args:
        outlook: Gives the exposures, which are those of its date and not those of the episode's.
        episodes: The episodes by name.
        hedge: The hedge behind each result's hedged figures, if any.

    Raises:
        AnalysisError: If the hedge cannot be valued.
    """
    return {name: stress_test(outlook, each.moves, hedge) for name, each in episodes.items()}


def costliest(stresses: Mapping[str, Stress]) -> str:
    """The name of the stress with the worst unhedged effect; of equal ones, the first.

    Raises:
        ValueError: If there is no stress.
    """
    return min(stresses, key=lambda name: stresses[name].unhedged)


def chief_cause(stress: Stress) -> str:
    """The factor that adds most to the unhedged loss, or to the gain if the share gains."""
    # The firm's own move is no factor. Nor is the sector, which given moves leave at zero.
    effects = stress.table["unhedged"].iloc[:-1]
    return str(effects.idxmin() if stress.unhedged < 0 else effects.idxmax())


def leading_moves(stress: Stress, loss: float, most: int = 3) -> pd.Series:
    """The moves of the sources that each cause over 5% of a loss, the costliest first.

    Args:
        stress: The stress behind the loss.
        loss: A positive fraction of the share's value.
        most: How many sources to give at most.
    """
    table = stress.table
    material = table[table["unhedged"] < -_LEAST_SHARE * loss]
    return material.nsmallest(most, "unhedged")["move"]


def effect_by_hedge(
    outlook: Outlook, stress: Stress, hedges: Mapping[str, Hedge]
) -> dict[str, float]:
    """The effect that a stress's moves would have with each hedge in turn, by the hedge's name.

    Args:
        outlook: The outlook that the stress was run on.
        stress: Gives the moves and their unhedged effect.
        hedges: The hedges by name. One that cannot be valued gets NaN.
    """
    moves = {factor: stress.table["move"][factor] for factor in outlook.factors}
    effects = {}
    for name, hedge in hedges.items():
        try:
            factors_only = stress_test(outlook, moves, hedge)
        except AnalysisError:
            effects[name] = float("nan")
            continue
        # A reverse stress also has the firm's own move, which a hedge leaves alone.
        effects[name] = stress.unhedged + factors_only.hedged - factors_only.unhedged
    return effects
