"""Cash flow."""

from components.core.page import Answer, Page

PAGE = Page(
    "/cash-flow",
    "Cash flow",
    "Treasury",
    lambda view: Answer(view.treasury.marked.label),
    [],
    needs="budget",
    about_firm=False,
)
