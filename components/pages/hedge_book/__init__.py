"""How much is covered, is that within policy, and what would more trades change?"""

from components.core.page import Answer, Page, Tabs
from components.core.view import View
from components.pages.hedge_book import cover, prices, proposals, proxies, ticket, values, whatif
from components.text.topics import cover as book
from components.text.topics import tickets

TABS = Tabs(
    {
        "cover": "Cover and policy",
        "prices": "Prices",
        "value": "Value",
        "try": "Try a trade",
        "tickets": "Proposals and scenarios",
        "proxies": "Proxies",
    }
)
_ANSWERS = {
    "cover": book.cover_answer,
    "prices": book.prices_answer,
    "value": book.value_answer,
    "try": tickets.idea_answer,
    "tickets": tickets.choice_answer,
    "proxies": book.basis_answer,
}


def answer(view: View) -> Answer:
    return _ANSWERS[view.query.choice("tab", TABS.titles)](view)


PAGE = Page(
    "/hedge-book",
    "Hedge book",
    "Treasury",
    answer,
    [
        TABS,
        *cover.BLOCKS,
        *prices.BLOCKS,
        *values.BLOCKS,
        *whatif.BLOCKS,
        *proposals.BLOCKS,
        *proxies.BLOCKS,
    ],
    actions=ticket.ACTIONS | proposals.ACTIONS,
    needs="budget",
    about_firm=False,
    carried=("ticket", "premium"),
)
