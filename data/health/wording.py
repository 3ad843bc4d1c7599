"""Series and dates as findings name them."""

from data.study.schema import StudySpec
from data.wording import listing

LISTED = 4
"""The most names or dates that a finding spells out."""


def describe_series(spec: StudySpec, key: str) -> str:
    """A series' name for people, taken from its use; the name of its column if it has none."""
    names = [firm.name for firm in spec.firms if firm.series == key]
    for factor in spec.factors:
        if factor.series == key:
            names.append(factor.name)
        elif isinstance(factor.series, dict):
            countries = [country for country, each in factor.series.items() if each == key]
            names += [f"{factor.name} ({', '.join(countries)})"] if countries else []
    others = [f"{code} exchange rate" for code, each in spec.exchange_rates.items() if each == key]
    others += [f"{firm.name} shares outstanding" for firm in spec.firms if firm.shares == key]
    others += ["Risk-free rate"] * (spec.risk_free == key)
    return listing(names or others, LISTED) or spec.series[key].column


def when(first: object, last: object) -> str:
    return f"on {first}" if first == last else f"from {first} to {last}"
