"""Several firms' past returns on the dates that they share, weighted for a joint covariance."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from analytics.arrays import Array, divide
from analytics.errors import AnalysisError
from analytics.horizon import blend
from analytics.model.estimates import estimates_of
from analytics.settings import Settings
from analytics.whatif.outlook import Outlook

_LEAST_SHARED = 26


def weighted_histories(outlooks: Sequence[Outlook], settings: Settings) -> tuple[Array, Array]:
    """Past returns due to each factor (firms, factors, dates) and to each firm (firms, dates).

    They are weighted so that a product over dates is a covariance. Under the refined estimator the
    dates appear twice, for the refined covariance and for the plain one that it fades into.
    """
    factors, specific = _on_shared_dates(outlooks)
    decay, centred = settings.variance_decay, settings.mean == "ew"
    plain = [_weighted(values, decay, centred=centred) for values in (factors, specific)]
    if settings.estimator == "refined":
        part = float(blend(np.ones(()), np.zeros(()), settings.horizon))
        refined = _refined(outlooks, factors, specific, settings.exposure_decay)
        factors, specific = (
            np.concatenate([np.sqrt(part) * first, np.sqrt(1 - part) * second], axis=-1)
            for first, second in zip(refined, plain, strict=True)
        )
    else:
        factors, specific = plain
    by_source = []
    for each, quoted in zip(outlooks, factors, strict=True):
        today, rows = estimates_of(each), slice(len(each.factors))
        purged = np.linalg.solve(today.unpurge[rows, rows], quoted)
        by_source.append(today.exposures[rows, None] * purged)
    return np.array(by_source), specific


def _on_shared_dates(outlooks: Sequence[Outlook]) -> tuple[Array, Array]:
    """Each firm's factor returns as quoted, and its specific returns where all firms have one."""
    models = [estimates_of(each.result.model) for each in outlooks]
    own = [
        model.dates[model.dates <= each.date].to_numpy()
        for each, model in zip(outlooks, models, strict=True)
    ]
    shared = reduce(lambda a, b: np.intersect1d(a, b, assume_unique=True), own)
    factors, errors = [], []
    for model, dates in zip(models, own, strict=True):
        rows = dates.searchsorted(shared)
        factors.append(model.factors[:, rows])
        errors.append(model.errors[rows])
    specific = np.array(errors)
    specific = specific[:, ~np.isnan(specific).any(axis=0)]
    if specific.shape[1] < _LEAST_SHARED:
        raise AnalysisError(
            f"These firms share {specific.shape[1]} periods of results, and their correlations need "
            f"{_LEAST_SHARED}. Leave out the firm with the shortest history."
        )
    return np.array(factors), specific


def _weighted(values: Array, decay: float, *, centred: bool) -> Array:
    weights = decay ** np.arange(values.shape[-1])[::-1]
    weights = weights / weights.sum()
    mean = (values @ weights)[..., None] if centred else 0
    return (values - mean) * np.sqrt(weights)


def _refined(
    outlooks: Sequence[Outlook], factors: Array, specific: Array, decay: float
) -> tuple[Array, Array]:
    """Histories with the slow correlations of ``decay``, and each firm's own refined variances."""
    of_factors, of_firms = [], []
    for each in outlooks:
        model, count = estimates_of(each.result.model), len(each.factors)
        unpurge = estimates_of(each).unpurge
        variances = np.diag(unpurge @ model.covariance[..., model.position(each.date)] @ unpurge.T)
        of_factors.append(variances[:count])
        of_firms.append(variances[count:].sum())

    def rescaled(values: Array, variances: Array) -> Array:
        weighted = _weighted(values, decay, centred=False)
        ratios = divide(np.maximum(variances, 0), (weighted**2).sum(axis=-1), otherwise=0)
        return weighted * np.sqrt(ratios)[..., None]

    return rescaled(factors, np.array(of_factors)), rescaled(specific, np.array(of_firms))
