"""The pages, in the order of the menu, and the screens that the menu does not list."""

from components.pages import (
    backtest,
    component_var,
    data,
    explain,
    exposures,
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
    backtest.PAGE,
    tails.PAGE,
    data.PAGE,
    present.PAGE,
)
SCREENS = (editor_screen.SCREEN,)
