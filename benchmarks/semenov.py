"""Semenov's (2005) Tables II to V beside ours: ``python -m benchmarks.semenov FILE``.

FILE holds Kenneth French's daily factors and six portfolios in percent, and the S&P 500's level.
"""

import argparse
import platform
import time
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.methods.beta.simulation import Recipe, simulate

FACTORS = ["Mkt-RF", "SMB", "HML"]
PORTFOLIOS = [
    *(f"{size}_{value}" for size in ("SMALL", "BIG") for value in ("LoBM", "MeBM", "HiBM")),
    "SP500",
]
DECAYS = (1.0, 0.95, 0.98, 0.99)
# By horizon in days: the periods that are backtested, and each table's confidence.
DESIGNS = {1: (3000, {"II": 0.99, "III": 0.95}), 10: (500, {"IV": 0.99, "V": 0.95})}
ROWS = pd.MultiIndex.from_product([["downside", "upside"], DECAYS], names=["side", "decay"])

# Breaches in percent, a line for each of ROWS.
_PUBLISHED = {
    "II": """
        1.97 1.40 1.40 2.10 1.90 2.27 2.00
        2.87 2.47 2.53 2.63 2.67 2.83 2.43
        1.90 1.60 1.50 1.53 1.77 1.57 1.50
        1.33 1.37 1.17 1.33 1.37 1.47 1.37
        3.40 2.57 2.00 2.03 1.77 1.50 1.83
        2.87 2.70 2.93 2.57 2.80 2.73 2.50
        1.77 1.73 1.77 1.37 1.70 1.83 1.57
        1.40 1.53 1.47 1.30 1.37 1.57 1.23""",
    "III": """
        10.17 9.00 8.43 8.27 7.67 7.57 7.90
        7.10 6.67 6.40 6.17 6.73 6.70 5.93
        5.87 5.80 5.37 5.27 5.83 5.93 5.33
        5.70 5.03 5.37 5.10 5.43 5.80 5.40
        10.67 9.90 9.27 8.00 6.80 6.53 7.03
        6.03 5.90 6.40 6.30 6.47 6.30 6.40
        5.73 5.63 5.97 5.73 5.83 5.93 5.33
        5.80 5.70 6.03 5.53 5.83 5.83 5.20""",
    "IV": """
        1.0 1.0 1.0 2.2 1.2 1.6 1.2
        2.0 2.6 2.2 2.2 2.8 3.6 2.2
        1.2 1.6 1.2 1.6 1.8 2.0 1.6
        1.2 1.4 1.2 1.4 1.6 2.0 1.4
        2.0 0.8 0.8 1.0 1.2 1.0 1.0
        2.4 2.2 3.0 3.0 3.0 3.0 3.2
        1.0 1.2 1.4 1.2 2.2 2.4 2.0
        1.4 1.0 1.4 1.2 1.4 1.8 1.2""",
    "V": """
        5.8 4.8 5.6 5.0 5.4 6.2 5.4
        6.6 7.0 6.6 6.0 6.2 6.8 7.0
        5.6 5.2 5.2 5.0 6.0 6.0 6.2
        5.6 5.2 5.6 4.8 5.4 6.2 5.4
        5.4 5.2 6.0 6.0 5.4 5.0 5.0
        5.8 6.8 6.8 7.6 7.4 7.2 5.8
        5.6 5.4 5.8 6.6 6.0 7.0 5.4
        5.6 5.0 5.6 5.8 5.8 6.4 5.6""",
}
PUBLISHED = {
    name: pd.DataFrame(np.array(text.split(), float).reshape(len(ROWS), -1), ROWS, PORTFOLIOS)
    for name, text in _PUBLISHED.items()
}


def read_returns(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, index_col="date", parse_dates=True)
    return (table / 100).assign(SP500=table["SP500"].pct_change()).dropna()


def reproduce(
    returns: pd.DataFrame, horizon: int, *, moving: bool = True
) -> dict[str, pd.DataFrame]:
    """One horizon's two tables, from 28 runs: seven portfolios by four weightings.

    With ``moving``, the oldest scenario drops out as each new one comes, as in equation 12.
    """
    tested, confidences = DESIGNS[horizon]
    depth = len(returns) // horizon - tested if moving else None
    tables = {name: pd.DataFrame(np.nan, ROWS, PORTFOLIOS) for name in confidences}
    for portfolio in PORTFOLIOS:
        for decay in DECAYS:
            recipe = Recipe(decay=decay, horizon=horizon, specific=False, depth=depth)
            run = simulate(returns[portfolio], returns[FACTORS], recipe, risk_free=returns["RF"])
            bounds = run.bounds(list(confidences.values()), since=run.returns.index[-tested - 1])
            for name, confidence in confidences.items():
                record = run.outcomes(bounds[confidence])
                for side in "downside", "upside":
                    tables[name].loc[(side, decay), portfolio] = 100 * record[side].mean()
    return tables


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--whole-history", action="store_true", help="never drop old scenarios")
    arguments = parser.parse_args()
    if not arguments.file.is_file():
        parser.error(f"there is no file {arguments.file}")
    returns = read_returns(arguments.file)
    for horizon, (_, confidences) in DESIGNS.items():
        started, used = time.perf_counter(), time.process_time()
        tables = reproduce(returns, horizon, moving=not arguments.whole_history)
        seconds, used = time.perf_counter() - started, time.process_time() - used
        for name, ours in tables.items():
            paper = PUBLISHED[name]
            gaps = (ours - paper).abs().to_numpy()
            print(f"Table {name}: {horizon}-day {confidences[name]:.0%} VaR, % breached (paper)")
            print((ours.map("{:.2f}".format) + paper.map(" ({:.2f})".format)).to_string())
            print(f"Gap in points: largest {gaps.max():.2f}, mean {gaps.mean():.2f}\n")
        print(f"28 runs: {seconds:.1f} s ({used:.1f} s of processor) on {platform.machine()}\n")


if __name__ == "__main__":
    main()
