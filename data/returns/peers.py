"""Who stands for a firm's sector: its peers, or else a fund."""

from dataclasses import replace

from data.returns.alignment import FirmReturns, align
from data.study import Study
from data.study.schema import FirmSpec, StudySpec


def peers_of(spec: StudySpec, firm: str) -> list[str]:
    """The other firms of the same ``sector``, in any letter case. An index has no peers."""
    sectors = {each.name: each.sector.casefold() for each in spec.firms if each.sector}
    if firm not in sectors:
        return []
    return [name for name, sector in sectors.items() if sector == sectors[firm] and name != firm]


def funds_of(spec: StudySpec, firm: FirmSpec) -> dict[str, str]:
    """The factors of the category ``sector`` that serve a firm, as series keys by name.

    A firm with peers needs none. A factor that is named like some firm's sector serves only that
    sector, and the others serve the remaining firms.
    """
    if peers_of(spec, firm.name):
        return {}
    funds = {}
    for factor in spec.factors:
        key = (
            factor.series
            if isinstance(factor.series, str)
            else factor.series.get(firm.country or "")
        )
        if factor.category == "sector" and key:
            funds[factor.name] = key
    sectors = {each.sector.casefold() for each in spec.firms if each.sector}
    own = {
        name: key
        for name, key in funds.items()
        if name.casefold() == (firm.sector or "").casefold()
    }
    return own or {name: key for name, key in funds.items() if name.casefold() not in sectors}


def align_fund(study: Study, firm: FirmSpec, name: str) -> FirmReturns:
    """One of `funds_of` as if it were a share with the firm's factors. Raises as `align` does."""
    fund = FirmSpec(name=name, series=funds_of(study.spec, firm)[name], country=firm.country)
    spec = study.spec.model_copy(update={"firms": (fund,), "indices": ()})
    return align(replace(study, spec=spec), name)
