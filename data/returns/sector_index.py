"""A sector index by the divisor method (Mattedi et al.): level = Σ shares × price / divisor.

Whenever members or their shares change, the divisor is reset at that day's close so that the
level stays as it is. Only prices move the index, and no price is ever carried forward.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.matching import closes_by, days_meant, is_periodic, last_in_each_period
from data.returns.periods import PERIODS, Days
from data.returns.series import days_of, unknown_steps
from data.study import Study
from data.study.schema import FirmSpec, IndexSpec
from data.wording import listing

BASE = 100.0
SHARE_CHANGE = 0.05
QUARTERLY = "Quarterly update"
# A change of exactly 5% must count, however its division rounds.
_ROUNDING = 1e-12
_NAMED = 4


@dataclass(frozen=True, eq=False, repr=False)
class SectorIndex:
    """An index on the days on which all its members of the time have a price."""

    level: pd.Series
    """In the reporting currency, from 100."""
    weights: pd.DataFrame
    """Each member's part of the index after each day's close; zero while it is out."""
    changes: pd.DataFrame
    """By date, each reset of the divisor: ``reason``, ``members``, ``level`` and ``divisor``."""
    unknown: Days
    """The days for which no member has a return. The level is carried over, and gives no return."""
    by_shares: bool
    weighting: str
    """A sentence on how the index is weighted, and why."""
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Member:
    name: str
    keys: list[str]
    days: Days
    prices: np.ndarray
    shares: np.ndarray
    stretches: Days
    """The first and last day of each run of prices without a long gap."""

    def stretch_of(self, days: Days) -> np.ndarray:
        """The number of the stretch that each day lies in, or -1."""
        begun = self.stretches[:, 0].searchsorted(days, "right")
        return np.where(begun > self.stretches[:, 1].searchsorted(days), begun - 1, -1)


@np.errstate(all="ignore")  # An overflow ends in a message.
def build_index(study: Study, index: IndexSpec) -> SectorIndex:
    """Build a sector index, saved or not, as docs/sector-index.md describes."""
    firms = [firm for firm in study.spec.firms if firm.name in index.members]
    by_shares, weighting = _weighting(index, firms)
    longest = PERIODS[study.spec.frequency].longest_span
    keys = [key for firm in firms for key in study.spec.price_series(firm)]
    levels = _on_common_dates(study, {key: _positive(study, key) for key in keys})
    members = [_member(study, firm, levels, by_shares, longest) for firm in firms]
    days = _calendar(members, longest)
    held, jumps = _membership(study, members, days)
    if not held.any():
        raise DataError(
            f"{index.name} has no two dates on which all its members have a price. Choose members "
            "whose prices are dated on the same days."
        )
    first = int(held.any(axis=1).argmax())
    days, held, jumps = days[first:], held[first:], jumps[first:]
    prices, shares = np.ones((2, *held.shape))
    for column, member in enumerate(members):
        quoted = np.isin(days, member.days)
        rows = member.days.searchsorted(days[quoted])
        prices[quoted, column], shares[quoted, column] = member.prices[rows], member.shares[rows]
    names = np.array([member.name for member in members], object)
    level, weights, changes = _chain(
        days, names, prices, shares if by_shares else None, held, jumps
    )
    sound = np.isfinite(level) & (level > 0) & np.isfinite(weights).all(axis=1)
    if not sound.all():
        raise DataError(
            f"{index.name} cannot be computed on {days[sound.argmin()]}: a member's price or shares "
            "are too large or too small for any market. Correct them, or leave that date out."
        )
    dates = pd.DatetimeIndex(days, name="date")
    return SectorIndex(
        level=pd.Series(level, dates, name=index.name),
        weights=pd.DataFrame(weights, dates, pd.Index(names, name="member")),
        changes=changes,
        unknown=days[1:][~held[:-1].any(axis=1)],
        by_shares=by_shares,
        weighting=weighting,
        notes=tuple(_notes(names, days, held, jumps)),
    )


def _weighting(index: IndexSpec, firms: list[FirmSpec]) -> tuple[bool, str]:
    lacking = [firm.name for firm in firms if firm.shares is None]
    if index.equal_weights:
        return False, "Members have equal weights, restored every quarter."
    if not lacking:
        return True, "Members are weighted by their shares outstanding."
    why = "no shares outstanding are given"
    if len(lacking) < len(firms):
        why += f" for {listing(lacking, _NAMED)}"
    return False, f"All members have equal weights, restored every quarter, because {why}."


def _on_common_dates(study: Study, levels: dict[str, pd.Series]) -> dict[str, pd.Series]:
    """The levels, with those that have one value a period moved to one date for each period."""
    frequency, week_ends = study.spec.frequency, study.spec.week_ends
    meant = days_meant({key: days_of(level) for key, level in levels.items()}, frequency)
    periodic = {key: days for key, days in meant.items() if is_periodic(days, frequency)}
    if not periodic:
        return levels
    labels, dates = last_in_each_period(_union(periodic.values()), frequency, week_ends)
    if frequent := [days for key, days in meant.items() if key not in periodic]:
        found, open_days = closes_by(_union(frequent), dates)
        dates[found] = open_days
    common = dict(levels)
    for key, days in periodic.items():
        own_labels, own_days = last_in_each_period(days, frequency, week_ends)
        values = levels[key].to_numpy()[days.searchsorted(own_days, "right") - 1]
        common[key] = pd.Series(values, pd.DatetimeIndex(dates[labels.searchsorted(own_labels)]))
    return common


def _union(all_days: Iterable[Days]) -> Days:
    return np.unique(np.concatenate(list(all_days)))


def _member(
    study: Study, firm: FirmSpec, levels: dict[str, pd.Series], by_shares: bool, longest: int
) -> _Member:
    keys = study.spec.price_series(firm)
    prices = pd.concat([levels[key] for key in keys], axis=1, join="inner").prod(axis=1)
    days, shares = days_of(prices), np.ones(len(prices))
    if by_shares and isinstance(firm.shares, str):
        # A count holds until the next is reported. Before the first, the firm cannot be weighted.
        counts = _positive(study, firm.shares)
        latest = days_of(counts).searchsorted(days, "right") - 1
        known = latest >= 0
        prices, days, shares = prices[known], days[known], counts.to_numpy()[latest[known]]
    elif by_shares:
        shares = np.full(len(days), firm.shares)
    runs = np.split(days, np.flatnonzero(np.diff(days).astype(int) > longest) + 1)
    stretches = np.array([run[[0, -1]] for run in runs if len(run) > 1], days.dtype).reshape(-1, 2)
    return _Member(firm.name, keys, days, prices.to_numpy(), shares * firm.shares_scale, stretches)


def _positive(study: Study, key: str) -> pd.Series:
    values = study.levels[key]
    if (bad := values[values <= 0]).size:
        raise DataError(
            f"Series {key!r} ({study.spec.series[key].column}) is {bad.iloc[0]:g} on "
            f"{bad.index[0]:%Y-%m-%d}. An index needs values above zero: leave those dates out on "
            "the Data page."
        )
    return values


def _calendar(members: list[_Member], longest: int) -> Days:
    """The days with a price for every member that is within one of its stretches."""
    days = _union(each.days[each.stretch_of(each.days) >= 0] for each in members)
    complete = np.ones(len(days), bool)
    for member in members:
        complete &= (member.stretch_of(days) < 0) | np.isin(days, member.days)
        # A member that is a few days behind has not left: the index waits for its next price.
        if member.stretches.size:
            last = member.stretches[-1, 1]
            if days[-1] - last < longest:
                complete &= days <= last
    return days[complete]


def _membership(study: Study, members: list[_Member], days: Days) -> tuple[np.ndarray, np.ndarray]:
    """By day and member: whether it is held until the next day, and whether a jump keeps it out."""
    after = np.append(days[1:], days[-1:])
    listed, jumps = np.zeros((2, len(days), len(members)), bool)
    if len(days) < 2:
        return listed, jumps
    for column, member in enumerate(members):
        stretch = member.stretch_of(days)
        listed[:, column] = (stretch >= 0) & (stretch == member.stretch_of(after))
        for key in member.keys:
            jumps[:, column] |= unknown_steps(study.spec.series[key], days, after)
    return listed & ~jumps, listed & jumps


def _chain(
    days: Days,
    names: np.ndarray,
    prices: np.ndarray,
    shares: np.ndarray | None,
    held: np.ndarray,
    jumps: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, pd.DataFrame]:
    """The levels, weights and divisor resets, worked out from one review of the weights to the next."""
    quarters = days.astype("datetime64[M]").astype(int) // 3
    members_change = (held[1:] != held[:-1]).any(axis=1)
    due = np.flatnonzero(members_change | (np.diff(quarters) > 0)) + 1
    level, weights = np.full(len(days), BASE), np.zeros(held.shape)
    units, resets, row = np.zeros(len(names)), {}, 0
    while row < len(days):
        before = units
        if_held = 1 / prices[row] if shares is None else shares[row]
        units = held[row] * if_held
        stop = int(due[due > row].min(initial=len(days)))
        if shares is not None:
            moved = _moved(shares[row + 1 : stop], units).any(axis=1)
            if moved.any():
                stop = row + 1 + int(moved.argmax())
        if units.any():
            values = prices[row : stop + 1] * units
            totals = values.sum(axis=1)
            divisor = totals[0] / level[row]
            level[row + 1 : stop + 1] = totals[1:] / divisor
            weights[row:stop] = (values / totals[:, None])[: stop - row]
            if (units != before).any():
                reason = _reason(names, row, held, jumps, shares, before)
                resets[days[row]] = (reason, int(held[row].sum()), level[row], divisor)
        else:
            level[row + 1 : stop + 1] = level[row]
        row = stop
    dates = pd.DatetimeIndex(list(resets), name="date")
    columns = ["reason", "members", "level", "divisor"]
    return level, weights, pd.DataFrame(list(resets.values()), dates, columns)


def _moved(reported: np.ndarray, in_use: np.ndarray) -> np.ndarray:
    return (in_use > 0) & (np.abs(reported - in_use) >= (SHARE_CHANGE - _ROUNDING) * in_use)


def _reason(
    names: np.ndarray,
    row: int,
    held: np.ndarray,
    jumps: np.ndarray,
    shares: np.ndarray | None,
    before: np.ndarray,
) -> str:
    if row == 0:
        return "Start"
    now, then = held[row], held[row - 1]
    causes = {
        "Entry of": now & ~then & ~jumps[row - 1],
        "Exit of": then & ~now & ~jumps[row],
        "Jump left out for": then & jumps[row],
        "Back after a jump:": now & jumps[row - 1],
    }
    if shares is not None:
        causes["Shares changed by 5% or more at"] = now & _moved(shares[row], before)
    found = [f"{words} {listing(names[who], _NAMED)}" for words, who in causes.items() if who.any()]
    return ". ".join(found) or QUARTERLY


def _notes(names: np.ndarray, days: Days, held: np.ndarray, jumps: np.ndarray) -> Iterator[str]:
    never = ~held.any(axis=0)
    if never.any():
        absent = listing(names[never], _NAMED)
        yield f"Never in the index, for lack of prices or shares on its dates: {absent}."
    # An exit is often only an old file, and what is left may no longer stand for the sector.
    left = held[held.any(axis=1)][-1]
    gone = ~never & ~left & ~jumps[-1]
    if gone.any():
        exits = len(days) - held[::-1].argmax(axis=0)
        since = days[min(exits[gone].max(), len(days) - 1)]
        yield (
            f"Members leave when their prices end. From {since}, {left.sum()} of {len(names)} "
            f"{'is' if left.sum() == 1 else 'are'} left: {listing(names[left], _NAMED)}."
        )
    if jumps.any():
        steps = [f"{names[column]} on {days[row + 1]}" for row, column in np.argwhere(jumps)]
        yield f"A member sits out the step across a jump that is left out: {listing(steps, _NAMED)}."
