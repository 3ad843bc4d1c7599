"""The mathematics, against statsmodels and polars-ols, and as it grows."""

import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import statsmodels.api as sm

import analytics
from benchmarks.common import airlines, made_up_returns, seconds
from data import FirmReturns, align, load_study


def diagnose(firm: FirmReturns) -> analytics.ComponentVaR:
    """Exposures, covariances, the split on every date, and the backtest."""
    result = analytics.component_var(firm.returns, firm.firm, market=firm.markets)
    analytics.coverage(analytics.forecast(result.model), 0.95)
    return result


def refit(firm: FirmReturns, *, bands: bool) -> np.ndarray:
    """The same regressions by statsmodels at every date. The market is the last factor."""
    values = firm.returns.to_numpy()
    share, design = values[:, 0], sm.add_constant(values[:, 1:])
    for stop in range(26, len(values) + 1):
        weights, purged = 0.99 ** np.arange(stop)[::-1], design[:stop].copy()
        purged[:, -1] = sm.WLS(purged[:, -1], purged[:, :-1], weights).fit().resid
        fit = sm.WLS(share[:stop], purged, weights).fit()
        if bands:
            assert fit.HC3_se.all()
    return np.asarray(fit.params[1:])


def against_statsmodels(firms: list[FirmReturns]) -> Iterator[str]:
    np.testing.assert_allclose(
        refit(firms[0], bands=False), diagnose(firms[0]).exposures.iloc[-1, :-1]
    )
    ours = seconds(lambda: [diagnose(firm) for firm in firms])
    theirs = seconds(lambda: [refit(firm, bands=False) for firm in firms], 1)
    yield f"Diagnostics: {1000 * ours:.0f} ms; statsmodels {theirs:.1f} s; {theirs / ours:.0f} times faster"
    ours = seconds(
        lambda: [analytics.exposure_bands(diagnose(firm).model.fit) for firm in firms], 5
    )
    theirs = seconds(lambda: [refit(firm, bands=True) for firm in firms], 1)
    yield f"With bands: {1000 * ours:.0f} ms; statsmodels {theirs:.1f} s; {theirs / ours:.0f} times"


def against_polars(firms: list[FirmReturns]) -> Iterator[str]:
    import polars as pl
    import polars_ols  # noqa: F401 (registers `least_squares`)

    frames = [
        pl.DataFrame({name: firm.returns[name].to_numpy() for name in firm.returns.columns})
        for firm in firms
    ]
    options = {"half_life": analytics.half_life(0.99), "initial_state_covariance": 1e8}

    def theirs() -> list[np.ndarray]:
        fits = []
        for frame in frames:
            columns: list[Any] = [pl.col(name) for name in frame.columns]
            share, *factors = columns
            fit = share.least_squares.rls(
                *factors, add_intercept=True, mode="coefficients", **options
            )
            fits.append(frame.select(fit).unnest("coefficients").to_numpy())
        return fits

    def ours() -> list[np.ndarray]:
        return [
            analytics.fit_exposures(firm.returns, firm.firm).exposures.to_numpy() for firm in firms
        ]

    np.testing.assert_allclose(ours()[0][-1], theirs()[0][-1, :-1], atol=1e-3)
    own, peer = seconds(ours), seconds(theirs)
    yield f"Exposures alone: {1000 * own:.1f} ms; polars-ols {1000 * peer:.1f} ms; ratio {own / peer:.2f}"


def growth() -> Iterator[str]:
    def cost(firms: int, dates: int) -> tuple[float, int]:
        returns = made_up_returns(firms, 5, dates)
        names, factors = list(returns.columns[:firms]), list(returns.columns[firms:])
        work: Callable[[], object] = lambda: [  # noqa: E731
            analytics.component_var(returns, name, factors=factors, market=factors[0])
            for name in names
        ]
        elapsed = seconds(work, 7)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return elapsed, peak

    time, memory = cost(10, 1000)
    for name, (longer, larger) in ("dates", cost(10, 10_000)), ("firms", cost(100, 1000)):
        yield f"Ten times the {name}: time x {longer / time:.1f}, memory x {larger / memory:.1f}"


def run() -> Iterator[str]:
    sample, study = load_study(), load_study(airlines())
    firms = [align(sample, firm) for firm in sample.firms]
    elapsed = seconds(
        lambda: [analytics.component_var(f.returns, f.firm, market=f.markets) for f in firms]
    )
    yield f"The model on the sample's {len(firms)} firms: {1000 * elapsed:.1f} ms"
    firms = [align(study, firm) for firm in study.firms]
    yield from against_statsmodels(firms)
    yield from against_polars(firms)
    yield from growth()
