"""Do the share's returns suit the assumptions behind VaR, and what do other methods say?"""

from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.tails import beta_conditional, checks, horizons, laws, methods

_TABS = {
    "laws": "Fat tails",
    "horizons": "Longer horizons",
    "tests": "Statistical tests",
    "methods": "VaR by method",
    "betas": "Beta-conditional",
}
_ANSWERS = {
    "horizons": horizons.answer,
    "tests": checks.answer,
    "methods": methods.answer,
    "betas": beta_conditional.answer,
}


def answer(view: View) -> Answer:
    return _ANSWERS.get(view.query.choice("tab", _TABS), laws.answer)(view)


PAGE = Page(
    "/tails",
    "Tails",
    "For analysts",
    answer,
    [
        Tabs(_TABS, for_analysts=("tests", "methods", "betas")),
        *laws.BLOCKS,
        *horizons.BLOCKS,
        *checks.BLOCKS,
        *methods.BLOCKS,
        *beta_conditional.BLOCKS,
    ],
)
