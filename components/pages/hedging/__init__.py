"""What would a hedge do, which is best, and would it have helped?"""

from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.hedging import best, estimators, forwards, options, replay, scenarios
from components.pages.whatif_currency import in_chosen_currency
from components.text.topics import advice, hedges


def answer(view: View) -> Answer:
    found, basis = view.once(hedges.effect), view.money.basis
    if not found.hedge:
        told = advice.answer(view)
        return Answer(told.headline, f"{told.detail} Money is {view.at_home.money.basis}.")
    headline = hedges.outcome(view, found)
    if view.once(advice.current_warnings):
        headline += f" {advice.WARNED}"
    return Answer(headline, f"{replay.summary(view)} Money is {basis}.")


TABS = Tabs(
    {
        "best": "Recommended hedge",
        "options": "Options and collars",
        "replay": "Would it have helped?",
        "cost": "Cost",
        "scenarios": "Saved scenarios",
        "estimators": "Estimators",
    },
    for_analysts=("estimators",),
)
_PAGE = Page(
    "/hedging",
    "Hedging",
    "Share price",
    answer,
    [
        *forwards.BLOCKS,
        TABS,
        *best.BLOCKS,
        *options.BLOCKS,
        *replay.BLOCKS,
        *scenarios.BLOCKS,
        *estimators.BLOCKS,
    ],
    actions=best.ACTIONS | scenarios.ACTIONS,
    per_firm=True,
    carried=("hedge.", "option", "option.", "over", "lowest", "highest"),
    of_one_firm=("compare",),
)
PAGE = in_chosen_currency(_PAGE)
