"""Daily series whose days are out of step: dated a day early or late, or closing at other hours."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from data.health.co_movement import Correlation, Path, correlation, damped
from data.health.findings import Finding, Remedy, use_frequency
from data.health.subject import Subject
from data.returns.periods import cadence
from data.returns.redating import by_weekdays
from data.returns.series import days_of
from data.study import Study
from data.study.schema import MOST_SHIFT_DAYS
from data.study.series_names import describe_series

# A link with the day before counts from this size, this many standard errors, and this share of
# the link on the same day.
LEAST_CORRELATION = 0.15
LEAST_SCORE = 5
LEAST_SHARE_OF_SAME_DAY = 0.3
# The stock market is most of a share's risk, so a weaker link with its day before counts too.
LEAST_SHARE_FOR_A_MARKET = 0.2
# A link that is this many times the one on the same day suggests that dates are a whole day out.
LEAST_RATIO_FOR_A_WHOLE_DAY = 2
# Two factors, neither a stock market, need a stronger link, since weaker ones come from their
# hours: the ECB fixes its rates before New York's day has begun.
LEAST_BETWEEN_FACTORS = 0.3
LEAST_BETWEEN_FACTORS_IN_A_WEEKLY_STUDY = 0.5
# One series is the likelier culprit if moving it gains this many times as much.
_CLEARLY_MORE = 1.3
_MANY_WEEKEND_DATES = 0.1
_DAYS_OF_REST = "01-01", "12-25"
_SERIES_KEPT = 200
_LONGEST_STEP = 4  # in days: a long weekend


@dataclass(frozen=True)
class _Lag:
    """One series repeats what another did the day before."""

    late: str
    early: str
    same_day: Correlation
    day_after: Correlation
    is_whole_day: bool
    """Whether the dates seem a day out. If not, the two markets close some hours apart."""

    def other_than(self, key: str) -> str:
        return self.early if key == self.late else self.late


class Calendar:
    """A study's daily moves side by side, by calendar day, and the correlations between them."""

    def __init__(self, study: Study, partners: Callable[[str], list[str]]) -> None:
        self.study, self._partners = study, partners
        # The margin leaves room for a shift across a weekend.
        self._first = min(days_of(level)[0] for level in study.levels.values()) - 7
        self._last = max(days_of(level)[-1] for level in study.levels.values()) + 7
        self._moves = lru_cache(_SERIES_KEPT)(self._shifted_moves)
        self.link = cache(self._link)
        self.lags = cache(self._lags)
        self.shares = {firm.series for firm in study.spec.firms}
        self.markets = {key for key in study.levels if "market" in Subject(study, key).categories}

    def is_daily(self, key: str) -> bool:
        return self._moves(key, 0).size > 0

    def partners(self, key: str) -> list[str]:
        return [other for other in self._partners(key) if self.is_daily(other)]

    def _link(self, key: str, other: str, shift: int = 0) -> Correlation:
        """The correlation of two series, were the first shifted by so many weekdays."""
        return correlation(self._moves(key, shift), self._moves(other, 0))

    def gain(self, key: str, shift: int) -> float:
        """How much more the series would have in common with its partners, once shifted."""
        return sum(
            self.link(key, other, shift).size ** 2 - self.link(key, other).size ** 2
            for other in self.partners(key)
        )

    def _lags(self, key: str) -> list[_Lag]:
        """Each case of this series following a partner by a day, or of a partner following it."""
        found = []
        for other in self.partners(key):
            found += [_lag(self, key, other), _lag(self, other, key)]
        return [lag for lag in found if lag]

    def _shifted_moves(self, key: str, shift: int) -> np.ndarray:
        """The move into each calendar day. Empty for a series that is not daily."""
        path = Path.of(self.study, key)
        if path.days.size < 2 or cadence(path.days) != "daily":
            return np.array([])
        path = path.on(by_weekdays(path.days, shift))
        is_step = np.diff(path.days).astype(int) <= _LONGEST_STEP
        moves = np.full((self._last - self._first).astype(int), np.nan)
        places = (path.days[1:] - self._first).astype(int)
        moves[places[is_step]] = damped(np.diff(path.values)[is_step])
        return moves


def out_of_step(subject: Subject, calendar: Calendar) -> Iterator[Finding]:
    """Test a series against its partners for correlation at a lead and a lag of one day."""
    key = subject.key
    if not calendar.is_daily(key):
        return
    lags = _days_out(calendar, key) or _hours_apart(calendar, key)
    if lags:
        clearest = max(lags, key=lambda lag: (_distorts(calendar, lag), lag.day_after.size))
        yield _finding(subject, clearest, distorts=_distorts(calendar, clearest))


def _days_out(calendar: Calendar, key: str) -> list[_Lag]:
    """The lags of a whole day for which this series is to blame."""
    whole_days = [lag for lag in calendar.lags(key) if lag.is_whole_day]
    return [lag for lag in whole_days if _is_culprit(calendar, lag, key)]


