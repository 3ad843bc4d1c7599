"""Checks of what a firm's series give together: its sample, what limits it, and its factors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from data.errors import DataError
from data.health.findings import Finding, Remedy, use_frequency
from data.health.period_timing import period_last_remedy
from data.health.subject import Subject
from data.health.wording import LISTED, when
from data.returns.alignment import align
from data.returns.matching import match
from data.returns.periods import PERIODS, Days, cadence
from data.returns.redating import moved
from data.returns.schedule import (
    Schedule,
    built_indices,
    daily_schedule,
    limiting_keys,
    needed_keys,
    schedule,
    series_keys,
)
from data.returns.series import days_of
from data.study import Study
from data.study.schema import IndexSpec
from data.study.series_names import describe_series
from data.wording import count, listing

# The model reports its first result on this many returns, or on more with over eight factors.
FEWEST_RETURNS = 52
# The correlations above which two factors count as nearly the same, and as the same.
NEAR_DUPLICATE = 0.95
DUPLICATE = 1 - 1e-9
FEWEST_TO_CORRELATE = 20
# A series ends early if it ends this many days before the firm's share, before the usual end of
# the study's firms, or (if it is the share) before all the firm's other series.
DAYS_BEFORE_SHARE = 45
DAYS_BEFORE_PEERS = 90
DAYS_BEFORE_FACTORS = 365


@dataclass(frozen=True)
class Sample:
    """How many returns a firm has, and what limits them, as `samples` reports it.

    Attributes
    ----------
    firm : str
        The name of the firm, index or portfolio.
    first, last : pandas.Timestamp or None
        The dates of the first and the last return, which are the ends of their periods. None if
        there is no return.
    returns : int
        The number of returns at the study's frequency; 0 if the firm cannot be aligned.
    starts_with, ends_with : str or None
        The keys of the series that starts last and of the one that ends first. None if the firm's
        series have no date in common, or if its sector index cannot be built.
    problem : str or None
        A message on why the firm has no result: it cannot be aligned, or it has fewer than 52
        returns. Otherwise None, though a model with many factors may need more returns.
    """

    firm: str
    first: pd.Timestamp | None
    last: pd.Timestamp | None
    returns: int
    starts_with: str | None
    ends_with: str | None
    problem: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """As much of a firm's alignment as its data allows."""

    sample: Sample
    keys: list[str]
    schedule: Schedule | None = None
    returns: pd.DataFrame | None = None
    days: Schedule | None = None
    """The daily returns that the study's preset also uses, if it does."""

    @property
    def schedules(self) -> list[Schedule]:
        return [each for each in (self.schedule, self.days) if each]


def samples(study: Study) -> list[Sample]:
    """Summarise the returns that `data.align` gives for each firm, index and portfolio.

    Parameters
    ----------
    study : Study
        A study from `data.load_study`.

    Returns
    -------
    list of Sample
        One for each of ``study.firms``, in that order. A firm that cannot be aligned raises no
        error: its sample gives the reason under ``problem``.

    Examples
    --------
    >>> from data import health, load_study
    >>> sample = health.samples(load_study())[0]
    >>> sample.firm, sample.first.year, sample.problem
    ('Exxon Mobil', 1999, None)
    """
    return [survey(study, firm).sample for firm in study.firms]


def survey(study: Study, firm: str) -> Survey:
    keys = series_keys(study, firm)
    try:
        dates = schedule(study, firm)
    except DataError as error:
        if isinstance(study.firm(firm), IndexSpec):
            return Survey(Sample(firm, None, None, 0, None, None, str(error)), keys)
        name = describe_series(study.spec, _stranger(study, keys))
        problem = f"{name} has no date in common with the firm's other series."
        return Survey(Sample(firm, None, None, 0, None, None, problem), keys)
    limits = limiting_keys(study, firm)
    try:
        returns = align(study, firm).returns
    except DataError as error:
        problem = _price_problem(study, keys, dates) or str(error)
        return Survey(Sample(firm, None, None, 0, *limits, problem), keys, dates)
    first, last = (returns.index[0], returns.index[-1]) if len(returns) else (None, None)
    shortfall = None
    if len(returns) < FEWEST_RETURNS:
        shortfall = (
            f"It has {count(len(returns), 'return')}, and a result needs at least {FEWEST_RETURNS}."
        )
    sample = Sample(firm, first, last, len(returns), *limits, shortfall)
    days = None
    if study.spec.preset == "refined":
        days = daily_schedule(study, firm, needed_keys(study, firm), built_indices(study, firm))
    return Survey(sample, keys, dates, returns, days)


