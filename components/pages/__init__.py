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
from components.pages.data.editor import screen as editor_screen

PAGES = (
    overview.PAGE,
    exposures.PAGE,
    component_var.PAGE,
    volatility.PAGE,
    explain.PAGE,
    hedging.PAGE,
    stress.PAGE,
    portfolio.PAGE,
    cash_flow.PAGE,
    hedge_book.PAGE,
    backtest.PAGE,
    tails.PAGE,
    data.PAGE,
    present.PAGE,
)
SCREENS = (editor_screen.SCREEN,)