def _hours_apart(calendar: Calendar, key: str) -> list[_Lag]:
    """A share's lags of some hours, which matter only where exposures come from daily returns."""
    spec = calendar.study.spec
    if key not in calendar.shares:
        return []
    if spec.frequency == "daily":
        lags = calendar.lags(key)
    elif spec.frequency == "weekly" and spec.preset == "refined":
        # This preset's two-day returns make up half of a lag, so only the market's still matters.
        lags = [lag for lag in calendar.lags(key) if lag.other_than(key) in calendar.markets]
    else:
        return []
    # A partner that is a whole day out explains the lag, and has a finding of its own.
    return [lag for lag in lags if not _days_out(calendar, lag.other_than(key))]


def _distorts(calendar: Calendar, lag: _Lag) -> bool:
    """Whether a lag changes results. A day is a fifth of a week, but little of a month."""
    frequency = calendar.study.spec.frequency
    if frequency != "weekly":
        return frequency == "daily"
    has_a_share = lag.late in calendar.shares or lag.early in calendar.shares
    return has_a_share or lag.day_after.size >= LEAST_BETWEEN_FACTORS_IN_A_WEEKLY_STUDY


def _lag(calendar: Calendar, late: str, early: str) -> _Lag | None:
    same_day, day_after = calendar.link(late, early), calendar.link(early, late, +1)
    # A series that trends from day to day passes some of that on to all that move with it.
    inherited = same_day.value * calendar.link(early, early, +1).value
    excess = Correlation(day_after.value - inherited, day_after.pairs)
    least = max(LEAST_CORRELATION, LEAST_SHARE_OF_SAME_DAY * same_day.size)
    if late in calendar.shares and early in calendar.markets:
        least = LEAST_SHARE_FOR_A_MARKET * same_day.size
    if min(excess.size, day_after.size) < least or excess.score < LEAST_SCORE:
        return None
    is_between_factors = {late, early}.isdisjoint(calendar.shares | calendar.markets)
    least = LEAST_BETWEEN_FACTORS if is_between_factors else LEAST_CORRELATION
    is_whole_day = day_after.size >= max(least, LEAST_RATIO_FOR_A_WHOLE_DAY * same_day.size)
    return _Lag(late, early, same_day, day_after, is_whole_day)


def _is_culprit(calendar: Calendar, lag: _Lag, key: str) -> bool:
    """Whether this series, and not the other, fits its partners better once it is moved.

    Where that does not tell, the likelier is a series dated on weekends, then one dated on days
    when markets are shut, and then the share.
    """
    other, shift = (lag.early, -1) if key == lag.late else (lag.late, +1)
    if key not in calendar.partners(other):
        return True  # The other's own test would not report it.
    own_gain, other_gain = calendar.gain(key, shift), calendar.gain(other, -shift)
    if max(own_gain, other_gain) > _CLEARLY_MORE * min(own_gain, other_gain):
        return own_gain > other_gain

    def suspicion(each: str) -> tuple[bool, bool, bool, bool]:
        subject = Subject(calendar.study, each)
        on_weekends = bool((~np.is_busday(subject.days)).mean() > _MANY_WEEKEND_DATES)
        return on_weekends, _moves_on_days_of_rest(subject), subject.is_share, each == lag.late

    return suspicion(key) > suspicion(other)


def _moves_on_days_of_rest(subject: Subject) -> bool:
    """Whether a series changes on New Year's Day or at Christmas. Some files only repeat a value."""
    level = subject.study.levels[subject.key]
    changes = pd.DatetimeIndex(level.index[1:][np.diff(subject.values) != 0])
    return bool(changes.strftime("%m-%d").isin(_DAYS_OF_REST).any())


def _finding(subject: Subject, lag: _Lag, *, distorts: bool) -> Finding:
    spec, is_late = subject.study.spec, subject.key == lag.late
    other = describe_series(spec, lag.other_than(subject.key))
    side = "after" if is_late else "before"
    text = (
        f"It moves a day {side} {other}: their correlation is {lag.day_after.size:.2f} a day apart "
        f"and {lag.same_day.size:.2f} on the same day. "
    )
    remedies = []
    shift = subject.spec.shift_days + (-1 if is_late else 1)
    if lag.is_whole_day and abs(shift) <= MOST_SHIFT_DAYS:
        label = f"Move it a day {'earlier' if is_late else 'later'}"
        remedies.append(subject.remedy(label, shift_days=shift))
        text += "Its dates may be a day out, or its market closes at another hour. "
    else:
        text += "The two markets probably close at different hours. "
    if spec.frequency == "daily":
        text += "Daily exposures then read too low, and weekly returns avoid most of that."
        remedies.append(use_frequency("weekly"))
    elif not lag.is_whole_day:
        text += "The refined preset takes exposures from daily returns, so they read too low."
        remedies.append(Remedy("Use the calibrated preset", "", {"preset": "calibrated"}))
    elif distorts:
        text += "Exposures then read too low."
    else:
        text += f"That matters little to {spec.frequency} returns."
    title = f"Moves a day {side} another series"
    return subject.finding(
        "day-apart", title, "warning" if distorts else "note", text, remedies=remedies
    )
