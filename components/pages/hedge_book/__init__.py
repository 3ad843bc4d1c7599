"""Hedge book."""

from components.core.page import Answer, Page

PAGE = Page(
    "/hedge-book",
    "Hedge book",
    "Treasury",
    lambda view: Answer(view.treasury.marked.label),
    [],
    needs="budget",
    about_firm=False,
)
