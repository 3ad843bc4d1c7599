"""The axis title and the small print that several slides share."""

from components.core.view import View
from components.text.topics import sentences

VAR_AXIS = "VaR, % of market value"


def money_and_settings(view: View) -> str:
    return f"Money {view.money.basis} · {sentences.settings_used(view)}"


def with_basis(view: View, reading: str) -> str:
    """Without a market value, say what money refers to, or it would pass for the whole firm's."""
    if view.money.market_value:
        return reading
    return f"{reading} Money is {view.money.basis}.".strip()
