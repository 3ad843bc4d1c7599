"""One series under examination: its values, what results use of them, and remedies for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from data.health.findings import Finding, Remedy, Severity
from data.returns.periods import Days, usual_spacing
from data.returns.schedule import Schedule
from data.returns.series import days_of, overlaps
from data.study import Study
from data.study.schema import SeriesSpec

Stretch = tuple[np.datetime64, np.datetime64]
_NO_DAYS = np.array([], "datetime64[D]")


@dataclass(frozen=True, eq=False, repr=False)
class Subject:
    study: Study
    key: str
    schedules: Sequence[Schedule] = ()
    """The schedules of the firms that depend on the series."""

    @property
    def spec(self) -> SeriesSpec:
        return self.study.spec.series[self.key]

    @cached_property
    def days(self) -> Days:
        return days_of(self.study.levels[self.key])

    @cached_property
    def values(self) -> np.ndarray:
        return self.study.levels[self.key].to_numpy(float)

    @cached_property
    def spacing(self) -> float:
        """The usual number of days between two values."""
        return usual_spacing(self.days)

    @cached_property
    def is_share(self) -> bool:
        return any(firm.series == self.key for firm in self.study.spec.firms)

    @cached_property
    def is_share_count(self) -> bool:
        return any(firm.shares == self.key for firm in self.study.spec.firms)

    @cached_property
    def is_factor(self) -> bool:
        spec = self.study.spec
        return any(self.key in spec.factor_series(firm).values() for firm in spec.firms)

    @cached_property
    def categories(self) -> set[str]:
        """The categories of the factors that the series stands for."""
        found: set[str] = set()
        for factor in self.study.spec.factors:
            keys = [factor.series] if isinstance(factor.series, str) else factor.series.values()
            if self.key in keys:
                found.add(factor.category)
        return found

    @cached_property
    def is_duration(self) -> bool:
        return any(series.duration == self.key for series in self.study.spec.series.values())

    @cached_property
    def _returns(self) -> Days:
        """The first and last day of every return that is taken from the series."""
        pairs = []
        for each in self.schedules:
            # The member of a sector index has no dates of its own in a schedule.
            days = each.own_days.get(self.key, each.days)
            pairs.append(np.column_stack([days[each.start], days[each.start + 1]]))
        return np.concatenate([_NO_DAYS.reshape(0, 2), *pairs])

    def value_used(self, first: Days, last: Days) -> np.ndarray:
        """Whether a return starts or ends within each stretch."""
        days = np.sort(self._returns, axis=None)
        return np.asarray(days.searchsorted(last, "right") > days.searchsorted(first))

    def step_used(self, days: Days) -> np.ndarray:
        """Whether a return spans the step into each day."""
        # A return does not span the step into its own first day.
        spanned = self._returns + np.array([1, 0])
        return overlaps(spanned, days, days)

    def within_a_sample(self, first: Days, last: Days) -> np.ndarray:
        """Whether a firm has returns both before and after each stretch."""
        inside = np.zeros(len(first), bool)
        for each in self.schedules:
            if each.start.size:
                opens, closes = each.days[each.start[0]], each.days[each.start[-1] + 1]
                inside |= (opens < first) & (last < closes)
        return inside

    def quote(self, value: float) -> str:
        """A level as its file has it, and a yield in percent."""
        if self.spec.kind == "yield":
            return f"{100 * value:.4g}%"
        quoted = 1 / value if self.spec.invert and value else value
        return f"{quoted:,.0f}" if 1e4 <= abs(quoted) < 1e12 else f"{quoted:,.5g}"

    def finding(
        self,
        kind: str,
        title: str,
        severity: Severity,
        text: str,
        stretch: Stretch | None = None,
        remedies: Iterable[Remedy] = (),
    ) -> Finding:
        first, last = map(pd.Timestamp, stretch or (self.days[0], self.days[-1]))
        return Finding(self.key, kind, title, severity, text, first, last, tuple(remedies))

    def remedy(self, label: str, **changes: object) -> Remedy:
        return Remedy(label, self.key, changes)

    def leave_out(self, first: Days, last: Days, label: str | None = None) -> list[Remedy]:
        """The remedy that excludes these stretches, unless no return would remain."""
        remaining = ~overlaps(np.column_stack([first, last]), self.days, self.days)
        if remaining.sum() < 2:
            return []
        pairs = zip(first.tolist(), last.tolist(), strict=True)
        entries = [one if one == other else (one, other) for one, other in pairs]
        dates = f"{first[0]}" if first[0] == last[0] else f"{first[0]} to {last[0]}"
        label = label or f"Leave out {dates if len(entries) == 1 else 'these dates'}"
        return [self.remedy(label, exclude=(*self.spec.exclude, *entries))]

    def leave_out_jumps(self, days: Days, label: str | None = None) -> Remedy:
        label = label or f"Leave out {'this jump' if len(days) == 1 else 'these jumps'}"
        return self.remedy(label, breaks=tuple(sorted({*self.spec.breaks, *days.tolist()})))

    def trim(self, first: np.datetime64, last: np.datetime64) -> list[Remedy]:
        """Start after a stretch or end before it, whichever keeps more values."""
        before, after = self.days[self.days < first], self.days[self.days > last]
        if max(before.size, after.size) < 2:
            return []
        if after.size >= before.size:
            return [self.remedy(f"Start on {after[0]}", start=after[0].item())]
        return [self.remedy(f"End on {before[-1]}", end=before[-1].item())]


def runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last position of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2] - 1


def by_use(used: np.ndarray) -> list[tuple[Severity, np.ndarray]]:
    """Split repeats of a fault into those that reach a result and those that do not."""
    groups: list[tuple[Severity, np.ndarray]] = [("warning", used), ("note", ~used)]
    return [(severity, chosen) for severity, chosen in groups if chosen.any()]
