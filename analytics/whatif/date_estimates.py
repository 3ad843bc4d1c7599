"""One date of a model's `Estimates`, with the arithmetic that every what-if needs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.arrays import Array
from analytics.errors import AnalysisError
from analytics.model.euler import Split, split
from analytics.settings import Settings
from analytics.tails.laws import Law


@dataclass(frozen=True, eq=False, repr=False)
class DateEstimates:
    """Arrays run over the sources: the factors, any sector, the firm. Returns are over one period."""

    factors: tuple[str, ...]
    settings: Settings
    law: Law
    period: int
    """Where the date stands among all the dates of the model's `Estimates`."""
    exposures: Array
    """(sources,) Share return per unit of each source's return, with the markets purged."""
    covariance: Array
    """(sources, sources) The covariance of the sources' returns, with the markets purged.

    It is that of an average period within the settings' horizon.
    """
    unpurge: Array
    """(sources, sources) ``unpurge @ moves`` turns purged moves into moves as quoted."""

    @property
    def has_sector(self) -> bool:
        """Whether the last source but one is the sector."""
        return len(self.exposures) > len(self.factors) + 1

    @cached_property
    def multiples(self) -> tuple[float, float]:
        """VaR and expected shortfall in standard deviations."""
        confidence = self.settings.confidence
        return self.law.quantile(confidence), self.law.tail_mean(confidence)

    @property
    def quoted_covariance(self) -> Array:
        """The covariance of the sources as quoted, which is before the purge."""
        return self.unpurge @ self.covariance @ self.unpurge.T

    @property
    def direct_exposures(self) -> Array:
        """The exposures to the sources as quoted, which hold the markets fixed."""
        return np.linalg.solve(self.unpurge.T, self.exposures)

    @property
    def root(self) -> Array:
        """A matrix whose product with its transpose is the covariance, singular or not."""
        values, vectors = np.linalg.eigh(self.covariance)
        # The symmetric root, unlike the eigenvectors' signs, is the same on every machine.
        return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T

    def split(self, exposures: Array) -> Split:
        """VaR and its split for other exposures: one set (sources,) or many (sources, cases)."""
        covariance = self.covariance if exposures.ndim == 1 else self.covariance[..., None]
        return split(exposures, covariance, self.settings, self.multiples)

    def row(self, factor: str) -> int:
        if factor not in self.factors:
            raise AnalysisError(
                f"There is no factor {factor!r}. Choose from: {', '.join(self.factors)}."
            )
        return self.factors.index(factor)

    def rows(self, factors: Iterable[str]) -> list[int]:
        return [self.row(factor) for factor in dict.fromkeys(factors)]

    def vector(self, values: Mapping[str, float]) -> Array:
        """Values by factor name as an array over the sources, with zero for the rest."""
        vector = np.zeros(len(self.exposures))
        for factor, value in values.items():
            if not np.isfinite(value):
                raise AnalysisError(f"The value for {factor} is {value}. Give a number.")
            vector[self.row(factor)] = value
        return vector
