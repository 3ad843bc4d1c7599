"""Getting a study in, keeping it, the health of its data, and the indices made of its firms."""

from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.data import (
    health,
    health_actions,
    index_actions,
    sector_index,
    studies,
    study_actions,
)
from components.pages.data.budget import actions as budget_actions

_TABS = {studies.TAB: "Study and health", sector_index.TAB: "Sector index"}


def answer(view: View) -> Answer:
    if view.query.choice("tab", _TABS) == sector_index.TAB:
        return sector_index.answer(view)
    return health.answer(view)


PAGE = Page(
    "/data",
    "Data",
    "Prepare",
    answer,
    [Tabs(_TABS), *studies.BLOCKS, *health.BLOCKS, *sector_index.BLOCKS],
    actions=study_actions.ACTIONS
    | health_actions.ACTIONS
    | index_actions.ACTIONS
    | budget_actions.STARTS,
    needs="nothing",
    about_firm=False,
)
