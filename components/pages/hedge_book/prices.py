"""The hedged and the blended price against the budget's."""

from typing import Any

from components.core.page import Block, Chart, Content, Node
from components.core.view import View
from components.elements import widgets
from components.figures.hedge_book import price_panels
from components.text.topics import budgets, cover, trades

_PRICES = {
    "budget_price": "Budget",
    "forward_price": "Forward",
    "hedged_price": "Hedged price",
    "blended_price": "Blended price",
}
_BASIS = "before margins and premiums, with options at their payoff at the forwards"


def by_month(view: View) -> Content:
    months = cover.months_ahead(view)
    drawn = price_panels(months, budgets.colours(view), view.theme)
    data = months[["market", "month", "price_unit", *_PRICES]]
    return Content(drawn, data, f"{budgets.prices_of(view)} · {_BASIS}")


def by_market(view: View) -> Content:
    table, colours = cover.require_open_markets(view), budgets.colours(view)
    verdicts = view.once(cover.price_verdicts)

    def row(market: Any) -> list[Node]:
        return [
            widgets.source(market.Index, colours[market.Index]),
            market.price_unit,
            *(trades.figure(getattr(market, column)) for column in _PRICES),
            widgets.toned(*cover.PRICE_VERDICTS[verdicts[market.Index]]),
        ]

    header = ["Market", "Unit", *_PRICES.values(), "For the firm"]
    return Content(
        widgets.table(header, map(row, table.itertuples())),
        table[["price_unit", *_PRICES]],
        f"{budgets.settings_used(view, confidence=False)} · {_BASIS}",
    )


BLOCKS = [
    Chart(
        "price-months",
        "Prices by month",
        "The blended price is what the firm pays or gets if the forwards come true: the hedged "
        "price on the covered part, and the forward on the rest.",
        by_month,
        tab="prices",
    ),
    Block(
        "price-markets",
        "Prices over the window",
        "Averages of the months that are not over, weighted by volume.",
        by_market,
        tab="prices",
    ),
]