def _price_problem(study: Study, keys: list[str], dates: Schedule) -> str | None:
    for key in keys:
        subject = Subject(study, key, [dates])
        bad = subject.days[subject.values <= 0]
        bad = bad[subject.value_used(bad, bad)]
        if subject.spec.kind != "yield" and bad.size:
            name = describe_series(study.spec, key)
            return f"{name} has a price of zero or less {when(bad[0], bad[-1])}."
    return None


def _stranger(study: Study, keys: list[str]) -> str:
    """The series to blame when dates never meet: without it, the others share the most."""
    days = {key: days_of(study.levels[key]) for key in keys}

    def shared_without(key: str) -> int:
        return _meetings(study, {other: days[other] for other in keys if other != key})

    # Reversed, so that a tie blames a factor and not the share, which comes first.
    return max(reversed(keys), key=shared_without)


def _meetings(study: Study, days: dict[str, Days]) -> int:
    return len(match(days, study.spec.frequency, study.spec.week_ends, whole=False).days)


def _ways_to_meet(study: Study, keys: list[str]) -> list[Remedy]:
    """The remedies "values are the period's last" that would let a firm's series meet."""
    days = {key: days_of(study.levels[key]) for key in keys}
    remedies = []
    for key in keys:
        subject = Subject(study, key)
        if remedy := period_last_remedy(subject):
            redated = moved(subject.spec.model_copy(update=remedy.changes), subject.days)
            if _meetings(study, days | {key: np.unique(redated)}):
                name = describe_series(study.spec, key)
                remedies.append(replace(remedy, label=f"{name}: {remedy.label.lower()}"))
    return remedies


def _coarser_returns(study: Study, keys: list[str]) -> list[Remedy]:
    """The remedy that lowers the study's frequency to that of a firm's sparsest series."""
    cadences = [cadence(days_of(study.levels[key])) for key in keys]
    coarsest = min([study.spec.frequency, *cadences], key=lambda each: PERIODS[each].per_year)
    return [] if coarsest == study.spec.frequency else [use_frequency(coarsest)]


def never_meet(study: Study, surveys: Sequence[Survey]) -> Iterator[Finding]:
    firms, remedies = defaultdict(list), {}
    for each in surveys:
        if each.schedule is None:
            key = _stranger(study, each.keys)
            firms[key].append(each.sample.firm)
            remedies[key] = _coarser_returns(study, each.keys) + _ways_to_meet(study, each.keys)
    for key, names in firms.items():
        subject = Subject(study, key)
        spec = subject.spec
        limited = spec.start or spec.end or spec.exclude
        yield subject.finding(
            "never-meet",
            "Dates never meet",
            "error",
            f"It has values {when(subject.days[0], subject.days[-1])}, but on no date that all the "
            f"other series of {listing(names, LISTED)} have. Use series that overlap and are dated on the "
            f"same days{', or take back the dates that you left out' if limited else ''}.",
            remedies=remedies[key],
        )


