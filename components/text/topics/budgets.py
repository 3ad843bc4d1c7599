"""What both treasury pages share: the markets' colours, money, and the small print."""

from collections.abc import Iterable

from components.core.view import View
from components.figures import palette
from components.text import formats as fmt
from data.treasury.factors import factors_of_markets

_CATEGORIES = {"commodity": "commodity", "currency": "currency", "rate": "rates"}


def colours(view: View) -> dict[str, str]:
    """A colour for each market of the budget: that of the factor which it matches, or a free one."""
    study, treasury = view.study, view.treasury
    of_factors: dict[str, str] = {}
    found: dict[str, str] = {}
    if study.firms:
        of_factors = view.colours
        matches = factors_of_markets(study, treasury.spec.firm or study.firms[0])
        for market, (factor, _) in matches.items():
            found[market] = of_factors[factor]
    kinds = treasury.marked.markets["kind"]
    for name, kind in kinds.items():
        if name not in found:
            taken = [*of_factors.values(), *found.values()]
            found[str(name)] = palette.free_colour(_CATEGORIES[kind], taken)
    return {name: found[name] for name in kinds.index}


def money(view: View) -> fmt.Money:
    """Write a budget's amounts with its ``amount``: they are cash, not fractions of a market value."""
    return fmt.Money(view.study.spec.currency)


def settings_used(view: View, *, confidence: bool = True) -> str:
    """The line under a chart. Leave the confidence out where the figures do not depend on it."""
    treasury = view.treasury
    marked = treasury.marked
    parts = [f"Cash in {marked.currency} for {marked.label}", f"prices of {fmt.day(marked.date)}"]
    if confidence:
        parts.append(f"{fmt.level(treasury.confidence)} confidence")
    return " · ".join(parts)


def prices_of(view: View) -> str:
    """The small print of a table that depends on neither the window nor the confidence."""
    return f"All the budget’s months that are not over · prices of {fmt.day(view.treasury.marked.date)}"


def volatility(value: float, kind: str) -> str:
    """A rate's is that of its level, and so in basis points."""
    return f"{fmt.number(1e4 * value, 0)} bp" if kind == "rate" else fmt.percent(value)


def volatilities(view: View) -> str:
    markets = view.treasury.marked.markets.to_dict("index")
    said = [
        f"{name} {volatility(each['volatility'], each['kind'])}" for name, each in markets.items()
    ]
    return f"{', '.join(said)}, each for a year."


def cash(view: View, value: float, *, signed: bool = False) -> str:
    """An amount for a table. Small ones keep the unit of the whole risk, so €2k never passes for €2m."""
    whole_risk = view.treasury.risk().cfar_unhedged
    if whole_risk < 1:  # Nothing is at risk. Whole units make a rounding error read as zero.
        return money(view).amount(round(value, 0), signed=signed)
    return fmt.Money(view.study.spec.currency, whole_risk).of(value / whole_risk, signed=signed)


def is_over(view: View) -> bool:
    """Whether every month of the window has passed."""
    return len(view.treasury.realised()) == len(view.treasury.marked.window)


def riskiest_first(view: View, markets: Iterable[str]) -> list[str]:
    """The markets by their part of the unhedged cash flow at risk."""
    parts = view.treasury.risk().by_market["cfar_unhedged"]
    return sorted(dict.fromkeys(markets), key=lambda market: -parts[market])
