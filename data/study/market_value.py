"""What a firm is worth on a date."""

import math

import pandas as pd

from data.study.schema import FirmSpec
from data.study.study import Study


def market_value(study: Study, firm: str, date: pd.Timestamp) -> float | None:
    """The firm's market value in the study's currency, or None if the study does not tell it.

    A stated ``market_value`` holds on every date. Otherwise it is the shares outstanding times the
    price and the exchange rate, each as last known on the date.
    """
    entry = study.firm(firm)
    if entry.market_value or not isinstance(entry, FirmSpec) or not entry.shares:
        return entry.market_value

    def latest(key: str) -> float:
        known = study.levels[key].loc[:date]
        return float(known.iloc[-1]) if len(known) else math.nan

    count = latest(entry.shares) if isinstance(entry.shares, str) else entry.shares
    value = count * entry.shares_scale * math.prod(map(latest, study.spec.price_series(entry)))
    return value if 0 < value < math.inf else None
