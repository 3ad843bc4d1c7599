"""Cash flow at risk at its limits and under a slider: ``python -m benchmarks cash_flow``."""

import resource
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.cashflow.tickets import propose
from benchmarks.common import made_up_returns
from components.core.treasury import Treasury
from data import load_study


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def largest_study(folder: Path) -> Path:
    """19 commodities in dollars for a euro firm, 200 lines, 2,000 trades and 36 months."""
    random, names = np.random.default_rng(0), [f"M{number}" for number in range(19)]
    prices = (1 + made_up_returns(19, 1, 2600)).cumprod().set_axis([*names, "USD"], axis=1)
    (100 * prices / prices.iloc[-1]).to_csv(folder / "prices.csv", index_label="date")
    months = [str(month) for month in pd.period_range("2025-01", periods=36, freq="M")]
    lines = pd.DataFrame(random.integers(500, 1500, (200, 36)), columns=months)
    lines = lines.assign(line="Line", market=np.resize(names, 200), direction="pay", unit="t")
    lines.to_csv(folder / "lines.csv", index=False)
    ends = np.sort(random.choice(months, (2, 2000)), axis=0)
    kinds = random.choice(["swap", "call", "put", "collar"], 2000)
    trades = pd.DataFrame({"id": range(2000), "market": np.resize(names, 2000), "type": kinds})
    trades = trades.assign(
        side="buy", volume=150, unit="t", per="month", first=ends[0], last=ends[1]
    )
    trades["strike"] = random.uniform(80, 110, 2000)
    trades["strike2"] = np.where(kinds == "collar", trades["strike"] + 20, np.nan)
    trades.assign(price_unit="USD/t").to_csv(folder / "hedges.csv", index=False)
    policy = pd.DataFrame({"market": names, "from_month": 1, "to_month": 36})
    policy.assign(minimum=0.4, maximum=0.8).to_csv(folder / "policy.csv", index=False)
    text = ['format = 1\nname = "Large"\ncurrency = "EUR"\nfrequency = "weekly"\n[series]']
    text += [f'{name} = {{ file = "prices.csv", column = "{name}" }}' for name in prices.columns]
    text += ['[exchange_rates]\nUSD = "USD"']
    text += [
        f'[[markets]]\nname = "{name}"\nseries = "{name}"\nprice_unit = "USD/t"' for name in names
    ]
    text += ['[[budgets]]\nname = "Large"\nas_of = 2024-12-31']
    text += [f'{table} = "{table}.csv"' for table in ("lines", "hedges", "policy")]
    (folder / "study.toml").write_text("\n".join(text))
    return folder / "study.toml"


def sliders(treasury: Treasury) -> str:
    market = str(treasury.marked.markets.index[0])
    treasury.risk()

    def more_cover(share: float) -> None:
        treasury.trial(propose(treasury.marked, market, share))

    confidence = [cpu_seconds(replace(treasury, confidence=0.9 + n / 110).risk) for n in range(9)]
    cover = [cpu_seconds(partial(more_cover, n / 20)) for n in range(1, 10)]
    return (
        f"a new confidence {1000 * statistics.median(confidence):.0f} ms, "
        f"more cover {1000 * statistics.median(cover):.0f} ms"
    )


def run() -> Iterator[str]:
    yield f"The sample's budget, in CPU time: {sliders(Treasury(load_study()))}"
    with tempfile.TemporaryDirectory() as folder:
        path, start = largest_study(Path(folder)), time.process_time()
        treasury = Treasury(load_study(path), months=36)
        treasury.summary(), treasury.cover(), treasury.trade_values()
        seconds = time.process_time() - start
    yield f"The largest budget, from its files to CFaR, cover and values: {seconds:.1f} s"
    yield f"Then {sliders(treasury)}"
    yield f"The least CFaR: {cpu_seconds(partial(treasury.least_risk, 1e6)):.1f} s"
    yield f"The track record: {cpu_seconds(treasury.track_record):.1f} s"
    later = replace(treasury, date=treasury.date_range[1])
    later.risk()
    yield f"The bridge to a later date: {cpu_seconds(partial(later.bridge, treasury)):.1f} s"
    yield f"Most memory, on Linux: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
