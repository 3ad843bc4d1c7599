"""Holdings in several of the study's firms."""

from components.core.page import Block, Chart, Figures, Page
from components.pages.portfolio import holdings, risk

PAGE = Page(
    "/portfolio",
    "Portfolio",
    "For analysts",
    risk.answer,
    [
        Figures("figures", risk.figures),
        Block(
            "holdings",
            "Holdings",
            "Type an amount, or paste names and amounts from a spreadsheet. A negative amount is short.",
            controls=holdings.grid,
            half=True,
            downloads=False,
        ),
        Block(
            "trade",
            "Try a trade",
            "A negative amount sells.",
            risk.trade,
            risk.trade_controls,
            half=True,
        ),
        Chart(
            "holding",
            "By holding",
            "The gap between a bar and its tick is what diversification saves.",
            risk.by_holding,
            half=True,
        ),
        Chart(
            "factor",
            "By source",
            "The same VaR, split by where it comes from.",
            risk.by_factor,
            half=True,
        ),
        Block(
            "holding-table",
            "Holdings in figures",
            "Each holding’s part of the portfolio’s risk.",
            risk.holding_table,
            half=True,
        ),
        Block(
            "factor-table",
            "Sources in figures",
            "Each source’s part of the portfolio’s risk.",
            risk.factor_table,
            half=True,
        ),
    ],
    actions={"save-portfolio": holdings.save},
    about_firm=False,
    carried=("hold.",),
)
