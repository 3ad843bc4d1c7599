"""A study whose series are loaded."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from data.errors import DataError, suggest
from data.study.schema import FirmSpec, IndexSpec, StudySpec


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """A loaded study. `align` turns it into one firm's returns."""

    path: Path
    spec: StudySpec
    levels: Mapping[str, pd.Series]
    """By series key: prices, yields in decimals, or compounded returns."""
    fingerprint: str
    """Changes whenever the study file or its data does."""
    notes: tuple[str, ...] = ()
    """What was skipped or interpreted in reading its files."""

    @property
    def firms(self) -> tuple[str, ...]:
        """All that can be analysed: the firms, then the indices and portfolios."""
        return tuple(firm.name for firm in self.spec.firms_and_indices)

    @property
    def factors(self) -> tuple[str, ...]:
        return tuple(factor.name for factor in self.spec.factors)

    def firm(self, name: str) -> FirmSpec | IndexSpec:
        for firm in self.spec.firms:
            if firm.name == name:
                return firm
        for index in self.spec.indices:
            if index.name == name:
                return index.model_copy(update={"country": self.spec.country_of(index)})
        raise DataError(f"{self.spec.name} has no firm {name!r}. {suggest(name, self.firms)}")

    def __repr__(self) -> str:
        return f"<Study {self.spec.name!r}: {len(self.firms)} firms, {len(self.factors)} factors>"
