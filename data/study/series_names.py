"""A series' name for people."""

from data.study.schema import StudySpec
from data.wording import listing

_USES_NAMED = 4


def describe_series(spec: StudySpec, key: str) -> str:
    """Name a series for people, by what the study uses it for.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``.
    key : str
        The key of the series, such as ``finding.series``.

    Returns
    -------
    str
        The firms and factors that the series stands for; beyond four, the rest are counted. If
        there are none, its use as an exchange rate, a share count or the risk-free rate. If it has
        none of these uses, the name of its column.

    Raises
    ------
    KeyError
        If the study has no series with that key.

    Examples
    --------
    >>> from data import health, load_study
    >>> health.describe_series(load_study().spec, "xom")
    'Exxon Mobil'
    """
    names = [firm.name for firm in spec.firms if firm.series == key]
    for factor in spec.factors:
        if factor.series == key:
            names.append(factor.name)
        elif isinstance(factor.series, dict):
            countries = [country for country, each in factor.series.items() if each == key]
            if countries:
                names.append(f"{factor.name} ({', '.join(countries)})")
    others = [f"{code} exchange rate" for code, each in spec.exchange_rates.items() if each == key]
    others += [f"{firm.name} shares outstanding" for firm in spec.firms if firm.shares == key]
    if spec.risk_free == key:
        others.append("Risk-free rate")
    return listing(names or others, _USES_NAMED) or spec.series[key].column
