"""Which of a firm's factors are the markets of its budget."""

from data.returns.alignment import BOND_DURATION
from data.study import Study
from data.study.schema import SeriesSpec
from data.treasury.budgets import market_series


def factors_of_markets(study: Study, firm: str) -> dict[str, tuple[str, float]]:
    """By market, the factor that reads the same column, and its return per unit of the market's move.

    That is 1, or -1 for a price that is quoted the other way round. A yield's factor is a bond,
    which falls by its duration.
    """
    spec, found = study.spec, {}
    for market, market_key in market_series(spec).items():
        for factor, factor_key in spec.factor_series(study.firm(firm)).items():
            ours, theirs = spec.series[market_key], spec.series[factor_key]
            if (ours.file, ours.kind) != (theirs.file, theirs.kind) or theirs.duration:
                continue
            if _quotient(ours) == _quotient(theirs):
                found[market] = factor, -float(BOND_DURATION) if ours.kind == "yield" else 1.0
            elif _quotient(ours) == _quotient(theirs)[::-1]:
                found[market] = factor, -1.0
    return found


def _quotient(series: SeriesSpec) -> tuple[str | None, str | None]:
    return (
        (series.divided_by, series.column) if series.invert else (series.column, series.divided_by)
    )
