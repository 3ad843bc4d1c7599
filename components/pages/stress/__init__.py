"""What would a shock, or a past crisis, cost now? And what would it take to lose so much?"""

from components.core.page import Answer, Block, Chart, Page, Tabs
from components.core.view import View
from components.pages.stress import cases, effects
from components.pages.whatif_currency import in_chosen_currency


def answer(view: View) -> Answer:
    case = view.once(cases.chosen)
    if case.stress.capped:
        view.query.notify(
            "In a straight line this would lose more than everything, so it is cut to a total loss."
        )
    return Answer(case.answer.headline, f"{case.answer.detail} Money is {view.money.basis}.")


_PAGE = Page(
    "/stress",
    "Stress",
    "Share price",
    answer,
    [
        Tabs(cases.TABS),
        Block(
            "shock",
            "Shocks",
            "Type a move for one or more factors.",
            controls=cases.shock_controls,
            downloads=False,
            tab="shock",
        ),
        Block(
            "episodes",
            "What past episodes would cost now",
            "The factors move as they did then. Choose an episode to see its split below.",
            effects.episodes,
            cases.episode_controls,
            tab="episodes",
        ),
        Block(
            "reverse",
            "The loss to explain",
            "Of all the moves that would give this loss without a hedge, the likeliest is shown.",
            controls=cases.reverse_controls,
            downloads=False,
            tab="reverse",
        ),
        Chart(
            "bars",
            "Effect by source",
            "Left of zero is a loss. Bars include the hedge, if there is one.",
            effects.bars,
            half=True,
        ),
        Block(
            "figures",
            "In figures",
            "Each move, and what it does to the share.",
            effects.figures,
            effects.hedge_control,
            half=True,
        ),
        Block(
            "hedges",
            "Hedges side by side",
            "The same moves, with each hedge in turn.",
            effects.side_by_side,
        ),
    ],
    per_firm=True,
    carried=("shock.", "others", "dates"),
    of_one_firm=("scenario",),
)
PAGE = in_chosen_currency(_PAGE)
