"""Weekly and monthly series whose values are not those of the day that they are dated on."""

import calendar
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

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
LEAST_SCORE = 3
# Averaging a random walk gives its moves a correlation of 0.25 with the previous period's.
LEAST_TREND_OF_AVERAGES = 0.2
_MOSTLY = 0.9
_WEEKS_STARTS = calendar.SATURDAY, calendar.SUNDAY, calendar.MONDAY
_FIRST_DAYS_OF_A_MONTH = 5
_AVERAGE = re.compile(
    r"\b(averages?|avg|mean|\w*durchschnitt\w*|moyenne|promedio)\b", re.IGNORECASE
)
# Dow Jones and Nikkei call their indices averages.
_INDEX_NAME = re.compile(r"(industrial|transportation|utility|stock) average", re.IGNORECASE)


@dataclass(frozen=True)
class _Trial:
    """A series against one partner, as it is dated and as a remedy would date it."""

    partner: str
    as_dated: Correlation
    redated: Correlation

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
    """Test a series that has one value a period against those that it is used with."""
    if not is_periodic(subject.days, subject.study.spec.frequency):
        return
    dating = _redating(subject, partners)
    is_proven = dating is not None and dating.kind == "period-apart"
    averages = None if is_proven else _averages(subject, partners)
    if finding := averages or dating:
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
    if (
        cadence(days) == "monthly"
        and (_day_of_month(days) <= _FIRST_DAYS_OF_A_MONTH).mean() >= _MOSTLY
    ):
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
    clearest = max(trials, key=lambda trial: abs(trial.gain))
    if clearest.gain >= LEAST_SCORE and clearest.redated.size >= LEAST_CORRELATION:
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
        "under that date, and the data cannot tell whether these do. Check with their source."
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
    as_dated = correlation(*period_moves(study, own, other))
    redated = correlation(*period_moves(study, own.on(moved(changed, own.days)), other))
    return _Trial(partner, as_dated, redated)


def _averages(subject: Subject, partners: Sequence[str]) -> Finding | None:
    """An average moves as much with a partner's previous period as with the same one."""
    study, noun = subject.study, PERIODS[cadence(subject.days)].noun
    closes = [key for key in partners if not _sign_of_averages(Subject(study, key))]
    evidence = _sign_of_averages(subject) if closes else None
    for key in closes:
        own, other = period_moves(study, Path.of(study, subject.key), Path.of(study, key))
        same, previous = correlation(own, other), correlation(own[1:], other[:-1])
        are_alike = same.value * previous.value > 0 and 0.5 <= previous.size / same.size <= 2
        if are_alike and min(same.score, previous.score) >= LEAST_SCORE:
            name = describe_series(study.spec, key)
            evidence = f"it moves with {name} of the {noun} before, as well as of the same {noun}"
            break
    if not evidence:
        return None
    return subject.finding(
        "averages",
        f"Values seem to be each {noun}’s average",
        "warning",
        f"It seems to hold averages over each {noun}: {evidence}. Beside closing prices, averages "
        f"understate exposures and volatility. Replace it with daily values, or each {noun}’s last.",
    )


def _sign_of_averages(subject: Subject) -> str | None:
    """What the series alone shows, in words."""
    study = subject.study
    if not is_periodic(subject.days, study.spec.frequency):
        return None
    if _AVERAGE.search(_INDEX_NAME.sub("", subject.spec.column)):
        return f"its column is called {subject.spec.column}"
    if subject.spec.kind == "yield":
        return None  # Rates trend by themselves, as central banks move them in steps.
    path = Path.of(study, subject.key)
    moves, _ = period_moves(study, path, path)
    trend = correlation(moves[1:], moves[:-1])
    if trend.value >= LEAST_TREND_OF_AVERAGES and trend.score >= LEAST_SCORE:
        return f"each move has a correlation of {trend.value:.2f} with the one before"
    return None


def _day_of_month(days: Days) -> np.ndarray:
    return np.asarray((days - days.astype("datetime64[M]")).astype(int) + 1)
