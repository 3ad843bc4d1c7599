"""Findings that the user has marked as real: a true crash can look just like a faulty price."""

from data.health.findings import Finding, Remedy
from data.study.schema import RealSpec, StudySpec

# These concern certain dates, so a like finding on a new date needs a mark of its own. The others
# concern the whole series, and their mark outlasts new data.
_DATED_KINDS = {
    *("non-positive", "hundredfold", "rebased", "split", "spike", "stale"),
    *("ends-early", "gap", "lone-fall", "large-move"),
}


def mark_real(spec: StudySpec, finding: Finding, *, real: bool = True) -> Remedy:
    """Give the change that marks a finding as real, or takes that mark away.

    A marked finding is still listed by `check`, with ``is_real`` set, and is no longer named
    beside the results. No number changes, and an error still leaves its firm without a result.

    Parameters
    ----------
    spec : StudySpec
        The study's description, such as ``study.spec``.
    finding : Finding
        One of that study's findings.
    real : bool, optional
        False takes the mark away.

    Returns
    -------
    Remedy
        Pass it to `apply`.

    Raises
    ------
    KeyError
        If the finding is about a series that the study does not have.

    Examples
    --------
    >>> from data import health, load_study
    >>> study = load_study()
    >>> finding = health.check(study)[-1]
    >>> spec = health.apply(study.spec, health.mark_real(study.spec, finding))
    >>> spec.series[finding.series].real[-1].kind == finding.kind
    True
    """
    others = tuple(mark for mark in spec.series[finding.series].real if not _covers(mark, finding))
    if not real:
        return Remedy("Undo", finding.series, {"real": others})
    mark = RealSpec(kind=finding.kind)
    if finding.kind in _DATED_KINDS:
        mark = RealSpec(kind=finding.kind, first=finding.first.date(), last=finding.last.date())
    return Remedy("This is real", finding.series, {"real": (*others, mark)})


def is_marked(spec: StudySpec, finding: Finding) -> bool:
    return any(_covers(mark, finding) for mark in spec.series[finding.series].real)


def _covers(mark: RealSpec, finding: Finding) -> bool:
    starts_before = mark.first is not None and finding.first.date() < mark.first
    ends_after = mark.last is not None and finding.last.date() > mark.last
    return mark.kind == finding.kind and not starts_before and not ends_after
