"""Run every check on a study."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from data.health import dates, declarations, firms, period_timing, values
from data.health.findings import Finding, Severity
from data.health.jumps import jumps
from data.health.real import is_marked
from data.health.subject import Subject
from data.health.timing import Timing
from data.returns.peers import funds_of
from data.returns.schedule import Schedule, schedule
from data.study import Study
from data.study.schema import FirmSpec

# The order of findings within a severity: first what spoils every result, then sure faults, then
# what may be real.
KINDS = (
    "never-meet",
    "wrong-kind",
    "wrong-unit",
    "wrong-way-round",
    "wrong-category",
    "too-coarse",
    "evening-stamps",
    "period-apart",
    "day-apart",
    "averages",
    "non-positive",
    "absurd-move",
    "short-sample",
    "index",
    "near-duplicate",
    "hundredfold",
    "rebased",
    "split",
    "spike",
    "stale",
    "dated-at-start",
    "ends-early",
    "gap",
    "lone-fall",
    "large-move",
    "weekend",
)
TIMING_KINDS = {
    "too-coarse",
    "evening-stamps",
    "period-apart",
    "dated-at-start",
    "day-apart",
    "averages",
}
_LIKELY_ERRORS = TIMING_KINDS | {
    "wrong-kind",
    "wrong-unit",
    "wrong-way-round",
    "wrong-category",
    "hundredfold",
    "rebased",
    "split",
    "spike",
}


def check(study: Study) -> list[Finding]:
    """Look for faults in a study's data. Nothing is changed.

    Each series is checked for a wrong kind, unit or direction, prices of zero or less, jumps,
    spikes, stale values, gaps and weekend dates. Each firm is checked for dates that never meet,
    too short a sample, an early end, factors that are nearly the same, and series whose dates are
    out of step with the others'. The checks use the whole history,
    and judge a move by the values both before and after it.

    Parameters
    ----------
    study : Study
        A study from `data.load_study`. A firm that cannot be aligned gives a finding, and raises
        no error.

    Returns
    -------
    list of Finding
        Errors first, then warnings, then notes. The list is empty if nothing looks wrong.

    Examples
    --------
    >>> from data import health, load_study
    >>> findings = health.check(load_study())
    >>> [finding.title for finding in findings if finding.severity == "error"]
    []
    """
    # Absurd values are what the checks are for: an overflow must end in a finding, not a warning.
    with np.errstate(all="ignore"):
        found = _with_marks(study, _findings(study))
    severities = get_args(Severity)
    return sorted(found, key=lambda each: (severities.index(each.severity), KINDS.index(each.kind)))


def likely_errors(study: Study, firm: str) -> list[Finding]:
    """The findings that more likely than not distort one firm's result. Quick on any study."""
    with np.errstate(all="ignore"):
        own = firms.survey(study, firm)
    subjects = [Subject(study, key, own.schedules) for key in own.keys]
    entry = study.firm(firm)
    if isinstance(entry, FirmSpec):
        subjects += [_on_its_own(study, key) for key in funds_of(study.spec, entry).values()]
    return _likely_errors(study, subjects)


def likely_market_errors(study: Study) -> list[Finding]:
    """The findings that more likely than not distort a budget's result."""
    return _likely_errors(study, [_on_its_own(study, key) for key in _market_keys(study)])


def _likely_errors(study: Study, subjects: list[Subject]) -> list[Finding]:
    timing = Timing(study)
    with np.errstate(all="ignore"):
        found = [each for subject in subjects for each in _of_series(subject, timing)]
    likely = [each for each in found if each.kind in _LIKELY_ERRORS and each.severity != "note"]
    return [each for each in _with_marks(study, likely) if not each.is_real]


def _market_keys(study: Study) -> list[str]:
    spec = study.spec
    keys = [*(market.series for market in spec.markets), *spec.exchange_rates.values()]
    return list(dict.fromkeys(keys)) if spec.budgets else []


def _on_its_own(study: Study, key: str) -> Subject:
    """A budget's market or a sector fund, which is used beyond any one firm's dates."""
    return Subject(study, key, [schedule(study, key, [key])])


def _with_marks(study: Study, found: Iterable[Finding]) -> list[Finding]:
    return [replace(each, is_real=is_marked(study.spec, each)) for each in found]


def _findings(study: Study) -> Iterator[Finding]:
    surveys = [firms.survey(study, firm.name) for firm in study.spec.firms]
    for test in (firms.never_meet, firms.short_samples, firms.early_ends, firms.near_duplicates):
        yield from test(study, surveys)
    yield from firms.absurd_moves(study, surveys)
    indices = [firms.survey(study, index.name) for index in study.spec.indices]
    yield from firms.failed_indices(study, indices)
    schedules: dict[str, list[Schedule]] = defaultdict(list)
    for each in surveys + indices:
        for key in each.keys:
            schedules[key] += each.schedules
    funds = [key for firm in study.spec.firms for key in funds_of(study.spec, firm).values()]
    for key in {*_market_keys(study), *funds}:
        schedules[key] += _on_its_own(study, key).schedules
    timing = Timing(study)
    for key in study.levels:
        yield from _of_series(Subject(study, key, schedules[key]), timing)


def _of_series(subject: Subject, timing: Timing) -> Iterator[Finding]:
    if subject.is_share_count:
        # A share count is reported now and then, on any day, and may rightly stand still or jump.
        yield from values.non_positive(subject)
        return
    yield from dates.gaps(subject)
    yield from dates.weekends(subject)
    yield from dates.evening_stamps(subject)
    yield from period_timing.too_coarse(subject)
    if misread := declarations.kind_and_unit(subject):
        # Any other finding on the values would only be a result of this misreading.
        yield misread
        return
    yield from timing.findings(subject)
    yield from declarations.yield_as_price(subject)
    yield from declarations.wrong_way_round(subject)
    yield from declarations.unmarked_market(subject)
    yield from values.non_positive(subject)
    # A duration may rightly stand still, and jumps when its index is rebuilt.
    if not subject.is_duration:
        yield from values.stale(subject)
        yield from jumps(subject)
