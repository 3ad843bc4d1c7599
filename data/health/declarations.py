"""Checks of what the study says a series is: its kind, its unit and which way round it is quoted."""

import re
from collections.abc import Iterator

import numpy as np

from data.downloads.known import recognise
from data.health.findings import Finding, Remedy, Severity
from data.health.subject import Subject
from data.returns.series import unknown_steps

FEWEST_VALUES = 3
# Returns change sign about every other period, and prices never do.
SIGN_CHANGES_OF_RETURNS = 0.25
LARGEST_PRICE_CHANGE = 0.1
# The plausible range of each quantity, in decimals. A typical move is the median absolute move,
# divided by the square root of the days between two values.
SMALLEST_RETURN_MOVE, LARGEST_RETURN_MOVE = 0.0002, 0.08
SMALLEST_YIELD_MOVE, LARGEST_YIELD_MOVE = 0.00002, 0.003
# No bond's yield typically moves this far in a day, not even in a crisis.
LARGEST_PERCENT_MOVE = 0.005
LOWEST_YIELD, HIGHEST_YIELD = 0.003, 0.6

# Rough US dollars per unit since 2003. They only tell on which side of 1 a rate belongs.
DOLLARS_PER_UNIT = {
    "USD": 1.0, "EUR": 1.18, "GBP": 1.45, "CHF": 1.05, "CAD": 0.8, "AUD": 0.76, "NZD": 0.68,
    "SGD": 0.73, "ILS": 0.27, "AED": 0.27, "SAR": 0.27, "PLN": 0.28, "BRL": 0.3, "MYR": 0.26,
    "DKK": 0.16, "CNY": 0.145, "HKD": 0.128, "NOK": 0.125, "SEK": 0.12, "ZAR": 0.08, "MXN": 0.06,
    "CZK": 0.045, "TWD": 0.032, "THB": 0.03, "INR": 0.015, "JPY": 0.0085, "HUF": 0.0036,
    "CLP": 0.0014, "KRW": 0.00085, "IDR": 0.00008,
}  # fmt: skip
RATES_KNOWN_SINCE = np.datetime64("2003-01-01")
# In logarithms: how far from 1 the usual rate and the series must be for their sides to count.
USUAL_RATE_MARGIN = 0.13
RATE_MARGIN = 0.05
_UNITS = {"percent": "percent", "decimal": "decimals", "basis-points": "basis points"}
_YIELD = re.compile(r"\b(yields?|yld)\b")
_PRICED = re.compile(r"\b(high.yield|index|etf|fund|price|returns?|futures?)\b")


def kind_and_unit(subject: Subject) -> Finding | None:
    if len(subject.values) <= FEWEST_VALUES:
        return None
    checks = {"price": _declared_price, "return": _declared_return, "yield": _declared_yield}
    return checks[subject.spec.kind](subject)


def _declared_price(subject: Subject) -> Finding | None:
    values = subject.values
    if np.diff(values > 0).mean() < SIGN_CHANGES_OF_RETURNS or (values < 0).sum() < FEWEST_VALUES:
        return None
    not_positive = subject.days[values <= 0]
    remedies = []
    if not subject.spec.invert:
        decimal = _typical(values) < LARGEST_RETURN_MOVE and values.min() > -1
        percent = values.min() > -100 and np.median(np.abs(values)) < 20
        if decimal or percent:
            unit = "decimal" if decimal else "percent"
            remedies = [
                subject.remedy(f"Read as returns in {_UNITS[unit]}", kind="return", unit=unit)
            ]
    return subject.finding(
        "wrong-kind",
        "Returns read as prices",
        "error" if subject.value_used(not_positive, not_positive).any() else "note",
        f"It is read as a price, but {(values < 0).mean():.0%} of its values are negative and the "
        "sign keeps changing. The column seems to hold returns or changes.",
        remedies=remedies,
    )


def _declared_return(subject: Subject) -> Finding | None:
    spec, days = subject.spec, subject.days
    growth = subject.values[1:] / subject.values[:-1]
    returns = (1 / growth if spec.invert else growth) - 1
    returns = returns[~unknown_steps(spec, days[:-1], days[1:])]
    if len(returns) < FEWEST_VALUES:
        return None
    if (returns > 0).all() and _typical(np.diff(returns) / returns[1:]) < LARGEST_PRICE_CHANGE:
        return subject.finding(
            "wrong-kind",
            "Prices read as returns",
            _severity(subject),
            f"It is read as returns, but it gains about {np.median(returns):.2%} in every period "
            "and never loses. The column seems to hold prices.",
            remedies=[_as_prices(subject)],
        )
    move = _typical(returns)
    daily = move / np.sqrt(subject.spacing)
    too_small = (
        spec.unit == "percent" and 0 < daily < SMALLEST_RETURN_MOVE and returns.min() > -0.01
    )
    too_large = spec.unit == "decimal" and daily > LARGEST_RETURN_MOVE
    if too_small or too_large:
        return _wrong_unit(subject, f"its typical return is {100 * move:.2g}%")
    return None


