"""The sector index that a link asks for: its members, weights and date."""

from contextlib import suppress

import pandas as pd

from components.core.analysis import USER_ERRORS
from components.core.cache import cached
from components.core.view import View
from data import DataError
from data.returns.sector_index import SectorIndex, build_index
from data.study.schema import IndexSpec

WEIGHTINGS = {"shares": "By shares, if all are given", "equal": "Equal"}


def chosen_members(view: View) -> list[str]:
    """The firms that the link names. An empty list stands for all of the study's firms."""
    firms, wanted = [firm.name for firm in view.study.spec.firms], view.query.items("members")
    if not set(wanted) <= set(firms):
        view.query.reject("members", "names a firm that is not in this study")
        return []
    return [firm for firm in firms if firm in wanted]


def country_choices(view: View) -> dict[str, str]:
    """The countries whose local factors the index can take, if any factor differs by country."""
    spec = view.study.spec
    choices = {"most": "Most members’ country"}
    if any(isinstance(factor.series, dict) for factor in spec.model_factors):
        choices |= {str(firm.country): str(firm.country) for firm in spec.firms}
    return choices


def chosen_spec(view: View) -> IndexSpec:
    members = chosen_members(view) or [firm.name for firm in view.study.spec.firms]
    if len(members) < 2:
        raise DataError(
            "An index needs two or more firms. Choose more, or add some in the study editor."
        )
    equal = view.query.choice("weighting", WEIGHTINGS) == "equal"
    return IndexSpec(name="The index", members=tuple(members), equal_weights=equal)


def chosen_index(view: View) -> SectorIndex:
    study, chosen = view.study, chosen_spec(view)
    key = study.fingerprint, build_index, chosen.members, chosen.equal_weights
    return cached(key, lambda: build_index(study, chosen))


def shown_date(view: View) -> pd.Timestamp:
    """The index's last day with members, up to the as-of date."""
    weights, wanted = view.once(chosen_index).weights, view.query.date("date")
    with suppress(*USER_ERRORS):  # The index is shown even if the chosen firm has no result.
        wanted = view.date
    dates = weights.index[weights.any(axis=1)]
    earlier = dates if wanted is None else dates[dates <= wanted]
    return earlier[-1] if len(earlier) else dates[0]
