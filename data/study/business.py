"""What a firm's business buys and sells, and the currency that it lives in."""

from dataclasses import dataclass, replace

from data.study.schema import FirmSpec
from data.study.study import Study


@dataclass(frozen=True)
class Business:
    """The factors, by name, whose rise costs the firm money, and those whose rise earns it money."""

    buys: tuple[str, ...] = ()
    sells: tuple[str, ...] = ()


def business_of(study: Study, firm: str) -> Business:
    """What the firm is known to buy and sell. An index or a portfolio has no business of its own."""
    entry = study.firm(firm)
    return Business(entry.buys, entry.sells) if isinstance(entry, FirmSpec) else Business()


def foreign_currency(study: Study, firm: str) -> str | None:
    """The currency that the firm is listed in, if that is not the study's."""
    entry = study.firm(firm)
    return entry.currency if study.spec.exchange_rate(entry) else None


def translating_factors(study: Study, firm: str) -> list[str]:
    """The factors that are the exchange rate by which the firm's share is converted, either way up."""
    spec, entry = study.spec, study.firm(firm)
    if not (rate := spec.exchange_rate(entry)):
        return []

    def source(key: str) -> tuple[str, set[str | None]]:
        series = spec.series[key]
        return series.file, {series.column, series.divided_by}

    return [name for name, key in spec.factor_series(entry).items() if source(key) == source(rate)]


def in_own_currency(study: Study, firm: str) -> Study:
    """A study of this firm alone, whose share is not converted. A firm at home keeps its study.

    The factors keep their quotes. The market value is converted at the last exchange rate, and is
    dropped if that rate is given as returns, which have no level.
    """
    spec, entry = study.spec, study.firm(firm)
    if not isinstance(entry, FirmSpec) or not (rate := spec.exchange_rate(entry)):
        return study
    last_rate, value = float(study.levels[rate].iloc[-1]), None
    if entry.market_value and spec.series[rate].kind == "price" and last_rate > 0:
        value = entry.market_value / last_rate
    changes: dict[str, object] = {
        "currency": entry.currency,
        "firms": (entry.model_copy(update={"market_value": value}),),
        "exchange_rates": {},
        "indices": (),
        "risk_free": None,
    }
    fingerprint = f"{study.fingerprint} in the currency of {firm}"
    return replace(study, spec=spec.model_copy(update=changes), fingerprint=fingerprint)
