"""Lets a page of what-ifs run in the currency that its firm is listed in."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from components.core.actions import Action, Outcome, Request
from components.core.analysis import has_sector
from components.core.page import Block, Content, Figures, Page, Tabs
from components.core.view import View
from components.elements import forms, widgets
from components.text.topics import sensitivities
from data.study.business import foreign_currency

T = TypeVar("T")


def in_chosen_currency(page: Page) -> Page:
    """The page with all its parts on `View.for_whatifs`, under a bar that switches the currency."""
    actions = {name: _converted_action(action) for name, action in page.actions.items()}
    return replace(
        page,
        answer=_converted(page.answer),
        parts=[Figures("currency", _bar), *map(_converted_part, page.parts)],
        actions=actions | {"choose-currency": _choose},
        carried=(*page.carried, "currency"),
    )


def _converted(build: Callable[[View], T]) -> Callable[[View], T]:
    return lambda view: build(view.for_whatifs)


def _converted_action(action: Action) -> Action:
    return lambda request: action(replace(request, view=request.view.for_whatifs))


def _converted_part(part: Block | Figures | Tabs) -> Block | Figures | Tabs:
    if isinstance(part, Tabs):
        return part
    if isinstance(part, Block) and part.controls:
        part = replace(part, controls=_converted(part.controls))
    return replace(part, build=_converted(part.build))


def _bar(view: View) -> Content:
    """Says which currency is in use, and offers the other. A firm at home needs no such bar."""
    if not (own := foreign_currency(view.study, view.firm)):
        return Content(None)
    reporting, factors = view.study.spec.currency, sensitivities.translating(view)
    if view.for_whatifs is view:
        text = " ".join(sensitivities.translations(view)) or (
            f"{view.firm} is listed in {own}, so in {reporting} its risk includes a foreign "
            "investor’s translation."
        )
        switch = forms.button(f"Work in {own}", "choose-currency", {"currency": "own"}, "primary")
        return Content(widgets.notice([text, forms.row(switch)]))
    text = f"In {own}, as {view.firm} sees it. "
    text += f"The factors keep the study’s quotes: none is converted into {own}."
    for name in factors:
        text += f" {name} is the rate against {reporting}, so it stands for the {reporting} risk."
    if has_sector(view.study, view.firm):
        text += " Here the firm-specific risk includes the sector’s."
    switch = forms.button(f"Work in {reporting}", "choose-currency", {"currency": ""})
    return Content(widgets.notice([text, forms.row(switch)], "good"))


def _choose(request: Request) -> Outcome:
    return Outcome(query={"currency": "own" if request.text("currency") == "own" else ""})
