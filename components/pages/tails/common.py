"""What the tabs of the Tails page share."""

import pandas as pd
from dash import html

from analytics.tails.distribution import Distribution, distribution
from analytics.tails.shape import Shape
from components.core.cache import cached
from components.core.page import Node
from components.core.view import View
from components.elements import widgets
from components.text import formats as fmt

_NORMAL_KURTOSIS = 3


def returns(view: View) -> pd.Series:
    """The share's returns up to the as-of date."""
    return view.analysis.fit(view.firm).returns.loc[: view.date]


def history_key(view: View) -> tuple[object, ...]:
    """The part of a cache key that says which `returns` a result was made from."""
    return view.study.fingerprint, view.firm, view.date


def has_fat_tails(found: Shape) -> bool:
    """Whether the kurtosis is above the normal law's by more than chance would give."""
    return found.normality.kurtosis.rejects and found.moments.kurtosis > _NORMAL_KURTOSIS


def fitted(view: View, periods: int = 1) -> Distribution:
    key = (*history_key(view), distribution, periods)
    return cached(key, lambda: distribution(returns(view), periods))


def sample(view: View) -> str:
    dates = returns(view).index
    return (
        f"{len(dates):,} {view.study.spec.frequency} log returns, {fmt.day(dates[0])} to "
        f"{fmt.day(dates[-1])}, weighted alike"
    )


def amount(view: View, loss: float) -> Node:
    """A loss in a table: money, then percent."""
    return fmt.MISSING if pd.isna(loss) else widgets.pair(*view.money.pair(loss))


def explained(name: Node, meaning: str) -> Node:
    """A row's name above a sentence on it."""
    return html.Div([html.B(name), html.P(meaning, className="reading")])
