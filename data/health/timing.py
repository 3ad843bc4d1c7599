"""Whether a series is in step with those that it is used with."""

from collections.abc import Iterator
from functools import cache

from data.health import daily_timing, dates, declarations, period_timing
from data.health.findings import Finding
from data.health.subject import Subject
from data.returns.schedule import series_keys
from data.study import Study

# A factor is tested against this many of the firms that use it.
_FIRMS_ASKED = 5


class Timing:
    """The timing checks of one study. It keeps what the checks of several series share."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._firms_keys = [series_keys(study, firm.name) for firm in study.spec.firms]
        self._is_testable = cache(self._can_be_tested)
        self._calendar = daily_timing.Calendar(study, self.partners)

    def findings(self, subject: Subject) -> Iterator[Finding]:
        if subject.schedules and self._is_testable(subject.key):
            yield from daily_timing.out_of_step(subject, self._calendar)
            yield from period_timing.misdated(subject, self.partners(subject.key))

    def partners(self, key: str) -> list[str]:
        """The other series of the firms that depend on this one."""
        users = [keys for keys in self._firms_keys if key in keys][:_FIRMS_ASKED]
        others = dict.fromkeys(other for keys in users for other in keys if other != key)
        return [other for other in others if self._is_testable(other)]

    def _can_be_tested(self, key: str) -> bool:
        """A series that is already known to be misread would only cast doubt on sound ones."""
        subject = Subject(self._study, key)
        is_misread = any(dates.evening_stamps(subject)) or declarations.kind_and_unit(subject)
        return not (subject.is_duration or is_misread)
