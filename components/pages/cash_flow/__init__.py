"""How far could the year miss its budget, and from what?"""

from collections.abc import Callable

from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.cash_flow import (
    changes,
    episodes,
    outlook,
    record,
    sensitivities,
    share,
    shocks,
    volumes,
)
from components.text.topics import (
    cash_flow_changes,
    cash_flow_outlook,
    cash_flow_record,
    cash_flow_stresses,
    two_views,
)

_TABS: dict[str, tuple[str, Callable[[View], Answer]]] = {
    "outlook": ("Outlook", cash_flow_outlook.answer),
    "changes": ("What changed", cash_flow_changes.answer),
    "sensitivities": ("Sensitivities", cash_flow_stresses.sensitivities_answer),
    "shocks": ("Shocks", shocks.answer),
    "episodes": ("Past episodes", cash_flow_stresses.episodes_answer),
    "volumes": ("Fall in volumes", volumes.answer),
    "record": ("Can it be trusted?", cash_flow_record.answer),
    "share": ("Share price", two_views.answer),
}


def answer(view: View) -> Answer:
    _, of_tab = _TABS[view.query.choice("tab", _TABS)]
    return of_tab(view)


PAGE = Page(
    "/cash-flow",
    "Cash flow",
    "Treasury",
    answer,
    [
        Tabs({key: title for key, (title, _) in _TABS.items()}),
        *outlook.PARTS,
        *changes.PARTS,
        *sensitivities.PARTS,
        *shocks.PARTS,
        *episodes.PARTS,
        *volumes.PARTS,
        *record.PARTS,
        *share.PARTS,
    ],
    actions={"move-budget-date": outlook.move_date},
    needs="budget",
    about_firm=False,
    carried=("against",),
)
