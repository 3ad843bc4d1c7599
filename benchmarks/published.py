"""Published figures, each beside what the product computes from the same inputs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

from analytics import Coverage, Settings, concurrence, decompose_scenarios
from analytics.arrays import Array, Mask
from analytics.backtests import breach_tests
from analytics.methods.registry import forecast
from analytics.model.euler import split
from analytics.tails.shape import normality
from analytics.tails.tsallis import tsallis_law
from analytics.whatif.options import black76

Row = tuple[str, str, str]
"""What the figure is, its value in print, and ours."""

# Moosa and Al-Loughani: Table 3's skewness and excess kurtosis, and Table 4's Doornik-Hansen.
_KUWAIT = (
    *((0.05, 4.26, 378.4), (1.02, 86.61, 11435.0), (0.36, 5.15, 445.9), (-0.18, 20.32, 2657.7)),
    *((-0.03, 9.54, 1107.3), (0.78, 2.95, 127.6), (-0.07, 32.65, 4410.0), (0.53, 4.69, 341.3)),
    *((0.71, 7.14, 560.1), (0.82, 7.90, 589.1)),
)


def hallerbach_and_menkveld() -> Iterator[Row]:
    table = (0.9, 52, 0.77), (0.9, 34, -2), (0.99, 11, 2.92), (0.99, 9, 1.99), (0.99, 3, -0.79)
    for confidence, breaches, printed in table:
        ours = Coverage(confidence, 470, breaches).t_value
        name = f"Table 2: t-value of {breaches} breaches in 470 weeks at {confidence:.0%}"
        yield name, f"{printed:.2f}", f"{ours:.2f}"
    rows = np.arange(480)
    found = concurrence(pd.DataFrame({"a": rows < 24, "b": (rows >= 19) & (rows < 49)}))
    excess, t_value = found.excess["a"]["b"], found.t_values["a"]["b"]
    name = "Table 3: excess (t-value) of 5 joint breaches where 1.50 are expected"
    yield name, "3.50 (2.87)", f"{excess:.2f} ({t_value:.2f})"


def hallerbach() -> Iterator[Row]:
    prices, returns = strap_returns()

    def weights(**trade: float) -> pd.Series:
        values = pd.Series({"C1": 2, "P1": 1, **trade}) * prices
        return values.fillna(0) / values.sum()

    found = decompose_scenarios(returns, weights())
    yield "VaR of the strap", "24.73%", f"{found.var:.2%}"
    for name, printed in {
        "C1": 0.563,
        "P1": -0.3892,
        "S": 0.0415,
        "P2": -1.0464,
        "C2": 0.385,
    }.items():
        yield (
            f"Marginal VaR of {name}",
            f"{printed:.4f}",
            f"{found.table['marginal_var'][name]:.4f}",
        )
    for name, amount, printed in ("S", 0.1, 0.16), ("P2", 25, 0.1318), ("C2", -0.5, 0.2041):
        ours = decompose_scenarios(returns, weights(**{name: amount})).var
        yield f"VaR after adding {amount:g} {name}", f"{printed:.2%}", f"{ours:.2%}"


def strap_returns() -> tuple[pd.Series, pd.DataFrame]:
    """Each instrument's price, and its log returns over a day in 200,000 stratified draws."""
    day, rate, volatility, draws = 1 / 250, 0.05, 0.4, 200_000

    def option(stock: Array, strike: float, left: float, call: bool) -> Array:
        growth = np.exp(rate * left)
        return black76(stock * growth, strike, volatility * np.sqrt(left), call=call) / growth

    spot = np.array([100.0])
    # The paper gives no strike for P2, but it prices 25 of them at 14.88 - 13.53 in Table 1.
    low = optimize.brentq(lambda strike: 25 * option(spot, strike, 0.04, False)[0] - 1.35, 50, 100)
    near, far = 100 * np.exp(rate * np.array([0.08, 0.16]))
    terms = {
        "C1": (near, 0.08, True),
        "P1": (near, 0.08, False),
        "P2": (low, 0.04, False),
        "C2": (far, 0.16, True),
    }

    def values(stock: Array, passed: float) -> pd.DataFrame:
        options = {
            name: option(stock, strike, left - passed, call)
            for name, (strike, left, call) in terms.items()
        }
        return pd.DataFrame(options | {"S": stock})

    moves = volatility * np.sqrt(day) * stats.norm.ppf((np.arange(draws) + 0.5) / draws)
    today = values(spot, 0).iloc[0]
    return today, (values(spot * np.exp(moves), day) / today).apply(np.log)


