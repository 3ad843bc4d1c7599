"""Which series a firm depends on, and the dates between which its returns are taken."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.periods import PERIODS, Days, period_ends
from data.returns.sector_index import SectorIndex, build_index
from data.returns.series import days_of, overlaps, unknown_steps
from data.study import Study
from data.study.schema import FirmSpec, IndexSpec
from data.wording import listing

_DATES_NAMED = 3


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """The dates between which a firm's returns are taken."""

    days: Days
    """In each period, the last day on which all the firm's series have a value."""
    labels: Days
    """The calendar end of each of those periods."""
    start: np.ndarray
    """The rows of `days` from which a return runs to the next row."""
    notes: tuple[str, ...]
    """Which returns are left out, and why."""


def series_keys(study: Study, firm: str) -> list[str]:
    """Every series that a firm's returns depend on, its share first."""
    spec, entry = study.spec, study.firm(firm)
    prices = [key for each in spec.firms_in(entry) for key in spec.price_series(each)]
    return with_durations(study, [*prices, *spec.factor_series(entry).values()])


def limiting_keys(study: Study, firm: str) -> tuple[str, str]:
    """The series that set a firm's start and end. An index lasts while it has any member."""

    def start(key: str) -> pd.Timestamp:
        return study.levels[key].index[0]

    def end(key: str) -> pd.Timestamp:
        return study.levels[key].index[-1]

    starts, ends = needed_keys(study, firm), needed_keys(study, firm)
    for part, _ in weighted_parts(study, firm):
        if isinstance(part, IndexSpec):
            members = [study.spec.price_series(each) for each in study.spec.firms_in(part)]
            starts.append(min((max(keys, key=start) for keys in members), key=start))
            ends.append(max((min(keys, key=end) for keys in members), key=end))
    return max(starts, key=start), min(ends, key=end)


def weighted_parts(study: Study, firm: str) -> list[tuple[FirmSpec | IndexSpec, float]]:
    """The firms and sector indices whose returns add up to this one's, with their weights."""
    entry = study.firm(firm)
    if isinstance(entry, IndexSpec) and entry.holdings:
        return [(study.firm(name), weight) for name, weight in entry.weights.items() if weight]
    return [(entry, 1.0)]


def needed_keys(study: Study, firm: str) -> list[str]:
    """The series that need a value on every date. An index's members come and go."""
    spec = study.spec
    firms = [part for part, _ in weighted_parts(study, firm) if isinstance(part, FirmSpec)]
    prices = [key for each in firms for key in spec.price_series(each)]
    return with_durations(study, [*prices, *spec.factor_series(study.firm(firm)).values()])


def built_indices(study: Study, firm: str) -> dict[str, SectorIndex]:
    parts = (part for part, _ in weighted_parts(study, firm) if isinstance(part, IndexSpec))
    return {part.name: build_index(study, part) for part in parts}


def with_durations(study: Study, keys: Sequence[str | None]) -> list[str]:
    durations = [study.spec.series[key].duration for key in keys if key]
    return list(dict.fromkeys(key for key in (*keys, *durations) if isinstance(key, str)))


def schedule(study: Study, firm: str, keys: list[str] | None = None) -> Schedule:
    """Choose the dates of a firm's returns, or those of the series in `keys` if any are given.

    Only the series' dates matter, so a faulty value raises no error here. The exception is a
    sector index, which has to be built from its members' values before its dates are known.
    """
    if keys:
        return schedule_of(study, firm, keys, {})
    return schedule_of(study, firm, needed_keys(study, firm), built_indices(study, firm))


def schedule_of(
    study: Study, firm: str, keys: list[str], indices: dict[str, SectorIndex]
) -> Schedule:
    """The schedule of these series and built indices. `firm` only names them in messages."""
    spec = study.spec
    own_days = {key: days_of(study.levels[key]) for key in keys}
    index_days = {f"the index {name}": days_of(each.level) for name, each in indices.items()}
    shared = _shared_days(firm, own_days | index_days)
    rows, labels = period_ends(shared, spec.frequency, spec.week_ends)
    days = shared[rows]
    too_long = np.diff(labels).astype(int) > PERIODS[spec.frequency].longest_span
    notes = _left_out_notes("gaps in the data", days, too_long)
    kept = ~too_long
    for key in own_days:
        series = spec.series[key]
        unknown = unknown_steps(series, days[:-1], days[1:]) & ~too_long
        cause = "a jump or an omitted value" if series.kind == "return" else "a jump"
        notes += _left_out_notes(f"{cause} in {series.column}", days, unknown)
        kept &= ~unknown
    for name, index in indices.items():
        links = np.column_stack([index.unknown, index.unknown])
        unknown = overlaps(links, days[:-1] + 1, days[1:]) & ~too_long
        notes += _left_out_notes(f"a step that no member of {name} has", days, unknown)
        kept &= ~unknown
    return Schedule(days, labels, np.flatnonzero(kept), notes)


def _shared_days(firm: str, own_days: dict[str, Days]) -> Days:
    shared = next(iter(own_days.values()))
    for key in own_days:
        both = np.intersect1d(shared, own_days[key], assume_unique=True)
        if not both.size:
            raise DataError(
                f"{firm} has no date on which all its series have a value: {key!r} "
                f"({own_days[key][0]} to {own_days[key][-1]}) never meets the dates of the others "
                f"({shared[0]} to {shared[-1]}). Use series that overlap, dated on the same days."
            )
        shared = both
    return shared


def _left_out_notes(cause: str, days: Days, left_out: np.ndarray) -> tuple[str, ...]:
    spans = [f"{days[row]} to {days[row + 1]}" for row in np.flatnonzero(left_out)]
    if not spans:
        return ()
    return (f"Returns across {cause} are left out: {listing(spans, _DATES_NAMED)}.",)
