"""Words that the tabs share."""

import pandas as pd

from analytics.backtests.coverage import Verdict
from analytics.backtests.scoring import Comparison
from analytics.methods.registry import METHODS
from components.core.page import Node
from components.core.view import View
from components.elements import widgets
from components.text import formats as fmt
from components.text.topics import sentences

COMPARED = {key: METHODS[key].label for key in ("component", "riskmetrics")}
SETTINGS = "exposure_decay", "variance_decay", "tail", "mean"
_STANDINGS = {
    "better": ("Better", "good"),
    "worse": ("Worse", "bad"),
    "indistinguishable": ("Not distinguishable", "plain"),
    "too little data": ("Too little data to tell", "quiet"),
}


def used(view: View, *first: str) -> str:
    """A footnote with the settings named in ``first``, and then those of every backtest."""
    names = *first, *SETTINGS
    return f"One {view.period.noun} ahead · {sentences.settings_used(view, *names)}"


def until(view: View) -> str:
    return f"Up to {fmt.day(view.date)}"


def between(dates: pd.Index) -> str:
    return f"{fmt.day(dates[0])} to {fmt.day(dates[-1])}"


def verdict(found: Verdict) -> Node:
    return widgets.toned(sentences.VERDICTS[found], sentences.TONES[found])


def standing(test: Comparison) -> Node:
    words = widgets.toned(*_STANDINGS[test.standing])
    if test.standing == "too little data":
        return words
    return widgets.pair(words, f"p-value {fmt.p_value(test.p_value)}")


def breaches(count: int) -> str:
    return fmt.count(count, "breach", "breaches")