def failed_indices(study: Study, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """Indices and portfolios without a result, though each of their firms may have one."""
    for each in surveys:
        if each.sample.problem:
            prices = [key for key in each.keys if study.spec.series[key].kind != "yield"]
            faulty = (key for key in prices if (study.levels[key] <= 0).any())
            key = next(faulty, each.sample.starts_with or each.keys[0])
            title = f"No result for {each.sample.firm}"
            yield Subject(study, key).finding("index", title, "error", each.sample.problem)


def absurd_moves(study: Study, surveys: Sequence[Survey]) -> Iterator[Finding]:
    """Firms that cannot be aligned, though their dates meet and their prices are above zero."""

    def spread(key: str) -> float:
        sizes = study.levels[key].abs()
        return float(np.log(sizes.max()) - np.log(sizes[sizes > 0].min())) if sizes.any() else 0

    for each in surveys:
        failed = each.returns is None and each.sample.problem
        if failed and each.schedule and not _price_problem(study, each.keys, each.schedule):
            subject, title = Subject(study, max(each.keys, key=spread)), "Move beyond any market"
            yield subject.finding("absurd-move", title, "error", failed)


def short_samples(study: Study, surveys: Sequence[Survey]) -> Iterator[Finding]:
    firms = defaultdict(list)
    for each in surveys:
        if each.returns is not None and len(each.returns) < FEWEST_RETURNS:
            sparsest = min(each.keys, key=lambda key: len(study.levels[key]))
            firms[sparsest].append(f"{each.sample.firm} with {count(len(each.returns), 'return')}")
    frequency = study.spec.frequency
    for key, names in firms.items():
        subject = Subject(study, key)
        cure = "use longer histories that overlap"
        if subject.spacing > 1.5 * 365 / PERIODS[frequency].per_year:
            cure = f"its values are too far apart for {frequency} returns, so use a finer series"
        yield subject.finding(
            "short-sample",
            "Too little data",
            "error",
            f"It has {count(len(subject.days), 'value')} {when(subject.days[0], subject.days[-1])}, "
            f"which leaves {listing(names, LISTED)}. A result needs at least {FEWEST_RETURNS}: {cure}.",
            remedies=_coarser_returns(study, [key]),
        )


def early_ends(study: Study, surveys: Sequence[Survey]) -> Iterator[Finding]:
    ends = {key: level.index[-1] for key, level in study.levels.items()}
    limits = [(each, each.sample.ends_with) for each in surveys if each.sample.ends_with]
    if not limits:
        return
    usual = sorted(ends[key] for _, key in limits)[len(limits) // 2]
    firms = defaultdict(list)
    for each, key in limits:
        share, *others = each.keys
        if key != share:
            early = (ends[share] - ends[key]).days > DAYS_BEFORE_SHARE
        else:
            factors = min((ends[other] for other in others), default=ends[key])
            early = (factors - ends[key]).days > DAYS_BEFORE_FACTORS
        before_peers = (usual - ends[key]).days > DAYS_BEFORE_PEERS
        set_by_user = study.spec.series[key].end is not None
        if (early or before_peers) and not set_by_user:
            firms[key].append(each.sample.firm)
    for key, names in firms.items():
        subject = Subject(study, key)
        last = subject.days[-1]
        yield subject.finding(
            "ends-early",
            "Ends early",
            "warning",
            f"It ends on {last} while other series go on, so the results for {listing(names, LISTED)} stop "
            "there. For later results, refresh it or replace it with a longer series.",
            (last, last),
        )


def near_duplicates(study: Study, surveys: Sequence[Survey]) -> Iterator[Finding]:
    seen = set()
    for each in surveys:
        if each.returns is None or len(each.returns) < FEWEST_TO_CORRELATE:
            continue
        keys = study.spec.factor_series(study.firm(each.sample.firm))
        names = list(keys)
        correlation = each.returns[names].corr().to_numpy()
        for one, other in np.argwhere(np.triu(np.abs(correlation) > NEAR_DUPLICATE, 1)):
            pair = (one, other, keys[names[one]], keys[names[other]])
            if pair in seen:
                continue
            seen.add(pair)
            same = abs(correlation[one, other]) > DUPLICATE
            effect = (
                "leaves one out and gives its risk to the other"
                if same
                else "cannot reliably tell their risks apart"
            )
            yield Finding(
                keys[names[other]],
                "near-duplicate",
                "One factor given twice" if same else "Nearly the same as another factor",
                "warning",
                f"The returns of {names[other]} and {names[one]} have a correlation of "
                f"{correlation[one, other]:.3f}, so the model {effect}. Remove one of the two factors.",
                each.returns.index[0],
                each.returns.index[-1],
            )