def _declared_yield(subject: Subject) -> Finding | None:
    size, level = np.abs(subject.values), float(np.median(subject.values))
    move = _typical(np.diff(subject.values)) / np.sqrt(subject.spacing)
    evidence = f"its typical yield is {subject.quote(level)}"
    if subject.spec.unit == "decimal":
        wrong = abs(level) > HIGHEST_YIELD or move > LARGEST_YIELD_MOVE
        return _wrong_unit(subject, evidence) if wrong else None
    if 0 < size.max() < LOWEST_YIELD and move < SMALLEST_YIELD_MOVE:
        return _wrong_unit(subject, evidence)
    if level > HIGHEST_YIELD:
        text = f"It is read as a yield, but {evidence}. The column seems to hold prices"
        title, remedies = "Prices read as yields", [_as_prices(subject)]
        if subject.spec.unit == "percent":
            text += ", or basis points"
            remedies.append(subject.remedy("Read in basis points", unit="basis-points"))
        return subject.finding(
            "wrong-kind", title, _severity(subject), f"{text}.", remedies=remedies
        )
    if subject.spec.unit == "percent" and move > LARGEST_PERCENT_MOVE:
        return _wrong_unit(
            subject, f"it typically moves {100 * move:.2g} points a day", "basis-points"
        )
    return None


def yield_as_price(subject: Subject) -> Iterator[Finding]:
    """A yield in basis points looks like a price, so only its header gives it away."""
    spec, header = subject.spec, subject.spec.column.lower()
    named = _YIELD.search(header) and not _PRICED.search(header)
    if named and spec.kind == "price" and "rates" in subject.categories:
        unit = _likely_yield_unit(subject.values)
        as_yields = subject.remedy(f"Read as yields in {_UNITS[unit]}", kind="yield", unit=unit)
        yield subject.finding(
            "wrong-kind",
            "Yield read as a price",
            _severity(subject),
            f"Its column is called {spec.column}, but it is read as a price, so a rise counts as a "
            "bond's gain.",
            remedies=[] if spec.invert or spec.duration or spec.divided_by else [as_yields],
        )


def _likely_yield_unit(values: np.ndarray) -> str:
    largest = np.abs(values).max()
    if largest < HIGHEST_YIELD / 2:
        return "decimal"
    return "percent" if largest < 100 * HIGHEST_YIELD else "basis-points"


def unmarked_market(subject: Subject) -> Iterator[Finding]:
    """A downloaded share index that is not filed as the market, in a study without one."""
    spec, source = subject.study.spec, subject.spec.download
    known = source and recognise(source.id, source.service)
    has_market = any(factor.category == "market" for factor in spec.factors)
    if not (known and known.category == "market") or has_market or subject.categories != {"other"}:
        return
    factors = [
        each.model_copy(update={"category": "market"}) if each.series == subject.key else each
        for each in spec.factors
    ]
    yield subject.finding(
        "wrong-category",
        "Share index not taken for the market",
        _severity(subject),
        f"It is the {known.name}, but its category is Other. The other factors are then not "
        "credited with what they do through the market, and their share of VaR can halve.",
        remedies=[Remedy("Take it for the market", "", {"factors": factors})]
        if factors != list(spec.factors)
        else [],
    )


def wrong_way_round(subject: Subject) -> Iterator[Finding]:
    spec = subject.study.spec
    recent = subject.values[(subject.days >= RATES_KNOWN_SINCE) & (subject.values > 0)]
    if subject.spec.kind != "price" or spec.currency not in DOLLARS_PER_UNIT or not recent.size:
        return
    for code, key in spec.exchange_rates.items():
        if key != subject.key or code not in DOLLARS_PER_UNIT:
            continue
        rate, usual = np.median(recent), DOLLARS_PER_UNIT[code] / DOLLARS_PER_UNIT[spec.currency]
        clear = abs(np.log(usual)) > USUAL_RATE_MARGIN and abs(np.log(rate)) > RATE_MARGIN
        if clear and (rate > 1) != (usual > 1):
            inverted = subject.spec.invert
            yield subject.finding(
                "wrong-way-round",
                "Exchange rate looks upside down",
                _severity(subject),
                f"It is used as {spec.currency} per {code} and is typically {rate:.4g}, where about "
                f"{usual:.2g} is usual. If it is {code} per {spec.currency}, every currency gain "
                "counts as a loss.",
                remedies=[
                    subject.remedy("Do not invert" if inverted else "Invert", invert=not inverted)
                ],
            )


def _wrong_unit(subject: Subject, evidence: str, other: str | None = None) -> Finding:
    declared = str(subject.spec.unit)
    other = other or ("decimal" if declared == "percent" else "percent")
    return subject.finding(
        "wrong-unit",
        "Unit looks wrong",
        _severity(subject),
        f"Read in {_UNITS[declared]}, {evidence}. The column seems to be in {_UNITS[other]}, which "
        "would put its moves out by a factor of 100.",
        remedies=[subject.remedy(f"Read in {_UNITS[other]}", unit=other)],
    )


def _as_prices(subject: Subject) -> Remedy:
    return subject.remedy("Read as prices", kind="price", unit=None)


def _severity(subject: Subject) -> Severity:
    return "warning" if subject.schedules else "note"


def _typical(moves: np.ndarray) -> float:
    sizes = np.abs(moves[moves != 0])
    return float(np.median(sizes)) if sizes.size else 0.0
