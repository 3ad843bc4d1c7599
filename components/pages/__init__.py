"""The pages, in the order of the menu, and the screens that the menu does not list."""

from components.pages import (
    backtest,
    cash_flow,
    component_var,
    data,
    explain,
    exposures,
    hedge_book,
    hedging,
    overview,
    portfolio,
    present,
    stress,
    tails,
    volatility,
)
from components.pages.data.budget import screen as budget_screen
from components.pages.data.editor import screen as editor_screen

PAGES = (
    overview.PAGE,
    explain.PAGE,
    exposures.PAGE,
    component_var.PAGE,
    hedging.PAGE,
    stress.PAGE,
    backtest.PAGE,
    cash_flow.PAGE,
    hedge_book.PAGE,
    data.PAGE,
    present.PAGE,
    volatility.PAGE,
    portfolio.PAGE,
    tails.PAGE,
)
SCREENS = (editor_screen.SCREEN, budget_screen.SCREEN)
