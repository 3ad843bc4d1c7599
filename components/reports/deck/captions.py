"""The axis title and the small print that several slides share."""

from components.core.view import View
from components.text.topics import sentences

VAR_AXIS = "VaR, % of market value"


def money_and_settings(view: View) -> str:
    basis = f"Money {view.money.basis}" if view.money.market_value else "In % of market value"
    return f"{basis} · {sentences.settings_used(view)}"


def with_basis(view: View, reading: str) -> str:
    """Without a market value, say what a trade's size refers to, or it passes for the whole firm's."""
    if view.money.market_value:
        return reading
    return f"{reading} Money is {view.money.basis}.".strip()
