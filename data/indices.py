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
    """Add a sector index to a study, or replace the index of the same name.

    Members are weighted by market value if all of them have shares outstanding. Otherwise they
    have equal weights, restored every quarter. docs/sector-index.md has the method.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``. It is not changed.
    name : str
        The index's name. Spaces around it are dropped.
    members : sequence of str
        The names of two or more different firms. An index or portfolio cannot be a member.
    equal_weights : bool, default False
        Use equal weights even if all members have shares outstanding.
    country : str, optional
        The country whose series stand for factors that differ by country. The default is the
        country with most members.

    Returns
    -------
    StudySpec
        A new description. No file is written; `data.study_file.write_study` gives a file's bytes.

    Raises
    ------
    DataError
        If the name is empty or is that of a firm, factor or portfolio, if the members are not two
        or more different firms of the study, or if a factor has no series for `country`.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from data import align, load_study
    >>> from data.indices import with_index
    >>> study = load_study()
    >>> spec = with_index(study.spec, "Retail", ["Walmart", "Home Depot"])
    >>> align(replace(study, spec=spec), "Retail").returns.columns[0]
    'Retail'
    """
    return _with(spec, name, members=members, equal_weights=equal_weights, country=country)


def with_portfolio(spec: StudySpec, name: str, holdings: Mapping[str, float]) -> StudySpec:
    """Add a portfolio to a study, or replace the portfolio of the same name.

    In every period, the portfolio's return is the sum of its holdings' returns, each weighted by
    its amount over the net amount. The weights do not drift with prices.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``. It is not changed.
    name : str
        The portfolio's name. Spaces around it are dropped.
    holdings : mapping of str to float
        Money in the reporting currency, by the name of a firm, index or portfolio; negative if
        short. The net amount is the portfolio's market value. A holding in another portfolio is
        stored as that portfolio's own holdings, and amounts of zero are dropped.

    Returns
    -------
    StudySpec
        A new description. No file is written; `data.study_file.write_study` gives a file's bytes.

    Raises
    ------
    DataError
        If the name is empty or is that of a firm, factor or sector index, if a holding is unknown
        or its amount is not finite, or if the net amount is not above zero.

    Examples
    --------
    >>> from data import load_study
    >>> from data.indices import with_portfolio
    >>> holdings = {"Walmart": 3_000_000, "Home Depot": -1_000_000}
    >>> spec = with_portfolio(load_study().spec, "Pair", holdings)
    >>> spec.indices[0].weights
    {'Walmart': 1.5, 'Home Depot': -0.5}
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
    """Remove an index or a portfolio, with the scenarios, events and limits saved for it.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``. It is not changed.
    name : str
        The name of the index or portfolio.

    Returns
    -------
    StudySpec
        A new description. No file is written.

    Raises
    ------
    DataError
        If the study has no index or portfolio of that name, or if a portfolio holds it.
    """
    return validate_study(dropped(spec.model_dump(), name), "This change cannot be saved")


def dropped(table: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Do what `without_index` does, on a study that is given as plain dictionaries and lists."""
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
    name = name.strip()
    if not name:
        raise DataError("Type a name first.")
    # An index replaces only an index, and a portfolio only a portfolio.
    is_portfolio = "holdings" in keys
    other_kind = [each for each in spec.indices if bool(each.holdings) != is_portfolio]
    taken = [firm.name for firm in spec.firms] + [factor.name for factor in spec.factors]
    taken += [each.name for each in other_kind]
    if name in taken:
        raise DataError(f"The study already uses the name {name}. Choose another.")
    indices = {each.name: each.model_dump() for each in spec.indices}
    indices[name] = {"name": name, **keys}
    return revised(spec, indices=list(indices.values()))
