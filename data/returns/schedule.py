"""Which series a firm depends on, and the dates between which its returns are taken."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.matching import match
from data.returns.periods import PERIODS, Days, cadence
from data.returns.schedule_notes import left_out_notes, long_return_notes, matching_notes
from data.returns.sector_index import SectorIndex, build_index
from data.returns.series import days_of, overlaps, unknown_steps, values_on
from data.study import Study
from data.study.schema import FirmSpec, IndexSpec


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """The dates between which a firm's returns are taken."""

    days: Days
    """In each period, the day on which the firm's series are taken."""
    own_days: Mapping[str, Days]
    """By series key or index, the date that each of those values has in the series itself."""
    labels: Days
    """The calendar end of each of those periods."""
    start: np.ndarray
    """The rows of `days` from which a return runs to the next row."""
    notes: tuple[str, ...]
    """Which returns are left out or longer than a period, and how series were matched."""

    @property
    def index(self) -> pd.DatetimeIndex:
        """The end of the period in which each return was earned."""
        return pd.DatetimeIndex(self.labels[self.start + 1], name="date")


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
    series_days = {key: days_of(study.levels[key]) for key in keys}
    series_days |= {index_key(name): days_of(each.level) for name, each in indices.items()}
    matched = match(series_days, spec.frequency, spec.week_ends)
    if not matched.days.size:
        _refuse_strangers(study, firm, series_days)
    days, own_days = matched.days, matched.own_days
    too_long = np.diff(matched.labels).astype(int) > PERIODS[spec.frequency].longest_span
    notes = left_out_notes("gaps in the data", days, too_long)
    kept = ~too_long
    for key in keys:
        series = spec.series[key]
        unknown = unknown_steps(series, own_days[key][:-1], own_days[key][1:]) & ~too_long
        cause = "a jump or an omitted value" if series.kind == "return" else "a jump"
        notes += left_out_notes(f"{cause} in {series.column}", days, unknown)
        kept &= ~unknown
    for name, index in indices.items():
        links, own = np.column_stack([index.unknown, index.unknown]), own_days[index_key(name)]
        unknown = overlaps(links, own[:-1] + 1, own[1:]) & ~too_long
        notes += left_out_notes(f"a step that no member of {name} has", days, unknown)
        kept &= ~unknown
    notes += long_return_notes(spec.frequency, matched, kept, series_days)
    notes += matching_notes(spec, matched, series_days)
    return Schedule(days, own_days, matched.labels, np.flatnonzero(kept), notes)


def daily_schedule(
    study: Study, firm: str, keys: list[str], indices: dict[str, SectorIndex]
) -> Schedule | None:
    """The days within a weekly study's weeks, or None unless all its series are daily.

    A price of zero or less stops no weekly result unless it ends a week, so here the steps into
    and out of it are only left out.
    """
    all_days = [days_of(study.levels[key]) for key in keys]
    all_days += [days_of(index.level) for index in indices.values()]
    if study.spec.frequency != "weekly" or any(cadence(days) != "daily" for days in all_days):
        return None
    by_day = replace(study, spec=study.spec.model_copy(update={"frequency": "daily"}))
    dates = schedule_of(by_day, firm, keys, indices)
    is_price = np.ones(len(dates.days), bool)
    for key in keys:
        if study.spec.series[key].kind != "yield":
            is_price &= values_on(study.levels[key], dates.days) > 0
    return replace(dates, start=dates.start[is_price[dates.start] & is_price[dates.start + 1]])


def index_key(name: str) -> str:
    """What a sector index is called among the keys of series."""
    return f"the index {name}"


def _refuse_strangers(study: Study, firm: str, series_days: dict[str, Days]) -> None:
    """Name the first series that never meets those before it. One unfinished period is no fault."""
    so_far: dict[str, Days] = {}
    shared = next(iter(series_days.values()))
    for key, days in series_days.items():
        so_far[key] = days
        met = match(so_far, study.spec.frequency, study.spec.week_ends, whole=False).days
        if not met.size:
            raise DataError(
                f"{firm} has no date on which all its series have a value: {key!r} "
                f"({days[0]} to {days[-1]}) never meets the dates of the others "
                f"({shared[0]} to {shared[-1]}). Use series that overlap, dated on the same days."
            )
        shared = met
