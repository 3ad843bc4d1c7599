"""One firm's series to returns on shared dates. Nothing is filled, and no firm cuts another."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.periods import PERIODS, Days, period_ends
from data.returns.sector_index import SectorIndex, build_index
from data.returns.series import days_of, overlaps, unknown_steps
from data.study import Study
from data.study.schema import FirmSpec, IndexSpec
from data.wording import listing

BOND_DURATION = 5.0
_DATES_NAMED = 3
# Far beyond any slip of units, and small enough for the moments that the model takes.
_LARGEST_RETURN = 1e12


@dataclass(frozen=True, eq=False, repr=False)
class FirmReturns:
    """A firm's share and factors, as simple returns on the dates that all of them have."""

    firm: str
    returns: pd.DataFrame
    """The share, in the reporting currency and under the firm's name, then the factors."""
    markets: tuple[str, ...]
    """The factors of the category ``market``."""
    unchanged: pd.Series
    """Whether the quoted price stood still in each period."""
    starts_with: str
    """The key of the series that starts last, and so limits the sample."""
    ends_with: str
    """The key of the series that ends first."""
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """The dates between which a firm's returns are taken."""

    days: Days
    """The last day of each period on which all its series have a value."""
    labels: Days
    start: np.ndarray
    """The rows of `days` from which a return runs to the next row."""
    notes: tuple[str, ...]
    """Which returns are left out, and why."""


def series_keys(study: Study, firm: str) -> list[str]:
    """Every series that a firm's returns depend on, its share first."""
    spec, entry = study.spec, study.firm(firm)
    prices = [key for each in spec.firms_in(entry) for key in spec.price_series(each)]
    return _with_durations(study, [*prices, *spec.factor_series(entry).values()])


def limiting_keys(study: Study, firm: str) -> tuple[str, str]:
    """The series that set a firm's start and end. An index lasts while it has any member."""

    def start(key: str) -> pd.Timestamp:
        return study.levels[key].index[0]

    def end(key: str) -> pd.Timestamp:
        return study.levels[key].index[-1]

    starts, ends = _needed_keys(study, firm), _needed_keys(study, firm)
    for part, _ in _parts(study, firm):
        if isinstance(part, IndexSpec):
            members = [study.spec.price_series(each) for each in study.spec.firms_in(part)]
            starts.append(min((max(keys, key=start) for keys in members), key=start))
            ends.append(max((min(keys, key=end) for keys in members), key=end))
    return max(starts, key=start), min(ends, key=end)


def _parts(study: Study, firm: str) -> list[tuple[FirmSpec | IndexSpec, float]]:
    """The firms and sector indices whose returns add up to this one's, with their weights."""
    entry = study.firm(firm)
    if isinstance(entry, IndexSpec) and entry.holdings:
        return [(study.firm(name), weight) for name, weight in entry.weights.items() if weight]
    return [(entry, 1.0)]


def _needed_keys(study: Study, firm: str) -> list[str]:
    """The series that need a value on every date. An index's members come and go."""
    spec = study.spec
    firms = [part for part, _ in _parts(study, firm) if isinstance(part, FirmSpec)]
    prices = [key for each in firms for key in spec.price_series(each)]
    return _with_durations(study, [*prices, *spec.factor_series(study.firm(firm)).values()])


def _indices(study: Study, firm: str) -> dict[str, SectorIndex]:
    parts = (part for part, _ in _parts(study, firm) if isinstance(part, IndexSpec))
    return {part.name: build_index(study, part) for part in parts}


def _with_durations(study: Study, keys: Sequence[str | None]) -> list[str]:
    durations = [study.spec.series[key].duration for key in keys if key]
    return list(dict.fromkeys(key for key in (*keys, *durations) if isinstance(key, str)))


def schedule(study: Study, firm: str, keys: list[str] | None = None) -> Schedule:
    """Choose the dates of a firm's returns. A faulty value cannot stop it, but in an index."""
    if keys:
        return _schedule(study, firm, keys, {})
    return _schedule(study, firm, _needed_keys(study, firm), _indices(study, firm))


def _schedule(
    study: Study, firm: str, keys: list[str], indices: dict[str, SectorIndex]
) -> Schedule:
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


@np.errstate(all="ignore")  # An overflow ends in a message.
def align(study: Study, firm: str) -> FirmReturns:
    """Align a firm with its exchange rate and factors, as docs/method.md describes."""
    spec, entry, keys = study.spec, study.firm(firm), _needed_keys(study, firm)
    indices = _indices(study, firm)
    dates = _schedule(study, firm, keys, indices)
    returns = _returns_on(study, keys, dates)
    total, unchanged = np.zeros(len(dates.start)), np.ones(len(dates.start), bool)
    for part, weight in _parts(study, firm):
        if isinstance(part, IndexSpec):
            level = indices[part.name].level
            values = level.to_numpy()[days_of(level).searchsorted(dates.days)]
            quoted = values[dates.start + 1] / values[dates.start] - 1
        else:
            quoted = returns(part.series)
        rate = spec.exchange_rate(part)
        total += weight * ((1 + quoted) * (1 + returns(rate)) - 1 if rate else quoted)
        unchanged &= quoted == 0
    starts_with, ends_with = limiting_keys(study, firm)
    about = " ".join(_index_notes(study, entry, indices))
    columns = {firm: total}
    columns |= {name: returns(key) for name, key in spec.factor_series(entry).items()}
    index = pd.DatetimeIndex(dates.labels[dates.start + 1], name="date")
    return FirmReturns(
        firm=firm,
        returns=_within_reason(pd.DataFrame(columns, index)),
        markets=tuple(factor.name for factor in spec.factors if factor.category == "market"),
        unchanged=pd.Series(unchanged, index),
        starts_with=starts_with,
        ends_with=ends_with,
        notes=(about, *dates.notes) if about else dates.notes,
    )


