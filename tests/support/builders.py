"""Small made-up inputs."""

import numpy as np
import pandas as pd

FACTORS = ["Oil", "Euro", "Market"]

STUDY = """
format = 1
name = "Test"
currency = "USD"
frequency = "{frequency}"
{top}

[series]
share = {{ file = "prices.csv", column = "share"{share} }}
factor = {{ file = "prices.csv", column = "factor"{factor} }}
{series}

[[factors]]
name = "Oil"
category = "commodity"
series = "factor"

[[firms]]
name = "Acme"
series = "share"
{firm}
"""


def make_returns(length=200, seed=0, exposures=(-0.3, 0.5, 1.1)):
    """A share and three factors with fat tails. The market loads 0.2 on oil."""
    random = np.random.default_rng(seed)
    factors = random.standard_t(6, (length, 3)) * [0.03, 0.012, 0.015] + 0.001
    factors[:, 2] += 0.2 * factors[:, 0]
    share = (factors * exposures).sum(axis=1) + 0.015 * random.standard_t(6, length) + 0.002
    dates = pd.date_range("2010-01-06", periods=length, freq="7D")
    return pd.DataFrame(np.column_stack([share, factors]), dates, ["Acme", *FACTORS])


def make_prices(length=400, seed=0, columns=("share", "factor"), freq="B", start="2020-01-01"):
    moves = np.random.default_rng(seed).normal(0, 0.01, (length, len(columns)))
    moves[:, 0] += 0.5 * moves[:, 1]
    dates = pd.date_range(start, periods=length, freq=freq)
    return pd.DataFrame(100 * (1 + moves).cumprod(axis=0), dates, list(columns))


def write_study(folder, prices, frequency="daily", **parts):
    """A study of Acme against oil. ``parts`` are pieces of TOML for the slots of `STUDY`."""
    if isinstance(prices, dict):
        prices = pd.DataFrame(prices)
        dates = prices.pop("date") if "date" in prices else None
        prices.index = pd.bdate_range("2024-01-01", periods=len(prices)) if dates is None else dates
    folder.mkdir(exist_ok=True, parents=True)
    prices.to_csv(folder / "prices.csv", index_label="date")
    slots = dict.fromkeys(["top", "share", "factor", "series", "firm"], "") | parts
    path = folder / "study.toml"
    path.write_text(STUDY.format(frequency=frequency, **slots), encoding="utf-8")
    return path
