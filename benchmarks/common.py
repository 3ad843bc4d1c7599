"""What the benchmarks share."""

import os
import statistics
import sys
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from data.storage.loading import SAMPLE

ROOT = Path(__file__).parents[1]
PLAIN = sys.executable, "-m", "benchmarks.plain"
"""The command that serves the plain Dash page."""


def reference_study(name: str) -> Path:
    """A study of the reference folder if that is there, else the sample."""
    path = Path(os.environ.get("VARPRISM_SHARED", ROOT.parent / "shared")) / name
    return path.absolute() if path.exists() else SAMPLE


def airlines() -> Path:
    return reference_study("data/airlines.toml")


def seconds(work: Callable[[], object], runs: int = 21) -> float:
    """The median time that the work takes."""
    return statistics.median(timeit.repeat(work, number=1, repeat=runs))


def made_up_returns(firms: int, factors: int, dates: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    moves = random.standard_t(6, (dates, factors)) * 0.008
    exposures = random.normal(0, 0.4, (factors, firms))
    specific = random.standard_t(6, (dates, firms)) * 0.01
    shares = moves @ exposures + specific
    names = [f"Firm {n}" for n in range(firms)] + [f"Factor {n}" for n in range(factors)]
    return pd.DataFrame(
        np.hstack([shares, moves]), pd.bdate_range(end="2024-12-31", periods=dates), names
    )


def made_up_study(folder: Path, firms: int, factors: int, dates: int) -> Path:
    prices = 100 * (1 + made_up_returns(firms, factors, dates)).cumprod()
    prices.to_csv(folder / "prices.csv", index_label="date", float_format="%.6g")
    lines = ['format = 1\nname = "Large"\ncurrency = "USD"\nfrequency = "daily"\n[series]']
    lines += [f'"{name}" = {{ file = "prices.csv", column = "{name}" }}' for name in prices.columns]
    for place, name in enumerate(prices.columns):
        category = "market" if place == firms else "other"
        head = "[[firms]]" if place < firms else f'[[factors]]\ncategory = "{category}"'
        lines.append(f'{head}\nname = "{name}"\nseries = "{name}"')
    (folder / "study.toml").write_text("\n".join(lines))
    return folder / "study.toml"
