"""Checks of the dates that a series has: gaps and weekends."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from data.health.findings import Finding
from data.health.subject import Subject, by_use, runs
from data.health.wording import LISTED, when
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
    """For each series, the first and last date of every stretch without a gap."""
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
    # A gap that the user made by leaving dates out is no news.
    news = ~overlaps(excluded(subject.spec), before + 1, after - 1)
    before, after = before[news], after[news]
    for severity, chosen in by_use(subject.within_a_sample(before + 1, after - 1)):
        first, last = before[chosen], after[chosen]
        spans = listing(
            (
                f"between {one} and {other} ({(other - one).astype(int)} days)"
                for one, other in zip(first, last, strict=True)
            ),
            LISTED,
        )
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
    # Day zero, 1970-01-01, was a Thursday.
    weekday = (subject.days.astype(int) + 3) % 7
    weekend = weekday >= 5
    if subject.spacing > 1 or not 0 < weekend.mean() <= MOST_WEEKEND_ROWS:
        return
    if (weekday == 4).mean() < FEWEST_FRIDAYS:
        return
    first, last = (subject.days[rows] for rows in runs(weekend))
    # To leave out a weekend's return would lose its whole week.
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
