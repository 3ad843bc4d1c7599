"""Checks of the dates that a series has: gaps, weekends and times of day."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd

from data.health.findings import Finding
from data.health.remedies import with_times
from data.health.subject import Subject, by_use, runs
from data.health.wording import LISTED, when
from data.returns.periods import weekdays
from data.returns.series import excluded, overlaps
from data.study import Study
from data.wording import count, listing

GAP_DAYS = 10
GAP_SPACINGS = 2.5
# Two days in seven is 29%: above this share, the series is quoted every day.
MOST_WEEKEND_ROWS = 0.25
# Below this share of Fridays, the exchange's weekend falls on other days.
FEWEST_FRIDAYS = 0.02


def coverage(study: Study) -> dict[str, list[tuple[pd.Timestamp, pd.Timestamp]]]:
    """Find the stretches of time for which each series has values.

    A stretch ends at a gap: a step between two values that is longer than ten days, and longer
    than 2.5 times the series' usual step.

    Parameters
    ----------
    study : Study
        A study from `data.load_study`.

    Returns
    -------
    dict of str to list of (pandas.Timestamp, pandas.Timestamp)
        By series key, the first and last date of each stretch, both included and in order of time.
        A series without gaps has one stretch. These are the dates of the values, not of returns.

    Examples
    --------
    >>> from data import health, load_study
    >>> [(first, last)] = health.coverage(load_study())["xom"]
    >>> first.year, last.year
    (1999, 2017)
    """
    found = {}
    for key, level in study.levels.items():
        rows = np.flatnonzero(is_gap(Subject(study, key)))
        first, last = level.index[np.append(0, rows + 1)], level.index[np.append(rows, -1)]
        found[key] = list(zip(first, last, strict=True))
    return found


def is_gap(subject: Subject) -> np.ndarray:
    """Whether each step to the next value is long, judged by the series' own spacing."""
    return np.diff(subject.days).astype(int) > max(GAP_DAYS, GAP_SPACINGS * subject.spacing)


def gaps(subject: Subject) -> Iterator[Finding]:
    rows = np.flatnonzero(is_gap(subject))
    before, after = subject.days[rows], subject.days[rows + 1]
    # The user already knows of a gap that comes from leaving dates out.
    unexplained = ~overlaps(excluded(subject.spec), before + 1, after - 1)
    before, after = before[unexplained], after[unexplained]
    for severity, chosen in by_use(subject.within_a_sample(before + 1, after - 1)):
        first, last = before[chosen], after[chosen]
        each_gap = [
            f"between {one} and {other} ({(other - one).astype(int)} days)"
            for one, other in zip(first, last, strict=True)
        ]
        spans = listing(each_gap, LISTED)
        effect = (
            "Nothing is filled in, so the results miss what happened in that time."
            if severity == "warning"
            else "That is outside every firm's sample."
        )
        yield subject.finding(
            "gap",
            "Gap in the data" if len(first) == 1 else "Gaps in the data",
            severity,
            f"There are no values {spans}. {effect}",
            (first[0], last[-1]),
            subject.trim(first[0] + 1, last[-1] - 1),
        )


def weekends(subject: Subject) -> Iterator[Finding]:
    weekday = weekdays(subject.days)
    weekend = weekday >= calendar.SATURDAY
    if subject.spacing > 1 or not 0 < weekend.mean() <= MOST_WEEKEND_ROWS:
        return
    if (weekday == calendar.FRIDAY).mean() < FEWEST_FRIDAYS:
        return
    first, last = (subject.days[rows] for rows in runs(weekend))
    # In a column of returns, leaving out a weekend would lose the return of its whole week.
    can_go = subject.spec.kind != "return"
    yield subject.finding(
        "weekend",
        "Values on weekends",
        "note",
        f"It has {count(weekend.sum(), 'value')} dated on a Saturday or Sunday, "
        f"{when(first[0], last[-1])}. Some exchanges trade on Sundays, and such a day counts only "
        "if all of a firm's series have it.",
        (first[0], last[-1]),
        subject.leave_out(first, last, "Leave out the weekends") if can_go else (),
    )


def evening_stamps(subject: Subject) -> Iterator[Finding]:
    spec, file = subject.study.spec, subject.spec.file
    if file in subject.study.evening_files and not (
        subject.spec.shift_days or subject.spec.last_of
    ):
        yield subject.finding(
            "evening-stamps",
            "Stamped on the evening before",
            "warning",
            "Its times look like local midnight written in UTC, so its values stand a day early, "
            "and Monday’s on a Sunday. Exposures then read too low.",
            remedies=[with_times(spec, file, "nearest-day", "Move them to the next day")],
        )
