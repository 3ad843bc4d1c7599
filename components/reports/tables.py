"""Results as plain tables, for the command line and for downloads."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

import analytics
from analytics.backtests.coverage import CONFIDENCE_LEVELS
from analytics.backtests.league import League
from analytics.backtests.scorecard import Scorecard, scorecard
from analytics.methods.registry import METHODS
from components.core.analysis import Analysis

_RESULT_COLUMNS = [
    "date",
    "firm",
    "factor",
    "exposure",
    "volatility",
    "marginal_var",
    "component_var",
    "var",
    "es",
    "incremental_var",
    "component_es",
    "share",
]
_COVERAGE_COLUMNS = (
    "confidence",
    "observations",
    "breaches",
    "expected",
    "rate",
    "t_value",
    "p_value",
    "verdict",
)
_COUNTS = "confidence", "observations", "breaches", "rate"
_TESTS = "kupiec", "independence", "conditional_coverage", "time_to_first_failure", "acerbi_szekely"
_SCORES = "shortfall_verdict", "first_breach", "traffic_light", "quantile_loss", "mean_var"


def results_table(analysis: Analysis, firm: str) -> pd.DataFrame:
    return analysis.result(firm).to_frame().assign(firm=firm)[_RESULT_COLUMNS]


def coverage_table(
    analysis: Analysis,
    firm: str,
    methods: Sequence[str],
    until: Any = None,
    levels: Sequence[float] = CONFIDENCE_LEVELS,
) -> pd.DataFrame:
    """The first columns of `backtest_table`, which are quick enough for every firm at once."""
    forecasts = {method: analysis.forecast(firm, method).until(until) for method in methods}
    return pd.DataFrame(
        {"firm": firm, "model": method, **_coverage_row(analytics.coverage(forecast, confidence))}
        for method, forecast in forecasts.items()
        for confidence in levels
    )


def backtest_table(
    analysis: Analysis,
    firm: str,
    methods: Sequence[str],
    until: Any = None,
    levels: Sequence[float] = CONFIDENCE_LEVELS,
) -> pd.DataFrame:
    """Every test, by method and confidence. A test that cannot be made leaves its cells empty."""
    rows = []
    for method in methods:
        forecast = analysis.forecast(firm, method).until(until)
        for confidence in levels:
            row = scorecard_row(scorecard(forecast, confidence))
            if not METHODS[method].is_var:
                # The counts are kept, and every test's cell is emptied.
                counts = {name: row[name] for name in _COUNTS}
                row = dict.fromkeys(row) | counts | {"verdict": "not a VaR"}
            rows.append({"firm": firm, "model": method, **row})
    return pd.DataFrame(rows).astype({"first_breach": "Int64"})


def league_table(firm: str, league: League) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "firm": firm,
            "rank": place.rank,
            "model": place.method,
            "loss_over_leader": place.against_leader.excess,
            "diebold_mariano": place.against_leader.t_value,
            "diebold_mariano_p_value": place.against_leader.p_value,
            "standing": "leader" if place.rank == 1 else place.against_leader.standing,
            **scorecard_row(place.scorecard),
        }
        for place in league.places
    )


def scorecard_row(card: Scorecard) -> dict[str, Any]:
    row = _coverage_row(card.coverage)
    for name in _TESTS:
        test = getattr(card, name)
        row |= {name: test.value, f"{name}_p_value": test.p_value}
    return row | {name: getattr(card, name) for name in _SCORES}


def _coverage_row(test: analytics.Coverage) -> dict[str, Any]:
    return {name: getattr(test, name) for name in _COVERAGE_COLUMNS}


def spreadsheet_csv(table: pd.DataFrame, remedies: Sequence[str] = ()) -> bytes:
    """CSV to be opened in a spreadsheet: marked as UTF-8, with no text that would run as a formula."""

    def as_text(value: Any) -> Any:
        runs = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        return f"'{value}" if runs else value

    flat = table
    if not isinstance(table.index, pd.RangeIndex):
        flat = table.reset_index(allow_duplicates=True)
    if remedies:
        flat = flat.assign(data_remedies=pd.Series(" ".join(remedies), flat.index[:1]))
    return flat.rename(columns=as_text).map(as_text).to_csv(index=False).encode("utf-8-sig")
