"""Weekly and monthly series whose values are not those of the day that they are dated on."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from data.health.averages import averages
from data.health.co_movement import Correlation, Path, correlation, period_moves
from data.health.findings import Finding, Remedy, use_frequency
from data.health.subject import Subject
from data.returns.matching import is_dated_on_firsts, is_periodic
from data.returns.periods import PERIODS, Days, cadence, weekdays
from data.returns.redating import moved
from data.study.schema import SeriesSpec
from data.study.series_names import describe_series

# One dating beats another if it gives at least this correlation, by this many standard errors.
LEAST_CORRELATION = 0.3
LEAST_SCORE = 2
_MOSTLY = 0.9
_WEEKS_STARTS = calendar.SATURDAY, calendar.SUNDAY, calendar.MONDAY
_FIRST_DAYS_OF_A_MONTH = 5


@dataclass(frozen=True)
class _Trial:
    """A series against one partner, as it is dated, as a remedy would date it, and as averages."""

    partner: str
    as_dated: Correlation
    redated: Correlation
    as_averages: Correlation

    @property
    def closeness(self) -> float:
        """The partner's link under the reading that fits best. A weak link can mislead."""
        return max(each.score for each in (self.as_dated, self.redated, self.as_averages))

    @property
    def gain(self) -> float:
        """In standard errors of a difference between two correlations."""
        return float((self.redated.score - self.as_dated.score) / np.sqrt(2))


def too_coarse(subject: Subject) -> Iterator[Finding]:
    """Weekly values in a daily study. Any wider spacing leaves no return at all."""
    if subject.study.spec.frequency == "daily" and cadence(subject.days) == "weekly":
        yield subject.finding(
            "too-coarse",
            "Weekly values in a daily study",
            "warning" if subject.schedules else "note",
            "It has one value a week, so each return spans a week and counts as a day's. Risk then "
            "reads about twice too high.",
            remedies=[use_frequency("weekly")],
        )


def misdated(subject: Subject, partners: Sequence[str]) -> Iterator[Finding]:
    """Test a weekly or monthly series against those that it is used with."""
    frequency = subject.study.spec.frequency
    if frequency == "daily" or cadence(subject.days) == "daily":
        return
    finding = _redating(subject, partners)
    is_proven = finding is not None and finding.kind == "period-apart"
    if not is_proven and is_periodic(subject.days, frequency):
        finding = averages(subject, partners) or finding
    if finding:
        yield finding


def period_last_remedy(subject: Subject) -> Remedy | None:
    """The remedy "values are the period's last", for a series dated at its periods' start."""
    spec, days = subject.spec, subject.days
    if spec.last_of or spec.shift_days:
        return None
    if cadence(days) == "weekly":
        # A Tuesday starts a week only after a holiday, so it must be the exception.
        on_tuesday = (weekdays(days) == calendar.TUESDAY).mean()
        at_start = np.isin(weekdays(days), _WEEKS_STARTS).mean()
        if at_start > on_tuesday and at_start + on_tuesday >= _MOSTLY:
            return subject.remedy("Values are the week’s last", last_of="week")
    if cadence(days) == "monthly":
        at_start = (_day_of_month(days) <= _FIRST_DAYS_OF_A_MONTH).mean()
        if at_start >= _MOSTLY:
            return subject.remedy("Values are the month’s last", last_of="month")
    return None


def _redating(subject: Subject, partners: Sequence[str]) -> Finding | None:
    """Whether a series dated at its periods' start holds their last values, or their first."""
    to_the_end = period_last_remedy(subject)
    partners = [key for key in partners if not _is_dated_alike(subject, key)]
    if not (to_the_end and partners):
        return None
    spec, noun = subject.study.spec, PERIODS[cadence(subject.days)].noun
    is_taken_as_last = is_dated_on_firsts(subject.days)
    if is_taken_as_last:
        # A day earlier, each value ends the month before.
        remedy, holds = subject.remedy("Values are the month’s first", shift_days=-1), "first"
    else:
        remedy, holds = to_the_end, "last"
    trials = [
        _trial(subject, subject.spec.model_copy(update=remedy.changes), key) for key in partners
    ]
    clearest = max(trials, key=lambda trial: trial.closeness)
    # Averages fit either dating in part, and no move of their dates would mend them.
    least = max(LEAST_CORRELATION, clearest.as_averages.size)
    if clearest.gain >= LEAST_SCORE and clearest.redated.size >= least:
        return subject.finding(
            "period-apart",
            f"Values seem to be each {noun}’s {holds}",
            "warning",
            f"It is dated at the start of each {noun}, and seems to hold the {noun}’s {holds} value. "
            f"Read so, its correlation with {describe_series(spec, clearest.partner)} is "
            f"{clearest.redated.size:.2f}, against {clearest.as_dated.size:.2f} now. Until that is "
            "mended, exposures read too low.",
            remedies=[remedy],
        )
    if is_taken_as_last:
        text = (
            "Its values are dated on the 1st and taken as each month’s last, as those of most "
            "sources are. Confirm that, or say that they are the 1st’s own."
        )
        title, remedies = "Dated on the 1st", [to_the_end, remedy]
        return subject.finding("dated-at-start", title, "note", text, remedies=remedies)
    if clearest.gain <= -LEAST_SCORE:
        return None  # The data confirm the dates.
    text = (
        f"It is dated at the start of each {noun}. Price bars often hold the {noun}’s last close "
        "under that date, and the data cannot tell whether these do. If they do, exposures read "
        "too low. Check with their source."
    )
    title = f"Dated at the start of each {noun}"
    return subject.finding("dated-at-start", title, "warning", text, remedies=[remedy])


def _is_dated_alike(subject: Subject, key: str) -> bool:
    """Two series of bars agree with each other, whichever day's values they hold."""
    other = Subject(subject.study, key)
    return cadence(other.days) == cadence(subject.days) and period_last_remedy(other) is not None


def _trial(subject: Subject, changed: SeriesSpec, partner: str) -> _Trial:
    study = subject.study
    own, other = Path.of(study, subject.key), Path.of(study, partner)
    now = period_moves(study, own, other)
    then = period_moves(study, own.on(moved(changed, own.days)), other)
    return _Trial(
        partner,
        as_dated=correlation(now.own, now.partner),
        redated=correlation(then.own, then.partner),
        as_averages=correlation(now.own, now.partner_averages),
    )


def _day_of_month(days: Days) -> np.ndarray:
    return np.asarray((days - days.astype("datetime64[M]")).astype(int) + 1)
