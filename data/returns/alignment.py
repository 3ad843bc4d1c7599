"""One firm's series to returns on shared dates. No gap is filled, and no firm shortens another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.errors import DataError
from data.returns.periods import DAYS_A_YEAR, Days
from data.returns.schedule import (
    Schedule,
    built_indices,
    daily_schedule,
    index_key,
    limiting_keys,
    needed_keys,
    schedule,
    schedule_of,
    weighted_parts,
    with_durations,
)
from data.returns.sector_index import SectorIndex
from data.returns.series import values_on
from data.study import Study
from data.study.schema import FirmSpec, IndexSpec

BOND_DURATION = 5.0
# Far beyond any slip of units, and small enough for the moments that the model takes.
_LARGEST_RETURN = 1e12


@dataclass(frozen=True, eq=False, repr=False)
class FirmReturns:
    """A firm's share and factors, as simple returns on the dates that all of them have.

    `align` makes one.

    Attributes
    ----------
    firm : str
        The name of the firm, index or portfolio.
    returns : pandas.DataFrame
        Simple returns in decimals (0.01 is 1%), with a row for each period and no missing values.
        The first column, named after the firm, is its share in the reporting currency; the factors
        follow in the study's order. The index, ``date``, is the end of the period in which the
        return was earned: the day itself, the study's ``week_ends`` day, or the month's last day.
    markets : tuple of str
        The names of the factors of the category ``market``.
    unchanged : pandas.Series
        On the same index, whether the quoted price stood still, before any currency conversion.
        For a sector index, whether its level did; for a portfolio, whether every holding did.
    starts_with : str
        The key of the series that starts last, and so sets the start of the sample.
    ends_with : str
        The key of the series that ends first, and so sets the end of the sample.
    notes : tuple of str
        Sentences on which returns are left out or span more than one period, on series that are
        matched by period, and on what was assumed for an index or portfolio.
    daily : pandas.DataFrame or None
        In a weekly study of daily series, the same columns from each shared day to the next; else
        None. A return across a gap, a break or a price of zero or less is absent. The days may run
        on past the last finished week.
    interest : pandas.DataFrame or None
        On the same index as ``returns``, the part of each yield factor's return that is interest;
        None if no factor is a yield. The rest is the move of the bond's price.
    """

    firm: str
    returns: pd.DataFrame
    markets: tuple[str, ...]
    unchanged: pd.Series
    starts_with: str
    ends_with: str
    notes: tuple[str, ...]
    daily: pd.DataFrame | None = None
    interest: pd.DataFrame | None = None


@np.errstate(all="ignore")  # An overflow ends in a message.
def align(study: Study, firm: str) -> FirmReturns:
    """Take the returns of a firm's share and factors on the dates that all of them have.

    A return runs from the last shared day of one period to the last shared day of the next, at the
    study's frequency; a series with one value a period is matched by that period.
    Nothing is filled in. A return across a long gap or a declared break is left
    out and noted, and an unfinished last period is dropped. A share that is listed abroad is
    converted into the reporting currency. A yield becomes the return of a bond with a duration of
    five years, and a series that states its own duration is scaled to five years.
    docs/method.md has the formulas.

    Parameters
    ----------
    study : Study
        A study from `load_study`.
    firm : str
        One of ``study.firms``: a firm, a sector index or a portfolio.

    Returns
    -------
    FirmReturns
        Simple returns in decimals, by the end of each period, with notes on what is left out.

    Raises
    ------
    DataError
        If the study has no such firm, if the series have no date in common, if a price that is
        needed is zero or less, if a return is beyond a trillionfold, or if a sector index cannot
        be built.

    Examples
    --------
    >>> from data import align, load_study
    >>> returns = align(load_study(), "Exxon Mobil").returns
    >>> list(returns.columns)
    ['Exxon Mobil', 'Oil', 'Euro', 'Pound', 'Five-year Treasury', 'S&P 500']
    >>> set(returns.index.day_name())
    {'Wednesday'}
    """
    entry, keys, indices = study.firm(firm), needed_keys(study, firm), built_indices(study, firm)
    dates = schedule_of(study, firm, keys, indices)
    returns, unchanged = _share_and_factors(study, firm, indices, dates)
    daily = None
    if days := daily_schedule(study, firm, keys, indices):
        daily, _ = _share_and_factors(study, firm, indices, days)
        daily = daily[(daily.abs() <= _LARGEST_RETURN).all(axis=1)]
    starts_with, ends_with = limiting_keys(study, firm)
    about = " ".join(_index_notes(study, entry, indices))
    return FirmReturns(
        firm=firm,
        returns=_within_reason(returns),
        markets=tuple(factor.name for factor in study.spec.factors if factor.category == "market"),
        unchanged=unchanged,
        starts_with=starts_with,
        ends_with=ends_with,
        notes=(about, *dates.notes) if about else dates.notes,
        daily=daily,
        interest=_interest(study, firm, dates),
    )


def _interest(study: Study, firm: str, dates: Schedule) -> pd.DataFrame | None:
    """The interest that each factor which is a yield earns on the schedule."""
    earned = {
        name: _accrued(values_on(study.levels[key], dates.own_days[key]), dates)
        for name, key in study.spec.factor_series(study.firm(firm)).items()
        if study.spec.series[key].kind == "yield"
    }
    return pd.DataFrame(earned, dates.index) if earned else None


def _accrued(yields: np.ndarray, dates: Schedule) -> np.ndarray:
    """Simple interest over each period, at the yield of its start."""
    years = (dates.days[dates.start + 1] - dates.days[dates.start]).astype(int) / DAYS_A_YEAR
    return np.asarray(yields[dates.start] * years)


def _share_and_factors(
    study: Study, firm: str, indices: dict[str, SectorIndex], dates: Schedule
) -> tuple[pd.DataFrame, pd.Series]:
    """The returns on a schedule, and whether the quoted price stood still in each."""
    spec = study.spec
    returns = _returns_on(study, needed_keys(study, firm), dates)
    total, unchanged = np.zeros(len(dates.start)), np.ones(len(dates.start), bool)
    for part, weight in weighted_parts(study, firm):
        if isinstance(part, IndexSpec):
            values = values_on(indices[part.name].level, dates.own_days[index_key(part.name)])
            quoted = values[dates.start + 1] / values[dates.start] - 1
        else:
            quoted = returns(part.series)
        rate = spec.exchange_rate(part)
        converted = (1 + quoted) * (1 + returns(rate)) - 1 if rate else quoted
        total += weight * converted
        unchanged &= quoted == 0
    columns = {firm: total}
    columns |= {name: returns(key) for name, key in spec.factor_series(study.firm(firm)).items()}
    return pd.DataFrame(columns, dates.index), pd.Series(unchanged, dates.index)


def _index_notes(
    study: Study, entry: FirmSpec | IndexSpec, indices: dict[str, SectorIndex]
) -> Iterator[str]:
    """Notes on what was chosen for an index or portfolio without asking the user."""
    spec = study.spec
    for name, index in indices.items():
        asked = any(each.name == name and each.equal_weights for each in spec.indices)
        notes = index.notes if index.by_shares or asked else (index.weighting, *index.notes)
        for note in notes:
            yield note if name == entry.name else f"In {name}: {note}"
    own = spec.factor_series(entry)
    members = [spec.factor_series(firm) for firm in spec.firms_in(entry)]
    local = [name for name, key in own.items() if any(each[name] != key for each in members)]
    if local:
        yield f"{entry.name} spans countries, and takes {' and '.join(local)} from {entry.country}."


@np.errstate(all="ignore")
def align_factors(study: Study, firm: str, *, interest: bool = True) -> pd.DataFrame:
    """Take the returns of a firm's factors alone, on the dates that all the factors have.

    The share's dates play no part, so the history may be far longer than that of `align`. For the
    same reason, a period's return may differ from `align`'s if the share lacks its last day.

    Parameters
    ----------
    study : Study
        A study from `load_study`.
    firm : str
        One of ``study.firms``. Its country picks the series of factors that differ by country.
    interest : bool, default True
        Whether a yield's bond earns interest, as in `align`. Without it, the return is the move of
        the bond's price alone, which is what a stress test needs.

    Returns
    -------
    pandas.DataFrame
        Simple returns in decimals, with a column for each factor and no missing values. The index,
        ``date``, is the end of each period, as in `FirmReturns.returns`.

    Raises
    ------
    DataError
        If the study has no such firm, if the factors have no date in common, if a price that is
        needed is zero or less, or if a return is beyond a trillionfold.

    Examples
    --------
    >>> from data import align_factors, load_study
    >>> list(align_factors(load_study(), "Walmart").columns)
    ['Oil', 'Euro', 'Pound', 'Five-year Treasury', 'S&P 500']
    """
    series = study.spec.factor_series(study.firm(firm))
    keys = with_durations(study, list(series.values()))
    dates = schedule(study, firm, keys)
    returns = _returns_on(study, keys, dates)
    table = pd.DataFrame({name: returns(key) for name, key in series.items()}, dates.index)
    if not interest and (earned := _interest(study, firm, dates)) is not None:
        table[earned.columns] -= earned
    return _within_reason(table)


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
    start, end = dates.start, dates.start + 1
    levels = {key: values_on(study.levels[key], dates.own_days[key]) for key in keys}
    used = np.union1d(start, end)
    for key in keys:
        if spec.series[key].kind != "yield":
            _refuse_non_positive(study, key, levels[key], dates.own_days[key], used)

    def returns(key: str) -> np.ndarray:
        series, before, after = spec.series[key], levels[key][start], levels[key][end]
        if series.kind == "yield":
            return _accrued(levels[key], dates) - BOND_DURATION * (after - before)
        duration = series.duration or BOND_DURATION
        scale = BOND_DURATION / (levels[duration][end] if isinstance(duration, str) else duration)
        return (after / before - 1) * scale

    return returns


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
