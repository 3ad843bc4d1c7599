"""The likely mistakes in a budget, each of which is corrected or ticked before it is saved."""

import hashlib
from contextlib import suppress

import dash_mantine_components as dmc
from dash import html

from analytics.cashflow import Budget, mark_to_market
from analytics.cashflow.doubts import Doubt, doubts
from components.core.analysis import USER_ERRORS
from components.core.page import Node
from components.elements import forms, widgets
from components.pages.data.budget import questions
from data.editing.budget.work import Work
from data.treasury import read_budget

_MOST_CASES_SHOWN = 3
# These kinds are about the rows alone. The others depend on the date and its prices.
_LASTING = ("twice", "repeated")


def _key(doubt: Doubt) -> str:
    """A tick holds only for the cases that it was given on, wherever their rows now stand."""
    cases = [case.rpartition(": ")[2] for case in doubt.cases]
    return f"{doubt.kind}-{hashlib.sha256(repr(cases).encode()).hexdigest()[:12]}"


def unanswered(work: Work, found: list[Doubt]) -> list[Doubt]:
    return [doubt for doubt in found if _key(doubt) not in work.budget.accepted]


def accepted_before(work: Work) -> list[str]:
    """The lasting doubts of the former version, which could only be saved with each one ticked."""
    former = work.budget.former
    if former and former.reviewed and work.saved:
        with suppress(*USER_ERRORS):
            marked = mark_to_market(Budget(**read_budget(work.study(work.saved), former.name)))
            return [_key(doubt) for doubt in doubts(marked) if doubt.kind in _LASTING]
    return []


def to_tick(work: Work, found: list[Doubt]) -> Node:
    notices = [_notice(work, doubt) for doubt in found]
    return dmc.CheckboxGroup(notices, id={"field": "accepted"}, value=work.budget.accepted)


def _notice(work: Work, doubt: Doubt) -> Node:
    cases = [html.Li(questions.as_sentence(case)) for case in doubt.cases]
    parts = [html.Strong(doubt.question), html.Ul(cases[:_MOST_CASES_SHOWN])]
    if others := cases[_MOST_CASES_SHOWN:]:
        parts.append(widgets.folded(f"{len(others):,} more like these", html.Ul(others)))
    parts.append(html.P(doubt.cure))
    tick = dmc.Checkbox(
        label="It is as I mean it",
        value=_key(doubt),
        radius="xs",
        **widgets.aria(label=f"It is as I mean it: {doubt.question}"),
    )
    download = questions.download_button(work) if doubt.kind == "stale" else None
    return widgets.notice([*parts, forms.row(tick, download)])
