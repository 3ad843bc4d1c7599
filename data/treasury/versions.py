"""A budget's dated versions. Each names the one before it, and the newest has the budget's name."""

from collections.abc import Mapping, Sequence
from itertools import count

from data.errors import DataError
from data.study.fields import LONGEST_NAME
from data.study.schema import StudySpec
from data.study.study_file import revised
from data.study.treasury_schema import BudgetSpec
from data.treasury.budgets import find_budget


def newest_versions(spec: StudySpec) -> list[BudgetSpec]:
    """The budgets that no other one follows, in the study's order."""
    followed = {budget.previous for budget in spec.budgets}
    return [budget for budget in spec.budgets if budget.name not in followed]


def versions_of(spec: StudySpec, name: str) -> list[BudgetSpec]:
    """The budget of this name and those before it, the newest first."""
    chain = [find_budget(spec, name)]
    # Versions of one date can be made to name each other in a circle.
    while chain[-1].previous and (earlier := find_budget(spec, chain[-1].previous)) not in chain:
        chain.append(earlier)
    return chain


def with_version(spec: StudySpec, budget: BudgetSpec) -> StudySpec:
    """The study with ``budget`` as the next version of the one that has its name.

    The new version takes the old one's place in the list, so that links and commands follow it.
    The old one goes last, as "NAME as of DATE", with its files, its saved trades and the comments
    on its slides. A budget with a new name is simply added. A `DataError` says if the new version
    is the earlier one.
    """
    changed = revised(spec, budgets=stacked(spec.budgets, budget))
    if all(each.name != budget.name for each in spec.budgets):
        return changed
    return with_comments_moved(changed, {budget.name: changed.budgets[-1].name})


def with_comments_moved(spec: StudySpec, names: Mapping[str, str | None]) -> StudySpec:
    """The study with each slide's comment under its version's new name. None deletes the comment."""
    comments = []
    for comment in spec.deck.comments:
        if comment.budget is None or comment.budget not in names:
            comments.append(comment.model_dump())
        elif new_name := names[comment.budget]:
            comments.append(comment.model_dump() | {"budget": new_name})
    return revised(spec, deck=spec.deck.model_dump() | {"comments": comments})


def stacked(budgets: Sequence[BudgetSpec], budget: BudgetSpec) -> list[dict]:
    """The ``budgets`` of `with_version`, for a change that has other parts too."""
    old = next((each for each in budgets if each.name == budget.name), None)
    if old is None:
        return [each.model_dump() for each in (*budgets, budget)]
    if budget.as_of < old.as_of:
        raise DataError(
            f"The last version of {old.name} is as of {old.as_of}, and a new one cannot be "
            f"earlier. Choose {old.as_of} or a later date."
        )
    retired = _dated_name(old, budgets)
    changed = [
        budget.model_dump() | {"previous": retired}
        if each is old
        else _following(each, {old.name: retired})
        for each in budgets
    ]
    return [*changed, old.model_dump() | {"name": retired}]


def without_version(spec: StudySpec, name: str) -> StudySpec:
    """The study without one version and its comments. Its neighbours are joined.

    If it is the newest, the one before it takes its name and its place.
    """
    gone = find_budget(spec, name)
    if len(spec.budgets) == 1 and not spec.firms:
        raise DataError(f"{name} is all that {spec.name} holds. Delete the study instead.")
    names: dict[str, str | None] = {name: None}
    if gone.previous and gone in newest_versions(spec):
        heir = find_budget(spec, gone.previous)
        names[heir.name] = name
        budgets = [
            heir.model_dump() | {"name": name}
            if each is gone
            else _following(each, {heir.name: name})
            for each in spec.budgets
            if each is not heir
        ]
    else:
        kept = [each for each in spec.budgets if each is not gone]
        budgets = [_following(each, {name: gone.previous}) for each in kept]
    used = spec.series_file_names.union(
        *(each.file_names for each in spec.budgets if each is not gone)
    )
    files = {file: answers.model_dump() for file, answers in spec.files.items() if file in used}
    return with_comments_moved(revised(spec, budgets=budgets, files=files), names)


def _following(budget: BudgetSpec, successors: dict[str, str | None]) -> dict:
    """The budget's keys, with ``previous`` replaced if it is one of these names."""
    previous = successors.get(budget.previous or "", budget.previous)
    return budget.model_dump() | {"previous": previous}


def _dated_name(budget: BudgetSpec, budgets: Sequence[BudgetSpec]) -> str:
    taken = {each.name.casefold() for each in budgets}
    for number in count(1):
        ending = f" as of {budget.as_of}" + (f" ({number})" if number > 1 else "")
        name = budget.name[: LONGEST_NAME - len(ending)] + ending
        if name.casefold() not in taken:
            break
    return name
