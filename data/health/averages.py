"""Weekly and monthly series that hold each period's average, beside others that hold closes."""

import re
from collections.abc import Sequence

import numpy as np

from data.health.co_movement import Path, PeriodMoves, correlation, period_moves
from data.health.findings import Finding
from data.health.subject import Subject
from data.returns.matching import is_periodic
from data.returns.periods import PERIODS, cadence
from data.study.series_names import describe_series

# Averages leave two signs, each measured in standard errors: they fit another series' averages
# better than its closes, and their moves carry on into the next period. Oil and interest rates
# carry on by themselves, so the second sign never counts alone.
LEAST_BETTER_FIT = 0.5
LEAST_OF_BOTH_SIGNS = 4
_AVERAGE = re.compile(
    r"\b(averages?|avg|mean|\w*durchschnitt\w*|moyenne|promedio)\b", re.IGNORECASE
)
# Dow Jones and Nikkei call their indices averages.
_INDEX_NAME = re.compile(r"(industrial|transportation|utility|stock) average", re.IGNORECASE)


def averages(subject: Subject, partners: Sequence[str]) -> Finding | None:
    """Test a series that has one value a period against those that it is used with."""
    others = [Subject(subject.study, key) for key in partners]
    closes = [other for other in others if not _is_called_an_average(other)]
    if not closes:
        return None
    if _is_called_an_average(subject):
        return _finding(subject, f"its column is called {subject.spec.column}")
    # A partner with one value a period may hold averages too, so it must not outvote a daily one.
    sparse = [other for other in closes if _is_sparse(other)]
    frequent = [other for other in closes if not _is_sparse(other)]
    for group in frequent, sparse:
        if evidence := _evidence(subject, group):
            return _finding(subject, evidence)
    return None


def _evidence(subject: Subject, partners: Sequence[Subject]) -> str | None:
    """In words, what the most closely linked of these partners shows, if it shows averages."""
    if not partners:
        return None
    study = subject.study
    own = Path.of(study, subject.key)
    pairs = {each.key: period_moves(study, own, Path.of(study, each.key)) for each in partners}
    closest = max(pairs, key=lambda key: _closeness(pairs[key]))
    moves = pairs[closest]
    with_closes = correlation(moves.own, moves.partner)
    with_averages = correlation(moves.own, moves.partner_averages)
    # The more alike the partner's closes and averages are, the less the two fits differ by chance.
    alike = min(correlation(moves.partner, moves.partner_averages).size, 0.99)
    better_fit = (with_averages.score - with_closes.score) / np.sqrt(2 * (1 - alike))
    trend = correlation(moves.own[1:], moves.own[:-1])
    carrying_on = np.sign(trend.value) * trend.score
    if better_fit < LEAST_BETTER_FIT or better_fit + carrying_on < LEAST_OF_BOTH_SIGNS:
        return None
    return (
        f"its correlation with {describe_series(study.spec, closest)} is {with_averages.size:.2f} "
        f"on that series’ averages and {with_closes.size:.2f} on its closes"
    )


def _closeness(moves: PeriodMoves) -> float:
    return max(
        correlation(moves.own, each).score for each in (moves.partner, moves.partner_averages)
    )


def _is_sparse(subject: Subject) -> bool:
    return is_periodic(subject.days, subject.study.spec.frequency)


def _is_called_an_average(subject: Subject) -> bool:
    return _is_sparse(subject) and bool(_AVERAGE.search(_INDEX_NAME.sub("", subject.spec.column)))


def _finding(subject: Subject, evidence: str) -> Finding:
    noun = PERIODS[cadence(subject.days)].noun
    return subject.finding(
        "averages",
        f"Values seem to be each {noun}’s average",
        "warning",
        f"It seems to hold averages over each {noun}: {evidence}. Beside closing prices, averages "
        f"understate exposures and volatility. Replace it with daily values, or each {noun}’s last.",
    )
