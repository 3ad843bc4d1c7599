"""What the buttons beside a finding do. A button only names its change, which must be on offer."""

from collections.abc import Iterable

from components.core.actions import Action, Outcome, Request
from components.core.analysis import findings, open_study
from data import DataError, Study, health


def remedy(request: Request) -> Outcome:
    """Apply a finding's remedy, or undo one that is in force."""
    study = open_study(request.entry.path)
    if request.text("undo"):
        return _store(request, study, health.applied(study.spec), "The remedy is undone.")
    offered = [each for finding in findings(study) for each in finding.remedies]
    return _store(request, study, offered, "The remedy is stored in the study.")


def mark_real(request: Request) -> Outcome:
    """Mark a finding as real, or take that mark away."""
    study = open_study(request.entry.path)
    offered = [
        health.mark_real(study.spec, each, real=not each.is_real) for each in findings(study)
    ]
    done = "The mark is removed." if request.text("undo") else "The finding is marked as real."
    return _store(request, study, offered, done)


def _store(request: Request, study: Study, offered: Iterable[health.Remedy], done: str) -> Outcome:
    for each in offered:
        if repr(each) == request.text("remedy"):
            return request.save(health.apply(study.spec, each), done)
    raise DataError("The study has changed since this page was opened. Reload the page.")


ACTIONS: dict[str, Action] = {"remedy": remedy, "mark-real": mark_real}