def _index_notes(
    study: Study, entry: FirmSpec | IndexSpec, indices: dict[str, SectorIndex]
) -> Iterator[str]:
    """What was chosen for an index or portfolio without the user's word."""
    spec = study.spec
    for name, index in indices.items():
        asked = any(each.name == name and each.equal_weights for each in spec.indices)
        notes = index.notes if index.by_shares or asked else (index.weighting, *index.notes)
        yield from (note if name == entry.name else f"In {name}: {note}" for note in notes)
    own, members = spec.factor_series(entry), [*map(spec.factor_series, spec.firms_in(entry))]
    if local := [name for name, key in own.items() if any(each[name] != key for each in members)]:
        yield f"{entry.name} spans countries, and takes {' and '.join(local)} from {entry.country}."


@np.errstate(all="ignore")
def align_factors(study: Study, firm: str) -> pd.DataFrame:
    """The returns of a firm's factors over their own shared history, which may be far longer."""
    series = study.spec.factor_series(study.firm(firm))
    keys = _with_durations(study, list(series.values()))
    dates = schedule(study, firm, keys)
    returns = _returns_on(study, keys, dates)
    index = pd.DatetimeIndex(dates.labels[dates.start + 1], name="date")
    return _within_reason(pd.DataFrame({name: returns(key) for name, key in series.items()}, index))


def _within_reason(returns: pd.DataFrame) -> pd.DataFrame:
    absurd = ~(np.abs(returns.to_numpy()) <= _LARGEST_RETURN)
    if absurd.any():
        row, column = np.argwhere(absurd)[0]
        raise DataError(
            f"{returns.columns[column]} moves more than a trillionfold in the period to "
            f"{returns.index[row]:%Y-%m-%d}. Correct its values, exchange rate or duration there, "
            "or leave the faulty date out."
        )
    return returns


def _returns_on(study: Study, keys: list[str], dates: Schedule) -> Callable[[str], np.ndarray]:
    """A function from a series' key to its returns on the schedule."""
    spec = study.spec
    own_days = {key: days_of(study.levels[key]) for key in keys}
    days, start, end = dates.days, dates.start, dates.start + 1
    levels = {key: study.levels[key].to_numpy()[own_days[key].searchsorted(days)] for key in keys}
    for key in keys:
        if spec.series[key].kind != "yield":
            _refuse_non_positive(study, key, levels[key], days, np.union1d(start, end))

    def returns(key: str) -> np.ndarray:
        series, before, after = spec.series[key], levels[key][start], levels[key][end]
        if series.kind == "yield":
            years = (days[end] - days[start]).astype(int) / 365.25
            return before * years - BOND_DURATION * (after - before)
        duration = series.duration or BOND_DURATION
        scale = BOND_DURATION / (levels[duration][end] if isinstance(duration, str) else duration)
        return (after / before - 1) * scale

    return returns


def _shared_days(firm: str, own_days: dict[str, Days]) -> Days:
    def meet(shared: Days, key: str) -> Days:
        both = np.intersect1d(shared, own_days[key], assume_unique=True)
        if not both.size:
            raise DataError(
                f"{firm} has no date on which all its series have a value: {key!r} "
                f"({own_days[key][0]} to {own_days[key][-1]}) never meets the dates of the others "
                f"({shared[0]} to {shared[-1]}). Use series that overlap, dated on the same days."
            )
        return both

    return reduce(meet, own_days, next(iter(own_days.values())))


def _refuse_non_positive(
    study: Study, key: str, level: np.ndarray, days: Days, used: np.ndarray
) -> None:
    bad = used[level[used] <= 0]
    if bad.size:
        when = f"on {days[bad[0]]}" + (f" and up to {days[bad[-1]]}" if bad.size > 1 else "")
        raise DataError(
            f"Series {key!r} ({study.spec.series[key].column}) is {level[bad[0]]:g} {when}. A price "
            "of zero or less gives no return: leave those dates out, or start the series later."
        )


def _left_out_notes(cause: str, days: Days, left_out: np.ndarray) -> tuple[str, ...]:
    spans = [f"{days[row]} to {days[row + 1]}" for row in np.flatnonzero(left_out)]
    if not spans:
        return ()
    return (f"Returns across {cause} are left out: {listing(spans, _DATES_NAMED)}.",)
