"""What users save in a study beside its data."""

import datetime
from collections.abc import Collection, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from data.study.fields import Name, Number, Positive, Spec


class OptionSpec(Spec):
    factor: Name
    kind: Literal["call", "put", "collar"]
    notional: Annotated[Number, Field(ge=0)]
    strike: Positive
    maturity: Positive
    volatility: Positive | None = None


class ScenarioSpec(Spec):
    """A named hedge of one firm."""

    name: Name
    firm: Name
    ratios: dict[Name, Number] = {}
    option: OptionSpec | None = None


class EventSpec(Spec):
    """A dated event, such as a change of hedging policy. Without a firm it concerns them all."""

    name: Name
    date: datetime.date
    firm: Name | None = None


class LimitSpec(Spec):
    """The most that a firm's VaR may be, or with a factor, that factor's share of it.

    A limit on VaR holds at its own confidence and horizon, whatever a page is set to.
    """

    firm: Name
    most: Positive
    factor: Name | None = None
    confidence: Annotated[Number, Field(gt=0.5, lt=1)] = 0.95
    horizon: Annotated[int, Field(ge=1, le=252, strict=True)] = 1


def follow_renames(saved: Any, names: Mapping[str, str]) -> Any:
    """Saved items as plain tables, with firms and factors under their new names."""
    if isinstance(saved, list):
        return [follow_renames(item, names) for item in saved]
    if not isinstance(saved, dict):
        return saved
    renamed = {key: follow_renames(value, names) for key, value in saved.items()}
    for key in renamed.keys() & {"firm", "factor"}:
        renamed[key] = names.get(renamed[key], renamed[key])
    if "ratios" in renamed:
        renamed["ratios"] = {
            names.get(name, name): value for name, value in saved["ratios"].items()
        }
    return renamed


def follow_factors(
    firm: Mapping[str, Any], names: Mapping[str, str], factors: Collection[str]
) -> dict[str, Any]:
    """A firm's table, with what it buys and sells under the new names and without removed factors."""
    followed = dict(firm)
    for key in firm.keys() & {"buys", "sells"}:
        renamed = (names.get(name, name) for name in firm[key])
        followed[key] = [name for name in renamed if name in factors]
    return followed
