"""Add an index or a portfolio to a study, or take one out. Each is then analysed like a firm."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from data.errors import DataError
from data.study.schema import StudySpec
from data.study.study_file import revised, validate_study

_ABOUT_A_FIRM = ("scenarios", "events", "limits")

__all__ = ["with_index", "with_portfolio", "without_index"]


def with_index(
    spec: StudySpec,
    name: str,
    members: Sequence[str],
    *,
    equal_weights: bool = False,
    country: str | None = None,
) -> StudySpec:
    """The study with a sector index of these firms. It replaces an index of the same name."""
    return _with(spec, name, members=members, equal_weights=equal_weights, country=country)


def with_portfolio(spec: StudySpec, name: str, holdings: Mapping[str, float]) -> StudySpec:
    """The study with a portfolio. It replaces a portfolio of the same name.

    Holdings are money in the reporting currency, negative if short, and their net is its market
    value. A holding in another portfolio is stored as that portfolio's own holdings.
    """
    portfolios = {each.name: each for each in spec.indices if each.holdings}
    amounts: dict[str, float] = defaultdict(float)
    for held, amount in holdings.items():
        if not math.isfinite(amount):
            raise DataError(f"The holding in {held} is not a number. Enter an amount of money.")
        if held in portfolios:
            for firm, weight in portfolios[held].weights.items():
                amounts[firm] += float(amount) * weight
        else:
            amounts[held] += float(amount)
    if not any(amounts.values()):
        raise DataError("The portfolio holds nothing. Enter an amount for at least one firm.")
    return _with(spec, name, holdings={held: each for held, each in amounts.items() if each})


def without_index(spec: StudySpec, name: str) -> StudySpec:
    """The study without an index or portfolio, and without what was saved about it."""
    return validate_study(dropped(spec.model_dump(), name), "This change cannot be saved")


def dropped(table: Mapping[str, Any], name: str) -> dict[str, Any]:
    """`without_index` on a study as plain tables."""
    indices = table.get("indices", ())
    if not any(each["name"] == name for each in indices):
        raise DataError(f"The study has no index or portfolio {name!r}. Reload the page.")
    for each in indices:
        if name in each.get("holdings", ()):
            raise DataError(f"{each['name']} holds {name}. Remove that portfolio first.")
    kept = {
        section: [each for each in table.get(section, ()) if each.get("firm") != name]
        for section in _ABOUT_A_FIRM
    }
    return {**table, **kept, "indices": [each for each in indices if each["name"] != name]}


def renamed(index: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """An index or portfolio as a plain table, with its firms under their new names."""
    return {
        **index,
        "members": [names.get(name, name) for name in index.get("members", ())],
        "holdings": {names.get(n, n): amount for n, amount in index.get("holdings", {}).items()},
    }


def _with(spec: StudySpec, name: str, **keys: Any) -> StudySpec:
    if not (name := name.strip()):
        raise DataError("Type a name first.")
    others = [each for each in spec.indices if bool(each.holdings) != ("holdings" in keys)]
    if name in [each.name for group in (spec.firms, spec.factors, others) for each in group]:
        raise DataError(f"The study already uses the name {name}. Choose another.")
    indices = {each.name: each.model_dump() for each in spec.indices} | {
        name: {"name": name, **keys}
    }
    return revised(spec, indices=list(indices.values()))
