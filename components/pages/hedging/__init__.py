"""What would a hedge do, which is best, and would it have helped?"""

from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.hedging import best, estimators, forwards, options, replay, scenarios
from components.text import formats as fmt
from components.text.topics import hedges


def answer(view: View) -> Answer:
    found, money = view.once(hedges.effect), view.money
    if not found.hedge:
        floor = view.once(hedges.outlook).floor
        return Answer(
            f"Hedging every factor could take {fmt.possessive(view.firm)} VaR from "
            f"{money.of(found.var_before)} to {money.of(floor)}, and no lower.",
            f"The rest is the firm’s own risk. Move a slider to try a hedge. Money is {money.basis}.",
        )
    return Answer(hedges.outcome(view, found), f"{replay.summary(view)} Money is {money.basis}.")


TABS = Tabs(
    {
        "best": "Best hedge",
        "options": "Options and collars",
        "replay": "Would it have helped?",
        "scenarios": "Saved scenarios",
        "estimators": "Estimators",
    }
)
PAGE = Page(
    "/hedging",
    "Hedging",
    "Decide",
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
    carried=("hedge.", "option", "option."),
    of_one_firm=("compare",),
)