def mattedi() -> Iterator[Row]:
    """The paper draws these quantiles without printing them, so its density is integrated."""
    q = 1.51

    def mass(low: float, power: int = 0) -> float:
        return integrate.quad(
            lambda x: x**power * (1 + (q - 1) * x**2) ** (1 / (1 - q)), low, np.inf
        )[0]

    deviation = np.sqrt(mass(0, 2) / mass(0))
    for level in 0.95, 0.975, 0.99, 0.995:
        edge = optimize.brentq(lambda x, rate: mass(x) / mass(0) / 2 - rate, 0, 50, (1 - level,))
        name = f"VaR in standard deviations at {100 * level:g}%, q = {q}"
        yield name, f"{edge / deviation:.4f}", f"{tsallis_law(q).quantile(level):.4f}"


def moosa_and_al_loughani() -> Iterator[Row]:
    # Any sample with the printed mean and deviation has the same normal VaR.
    sample = 0.0006472 + 0.0065799 * stats.zscore(np.arange(1129), ddof=1)
    record = forecast(
        pd.Series(sample, pd.bdate_range("2000-01-03", periods=1129)),
        "normal",
        Settings(window=1129),
    )
    for z, printed in (2.33, 14_684), (1.96, 12_249):
        var, _ = record.ahead(None, float(stats.norm.cdf(z)))
        yield f"VaR of 1,000,000 in A1 at {z} deviations", f"{printed:,}", f"{1e6 * var:,.0f}"
    parts = np.array([19_976, 14_389])
    joint = split(parts[:, None] * 1.0, np.array([[1, 0.08], [0.08, 1]])[..., None], Settings())
    yield "19,976 and 14,389 combined at correlation 0.08", "25,536", f"{joint.volatility[0]:,.0f}"
    for number, (skewness, excess, statistic) in enumerate(_KUWAIT, 1):
        ours = normality(1129, skewness, excess + 3).doornik_hansen.statistic
        yield f"Doornik-Hansen statistic of A{number}", f"{statistic:,.1f}", f"{ours:,.1f}"


def matlab_breaches() -> Mask:
    """1,043 days with the counts of MATLAB's example: 57 breaches from day 58, four in pairs."""
    breaches = np.zeros(1043, dtype=bool)
    starts = 57 + 18 * np.arange(53)
    breaches[starts] = breaches[starts[:4] + 1] = True
    return breaches


def matlab() -> Iterator[Row]:
    breaches = matlab_breaches()
    rate = breach_tests.kupiec(len(breaches), int(breaches.sum()), 0.95)
    spacing = breach_tests.independence(breach_tests.transitions(breaches))
    both = breach_tests.conditional_coverage(rate, spacing)
    wait = breach_tests.time_to_first_failure(int(breaches.argmax()) + 1, 0.95)
    for name, printed, test in (
        ("Kupiec", "0.46147 (0.49694)", rate),
        ("Independence", "0.25866 (0.61104)", spacing),
        ("Conditional coverage", "0.72013 (0.69763)", both),
        ("Time to first failure", "1.7354 (0.18773)", wait),
    ):
        yield f"{name} (p-value)", printed, f"{test.value:.5g} ({test.p_value:.5g})"
    zones = [breach_tests.traffic_light(250, count, 0.99) for count in range(251)]
    ours = f"{zones.index('amber')}, {zones.index('red')}"
    yield "Basel: breaches in 250 days at 99% that turn the light amber, red", "5, 10", ours


SOURCES = {
    "Hallerbach and Menkveld (1999)": hallerbach_and_menkveld,
    "Hallerbach (1999)": hallerbach,
    "Mattedi et al. (2004)": mattedi,
    "Moosa and Al-Loughani (1998)": moosa_and_al_loughani,
    "MATLAB's `varbacktest` example": matlab,
}
