"""The columns of a budget's four tables. What the rows mean is checked by the engine."""

from dataclasses import dataclass

from data import size_limits


@dataclass(frozen=True)
class Layout:
    sheet: str
    """The table's name in a workbook."""
    columns: tuple[str, ...]
    optional: tuple[str, ...]
    most_rows: int
    has_months: bool = False

    @property
    def required(self) -> tuple[str, ...]:
        return tuple(column for column in self.columns if column not in self.optional)


LAYOUTS = {
    "lines": Layout(
        "Budget",
        ("line", "market", "direction", "unit", "margin", "price_unit", "pass_through"),
        ("margin", "price_unit", "pass_through"),
        size_limits.BUDGET_LINES,
        has_months=True,
    ),
    "prices": Layout(
        "Prices",
        ("market", "price_unit", "budget", "volatility"),
        ("budget", "volatility"),
        size_limits.BUDGET_LINES,
        has_months=True,
    ),
    "hedges": Layout(
        "Hedges",
        (
            *("id", "market", "type", "side", "volume", "unit", "per", "first", "last"),
            *("strike", "strike2", "price_unit", "premium", "covers"),
        ),
        ("per", "strike2", "premium", "covers"),
        size_limits.TRADES,
    ),
    "policy": Layout(
        "Policy",
        ("market", "from_month", "to_month", "minimum", "maximum"),
        ("minimum", "maximum"),
        size_limits.TRADES,
    ),
}
GUIDE_SHEETS = ("Guide", "Lists")
"""The sheets of the template that hold no table."""
CHOICES = {
    "direction": ("pay", "receive"),
    "type": ("forward", "swap", "call", "put", "collar"),
    "side": ("buy", "sell"),
    "per": ("month", "total"),
}
SHARES = ("pass_through", "volatility", "minimum", "maximum")
PRICES = ("margin", "budget", "strike", "strike2", "premium")
"""The columns that are in the row's price_unit."""
NUMBERS = (*SHARES, *PRICES, "volume", "from_month", "to_month")
